"""Lay out the repository's pages, and the files that they link to, as Sphinx's source folder."""

import posixpath
import re
import shutil
import subprocess
from pathlib import Path

import nbformat

from tools.live.build import NOTEBOOKS, address
from tools.website import reference
from tools.website.contents import START, read_parts, table_of_contents

# Code and mathematics are matched first, so that what looks like a link inside them is left alone.
LINK = re.compile(
    r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$[^$\n]*\$|\]\((?!\w+:|#)(?P<path>[^)#\s]+)", re.DOTALL
)
FRONT, CONTENTS = "tools/website/front.md", "<!-- The table of contents -->"
PAGES = re.compile(rf"{FRONT}|README\.md|docs/[^/]+\.md|{NOTEBOOKS.pattern}")
LANGUAGES = {".py": "python", ".yml": "yaml", ".toml": "toml", ".R": "r", ".json": "json"}
RUN = '<a class="run-live" href="../{address}">Run in your browser</a>'
DOWNLOAD = "{{download}}`Download the notebook </downloads/{name}>`"


def repository_files(root: Path) -> set[str]:
    """What git tracks, so that no stray key or marks are published. In an export, every file."""
    if (root / ".git").exists():
        listing = subprocess.check_output(["git", "ls-files", "-z"], cwd=root, encoding="utf-8")
        paths = [root / name for name in listing.split("\0")]
    else:
        paths = list(root.rglob("*"))
    return {
        path.relative_to(root).as_posix()
        for path in paths
        if path.is_file() and not path.is_symlink()
    }


def staged_name(name: str) -> str:
    """Where a file of the repository goes in the source folder."""
    if name in (FRONT, "README.md"):
        return "index.md" if name == FRONT else "about.md"
    if name.endswith((".md", ".ipynb", ".png")):
        return name
    return f"files/{name.lstrip('.')}.md"  # GitHub Pages leaves out hidden folders


def menu(caption: str, pages: list[str]) -> str:
    options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```\n"])


class Sources:
    def __init__(self, root: Path, folder: Path) -> None:
        self.root, self.folder = root, folder
        self.files = repository_files(root)
        self.parts = read_parts(root)
        self.chapters = {chapter.page: chapter for part in self.parts for chapter in part.chapters}
        self.pages = sorted(
            name for name in self.files if PAGES.fullmatch(name) or name in self.chapters
        )
        self.wanted = list(self.pages)
        self.faults: list[str] = []

    def write(self) -> list[str]:
        """Write every page, and return what is wrong, such as a link that leads to no file."""
        mapped = {START, *self.chapters, *(c.exercises for c in self.chapters.values())}
        for name in filter(NOTEBOOKS.fullmatch, self.pages):
            if name not in mapped:
                self.faults.append(f"{name} is not in the map of {START}, so not in the menu")
        for name in self.wanted:  # grows as links are found
            if name.endswith(".png"):
                shutil.copyfile(self.root / name, self.place(name))
            elif name.endswith(".ipynb"):
                self.write_notebook(name)
            else:
                text = self.markdown(name) if name.endswith(".md") else self.listing(name)
                front = "" if name in self.pages else "---\norphan: true\nnosearch: true\n---\n"
                self.place(staged_name(name)).write_text(front + text, encoding="utf-8")
        return self.faults

    def place(self, name: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def read(self, name: str) -> str:
        return (self.root / name).read_text(encoding="utf-8")

    def relinked(self, text: str, page: str) -> str:
        """Point each relative link at its file's place on the site, and ask for that file."""
        here = posixpath.dirname(page)

        def relink(match: re.Match[str]) -> str:
            if not match["path"]:
                return match[0]
            target = posixpath.normpath(posixpath.join(here, match["path"]))
            if target not in self.files:
                self.faults.append(f"{page}: {match['path']} is not a file of the repository")
                return "](/index.md"  # reported once, here, and not again by Sphinx
            if target not in self.wanted:
                self.wanted.append(target)
            return f"](/{staged_name(target)}"

        return LINK.sub(relink, text)

    def markdown(self, name: str) -> str:
        text = self.read(name)
        if name == "docs/api.md":
            text, sections = reference.pages(text)
            for section, content in sections.items():
                self.place(f"docs/{section}").write_text(content, encoding="utf-8")
            text += menu("Reference", list(sections))
        text = self.relinked(text, name)
        if name == FRONT:
            text = text.replace(CONTENTS, table_of_contents(self.parts)) + self.menus()
        return text

    def menus(self) -> str:
        """The parts in order, and then the manual. A lesson lists its own exercises."""
        text = menu("", [START])
        for part in self.parts:
            entries = [
                f"{c.number}. {c.title} <{c.page}>" if c.number else f"{c.title} <{c.page}>"
                for c in part.chapters
            ]
            text += menu(part.title, entries)
        order = re.findall(r"^\| \[.*?\]\((docs/[^)#]+)\)", self.read("README.md"), re.MULTILINE)
        manual = [name for name in order if name in self.pages and name not in self.chapters]
        return text + menu("Manual", ["About tsedu <about.md>", *manual])

    def notebook_links(self, name: str) -> str:
        """The row of links under a notebook's title, and its exercises' entry in the menu."""
        links = [RUN.format(address=address(name))] if NOTEBOOKS.fullmatch(name) else []
        entry = ""
        if (chapter := self.chapters.get(name)) and chapter.exercises:
            links.append(f"[Exercises](/{chapter.exercises})")
            entry = menu("", [f"Exercises </{chapter.exercises}>"])
        if chapter and chapter.slides:
            links.append(f'<a href="../{chapter.slides}">Slides</a>')
        links.append(DOWNLOAD.format(name=name))
        return f"```{{container}} notebook-links\n{' '.join(links)}\n```\n{entry}"

    def listing(self, name: str) -> str:
        language = LANGUAGES.get(Path(name).suffix, "text")
        return f"# `{name}`\n\n``````{language}\n{self.read(name)}``````\n"

    def write_notebook(self, name: str) -> None:
        shutil.copyfile(self.root / name, self.place(f"downloads/{name}"))
        notebook = nbformat.reads(self.read(name), as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = self.relinked(cell.source, name)
        title, _, rest = notebook.cells[0].source.partition("\n")
        notebook.cells[0].source = "\n\n".join([title, self.notebook_links(name), rest])
        notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
        if name not in self.pages:
            notebook.metadata.update(orphan=True, nosearch=True)
        nbformat.write(notebook, self.place(name))
