"""The instructor's commands."""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import psutil
from tqdm import tqdm

from tsedu.grading import verify as verification
from tsedu.grading.assign import student_notebook
from tsedu.grading.batch import flag_ids, grade_all
from tsedu.grading.errors import GradingError
from tsedu.grading.grader import Grader, Settings
from tsedu.grading.key import Key, bundled_key
from tsedu.grading.notebooks import Notebook
from tsedu.grading.reports.grades import write_grades
from tsedu.grading.results import Grades, write_file
from tsedu.grading.roster import Roster
from tsedu.grading.running import sandbox
from tsedu.grading.submissions import collect

EXISTING = click.Path(exists=True, path_type=Path)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)


class Command(click.Command):
    """A command that reports bad input in one line, and opens no figure windows."""

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command."""
        try:
            return super().invoke(ctx)
        except GradingError as error:
            raise click.ClickException(str(error)) from None
        except OSError as error:
            raise click.ClickException(f"{error.filename or 'A file'}: {error.strerror}") from None


def _warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def _read_key(name: str) -> Key:
    """A solution notebook, or a bundled set by its name."""
    key = Key(Path(name)) if Path(name).is_file() else bundled_key(name)
    if key is None:
        raise GradingError(f"{name} is neither a file nor a bundled set such as 03_autoregression.")
    return key


def _draw_off_screen() -> None:
    import matplotlib

    matplotlib.use("agg")


@click.command(cls=Command)
@click.argument("solutions", metavar="SOLUTION.ipynb...", nargs=-1, required=True)
@click.option("--out", metavar="DIR", type=FOLDER, required=True, help="Where the copies go.")
@click.option("--force", is_flag=True, help="Replace a notebook that has been worked in.")
def assign(solutions: Sequence[str], out: Path, force: bool) -> None:
    """Make the students' copies of solution notebooks."""
    _draw_off_screen()
    keys = [_read_key(name) for name in solutions]
    if len({key.path.name for key in keys}) < len({key.path for key in keys}):
        raise GradingError("Two of these notebooks have the same file name. Rename one.")
    for key in keys:
        target = out / key.path.name
        if target.exists() and target.samefile(key.path):
            raise GradingError(f"That would replace the solution {target}. Choose another --out.")
        if target.exists() and not force and not _is_fresh_copy(target):
            raise GradingError(f"{target} has work in it. Choose another --out, or add --force.")
        text, warnings = student_notebook(key)
        write_file(target, text)
        for warning in warnings:
            _warn(warning)
        kind = (
            "bundled: checks say right or wrong"
            if key.is_bundled
            else "private: checks test form only"
        )
        click.echo(f"Wrote {target} ({len(key.titles)} questions; {kind}).")


def _is_fresh_copy(path: Path) -> bool:
    """Whether a file is as `assign` left it, so that replacing it loses nothing."""
    try:
        return Notebook.parse(path.read_bytes()).is_untouched
    except GradingError:
        return False


@click.command(cls=Command)
@click.argument("solutions", metavar="SOLUTION.ipynb...", nargs=-1, required=True)
@click.option("--ids", type=click.IntRange(1), default=50, show_default=True, help="IDs to try.")
@click.option("--roster", type=FILE, help="Try the IDs in this class list instead.")
@click.option("--roster-column", metavar="NAME", help="The roster's column of IDs.")
def verify(
    solutions: Sequence[str], ids: int, roster: Path | None, roster_column: str | None
) -> None:
    """Try solution notebooks on many student IDs.

    Each must run, its other methods must score, each known mistake must get its own hint, and
    no question may rest on another's answer.
    """
    _draw_off_screen()
    student_ids = verification.trial_ids(ids)
    if roster:
        student_ids = [name for names in Roster(roster, roster_column).students for name in names]
    sound = True
    for key in map(_read_key, solutions):
        faults = verification.faults(key, tqdm(student_ids, key.name, leave=False, disable=None))
        outcome = f"{len(faults)} to mend" if faults else "sound"
        click.echo(f"{key.path.name}, tried on {len(student_ids)} IDs: {outcome}.")
        for fault in faults:
            click.echo(f"  - {fault}")
        sound = sound and not faults
    if not sound:
        raise SystemExit(1)


