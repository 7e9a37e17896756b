"""marks.csv: the sheet on which an instructor marks written answers, or overrides a score.

The sheet is the instructor's own work. No row with a mark or a comment is ever dropped from it.
"""

import collections
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tsedu.grading.checking.seeds import normalise_id
from tsedu.grading.classwork import tables
from tsedu.grading.classwork.owners import results_of
from tsedu.grading.classwork.results import Item, Result
from tsedu.grading.classwork.roster import ID_HEADINGS, Roster
from tsedu.grading.classwork.submissions import sender_of
from tsedu.grading.classwork.tables import Row, format_number, listed, parse_number
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.cells import digest

COLUMNS = ["student", "question", "mark", "out_of", "comment", "answer", "file", "ref", "basis"]
_QUOTE_COMMAS = "Put each cell under its heading, and a comment with commas in quotation marks."


@dataclass
class MarkEntry:
    """A row in which the instructor has written, and the answers that it belongs to."""

    row: Row
    answers: list[tuple[Result, Item]]


def reference(result: Result, item: Item, version: int = 2) -> str:
    """Return the `ref` of an answer: a digest that changes if the answer or its code does."""
    sender, student = sender_of(result.file).id, normalise_id(result.student)
    if item is result.whole:
        return "s" + digest([student, *(reference(result, each) for each in result.items)])[:12]
    if version == 1 or not item.digest:
        owner = sender or student or result.file
        return "r" + digest([result.set_name, owner, item.name, item.answer])[:12]
    parts = [result.set_name, sender, student, item.name, item.answer, item.digest]
    return "s" + digest(parts)[:12]


def basis(result: Result, item: Item) -> str:
    """Return what a mark is given against: the automatic score, or a digest of the model answer."""
    if item.kind != "written":
        parts = result.items if item is result.whole else [item]
        return format_number(sum(part.earned for part in parts))
    return "k" + digest([item.expected, *item.rubric])[:6] if item.digest else ""


def _answers(results: list[Result]) -> Iterator[tuple[Result, Item]]:
    for result in results:
        result.whole.points = sum(item.points for item in result.items)
        yield from ((result, item) for item in [*result.items, result.whole])


def _student(result: Result) -> str:
    """Return the ID for a row. A project need have none typed in it."""
    return result.student or (result.owners[0] if result.by_rubric and result.owners else "")


def _extra_cells(row: Row) -> dict[str, str]:
    """Return the non-empty cells in columns that the instructor added."""
    return {name: cell for name, cell in row.cells.items() if cell and name not in COLUMNS}


def read_marks(path: Path) -> list[Row]:
    """Return every row of a sheet of marks. Refuse one that was saved in a wrong encoding."""
    columns = {name: ID_HEADINGS if name == "student" else [] for name in COLUMNS}
    rows = tables.read_rows(path, columns, ["student", "file", "ref"], ["question"], ["mark"])
    for row in rows:
        if row["out_of"] and parse_number(row["out_of"]) is None:
            if row["comment"] or row["answer"] or row["ref"]:
                raise GradingError(
                    f"{row.place}: out_of is {row['out_of']!r}, which is no number. {_QUOTE_COMMAS}"
                )
            row.cells |= {"comment": row["out_of"], "out_of": ""}  # student,question,mark,comment
        has_overflow = row["comment"] and row["answer"] and not (row["out_of"] or row["ref"])
        if has_overflow and any(other["ref"] for other in rows):  # `answer` follows `comment`
            raise GradingError(f"{row.place}: {row['answer']!r} is under `answer`. {_QUOTE_COMMAS}")
        # Four non-ASCII characters in a row suggest a wrongly guessed encoding.
        is_suspect = re.search(r"[^\0-\x7f]{4}", row["comment"])
        if is_suspect and row["comment"].encode("cp1252", "replace") in path.read_bytes():
            raise GradingError(f"{row.place}: the comment is garbled. Save the sheet as CSV UTF-8.")
    return rows


def match_rows(rows: list[Row], results: list[Result], roster: Roster) -> list[MarkEntry]:
    """Find the answer that each filled-in row is for: by `ref`, or else `file`, or `student`."""
    by_reference = collections.defaultdict(list)
    for result, item in _answers(results):
        # A version 1 `ref` covers no code, so it can identify only a written answer.
        older = reference(result, item, 1 if item.kind == "written" else 2)
        for ref in {reference(result, item), older}:
            by_reference[ref].append((result, item))
    in_sheet = {(row["ref"], row["file"]) for row in rows}
    entries = []
    for row in (row for row in rows if row["mark"] or row["comment"] or _extra_cells(row)):
        ref, file = row["ref"], row["file"]
        set_name, _, question = row["question"].rpartition(".")
        if ref:
            found = by_reference[ref]
        elif file:
            found = list(_answers([result for result in results if result.file == file]))
        else:
            found = list(_answers(results_of(row["student"], results, roster)))
        # A row that was copied and then edited may still have another question's `ref`.
        found = [(r, i) for r, i in found if i.name == question and set_name in ("", r.set_name)]
        if len(found) > 1 and not ref:
            raise GradingError(
                f"{row.place}: {row['student']} has several submissions. Fill in `file`."
            )
        # Version 1 had one row for all the files with that `ref`.
        files = {r.file for r, _ in found if ref.startswith("r") and (ref, r.file) not in in_sheet}
        own = [(r, i) for r, i in found if r.file in {file, *files}]
        entries.append(MarkEntry(row, own or found))
    return entries


