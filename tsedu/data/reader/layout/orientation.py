"""Split sheets into tables with time running down them, and list every series in the file."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tsedu.core.calendar.parser.cells import without_zero_decimals
from tsedu.core.calendar.parser.dates import lacks_year
from tsedu.core.calendar.parser.stamps import keys, take
from tsedu.data.reader.layout.axis import MAX_SEARCHED, ExplicitTime, TimeAxis, find_axes
from tsedu.data.reader.layout.dated_rows import dated_series
from tsedu.data.reader.layout.headers import MAX_HEADER_ROWS
from tsedu.data.reader.layout.plain_lists import undated_series
from tsedu.data.reader.numbers import is_missing, is_number
from tsedu.data.reader.table import LONG_COLUMN, RawSeries, RawTable


def find_series(tables: Sequence[RawTable], explicit: ExplicitTime | None) -> list[RawSeries]:
    """Return every series in the file. Only those with the highest priority are offered."""
    found = [pair for sheet in tables for pair in _list_series(sheet, explicit)]
    if explicit and explicit.time is not False and not found:
        raise ValueError(explicit.error_message(tables))
    best = max((priority for priority, series in found if series.is_offered), default=0)
    for priority, series in found:
        series.is_offered &= priority == best
        series.names += [series.table.sheet] if series.table.sheet else []
    return [series for _, series in found]


def _list_series(sheet: RawTable, explicit: ExplicitTime | None) -> Iterator[tuple[int, RawSeries]]:
    """Yield each series with a priority: 2 if dated, 1 if dated by metadata, 0 if undated."""
    for table, axes in _split_side_by_side(*_orient(sheet, explicit), explicit):
        if not axes:
            if not explicit or explicit.time is False:
                yield from ((0, s) for s in undated_series(table, in_file_order=bool(explicit)))
            continue
        priority = 1 if axes[0].is_metadata else 2
        subtables, are_separate = _find_subtables(table, axes[0])
        for number, (title, start, stop) in enumerate(subtables if are_separate else [], start=1):
            part_axes = _time_axes(part := table.slice_rows(start, stop), explicit)
            for series in dated_series(part, part_axes) if part_axes else ():
                series.names = [*filter(None, [title]), *series.names, f"table {number}"]
                series.parent = table, axes[0].dated_rows
                yield priority, series
        for series in () if are_separate else dated_series(table, axes):
            middle = series.rows[len(series.rows) // 2]
            series.names += [b.title for b in subtables if b.title and b.start < middle < b.stop]
            yield priority, series


def _time_axes(table: RawTable, explicit: ExplicitTime | None) -> list[TimeAxis]:
    """Return the axes. Parts of a date may be floats, as pandas writes 2018.0 beside a gap."""
    whole = table
    for j, cells in enumerate(table.columns[:MAX_SEARCHED]):
        if (shortened := without_zero_decimals(cells)) is not cells:
            whole = replace(table, columns=table.columns.copy()) if whole is table else whole
            whole.columns[j] = shortened
    if explicit is None:
        return find_axes(whole)
    return explicit.axes(whole) or ([] if whole is table else explicit.axes(table))


def _orient(table: RawTable, explicit: ExplicitTime | None) -> tuple[RawTable, list[TimeAxis]]:
    """Return the table, transposed if its dates run across, and its time axes."""
    down = _time_axes(table, explicit)
    width = len(table.columns)
    # Labels such as 31-Jan are not dates if the years run across.
    rival = [axis for axis in down[:1] if not lacks_year(take(axis.stamps, axis.dated_rows))]
    is_best = rival and rival[0].rank >= (True, width > 2, width)  # no row has more dates
    min_width = 3 if len(table.lines) > LONG_COLUMN else 2
    if is_best or width < min_width or (explicit and explicit.time is not None):
        return table, down
    across = _time_axes(top := table.transposed(stop=MAX_SEARCHED), explicit)
    across = [axis for axis in across if axis.date_count > 1 and _is_header_row(top, axis)]
    if not across or (rival and rival[0].rank >= across[0].rank):
        return table, down
    # Rows above the dates are titles, and must not become columns.
    line = top.transposed_from[min(across[0].columns)]
    transposed = table.transposed(start=table.lines.index(line))
    return transposed, _time_axes(transposed, explicit)[:1]


def _split_side_by_side(
    table: RawTable, axes: list[TimeAxis], explicit: ExplicitTime | None
) -> list[tuple[RawTable, list[TimeAxis]]]:
    """Split "Date, A, Date, B" into tables, so that each series goes with its own dates."""
    same_name = [axis for axis in axes if axis.is_certain and axis.name == axes[0].name]
    starts = sorted({min(axis.columns) for axis in same_name})
    if len(starts) < 2 or min(b - a for a, b in pairwise(starts)) <= len(axes[0].columns):
        return [(table, axes)]
    parts = []
    for start, stop in pairwise([0, *starts[1:], len(table.columns)]):
        parts.append(replace(table, columns=table.columns[:stop].copy()))
        parts[-1].columns[:start] = ""  # blanked, not removed, so that column positions are kept
    dated = [(part, _time_axes(part, explicit)) for part in parts]
    return dated if all(axes for _, axes in dated) else [(table, axes)]


def _is_header_row(top: RawTable, axis: TimeAxis) -> bool:
    """Whether a row of dates is a header: clearly dates, or with no row of numbers above it."""
    above = top.columns[: min(axis.columns)]
    numbers_above = any(sum(is_number(row[i]) for i in axis.body) > 1 for row in above)
    return axis.is_certain or not numbers_above


class Subtable(NamedTuple):
    title: str
    start: int  # the row of its header
    stop: int


def _find_subtables(table: RawTable, axis: TimeAxis) -> tuple[list[Subtable], bool]:
    """Return the tables stacked one under another ([] if only one), and whether they are separate.

    They are pages of one table, and not separate, if they have the same header and different dates.
    """
    dated = axis.dated_rows
    firsts = [0, *(1 + np.flatnonzero(np.diff(dated) > 1))]
    if len(firsts) == 1 or table.transposed_from:
        return [], False
    runs = {}  # the text above each stretch of dated rows
    for k in firsts:
        top = dated[k - 1] + 1 if k else max(0, dated[0] - MAX_HEADER_ROWS)
        runs[k] = [i for i in range(top, dated[k]) if not table.is_empty(i)]
    others = [j for j in range(len(table.columns)) if j not in axis.columns]
    distinct_rows = ({_row_cells(table, i, others) for i in run} for run in runs.values())
    seen = Counter(names for rows in distinct_rows for names in rows)

    headers: list[tuple[int, int, str]] = []
    for k, run in runs.items():
        values = [j for j in others if is_number(table.columns[j][dated[k]])]
        name_rows = [i for i in run if values and all(map(_is_name, _row_cells(table, i, values)))]
        repeated = [i for i in name_rows if seen[_row_cells(table, i, others)] > 1]
        # With no blank line or title above it, a row of new text is more likely a bad data row.
        is_apart = not k or dated[k] - dated[k - 1] > 2
        if repeated or (name_rows and is_apart):
            header = (repeated or name_rows[-1:])[0]
            texts = ["", *(" ".join(table.row(i)) for i in run if i < header)]
            headers.append((k, header, " ".join(texts[-1].split())))
    if len(headers) < 2 or headers[0][0]:
        return [], False
    ends = [*(k for k, _, _ in headers[1:]), len(dated)]
    stops = [*(dated[k - 1] + 1 for k in ends[:-1]), len(table.lines)]
    times = keys(take(axis.stamps, dated))
    _, first, date = np.unique(times, return_index=True, return_inverse=True)
    # A small overlap between pages is a mistake, which a later stage reports as repeated dates.
    overlap = any((first[date[a:b]] < a).mean() > 0.5 for a, b in pairwise(ends))
    renamed = len({_row_cells(table, header, others) for _, header, _ in headers}) > 1
    found = [Subtable(title, i, stop) for (_, i, title), stop in zip(headers, stops, strict=True)]
    return found, overlap or renamed


def _row_cells(table: RawTable, i: int, columns: list[int]) -> tuple[str, ...]:
    return tuple(table.columns[columns, i])


def _is_name(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell))
