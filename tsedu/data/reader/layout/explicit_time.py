"""Find a table's time axis from the arguments `time` and `date_format`."""

import difflib
import re
from dataclasses import dataclass, replace
from statistics import mode
from typing import Literal

import numpy as np

from tsedu.data.reader.dates.formats import format_reader, read_all
from tsedu.data.reader.dates.whole_column import read_time_column
from tsedu.data.reader.layout.axis import MAX_SEARCHED, TOP_ROWS, TimeAxis, find_axes, make_axis
from tsedu.data.reader.numbers.notation import is_number
from tsedu.data.reader.stamps import Stamp, Stamps, read_distinct
from tsedu.data.reader.table import Cells, RawTable, nonblank
from tsedu.data.reader.words import normalise

NUMBER = re.compile(r"(?:^-)?\d{1,12}(?:[.,]\d+)?")
SUBPERIOD = re.compile(r"(\d{4}) (?:(\d\d?) )?(\d\d?)")
PARTS = ["year", "month", "day", "hour", "minute", "second"]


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
                or (make_axis(table, columns, read[0], "date") if read else None)
                or _parts_axis(table, columns, PARTS)
                or _parts_axis(table, columns, PARTS[2:])
                or make_axis(table, columns, _read_numbered(cells), "date")
            )
        reader = format_reader(self.date_format)
        if not (fitting := list(filter(reader, nonblank(cells)))):
            return None
        # Values can fit a format by chance, as 1987 fits %Y.
        is_numeric = self.time is None and any(map(is_number, fitting))
        stamps = read_all(cells, reader, self.date_format)
        return make_axis(table, columns, stamps, "", is_numeric=is_numeric)

    def error_message(self, tables: list[RawTable]) -> str:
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
    template = mode([NUMBER.sub("0", cell, count=1) for cell in nonblank(cells)] or [""])

    def read(cell: str) -> Stamp | None:
        number = NUMBER.search(cell)
        if not number or NUMBER.sub("0", cell) != template:
            return None
        return Stamp("N", 0, seconds=float(number[0].replace(",", ".")))

    return read_distinct(read, cells)


def _subperiod_axis(table: RawTable, columns: tuple[int, ...], cells: Cells) -> TimeAxis | None:
    """Return a numbered axis for periods such as three terms a year, or thirds of a month."""
    matches = filter(None, map(SUBPERIOD.fullmatch, cells[:2000] if columns[1:] else ()))
    counts = [(bool(match[2]), int(match[3])) for match in matches]
    by_month, n = max(counts, default=(False, 0))
    if counts.count((by_month, n)) < 2 or n not in ((2, 3) if by_month else (2, 3, 6, 13)):
        return None

    def read(cell: str) -> Stamp | None:
        if not (match := SUBPERIOD.fullmatch(cell)):
            return None
        whole = 12 * int(match[1]) + int(match[2]) if match[2] else int(match[1])
        return Stamp("N", 0, seconds=n * whole + int(match[3]))

    return make_axis(table, columns, read_distinct(read, cells), "date")


def _parts_axis(table: RawTable, columns: tuple[int, ...], names: list[str]) -> TimeAxis | None:
    axes = find_axes(table, dict(zip(columns, names, strict=False))) if columns[1:] else []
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
