"""Build the course's website in site/: ``python -m tools.website``."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from sphinx.cmd.build import build_main

from tools.live.build import build
from tools.live.packages import PYODIDE, RELEASE
from tools.sliders.pages import add_sliders
from tools.website.checks import faults
from tools.website.sources import Sources

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SITE = ROOT / "site"


@click.command(help="Build the website and the live course, replacing site/.")
@click.option(
    "--pyodide",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help=f"A folder with Pyodide {PYODIDE['version']}, to serve from the site itself. "
    "By default, browsers fetch it from the official release.",
)
@click.option(
    "--sliders",
    type=click.Choice(["full", "thin", "none"]),
    default="thin",
    show_default=True,
    help="How many of the explorers' frames to record. They are cached in build/sliders.",
)
def main(pyodide: Path | None, sliders: str) -> None:
    with TemporaryDirectory() as scratch:
        source, html, cache = (Path(scratch, name) for name in ("source", "html", "cache"))
        sources = Sources(ROOT, source)
        build(ROOT, sources.files, html / "live", pyodide or RELEASE)
        found = sources.write()
        options = ["--quiet", "--fail-on-warning", "--conf-dir", HERE, "--doctree-dir", cache]
        if build_main([str(word) for word in (*options, source, html)]):
            found.append("Sphinx gave the warnings above.")
        found += faults(html, private=[str(ROOT / "tsedu"), scratch])
        if (html / "index.html").exists():
            found += add_sliders(html, sliders)
            if SITE.exists():
                shutil.rmtree(SITE)
            shutil.copytree(html, SITE)
    if found:
        raise click.ClickException("\n".join(["The site is not fit to publish.", *found]))
    click.echo(f"Built {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
