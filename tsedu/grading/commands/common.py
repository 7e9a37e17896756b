"""What the commands share."""

import contextlib
import functools
import signal
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from tsedu.core.console import print_line
from tsedu.grading.checking.key import Key, bundled_key
from tsedu.grading.classwork.changes import remedies
from tsedu.grading.classwork.results import Result, Student
from tsedu.grading.classwork.roster import read_roster
from tsedu.grading.errors import GradingError

EXISTING = click.Path(exists=True, path_type=Path)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)

timeout_option = functools.partial(
    click.option,
    "--timeout",
    metavar="SECONDS",
    type=click.FloatRange(0, 86400, min_open=True),
    help="The time allowed for one cell.",
)
memory_option = functools.partial(click.option, "--memory", metavar="MB", type=click.IntRange(256))
out_option = functools.partial(click.option, "--out", metavar="DIR", type=FOLDER, required=True)
percent_option = functools.partial(click.option, metavar="PERCENT", type=click.FloatRange(0, 100))
files_option = click.option(
    "--files",
    multiple=True,
    type=EXISTING,
    help="A file or folder that the notebooks read. May be repeated.",
)
roster_column_option = click.option(
    "--roster-column", metavar="NAME", help="The roster's column of IDs, if that is not clear."
)


class Command(click.Command):
    """A command that reports bad input in one line."""

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command."""
        try:
            return super().invoke(ctx)
        except GradingError as error:
            raise click.ClickException(str(error)) from None
        except OSError as error:
            reason = f"{error.filename}: {error.strerror}" if error.filename else str(error)
            raise click.ClickException(reason) from None


command = functools.partial(click.command, cls=Command, context_settings={"show_default": True})


def printable(text: str) -> str:
    """Replace the control characters in a student's text, which a terminal would act on."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)


def warn(*messages: str) -> None:
    """Print warnings on stderr, each once."""
    for message in dict.fromkeys(messages):
        print_line(f"Warning: {printable(message)}", err=True)


def warn_of_doubtful_marks(results: list[Result]) -> None:
    """Warn of marks that the grader's environment may have lowered, or that are held back."""
    for advice, cases in remedies(results).items():
        warn(f"{len(cases)} of {len(results)} may have lost points to the grader. {advice}")
    if held := sum(bool(result.held) for result in results):
        warn(f"Held back from the gradebook: {held}. class.html says why, and how to settle it.")


def remove_feedback_zip(folder: Path) -> None:
    """Delete an earlier feedback.zip, whose marks and worked solutions may be out of date."""
    if (path := folder / "feedback.zip").is_file():
        path.unlink()
        warn(f"{path} was out of date, and is removed. Run `tsedu gradebook` before you upload.")


def warn_of_withheld(paths: Sequence[Path]) -> None:
    """Say what was left out of --files."""
    warn(*(f"{path} may hold answers, so students' code does not get it." for path in paths))


@contextlib.contextmanager
def terminate_as_interrupt() -> Iterator[None]:
    """Treat SIGTERM as Ctrl-C."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler) if is_main else None
    try:
        yield
    finally:
        if is_main:
            signal.signal(signal.SIGTERM, previous)


def read_students(roster: Path | None, column: str | None) -> list[Student]:
    """The students in a --roster, if one was given."""
    if column and not roster:
        raise GradingError("--roster-column needs a --roster.")
    return read_roster(roster, column) if roster else []


def read_key(name: str) -> Key:
    """A solution notebook, or a bundled set by its name."""
    key = Key(Path(name)) if Path(name).is_file() else bundled_key(name)
    if key is None:
        raise GradingError(f"{name} is neither a file nor a bundled set such as 03_autoregression.")
    return key
