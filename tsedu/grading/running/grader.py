"""Grade one submission: find its key, run it, and mark what it answered."""

import contextlib
import functools
import json
import os
import re
import shutil
import tempfile
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from tsedu.app import course
from tsedu.grading.authoring.student_copy import student_cells
from tsedu.grading.checking.answers import Answer
from tsedu.grading.checking.key import Key, bundled_key
from tsedu.grading.checking.questions import Question
from tsedu.grading.checking.seeds import normalise_id
from tsedu.grading.checking.values import MAX_TEXT, format_value
from tsedu.grading.checking.verdicts import Mark, mark
from tsedu.grading.classwork.events import GradingEvent
from tsedu.grading.classwork.results import Item, Result
from tsedu.grading.errors import GradingError, MissingKey
from tsedu.grading.notebooks.cells import Notebook, digest
from tsedu.grading.running import sandbox
from tsedu.grading.running.notebook_run import NotebookRun
from tsedu.grading.running.plan import Planner, Read, Run, without_id
from tsedu.grading.running.process import WORKER, KeyWorkers, StartFailed, Worker
from tsedu.grading.running.student_code import add_student_code

MAX_CELLS = 5000
MAX_CODE_MB = 20


@dataclass(frozen=True)
class Settings:
    """How student code is run."""

    timeout: float = 30  # seconds a cell
    memory_mb: int = 2048
    isolated: bool = False
    files: Sequence[Path] = ()  # put in each student's working folder
    jobs: int = 1
    user: str | None = None  # without a sandbox, root may run student code as this user


@dataclass
class _PreparedSet:
    """A key, with the planner and the questions that all its students share."""

    key: Key
    planner: Planner
    questions: dict[str, Question]

    def blank_result(self, file: str, student: str, refusal: str = "") -> Result:
        """A result with no question answered."""
        items = [Item(n, self.key.titles[n], q.kind, q.points) for n, q in self.questions.items()]
        return Result(file, student, self.key.name, items, refusal, edition=self.key.edition)