@click.command(cls=Command)
@click.argument("submissions", nargs=-1, required=True, type=EXISTING)
@click.option(
    "--key",
    "key_names",
    metavar="SOLUTION.ipynb",
    multiple=True,
    help="The solution notebook; not needed for a bundled set. May be repeated.",
)
@click.option("--out", metavar="DIR", type=FOLDER, required=True, help="Where the results go.")
@click.option(
    "--timeout",
    metavar="SECONDS",
    type=click.FloatRange(0, 86400, min_open=True),
    default=Settings.timeout,
    show_default=True,
    help="The time allowed for one cell.",
)
@click.option(
    "--memory",
    metavar="MB",
    type=click.IntRange(256),
    default=Settings.memory_mb,
    show_default=True,
    help="The memory allowed for one notebook.",
)
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(1),
    help="Notebooks to run at once.  [default: one a core, up to 8]",
)
@click.option(
    "--fail-under",
    metavar="PERCENT",
    type=click.FloatRange(0, 100),
    help="Exit with 1 if any submission scores less.",
)
@click.option("--roster", type=FILE, help="The class list: a CSV file, or one ID a line.")
@click.option("--roster-column", metavar="NAME", help="The roster's column of IDs.")
@click.option(
    "--files",
    multiple=True,
    type=EXISTING,
    help="A file or folder that the notebooks read. May be repeated.",
)
@click.option(
    "--sandbox",
    "isolation",
    type=click.Choice(["auto", "require", "off"]),
    default="auto",
    show_default=True,
    help="Whether to isolate student code with bubblewrap.",
)
@click.option("--fresh", is_flag=True, help="Run again the notebooks that were already graded.")
def grade(
    submissions: Sequence[Path],
    key_names: Sequence[str],
    out: Path,
    timeout: float,
    memory: int,
    jobs: int | None,
    fail_under: float | None,
    roster: Path | None,
    roster_column: str | None,
    files: Sequence[Path],
    isolation: str,
    fresh: bool,
) -> None:
    """Grade notebooks, folders of them, or zips from Canvas or Moodle.

    Writes grades.csv, a feedback page for each student and a page for the class to DIR. If it is
    interrupted, the same command goes on from where it stopped.
    """
    keys = [_read_key(name) for name in key_names]
    class_list = Roster(roster, roster_column) if roster else None
    isolated = _choose_isolation(isolation)
    with collect(submissions, ignore=[out, *(key.path for key in keys)]) as found:
        if not found:
            raise GradingError(f"There is no notebook in {', '.join(map(str, submissions))}.")
        settings = Settings(timeout, memory, isolated, files, min(jobs or _cores(), len(found)))
        out.mkdir(parents=True, exist_ok=True)
        with _interruptible(), Grader(keys, settings, [out, *submissions]) as grader:
            results, kept = grade_all(grader, found, out / ".graded")
    flag_ids(results, class_list)
    absent = class_list.absent(result.student for result in results) if class_list else []
    grades = Grades(results, absent, isolated)
    grades.save(out)
    write_grades(results, out / "grades.csv")
    for result in results:
        click.echo(f"{result.who} {result.score}/{result.max_score} {result.status}")


def _cores() -> int:
    try:
        return min(8, len(psutil.Process().cpu_affinity() or [0]))
    except AttributeError:  # macOS
        return min(8, os.cpu_count() or 1)


def _choose_isolation(choice: str) -> bool:
    reason = "--sandbox is off" if choice == "off" else sandbox.obstacle()
    if reason and choice == "require":
        raise GradingError(f"Student code cannot be isolated: {reason}.")
    if reason:
        _warn(sandbox.UNPROTECTED.format(reason=reason))
    return not reason


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C, and say that nothing is lost."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler) if is_main else None
    try:
        yield
    except KeyboardInterrupt:
        click.echo("\nInterrupted. Finished work is kept: the same command resumes.", err=True)
        raise SystemExit(130) from None
    finally:
        if is_main:
            signal.signal(signal.SIGTERM, previous)


COMMANDS = [assign, verify, grade]
