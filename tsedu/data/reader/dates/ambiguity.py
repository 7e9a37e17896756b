"""Convert stamps to dates: decide the order of day and month, the century and the time of day."""

import datetime
import re

import numpy as np
import pandas as pd

from tsedu.core.calendar.labels import is_monotonic
from tsedu.data.reader.dates.placement import to_calendar
from tsedu.data.reader.errors import DateOrderError
from tsedu.data.reader.stamps import Stamps, count_distinct
from tsedu.data.reader.table import RawSeries

YEARS_AHEAD = 10  # a two-digit year may lie this far in the future
# For each part that may be written first: the stamp's fields that hold the year, month and day.
ORDERS = {"day": [0, 1, 2], "month": [0, 2, 1], "year": [2, 1, 0]}


def read_dates(series: RawSeries, dayfirst: bool | None) -> pd.DatetimeIndex | None:
    """Return the date of each row, or None if the rows have no dates or only numbers."""
    if (stamps := series.stamps) is None:
        return None
    if (undated := stamps.unit == "").any():
        k = int(np.argmax(undated))
        problem = f"{series.date_text(k)!r} is not a date" if series.date_text(k) else "no date"
        raise ValueError(
            f"In {series.place(k)}, among the dated rows: {problem}. Correct the row or delete it."
        )
    if stamps.unit[0] == "N":
        return None
    if dayfirst is None and stamps.either_order.any():
        dates = _infer_order(series, stamps)
    else:
        dates = _to_dates(stamps, "month" if dayfirst is False else "day")
    if dates.hasnans:
        k = int(np.argmax(dates.isna()))
        hint = "" if dayfirst is None or not stamps.either_order[k] else f" with {dayfirst=}"
        raise ValueError(
            f"In {series.place(k)}, {series.date_text(k)!r} is not a valid date{hint}."
        )
    if stamps.either_order.any():
        series.assumed["date_order"] = next(
            f"{first} first" for first in ORDERS if dates.equals(_to_dates(stamps, first))
        )
    _check_short_months(series, stamps, dates)
    _check_year_first(series, stamps, dates)
    return _with_times(series, stamps, _undo_swap(series, stamps, dates))


