"""marks.csv: the sheet on which an instructor marks written answers, or overrides a score.

The sheet is the instructor's own work. No row with a mark or a comment is ever dropped from it.
"""

import re
from pathlib import Path

from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks import digest
from tsedu.grading.results import Item, Result
from tsedu.grading.seeds import normal_id
from tsedu.grading.tables import as_text, heading, number, read_table, write_table

COLUMNS = ["student", "question", "mark", "out_of", "comment", "answer", "file", "ref"]

Row = dict[str, str]


def reference(result: Result, item: Item) -> str:
    """Ties a mark to the very answer it was given for, whatever a spreadsheet does to the rest."""
    owner = result.sender.id or normal_id(result.student) or result.file
    return "r" + digest([result.set_name, owner, item.name, item.answer])[:12]


def read_marks(path: Path) -> list[Row]:
    """The rows that have a mark or a comment. Each also holds its place in the file, as `at`."""
    if not path.exists():
        return []
    lines = read_table(path).rows
    start = next((i for i, line in enumerate(lines) if "question" in map(heading, line)), 0)
    names = [heading(cell) for cell in lines[start]] if lines else []
    if not {"question", "mark"} <= set(names) or not {"student", "file", "ref"} & set(names):
        raise GradingError(f"{path.name} needs the columns student, question and mark.")
    rows = []
    for place, line in enumerate(lines[start + 1 :], start + 2):
        cells = dict(zip(names, line, strict=True))
        row = {column: _unguarded(cells.get(heading(column), "")) for column in COLUMNS}
        if row["mark"] or row["comment"]:
            rows.append(row | {"at": f"{path.name}, row {place}"})
    return rows


def _unguarded(cell: str) -> str:
    return re.sub(r"^'(?=[=+@-])", "", cell.strip())


def apply_marks(results: list[Result], rows: list[Row]) -> list[Row]:
    """Put the marks into the results, later rows over earlier. Return the rows that fit nothing."""
    by_reference: dict[str, list[Item]] = {}
    by_name: dict[tuple[str, str], list[Item]] = {}
    for result in results:
        for item in result.items:
            item.mark, item.comment = None, ""
            by_reference.setdefault(reference(result, item), []).append(item)
            for name in {result.file, normal_id(result.student)} - {""}:
                by_name.setdefault((name, item.name), []).append(item)
    unplaced = []
    for row in rows:
        name, question = row["file"] or normal_id(row["student"]), row["question"].split(".")[-1]
        items = (
            by_reference.get(row["ref"], []) if row["ref"] else by_name.get((name, question), [])
        )
        if len(items) > 1 and not row["ref"]:
            raise GradingError(f"{row['at']}: {name} has several submissions. Fill in `file`.")
        # A row copied as a pattern keeps a reference that belongs to another question.
        items = [item for item in items if item.name == question]
        for item in items:
            item.mark, item.comment = _mark(row, item), row["comment"]
        unplaced += [] if items else [row]
    marked_sets = {
        result.set_name
        for result in results
        for item in result.items
        if item.kind == "written" and item.mark is not None
    }
    for result in results:
        result.merged = result.set_name in marked_sets
    return unplaced


def _mark(row: Row, item: Item) -> float | None:
    if not row["mark"]:
        return None
    text = row["mark"].replace(",", ".")
    if not re.fullmatch(r"\d+\.?\d*|\.\d+", text) or float(text) > item.points:
        raise GradingError(
            f"{row['at']}: the mark {row['mark']!r} is not a number from 0 to "
            f"{number(item.points)}. Mend it, and run the same command again."
        )
    return float(text)


def write_marks(results: list[Result], unplaced: list[Row], path: Path) -> None:
    """A row for each written answer and each override, question by question."""
    rows: dict[str, list[str]] = {}
    pairs = [(result, item) for result in results for item in result.items]
    for result, item in sorted(pairs, key=lambda pair: (pair[0].set_name, pair[1].name)):
        if item.verdict == "written" or item.mark is not None or item.comment:
            mark = "" if item.mark is None else number(item.mark)
            ref = reference(result, item)
            cells = [result.student, item.name, mark, number(item.points), item.comment]
            rows.setdefault(ref, [*cells, item.answer, result.file, ref])
    lines = [*rows.values(), *([row[column] for column in COLUMNS] for row in unplaced)]
    if lines or path.exists():
        write_table(path, [COLUMNS, *([as_text(cell) for cell in line] for line in lines)])
