"""Make a lesson's tagged cells into slides. docs/writing-lessons.md describes the tags."""

import math
import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import nbformat

from tools.sliders.cells import WidgetCell
from tools.slides.excerpts import (
    ANSWER,
    BLOCK,
    PREDICT,
    Excerpt,
    excerpts,
    kind,
    sentences,
    word_count,
)

TAG = re.compile(r"slide(?:-(?P<numbers>[1-9]\d*(?:\+[1-9]\d*)*)(?P<short>-short)?)?")
HEADING = re.compile(r"(?P<level>#+) (?:Lesson \d+: )?(?P<number>\d+\. )?(?P<title>.*)")
QUESTION = re.compile(r"^.*\?\**$", re.MULTILINE)
SUMMARY_WORDS = 70  # on one slide, on average


@dataclass
class Slide:
    """`text`, `answer` and `notes` are Markdown, `picture` is base 64, and `try_it` a link."""

    layout: str  # puzzle, text, figure, explorer, vote or summary
    title: str
    section: str
    text: str = ""
    answer: str = ""
    picture: str = ""
    description: str = ""
    explorer: str = ""
    try_it: str = ""
    notes: list[str] = field(default_factory=list)


def slide_tags(cell: nbformat.NotebookNode) -> list[re.Match[str]]:
    tags = [tag for tag in cell.metadata.get("tags", []) if tag.startswith("slide")]
    if unknown := [tag for tag in tags if not TAG.fullmatch(tag)]:
        raise ValueError(f"{unknown[0]} is not like slide, slide-2, slide-2+3 or slide-2-short")
    return [TAG.fullmatch(tag) for tag in tags]


def joined(chosen: list[Excerpt]) -> Excerpt:
    """Several excerpts as one. A sentence that two of them share is said once."""
    text = chosen[0].text
    for excerpt in chosen[1:]:
        first, *others = excerpt.text.split("\n\n")
        if kind(first) == "paragraph":
            first = " ".join(sentence for sentence in sentences(first) if sentence not in text)
        text = "\n\n".join([text, first, *others])
    return Excerpt(chosen[0].start, text, chosen[-1].answer)


def tagged_excerpts(cell: nbformat.NotebookNode) -> list[Excerpt]:
    chosen = []
    for tag in slide_tags(cell):
        found = list(excerpts(cell.source, short=bool(tag["short"])))
        numbers = [int(number) for number in (tag["numbers"] or "1").split("+")]
        if max(numbers) > len(found):
            raise ValueError(f"it is tagged {tag[0]}, but has {len(found)} excerpts")
        chosen += [joined([found[number - 1] for number in numbers])] if tag["numbers"] else found
    return chosen


def in_pages(bullets: str) -> list[str]:
    """A list, shared evenly between as few slides as will hold it."""
    items = re.split(r"\n(?=- |\d+\. )", bullets)
    pages = min(len(items), math.ceil(word_count(bullets.replace("- ", "")) / SUMMARY_WORDS))
    ends = [round(page * len(items) / pages) for page in range(pages + 1)]
    return ["\n".join(items[start:end]) for start, end in pairwise(ends)]


def in_lines(text: str) -> str:
    """Plain prose with each sentence as a paragraph, which is easier to read from a distance."""
    blocks = BLOCK.findall(text)
    if any(kind(block) != "paragraph" or block.startswith(">") for block in blocks):
        return text
    return "\n\n".join(sentence for block in blocks for sentence in sentences(block))


