"""Split rows of yearly or quarterly figures from the monthly ones that they stand among."""

from collections import defaultdict
from collections.abc import Sequence

from tsedu.data.reader.stamps import UNIT_NAMES, Stamp


def rows_by_unit(rows: list[int], stamps: Sequence[Stamp | None]) -> dict[str, list[int]]:
    """The rows of each unit, the commonest first. An undated row goes with those around it."""
    by_unit: dict[str, list[int]] = defaultdict(list)
    for i in rows:
        if stamp := stamps[i]:
            by_unit[stamp.unit].append(i)
    if "M" in by_unit:  # a spreadsheet turns some of a column of months into dates on the 1st
        days = [stamp for i in by_unit.get("D", []) if (stamp := stamps[i])]
        if all(day.day == 1 and not day.either_order for day in days):
            by_unit["M"] = sorted(by_unit["M"] + by_unit.pop("D", []))
    if len(by_unit) == 1:
        return dict.fromkeys(by_unit, rows)
    undated = [i for i in rows if not stamps[i]]
    edges = (rows[0], rows[-1])
    return {
        unit: sorted(own + [i for i in undated if own[0] < i < own[-1] or i in edges])
        for unit, own in sorted(by_unit.items(), key=lambda item: -len(item[1]))
    }


def mixed_notice(units: Sequence[str]) -> list[str]:
    main, *rest = (UNIT_NAMES[unit] for unit in units)
    if not rest:
        return []
    return [
        f"The file has {' and '.join(rest)} rows as well as {main} ones. The {main} ones were "
        f"read; for others, add their kind to column, as in column={rest[0]!r}."
    ]
