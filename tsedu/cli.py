"""The `tsedu` command."""

import click

from tsedu import __version__


class _Commands(click.Group):
    """Loads the grader only when one of its commands, or the list of commands, is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        self._add_grading_commands()
        return list(self.commands)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands:
            self._add_grading_commands()
        return self.commands.get(cmd_name)

    def _add_grading_commands(self) -> None:
        from tsedu.grading.commands import COMMANDS

        for command in COMMANDS:
            self.add_command(command)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="tsedu")
def main() -> None:
    """A course in ARIMA time-series analysis. Begin with `tsedu start`."""
