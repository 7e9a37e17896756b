"""Read a class list, look students up in it, and flag missing, repeated or unknown IDs."""

import collections
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from tsedu.grading.checking.seeds import normalise_id
from tsedu.grading.classwork.events import GradingEvent
from tsedu.grading.classwork.results import Result, Student
from tsedu.grading.classwork.tables import grouped, listed, read_table, text_key
from tsedu.grading.errors import GradingError

# Headings of columns that hold IDs. Those of the first kind that a file has are the main ones.
_ID_KINDS = [
    ["studentid", "studentids", "studentnumber", "studentno", "sid"],
    ["sisuserid", "sisloginid", "idnumber", "username", "login", "loginid", "netid", "userid"],
    ["id", "ids"],
    ["email", "emailaddress"],
    ["student", "students", "name", "fullname"],
]
ID_HEADINGS = [name for kind in _ID_KINDS for name in kind]
_NAME_PARTS = {"firstname", "lastname", "givenname", "familyname", "surname", "forename"}
_NOT_STUDENTS = ("points possible", "student, test")  # rows of a Canvas gradebook


class Roster:
    """The students of a class, each known by one ID or by several."""

    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list({student.ids[0]: student for student in students}.values())
        self._index = collections.defaultdict(list)
        for student in self.students:
            labels = [("id", id_key(name)) for name in student.ids]
            labels += [("name", name_key(name)) for name in student.names]
            for label in {*labels, (student.platform, student.number)}:
                self._index[label].append(student)

    def find(self, value: str, by: str = "id") -> list[Student]:
        """Return the students who match `value`. `by` is "id", "name", "canvas" or "moodle"."""
        value = name_key(value) if by == "name" else id_key(value)
        return self._index.get((by, value), []) if value else []

    def main_id(self, student_id: str) -> str:
        """Return the main ID of the one student who has this ID, or else the ID itself."""
        found = self.find(student_id)
        return found[0].ids[0] if len(found) == 1 else student_id

    def merged_with(self, sheet: list[Student]) -> "Roster":
        """Return a platform's list with this roster's IDs added, or this roster if it is empty."""

        def with_more_ids(student: Student) -> Student:
            same = [self.find(name) for name in student.ids if name != student.number]
            same += [self.find(n, "name") for n in student.names if names[name_key(n)] == 1]
            more = next((found[0].ids for found in same if len(found) == 1), [])
            return replace(student, ids=[*student.ids, *more])

        names = collections.Counter(name_key(name) for student in sheet for name in student.names)
        return Roster(map(with_more_ids, sheet)) if sheet else self


def read_roster(path: Path, column: str | None = None) -> list[Student]:
    """A class list from a CSV file, or from one ID a line."""
    rows = [[cell.strip() for cell in row] for row in read_table(path).rows]
    rows = [row for row in rows if any(row) and not re.match(r"#.|```", row[0])]
    start, columns = _id_columns(path, rows, column)
    header = rows[start - 1] if start else []
    headings = list(enumerate(map(text_key, header)))
    emails = [i for i, name in headings if name in _ID_KINDS[3] and i not in columns]
    students = []
    for row in rows[start:]:
        is_student = row != header and row[0].casefold() not in _NOT_STUDENTS
        if is_student and any(row[i] for i in columns):
            names = [row[i] for i, name in headings if name in _ID_KINDS[-1]]
            names += [" ".join(row[i] for i, name in headings if name in _NAME_PARTS)]
            ids = [row[i] for i in [*columns, *emails] if row[i]]
            students.append(Student(ids, list(filter(None, names))))
    if not students:
        raise GradingError(f"{path.name} lists no student IDs.")
    return students


def name_key(name: str) -> str:
    """Return a name's letters, sorted: Canvas writes Ana Díaz as "Díaz, Ana" and "diazana"."""
    letters = unicodedata.normalize("NFKD", text_key(name))
    return "".join(sorted(letter for letter in letters if not unicodedata.combining(letter)))


def id_key(student_id: str) -> str:
    """Normalise an ID for matching: a spreadsheet may turn 00123 into 123, 123.0 or '00123."""
    text = normalise_id(student_id).removeprefix("'")
    digits = text.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdecimal() else text


def _id_columns(path: Path, rows: list[list[str]], column: str | None) -> tuple[int, list[int]]:
    """Return the index of the first row of students, and the indices of the ID columns."""
    for wanted in [[text_key(column)]] if column else _ID_KINDS:
        for number, row in enumerate(rows[:20], 1):
            columns = [i for i, cell in enumerate(row) if text_key(cell) in wanted]
            if any(below[i] for below in rows[number:] for i in columns):
                return number, columns
    if len(rows) == 1 and any(text_key(cell) in ID_HEADINGS for cell in rows[0]):
        return 1, []
    filled = {i for row in rows for i, cell in enumerate(row) if cell}
    if len(filled) <= 1 and not column:
        return 0, list(filled)
    names = next((row for row in rows if sum(map(bool, row)) > 1), rows[0] if rows else [])
    raise GradingError(
        f"Which column of {path.name} holds the student IDs? Name one that is filled in with "
        f"--roster-column: {', '.join(repr(name) for name in names if name)}."
    )


def flag_ids(results: list[Result], roster: Roster) -> None:
    """Flag an ID that is missing, used twice or not on the roster, and a sender's second file."""
    ids = grouped(((r.set_name, normalise_id(r.student)), r) for r in results)
    senders = grouped(((r.set_name, r.sender.platform, r.sender.id), r) for r in results)
    # A platform's own list may lack the kind of ID that students type.
    has_ids = any(not student.platform for student in roster.students)
    has_ids |= any(roster.find(result.student) for result in results)
    for result in results:
        student_id = normalise_id(result.student)
        same_id = ids[result.set_name, student_id]
        needs_id = not (result.by_rubric and (result.sender.id or result.owners))
        if not student_id and not result.refusal and needs_id:
            result.events.append(GradingEvent("missing_id", "missing student ID"))
        if student_id and len(same_id) > 1:
            text = f"duplicate ID, also in {_other_files(result, same_id)}"
            result.events.append(GradingEvent("duplicate_id", text))
        if student_id and has_ids and not roster.find(student_id):
            result.events.append(GradingEvent("not_on_roster", "ID not on the roster"))
        own = senders[result.set_name, result.sender.platform, result.sender.id]
        if result.sender.id and len(own) > 1:
            text = f"the same student also sent {_other_files(result, own)}"
            result.events.append(GradingEvent("several_files", text))


def _other_files(result: Result, group: list[Result]) -> str:
    return listed((other.file for other in group if other is not result), most=3)
