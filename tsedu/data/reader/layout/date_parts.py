"""Join a date that is split over columns: year, month, day, hour and so on, or date and time."""

import re
from functools import partial
from itertools import pairwise
from statistics import mode
from typing import TypeAlias

import numpy as np

from tsedu.core.calendar.parser import words
from tsedu.core.calendar.parser.cells import Cells, nonblank, share, subsample
from tsedu.core.calendar.parser.formats import format_reader
from tsedu.core.calendar.parser.spellings import is_financial_year, read_stamp
from tsedu.core.calendar.parser.stamps import Stamp, Stamps, count_distinct, read_distinct, take
from tsedu.data.reader.table import RawTable

CLOCK = re.compile(r"\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm])?")
CLEAR_PART = r"[^\W\d]{3}|M\d\d|Q\d"
DateColumns: TypeAlias = tuple[tuple[int, ...], Stamps]  # column positions, and their stamps


def date_columns(table: RawTable, names: list[str], j: int, stamps: Stamps) -> list[DateColumns]:
    """Return column j with the columns that complete its dates, if any, and column j alone."""
    dated: DateColumns = (j,), stamps
    if _commonest_unit(stamps) == "Y":
        dated = _with_part_of_year(table, names, j, stamps) or dated
    if _commonest_unit(dated[1]) == "D":
        dated = _with_time_of_day(table, names, *dated)
    return [dated, ((j,), stamps)] if len(dated[0]) > 1 else [dated]


def _commonest_unit(stamps: Stamps) -> str:
    return mode([unit for unit in subsample(stamps.unit) if unit] or [""])


def _has_repeats(stamps: Stamps) -> bool:
    """Whether over a quarter of the dates are repeats, so another column must complete them."""
    dated = take(stamps, np.flatnonzero(stamps.unit != ""))
    return count_distinct(dated) < 0.75 * len(dated)


def _with_time_of_day(
    table: RawTable, names: list[str], columns: tuple[int, ...], stamps: Stamps
) -> DateColumns:
    """Add a column of clock times, or those of hours, minutes and seconds."""
    for kind, seconds in ((words.HOUR, 3600), (words.MINUTE, 60), (words.SECOND, 1)):
        for k in _by_distance(max(columns), len(names), columns):
            cells, named = table.columns[k], words.is_called(names[k], kind)
            is_beside = k == max(columns) + 1 or (k == min(columns) - 1 and _has_repeats(stamps))
            is_clock = seconds == 3600 and is_beside and any(map(CLOCK.fullmatch, nonblank(cells)))
            # If the dates are already unique, "Hour" may be a value, such as the peak hour.
            needed = is_clock or (named and _has_repeats(stamps))
            if needed and (times := _read_times(cells, seconds, named)) is not None:
                columns, stamps = (*columns, k), stamps.copy()
                stamps.seconds += times.seconds
                stamps.unit[times.unit == ""] = ""
                break
        else:
            break
    return columns, stamps


def _read_times(cells: Cells, seconds: int, named: bool) -> Stamps | None:
    """Read times such as 9:30, or return None. If `named`, also 930 and counts of `seconds`."""
    sample = nonblank(cells)
    numbers = [cell for cell in {*cells[:2000], *sample} if cell.isdecimal()] if named else []
    digits, first, highest = max(map(len, numbers), default=0), 0, 25 if seconds == 3600 else 59
    if seconds == 3600 and digits == 2 and (slots := max(map(int, numbers))) in (48, 50, 96):
        seconds, first = 900 if slots == 96 else 1800, 1  # quarter or half hours, counted from 1
        highest = 25 * 3600 // seconds  # the day on which the clocks go back has 25 hours

    def read(cell: str) -> Stamp | None:
        if named and cell.isdecimal() and digits <= 2:
            time = seconds * (int(cell) - first)
            return Stamp("D", 2000, seconds=time) if first <= int(cell) <= highest else None
        if named and cell.isdecimal():
            cell = ":".join(re.findall("..", cell.zfill(digits + digits % 2)))
        return read_stamp(f"2000-01-01 {cell}") if ":" in cell or not cell else None

    return read_distinct(read, cells) if share(map(read, sample)) > 0.7 else None


