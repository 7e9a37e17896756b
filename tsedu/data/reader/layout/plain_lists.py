"""List the series in a table that has no dates."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse

import numpy as np

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.cells import Cells, nonblank, plain_numbers, share, subsample
from tsedu.data.reader.layout import headers
from tsedu.data.reader.layout.headers import is_auxiliary, is_counter
from tsedu.data.reader.numbers import are_numbers, is_missing, is_number, monotonic_steps
from tsedu.data.reader.table import RawSeries, RawTable, Rows

WRAPPED = "all values, row by row"
IN_THREES = re.compile(r"\d{3}([ ,]\d{3}){2,}")
MISTYPED_NUMBER = re.compile(r"-?\d[\d.,]*\S{1,4}")


def undated_series(table: RawTable, *, in_file_order: bool) -> Iterator[RawSeries]:
    """Yield a series for each column, in the order of the file or of a column of row numbers."""
    has_number = np.ones(len(table.lines), bool)  # only the ends of a long table are checked
    for end in slice(1000), slice(-1000, None):
        has_number[end] = np.any([are_numbers(cells) for cells in table.columns[:, end]], axis=0)
    with_numbers = np.flatnonzero(has_number & ~table.comments)
    if len(with_numbers) == 1 and not table.transposed_from:  # the values are on one line
        if sum(map(is_number, table.row(with_numbers[0]))) > 2:
            yield from undated_series(table.transposed(with_numbers[0]), in_file_order=True)
        return
    sample = subsample(with_numbers)
    entries = [filterfalse(is_missing, column[sample]) for column in table.columns]
    numeric = [j for j, own in enumerate(entries) if share(map(is_number, own)) > 0.1]
    body = _find_body(table, with_numbers, numeric)
    if not body:
        return
    header = headers.read_header(table, body, numeric)
    rows, notices = _data_rows(table, body)
    cells = {j: column[rows] for j, column in enumerate(table.columns)}
    first = numeric[:1] if len(numeric) > 1 and not in_file_order else []
    counter = [j for j in first if is_counter(cells[j], header.name(j))]
    values = [j for j in numeric if j not in counter and not is_auxiliary(cells[j], header.name(j))]
    values = numeric if len(table.columns) == 1 else values
    unread = [j for j in cells if j not in (*values, *counter)]
    unread += [0] if _may_be_time(cells[0], header.name(0), counts=bool(counter)) else []
    unread = [j for j in unread if not in_file_order and _may_be_dates(cells[j], header.name(j))]
    if len(cells) == 1 and all(map(IN_THREES.fullmatch, nonblank(cells[0])[:-1] or [""])):
        notices.append(
            f"A line such as {nonblank(cells[0])[0]!r} was read as one number. If it holds "
            "several, put semicolons between them."
        )
    wrapped = RawSeries(
        table,
        np.repeat(rows, len(values)),
        np.tile(values, len(rows)),
        names=[WRAPPED],
        is_offered=True,
        body=rows,
        value_columns=values,
        header=header.rows[0] if header.rows else (),
        notices=notices,
        error=headers.split_number_error(table, header, rows, numeric[0]),
    )
    for j in cells:
        undated = [_undated_notice(cells[k], header.name(k) or k) for k in unread if k != j][:1]
        yield replace(
            wrapped,
            rows=rows,
            columns=np.broadcast_to(j, len(rows)),
            names=header.names(j),
            is_offered=j in values,
            position=j,
            units=header.units(j),
            time_columns=[k for k in counter if all(cells[k])],
            notices=notices + undated,
        )
    # Columns with no header may be one series, wrapped over several lines.
    if len(values) > 1 and not any(all(row[j] for j in values) for row in header.rows):
        yield wrapped


def _find_body(table: RawTable, with_numbers: Rows, numeric: list[int]) -> range:
    """Return the rows from the first value to the last, including a mistyped one at either end."""

    def is_value(cell: str) -> bool:
        return is_number(cell) or is_missing(cell) or bool(MISTYPED_NUMBER.fullmatch(cell))

    def is_data(i: int) -> bool:
        cells = [table.columns[j][i] for j in numeric]
        if len(numeric) > 1 and table.columns[0][with_numbers[len(with_numbers) // 2]].isdecimal():
            # If the first column holds whole numbers, such as row numbers, it marks the data rows.
            is_below = i > with_numbers[0] or (i > 0 and all(table.row(i - 1)))  # a full header
            return is_number(table.columns[0][i]) or (all(map(is_value, cells)) and is_below)
        labels = " ".join(column[i] for j, column in enumerate(table.columns) if j not in numeric)
        has_values = all(map(is_value, cells)) and any(cells)
        return has_values and not words.is_called(labels, words.SUMMARY)

    first = next(filter(is_data, with_numbers), None)
    if first is None:
        return range(0)
    last = next(filter(is_data, with_numbers[::-1]))
    while first > 0 and not table.is_empty(first - 1) and is_data(first - 1):
        first -= 1
    while last + 1 < len(table.lines) and not table.is_empty(last + 1) and is_data(last + 1):
        last += 1
    return range(first, last + 1)


def _data_rows(table: RawTable, body: range) -> tuple[Rows, list[str]]:
    """Return the data rows and any notice. In a single column, a blank line is a missing value."""
    rows = body.start + np.flatnonzero(~table.comments[body.start : body.stop])
    is_blank = ~table.columns[0].astype(bool)[rows]
    is_blank[is_blank] = ~table.columns[:, rows[is_blank]].astype(bool).any(axis=0)
    blanks = rows[is_blank]
    double_spaced = 2 * len(blanks) >= len(rows) - 1 and len(blanks) > 1
    if len(table.columns) > 1 or double_spaced or not len(blanks):
        return rows[~is_blank], []
    return rows, [
        f"Blank lines among the values were read as missing values ({len(blanks)}, the first in "
        f"{table.place(blanks[0], 0)}). Delete them if nothing is missing."
    ]


def _may_be_time(cells: Cells, name: str, *, counts: bool) -> bool:
    """Whether the cells are long whole numbers in order, such as 240131, or decreasing times."""
    is_named = not counts and words.is_called(name, words.TIME | {"t"})
    if is_named and (np.diff(plain_numbers(cells)) < 0).all():
        return True
    has_time_name = not name or words.is_called(name, words.TIME | {"data"})  # Italian: date
    steps = monotonic_steps(cells.tolist() if all(len(c) > 4 for c in cells) else [])
    # Under any other header, most steps must be equal to within 4%, as months are.
    even = len(steps) > 2 and np.mean(abs(steps / np.median(steps) - 1) < 0.04) > 0.6
    return bool(even or (has_time_name and len(steps) > 2))


def _may_be_dates(cells: Cells, name: str) -> bool:
    sample = nonblank(cells)
    date_like = share(re.search(r"\d", c) or words.normalise(c) in words.MONTHS for c in sample)
    return len(set(sample)) > 1 and (words.is_called(name, words.TIME) or date_like > 0.5)


def _undated_notice(cells: Cells, column: str | int) -> str:
    return (
        f"Entries such as {nonblank(cells)[0]!r} were not understood as dates, so the series has "
        f"none, and is in the order of the file. To date it, pass time={column!r} and, if need be, "
        "a date_format such as '%d/%m/%Y'."
    )
