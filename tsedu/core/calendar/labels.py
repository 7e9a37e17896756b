"""Convert an index to dates where its labels are dates, such as "Jan 2020", 202001 or (2020, 1)."""

import re
from contextlib import suppress
from datetime import timedelta, timezone
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from tsedu.core.calendar.grid import find_calendar
from tsedu.core.calendar.parser.cells import without_zero_decimals
from tsedu.core.calendar.parser.dates import infer_dates, lacks_year, week_notice
from tsedu.core.calendar.parser.spellings import is_financial_year
from tsedu.core.calendar.parser.stamps import Stamps, is_monotonic
from tsedu.core.calendar.parser.whole_column import part_notice, read_time_column

FIRST_YEAR, LAST_YEAR = 1500, 2200  # numbers outside these are not taken for years
ISO = re.compile(r"\d{4}-\d\d(-\d\d?([ T][\d:.]+ ?(Z|[-+][\d:]+)?)?)?")


def format_label(entry: Any) -> str:
    """Format one entry of an index for a message. A time of midnight is left out."""
    if isinstance(entry, tuple):
        return f"({', '.join(map(format_label, entry))})"
    is_day = isinstance(entry, pd.Timestamp) and entry.time() == entry.time().min
    return str(entry.date() if is_day else entry)


def format_labels(index: pd.Index | list[str], most: int = 6) -> str:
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
    are_financial_years = len(index) > 1 and all(map(is_financial_year, index))
    return all(map(ISO.match, index)) and not are_financial_years


def dates_of(index: pd.Index, guesses: list[str] | None = None) -> pd.DatetimeIndex | None:
    """The date of each entry; None if they are not dates. Notices are added to `guesses`.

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
        return dates_of(index.astype(object), guesses)
    if isinstance(index, pd.MultiIndex):
        joined = _join_levels([index.get_level_values(k) for k in range(index.nlevels)])
        return None if joined is None else dates_of(joined, guesses)
    if index.inferred_type in ("date", "datetime"):
        with suppress(ValueError):  # unless they are in several time zones
            return pd.DatetimeIndex(index)
        index = index.map(str)
    elif index.dtype.kind in "iu" and re.fullmatch(r"(1[5-9]|2[01])\d{4,}", str(index[0])):
        index = index.astype(str)
    if index.inferred_type != "string" or index.hasnans:
        return None
    name = index.name if isinstance(index.name, str) else ""
    dates, notices = _parse(tuple(index.tolist()), name, is_iso(index))
    if guesses is not None:
        guesses += notices
    return None if dates is None else dates.rename(index.name)


def _join_levels(levels: list[pd.Index]) -> pd.Index | None:
    """Return labels made from levels such as (year, month), or the only level that varies."""
    year = next((level for level in levels if are_years(level)), None)
    if year is None:
        varying = [level for level in levels if level.nunique() > 1]
        return varying[0] if len(varying) == 1 else None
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
        else:
            separator = "M"
    minutes = ":00" if len(parts) == 3 else ""  # year, month, day and hour
    rows = zip(year, *parts, strict=True)
    return pd.Index([separator.join(map(str, row)) + minutes for row in rows])


@lru_cache(maxsize=4)  # one fit asks for the same dates many times
def _parse(
    labels: tuple[str, ...], name: str, are_iso: bool
) -> tuple[pd.DatetimeIndex | None, list[str]]:
    """Return the dates, as a file's are parsed, and notices. None if not dates, or ambiguous."""
    cells = without_zero_decimals(np.array([label.strip() for label in labels], dtype=object))
    read = read_time_column(cells, name) if re.search(r"\d", cells[0]) else None
    if read is None or lacks_year(stamps := read[0]) or (days := infer_dates(stamps)) is None:
        return None, []
    dates = _with_times(days, stamps)
    # ISO text is surely meant as dates, so the caller reports one that is invalid or repeated.
    if not are_iso:
        is_plausible = not dates.hasnans and dates.is_unique and are_years(dates.year)
        # The 05 of Jan-05 is taken for a year only if the dates are then in order.
        if not is_plausible or ((stamps.year < 100).any() and not is_monotonic(dates)):
            return None, []
    return dates, part_notice(stamps, cells[0], name) + week_notice(stamps)


def _with_times(days: pd.DatetimeIndex, stamps: Stamps) -> pd.DatetimeIndex:
    """Add the time and zone. If the offset varies, use local time unless UTC is more regular."""
    clock = days + np.round(1e6 * stamps.seconds).astype("m8[us]")
    offsets = np.nan_to_num(stamps.zone).astype(int)
    if np.ptp(offsets):
        return max(clock, (clock - offsets.astype("m8[s]")).tz_localize("UTC"), key=_regularity)
    zone = timezone(timedelta(seconds=int(offsets[0])))
    return clock if np.isnan(stamps.zone).all() else clock.tz_localize(zone)


def _regularity(dates: pd.DatetimeIndex) -> float:
    """Return 0 if a date repeats, and otherwise 1 plus the coverage of the dates' calendar."""
    if not dates.is_unique:
        return 0.0
    calendar = None if dates.hasnans else find_calendar(dates.sort_values())
    return 1 + calendar.coverage if calendar else 1.0