def link_to_earlier_answers(
    rows: list[Row], before: list[Result], results: list[Result], roster: Roster
) -> list[Row]:
    """Return the rows with the `ref` of the answers in `before`, for which they were written."""
    now = {(reference(r, i, 1), normalise_id(r.student)): (r, i) for r, i in _answers(results)}
    tied = []
    for entry in match_rows(rows, before, roster):
        tied += [] if entry.answers else [entry.row]
        for result, item in entry.answers:
            ref = reference(result, item)
            new = now.get((ref, normalise_id(result.student)))
            if new and not (item.digest or result.refusal) and new[1].earned == item.earned:
                ref = reference(*new)  # version 1 kept no code, so an equal score is accepted
            ref = ref if result.handed_in else ""  # an absent student's mark rests on no answer
            cells = {"student": _student(result), "file": result.file, "ref": ref}
            if entry.row["mark"]:
                cells["out_of"] = entry.row["out_of"] or format_number(item.points)
                cells["basis"] = entry.row["basis"] or basis(result, item)
            tied.append(Row(entry.row.cells | cells, entry.row.place))
    return tied


def apply_marks(results: list[Result], entries: list[MarkEntry]) -> list[str]:
    """Put the marks into the results, and return warnings. A later row overrides an earlier."""
    warnings = []
    unused = collections.defaultdict(list)
    questions = {item.name for _, item in _answers(results)}
    for _, item in _answers(results):
        item.mark = item.marked_out_of = None
        item.comment = item.ticks = item.basis = ""
    for entry in entries:
        row = entry.row
        reason = "that answer has changed, or is not here"
        if row["question"].rpartition(".")[2] not in questions:
            reason = "no question has that name. For a new name, enter it and empty the `ref`"
        if _exceeds_new_points(entry):
            entry.answers, reason = [], "it is more than the question now has"
        if not entry.answers:
            unused[row["student"] or row["file"], reason].append(row["question"])
        for result, item in entry.answers:
            mark = row.number("mark", max(item.points, round(item.points, 2)))
            what = f"{result.id_or_name} on {item.name}"
            if mark is not None and item.mark not in (None, mark):
                warnings.append(
                    f"{row.place} changes the mark of {what} from {item.mark:g} to {mark:g}."
                )
            if mark is not None:
                item.mark, item.basis = mark, row["basis"] or basis(result, item)
                item.marked_out_of = parse_number(row["out_of"]) or round(item.points, 2)
            item.ticks = row.cells.get("ticks") or item.ticks
            if row["comment"] not in item.comment:
                earlier = "" if item.comment in row["comment"] else item.comment
                item.comment = f"{earlier}\n{row['comment']}".strip()
        if len(names := {result.id_or_name for result, _ in entry.answers}) > 1:
            warnings.append(
                f"{row.place} counted for {' and '.join(sorted(names))}. Check their new rows."
            )
    warnings += _describe_unused(unused)
    written = [(r.set_name, item) for r in results for item in r.items if item.kind == "written"]
    marked_sets = {set_name for set_name, item in written if item.mark is not None}
    for result in results:
        result.merged = result.set_name in marked_sets
    return warnings + _note_outdated_marks(results)


def _describe_unused(unused: dict[tuple[str, str], list[str]]) -> list[str]:
    """Return one warning for all the students with the same unused questions and reason."""
    names = collections.defaultdict(list)
    for (name, reason), questions in unused.items():
        names[f"on {listed(dict.fromkeys(questions))} was not used: {reason}"].append(name)
    end = "It is kept at the end of marks.csv."
    return [f"The mark for {listed(group)} {text}. {end}" for text, group in names.items()]


def _exceeds_new_points(entry: MarkEntry) -> bool:
    """Whether a mark was possible when it was given, but the question has fewer points now."""
    mark, out_of = (parse_number(entry.row[column]) or 0 for column in ("mark", "out_of"))
    return any(round(item.points, 2) < mark <= out_of for _, item in entry.answers)


def _note_outdated_marks(results: list[Result]) -> list[str]:
    """Set each item's `outdated`, and return a warning for each question and change."""
    names = collections.defaultdict(list)
    for result, item in _answers(results):
        item.outdated, column = "", "basis"
        was, now = item.basis, basis(result, item)
        if item.marked_out_of not in (None, round(item.points, 2)):
            item.outdated = f"marked out of {item.marked_out_of:g}, but now out of {item.points:g}"
            column = "out_of"
        elif item.kind == "written" and was not in ("", now):
            item.outdated = "the model answer or its points have changed since it was marked"
        elif was and parse_number(was) != parse_number(now):
            item.outdated = f"the automatic score went from {was} to {now} under an override"
        if item.outdated:
            names[item.name, item.outdated, column].append(f"{result.name} has {item.mark:g}")
    return [
        f"{question}: {change}. Your mark still counts: {listed(marks)}. In marks.csv, change or "
        f"delete it if need be, and empty its `{column}` to confirm."
        for (question, change, column), marks in names.items()
    ]


def write_marks(results: list[Result], entries: list[MarkEntry], path: Path) -> None:
    """Write a row for each written answer and override, then the rows that match no answer."""
    extras: dict[int, dict[str, str]] = collections.defaultdict(dict)
    for entry in entries:
        for _, item in entry.answers:
            extras[id(item)] |= _extra_cells(entry.row)
    lines = []
    for result, item in sorted(_answers(results), key=lambda a: (a[0].set_name, a[1].name)):
        if item.verdict == "written" or item.mark is not None or item.comment or extras[id(item)]:
            mark = "" if item.mark is None else format_number(item.mark)
            out_of = format_number(item.marked_out_of or item.points)
            cells = [_student(result), item.name, mark, out_of, item.comment, item.answer]
            cells += [result.file, reference(result, item), item.basis]
            own = {"ticks": item.ticks} | extras[id(item)]
            lines.append(dict(zip(COLUMNS, cells, strict=True)) | own)
    lines += [entry.row.cells for entry in entries if not entry.answers]
    tables.write_rows(path, COLUMNS, lines)
