"""List the series in a table whose rows have dates: by column, by label and by frequency."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import filterfalse, takewhile

import numpy as np
import pandas as pd

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.cells import Cells, subsample
from tsedu.core.calendar.parser.stamps import UNIT_NAMES, Stamps, keys, take
from tsedu.data.reader.layout import headers
from tsedu.data.reader.layout.axis import TimeAxis
from tsedu.data.reader.layout.headers import Header
from tsedu.data.reader.layout.two_way import part_columns, stack_parts
from tsedu.data.reader.numbers import is_missing, is_number
from tsedu.data.reader.table import RawSeries, RawTable, Rows

EVENTS = ("dividend", "stock split", "capital gain")
EVENT = re.compile(rf"(?i)[\d.,:/]+ ({'|'.join(EVENTS)})s?")


def dated_series(table: RawTable, axes: list[TimeAxis]) -> Iterator[RawSeries]:
    """Yield a series for each column, group of rows and frequency, dated by `axes[0]`."""
    axis = axes[0]
    start = max(axis.columns) + 1 if table.transposed_from else 0
    cells = {
        j: column[axis.dated_rows]
        for j, column in enumerate(table.columns)
        if j >= start and j not in axis.columns and any(column)
    }
    numeric = [j for j in cells if headers.holds_numbers(cells[j])]
    header = headers.read_header(table, axis.body, numeric)
    other_dates = {j for other in axes[1:] if _has_same_dates(other, axis) for j in other.columns}
    values = _value_columns(header, {j: cells[j] for j in numeric if j not in other_dates}, axis)
    labels = [j for j in cells if j not in other_dates and not table.transposed_from]
    labels = [j for j in labels if j not in values or (j != values[-1] and _are_integers(cells[j]))]
    leading_text = [j for j in labels if j < min(axis.columns) and j not in numeric]
    rows = _data_rows(table, axis, header, values)
    error = headers.split_number_error(table, header, axis.dated_rows, values[0]) if values else ""
    subperiods, stack_notices = part_columns(table, header, axis, values)
    parts = _split_rows(table, rows, axis, labels)
    has_groups = len(parts) > 1
    varying = [j for j in labels if has_groups and j in numeric and len(set(cells[j])) > 1]

    for group_names, members in parts:
        key_columns = {j for j in labels if has_groups and len(set(table.columns[j][members])) == 1}
        counts = [j for j in varying if j in key_columns]
        suggested_time = [header.name(j) or j for j in (*axis.columns, *counts) if counts]
        by_unit = _rows_by_unit(members, axis.stamps)
        for rank, (unit, unit_rows) in enumerate(by_unit.items()):
            # A group's names come before the column's name only if there are several groups.
            first_names = group_names if has_groups else []
            last_names = group_names + ([UNIT_NAMES[unit]] if len(by_unit) > 1 else [])
            notices = [] if rank else _mixed_units_notice(list(by_unit))
            notices += _label_change_notice(table, unit_rows, leading_text)
            base = RawSeries(
                table,
                unit_rows,
                columns=unit_rows[:0],
                names=first_names + header.titles + last_names,
                is_offered=False,
                body=rows,
                header=header.rows[0] if header.rows else (),
                stamps=take(axis.stamps, unit_rows),
                time_columns=axis.columns,
                value_columns=values,
                notices=notices + stack_notices,
                suggested_time=suggested_time,
                error=error,
            )
            if subperiods and unit in ("Y", "M"):
                yield stack_parts(base, subperiods)
            for j in cells if len(parts) == 1 else values:
                cells_missing = (is_missing(table.columns[j][i]) for i in unit_rows)
                is_value = j in values and j not in key_columns and rank == 0 and not subperiods
                yield replace(
                    base,
                    columns=np.broadcast_to(j, len(unit_rows)),
                    names=first_names + header.names(j) + last_names,
                    is_offered=is_value and not all(cells_missing),
                    position=j - start,
                    units=header.units(j),
                    notices=notices,
                )


def _has_same_dates(other: TimeAxis, axis: TimeAxis) -> bool:
    """Whether two axes agree to within a year, as 1958.208 does with the columns 1958 and 3."""
    ours, theirs = (take(each.stamps, subsample(axis.dated_rows)) for each in (axis, other))
    return bool((abs(ours.year - theirs.year) <= 1)[theirs.unit != ""].all())


def _value_columns(header: Header, numeric: dict[int, Cells], axis: TimeAxis) -> list[int]:
    """Return the numeric columns that hold observations. SDMX files call theirs OBS_VALUE."""
    if sdmx_values := [j for j in numeric if "OBS_VALUE" in header.name(j).upper()]:
        return sdmx_values
    values = []
    for j, cells in numeric.items():
        name = header.name(j)
        counts_rows = (j < min(axis.columns) or name) and headers.is_counter(cells, name)
        if not (counts_rows or headers.is_auxiliary(cells, name)):
            values.append(j)
    # If a column is called "value", constant columns are metadata.
    if named_value := [j for j in values if words.normalise(header.name(j)) == "value"]:
        values = [j for j in values if j in named_value or len(set(numeric[j])) > 1]
    return values or list(numeric)


def _are_integers(cells: Cells) -> bool:
    return not any(is_number(cell) and not cell.isdecimal() for cell in subsample(cells))


def _data_rows(table: RawTable, axis: TimeAxis, header: Header, values: list[int]) -> Rows:
    """Return the dated rows, and the rows among or next to them whose date is missing or bad."""

    def has_number(i: int) -> bool:
        return any(is_number(table.columns[j][i]) for j in values)

    def date_text(i: int) -> str:
        return " ".join(table.columns[j][i] for j in axis.columns)

    def is_data(i: int) -> bool:
        if table.comments[i]:
            return False
        if axis.stamps.unit[i]:  # a price site lists dividends among the prices, by their dates
            return has_number(i) or not any(EVENT.fullmatch(cell) for cell in table.row(i))
        if table.transposed_from:  # a column of flags can follow each date
            return has_number(i)
        row = table.row(i)
        is_divider = all(map(is_missing, row))
        is_year = row[axis.columns[0]].isdecimal() and sum(map(bool, row)) == 1  # above its months
        return not (is_divider or is_year or row in header.rows)

    kept = np.zeros(len(table.lines), bool)
    kept[axis.dated_rows] = True
    to_check = np.arange(axis.body.start, axis.body.stop)
    searched = set(range(len(table.columns))) - {*axis.columns, *values[1:]}
    text = (table.text or "".join("".join(table.columns[j].tolist()) for j in searched)).lower()
    to_check = to_check if any(word in text for word in EVENTS) else to_check[~kept[to_check]]
    kept[to_check] = [is_data(i) for i in to_check.tolist()]
    for direction, edge_row in zip((-1, 1), np.flatnonzero(kept)[[0, -1]], strict=True):
        beyond = range(edge_row + direction, len(kept) if direction > 0 else -1, direction)
        for i in takewhile(has_number, filterfalse(table.is_empty, beyond)):
            is_bad_date = axis.is_explicit and re.search(r"\d", date_text(i))
            if not (is_bad_date or headers.has_similar_shape(date_text(i), date_text(edge_row))):
                break
            kept[i] = True
    return np.flatnonzero(kept)


def _split_rows(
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
        texts = [[*map(_single_spaced, table.columns[j][rows])] for j in found]
        by_key = pd.Series(rows).groupby([np.array(text, object) for text in texts], sort=False)
        groups = [group.to_numpy() for _, group in by_key]
    is_text = {j: not any(map(is_number, table.columns[j][subsample(rows)])) for j in labels}
    in_order = [*found, *(j for j in labels if j not in found and is_text[j])]
    return [(_shared_cells(table, own, in_order), own) for own in groups if dated[own].any()]


def _rows_by_unit(rows: Rows, stamps: Stamps) -> dict[str, Rows]:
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


def _mixed_units_notice(units: Sequence[str]) -> list[str]:
    main, *rest = (UNIT_NAMES[unit] for unit in units)
    if not rest:
        return []
    return [
        f"The file has {' and '.join(rest)} rows as well as {main} ones. The {main} ones were "
        f"read; for others, add their kind to column, as in column={rest[0]!r}."
    ]


def _label_change_notice(table: RawTable, rows: Rows, labels: Sequence[int]) -> list[str]:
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
        if repeats < 0.05 * len(rows):  # any column of counts would tell so few rows apart
            usable = [j for j in usable if not headers.holds_numbers(table.columns[j][rows])]
    return sorted(found) if repeats <= 0.1 * initial_repeats else []


def _shared_cells(table: RawTable, rows: Rows, columns: Sequence[int]) -> list[str]:
    """Return the cells that are the same in all these rows, such as a country's name and code."""
    found = ({_single_spaced(table.columns[j][i]) for i in subsample(rows)} for j in columns)
    return [cells.pop() for cells in found if len(cells) == 1 and "" not in cells]


def _single_spaced(label: str) -> str:
    """Return a label with plain single spaces, so that a no-break space starts no new series."""
    return " ".join(label.split())
