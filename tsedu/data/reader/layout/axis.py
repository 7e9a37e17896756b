"""Find the columns that give each row's date: by search, or from `time` and `date_format`."""

import difflib
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mode
from typing import Literal

import numpy as np

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.cells import Cells, nonblank, subsample
from tsedu.core.calendar.parser.formats import format_reader, read_all
from tsedu.core.calendar.parser.stamps import Stamp, Stamps, count_distinct, read_distinct, take
from tsedu.core.calendar.parser.whole_column import read_time_column
from tsedu.core.calendar.parser.words import normalise
from tsedu.data.reader.layout.date_parts import date_columns
from tsedu.data.reader.numbers import are_numbers, is_number
from tsedu.data.reader.table import LONG_COLUMN, RawTable, Rows

MAX_SEARCHED = 100  # dates are looked for in this many columns or rows
TOP_ROWS = 500  # column names are looked for in this many rows
TIME_NUMBER = re.compile(r"(?:^-)?\d{1,12}(?:[.,]\d+)?")
SUBPERIOD = re.compile(r"(\d{4}) (?:(\d\d?) )?(\d\d?)")
DATE_PARTS = ["year", "month", "day", "hour", "minute", "second"]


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
        if parts:  # rename the columns outside `parts`, so that none is taken for part of a date
            headers = [parts.get(k, "other") or own for k, own in enumerate(headers)]
        for columns, joined in date_columns(table, list(headers), j, stamps):
            is_lone_number = is_numeric and len(columns) == 1
            if axis := _make_axis(table, columns, joined, name, is_numeric=is_lone_number):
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


