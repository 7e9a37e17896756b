"""Convert stamps to dates: decide the century, the order of day and month, and the weeks."""

import datetime

import numpy as np
import pandas as pd

from tsedu.core.calendar.grid import Calendar, find_calendar, monthly_calendar
from tsedu.core.calendar.parser.stamps import MONTHS_IN, Stamps

YEARS_AHEAD = 10  # a two-digit year may lie this far in the future
# For each part that may be written first: the stamp's fields that hold the year, month and day.
ORDERS = {"day": [0, 1, 2], "month": [0, 2, 1], "year": [2, 1, 0]}


def to_dates(stamps: Stamps, first: str) -> pd.DatetimeIndex:
    """Return the dates, with NaT if invalid. `first` is the first part of an ambiguous date."""
    parts = np.array([stamps.year, stamps.month, stamps.day], dtype=np.int64)
    year, month, day = np.where(stamps.either_order, parts[ORDERS[first]], parts)
    months = (12 * (_with_century(year) - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    days[(month < 1) | (month > 12) | (days.astype("datetime64[M]") != months)] = "NaT"
    if (is_week := stamps.unit == "W").any():
        days[is_week] = _infer_weeks(year[is_week], day[is_week])[0]
    days[stamps.unit == ""] = "NaT"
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


def week_starts(years: np.ndarray, weeks: np.ndarray | int, weekday: str) -> np.ndarray:
    """Return the first day of each week. Week 1 contains 4 January, and starts on `weekday`."""
    new_year = (years - 1970).astype("M8[Y]").astype("M8[D]")
    return np.busday_offset(new_year + 3, 0, "backward", weekday) + 7 * (weeks - 1)


def _infer_weeks(years: np.ndarray, weeks: np.ndarray) -> tuple[np.ndarray, str]:
    """Return the first day of each week, and a description unless they are ISO weeks.

    Weeks start on Monday (ISO) or Sunday (US epidemiological weeks), and the two give a week 53 to
    different years. Take the one that fits with fewer skipped weeks.
    """
    fitting = []
    for weekday, kind in ("Mon", ""), ("Sun", "US epidemiological weeks, dated by their Sunday"):
        starts = week_starts(years, weeks, weekday)
        if (starts < week_starts(years + 1, 1, weekday)).all():
            fitting.append((starts, kind))
    if fitting:
        return min(fitting, key=lambda pair: np.ptp(pair[0]))
    lengths = 52 + np.isin(np.arange(years.min(), years.max() + 1), years[weeks == 53])
    weeks_before = (lengths.cumsum() - lengths)[years - years.min()]
    kind = "consecutive, with dates that are only a guide: no calendar has a week 53 in those years"
    return week_starts(years.min(), weeks_before + weeks, "Mon"), kind


def week_notice(stamps: Stamps) -> list[str]:
    """Return a notice if the stamps are weeks that the ISO calendar does not fit."""
    is_week = stamps.unit == "W"
    kind = _infer_weeks(stamps.year[is_week], stamps.day[is_week])[1] if is_week.any() else ""
    return [f"The weeks do not fit the ISO calendar, and were read as {kind}."] if kind else []


def infer_dates(stamps: Stamps) -> pd.DatetimeIndex | None:
    """Return the dates in the one order of day and month that is valid and regular, or None."""
    day = to_dates(stamps, "day")
    if not stamps.either_order.any() or day.equals(month := to_dates(stamps, "month")):
        return day
    valid = [dates for dates in (day, month) if not dates.hasnans]
    if regular := [dates for dates in valid if is_regular(dates)]:
        if len(regular) > 1 and not day.is_unique:  # the hours run on past midnight in one order
            seconds, clock_changes = stamps.seconds.astype("m8[s]"), np.timedelta64(2, "h")
            regular = [d for d in regular if np.ptp(np.diff(d + seconds)) <= clock_changes]
        return regular[0] if len(regular) == 1 else None
    if (year := year_first_dates(stamps)) is not None:
        return year
    for dates in (day, month):  # the caller reports the few invalid dates
        if 0 < np.mean(dates.isna()) <= 0.2 and is_regular(dates.dropna()):
            return dates
    return valid[0] if len(valid) == 1 else None


def lacks_year(stamps: Stamps) -> bool:
    """Whether dates such as Jan-05 mostly keep their month, so that 05 is a day and not a year."""
    same_month = np.diff(stamps.month) == 0
    are_short = ((stamps.unit == "M") & (stamps.year < 100)).all()
    return bool(are_short and not same_month.all() and same_month.mean() > 0.5)


def year_first_dates(stamps: Stamps) -> pd.DatetimeIndex | None:
    """Return the dates with the year first (24/01/31), or None unless they are then regular."""
    if not (stamps.either_order & (stamps.year < 100)).all():
        return None
    dates = to_dates(stamps, "year")
    return dates if not dates.hasnans and is_regular(dates) else None


def is_regular(dates: pd.DatetimeIndex) -> bool:
    distinct = dates.unique().sort_values()
    if len(distinct) < 2:
        return True
    calendar = to_calendar(distinct, "D")[1]
    return calendar is not None and calendar.coverage > 0.5


def to_calendar(dates: pd.DatetimeIndex, unit: str) -> tuple[pd.DatetimeIndex, Calendar | None]:
    """Return sorted, distinct `dates` moved to their calendar, and that calendar or None.

    The last date is dropped if it repeats a month or week, as when a price site adds today's price.
    """
    if unit in MONTHS_IN:
        return _to_months(dates, MONTHS_IN[unit])
    is_sparse = len(dates) > 3 and (dates[-2] - dates[-3]).days > 3 and dates.is_normalized
    if is_sparse and (before := find_calendar(dates[:-1])):
        period = "W" if isinstance(before.freq, pd.offsets.Week) else "M"
        if (before.months or period == "W") and not dates[-2:].to_period(period).is_unique:
            dates = dates[:-1]
    # Dates in distinct months get a monthly calendar, however many months are skipped.
    calendar = find_calendar(dates) or monthly_calendar(dates.to_numpy("M8[D]"))
    if calendar and calendar.months and np.ptp(dates.day[1:-1] if len(dates) > 4 else 0) <= 7:
        by_working_days = str(calendar.freq).lstrip("0123456789").startswith("B")
        if not (by_working_days and dates.equals(calendar.dates(calendar.slots, dates))):
            return _to_months(dates, 1)
    if calendar and isinstance(calendar.freq, pd.offsets.Week):
        return calendar.dates(calendar.slots, dates), calendar
    return dates, calendar


def _to_months(dates: pd.DatetimeIndex, fallback: int) -> tuple[pd.DatetimeIndex, Calendar | None]:
    """Move all dates to the start, or all to the end, of their month. Also return the calendar."""
    stride = int(np.gcd.reduce(np.diff(12 * dates.year + dates.month)))
    if len(dates) < 6 and stride not in (3, 12) and not (stride > 12 and len(dates) > 2):
        stride = fallback  # January, March and May are months with gaps
    if stride % 12 and 12 % stride:
        stride = fallback
    ends = dates + pd.offsets.MonthEnd(0)
    placed = ends if np.median(dates.day) > 24 else ends - pd.offsets.MonthBegin()
    return placed, monthly_calendar(placed.to_numpy("M8[D]"), stride=stride)
