"""Apply the instructor's sheets to the results, and write every file of a results folder."""

import contextlib
from pathlib import Path

from tsedu.grading.checking.questions import RESERVED_NAMES
from tsedu.grading.classwork import changes, lateness, marks, owners
from tsedu.grading.classwork.results import Grades, Item, Result, newest_by_set
from tsedu.grading.classwork.roster import Roster, id_key, name_key
from tsedu.grading.classwork.tables import Row, format_number, safe_cell, write_table
from tsedu.grading.errors import GradingError
from tsedu.grading.reports.ci import write_junit
from tsedu.grading.reports.pages import write_pages


def apply_sheets(
    grades: Grades, folder: Path, more_marks: Path | None = None, before: Grades | None = None
) -> tuple[list[marks.MarkEntry], list[str]]:
    """Apply owners.csv, late.csv and marks.csv. Return the marks, and warnings.

    `before` has the results that the marks were entered for, if the class was graded again since.
    """
    sheet = folder / "marks.csv"
    if not sheet.exists() or not sheet.stat().st_size:  # restore its marks from results.json
        with contextlib.suppress(GradingError):
            marks.write_marks(Grades.load(folder).results, [], sheet)
    rows = marks.read_marks(sheet)
    is_another = more_marks and more_marks.resolve() != sheet.resolve()
    added = marks.read_marks(more_marks) if more_marks and is_another else []

    roster = Roster(grades.roster).merged_with(grades.sheet)
    grades.results = [result for result in grades.results if result.handed_in]
    warnings = owners.assign_owners(grades.results, roster, folder / "owners.csv")
    warnings += lateness.apply_lateness(grades, roster, folder / "late.csv")
    warnings += lateness.check_worksheet(grades, roster, before.results if before else [])
    if roster.students:
        present = {name for result in grades.results for name in result.owners}
        test_student = name_key("Test Student")  # Canvas adds one to every course
        listed = [s for s in roster.students if test_student not in map(name_key, s.names)]
        grades.absent = [student.ids[0] for student in listed if student.ids[0] not in present]
    if before:
        _add_absentees(before, rows, roster)
        rows = marks.link_to_earlier_answers(rows, before.results, grades.results, roster)
    _add_absentees(grades, rows + added, roster)
    entries, more = (marks.match_rows(each, grades.results, roster) for each in (rows, added))
    if unmatched := [entry.row.place for entry in more if not entry.answers]:
        raise GradingError(
            f"No student and question match {'; '.join(unmatched[:10])}. A student who sent "
            "nothing must be on the --roster, and takes only a mark for the question `score`."
        )
    warnings += marks.apply_marks(grades.results, entries + more)
    if before:
        grades.changed = changes.changed_scores(before.results, grades.results)
    return entries + more, changes.class_warnings(grades) + warnings


def _add_absentees(grades: Grades, rows: list[Row], roster: Roster) -> None:
    """Add an empty result for each absent student to whom a row gives a whole mark."""
    sets = newest_by_set(grades.results)
    absent = {id_key(name): name for name in grades.absent}
    for row in rows:
        set_name, _, question = row["question"].rpartition(".")
        set_name = set_name or (next(iter(sets)) if len(sets) == 1 else "")
        student = absent.get(id_key(roster.main_id(row["student"])))
        if student and question == "score" and row["mark"] and set_name in sets:
            file = f"({student}, {set_name})"
            is_new = all(result.file != file for result in grades.results)
            if is_new and row["file"] in ("", file):
                result = Result(file, row["student"], owners=[student], handed_in=False)
                result.refusal = "nothing was handed in"
                result.copy_questions(sets[set_name])
                grades.results.append(result)


def publish(
    grades: Grades, folder: Path, more_marks: Path | None = None, before: Grades | None = None
) -> list[str]:
    """Write the reports, and return warnings. If a sheet has an error, write none."""
    entries, warnings = apply_sheets(grades, folder, more_marks, before)
    marks.write_marks(grades.results, entries, folder / "marks.csv")
    grades.save(folder)
    for name, columns in [("owners.csv", owners.COLUMNS), ("late.csv", lateness.COLUMNS)]:
        if not (folder / name).exists():
            write_table(folder / name, [list(columns)])
    _write_grades(grades.results, folder / "grades.csv")
    write_junit(grades.results, folder / "junit.xml")
    write_pages(grades, folder, warnings)
    return warnings


def _write_grades(results: list[Result], path: Path) -> None:
    """A row for each submission. With several sets, each question's column names its set too."""
    several = len({result.set_name for result in results if result.items}) > 1

    def column(result: Result, item: Item) -> str:
        return f"{result.set_name}.{item.name}" if several else item.name

    questions = list({column(result, item): None for result in results for item in result.items})
    rows = [[*RESERVED_NAMES, *map(safe_cell, questions)]]
    for result in results:
        marked = [item for item in result.counted_items if not item.awaits_mark]
        points = {column(result, item): format_number(item.score) for item in marked}
        totals = format_number(result.score), format_number(result.max_score)
        start = safe_cell(result.student), safe_cell(result.file), *totals, result.status
        rows.append([*start, *(points.get(question, "") for question in questions)])
    write_table(path, rows)
