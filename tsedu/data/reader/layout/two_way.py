"""Read a two-way table as one series: years by months, weeks or days, or months by days."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from tsedu.core.calendar.labels import format_labels
from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.dates import to_dates
from tsedu.core.calendar.parser.spellings import is_financial_year, read_stamp
from tsedu.core.calendar.parser.stamps import Stamp, from_times, is_monotonic, pack, take
from tsedu.data.reader.layout.axis import TimeAxis
from tsedu.data.reader.layout.headers import Header
from tsedu.data.reader.numbers import is_missing
from tsedu.data.reader.table import RawSeries, RawTable

PARTS = {  # of a year, and of a month
    "Y": words.PARTS_OF_YEAR | {"D": (words.DAY | {"doy", "yday"}, [365, 366])},
    "M": {"D": (words.DAY, [28, 29, 30, 31])},
}
PLURALS = {"H": "halves", "Q": "quarters", "M": "months", "W": "weeks", "D": "days"}
NUMBERED = re.compile(r"(?:([^\W\d]*)[ ._]*)(\d{1,3})(?:[.,]0*)?")  # 7, 7.0 or Day 7


def part_columns(
    table: RawTable, header: Header, axis: TimeAxis, values: list[int]
) -> tuple[dict[int, Stamp], list[str]]:
    """Return the part of a year or month that each column stands for ({} if none), and notices.

    The stamps are in the year 2000. A day that is only counted has month 0.
    """
    whole = axis.stamps.unit[axis.dated_rows[0]]
    if whole not in PARTS or (axis.stamps.unit[axis.dated_rows] != whole).any():
        return {}, []
    for row in header.rows:
        labels = {j: cell for j, cell in enumerate(row) if cell and j not in axis.columns}
        found, notices = _numbered_parts(labels, row[axis.columns[0]], whole)
        found = found or (_named_parts(labels) if whole == "Y" else {})
        if found and len(set(found.values())) == len(found):
            return found, notices + _left_out_notice(table, row, found, values)
    if whole == "Y" and len(values) == 12 and not any(header.names(j) for j in values[1:]):
        notice = (
            "The twelve columns after the year have no names, and were read as January to "
            "December. To read just one of them, pass its position as column."
        )
        return {j: Stamp("M", 2000, month) for month, j in enumerate(values, start=1)}, [notice]
    return {}, []


def _named_parts(labels: dict[int, str]) -> dict[int, Stamp]:
    """Return the labels such as Jan, Q1, Week 1 or Jan 31 that are of the commonest unit."""
    named = {j: label for j, label in labels.items() if words.words_of(label)}
    days = {j: read_stamp(f"{label} 2000") for j, label in named.items()}
    days = {j: day for j, day in days.items() if day and day.unit == "D"}
    parts = {j: read_stamp(f"2000 {label}") or days.get(j) for j, label in named.items()}
    by_unit = {
        unit: {j: p for j, p in parts.items() if p and p.unit == unit and 1 <= p.month <= 12}
        for unit in "MQHWD"
    }
    unit = max(by_unit, key=lambda unit: len(by_unit[unit]))
    return by_unit[unit] if len(by_unit[unit]) >= (2 if unit == "H" else 3) else {}


def _numbered_parts(
    labels: dict[int, str], corner: str, whole: str
) -> tuple[dict[int, Stamp], list[str]]:
    """Read labels 1, 2, 3, … as the parts that `corner` names, or that there are so many of."""
    matches = {j: NUMBERED.fullmatch(words.normalise(label)) for j, label in labels.items()}
    numbers = {j: int(m[2]) for j, m in matches.items() if m and m[1] in ("", *words.DAY)}
    if len(numbers) < max(2, len(labels) / 2) or min(numbers.values()) < 1:
        return {}, []
    highest = max(numbers.values())
    said = set(words.words_of(" ".join([corner, *(labels[j] for j in numbers)])))
    if whole == "Y" and said & words.DAY and highest <= 31:  # they may be the days of any month
        return {}, []
    kinds = PARTS[whole].items()
    named = [unit for unit, (names, counts) in kinds if said & names and highest <= max(counts)]
    counted = [unit for unit, (_, counts) in kinds if highest in counts]
    is_sparse = len(numbers) <= 0.8 * highest
    # 1 and 2 are seldom halves, and twelve ages or stores are not months.
    if not named and (not counted or highest <= 2 or is_sparse or said & words.NUMBERED_ITEMS):
        return {}, []
    unit = (named or counted)[0]
    parts = {
        j: Stamp(unit, 2000, 0, n) if unit == "D" else read_stamp(f"2000{unit}{n}")
        for j, n in numbers.items()
    }
    is_clear = named or (unit == "M" and said <= words.TIME)
    notice = (
        f"The labels 1 to {highest} were read as {PLURALS[unit]}. If each is a series of its own, "
        "pass its label as column."
    )
    return {j: part for j, part in parts.items() if part}, [] if is_clear else [notice]


def _left_out_notice(
    table: RawTable, labels: list[str], parts: dict[int, Stamp], values: list[int]
) -> list[str]:
    """Return a notice of other values, except totals and the columns beside a whole year."""
    others = [j for j in values if j not in parts and not words.is_called(labels[j], words.SUMMARY)]
    rows, unit = table.transposed_from, parts[min(parts)].unit
    if not rows and len(parts) == max(PARTS["Y"][unit][1]):
        others = [j for j in others if labels[j].isdecimal()]
    places = [
        f"{labels[j]!r} in " + (f"row {rows[j]}" if rows else f"column {j + 1}") for j in others
    ]
    notice = (
        f"The values for {format_labels(places)} were left out. If they belong to the "
        "series, label them like the others."
    )
    return [notice] if others else []


def stack_parts(wholes: RawSeries, columns_of: dict[int, Stamp]) -> RawSeries:
    """Return one series that reads the table row by row."""
    assert wholes.stamps is not None
    columns, parts = np.array(list(columns_of)), pack(columns_of.values())
    dated, error = np.flatnonzero(wholes.stamps.unit != ""), wholes.error
    place = 400 * parts.month + parts.day
    if not is_monotonic(pd.Index(place)):  # a financial year, such as April to March
        parts.year += place < place[0]
        place += 10_000 * (place < place[0])
        if not ((np.diff(place) > 0).all() and is_financial_year(wholes.date_text(dated[0]))):
            error = (
                "The periods of the table do not run from January on, so it is unclear which "
                "year each is in. Write a year that spans two as in 2023-24, or rearrange the "
                "table by calendar year."
            )
    starts = to_dates(wholes.stamps, "day")
    order = np.argsort(place)[:: -1 if starts[dated[0]] > starts[dated[-1]] else 1]
    row, part = np.repeat(np.arange(len(starts)), len(order)), np.tile(order, len(starts))
    stamps, own = take(parts, part), take(wholes.stamps, row)
    stamps.year += own.year - 2000
    if parts.month[0] == 0:
        first = starts.to_numpy("M8[D]")[row]
        days, whole = first + (stamps.day - 1), f"M8[{own.unit[row == dated[0]][0]}]"
        stamps = from_times(days, Stamp("D", 0))
        stamps.month[days.astype(whole) != first.astype(whole)] = 0  # such as day 31 of April
    stamps.unit[own.unit == ""] = ""
    rows, columns = wholes.rows[row], columns[part]
    # The table has cells for days and weeks that some years lack. They are dropped if blank.
    is_rare = to_dates(stamps, "day").isna() | ((stamps.unit == "W") & (stamps.day == 53))
    is_blank = np.array([*map(is_missing, wholes.table.columns[columns, rows])])
    kept = np.flatnonzero(~(is_rare & is_blank) | (own.unit == ""))
    rows, columns, stamps = rows[kept], columns[kept], take(stamps, kept)
    return replace(wholes, rows=rows, columns=columns, stamps=stamps, is_offered=True, error=error)
