"""List a lesson's excerpts with the tag of each: ``python -m tools.slides lessons/03_*.ipynb``."""

from pathlib import Path
from textwrap import indent

import click
import nbformat

from tools.slides.excerpts import excerpts


@click.command(help="List what in LESSON's text can go on a slide, and the tag that puts it there.")
@click.argument("lesson", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def main(lesson: Path) -> None:
    for place, cell in enumerate(nbformat.read(lesson, as_version=4).cells):
        if cell.cell_type == "markdown" and (found := list(excerpts(cell.source))):
            tags = " ".join(cell.metadata.get("tags", [])) or "none"
            click.secho(
                f'Cell {place}, "{cell.source.splitlines()[0][:50]}". Tags: {tags}', bold=True
            )
            for number, excerpt in enumerate(found, start=1):
                click.echo(
                    f"  slide-{number}\n" + indent(excerpt.text.replace("\n\n", "\n"), "    ")
                )


if __name__ == "__main__":
    main()
