"""Decide which way time runs in each table, and list every series in the file."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from tsedu.data.reader.dates.formats import LONG
from tsedu.data.reader.layout.axis import SEARCHED, Axis, find_axes
from tsedu.data.reader.layout.dated_rows import dated_series
from tsedu.data.reader.layout.explicit_time import Told
from tsedu.data.reader.layout.plain_lists import undated_series
from tsedu.data.reader.layout.stacks import find_blocks
from tsedu.data.reader.numbers.notation import is_number
from tsedu.data.reader.table import Candidate, Table


def find_series(tables: list[Table], told: Told | None) -> list[Candidate]:
    """All the candidates. Beside a dated sheet, a sheet of contents or notes is not offered."""
    found = [pair for sheet in tables for pair in _in_sheet(sheet, told)]
    if told and told.time is not False and not found:
        raise ValueError(told.failure(tables))
    best = max((standing for standing, series in found if series.plausible), default=0)
    for standing, series in found:
        series.plausible &= standing == best
        series.names += [series.table.sheet] if series.table.sheet else []
    return [series for _, series in found]


def _in_sheet(sheet: Table, told: Told | None) -> Iterator[tuple[int, Candidate]]:
    """Each series, and how well it is dated."""
    for table, axes in _side_by_side(*_oriented(sheet, told), told):
        if not axes:
            if not told or told.time is False:
                yield from ((0, s) for s in undated_series(table, in_file_order=bool(told)))
            continue
        standing, (blocks, separate) = 1 if axes[0].bookkeeping else 2, find_blocks(table, axes[0])
        for number, (title, start, stop) in enumerate(blocks if separate else [], start=1):
            own = _axes(part := table.part(start, stop), told)
            for series in dated_series(part, own) if own else ():
                series.names = [*filter(None, [title]), *series.names, f"table {number}"]
                series.kin = table, axes[0].dated
                yield standing, series
        for series in () if separate else dated_series(table, axes):
            middle = series.rows[len(series.rows) // 2]
            series.names += [b.title for b in blocks if b.title and b.start < middle < b.stop]
            yield standing, series


def _axes(table: Table, told: Told | None) -> list[Axis]:
    return told.axes(table) if told else find_axes(table)


def _oriented(table: Table, told: Told | None) -> tuple[Table, list[Axis]]:
    """The table with time running down it, and the ways to date its rows."""
    down = _axes(table, told)
    width = len(table.columns)
    unbeaten = down and down[0].rank >= (True, width > 2, width)  # no row has more dates
    if unbeaten or width < 2 + (len(table.lines) > LONG) or (told and told.time is not None):
        return table, down
    across = _axes(top := table.turned(stop=SEARCHED), told)
    across = [axis for axis in across if axis.distinct > 1 and _spans_the_row(top, axis)]
    if not across or (down and down[0].rank >= across[0].rank):
        return table, down
    # Rows above the dates are titles, which would turn into columns of nonsense.
    line = top.turned_from[min(across[0].columns)]
    turned = table.turned(start=table.lines.index(line))
    return turned, _axes(turned, told)[:1]


def _side_by_side(
    table: Table, axes: list[Axis], told: Told | None
) -> list[tuple[Table, list[Axis]]]:
    """Split "Date, A, Date, B" into tables, so that each series goes with its own dates."""
    twins = [axis for axis in axes if axis.certain and axis.name == axes[0].name]
    starts = sorted({min(axis.columns) for axis in twins})
    if len(starts) < 2 or min(b - a for a, b in pairwise(starts)) <= len(axes[0].columns):
        return [(table, axes)]
    parts = []
    for start, stop in pairwise([0, *starts[1:], len(table.columns)]):
        parts.append(replace(table, columns=table.columns[:stop].copy()))
        parts[-1].columns[:start] = ""  # blanked and not cut, so that the rest keep their positions
    dated = [(part, _axes(part, told)) for part in parts]
    return dated if all(axes for _, axes in dated) else [(table, axes)]


def _spans_the_row(top: Table, axis: Axis) -> bool:
    """Whether dates head the table, unlike the two in "From 1990 to 2020" or a row of values."""
    above = top.columns[: min(axis.columns)]
    numbers_above = any(sum(is_number(row[i]) for i in axis.body) > 1 for row in above)
    return axis.certain or not numbers_above
