"""Read a class from a Canvas or Moodle sheet, fill in its grades, and zip the feedback."""

import collections
import difflib
import html
import io
import json
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from tsedu.grading.classwork.results import Result, Student, write_file
from tsedu.grading.classwork.tables import (
    CsvTable,
    format_number,
    parse_number,
    safe_cell,
    text_key,
)
from tsedu.grading.errors import GradingError
from tsedu.grading.notebooks.markup import latex_to_unicode
from tsedu.grading.reports.pages import render

CANVAS_COLUMNS = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
_DAYS = {"year": 365, "day": 1, "hour": 1 / 24, "min": 1 / 1440, "sec": 1 / 86400}

Rows = list[tuple[Student, list[str]]]


@dataclass
class GradeSheet:
    """Where the students and their grades are in a platform's table."""

    platform: str
    rows: Rows
    grade_column: int
    maximum: str  # as the sheet writes it; "100%" to enter percentages
    comment_column: int = 0
    editable_column: int = 0  # says whether the grade can be changed
    warnings: list[str] = field(default_factory=list)

    def fill(
        self, results: list[Result], entered: dict[str, list[str]], overwrite: bool
    ) -> list[tuple[Student, Result]]:
        """Enter the scores, scaled to the maximum, and return those that were entered.

        Without `overwrite`, a filled cell is replaced only if `entered` shows that tsedu wrote it.
        """
        work = collections.defaultdict(list)
        known = {student.ids[0] for student, _ in self.rows}
        for result in results:
            if result.held:
                self._warn(f"{result.file} is held back: {result.held}. Settle it in owners.csv")
                continue
            if not result.owners or set(result.owners) - known:
                self._warn(f"{result.file} matches no single student in the sheet")
            for owner in result.owners:
                work[owner].append(result)
        done = []
        for student, row in self.rows:
            written = entered.setdefault(f"{self.platform} {student.number}", [])
            best = self._best_result(work[student.ids[0]])
            name, old = (student.names or student.ids)[0], row[self.grade_column].strip()
            if not best:
                if old and _normalised(old) in written:
                    self._warn(
                        f"{name} still has the {old} from an earlier upload, but no work here "
                        "counts for them now. If it is not theirs, remove it by hand"
                    )
                continue
            grade = self._scaled_grade(best)
            if old and _normalised(old) != _normalised(grade):
                may_replace = overwrite or _normalised(old) in written
                if old.upper() in ("EX", "EXCUSED") or not may_replace:
                    self._warn(
                        f"{name} keeps the {old} that is in the sheet, and gets no feedback; the "
                        f"score here is {grade}. --overwrite replaces anything but EX"
                    )
                    continue
                self._warn(f"The grade of {name} changes from {old} to {grade}")
            if self.editable_column and text_key(row[self.editable_column]) == "no":
                self._warn(f"Moodle will skip {name}, whose grade is locked or overridden there")
            row[self.grade_column] = grade
            written.append(_normalised(grade))
            if self.comment_column:
                comment, old = _comment(best), row[self.comment_column].strip()
                if not old or overwrite or _normalised(old) in [*written, _normalised(comment)]:
                    row[self.comment_column] = comment
                    written.append(_normalised(comment))
                else:
                    self._warn(f"{name} keeps the comment that is in the sheet")
            written[:] = sorted(set(written))
            done.append((student, best))
        return done

    def _best_result(self, group: list[Result]) -> Result | None:
        """Return the result that counts for one student, or None if no grade is to be entered."""
        best = max(
            group, key=lambda r: (r.whole.mark is not None, r.percent, not r.refusal), default=None
        )
        if len(group) > 1:
            files = ", ".join(result.file for result in group)
            self._warn(f"{files} are from one student; the best was used")
        if best and best.refusal and not best.score and best.whole.mark is None:
            outcome = "left empty" if best.is_incomplete else "entered as 0"
            self._warn(f"{best.file} was {outcome}: {best.refusal}")
        elif best and best.is_incomplete:
            self._warn(f"{best.file} was left empty: it is not fully marked")
        return None if best and best.is_incomplete else best

    def _warn(self, message: str) -> None:
        self.warnings.append(f"{message}.")

    def _scaled_grade(self, result: Result) -> str:
        grade = format_number(result.percent / 100 * (parse_number(self.maximum.rstrip("%")) or 0))
        grade = grade.replace(".", ",") if "," in self.maximum else grade
        return f"{grade}%" if self.maximum.endswith("%") else grade


def _normalised(cell: str) -> str:
    """Return a grade or a comment in a form that is the same after a platform has stored it."""
    if (value := parse_number(cell)) is not None:
        return format_number(value)
    return text_key(html.unescape(re.sub("<.*?>", "", cell)))


