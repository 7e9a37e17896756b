"""Convert an index to dates where its labels are dates, such as "Jan 2020", 202001 or (2020, 1)."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any

import pandas as pd
from pandas.tseries.api import guess_datetime_format

from tsedu.core.calendar.grid import find_calendar

FIRST_YEAR, LAST_YEAR = 1500, 2200  # numbers outside these are not taken for years
ISO = re.compile(r"\d{4}-\d\d(-\d\d?([ T][\d:.]+ ?(Z|[-+][\d:]+)?)?)?")
FINANCIAL_YEAR = re.compile(r"(?:FY ?)?([12]\d{3}) ?[-/–] ?(?:[12]\d)?(\d\d)")
QUARTER = re.compile(r"(?i)^(?:(\d{4})[- ]?Q([1-4])|Q([1-4])[- ]?(\d{4}))$")
ZONE = re.compile(r"(?<=:\d\d)(\.\d+)? ?(Z|[-+]\d\d(:?\d\d)?)$")
# Formats that pandas does not guess
FORMATS = [
    *("%Y%m", "%YM%m", "%m/%Y", "%b %Y", "%B %Y", "%b-%Y", "%Y %b", "%Y %B", "%G-W%V %u"),
    *("%Y %m", "%Y %m %d", "%Y %m %d %H"),
    *("%b-%y", "%b %y", "%d-%b-%y", "%d %b %y", "%d/%m/%y", "%m/%d/%y", "%d.%m.%y"),
]


def format_label(entry: Any) -> str:
    """Format one entry of an index for a message. A time of midnight is left out."""
    if isinstance(entry, tuple):
        return f"({', '.join(map(format_label, entry))})"
    is_day = isinstance(entry, pd.Timestamp) and entry.time() == entry.time().min
    return str(entry.date() if is_day else entry)


def format_labels(index: pd.Index, most: int = 6) -> str:
    """Format the first `most` entries of an index, and a count of the rest, for a message."""
    shown = ", ".join(format_label(entry) for entry in index[:most])
    return shown + (f" and {len(index) - most:,} more" if len(index) > most else "")


def format_range(index: pd.Index) -> str:
    """Format the ends of an index for a message, as "1990 to 1995"."""
    return f"{format_label(index[0])} to {format_label(index[-1])}"


def are_years(index: pd.Index) -> bool:
    """Whether an index is of numbers that can only be years, whole or with a fraction."""
    return index.dtype.kind in "iuf" and FIRST_YEAR <= index.min() <= index.max() <= LAST_YEAR


def is_iso(index: pd.Index) -> bool:
    """Whether an index is of date objects, or of text such as 2020-01-31."""
    if index.inferred_type in ("date", "datetime"):
        return True
    if index.inferred_type != "string" or index.hasnans or not ISO.fullmatch(index[0]):
        return False
    return all(map(ISO.match, index)) and not _are_financial_years(index)


def _are_financial_years(index: pd.Index) -> bool:
    return len(index) > 1 and all(map(is_financial_year, index))


def is_financial_year(text: str) -> bool:
    """Whether a label names a financial year, as 2012-13 and 2012/2013 do."""
    match = FINANCIAL_YEAR.fullmatch(text)
    return match is not None and (int(match[1]) + 1) % 100 == int(match[2])


def dates_of(index: pd.Index) -> pd.DatetimeIndex | None:
    """The date of each entry; None if they are not dates.

    >>> dates_of(pd.Index(["2020Q4", "2021Q1"])).month.tolist()
    [10, 1]
    """
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        with suppress(pd.errors.OutOfBoundsDatetime):  # before 1678, in pandas 2
            return index.to_timestamp()
    if isinstance(index, pd.RangeIndex) or len(index) == 0:
        return None
    if isinstance(index, pd.CategoricalIndex):
        return dates_of(index.astype(object))
    if isinstance(index, pd.MultiIndex):
        return _from_levels([index.get_level_values(k) for k in range(index.nlevels)])
    if is_iso(index):
        return _from_iso(index)
    if index.dtype.kind in "iu" and index[0] > 100 * FIRST_YEAR:
        return _from_text(index.astype(str))
    return _from_text(index) if index.inferred_type == "string" and not index.hasnans else None


def _from_iso(index: pd.Index) -> pd.DatetimeIndex:
    """Parse ISO dates. If the UTC offset varies, use local time unless UTC is more regular."""
    if index.inferred_type != "string":
        with suppress(ValueError):  # unless they are in several time zones
            return pd.DatetimeIndex(index)
    text = index.map(str)
    if len({zone[2] if zone else None for zone in map(ZONE.search, text)}) == 1:
        return pd.to_datetime(text, format="ISO8601", errors="coerce")
    utc = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
    clock = pd.to_datetime([ZONE.sub(r"\1", t) for t in text], format="ISO8601", errors="coerce")
    return max(clock.rename(index.name), utc, key=_regularity)


def _from_levels(levels: list[pd.Index]) -> pd.DatetimeIndex | None:
    """Return dates from levels such as (year, month), or from the only level that varies."""
    year = next((level for level in levels if are_years(level)), None)
    if year is None:
        varying = [level for level in levels if level.nunique() > 1]
        return dates_of(varying[0]) if len(varying) == 1 else None
    parts = [level for level in levels if level is not year][:: -1 if year is levels[-1] else 1]
    separator = " "
    if len(parts) == 1 and parts[0].dtype.kind in "iu":
        name, most, multi_year = str(parts[0].name).lower(), parts[0].max(), year.nunique() > 1
        if name.startswith("q") or (most == 4 and multi_year and not name.startswith("mon")):
            separator = "Q"
        elif name.startswith("w") or most > 12:
            separator = "-W"
        elif most < 12 and multi_year and not name.startswith("mon") and parts[0].min() == 1:
            return None  # halves, terms or the like
    rows = zip(year, *parts, strict=True)
    return _from_text(pd.Index([separator.join(map(str, row)) for row in rows]))


def _from_text(index: pd.Index) -> pd.DatetimeIndex | None:
    """Parse with the format that gives the most regular distinct dates. None if none, or a tie."""
    if _are_financial_years(index) or not any(map(str.isdecimal, index[0])):
        return None
    text = [QUARTER.sub(_first_month, entry.strip()) for entry in index]
    text = [f"{entry} 1" if "-W" in entry else entry for entry in text]  # an ISO week's Monday
    best = list(_parse_with_each_format(text))
    if not all(dates.equals(best[0]) for dates in best):
        most = max(map(_regularity, best))
        best = [dates for dates in best if _regularity(dates) == most]
    return best[0].rename(index.name) if best and all(map(best[0].equals, best)) else None


def guess_formats(text: str) -> list[str]:
    """Return pandas' guesses at the format of a date: month first, then day first."""
    with warnings.catch_warnings(action="ignore"):  # pandas warns when the day cannot be first
        orders = [False] if re.match(r"\d{4}", text) else [False, True]
        forms = [guess_datetime_format(text, dayfirst) for dayfirst in orders]
    return [form for form in forms if form and "%Y" in form]


