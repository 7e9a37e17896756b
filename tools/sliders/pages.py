"""Add the player and its recordings to a built site, and make its explorers move.

A page embeds an explorer with ``<div data-explorer="LESSON/FUNCTION">``. docs/writing-lessons.md
has the whole contract.
"""

import json
import re
import shutil
from html import escape, unescape
from pathlib import Path

from tools.sliders.cache import recordings
from tools.sliders.cells import HERE, WidgetCell, explorer_cells, widget_cells

MAX_BYTES = 80_000_000
IMAGE = re.compile(r'<img\b[^>]*\balt="([^"]*)"[^>]*>')
EMBEDDED = re.compile(r'(<div [^<>]*\bdata-explorer="(?P<name>[^"]*)"[^<>]*>)(?P<end>\s*</div>)?')
HEAD = (
    '<link rel="stylesheet" href="{top}sliders/player.css">\n'
    '<script type="module" src="{top}sliders/player.js"></script>\n'
)
LINK = '<p class="explorer-note">A still picture. <a href="{}">Run this cell in Python</a>.</p>'


def add_sliders(site: Path, frames: str, jobs: int | None = None) -> list[str]:
    """Change the site's pages, and return what is wrong. `frames` is "full", "thin" or "none"."""
    cells, faults = {cell.name: cell for cell in explorer_cells()}, []
    for cell in widget_cells():
        page = site / "lessons" / f"{cell.lesson}.html"
        text = page.read_text(encoding="utf-8")
        changed = with_explorer(text, cell, is_recorded=cell.name in cells)
        if changed == text:
            faults.append(f"lessons/{page.name} has no still picture of {cell.function}")
        page.write_text(changed, encoding="utf-8")
    for page in site.rglob("*.html"):
        faults += complete_page(page, site, cells, with_player=frames != "none")
    if frames != "none":
        folders = recordings(list(cells.values()), thin=frames == "thin", jobs=jobs)
        install(site, dict(zip(cells.values(), folders, strict=True)))
    size = sum(file.stat().st_size for file in site.glob("sliders/**/*.gz"))
    if size > MAX_BYTES:
        faults.append(f"The frames take {size / 1e6:.0f} MB. Lower `states` in explorers.toml.")
    return faults


def install(site: Path, folders: dict[WidgetCell, Path]) -> None:
    """Copy the player and these recordings to sliders/ in the site."""
    target, entries = site / "sliders", {}
    shutil.copytree(HERE / "player", target, dirs_exist_ok=True)
    for cell, folder in folders.items():
        # With the key in its address, a browser cannot mix the files of two recordings.
        address = f"frames/{cell.name}/{folder.name}/"
        shutil.copytree(folder, target / address, dirs_exist_ok=True)
        entries[cell.name] = {"folder": address, "live": f"../{cell.live_address}"}
    (target / "explorers.json").write_text(json.dumps(entries), encoding="utf-8")


def with_explorer(html: str, cell: WidgetCell, *, is_recorded: bool) -> str:
    """A lesson's page, with the cell's still embedded, and linked to the live course."""

    def wrap(image: re.Match[str]) -> str:
        if unescape(image[1]) != cell.description:
            return image[0]
        still = image[0] + LINK.format(f"../{cell.live_address}")
        return f'<div data-explorer="{cell.name}">{still}</div>' if is_recorded else still

    return IMAGE.sub(wrap, html)


def complete_page(
    page: Path, site: Path, cells: dict[str, WidgetCell], *, with_player: bool = True
) -> list[str]:
    """Put the still in each empty embedding, load the player, and return what is wrong."""
    text, path = page.read_text(encoding="utf-8"), page.relative_to(site)
    top = "../" * (len(path.parts) - 1)
    names = {match["name"] for match in EMBEDDED.finditer(text)}
    if unknown := sorted(names - cells.keys()):
        return [f"{path.as_posix()} embeds {name}, which no lesson has" for name in unknown]

    def fill(match: re.Match[str]) -> str:
        if not match["end"]:
            return match[0]
        cell = cells[match["name"]]
        still = site / "sliders" / "stills" / f"{cell.name}.png"
        still.parent.mkdir(parents=True, exist_ok=True)
        still.write_bytes(cell.still)
        address = top + still.relative_to(site).as_posix()
        image = f'<img src="{address}" width="768" alt="{escape(cell.description)}">'
        return f"{match[1]}{image}{LINK.format(top + cell.live_address)}</div>"

    if names:
        text = EMBEDDED.sub(fill, text)
        if with_player and not re.search(r'<script [^>]*sliders/player\.js"', text):
            text = text.replace("</head>", f"{HEAD.format(top=top)}</head>", 1)
        page.write_text(text, encoding="utf-8")
    return []