def _comment(result: Result) -> str:
    """Return a summary of the marks, as HTML for Moodle's comment column."""
    lines = [f"Score: {format_number(result.score)} of {format_number(result.max_score)}."]
    late = result.late.capitalize() if result.whole.mark is None else ""
    lines += [result.whole.comment, "" if result.unfinished else result.refusal, late]
    for item in result.items:
        if item.comment or (item.mark is not None and result.whole.mark is None):
            points = f"{format_number(item.score)} of {format_number(item.points)}"
            lines.append(f"{item.title or item.name}: {points}. {item.comment}")
    return "<br>".join(html.escape(line.strip(), quote=False) for line in lines if line)


def class_list(table: CsvTable) -> Rows:
    """Return each student of a Canvas or Moodle sheet with their row, or [] for other tables.

    Empty rows, and any title rows above the header, are removed from `table`.
    """
    filled = [sum(bool(cell.strip()) for cell in row) for row in table.rows]
    start = next((i for i, count in enumerate(filled) if 2 * count > max(filled)), 0)
    table.rows = [row for row in table.rows[start:] if any(cell.strip() for cell in row)]
    header, *body = table.rows or [[]]
    names = [text_key(cell) for cell in header]
    found = []
    if "section" in names and "id" in names[1:3]:
        at, end = names.index("id"), names.index("section")
        for row in body:
            cells = [cell.strip() for cell in row]
            if ids := [cell for cell in [*cells[at + 1 : end], cells[at]] if cell]:
                found.append((Student(ids, [" ".join(cells[:at])], "canvas", cells[at]), row))
    elif _is_moodle(table) and (grade := _grade_column(table, None)):
        # Headers are localised. An ID is what has no space in it, and differs for each student.
        columns = [[row[i].strip() for row in body if row[i].strip()] for i in range(grade)]
        distinct = [i for i in range(1, grade) if len(set(columns[i])) == len(columns[i])]
        times = _time_columns(body, grade)
        # The group stands just before the grade, or before the marker's name if there is one.
        groups = [names.index("group")] if "group" in names else range(max(2, grade - 2), grade)
        for row in body:
            participant, own = re.split(r"(?=\d)", row[0].strip(), maxsplit=1)
            cells = [row[i].strip() for i in distinct if row[i].strip()]
            ids = [cell for cell in cells if " " not in cell]
            ids += [row[0].strip(), *(cell for cell in cells if " " in cell)]
            student = Student(ids, [row[1].strip(), participant], "moodle", own)
            late = re.search(r"((?:\d+ \w+ )+)late\b", " ".join(row[1:grade]))
            spans = re.findall(rf"(\d+) ({'|'.join(_DAYS)})", late[1] if late else "")
            student.days_late = sum(int(count) * _DAYS[unit] for count, unit in spans)
            student.groups, student.states_lateness = [row[i] for i in groups], "status" in names
            if len(times) > 1:  # the last is the time of grading
                student.submitted = row[times[0]].replace("–", "-")
            if any(cell.startswith("No submission") for cell in row[2:grade]):
                student.submitted = "-"
            found.append((student, row))
    return found


def _time_columns(body: list[list[str]], grade: int) -> list[int]:
    """Return the indices of a worksheet's columns that hold only dates and dashes."""
    is_time = re.compile(r"^[-–]$|\d{4}.*\d[:.]\d\d").search
    return [i for i in range(grade + 2, len(body[0])) if all(is_time(row[i]) for row in body)]


def _is_moodle(table: CsvTable) -> bool:
    body = table.rows[1:]
    return bool(body) and all(re.fullmatch(r"\D{5,}\d+\s*", row[0]) for row in body)


def open_sheet(table: CsvTable, column: str | None, set_name: str, max_score: float) -> GradeSheet:
    """Tell a Canvas export from a Moodle worksheet, and find the column for the grades."""
    rows = class_list(table)
    if rows and rows[0][0].platform == "canvas":
        return _canvas_sheet(table, rows, column or set_name, max_score, named=bool(column))
    if not _is_moodle(table):
        raise GradingError(
            "This is neither a Canvas gradebook export (Student, ID, …, Section) nor a Moodle "
            "grading worksheet (whose rows start like “Participant 42”)."
        )
    if not rows or not (grade := _grade_column(table, column)):
        raise GradingError(
            "The worksheet has no grade column followed by a maximum grade. The assignment must "
            "be graded in points, not on a scale; --column can name the grade column."
        )
    sheet = GradeSheet("moodle", rows, grade, rows[0][1][grade + 1])
    # Comments follow the time of grading, which is the last column of dates and dashes.
    header = [text_key(cell) for cell in table.rows[0]]
    for i in _time_columns(table.rows[1:], grade):
        sheet.comment_column = i + 1 if any(header[i + 1 : i + 2]) else 0
    if "feedbackcomments" in header:
        sheet.comment_column = header.index("feedbackcomments")
    if "gradecanbechanged" in header:
        sheet.editable_column = header.index("gradecanbechanged")
    if not sheet.comment_column:
        sheet.warnings.append("The worksheet has no comment column: enable “Feedback comments”.")
    return sheet


