"""Date a table as `time` and `date_format` say, and guess nothing that they settle."""

import difflib
import re
from dataclasses import dataclass, replace
from statistics import mode
from typing import Literal

import numpy as np

from tsedu.data.reader.dates.formats import formatted, read_all
from tsedu.data.reader.dates.whole_column import read_time_column
from tsedu.data.reader.layout.axis import SEARCHED, TOP, Axis, find_axes, make_axis
from tsedu.data.reader.numbers.notation import is_number
from tsedu.data.reader.stamps import Stamp, Stamps, read_distinct
from tsedu.data.reader.table import Cells, Table, filled
from tsedu.data.reader.words import plain

NUMBER = re.compile(r"(?:^-)?\d{1,12}(?:[.,]\d+)?")
COUNTED = re.compile(r"(\d{4}) (?:(\d\d?) )?(\d\d?)")
PARTS = ["year", "month", "day", "hour", "minute", "second"]


@dataclass(frozen=True)
class Told:
    """`time` is None where only the format was given, and False for a table with no dates."""

    time: tuple[str | int, ...] | Literal[False] | None
    date_format: str | None

    def columns(self, table: Table) -> list[tuple[int, ...]]:
        """Each set of columns that `time` may mean. Tables side by side repeat their names."""
        if self.time is None:
            return [(j,) for j in range(min(len(table.columns), SEARCHED))]
        return list(zip(*(_called(table, name) for name in self.time or ()), strict=False))

    def axes(self, table: Table) -> list[Axis]:
        """The ways to date the rows, the best first."""
        found = [self._axis(table, columns) for columns in self.columns(table)]
        axes = [replace(axis, bookkeeping=False, told=True) for axis in found if axis]
        return sorted(axes, key=lambda axis: axis.rank, reverse=True)

    def _axis(self, table: Table, columns: tuple[int, ...]) -> Axis | None:
        cells = _joined(table, columns)
        if not self.date_format:
            read = read_time_column(cells, "date")
            # Parts are known by their names, by how they read together, or else by their order.
            return (
                _from_parts(table, columns, [""] * len(columns))
                or _counted(table, columns, cells)
                or (read and make_axis(table, columns, read[0], "date", bare=False))
                or _from_parts(table, columns, PARTS)
                or _from_parts(table, columns, PARTS[2:])
                or make_axis(table, columns, _numbered(cells), "date", bare=False)
            )
        reader = formatted(self.date_format)
        if not any(map(reader, filled(cells))):
            return None
        # Values can fit a format by chance, as 1987 fits %Y.
        bare = self.time is None and any(is_number(cell) for cell in filled(cells) if reader(cell))
        return make_axis(table, columns, read_all(cells, reader, self.date_format), "", bare=bare)

    def failure(self, tables: list[Table]) -> str:
        """Why no table could be dated."""
        if self.time is None:
            return (
                f"No column has dates that fit date_format={self.date_format!r}. Name the column, "
                "or the columns that make up the date, as in time='Date' or time=['Year', 'Month']."
            )
        fit = f"fit date_format={self.date_format!r}" if self.date_format else "read as dates"
        for table in tables:
            for columns in self.columns(table):
                sample = filled(_joined(table, columns)) or [""]
                return (
                    f"The entries under time, such as {sample[len(sample) // 2]!r}, do not {fit}, "
                    "or have no numbers beside them. Pass a date_format that fits that text, with "
                    "%Y for the year, %m the month, %d the day, %H the hour and %q the quarter. "
                    "Or pass time=False alone, to take the rows in the order of the file."
                )
        names = self.time or ()
        lost = next((name for name in names if not any(_called(t, name) for t in tables)), names)
        cells = {cell for table in tables for cell in table.columns[:, :TOP].flat}
        near = difflib.get_close_matches(lost, cells, n=1) if isinstance(lost, str) else []
        hint = f" Did you mean {near[0]!r}?" if near else ""
        return (
            f"The file has no column {lost!r} for time.{hint} Give names from its header, or "
            "positions from 0."
        )


def _numbered(cells: Cells) -> Stamps:
    """Times such as 0.5 or "Week 3", where all that differs from row to row is one number."""
    model = mode([NUMBER.sub("0", cell, count=1) for cell in filled(cells)] or [""])

    def read(cell: str) -> Stamp | None:
        number = NUMBER.search(cell)
        if not number or NUMBER.sub("0", cell) != model:
            return None
        return Stamp("N", 0, seconds=float(number[0].replace(",", ".")))

    return read_distinct(read, cells)


def _counted(table: Table, columns: tuple[int, ...], cells: Cells) -> Axis | None:
    """Parts that no calendar has, such as three terms a year, or three thirds of each month."""
    matches = filter(None, map(COUNTED.fullmatch, cells[:2000] if columns[1:] else ()))
    counts = [(bool(match[2]), int(match[3])) for match in matches]
    by_month, n = max(counts, default=(False, 0))
    if counts.count((by_month, n)) < 2 or n not in ((2, 3) if by_month else (2, 3, 6, 13)):
        return None

    def read(cell: str) -> Stamp | None:
        if not (match := COUNTED.fullmatch(cell)):
            return None
        whole = 12 * int(match[1]) + int(match[2]) if match[2] else int(match[1])
        return Stamp("N", 0, seconds=n * whole + int(match[3]))

    return make_axis(table, columns, read_distinct(read, cells), "date", bare=False)


def _from_parts(table: Table, columns: tuple[int, ...], names: list[str]) -> Axis | None:
    axes = find_axes(table, dict(zip(columns, names, strict=False))) if columns[1:] else []
    return next((axis for axis in axes if set(axis.columns) == set(columns)), None)


def _called(table: Table, name: str | int) -> list[int]:
    """The columns with this name in the first row that has it, or the one at this position."""
    if not isinstance(name, str):
        return [name] if name < len(table.columns) else []
    for spelling in str.strip, plain:  # MM and mm may be two columns
        wanted = spelling(name).lstrip("#/ ")
        for row in table.columns.T[:TOP] if wanted else ():
            if found := [j for j, cell in enumerate(row) if spelling(cell).lstrip("#/ ") == wanted]:
                return found
    return []


def _joined(table: Table, columns: tuple[int, ...]) -> Cells:
    if len(columns) == 1:
        return table.columns[columns[0]]
    parts = zip(*table.columns[list(columns)], strict=True)
    return np.array([" ".join(cells).strip() for cells in parts], dtype=object)
