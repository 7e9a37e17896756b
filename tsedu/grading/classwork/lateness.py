"""The late policy: a share of the points for each day begun, after any extension in late.csv."""

import collections
import math
from pathlib import Path

from tsedu.grading.classwork.changes import earlier_results
from tsedu.grading.classwork.owners import results_of
from tsedu.grading.classwork.results import Grades, Result
from tsedu.grading.classwork.roster import ID_HEADINGS, Roster
from tsedu.grading.classwork.tables import format_number, listed, read_rows

COLUMNS = {"student": ID_HEADINGS, "days_late": ["late"], "extension": ["extensiondays"]}
MAX_DAYS = 1000

_OLDER_SHEET = (
    "The worksheet is older than the work of {}, so it cannot say how late that was. Download it "
    "again, and give it to `tsedu gradebook`."
)
_NEWER_SHEET = (
    "The worksheet's time of submission for {} has changed since that work was graded. Download "
    "the submissions again, and grade them."
)
_MISSING_WORK = "The worksheet shows a submission from {}, but no work here counts for them."
_UNKNOWN_LATENESS = (
    "Lateness is read only from an English worksheet, so it is unknown for {}. Give such a "
    "worksheet to `tsedu gradebook`, or enter days_late in late.csv."
)


def apply_lateness(grades: Grades, roster: Roster, path: Path) -> list[str]:
    """Set each result's `penalty` and `late`, and return warnings."""
    stated: dict[tuple[str, str], float] = {}
    warnings = []
    for row in read_rows(path, COLUMNS, ["student"], ["days_late", "extension"]):
        found = results_of(row["student"], grades.results, roster)
        if not found and not roster.find(row["student"]):
            warnings.append(f"{row.place} was not used: nobody has the ID {row['student']!r}.")
        for column in ("days_late", "extension"):
            days = row.number(column, MAX_DAYS)
            for result in found if days is not None else []:
                earlier = stated.setdefault((result.file, column), days or 0)
                if earlier != days:
                    warnings.append(f"{row.place}: an earlier row's {column}, {earlier:g}, counts.")
    guessed = []
    for result in grades.results:
        on_platform = [s.days_late for owner in result.owners for s in roster.find(owner)]
        days = stated.get((result.file, "days_late"), max(on_platform, default=0) or None)
        extension = stated.get((result.file, "extension"), 0)
        text = f"late by {_format_days(days)}" if days else "late"
        if days is None and result.sender.late:
            days = 1
            guessed.append(result.name)
        days_begun = max(0, math.ceil((days or 0) - extension))
        result.penalty = min(grades.late_cap, days_begun * grades.late_penalty)
        text += f", with an extension of {_format_days(extension)}" if extension else ""
        if result.penalty:
            text += f": {format_number(result.penalty)}% of the points taken off"
        result.late = text if days else ""
    if guessed and grades.late_penalty:
        warnings.append(
            f"Canvas does not say how late work is, so one day was counted for "
            f"{', '.join(guessed)}. Enter days_late in {path.name}."
        )
    if stated and not grades.late_penalty:
        warnings.append(f"{path.name} changes no score until `tsedu merge` gets --late-penalty.")
    return warnings


def check_worksheet(grades: Grades, roster: Roster, before: list[Result]) -> list[str]:
    """Warn if Moodle's worksheet and its download are of different times, or lateness is unknown.

    A download has no times. So each file keeps the time that a worksheet first gave for it.
    """
    earlier = earlier_results(before, grades.results)
    names = collections.defaultdict(list)
    for result in (result for result in grades.results if result.sender.platform == "moodle"):
        if (old := earlier.get(result.file)) and old.digest == result.digest:
            result.submitted, result.replaces = old.submitted, old.replaces
        elif old:
            result.replaces = old.submitted or old.replaces
        owners = [student for owner in result.owners for student in roster.find(owner)]
        time = max((student.submitted for student in owners), default="")
        if time and time in ("-", result.replaces):
            names[_OLDER_SHEET].append(result.name)
        elif time and result.submitted not in ("", time):
            names[_NEWER_SHEET].append(result.name)
        elif time:
            result.submitted = time
        is_known = any(s.platform == "moodle" and s.states_lateness for s in owners)
        if grades.late_penalty and not (is_known or result.late or result.held):
            names[_UNKNOWN_LATENESS].append(result.name)
    present = {owner for result in grades.results if not result.held for owner in result.owners}
    for student in roster.students:
        if student.submitted not in ("", "-") and student.ids[0] not in present:
            names[_MISSING_WORK].append(student.names[0])
    return [text.format(listed(group)) for text, group in names.items()]


def _format_days(count: float) -> str:
    count, unit = (count, "day") if count >= 1 else (math.ceil(24 * count), "hour")
    return f"{format_number(count)} {unit}{'' if count == 1 else 's'}"
