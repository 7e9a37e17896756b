"""Try the live course with no internet: ``python -m tools.live``."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from playwright.sync_api import BrowserContext

from tools.live import checks
from tools.live.build import address, build
from tools.live.fetch import fetch as fetch_into
from tools.live.measure import LESSON, figures
from tools.live.packages import ROOT
from tools.live.session import chromium, serving, wait_until_ready
from tools.website.sources import repository_files

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@contextmanager
def live_course(pyodide: Path) -> Iterator[tuple[BrowserContext, str, list[Path]]]:
    """A new build and a new browser, with the site's address and the files that it has sent."""
    with TemporaryDirectory() as scratch:
        build(ROOT, repository_files(ROOT), Path(scratch, "site", "live"), pyodide)
        with serving(Path(scratch, "site")) as host, chromium(Path(scratch, "profile")) as browser:
            yield browser, *host


@click.group(help="Try the live course in Chromium, with no internet.")
def main() -> None:
    pass


@main.command(help="Fill the folder PYODIDE from npm and PyPI, and check the official sums.")
@click.argument("pyodide", type=click.Path(file_okay=False, path_type=Path))
def fetch(pyodide: Path) -> None:
    fetch_into(pyodide)


@main.command(help="Run NOTEBOOKS, by default every lesson and solution, and list what differs.")
@click.argument("pyodide", type=FOLDER)
@click.argument("notebooks", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
def run(pyodide: Path, notebooks: tuple[Path, ...]) -> None:
    files = notebooks or sorted([*ROOT.glob("lessons/*.ipynb"), *ROOT.glob("solutions/*.ipynb")])
    failed = 0
    with live_course(pyodide) as (browser, site, _):
        page = browser.new_page()
        page.goto(site + address(LESSON))
        wait_until_ready(page)
        for file in files:
            found = list(checks.differences(page, file))
            title = f"{file.parent.name}/{file.name}: {'differs' if found else 'as stored'}"
            click.echo("\n  ".join([title, *found]))
            failed += bool(found)
    if failed:
        raise click.ClickException(f"{failed} of {len(files)} notebooks differ in the browser.")


@main.command(help="Measure the download, the starts, a slider's move and further notebooks.")
@click.argument("pyodide", type=FOLDER)
def measure(pyodide: Path) -> None:
    with live_course(pyodide) as course:
        for line in figures(*course):
            click.echo(line)


if __name__ == "__main__":
    main()
