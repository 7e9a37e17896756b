"""The reader's assumptions about a file, which are stored in ``y.attrs["assumed"]``."""

from itertools import groupby
from typing import Any, TypeAlias

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
# A plain dict, so that pandas can copy and save it. docs/reading-files.md lists its keys.
Assumptions: TypeAlias = dict[str, Any]


def describe_assumptions(assumed: Assumptions) -> str:
    """Return the assumptions as one sentence.

    >>> describe_assumptions({"encoding": "cp1252", "decimal": ",", "rows_skipped": [1, 2, 3, 40]})
    'Read as: cp1252; no dates; decimal comma; rows 1–3, 40 skipped.'
    """
    names, skipped = assumed.get("time", []), assumed.get("rows_skipped", [])
    rows = "rows" if len(skipped) > 1 else "row"
    time = " + ".join(repr(name) if isinstance(name, str) else f"column {name}" for name in names)
    parts = [
        f"{member!r} in the archive" if (member := assumed.get("member")) else "",
        f"sheet {sheet!r}" if (sheet := assumed.get("sheet")) else "",
        assumed.get("encoding"),
        SEPARATORS[separator] if (separator := assumed.get("separator")) else "",
        f"time from {time}" if time else "dates across" if "time_row" in assumed else "no dates",
        assumed.get("date_order"),
        f"dates moved to {day}" if (day := assumed.get("dates_moved_to")) else "",
        "decimal comma" if assumed.get("decimal") == "," else "decimal point",
        f"{rows} {_format_ranges(skipped)} skipped" if skipped else "no rows skipped",
    ]
    return f"Read as: {'; '.join(part for part in parts if part)}."


def _format_ranges(rows: list[int], limit: int = 5) -> str:
    runs = [[row for _, row in run] for _, run in groupby(enumerate(rows), lambda p: p[1] - p[0])]
    ranges = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    shown = ", ".join(ranges[:limit])
    return f"{shown} and more" if len(runs) > limit else shown
