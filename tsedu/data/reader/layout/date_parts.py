"""Join a date that is split over columns: year, month, day, hour and so on, or date and time."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from statistics import mode
from typing import TypeAlias

import numpy as np

from tsedu.core.calendar.labels import is_two_years
from tsedu.data.reader import words
from tsedu.data.reader.dates.formats import formatted
from tsedu.data.reader.dates.spellings import read_stamp
from tsedu.data.reader.stamps import Stamp, Stamps, count, read_distinct, take
from tsedu.data.reader.table import Cells, Table, filled, spread

CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm])?")
CLEAR_PART = r"[^\W\d]{3}|M\d\d|Q\d"
DAY_NUMBER = re.compile(r"(0?[1-9]|[12]\d|3[01])[.,]?")
NUMBERED = [("M", words.MONTH, 12), ("Q", words.QUARTER, 4), ("W", words.WEEK, 53)]
NUMBERED += [("H", words.HALF, 2)]
Dated: TypeAlias = tuple[tuple[int, ...], Stamps]  # the columns, and the stamps that they make


def ways_to_date(table: Table, names: list[str], j: int, stamps: Stamps) -> Iterator[Dated]:
    """Column j with the columns that complete its dates, if there are any, and then alone."""
    dated: Dated = (j,), stamps
    if _unit(stamps) == "Y":
        dated = _with_part_of_year(table, names, j, stamps) or dated
    if _unit(dated[1]) == "D":
        dated = _with_time_of_day(table, names, *dated)
    if len(dated[0]) > 1:
        yield dated
    yield (j,), stamps


def _unit(stamps: Stamps) -> str:
    return mode([unit for unit in spread(stamps.unit) if unit] or [""])


def _crowded(stamps: Stamps) -> bool:
    """Whether so many dates are repeated that a part of them must be in another column."""
    dated = take(stamps, np.flatnonzero(stamps.unit != ""))
    return count(dated) < 0.75 * len(dated)


def _with_time_of_day(
    table: Table, names: list[str], columns: tuple[int, ...], stamps: Stamps
) -> Dated:
    """Add a column of clock times, or those of hours, minutes and seconds."""
    for kind, seconds in ((words.HOUR, 3600), (words.MINUTE, 60), (words.SECOND, 1)):
        for k in _nearest(max(columns), len(names), columns):
            cells, named = table.columns[k], words.is_called(names[k], kind)
            follows = k == max(columns) + 1 and seconds == 3600
            is_clock = follows and any(map(CLOCK.fullmatch, filled(cells)))
            # Beside dates that need no more, "Hour" may be that of the day's peak.
            needed = is_clock or (named and _crowded(stamps))
            if needed and (times := _times(cells, seconds, named)) is not None:
                columns, stamps = (*columns, k), stamps.copy()
                stamps.seconds += times.seconds
                stamps.unit[times.unit == ""] = ""
                break
        else:
            break
    return columns, stamps


def _times(cells: Cells, seconds: int, named: bool) -> Stamps | None:
    """Times such as 9:30 and, under a name for them, counts of `seconds`, 930 or 093000."""
    sample = filled(cells)
    numbers = [cell for cell in {*cells[:2000], *sample} if cell.isdecimal()] if named else []
    digits, first, most = max(map(len, numbers), default=0), 0, 24 if seconds == 3600 else 59
    if seconds == 3600 and digits == 2 and (slots := max(map(int, numbers))) in (48, 96):
        seconds, first, most = 86400 // slots, 1, slots  # half or quarter hours, counted from 1

    def read(cell: str) -> Stamp | None:
        if named and cell.isdecimal() and digits <= 2:
            time = seconds * (int(cell) - first)
            return Stamp("D", 2000, seconds=time) if first <= int(cell) <= most else None
        if named and cell.isdecimal():
            cell = ":".join(re.findall("..", cell.zfill(digits + digits % 2)))
        return read_stamp(f"2000-01-01 {cell}") if ":" in cell or not cell else None

    return read_distinct(read, cells) if _most([read(c) for c in sample], 0.7) else None


def _most(found: list[Stamp | None] | list[bool], share: float) -> bool:
    return sum(map(bool, found)) > share * len(found)


def _with_part_of_year(table: Table, names: list[str], j: int, written: Stamps) -> Dated | None:
    """Dates from a year column and one of months, quarters, weeks or days, and perhaps of days."""
    # A year may be written only beside its first month.
    above = np.maximum.accumulate(table.columns[j].astype(bool) * np.arange(len(written)))
    years = take(written, above)
    below = np.flatnonzero(above != np.arange(len(above)))
    years.unit[below[~table.columns[:, below].astype(bool).any(axis=0)]] = ""
    years.unit[table.comments] = ""
    rows, crowded = np.flatnonzero(years.unit != ""), _crowded(years)

    ways, some = {}, spread(rows, 2000)
    for k in _nearest(j, len(names), (j,)):
        name = names[k] if crowded or not words.is_called(names[k], words.MEASURES) else "?"
        prefix = _prefix(filled(table.columns[k][some]), name) if name or abs(k - j) < 5 else None
        if prefix is None and abs(k - j) == 1 and crowded:
            days_follow = k + 1 < len(names) and _are_days(table.columns[k + 1][some])
            prefix = _guessed_prefix(filled(table.columns[k][rows[:2000]], 2000), name, days_follow)
        if prefix is not None:
            year = np.where(years.unit != "", years.year, 0)
            ways[k] = read_distinct(partial(_part, prefix), year, table.columns[k])
    if not ways:
        return None

    def days(k: int) -> int | None:
        """The column of days that goes with a column of months."""
        for d in _nearest(k, len(names), (j, k)) if _unit(ways[k]) == "M" else ():
            named = words.is_called(names[d], words.DAY)
            sure = named and words.is_called(names[d], words.TIME)  # "Days" may count rainy ones
            possible = named or (abs(d - k) == 1 and len(names[d]) < 2)
            if (sure or (possible and _crowded(ways[k]))) and _are_days(table.columns[d][some]):
                return d
        return None

    k = max(ways, key=lambda k: (days(k) is not None, count(ways[k])))  # the finest
    stamps, d = ways[k], days(k)
    if _unit(stamps) == "M" and is_two_years(table.columns[j][above[rows[-1]]]):
        _roll_over(stamps)
    if d is None:
        return (j, k), stamps
    day = read_distinct(_day, table.columns[d])
    stamps.day, stamps.unit = day.day, np.where(stamps.unit == "M", day.unit, "")
    return (j, k, d), stamps


def _roll_over(stamps: Stamps) -> None:
    """Of a year such as 2012-13, the months before its first fall in 2013."""
    monthly = stamps.unit == "M"
    latest = stamps.month[monthly & (stamps.year == stamps.year[monthly].max())]
    backwards = np.sign(np.diff(stamps.month[monthly])).sum() < 0
    stamps.year[monthly & (stamps.month < latest[-1 if backwards else 0])] += 1


def _prefix(sample: list[str], name: str) -> str | None:
    """What to write before each cell to make it a part of a year; None if it is no such thing."""
    # M1 and S2 are more often kinds of money and sectors, unless the header says otherwise.
    clear = r"." if not name or words.is_called(name, words.TIME | words.HALF) else CLEAR_PART
    parts = [_part("", 2020, c) if re.match(clear, c) and not _small(c) else None for c in sample]
    if _most([part is not None and part.unit != "Y" for part in parts], 0.5):
        return ""
    if words.plain(name) in words.DAY_OF_YEAR:
        return "day"
    # A name of one letter proves nothing: T may be a temperature, and M men.
    numbers = [int(cell.rstrip(".,")) if _small(cell) else 0 for cell in sample]
    for prefix, kind, most in NUMBERED:
        named = len(name) > 1 and words.is_called(name, kind)
        if named and _most([1 <= number <= most for number in numbers], 0.7):
            return prefix
    return None


def _guessed_prefix(cells: list[str], name: str, days_follow: bool) -> str | None:
    """Small numbers beside a repeating year are months or quarters, if they count round."""
    numbers = [int(cell.rstrip(".,")) for cell in cells if _small(cell)]
    if len(numbers) <= 0.7 * len(cells) or not 1 <= min(numbers) <= max(numbers) <= 12:
        return None
    if len(name) > 1 and not words.is_called(name, words.TIME):
        return None
    if days_follow and sum(a == b for a, b in pairwise(numbers)) >= len(numbers) / 2:
        return "M"
    if sum(abs(b - a) in (1, 3, 11) for a, b in pairwise(numbers)) < 0.6 * (len(numbers) - 1):
        return None
    return "Q" if max(numbers) == 4 and len(numbers) > 4 else "M"


def _small(cell: str) -> bool:
    return re.fullmatch(r"\d\d?[.,]?", cell) is not None


def _nearest(j: int, width: int, taken: tuple[int, ...]) -> list[int]:
    return sorted(set(range(width)) - set(taken), key=lambda k: (abs(k - j), k < j))


def _part(prefix: str, year: int, cell: str) -> Stamp | None:
    if not (year and cell):
        return None
    if words.is_called(cell, words.SUMMARY):
        return Stamp("Y", year)
    if prefix == "day":
        return formatted("%Y %j")(f"{year} {cell}")
    stamp = read_stamp(f"{year} {prefix}{cell}")
    is_week = "w" in (prefix + cell).lower()
    return stamp if stamp and (stamp.unit != "D" or is_week) else None


def _day(cell: str) -> Stamp | None:
    return Stamp("D", 0, day=int(cell.rstrip(".,"))) if DAY_NUMBER.fullmatch(cell) else None


def _are_days(cells: Cells) -> bool:
    return _most([_day(cell) for cell in spread(cells)], 0.8)
