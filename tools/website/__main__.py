"""Build the course's website in site/: ``python -m tools.website``."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from sphinx.cmd.build import build_main

from tools.website.checks import faults
from tools.website.sources import Sources

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SITE = ROOT / "site"


@click.command(help="Build the website from the stored notebooks and the manual, replacing site/.")
def main() -> None:
    with TemporaryDirectory() as scratch:
        source, html, cache = (Path(scratch, name) for name in ("source", "html", "cache"))
        found = Sources(ROOT, source).write()
        options = ["--quiet", "--fail-on-warning", "--conf-dir", HERE, "--doctree-dir", cache]
        if build_main([str(word) for word in (*options, source, html)]):
            found.append("Sphinx gave the warnings above.")
        found += faults(html, private=[str(ROOT / "tsedu"), scratch])
        if (html / "index.html").exists():
            if SITE.exists():
                shutil.rmtree(SITE)
            shutil.copytree(html, SITE)
    if found:
        raise click.ClickException("\n".join(["The site is not fit to publish.", *found]))
    click.echo(f"Built {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
