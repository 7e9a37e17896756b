"""The class list, and the IDs that do not fit it or each other."""

import collections
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from tsedu.grading.checking.seeds import normal_id
from tsedu.grading.classwork.events import GradingEvent
from tsedu.grading.classwork.results import Result, Student
from tsedu.grading.classwork.tables import heading, read_table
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
            labels = [("id", matchable(name)) for name in student.ids]
            labels += [("name", letters(name)) for name in student.names]
            for label in {*labels, (student.platform, student.number)}:
                self._index[label].append(student)

    def find(self, value: str, by: str = "id") -> list[Student]:
        """The students who have this ID, or this "name", or this number on a platform."""
        value = letters(value) if by == "name" else matchable(value)
        return self._index.get((by, value), []) if value else []

    def main_id(self, student_id: str) -> str:
        """The ID that reports use for whoever has this one."""
        found = self.find(student_id)
        return found[0].ids[0] if len(found) == 1 else student_id

    def joined_to(self, sheet: list[Student]) -> "Roster":
        """A platform's list, if there is one, with the further IDs that this list gives them."""

        def joined(student: Student) -> Student:
            same = [self.find(name) for name in student.ids if name != student.number]
            same += [self.find(name, "name") for name in student.names if names[letters(name)] == 1]
            more = next((found[0].ids for found in same if len(found) == 1), [])
            return replace(student, ids=[*student.ids, *more])

        names = collections.Counter(letters(name) for student in sheet for name in student.names)
        return Roster(map(joined, sheet)) if sheet else self


def read_roster(path: Path, column: str | None = None) -> list[Student]:
    """A class list from a CSV file, or from one ID a line."""
    rows = [[cell.strip() for cell in row] for row in read_table(path).rows]
    rows = [row for row in rows if any(row) and not re.match(r"#.|```", row[0])]
    start, columns = _id_columns(path, rows, column)
    header = rows[start - 1] if start else []
    headings = list(enumerate(map(heading, header)))
    emails = [i for i, name in headings if name in _ID_KINDS[3] and i not in columns]
    students = []
    for row in rows[start:]:
        if (
            row != header
            and row[0].casefold() not in _NOT_STUDENTS
            and any(row[i] for i in columns)
        ):
            names = [row[i] for i, name in headings if name in _ID_KINDS[-1]]
            names += [" ".join(row[i] for i, name in headings if name in _NAME_PARTS)]
            ids = [row[i] for i in [*columns, *emails] if row[i]]
            students.append(Student(ids, list(filter(None, names))))
    if not students:
        raise GradingError(f"{path.name} lists no student IDs.")
    return students


def letters(name: str) -> str:
    """A name's letters, sorted: Canvas writes Ana Díaz as "Díaz, Ana" and as "diazana"."""
    return "".join(sorted(heading(unicodedata.normalize("NFKD", name))))


def matchable(student_id: str) -> str:
    """A spreadsheet turns 00123 into 123, or 123.0, and may guard it with an apostrophe."""
    text = normal_id(student_id).removeprefix("'")
    digits = text.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdecimal() else text


def _id_columns(path: Path, rows: list[list[str]], column: str | None) -> tuple[int, list[int]]:
    """The first row of students, and the columns of their IDs."""
    for wanted in [[heading(column)]] if column else _ID_KINDS:
        for number, row in enumerate(rows[:20], 1):
            columns = [i for i, cell in enumerate(row) if heading(cell) in wanted]
            if any(below[i] for below in rows[number:] for i in columns):
                return number, columns
    if len(rows) == 1 and any(heading(cell) in ID_HEADINGS for cell in rows[0]):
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
    ids = collections.defaultdict(list)
    senders = collections.defaultdict(list)
    # A platform's own list may lack the kind of ID that students type.
    has_ids = any(not s.platform for s in roster.students) or any(
        roster.find(r.student) for r in results
    )
    for result in results:
        ids[result.set_name, normal_id(result.student)].append(result)
        senders[result.set_name, result.sender.platform, result.sender.id].append(result)
    for result in results:
        student_id = normal_id(result.student)
        twins = ids[result.set_name, student_id]
        if not student_id and not result.refusal:
            result.events.append(GradingEvent("missing_id", "missing student ID"))
        if student_id and len(twins) > 1:
            text = f"duplicate ID, also in {_others(result, twins)}"
            result.events.append(GradingEvent("duplicate_id", text))
        if student_id and has_ids and not roster.find(student_id):
            result.events.append(GradingEvent("not_on_roster", "ID not on the roster"))
        own = senders[result.set_name, result.sender.platform, result.sender.id]
        if result.sender.id and len(own) > 1:
            text = f"the same student also sent {_others(result, own)}"
            result.events.append(GradingEvent("several_files", text))


def _others(result: Result, group: list[Result]) -> str:
    named = [other.file for other in group[:4] if other is not result][:3]
    return ", ".join(named) + (f" and {len(group) - 4} more" if len(group) > 4 else "")