def _parse_with_each_format(text: list[str]) -> Iterator[pd.DatetimeIndex]:
    guesses = guess_formats(text[0])
    # "May" is both a month's name and its abbreviation.
    for form in {*FORMATS, *guesses, *(guess.replace("%B", "%b") for guess in guesses)}:
        try:
            datetime.strptime(text[0], form)  # a quick way to rule most of them out
            dates = pd.to_datetime(text, format=form)
        except (ValueError, OverflowError):
            continue
        if "%y" in form:  # 49 means 1949. As 05 may not be a year, require order below.
            too_late = dates.year > pd.Timestamp.now().year + 10
            dates = dates.where(~too_late, dates - pd.DateOffset(years=100))
        if dates.is_unique and are_years(dates.year) and ("%y" not in form or is_monotonic(dates)):
            yield dates


def _first_month(quarter: re.Match[str]) -> str:
    return f"{quarter[1] or quarter[4]}M{3 * int(quarter[2] or quarter[3]) - 2:02}"


def _regularity(dates: pd.DatetimeIndex) -> float:
    """Return 0 if a date repeats, and otherwise 1 plus the coverage of the dates' calendar."""
    if not dates.is_unique:
        return 0.0
    calendar = None if dates.hasnans else find_calendar(dates.sort_values())
    return 1 + calendar.coverage if calendar else 1.0


def is_monotonic(index: pd.Index) -> bool:
    """Whether an index runs oldest first or newest first."""
    return index.is_monotonic_increasing or index.is_monotonic_decreasing
