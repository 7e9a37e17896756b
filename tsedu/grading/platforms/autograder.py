"""Build a Gradescope autograder, and grade one submission inside it."""

import contextlib
import json
import re
import sys
import tempfile
import zipfile
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from tsedu.app import course
from tsedu.grading.checking.key import Key
from tsedu.grading.classwork.results import Result, Student, write_file
from tsedu.grading.classwork.roster import Roster, id_key
from tsedu.grading.classwork.submissions import collect
from tsedu.grading.errors import GradingError
from tsedu.grading.running import sandbox
from tsedu.grading.running.batch import grade_all
from tsedu.grading.running.grader import Grader, Settings

FORMAT = 1
SCRIPTS = Path(__file__).parent
# What grading needs, pinned to the instructor's own versions so that the numbers are the same.
REQUIREMENTS = ["numpy", "scipy", "pandas", "matplotlib", "pillow", "ipython", "ipywidgets"]
REQUIREMENTS += ["openpyxl", "click", "tqdm", "jinja2", "psutil", "lazy-loader"]
FILE_READERS = ["xlrd", "odfpy", "chardet>=7.7"]  # no number depends on their versions


def build(
    key: Key,
    target: Path,
    settings: Settings,
    visibility: str,
    extras: Sequence[str],
    students: Sequence[Student] = (),
) -> None:
    """Write the zip. It holds tsedu's own code, which no package index has."""
    options = {
        "format": FORMAT,
        "timeout": settings.timeout,
        "memory_mb": settings.memory_mb,
        "visibility": visibility,
        "earlier": list(range(1, key.edition)) if key.is_bundled else [],
        "roster": [student.ids for student in students],
    }
    pins = [f"{name}=={version(name).partition('+')[0]}" for name in REQUIREMENTS]
    texts = {
        "options.json": json.dumps(options),
        "requirements.txt": "\n".join([*pins, *FILE_READERS, *extras]) + "\n",
        "python-version": f"{sys.version_info.major}.{sys.version_info.minor}\n",
        **{name: (SCRIPTS / name).read_text("utf-8") for name in ("setup.sh", "run_autograder")},
    }
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, text in texts.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or the mode below would be ignored
            entry.external_attr = (0o100755 if text.startswith("#!") else 0o100644) << 16
            archive.writestr(entry, text)
        archive.write(key.path, "key/solution.ipynb")
        for file in course.folder("solutions").glob("earlier/*.ipynb") if key.is_bundled else []:
            if file.name.startswith(f"{key.name}."):
                archive.write(file, f"key/earlier/{file.name}")
        for place, file in sandbox.data_files(settings.files)[0].items():
            archive.write(file, f"key/{place.as_posix()}")
        for file in sorted(sandbox.PACKAGE.rglob("*")):
            inner = file.relative_to(sandbox.PACKAGE.parent)
            if file.is_file() and not {"__pycache__", "_course"} & set(inner.parts):
                archive.write(file, f"package/{inner.as_posix()}")


def run(root: Path, user: str | None = None) -> None:
    """Grade ROOT/submission, and write ROOT/results/results.json."""
    source = root / "source"
    options = json.loads((source / "options.json").read_bytes())
    key = Key(source / "key" / "solution.ipynb")
    keys = [*(Key(key.path, edition) for edition in options.get("earlier", [])), key]
    files = [path for path in key.path.parent.iterdir() if path != key.path]
    obstacle = sandbox.find_obstacle()
    if obstacle:
        print(f"No sandbox ({obstacle.reason}). Student code runs as {user or 'the current user'}.")
    # Beside the key lies submission_metadata.json, with the hidden results of earlier attempts.
    for path in root.iterdir() if user else []:
        if not any(Path(needed).is_relative_to(path) for needed in (sys.prefix, sandbox.PACKAGE)):
            path.chmod(path.stat().st_mode & 0o700)
    settings = Settings(options["timeout"], options["memory_mb"], not obstacle, files, user=user)
    try:
        with (
            collect([root / "submission"]) as found,
            Grader(keys, settings, [root]) as grader,
            tempfile.TemporaryDirectory() as store,
        ):
            results = grade_all(grader, found, Path(store))[0]
            results = results or [grader.refuse("", "no notebook (.ipynb) was handed in")]
            total = grader.prepare(key).blank_result("", "").max_score
        best = max(results, key=lambda result: (not result.refusal, result.percent))
        roster = Roster(Student(ids) for ids in options.get("roster", []))
        remark = _check_id(best, _users(root), roster) if best.student and not best.refusal else ""
        report = _report(best, total, options["visibility"], remark)
    except GradingError as error:
        print(error)  # only the instructor sees this, and it may quote the key
        report = {"score": 0, "output": "The autograder failed. Please tell your instructor."}
    write_file(root / "results" / "results.json", json.dumps(report, indent=1))