def _with_part_of_year(
    table: RawTable, names: list[str], j: int, stamps: Stamps
) -> DateColumns | None:
    """Join the years in column j to a column of months, quarters, weeks or days, if any."""
    # A year may be written only beside its first month.
    has_year = table.columns[j].astype(bool)
    above = np.maximum.accumulate(np.where(has_year, np.arange(len(stamps)), 0))
    years = take(stamps, above)
    below = np.flatnonzero(above != np.arange(len(above)))
    years.unit[below[~table.columns[:, below].astype(bool).any(axis=0)]] = ""
    years.unit[table.comments] = ""
    rows, has_repeats = np.flatnonzero(years.unit != ""), _has_repeats(years)

    options, sample = {}, subsample(rows, 2000)
    for k in _by_distance(j, len(names), (j,)):
        name = names[k] if has_repeats or not words.is_called(names[k], words.MEASURES) else "?"
        column = table.columns[k]
        prefix = _part_prefix(nonblank(column[sample]), name) if name or abs(k - j) < 5 else None
        if prefix is None and abs(k - j) == 1 and has_repeats:
            days_follow = k + 1 < len(names) and _are_days(table.columns[k + 1][sample])
            prefix = _guess_prefix(nonblank(column[rows[:2000]], 2000), name, days_follow)
        if prefix is not None:
            year = np.where(years.unit != "", years.year, 0)
            options[k] = read_distinct(partial(_read_part, prefix), year, column)
    if not options:
        return None

    def day_column(k: int) -> int | None:
        """Return the column of days that goes with the months in column k, or None."""
        for d in _by_distance(k, len(names), (j, k)) if _commonest_unit(options[k]) == "M" else ():
            named = words.is_called(names[d], words.DAY)
            sure = named and words.is_called(names[d], words.TIME)  # "Days" may be a count
            possible = named or (abs(d - k) == 1 and len(names[d]) < 2)
            needed = sure or (possible and _has_repeats(options[k]))
            if needed and _are_days(table.columns[d][sample]):
                return d
        return None

    k = max(options, key=lambda k: (day_column(k) is not None, count_distinct(options[k])))
    stamps, d = options[k], day_column(k)
    if _commonest_unit(stamps) == "M" and is_financial_year(table.columns[j][above[rows[-1]]]):
        _to_calendar_years(stamps)
    if d is None:
        return (j, k), stamps
    day = read_distinct(_read_day, table.columns[d])
    stamps.day, stamps.unit = day.day, np.where(stamps.unit == "M", day.unit, "")
    return (j, k, d), stamps


def _to_calendar_years(stamps: Stamps) -> None:
    """In a financial year such as 2012-13, move the months before its starting month to 2013."""
    monthly = stamps.unit == "M"
    latest = stamps.month[monthly & (stamps.year == stamps.year[monthly].max())]
    backwards = np.sign(np.diff(stamps.month[monthly])).sum() < 0
    stamps.year[monthly & (stamps.month < latest[-1 if backwards else 0])] += 1


def _part_prefix(sample: list[str], name: str) -> str | None:
    """Return the prefix that makes these cells parts of a year ("Q" for 1 to 4), or None."""
    # M1 and S2 are more often kinds of money and sectors, unless the header says otherwise.
    pattern = r"." if not name or words.is_called(name, words.TIME | words.HALF) else CLEAR_PART
    texts = (cell for cell in sample if re.match(pattern, cell) and _short_integer(cell) is None)
    parts = [_read_part("", 2020, cell) for cell in texts]
    if sum(part is not None and part.unit != "Y" for part in parts) > 0.5 * len(sample):
        return ""
    if words.normalise(name) in words.DAY_OF_YEAR:
        return "day"
    # A header of one letter is ignored: T may mean temperature, and M men.
    numbers = [_short_integer(cell) or 0 for cell in sample]
    for prefix, (kind, counts) in words.PARTS_OF_YEAR.items():
        named = len(name) > 1 and words.is_called(name, kind)
        if named and share(1 <= number <= max(counts) for number in numbers) > 0.7:
            return prefix
    return None


def _guess_prefix(cells: list[str], name: str, days_follow: bool) -> str | None:
    """Return "M" or "Q" if the cells cycle through months or quarters, and otherwise None."""
    numbers = [number for number in map(_short_integer, cells) if number is not None]
    if len(numbers) <= 0.7 * len(cells) or not 1 <= min(numbers) <= max(numbers) <= 12:
        return None
    if len(name) > 1 and not words.is_called(name, words.TIME):
        return None
    if days_follow and sum(a == b for a, b in pairwise(numbers)) >= len(numbers) / 2:
        return "M"
    if sum(abs(b - a) in (1, 3, 11) for a, b in pairwise(numbers)) < 0.6 * (len(numbers) - 1):
        return None
    return "Q" if max(numbers) == 4 and len(numbers) > 4 else "M"


def _short_integer(cell: str) -> int | None:
    return int(cell.rstrip(".,")) if re.fullmatch(r"\d\d?[.,]?", cell) else None


def _by_distance(j: int, width: int, taken: tuple[int, ...]) -> list[int]:
    """Return the columns not in `taken`, the nearest to column j first."""
    return sorted(set(range(width)) - set(taken), key=lambda k: (abs(k - j), k < j))


def _read_part(prefix: str, year: int, cell: str) -> Stamp | None:
    if not (year and cell):
        return None
    if words.is_called(cell, words.SUMMARY):
        return Stamp("Y", year)
    if prefix == "day":
        return format_reader("%Y %j")(f"{year} {cell}")
    stamp = read_stamp(f"{year} {prefix}{cell}")
    return stamp if stamp and stamp.unit != "D" else None


def _read_day(cell: str) -> Stamp | None:
    return Stamp("D", 0, day=day) if 1 <= (day := _short_integer(cell) or 0) <= 31 else None


def _are_days(cells: Cells) -> bool:
    return share(map(_read_day, subsample(cells))) > 0.8
