"""A rubric: the criteria by which a whole notebook is marked by hand. Each is a written `Item`."""

import json
import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path

from tsedu.grading.checking.questions import RESERVED_NAMES
from tsedu.grading.classwork.events import GradingEvent
from tsedu.grading.classwork.results import Item, Result
from tsedu.grading.classwork.submissions import Submission
from tsedu.grading.classwork.tables import Row, read_rows
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import Notebook, digest

PROJECT = Path(__file__).with_name("project.csv")
COLUMNS = {
    "criterion": ["criteria", "step", "part", "title", "name", "question"],
    "points": ["marks", "maxpoints", "maximum", "outof"],
    "full marks": ["description"],
}
MAX_POINTS = 1000


@dataclass
class Rubric:
    """The name of a rubric's file, without its ending, and an unmarked item for each criterion."""

    name: str
    items: list[Item]

    @classmethod
    def read(cls, path: Path) -> "Rubric":
        """Read a CSV file with a row for each criterion."""
        items: dict[str, Item] = {}
        for row in read_rows(path, COLUMNS, ["criterion"], ["points"]):
            item = _criterion(row)
            if item.name == "total":
                if item.points != (total := round(sum(i.points for i in items.values()), 2)):
                    raise GradingError(f"{row.place}: the rows above add up to {total:g}.")
            elif item.name in (*items, *RESERVED_NAMES):
                raise GradingError(f"{row.place}: the name {item.name!r} is taken. Use another.")
            else:
                items[item.name] = item
        if not items:
            raise GradingError(f"{path.name} has no criteria. `tsedu rubric` writes an example.")
        return cls(path.stem, list(items.values()))

    def result(self, submission: Submission) -> Result:
        """Return a submission's result, with every criterion waiting for its mark."""
        result = Result(submission.file, "", self.name)
        result.by_rubric = result.shows_working = True
        try:
            notebook = Notebook.parse(submission.read())
        except GradingError as error:  # it may be a report in another form, so it is not given 0
            result.items = [Item(i.name, i.title, i.kind, i.points) for i in self.items]
            return replace(result, refusal=str(error), unfinished=submission.unopened)
        result.student = notebook.typed_id
        cells = [cell for cell in notebook.cells if cell.source.strip()]
        content = digest(json.dumps([c.source, c.raw.get("outputs")]) for c in cells)
        result.items = [replace(item, digest=content) for item in self.items]
        result.items[0].likeness = content
        if not any(cell.raw.get("outputs") for cell in cells):
            result.events.append(GradingEvent("no_output", "it was saved without any output"))
        return result


def _criterion(row: Row) -> Item:
    title = unicodedata.normalize("NFC", row["criterion"])
    points = row.number("points", MAX_POINTS)
    # The name leaves out a leading number, so that marks survive when the rows are renumbered.
    words = re.findall(r"\w+", re.sub(r"^\d+[.):]\s+", "", title).casefold())
    if not words or not points:
        raise GradingError(f"{row.place}: a criterion needs a name, and points above 0.")
    ticks = [part.strip() for part in re.split(r"\n|(?<=[.?])\s+(?=[A-Z])", row["full marks"])]
    guidance = [
        f"**{heading[:1].upper()}{heading[1:]}.** {cell}"
        for heading, cell in row.cells.items()
        if cell and heading not in COLUMNS
    ]
    item = Item("_".join(words), title, "written", round(points, 2), "written")
    item.rubric = list(filter(None, ticks))
    item.expected = item.working = "\n\n".join(guidance)
    return item
