"""The `tsedu` command."""

import io
import sys
from pathlib import Path

import click

from tsedu import __version__
from tsedu.app import course
from tsedu.core.console import print_line


class _LazyGroup(click.Group):
    """Loads the grader only when one of its commands, or the list of commands, is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        self._add_grading_commands()
        return list(self.commands)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands:
            self._add_grading_commands()
        return self.commands.get(cmd_name)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except click.ClickException as error:
            error.show(sys.stderr)  # by default, click sends UTF-8 to an ASCII stream
            ctx.exit(error.exit_code)

    def _add_grading_commands(self) -> None:
        from tsedu.grading.commands import COMMANDS

        for command in COMMANDS:
            self.add_command(command)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="tsedu")
def main() -> None:
    """A course in ARIMA time-series analysis. Begin with `tsedu start`."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # a file name may not be encodable
        sys.stdout.reconfigure(errors="backslashreplace")


_directory = click.argument(
    "directory",
    metavar="[DIR]",
    default="tsedu-course",
    type=click.Path(file_okay=False, path_type=Path),
)
_solutions = click.option("--solutions", is_flag=True, help="Copy the worked solutions too.")


@main.command()
@_directory
@click.option("--no-browser", is_flag=True, help="Print the address, and open no browser.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="The port to use; 0 for any free one. By default 8888, or a free one if that is taken.",
)
@_solutions
def start(directory: Path, no_browser: bool, port: int | None, solutions: bool) -> None:
    """Open the course in JupyterLab.

    The lessons and exercises are first copied to DIR, by default ./tsedu-course. No file there is
    ever overwritten, so the same command takes you back to your work. Ctrl-C stops JupyterLab.
    """
    from tsedu.app import launcher

    try:
        port = launcher.free_port(port)
    except OSError as error:
        raise click.ClickException(
            f"Cannot use port {port}: it is taken or reserved. "
            "Give --port another number, or leave it out."
        ) from error
    directory = _copy_and_report(directory, solutions)

    def announce(url: str) -> None:
        lead = "Open this address" if no_browser else "If no browser opens, use this address"
        print_line(f"\nJupyterLab is running. {lead}:\n\n    {url}\n")
        print_line("Leave this window open. To stop, save your notebooks and press Ctrl-C here.")
        if advice := launcher.old_ipywidgets_warning():
            print_line(f"\nWarning: {advice}", err=True)

    launcher.serve(directory, port=port, open_browser=not no_browser, when_ready=announce)
    print_line("\nJupyterLab has stopped. Run the same command to carry on.")


@main.command()
@_directory
@_solutions
def copy(directory: Path, solutions: bool) -> None:
    """Copy the course, to open it in an editor of your own.

    The lessons and exercises go to DIR, by default ./tsedu-course. No file there is ever
    overwritten.
    """
    _copy_and_report(directory, solutions)


def _copy_and_report(directory: Path, solutions: bool) -> Path:
    """Copy the course, print what was copied or kept, and return the folder's full path."""
    directory = directory.expanduser().resolve()
    try:
        files = course.copy(directory, solutions=solutions)
    except OSError as error:
        if error.errno is None:
            raise click.ClickException(str(error)) from error
        raise click.ClickException(
            f"Cannot write {error.filename or directory}: {error.strerror}. "
            "Name another folder for the course."
        ) from error

    kept = len(files.same) + len(files.different)
    print_line(f"Your course is in {directory}")
    print_line(f"Files copied: {len(files.new)}. Already there, and kept: {kept}.")
    if kept:
        for name in files.new:
            print_line(f"  copied  {name}")
    for name in files.different:
        print_line(f"  kept    {name} (differs from the course's)")
    if files.different:
        print_line("For a fresh copy of a file, rename yours and run this command again.")
    return directory