def _grade_column(table: CsvTable, column: str | None) -> int:
    """Return the index of Moodle's grade, just before the maximum grade, or 0 if none."""
    header, *body = table.rows
    for i in reversed(range(1, len(header) - 1)):
        is_numeric = all(not row[i].strip() or parse_number(row[i]) is not None for row in body)
        is_grade = text_key(header[i]) == text_key(column) if column else is_numeric
        if is_grade and len({row[i + 1] for row in body}) == 1 and parse_number(body[0][i + 1]):
            return i
    return 0


def canvas_table(results: list[Result]) -> CsvTable:
    """Return a Canvas import with no grades, for the students whom the file names identify."""
    senders = {r.sender.id: r.sender.name for r in results if r.sender.platform == "canvas"}
    rows = [[safe_cell(name), id_, "", "", ""] for id_, name in senders.items() if id_.isdecimal()]
    if not rows:
        raise GradingError("Give the sheet that you downloaded from Canvas or Moodle, after DIR.")
    return CsvTable([list(CANVAS_COLUMNS), *rows])


def _canvas_sheet(
    table: CsvTable, rows: Rows, title: str, max_score: float, named: bool
) -> GradeSheet:
    """Cut the table to the students and one assignment, so that it undoes no other grades."""
    header = table.rows[0].copy()
    start = [text_key(cell) for cell in header].index("section") + 1
    titles = {i: re.sub(r" \(\d+\)$", "", header[i].strip()) for i in range(start, len(header))}
    chosen = [i for i in titles if text_key(title) in (text_key(header[i]), text_key(titles[i]))]
    if len(chosen) > 1 or (titles and not chosen and not named):
        listed = [header[i] for i in titles if titles[i] != header[i].strip()]
        raise GradingError(
            "Which assignment is this? Give --column one of "
            f"{', '.join(map(repr, listed or header[start:]))}, or a new name."
        )
    for row in table.rows:
        row[start:] = [row[chosen[0]] if chosen else ""]
    table.rows[0][start] = header[chosen[0]] if chosen else safe_cell(title)
    points = next((row for row in table.rows if text_key(row[0]) == "pointspossible"), None)
    if points is None:
        table.rows.insert(1, points := ["Points Possible", *[""] * start])
    # Canvas keeps an existing assignment's own maximum. Where that is unknown, give percentages.
    is_unknown = parse_number(points[start]) is None if chosen else not titles
    if not parse_number(points[start]):
        points[start] = format_number(max_score)
    sheet = GradeSheet("canvas", rows, start, "100%" if is_unknown else points[start])
    if titles and not chosen:
        nearest = difflib.get_close_matches(title, titles.values(), n=1, cutoff=0)[0]
        sheet.warnings.append(
            f"The export has no assignment {title!r}, so Canvas will offer to make a new one. "
            f"Did you mean --column {nearest!r}?"
        )
    return sheet


def write_feedback(
    graded: list[tuple[Student, Result]], path: Path, has_groups: bool
) -> tuple[int, list[str]]:
    """Write the zip of feedback to upload. Return its number of pages, and who is left out."""
    entries, left_out = {}, []
    for student, result in graded:
        page, sender = render("feedback.html", result=result), result.sender
        is_own = sender.id == student.number or sender.id.startswith("anon_")
        if student.platform == "moodle" and (sender.is_group or is_own or not has_groups):
            # Moodle reads a number from between the first two underscores. In a group assignment
            # it is a group's, so a participant's number would send the page to other students.
            name, number = student.names[0], student.number
            if sender.is_group:
                name, number = sender.name, sender.id
            name = re.sub(r"[\W_]+", " ", name).strip()
            entries[f"{name}_{number}_assignsubmission_file_/feedback.html"] = page
        elif is_own and re.search(rf"(^|_){sender.id}_\d+_", sender.entry):
            # Canvas needs the numbers of the user and of their upload, and gives the file the
            # name of that upload. So the page for a notebook must itself open as a notebook.
            entry = PurePosixPath(sender.entry)
            if entry.suffix.lower() == ".ipynb":
                entries[sender.entry] = _as_notebook(page)
            else:
                entries[f"{entry.stem}.html"] = page
        else:
            left_out.append(student.names[0])
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in entries.items():
            archive.writestr(name, text.encode(errors="replace"))
    write_file(path, stream.getvalue())
    return len(entries), left_out


def _as_notebook(page: str) -> str:
    """Return a notebook of one Markdown cell: the page in one line, as a blank line ends HTML."""
    body = page.partition("<main>")[2].rpartition("</main>")[0]
    # Jupyter drops MathML, and would read the text between two dollar signs as a formula.
    body = re.sub(
        r'(?s)<math [^>]*?alttext="([^"]*)".*?</math>',
        lambda match: html.escape(latex_to_unicode(html.unescape(match[1]))),
        body,
    ).replace("$", "<span>&#36;</span>")
    source = "<div>" + re.sub(r">\n\s*<", "> <", body.strip()).replace("\n", "&#10;") + "</div>"
    cells = [{"cell_type": "markdown", "metadata": {}, "source": source}]
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}  # or Jupyter asks
    document = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(document, ensure_ascii=False)
