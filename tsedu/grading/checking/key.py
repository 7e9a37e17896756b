"""A solution notebook as an answer key: its questions, and their answers for any student."""

import ast
import contextlib
import copy
import functools
import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tsedu.app import course
from tsedu.grading.checking.answers import suppress_output
from tsedu.grading.checking.guidance import HelpSource, help_sources
from tsedu.grading.checking.questions import Question
from tsedu.grading.errors import GradingError, SolutionFailed
from tsedu.grading.notebooks import rewriting
from tsedu.grading.notebooks.cells import Cell, Notebook, edition_before


@dataclass
class ProcessState:
    """The state that all `Exercises` objects in this process share."""

    grading: bool = False  # if True, `check` prints nothing and no key is loaded
    data: dict[str, Any] | None = None  # hidden data, sent by the grader
    exercises: Any = None  # the last `Exercises` made


process_state = ProcessState()


@dataclass
class Variant:
    """The questions and hidden data of one student."""

    questions: dict[str, Question]
    hidden: dict[str, dict[str, Any]]

    @property
    def data(self) -> dict[str, Any]:
        """The hidden data by name, packed."""
        return {name: entry["data"] for name, entry in self.hidden.items()}


class Key:
    """A solution notebook, read and checked but not yet run.

    Given an earlier `edition`, the cells are rebuilt as they were then. See `edition_before`.
    """

    def __init__(self, path: Path, edition: int | None = None) -> None:
        self.path = path.resolve()
        try:
            self.notebook = Notebook.parse(path.read_bytes())
        except (GradingError, OSError) as error:
            raise GradingError(f"{path.name} cannot be read: {error}") from None
        self.cells = self.notebook.cells
        name, latest = self.notebook.identity or ("", 1)
        for later in range(latest, latest if edition is None else edition, -1):
            file = self.path.parent / "earlier" / f"{name}.{later - 1}.ipynb"
            changed = Notebook.parse(file.read_bytes()).cells if file.is_file() else []
            self.cells = edition_before(self.cells, later, changed) or self.cells
        self.titles: dict[str, str] = {}  # for each question, the heading above its check cell
        heading = ""
        for number, cell in enumerate(self.cells, 1):
            try:
                heading = Cell(cell.kind, cell.student_source({})).heading or heading
            except GradingError as error:
                raise GradingError(f"{self.path.name}, cell {number}: {error}.") from None
            self.titles |= {name: heading for name in cell.checks if name not in self.titles}
        code = [cell for cell in self.cells if cell.kind == "code" and cell.source.strip()]
        setup_cells = [cell for cell in code if cell.set_and_edition]
        if not code or "student_id" not in code[0].assigned_names or len(setup_cells) != 1:
            raise GradingError(
                f"{path.name} is not an exercise set. Its first code cell must set student_id,"
                ' and one cell must call Exercises("its name", student_id).'
            )
        self.name, self.edition = setup_cells[0].set_and_edition or ("", 1)
        if not any(block.kind == "hidden" for cell in self.cells for block in cell.blocks):
            raise GradingError(
                f"{path.name} has no “### BEGIN HIDDEN” block, so it sets no questions. "
                "Is it the students' copy? The key is the solution notebook."
            )

    @functools.cached_property
    def is_bundled(self) -> bool:
        """Whether the installed package has a key with the same code, which checks can then run."""
        bundled = bundled_key(self.name, self.edition)
        return bundled is not None and _code_sources(bundled.cells) == _code_sources(self.cells)

    @functools.cached_property
    def help_sources(self) -> dict[str, HelpSource]:
        """For each question, the text and the code from which its hints and working are made."""
        return help_sources(self.cells)

    @functools.cached_property
    def _compiled_cells(self) -> list[tuple[int, Any, rewriting.AssignmentTracer]]:
        """The number, compiled code and tracer of each code cell, without `student_id = …`."""
        program = []
        for number, cell in enumerate(self.cells, 1):
            if cell.kind != "code":
                continue
            if cell.tree is None:
                raise GradingError(f"{self.path.name}, cell {number}: this is not valid Python.")
            tree = copy.deepcopy(cell.tree)
            tree.body = [line for line in tree.body if not _sets_student_id(line)]
            tracer = rewriting.AssignmentTracer(tree, cell.solution_lines)
            code = compile(rewriting.SkipPlots().visit(tree), f"<cell {number}>", "exec")
            program.append((number, code, tracer))
        return program

    def solve(self, student_id: str) -> Variant:
        """Run the solution for one student, in this process, without showing any output."""
        recorded: dict[int, str] = {}
        variables = {"__name__": "__main__", "student_id": student_id, "display": print}
        variables[rewriting.RECORDER] = rewriting.recorder(recorded)
        printed, worked = {}, {}
        with _isolated_run():
            for number, code, tracer in self._compiled_cells:
                recorded.clear()
                output = io.StringIO()
                try:
                    with rewriting.closing_figures(), contextlib.redirect_stdout(output):
                        exec(code, variables)
                except Exception as error:
                    place = f"{self.path.name}, cell {number}"
                    raise SolutionFailed(place, student_id, error) from error
                printed[number - 1] = output.getvalue()
                worked[number - 1] = tracer.working(recorded)
            variant = Variant(process_state.exercises._questions, process_state.exercises._hidden)
        if unmatched := set(variant.questions) ^ set(self.titles):
            raise GradingError(
                f"{self.path.name}: each question needs both a definition, such as "
                f"ex.number(name), and an ex.check(name). See to {', '.join(sorted(unmatched))}."
            )
        for name, question in variant.questions.items():
            self.help_sources[name].fill(question, printed, worked)
        return variant

    def solve_in_own_folder(self, student_id: str) -> Variant:
        """Run the solution in its own folder, where its author's data files are."""
        with contextlib.chdir(self.path.parent):
            return self.solve(student_id)


def _code_sources(cells: list[Cell]) -> list[str]:
    return [cell.source for cell in cells if cell.kind == "code"]


def _sets_student_id(line: ast.stmt) -> bool:
    match line:
        case ast.Assign(targets=[ast.Name(id="student_id")]):
            return True
    return False


@contextlib.contextmanager
def _isolated_run() -> Iterator[None]:
    """Hide all output while a key runs, and afterwards restore the shared `ProcessState`."""
    from IPython.utils.capture import capture_output

    saved = vars(process_state).copy()
    process_state.grading, process_state.data, process_state.exercises = True, None, None
    try:
        with capture_output(stdout=False, stderr=False), suppress_output():
            yield
    finally:
        vars(process_state).update(saved)


def bundled_key(name: str, edition: int | None = None) -> Key | None:
    """Return the course's key for a set, by default its latest edition, or None if it has none."""
    folder = course.folder("solutions")
    current = {path.stem: path for path in folder.glob("*.ipynb")}.get(name)
    if current is None:
        return None
    key = Key(current, edition)
    return key if edition in (None, key.edition) else None
