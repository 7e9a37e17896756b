"""A grid of text cells, and a series found in it but not yet converted."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tsedu.core.calendar.parser.cells import Cells
from tsedu.core.calendar.parser.stamps import Stamps
from tsedu.data.reader.assumptions import Assumptions

MAX_BYTES = 50_000_000
MAX_UNZIPPED_BYTES = 100_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
LONG_COLUMN = 2000  # rows

Rows: TypeAlias = np.ndarray  # positions in a table


class TooLargeError(ValueError):
    """The table exceeds a size limit. Its own type, so that it is not reported as damage."""


class StoredNumber(str):
    """The text of a workbook's numeric cell. Its decimal mark is always a point."""


@dataclass(frozen=True, eq=False)
class RawTable:
    """Cells by column. `lines` gives each row's number in the file, for messages."""

    columns: Cells
    lines: Sequence[int]
    delimiter: str = ""
    sheet: str = ""
    # Only in a transposed table: for each column, the number of its row in the file.
    transposed_from: Sequence[int] = ()
    text: str = field(default="", repr=False)  # the file's text: faster to search than cells

    @classmethod
    def from_cells(cls, cells: list[str], widths: ArrayLike, delimiter: str = "") -> "RawTable":
        """Build a table from a flat list of cells, row by row, and the length of each row."""
        ends = np.array(widths, dtype=int)
        check_size(len(ends), width := ends.max(initial=1))
        grid = flat = np.fromiter(cells, object, len(cells))
        if len(flat) < len(ends) * width:
            grid = np.full(len(ends) * width, "", dtype=object)
            grid[(np.arange(width) < ends[:, None]).ravel()] = flat
        return cls(grid.reshape(-1, width).T, range(1, len(ends) + 1), delimiter)

    @classmethod
    def from_rows(cls, rows: list[list[str]], delimiter: str = "") -> "RawTable":
        return cls.from_cells([*chain.from_iterable(rows)], [*map(len, rows)], delimiter)

    def row(self, i: int) -> list[str]:
        return self.columns[:, i].tolist()

    @cached_property
    def comments(self) -> np.ndarray:
        """Whether each row is a comment."""
        first = self.columns[0]
        text = "" if self.transposed_from else self.text or "".join(first.tolist())
        if "#" not in text and not ("/" in text and "//" in text):  # one character is found faster
            return np.zeros(len(first), bool)
        return np.array([cell[:1] in "#/" and is_comment(cell) for cell in first])

    def is_empty(self, i: int) -> bool:
        """Whether row i is blank or a comment."""
        return self.comments[i] or not any(self.columns[:, i])

    def slice_rows(self, start: int, stop: int | None) -> "RawTable":
        return replace(self, columns=self.columns[:, start:stop], lines=self.lines[start:stop])

    def transposed(self, start: int = 0, stop: int | None = None) -> "RawTable":
        """Return a table whose columns are rows `start` to `stop`, without the comments."""
        kept = (start + np.flatnonzero(~self.comments[start:stop])).tolist()
        lines, old_lines = range(1, len(self.columns) + 1), [self.lines[i] for i in kept]
        return replace(self, columns=self.columns.T[kept], lines=lines, transposed_from=old_lines)

    def place(self, i: int, j: int) -> str:
        """Return the location of the cell in row i and column j, as numbered in the file."""
        rows = self.transposed_from
        place = f"row {rows[j]}, column {i + 1}" if rows else f"row {self.lines[i]}"
        return f"{place} of sheet {self.sheet!r}" if self.sheet else place


@dataclass(eq=False)
class RawSeries:
    """One series of a table: its cells, with the row, column and date of each.

    A stamp with no unit marks a row that stands among the dated rows but has no date.
    """

    table: RawTable
    rows: Rows
    columns: np.ndarray
    names: list[str]  # the best name first
    is_offered: bool  # whether it is a choice when `column` is not given
    body: Rows  # the rows of all the table's series
    value_columns: Sequence[int]  # of the whole table
    header: Sequence[str]  # the row that names the columns
    position: int | None = None
    units: str = ""
    stamps: Stamps | None = None
    time_columns: Sequence[int] = ()
    notices: list[str] = field(default_factory=list)
    assumed: Assumptions = field(default_factory=dict)
    suggested_time: Sequence[str | int] = ()  # a value of `time` to suggest in an error
    parent: tuple[RawTable, Rows] | None = None  # for a stacked table: the whole, and its rows
    error: str = ""  # if not empty, the message to raise when this series is chosen

    @property
    def cells(self) -> Cells:
        return self.table.columns[self.columns, self.rows]

    @property
    def time_name(self) -> str:
        return " ".join(self.header[j] for j in self.time_columns) if self.header else ""

    def place(self, k: int) -> str:
        return self.table.place(self.rows[k], self.columns[k])

    def date_text(self, k: int) -> str:
        return " ".join(self.table.columns[j][self.rows[k]] for j in self.time_columns).strip()

    def date_and_place(self, k: int) -> str:
        return f"{self.date_text(k)!r} in {self.place(k)}"


def is_comment(text: str) -> bool:
    """Whether a line is a comment. A spreadsheet's #N/A and #DIV/0! are not."""
    return text.startswith(("#", "//")) and not re.match(r"#(N/?[AV]\b|[A-Z/0]+[!?])", text)


def check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise TooLargeError(
            f"The table is too large: the limit is {MAX_ROWS:,} rows and {MAX_CELLS:,} cells. "
            "Save the part that you need as a file of its own."
        )
