"""The late policy: a share of the points for each day begun, after any extension in late.csv."""

import math
from pathlib import Path

from tsedu.grading.classwork.owners import results_of
from tsedu.grading.classwork.results import Grades
from tsedu.grading.classwork.roster import ID_HEADINGS, Roster
from tsedu.grading.classwork.tables import format_number, read_rows

COLUMNS = {"student": ID_HEADINGS, "days_late": ["late"], "extension": ["extensiondays"]}
MAX_DAYS = 1000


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


def _format_days(count: float) -> str:
    count, unit = (count, "day") if count >= 1 else (math.ceil(24 * count), "hour")
    return f"{format_number(count)} {unit}{'' if count == 1 else 's'}"
