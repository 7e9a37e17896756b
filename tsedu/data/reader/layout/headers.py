"""Read the rows above and below the data, and tell columns of values from other columns."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile

import numpy as np

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.cells import Cells, nonblank, share, subsample
from tsedu.core.calendar.parser.spellings import read_stamp
from tsedu.data.reader.numbers import is_missing, is_number, monotonic_steps
from tsedu.data.reader.table import RawSeries, RawTable, Rows

MAX_HEADER_ROWS = 100
NOT_DATA = words.FOOTER | words.UNITS | words.CODES - {"per"}
WITH_UNIT = re.compile(r"[-+]?\d[\d.,]* \D+$")
SPLIT_NUMBER = {",": r"\D{0,3}\d[\d.]*,\d", " ": r"\D{0,3}\d{1,3} \d{3}(?!\d)"}


@dataclass(frozen=True)
class Header:
    """The rows above the data. The row most likely to name the columns comes first."""

    rows: list[list[str]]
    titles: list[str]
    glossary: dict[str, list[str]]  # a column's other names, from rows such as "FXA, A rate"

    def names(self, j: int) -> list[str]:
        names = [row[j] for row in self.rows if row[j]] + self.glossary.get(self.name(j), [])
        return list(dict.fromkeys(names))

    def name(self, j: int) -> str:
        return self.rows[0][j] if self.rows else ""

    def units(self, j: int) -> str:
        rows = (row for row in self.rows if j and words.is_called(row[0], words.UNITS))
        return next((row[j] for row in rows if not is_missing(row[j])), "")


def read_header(table: RawTable, body: range, numeric: Sequence[int]) -> Header:
    """Return the header above the rows `body`. `numeric` lists the columns of numbers."""
    above = _rows_above(table, body, numeric)
    if len(table.columns) == 1:  # titles and names look alike, so the last comes first
        return Header([row for row in reversed(above) if row[0]], [], {})
    titles = [row[0] for row in above if row[0] and not any(row[1:])]
    # A blank line, then a full row such as "Date, A, B": what came before is another table.
    start = 0
    for k in range(1, len(above)):
        if not any(above[k - 1][1:]) and _has_time_name(above[k], numeric) and any(above[k][1:]):
            start = k
    rows = [row for row in above[start:] if any(row[1:])]
    if rows and _omits_row_numbers(table, body, rows[-1]):
        rows[-1] = ["", *rows[-1][:-1]]
    _fill_merged_cells(rows, numeric)

    def sort_key(k: int) -> tuple[int, bool, bool, int]:
        blanks = sum(not rows[k][j] for j in numeric)
        # "Source, FRED" describes the file, if an unlabelled row of names follows it.
        is_metadata = bool(rows[k][0]) and any(not row[0] for row in rows[k + 1 :])
        return blanks, not _has_time_name(rows[k], numeric), is_metadata and 0 not in numeric, k

    glossary = {row[0]: [cell for cell in row[1:] if cell] for row in above[:start] if row[0]}
    return Header([rows[k] for k in sorted(range(len(rows)), key=sort_key)], titles, glossary)


def _rows_above(table: RawTable, body: range, numeric: Sequence[int]) -> list[list[str]]:
    """Return the rows above the data. Comments are used only if no other row names a column."""
    above = range(max(0, body.start - MAX_HEADER_ROWS), body.start)
    kept = [i for i in above if not table.comments[i]]
    if not any(table.columns[j][i] for i in kept for j in numeric):
        kept = sorted({*kept, *above[-3:]})
    rows = [[" ".join(cell.split()) for cell in table.row(i)] for i in kept]
    return [[row[0].lstrip("#/ "), *row[1:]] for row in rows]


def _has_time_name(row: list[str], numeric: Sequence[int]) -> bool:
    """Whether a row names a column of dates, which "Frequency, Month, Month" does not."""
    labels = (cell for j, cell in enumerate(row[:10]) if j == 0 or j not in numeric)
    return any(row.count(cell) == 1 and words.is_called(cell, words.TIME) for cell in labels)


def _omits_row_numbers(table: RawTable, body: range, names: list[str]) -> bool:
    """Whether the header has no cell for a first column of row numbers, as in R's write.table."""
    rows = subsample(body)
    return (
        len(names) > 1
        and all(names[:-1])
        and not names[-1]
        and all(table.columns[-1][i] and table.columns[0][i].isdecimal() for i in rows)
        and table.columns[0][body.start] == "1"
    )


def _fill_merged_cells(rows: list[list[str]], numeric: Sequence[int]) -> None:
    """If names repeat in the last header row, copy each name above into the blanks on its right."""
    lowest = [rows[-1][j] for j in numeric if rows[-1][j]] if rows else []
    if len(set(lowest)) == len(lowest):
        return
    for row in rows[:-1]:
        if sum(bool(row[j]) for j in numeric) > 1:
            for left, j in pairwise(numeric):
                row[j] = row[j] or row[left]