class Deck:
    """The slides of one lesson, after its title slide."""

    def __init__(self, file: Path, widgets: list[WidgetCell], recorded: set[str]) -> None:
        """`recorded` names the widgets that can move with no Python."""
        self.widgets = {widget.id: widget for widget in widgets if widget.lesson == file.stem}
        self.recorded = recorded
        self.try_it = ""  # the address of the latest widget
        self.slides: list[Slide] = []
        self.title = self.section = ""
        self.waiting_notes: list[str] = []  # the prose after a heading, until its first slide
        cells = nbformat.read(file, as_version=4).cells
        self.lesson_title = cells[0].source.partition("\n")[0].removeprefix("# ")
        for number, cell in enumerate(cells):
            try:
                if number == 0:
                    self.add_puzzle(cell)
                elif cell.cell_type == "markdown":
                    self.add_prose(cell)
                elif slide_tags(cell):
                    self.add_pictures(cell)
            except ValueError as error:
                place = f'{file.name}, the cell that begins "{cell.source[:40]}"'
                raise ValueError(f"{place}: {error}. See python -m tools.slides") from None
        if self.slides:
            self.slides[-1].notes += self.waiting_notes

    def add(self, layout: str, *, title: str = "", **content: str) -> None:
        title = title or self.title
        self.slides.append(Slide(layout, title, self.section, notes=self.waiting_notes, **content))
        self.waiting_notes = []

    def add_puzzle(self, cell: nbformat.NotebookNode) -> None:
        self.title = "The puzzle"
        if any(tag["numbers"] for tag in slide_tags(cell)):
            raise ValueError("the first cell is shown whole, so its tag is the plain slide")
        if slide_tags(cell):
            self.add("puzzle", text=in_lines(cell.source.partition("\n")[2]))

    def add_prose(self, cell: nbformat.NotebookNode) -> None:
        chosen = tagged_excerpts(cell)
        for at, block in enumerate(BLOCK.findall(cell.source)):
            if heading := HEADING.match(block):
                self.title = heading["title"]
                if heading["level"] == "##":
                    self.section = (heading["number"] or "") + self.title
                self.waiting_notes.append(f"**{self.title}**")
                continue
            for excerpt in chosen:
                if excerpt.start == at:
                    self.add_excerpt(excerpt, is_prediction=PREDICT in cell.source)
            has_slide = self.slides and not self.waiting_notes
            notes = self.slides[-1].notes if has_slide else self.waiting_notes
            notes.append(ANSWER.sub(r"**Answer.** \1", block))

    def add_excerpt(self, excerpt: Excerpt, *, is_prediction: bool) -> None:
        if excerpt.answer and is_prediction:
            self.add(
                "vote",
                title="Predict, then try",
                text=excerpt.text,
                answer=excerpt.answer,
                try_it=self.try_it,
            )
        elif excerpt.answer:
            # A question that follows a figure is about that figure, and so shows it again.
            last = self.slides[-1] if self.slides else Slide("", "", "")
            figure = {"picture": last.picture, "description": last.description}
            self.add("vote", text=excerpt.text, answer=excerpt.answer, **figure)
        elif self.title == "Summary" and kind(excerpt.text) == "display":
            for page in in_pages(excerpt.text):
                self.add("summary", text=page)
        else:
            self.add("text", text=in_lines(excerpt.text))

    def add_pictures(self, cell: nbformat.NotebookNode) -> None:
        outputs = [output for output in cell.outputs if "image/png" in output.get("data", {})]
        if not outputs or any(tag["numbers"] for tag in slide_tags(cell)):
            raise ValueError("a code cell needs a stored picture, and the plain tag slide")
        for output in outputs:
            description = output.metadata["image/png"]["alt"]
            figure = {"picture": output.data["image/png"], "description": description}
            if not (widget := self.widgets.get(cell.id)):
                self.add("figure", text=self.caption(description), **figure)
            elif widget.name in self.recorded:
                self.add("explorer", explorer=widget.name)
                self.try_it = f"#slide-{len(self.slides) + 1}"
            else:
                self.try_it = f"../{widget.live_address}"
                self.add("figure", text=f'<a href="{self.try_it}">Run it in Python</a>', **figure)

    def caption(self, description: str) -> str:
        """The puzzle's own picture repeats its questions. Any other says what it shows."""
        if self.slides and self.slides[-1].layout == "puzzle":
            return " ".join(QUESTION.findall(self.slides[-1].text)) or description
        return re.sub(r"([*_`$<\\\[])", r"\\\1", description)