def _make_axis(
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
    steps = np.sign(31 * steps + np.diff(stamps.day)) if unit in ("D", "W") else steps
    moves = Counter(steps[steps != 0].tolist())
    if not moves:
        return False
    usual, repeats = moves.most_common(1)[0]
    one_way = sum(n for step, n in moves.items() if step * usual > 0) >= 0.8 * moves.total()
    return one_way and repeats >= 0.5 * moves.total() and (repeats > 1 or abs(usual) <= 12)


@dataclass(frozen=True)
class ExplicitTime:
    """The two arguments. `time` is None if only the format was given, and False for no dates."""

    time: tuple[str | int, ...] | Literal[False] | None
    date_format: str | None

    def columns(self, table: RawTable) -> list[tuple[int, ...]]:
        """Return each set of columns that `time` may mean: adjacent tables can share names."""
        if self.time is None:
            return [(j,) for j in range(min(len(table.columns), MAX_SEARCHED))]
        return list(zip(*(_find_columns(table, name) for name in self.time or ()), strict=False))

    def axes(self, table: RawTable) -> list[TimeAxis]:
        """Return the time axes that fit the arguments, the best first."""
        found = [self._axis(table, columns) for columns in self.columns(table)]
        axes = [replace(axis, is_metadata=False, is_explicit=True) for axis in found if axis]
        return sorted(axes, key=lambda axis: axis.rank, reverse=True)

    def _axis(self, table: RawTable, columns: tuple[int, ...]) -> TimeAxis | None:
        cells = _join_columns(table, columns)
        if not self.date_format:
            read = read_time_column(cells, "date")
            # Identify the parts by their headers, then by their joined text, then by their order.
            return (
                _parts_axis(table, columns, [""] * len(columns))
                or _subperiod_axis(table, columns, cells)
                or (_make_axis(table, columns, read[0], "date") if read else None)
                or _parts_axis(table, columns, DATE_PARTS)
                or _parts_axis(table, columns, DATE_PARTS[2:])
                or _make_axis(table, columns, _read_numbered(cells), "date")
            )
        reader = format_reader(self.date_format)
        if not (fitting := list(filter(reader, nonblank(cells)))):
            return None
        # Values can fit a format by chance, as 1987 fits %Y.
        is_numeric = self.time is None and any(map(is_number, fitting))
        stamps = read_all(cells, reader, self.date_format)
        return _make_axis(table, columns, stamps, "", is_numeric=is_numeric)

    def error_message(self, tables: Sequence[RawTable]) -> str:
        """Return the message that explains why no table has a time axis that fits."""
        if self.time is None:
            return (
                f"No column has dates that fit date_format={self.date_format!r}. Name the column, "
                "or the columns that make up the date, as in time='Date' or time=['Year', 'Month']."
            )
        fit = f"fit date_format={self.date_format!r}" if self.date_format else "read as dates"
        for table in tables:
            for columns in self.columns(table):
                sample = nonblank(_join_columns(table, columns)) or [""]
                return (
                    f"The entries under time, such as {sample[len(sample) // 2]!r}, do not {fit}, "
                    "or have no numbers beside them. Pass a date_format that fits that text, with "
                    "%Y for the year, %m the month, %d the day, %H the hour and %q the quarter. "
                    "Or pass time=False alone, to take the rows in the order of the file."
                )
        names = self.time or ()
        absent = next((n for n in names if not any(_find_columns(t, n) for t in tables)), names)
        cells = {cell for table in tables for cell in table.columns[:, :TOP_ROWS].flat}
        near = difflib.get_close_matches(absent, cells, n=1) if isinstance(absent, str) else []
        hint = f" Did you mean {near[0]!r}?" if near else ""
        return (
            f"The file has no column {absent!r} for time.{hint} Give names from its header, or "
            "positions from 0."
        )


def _read_numbered(cells: Cells) -> Stamps:
    """Read times such as 0.5 or "Week 3", which differ from row to row only in one number."""
    template = mode([TIME_NUMBER.sub("0", cell, count=1) for cell in nonblank(cells)] or [""])

    def read(cell: str) -> Stamp | None:
        number = TIME_NUMBER.search(cell)
        if not number or TIME_NUMBER.sub("0", cell) != template:
            return None
        return Stamp("N", 0, seconds=float(number[0].replace(",", ".")))

    return read_distinct(read, cells)


def _subperiod_axis(table: RawTable, columns: tuple[int, ...], cells: Cells) -> TimeAxis | None:
    """Return a numbered axis for periods such as three terms a year, or thirds of a month."""
    matches = filter(None, map(SUBPERIOD.fullmatch, cells[:2000] if len(columns) > 1 else ()))
    counts = [(bool(match[2]), int(match[3])) for match in matches]
    by_month, n = max(counts, default=(False, 0))
    if counts.count((by_month, n)) < 2 or n not in ((2, 3) if by_month else (2, 3, 6, 13)):
        return None

    def read(cell: str) -> Stamp | None:
        if not (match := SUBPERIOD.fullmatch(cell)):
            return None
        whole = 12 * int(match[1]) + int(match[2]) if match[2] else int(match[1])
        return Stamp("N", 0, seconds=n * whole + int(match[3]))

    return _make_axis(table, columns, read_distinct(read, cells), "date")


def _parts_axis(table: RawTable, columns: tuple[int, ...], names: list[str]) -> TimeAxis | None:
    axes = find_axes(table, dict(zip(columns, names, strict=False))) if len(columns) > 1 else []
    return next((axis for axis in axes if set(axis.columns) == set(columns)), None)


def _find_columns(table: RawTable, name: str | int) -> list[int]:
    """Return the columns with this name, in the first row that has it, or at this position."""
    if not isinstance(name, str):
        return [name] if name < len(table.columns) else []
    for spelling in str.strip, normalise:  # MM and mm may be two columns
        wanted = spelling(name).lstrip("#/ ")
        for row in table.columns.T[:TOP_ROWS] if wanted else ():
            if found := [j for j, cell in enumerate(row) if spelling(cell).lstrip("#/ ") == wanted]:
                return found
    return []


def _join_columns(table: RawTable, columns: tuple[int, ...]) -> Cells:
    if len(columns) == 1:
        return table.columns[columns[0]]
    parts = zip(*table.columns[list(columns)], strict=True)
    return np.array([" ".join(cells).strip() for cells in parts], dtype=object)
