"""Split rows that belong to different series: by a label, or by their frequency."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tsedu.data.reader.layout.axis import TimeAxis
from tsedu.data.reader.numbers.notation import is_number
from tsedu.data.reader.stamps import UNIT_NAMES, Stamps, keys, take
from tsedu.data.reader.table import RawTable, Rows, subsample


def split_rows(
    table: RawTable, rows: Rows, axis: TimeAxis, labels: Sequence[int]
) -> list[tuple[list[str], Rows]]:
    """Return each series' names and rows. `labels` are the columns that could tell them apart.

    A few repeated dates are a mistake, not a second series. A later stage raises the error.
    """
    dated = axis.stamps.unit != ""
    repeats = axis.date_count < len(axis.dated_rows)
    found = _key_columns(table, rows[dated[rows]], axis.stamps, labels) if repeats else []
    groups = [rows]
    if found:
        by_key = pd.Series(rows).groupby([table.columns[j][rows] for j in found], sort=False)
        groups = [group.to_numpy() for _, group in by_key]
    is_text = {j: not any(map(is_number, table.columns[j][subsample(rows)])) for j in labels}
    in_order = [*found, *(j for j in labels if j not in found and is_text[j])]
    return [(_shared_cells(table, own, in_order), own) for own in groups if dated[own].any()]


def rows_by_unit(rows: Rows, stamps: Stamps) -> dict[str, Rows]:
    """Map each unit to its rows, the commonest first. An undated row joins the rows around it."""
    units = stamps.unit[rows]
    if "M" in units:  # a spreadsheet turns some of a column of months into dates on the 1st
        days = take(stamps, rows[units == "D"])
        if (days.day == 1).all() and not days.either_order.any():
            units[units == "D"] = "M"
    by_unit = {unit: rows[units == unit] for unit in UNIT_NAMES if unit in units}
    if len(by_unit) == 1:
        return dict.fromkeys(by_unit, rows)
    undated = rows[units == ""]
    at_edge = np.isin(undated, rows[[0, -1]])
    return {
        unit: np.union1d(own, undated[at_edge | ((own[0] < undated) & (undated < own[-1]))])
        for unit, own in sorted(by_unit.items(), key=lambda item: (-len(item[1]), item[1][0]))
    }


def mixed_units_notice(units: Sequence[str]) -> list[str]:
    main, *rest = (UNIT_NAMES[unit] for unit in units)
    if not rest:
        return []
    return [
        f"The file has {' and '.join(rest)} rows as well as {main} ones. The {main} ones were "
        f"read; for others, add their kind to column, as in column={rest[0]!r}."
    ]


def label_change_notice(table: RawTable, rows: Rows, labels: Sequence[int]) -> list[str]:
    """Return a notice if a label, such as a country, changes: two series may have been joined."""
    for j in labels:
        column = table.columns[j]
        changes = np.flatnonzero(column[rows[1:]] != column[rows[:-1]])
        if 0 < len(changes) < len(rows) / 3 and all(column[rows]):
            before, after = rows[changes[0] : changes[0] + 2]
            return [
                f"The label {column[before]!r} changes to {column[after]!r} in "
                f"{table.place(after, j)}. No date is repeated, so all the rows were read as one "
                "series."
            ]
    return []


def _key_columns(table: RawTable, rows: Rows, stamps: Stamps, labels: Sequence[int]) -> list[int]:
    """Return label columns that make the dates unique, chosen greedily, or [] if none do."""
    identities, distinct = pd.factorize(keys(take(stamps, rows)))
    initial_repeats = repeats = len(rows) - len(distinct)
    if repeats < max(2, 0.05 * len(rows)):
        return []
    codes = {j: pd.factorize(table.columns[j][rows])[0] for j in labels}
    usable = [j for j in labels if 1 <= codes[j].max() <= len(rows) / 2 - 1]
    found: list[int] = []
    while repeats and usable:
        with_key = {j: pd.factorize(identities * len(rows) + codes[j])[0] for j in usable}
        remaining = {j: len(rows) - 1 - with_key[j].max() for j in usable}
        best = min(usable, key=lambda j: (remaining[j], codes[j].max()))
        if repeats - remaining[best] < 2:
            break
        found.append(best)
        usable.remove(best)
        identities, repeats = with_key[best], remaining[best]
    return sorted(found) if repeats <= 0.1 * initial_repeats else []


def _shared_cells(table: RawTable, rows: Rows, columns: Sequence[int]) -> list[str]:
    """Return the cells that are the same in all these rows, such as a country's name and code."""
    found = ({table.columns[j][i] for i in subsample(rows)} for j in columns)
    return [cells.pop() for cells in found if len(cells) == 1 and "" not in cells]