def holds_numbers(cells: Cells) -> bool:
    """Whether over a tenth of a column's entries are numbers, counting those such as "12 kg"."""
    present = [cell for cell in nonblank(cells, 500) if not is_missing(cell)]
    sample = subsample(present or [cell for cell in cells if not is_missing(cell)], 50)
    return share(is_number(c) or (WITH_UNIT.match(c) and not read_stamp(c)) for c in sample) > 0.1


def is_counter(cells: Cells, name: str) -> bool:
    """Whether a column has a counter's name, or none, and mostly rises or falls by one."""
    if name and not words.is_called(name, words.COUNTER | words.TIME):
        return False
    steps = monotonic_steps([*islice(filter(None, cells), 2000)])
    return 0 < len(steps) <= 2 * (abs(steps) == 1).sum() and "".join(cells.tolist()).isdecimal()


def is_auxiliary(cells: Cells, name: str) -> bool:
    """Whether a numeric column holds dates, codes or units, and not observations."""
    if all(re.fullmatch(r"10* [A-Z]{3}", cell) for cell in subsample(cells)):
        return True  # the unit of an exchange rate, such as "100 JPY"
    name_words = words.words_of(name)
    if words.is_called(name, words.TIME):
        # A column headed "Time" may be a duration.
        return all(cell.isdecimal() for cell in subsample(cells) if cell) or "date" in name_words
    is_code = bool(name_words) and name_words[-1] in words.CODES
    return is_code and (name_words[-1] != "per" or len(name_words) == 1)


def has_similar_shape(text: str, example: str) -> bool:
    """Whether two texts have a similar pattern of letters and digits, as 2O20-01 and 2020-02."""
    shapes = [re.sub(r"[^\W\d]+", "a", re.sub(r"\d", "9", t[:80])) for t in (text, example)]
    return difflib.SequenceMatcher(a=shapes[0], b=shapes[1]).ratio() >= 0.7


def left_out_notice(series: RawSeries) -> list[str]:
    """Return a notice if a row below or just above the data may hold a value of the series."""
    table, columns = series.table, np.flatnonzero(np.bincount(series.columns)).tolist()
    first, last = series.body[[0, -1]]

    def values(i: int) -> list[int]:
        """Return the columns in which row i may have a value. Totals, notes and units have none."""
        label = " ".join(cell for cell in table.row(i) if not is_number(cell))
        if table.comments[i] or not NOT_DATA.isdisjoint(words.words_of(label)):
            return []
        # In an undated table, text directly under the data may be a mistyped value.
        may_be_text = series.stamps is None and i == last + 1
        cells = {j: table.columns[j][i] for j in columns}
        if i < first and table.row(i)[1:] == list(series.header[1:]):  # a name may be 0 or 2020
            return [j for j, cell in cells.items() if re.fullmatch(r"-?\d+[.,]\d*[1-9]0*", cell)]
        return [j for j, c in cells.items() if is_number(c) or (may_be_text and not is_missing(c))]

    above = [*takewhile(values, (i for i in range(first)[::-1] if not table.is_empty(i)))]
    below = [*filter(values, range(last + 1, len(table.lines)))]
    notices = []
    for rows, part in (above[::-1], "the header"), (below, "a footer"):
        if rows:
            i, j = rows[0], values(rows[0])[0]
            more = f", as were others up to {table.place(rows[-1], j)}" if len(rows) > 1 else ""
            notices.append(
                f"The {table.columns[j][i]!r} in {table.place(i, j)} was taken for part of {part}, "
                f"and left out{more}. If it is a value, write its row like the others."
            )
    return notices


def split_number_error(table: RawTable, header: Header, rows: Rows, first: int) -> str:
    """Return an error message if an unquoted 1,234 or 1 234 was split into two cells, or ""."""
    named = (j for row in header.rows for j, cell in enumerate(row) if cell)
    header_width = max(named, default=-1) + 1
    if table.delimiter not in SPLIT_NUMBER or table.transposed_from or header_width <= first:
        return ""
    mark = table.delimiter
    for j in range(header_width, len(table.columns)):
        for i in rows:
            if is_number(table.columns[j][i]) and any(
                re.match(SPLIT_NUMBER[mark], left + mark + right)
                for left, right in pairwise(table.row(i)[first : j + 1])
            ):
                return (
                    f"There are more cells in {table.place(i, j)} than in the header. If its "
                    f"numbers have {mark!r} in them, remove it or put the numbers in quotes. "
                    "Otherwise give every column a name."
                )
    return ""