def _users(root: Path) -> list[dict[str, Any]]:
    """Return those who handed the work in. Each has an `email`, and may have a `sid`."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        return list(json.loads((root / "submission_metadata.json").read_bytes())["users"])
    return []


def _account_ids(user: dict[str, Any], roster: Roster) -> set[str]:
    """Return a user's `sid` and email, the part before its @, and their IDs on the roster."""
    known = [str(user[field]) for field in ("sid", "email") if user.get(field)]
    known += [name.partition("@")[0] for name in known]
    listed = [name for each in known for student in roster.find(each) for name in student.ids]
    return set(map(id_key, known + listed))


def _check_id(result: Result, users: list[dict[str, Any]], roster: Roster) -> str:
    """Refuse a notebook that has someone else's ID. Return a remark if the ID is in doubt."""
    accounts = [_account_ids(user, roster) for user in users]
    typed = id_key(result.student)
    if not any(accounts):
        print("The student ID was not checked: Gradescope did not say who handed this in.")
    if not any(accounts) or any(typed in ids for ids in accounts):
        return ""

    def rules_out(user: dict[str, Any], ids: set[str]) -> bool:
        """Whether this user has an ID of the typed kind, as s001 is of the kind of s002."""
        if roster.find(typed) and any(map(roster.find, ids)):
            return True
        if typed.isdecimal():  # a number before an @ need not be a student number
            ids = {id_key(str(user.get("sid") or ""))}
        return any(re.fullmatch(re.sub(r"\d", r"\\d", re.escape(typed)), own) for own in ids)

    if all(map(rules_out, users, accounts)):
        result.refusal = (
            f"{result.student} is not the student ID that Gradescope has for you. Put your own in "
            "the first code cell, run all the cells, and hand in again"
        )
        result.copy_questions(result)
        result.events = []
    if all(user.get("sid") for user in users):
        return " That is not the student ID that Gradescope has for you."
    return " That ID could not be checked against your account, so your instructor may ask."


def _report(result: Result, total: float, visibility: str, remark: str) -> dict[str, Any]:
    """Return Gradescope's results.json for a result, scaled to `total` points."""
    if result.unfinished:
        print(result.refusal)  # only the instructor sees this, and it may quote the key
        notice = "Not graded. If you handed in this set's notebook, please tell your instructor."
    elif result.refusal:
        notice = f"Not graded: {result.refusal}."
    elif not result.student:
        notice = "Your student ID is missing. Set it in the first code cell, and hand in again."
    else:
        notice = f"Graded {result.file} on the numbers for {result.student}.{remark}"
    if result.other_code and result.points_lost:
        print(f"The key's given cells differ from this notebook's: {result.other_code[0]}.")
        notice += " Its given cells are not the key's. If you changed none, tell your instructor."
    # Whatever a function raises or returns could quote an input that students must not see yet.
    functions = [item for item in result.items if item.kind == "function"]
    for item in functions if visibility == "visible" and not result.shows_working else []:
        if item.verdict in ("wrong", "partly"):
            item.message = item.mistake or "Not right for every test input. Try its check cell."
    if result.max_score not in (0, total):
        notice += f" Your edition has {result.max_score:g} points, which are scaled to {total:g}."
    default_messages = {"right": "Right.", "blank": "Not answered."}
    questions = [
        {
            "name": f"{item.title} ({item.name})" if item.title else item.name,
            "score": item.score,
            "max_score": item.points,
            "status": "passed" if item.score == item.points else "failed",
            "output": item.message or default_messages.get(item.verdict, "Not right."),
            "number": str(number),
            "visibility": visibility,
        }
        for number, item in enumerate(result.counted_items, 1)
    ]
    # Students always see "output", whatever the visibility of the questions.
    troubles = [event for event in result.events if not event.is_flag]
    unseen = set() if result.shows_working else {item.name for item in functions}
    errors = dict.fromkeys(
        e.text if visibility == "visible" and e.raised_by not in unseen else e.redacted_text
        for e in troubles
    )
    to_mark = [item for item in result.items if item.verdict == "written"]
    written = [f"{item.name} (to be marked by hand):\n{item.answer}" for item in to_mark]
    return {
        "score": round(result.percent / 100 * total, 2),
        "output": "\n\n".join([notice, *errors, *written]),
        "output_format": "text",
        "test_output_format": "text",
        "tests": questions,
    }
