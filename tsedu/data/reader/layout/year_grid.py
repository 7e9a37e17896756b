"""Unfold a table that has a row for each year and a column for each month or quarter."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tsedu.core.calendar.labels import in_order, is_two_years
from tsedu.data.reader.dates.spellings import read_stamp
from tsedu.data.reader.layout.axis import Axis
from tsedu.data.reader.layout.headers import Header
from tsedu.data.reader.stamps import Stamp, pack, take
from tsedu.data.reader.table import Candidate


def month_columns(
    header: Header, axis: Axis, values: list[int]
) -> tuple[dict[int, Stamp], list[str]]:
    """The part of the year that each column stands for, if they do, and any notice."""
    if (axis.stamps.unit[axis.dated] != "Y").any():
        return {}, []
    for row in header.rows:
        parts = {j: read_stamp(f"2000 {cell}") for j, cell in enumerate(row) if cell}
        for unit, count in (("M", 12), ("Q", 4), ("H", 2)):
            found = {j: part for j, part in parts.items() if part and part.unit == unit}
            found = {j: part for j, part in found.items() if 1 <= part.month <= 12}
            # Columns headed 1, 2, 3 are months only if there are twelve.
            least = count if all(row[j].isdecimal() for j in found) else min(count, 3)
            if len(set(found.values())) == len(found) >= least:
                return found, []
    if len(values) == 12 and not any(header.names(j) for j in values[1:]):
        notice = (
            "The twelve columns after the year have no names, and were read as January to "
            "December. To read just one of them, pass its position as column."
        )
        return {j: Stamp("M", 2000, month) for month, j in enumerate(values, start=1)}, [notice]
    return {}, []


def stack_months(years: Candidate, months: dict[int, Stamp]) -> Candidate:
    """One series that runs along each row in turn."""
    assert years.stamps is not None
    columns, parts = np.array(list(months)), pack(months.values())
    dated, fault = np.flatnonzero(years.stamps.unit != ""), years.fault
    if not in_order(pd.Index(parts.month)):  # a financial year, such as April to March
        parts.year += parts.month < parts.month[0]
        rolls_over = (np.diff(12 * parts.year + parts.month) > 0).all()
        if not (rolls_over and is_two_years(years.date_text(dated[0]))):
            fault = (
                "The months across the table do not run from January on, so it is unclear which "
                "year each is in. Write a year that spans two as in 2023-24, or rearrange the "
                "table by calendar year."
            )
    newest_first = years.stamps.year[dated[0]] > years.stamps.year[dated[-1]]
    order = np.argsort(12 * parts.year + parts.month)[:: -1 if newest_first else 1]
    row, part = np.repeat(np.arange(len(years.rows)), len(order)), np.tile(order, len(years.rows))
    stamps = take(parts, part)
    stamps.year += years.stamps.year[row] - 2000
    stamps.unit[years.stamps.unit[row] == ""] = ""
    return replace(
        years,
        rows=years.rows[row],
        columns=columns[part],
        stamps=stamps,
        plausible=True,
        fault=fault,
    )
