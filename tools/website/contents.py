"""The course's parts and chapters, read from the map in the first lesson."""

import posixpath
import re
from dataclasses import dataclass, field
from pathlib import Path

import nbformat

START = "lessons/00_start_here.ipynb"
# | **Part, on its first row** | [3. Title](page) | The question it answers | [Set 3](page) |
ROW = re.compile(
    r"^\| *(?:\*\*(?P<part>.+?)\*\*)? *"
    r"\| *\[(?:(?P<number>\d+)\. )?(?P<title>[^]]+)\]\((?P<page>[^)]+)\)[^|]*"
    r"\|(?P<question>[^|]*)"
    r"\|(?: *\[[^]]+\]\((?P<exercises>[^)]+)\))?",
    re.MULTILINE,
)
NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


@dataclass(frozen=True)
class Chapter:
    """A row of the map. One that is not a lesson, such as a practice exam, has no number."""

    number: str
    title: str
    question: str
    page: str
    exercises: str | None

    @property
    def slides(self) -> str | None:
        """Where a lesson's slides are, from the top of the site."""
        return f"slides/{Path(self.page).stem}.html" if self.number else None


@dataclass(frozen=True)
class Part:
    title: str
    chapters: list[Chapter] = field(default_factory=list)


def read_parts(root: Path) -> list[Part]:
    def from_root(link: str) -> str:
        return posixpath.normpath(posixpath.join(posixpath.dirname(START), link))

    cells = nbformat.read(root / START, as_version=4).cells
    parts: list[Part] = []
    for row in ROW.finditer("\n".join(cell.source for cell in cells)):
        if row["part"]:
            parts.append(Part(f"Part {NUMERALS[len(parts)]} · {row['part']}"))
        exercises = row["exercises"] and from_root(row["exercises"])
        number, question = row["number"] or "", row["question"].strip()
        chapter = Chapter(number, row["title"], question, from_root(row["page"]), exercises)
        parts[-1].chapters.append(chapter)
    return parts


def table_of_contents(parts: list[Part]) -> str:
    """The front page's list of chapters, in Markdown."""
    lines = []
    for part in parts:
        lines += [f"### {part.title}", "", "```{container} chapters"]
        for chapter in part.chapters:
            links = [f"[Exercises](/{chapter.exercises})"] if chapter.exercises else []
            if chapter.slides:
                links.append(f'<a href="{chapter.slides}">Slides</a>')
            lines.append(
                f'- <span class="number">{chapter.number}</span> '
                f"[{chapter.title}](/{chapter.page}) "
                f'<span class="question">{chapter.question}</span> '
                f'<span class="beside">{" ".join(links)}</span>'
            )
        lines += ["```", ""]
    return "\n".join(lines)