def _to_dates(stamps: Stamps, first: str) -> pd.DatetimeIndex:
    """Return the dates, with NaT if invalid. `first` is the first part of an ambiguous date."""
    parts = np.array([stamps.year, stamps.month, stamps.day], dtype=np.int64)
    year, month, day = np.where(stamps.either_order, parts[ORDERS[first]], parts)
    months = (12 * (_with_century(year) - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    days[(month < 1) | (month > 12) | (days.astype("datetime64[M]") != months)] = "NaT"
    return pd.DatetimeIndex(days.astype("datetime64[us]"), name="date")


def _with_century(years: np.ndarray) -> np.ndarray:
    """Add centuries to two-digit years: in sequence if possible, up to YEARS_AHEAD from now."""
    latest = datetime.date.today().year + YEARS_AHEAD
    if (years < 100).all():
        unwrapped = np.unwrap(years, period=100).astype(int)
        steps = np.diff(unwrapped)
        if (steps >= 0).all() or (steps <= 0).all():
            return unwrapped + (latest - unwrapped.max()) // 100 * 100
    return np.where(years < 100, latest - (latest - years) % 100, years)


def _infer_order(series: RawSeries, stamps: Stamps) -> pd.DatetimeIndex:
    """Return the dates in the one order that is valid and regular, or raise DateOrderError."""
    readings = {first: _to_dates(stamps, first) for first in ("day", "month")}
    day, month = readings.values()
    if day.equals(month):
        return day
    valid = [dates for dates in (day, month) if not dates.hasnans]
    regular = [dates for dates in valid if _is_regular(dates)]
    if len(regular) == 1:
        return regular[0]
    if not regular:
        if (year := _year_first_dates(stamps)) is not None:
            return year
        for dates in (day, month):  # the caller reports the few invalid dates
            if 0 < np.mean(dates.isna()) <= 0.2 and _is_regular(dates.dropna()):
                return dates
        if len(valid) == 1:
            return valid[0]
    if not valid:
        k, m = int(np.argmax(day.isna())), int(np.argmax(month.isna()))
        raise DateOrderError(
            f"The order of day and month is unclear: {series.date_and_place(k)} is no date with "
            f"the day first, and {series.date_and_place(m)} is none with the month first. "
            "Write them all one way."
        )
    k = int(np.argmax(day != month))
    raise DateOrderError(
        f"The order of day and month is unclear: {series.date_and_place(k)} "
        f"could be {day[k]:%d %B %Y} or {month[k]:%d %B %Y}, and "
        f"{'both readings give' if regular else 'neither gives'} a regular calendar. Pass "
        "dayfirst=True for day/month/year, or dayfirst=False for month/day/year.",
        {"Day first (31/12/2024)": True, "Month first (12/31/2024)": False},
    )


def _year_first_dates(stamps: Stamps) -> pd.DatetimeIndex | None:
    """Return the dates with the year first (24/01/31), or None unless they are then regular."""
    if not (stamps.either_order & (stamps.year < 100)).all():
        return None
    dates = _to_dates(stamps, "year")
    return dates if not dates.hasnans and _is_regular(dates) else None


def _check_year_first(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> None:
    """Add a notice if yearly dates such as 24/01/05 could be the days of January 2024."""
    is_fixed_day = not (np.ptp(stamps.day) or dates[0].is_month_start or dates[0].is_month_end)
    if is_fixed_day and dates.year.is_unique and _year_first_dates(stamps) is not None:
        form = re.sub(r"^\d+(\D)\d+(\D)\d+$", r"%y\1%m\2%d", series.date_text(0))
        series.notices.append(
            f"{series.date_text(0)!r} was read as {dates[0]:%d %B %Y}. If the year comes first, "
            f"pass date_format={form!r}."
        )


def _undo_swap(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Swap day and month back where a spreadsheet misread 05/01, but left 13/01 as text."""
    converted = ~stamps.either_order
    if converted.all() or (dates.day[converted] > 12).any() or is_monotonic(dates):
        return dates
    swapped = stamps.copy()
    swapped.either_order = True
    corrected = dates.where(~converted, _to_dates(swapped, "month"))
    if not is_monotonic(corrected):
        return dates
    k = int(np.argmax(corrected != dates))
    series.notices.append(
        "A spreadsheet seems to have swapped day and month in some dates, and they were swapped "
        f"back: {series.date_and_place(k)} was read as {corrected[k]:%d %B %Y}."
    )
    return corrected


def _is_regular(dates: pd.DatetimeIndex) -> bool:
    distinct = dates.unique().sort_values()
    if len(distinct) < 2:
        return True
    calendar = to_calendar(distinct, "D")[1]
    return calendar is not None and calendar.coverage > 0.5


def _check_short_months(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> None:
    """Add a notice, or raise, if Jan-05 may be the 5th of January and not January 2005."""
    if not ((stamps.unit == "M") & (stamps.year < 100)).all():
        return
    same_month = np.diff(dates.month) == 0
    if same_month.all():
        series.notices.append(f"{series.date_text(0)!r} was read as {dates[0]:%B %Y}.")
    elif same_month.mean() > 0.5:
        raise ValueError(
            f"Dates such as {series.date_and_place(0)} seem to have no year. "
            "Save them in full, as in 2024-01-31."
        )


def _with_times(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return the dates, with the time of day added if days have values at several times."""
    seconds, zones = stamps.seconds, stamps.zone
    if count_distinct(stamps) < 1.2 * dates.nunique():
        return _local_days(series, stamps, dates) if (zones == 0).all() else dates
    if np.ptp(zones) > 0:  # false if any is unknown
        seconds = seconds - zones
        series.notices.append("The times have more than one offset from UTC, and were put in UTC.")
    return dates + pd.TimedeltaIndex(np.round(seconds * 1e6).astype("timedelta64[us]"))


def _local_days(series: RawSeries, stamps: Stamps, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Move UTC times to the next day if they look like local midnight east of Greenwich."""
    is_late = (stamps.seconds >= 11 * 3600) & (stamps.seconds % 1800 == 0)
    local = dates + pd.TimedeltaIndex(is_late.astype("timedelta64[D]"))
    avoids_sundays = (dates.day_of_week[is_late] == 6).any() and local.day_of_week.max() < 5
    if not (is_late.any() and (avoids_sundays or local.is_month_start.all())):
        return dates
    k = int(np.argmax(is_late))
    series.notices.append(
        f"Times such as {series.date_and_place(k)} were taken for local midnight "
        f"written in UTC, so that one is dated {local[k]:%Y-%m-%d}."
    )
    return local
