"""Find the time axis of a table: the column, or columns, that give each row's date."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import mode

import numpy as np

from tsedu.data.reader import words
from tsedu.data.reader.dates.formats import LONG_COLUMN
from tsedu.data.reader.dates.whole_column import read_time_column
from tsedu.data.reader.layout.date_parts import date_columns
from tsedu.data.reader.numbers.notation import are_numbers, is_number
from tsedu.data.reader.stamps import Stamps, count_distinct, take
from tsedu.data.reader.table import RawTable, Rows, subsample

MAX_SEARCHED = 100  # dates are looked for in this many columns or rows
TOP_ROWS = 500  # column names are looked for in this many rows


@dataclass(frozen=True, eq=False)
class TimeAxis:
    """A stamp for each row of a table. The data are the rows in `body`."""

    columns: tuple[int, ...]
    stamps: Stamps
    body: range
    dated_rows: Rows  # the rows of the body that have a date
    date_count: int  # the number of distinct dates
    name: str
    is_certain: bool  # the cells are written as dates, or the header names a time
    is_metadata: bool  # the dates describe the table, as a release date does
    is_explicit: bool = False  # given by `time` or `date_format`

    @property
    def rank(self) -> tuple[bool, bool, int]:
        return not self.is_metadata, self.is_certain and self.date_count > 2, self.date_count


def find_axes(table: RawTable, parts: Mapping[int, str] | None = None) -> list[TimeAxis]:
    """Return the table's possible time axes, the best first.

    `parts` limits the search to its keys. Its values replace those columns' headers, unless empty.
    """
    searched = parts or range(MAX_SEARCHED)
    rows = np.flatnonzero(~table.comments[:TOP_ROWS])
    if len(rows) and any(map(is_number, table.row(rows[0]))):  # the header may be a comment
        rows = np.union1d(rows, np.arange(rows[0])[-2:])
    top = table.columns[:MAX_SEARCHED, rows]
    header_rows = [_header_row(cells) for cells in top]
    names = [top[j][i] if i is not None else "" for j, i in enumerate(header_rows)]
    found: list[TimeAxis] = []
    for j, name in enumerate(names):
        if j not in searched or (found and _are_values(table, j, name)):
            continue
        if (read := read_time_column(table.columns[j], name)) is None:
            continue
        stamps, is_numeric = read
        # Take all names from the same row, since "mm" or "days" in a lower row is a unit.
        headers = top[:, header_rows[j]] if words.is_called(name, words.TIME) else names
        headers = [parts.get(k, "other") or own if parts else own for k, own in enumerate(headers)]
        for columns, joined in date_columns(table, headers, j, stamps):
            is_lone_number = is_numeric and len(columns) == 1
            if axis := make_axis(table, columns, joined, name, is_numeric=is_lone_number):
                found.append(axis)
                break
    return sorted(found, key=lambda axis: axis.rank, reverse=True)


def _are_values(table: RawTable, j: int, name: str) -> bool:
    """Whether a long column starts with uneven plain numbers, so need not be read as dates."""
    if len(table.lines) < 10 * LONG_COLUMN or words.is_called(name, words.TIME):
        return False
    read = read_time_column(table.columns[j][:LONG_COLUMN], name)
    return read is not None and read[1] and not _steps_evenly(read[0])


def _header_row(cells: Sequence[str]) -> int | None:
    """Return the likely row of a column's name: a time word, or the last text above the data."""
    head = None
    for i, (cell, following) in enumerate(pairwise(cells)):
        if cell[:1].isdecimal() and following[:1].isdecimal():
            break
        if words.is_called(cell, words.TIME | words.WEEK):
            return i
        if cell and not re.search(r"\d", cell):
            head = i
    return head


def make_axis(
    table: RawTable, columns: tuple[int, ...], stamps: Stamps, name: str, is_numeric: bool = False
) -> TimeAxis | None:
    """Return the axis, or None if no values have these dates. Plain numbers must step evenly."""
    others = [j for j in range(len(table.columns)) if j not in columns]
    if table.transposed_from:  # the values are under the dates
        others = others[max(columns) + 1 - len(columns) :]
    units = np.where(table.comments, "", stamps.unit)
    dated = np.flatnonzero(units != "")

    def has_value(i: np.intp) -> bool:
        return any(is_number(table.columns[j, i]) for j in others)

    # Check in bulk that some row has a value, since the search from each end is slow.
    in_sample = any(map(has_value, subsample(dated, 20)))
    if not (in_sample or are_numbers(table.columns[others][:, dated].ravel()).any()):
        return None
    first, last = (int(next(filter(has_value, rows))) for rows in (dated, dated[::-1]))
    # Adjacent dated rows are data even if they have no value. Other dated rows are notes.
    while first > 0 and units[first - 1] == units[first]:
        first -= 1
    while last + 1 < len(units) and units[last + 1] == units[last]:
        last += 1
    body, dated = range(first, last + 1), dated[(first <= dated) & (dated <= last)]
    body_stamps = take(stamps, dated)
    is_certain = not is_numeric or words.is_called(name, words.TIME)
    date_count = count_distinct(body_stamps)
    if date_count < 2 and not (is_certain and _is_whole_column(table, columns[0], first, last)):
        return None
    if np.mean([units[i] != "" for i in subsample(body) if not table.is_empty(i)]) < 0.5:
        return None
    if not is_certain and not _steps_evenly(body_stamps):
        return None
    is_metadata = not words.METADATA.isdisjoint(words.words_of(name)) or date_count < 2
    return TimeAxis(columns, stamps, body, dated, date_count, name, is_certain, is_metadata)


def _is_whole_column(table: RawTable, j: int, first: int, last: int) -> bool:
    """Whether rows `first` to `last` of the first column are all the table, but for a header."""
    return j == 0 and first <= 1 and all(map(table.is_empty, range(last + 1, len(table.lines))))


def _steps_evenly(stamps: Stamps) -> bool:
    """Whether stamps mostly move one way in equal steps, unlike values that are near 2000."""
    unit = mode(subsample(stamps.unit))
    stamps = take(stamps, np.flatnonzero(stamps.unit == unit))
    steps = np.diff(12 * stamps.year + stamps.month)
    steps = np.sign(31 * steps + np.diff(stamps.day)) if unit == "D" else steps
    moves = Counter(steps[steps != 0].tolist())
    if not moves:
        return False
    usual, repeats = moves.most_common(1)[0]
    one_way = sum(n for step, n in moves.items() if step * usual > 0) >= 0.8 * moves.total()
    return one_way and repeats >= 0.5 * moves.total() and (repeats > 1 or abs(usual) <= 12)