class Grader:
    """Grades notebooks against `keys` or, with none, against the bundled sets. Thread-safe.

    `secrets` are further paths that student code must not see.
    """

    def __init__(
        self, keys: Sequence[Key], settings: Settings, secrets: Sequence[Path] = ()
    ) -> None:
        self.keys, self.settings = list(keys), settings
        self.cancelled = threading.Event()
        self.files, self.withheld = sandbox.data_files(settings.files)
        self._sandbox = sandbox.Sandbox([*secrets, *(key.path for key in keys)])
        self._sets: dict[tuple[Path, int], _PreparedSet] = {}
        self._lock = threading.RLock()
        self._stack = contextlib.ExitStack()
        self._bundled = functools.cache(bundled_key)

    def __enter__(self) -> Self:
        self._files = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="tsedu-")))
        for name, path in self.files.items():
            (self._files / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, self._files / name)
        _copy_font_list(self._files / ".matplotlib")
        count, seconds = max(1, self.settings.jobs // 2), 10 * self.settings.timeout + 60
        self._key_workers = KeyWorkers(count, seconds, self.cancelled)
        self._stack.callback(self._key_workers.close)
        return self

    def __exit__(self, *error: object) -> None:
        self._stack.close()

    def prepare(self, key: Key) -> _PreparedSet:
        """Run a key once with its author's ID, and cache the set. Raise if the key fails."""
        with self._lock:
            if (key.path, key.edition) not in self._sets:
                variant = self._key_workers.solve(key, key.notebook.typed_id)
                planner = Planner(student_cells(key, variant), variant.questions)
                self._sets[key.path, key.edition] = _PreparedSet(key, planner, variant.questions)
            return self._sets[key.path, key.edition]

    def key_for(self, notebook: Notebook) -> Key:
        """Return the key for a notebook, or raise `GradingError` with the reason for none."""
        if len(notebook.cells) > MAX_CELLS:
            raise GradingError(f"the notebook has more than {MAX_CELLS} cells")
        if sum(len(c.source) for c in notebook.cells if c.kind == "code") > MAX_CODE_MB * 10**6:
            raise GradingError(f"the notebook has more than {MAX_CODE_MB} MB of code")
        if notebook.identity is None:
            return self._key_by_questions(notebook)
        name, edition = notebook.identity
        same_name = [key for key in self.keys if key.name == name]
        for key in same_name:
            if key.edition == edition:
                return key
        if self.keys and not same_name:
            wanted = " or ".join(dict.fromkeys(key.name for key in self.keys))
            raise GradingError(f"wrong set: this is {name[:80]}, not {wanted}")
        is_private = any(re.search(r'\.load\("\d+:', cell.source) for cell in notebook.cells)
        if not is_private and (bundled := self._bundled(name, edition)):
            return bundled
        raise MissingKey(f"no key for {name[:80]}, edition {edition}; give it with --key")

    def _key_by_questions(self, notebook: Notebook) -> Key:
        """Return the key that has most of the notebook's checks, when it names no set."""
        named = {name for cell in notebook.cells for name in cell.checks}
        paths = sorted(course.folder("solutions").glob("*.ipynb")) if named else []
        keys = self.keys or [key for path in paths if (key := self._bundled(path.stem))]
        # On a tie, take the earliest edition: later ones add questions that the notebook lacks.
        earlier = [(k.name, n) for k in keys if k.is_bundled for n in range(1, k.edition)]
        keys = [*filter(None, (self._bundled(*identity) for identity in earlier)), *keys]
        best = max(keys, key=lambda key: len(named & set(key.titles)), default=None)
        if best is None or 2 * len(named & set(best.titles)) <= len(named):
            raise GradingError("wrong notebook: it is not an exercise set, or not one with a key")
        return best

    def refuse(self, file: str, reason: str, content: bytes = b"") -> Result:
        """Return the result for a file that cannot be graded, with any ID found in `content`."""
        typed = re.search(rb"""student_id *= *\\?["']([^"'\\]{1,200})""", content)
        student = typed[1].decode(errors="replace").strip() if typed else ""
        if len(self.keys) == 1:
            return self.prepare(self.keys[0]).blank_result(file, student, reason)
        return Result(file, student, refusal=reason)

    def grade(self, file: str, notebook: Notebook, key: Key) -> Result:
        """Run and mark a notebook. If it has several plans, return the best result."""
        exercise_set = self.prepare(key)
        solve = functools.cache(functools.partial(self._key_workers.solve, key))
        # This ID is used if the notebook's own line for it fails, as when it calls input().
        known_id = notebook.last_run_id or notebook.typed_id
        first = Run("the student ID", f"student_id = {known_id!r}")

        def run_and_mark(steps: list[Run | Read]) -> Result:
            run = NotebookRun(self._student_worker, solve, self.settings.timeout)
            try:
                run.execute([first, *steps])
            except StartFailed:
                raise
            except GradingError as error:
                failed = exercise_set.blank_result(file, run.student_id or "")
                return replace(failed, refusal=f"the key failed: {error}", unfinished=True)
            return _mark_answers(file, exercise_set, run, notebook)

        as_submitted, *repairs = exercise_set.planner.plans(notebook.cells)
        best = run_and_mark(as_submitted)
        if best.refusal:
            repairs = [exercise_set.planner.plan_with_original_setup(notebook.cells)]
        if repairs and _could_do_better(best):
            repaired = run_and_mark(repairs[0])
            text = "graded with its cells put back as they were handed out"
            repaired.events.insert(0, GradingEvent("cells_restored", text))
            best = max(best, repaired, key=_rank)
        if notebook.last_run_id == "" and best.student and _could_do_better(best):
            # The ID was typed after the last run, so try the numbers for no ID. Those for
            # another ID are never tried, since the answers might be copied.
            no_id = run_and_mark(without_id(as_submitted))
            no_id.student = best.student
            text = "graded on the numbers for no ID, with which it was last run"
            no_id.events.append(GradingEvent("graded_without_id", text))
            best = max(best, no_id, key=_rank)
        add_student_code(best, notebook.cells, exercise_set.planner, key)
        if not key.is_bundled:  # a bundled edition keeps its numbers, though its code is tidied
            best.other_code = exercise_set.planner.differences(notebook.cells)
        return best

    @contextlib.contextmanager
    def _student_worker(self) -> Iterator[Worker]:
        command = [*WORKER, "student", str(self.settings.memory_mb)]
        isolated = self.settings.isolated
        with tempfile.TemporaryDirectory(prefix="tsedu-", ignore_cleanup_errors=True) as scratch:
            if isolated:
                command = [*self._sandbox.wrapper(self._files), *command]
            else:
                shutil.copytree(self._files, scratch, dirs_exist_ok=True)
            user = None if isolated else self.settings.user
            for path in [Path(scratch), *Path(scratch).rglob("*")] if user else []:
                shutil.chown(path, user or "")
            worker = Worker(
                command,
                sandbox.environment(sandbox.SCRATCH if isolated else scratch),
                self.cancelled,
                folder=Path(scratch),
                memory_mb=self.settings.memory_mb,
                isolated=isolated,
                user=user,
            )
            with contextlib.closing(worker):
                yield worker


def _copy_font_list(destination: Path) -> None:
    """Give students matplotlib's list of fonts, which each would otherwise spend seconds on."""
    cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    places = [Path.home() / ".matplotlib", Path(cache, "matplotlib")]
    places += [Path(os.environ["MPLCONFIGDIR"])] if os.environ.get("MPLCONFIGDIR") else []
    destination.mkdir(exist_ok=True)
    for path in (path for place in places for path in place.glob("fontlist-*.json")):
        with contextlib.suppress(OSError):
            shutil.copyfile(path, destination / path.name)


def _could_do_better(result: Result) -> bool:
    is_perfect = all(item.verdict in ("right", "written") for item in result.items)
    return not is_perfect and not result.unfinished


def _rank(result: Result) -> tuple[bool, float, int]:
    """Return a sort key by which the better of two runs of one notebook is the larger."""
    return not result.refusal, result.score, sum(item.verdict == "written" for item in result.items)


def _mark_answers(
    file: str, exercise_set: _PreparedSet, run: NotebookRun, notebook: Notebook
) -> Result:
    student = notebook.typed_id if run.student_id is None else run.student_id
    result = replace(exercise_set.blank_result(file, student), events=run.events)
    if run.variant is None:
        return replace(result, refusal="the set-up cells at the top do not run")
    result.shows_working = exercise_set.key.is_bundled
    for item in result.items:
        question, answer = run.variant.questions[item.name], run.answers.get(item.name, {})
        _mark_item(item, question, answer, is_public=result.shows_working)
    if not result.points_lost:
        result.events = [event for event in result.events if event.kind != "import_failed"]
    last_run, author = notebook.last_run_id, exercise_set.key.notebook.typed_id
    if last_run is not None and normalise_id(last_run) not in map(normalise_id, (student, author)):
        shown = f"the ID {last_run!r}" if last_run else "no ID"
        text = f"last run with {shown}, so the student saw other numbers"
        result.events.insert(0, GradingEvent("last_run_with_other_id", text))
    return result


def _mark_item(item: Item, question: Question, answer: Answer, *, is_public: bool) -> None:
    try:
        outcome = mark(question, answer, explain=is_public)
        if not is_public and outcome.verdict in ("wrong", "partly"):
            item.explained = mark(question, answer).message
        shown = format_value(answer["value"]) if "value" in answer else ""
        item.digest = digest([json.dumps(answer.get("value"))])
    except (RecursionError, TypeError, ValueError):  # only a tampered worker sends such a thing
        outcome, shown = Mark("wrong", message="The answer could not be read."), ""
    item.verdict, item.message, item.mistake = outcome.verdict, outcome.message, outcome.mistake
    earned = outcome.share * question.points
    item.earned = earned if outcome.share == 1 else round(earned, 2)
    item.given, item.working, item.rubric = question.given, question.working, question.rubric
    if outcome.verdict == "written":
        item.answer = answer["value"].strip()[:MAX_TEXT]
    elif question.kind != "function":
        item.answer = shown[:500]
    if question.kind == "written":
        item.expected = question.expected.strip()
    elif question.kind != "function":
        item.expected = format_value(question.expected)
