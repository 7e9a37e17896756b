"""Find the regular calendar that dates lie on, allowing for skips, weekends and holidays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tsedu.data.reader.stamps import MONTHS_IN
from tsedu.sample.calendar import step

LONGEST_HOLIDAY = 4  # working days; a longer silence in trading data is a gap


@dataclass(frozen=True)
class Calendar:
    """`dates` are the given ones as they lie on `index`, which has the skipped ones too.

    `dates` is one short if the last is a second value for its month or week, as when a price
    site adds today's price.
    """

    dates: pd.DatetimeIndex
    index: pd.DatetimeIndex
    coverage: float  # the share of the calendar's dates that are given
    working_days: int = 0  # in a week, if not all seven


def find_calendar(dates: pd.DatetimeIndex, unit: str) -> Calendar | None:
    """The calendar of two or more sorted, distinct dates; None if they are irregular."""
    if not dates.is_normalized:
        return _within_days(dates)
    if unit in MONTHS_IN:
        return _by_months(dates, MONTHS_IN[unit])
    days = _day_numbers(dates)
    gaps = np.diff(days)
    if np.median(gaps) > 26 and not (len(gaps) > 1 and (gaps == 28).all()):
        monthly = _without_extra(dates, _month_numbers(dates))
        if monthly is not None and _keeps_day_of_month(monthly):
            return _by_months(monthly, 1)
    if np.median(gaps) >= 6 and (weekly := _by_weeks(dates)):
        return weekly
    if gaps.min() == 1:
        daily = _by_days(dates)
        return daily if np.median(gaps) == 1 or daily.coverage > 0.5 else None
    even = _on(dates, pd.offsets.Day(int(np.gcd.reduce(gaps))))
    return even if even.coverage > 0.75 else None


def in_order(dates: pd.DatetimeIndex) -> bool:
    """Whether the dates run oldest first or newest first."""
    return dates.is_monotonic_increasing or dates.is_monotonic_decreasing


def _on(dates: pd.DatetimeIndex, offset: Any) -> Calendar:
    index = pd.date_range(dates[0], dates[-1], freq=offset, name=dates.name, unit="us")
    return Calendar(dates, index, len(dates) / len(index))


def _day_numbers(dates: pd.DatetimeIndex) -> np.ndarray:
    return dates.to_numpy().astype("datetime64[D]").astype(np.int64)


def _month_numbers(dates: pd.DatetimeIndex) -> np.ndarray:
    return dates.to_numpy().astype("datetime64[M]").astype(np.int64)


def _without_extra(dates: pd.DatetimeIndex, periods: np.ndarray) -> pd.DatetimeIndex | None:
    """The dates, if each has a period to itself, but for the last."""
    shares = np.diff(periods) == 0
    if shares[:-1].any() or (shares[-1] and len(dates) < 4):
        return None
    return dates[:-1] if shares[-1] else dates


def _keeps_day_of_month(dates: pd.DatetimeIndex) -> bool:
    """Whether the dates keep to one week of the month. The first and last may be part months."""
    days = dates.day.to_numpy()
    inner = days[1:-1] if len(days) > 4 else days
    return bool(np.ptp(inner) <= 7)


def _by_months(dates: pd.DatetimeIndex, least: int) -> Calendar:
    """Steps of whole months. Starts and ends of months are kept; other days move to one."""
    stride = int(np.gcd.reduce(np.diff(_month_numbers(dates))))
    if len(dates) < 6 and stride not in (3, 12) and not (stride > 12 and len(dates) > 2):
        stride = least  # January, March and May are months with gaps
    if stride % 12 and 12 % stride:
        stride = least
    exact = step(dates)
    working = (pd.offsets.BMonthBegin, pd.offsets.BMonthEnd)
    if isinstance(exact, working) and exact.n == stride:
        return _on(dates, exact)
    at_end = bool(np.median(dates.day) > 24)
    months = dates.to_numpy().astype("datetime64[M]")
    ends = (months + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    days = ends if at_end else months
    placed = pd.DatetimeIndex(days.astype("datetime64[us]"), name=dates.name)
    month = placed[0].month
    offset: Any
    if stride % 12 == 0:
        offset = (pd.offsets.YearEnd if at_end else pd.offsets.YearBegin)(stride // 12, month=month)
    elif stride == 3 and at_end:
        offset = pd.offsets.QuarterEnd(startingMonth=9 + (month - 1) % 3 + 1)
    elif stride == 3:
        offset = pd.offsets.QuarterBegin(startingMonth=(month - 1) % 3 + 1)
    else:
        offset = (pd.offsets.MonthEnd if at_end else pd.offsets.MonthBegin)(stride)
    return _on(placed, offset)


def _by_weeks(dates: pd.DatetimeIndex) -> Calendar | None:
    """Steps of whole weeks. A date that a holiday moved goes back to the usual weekday."""
    weekly = _without_extra(dates, _day_numbers(dates) - dates.day_of_week.to_numpy())
    if weekly is None:
        return None
    weekdays = weekly.day_of_week.to_numpy()
    usual = int(np.bincount(weekdays).argmax())
    placed = weekly + pd.TimedeltaIndex((usual - weekdays).astype("timedelta64[D]"))
    weeks = int(np.gcd.reduce(np.diff(_day_numbers(placed)))) // 7
    calendar = _on(placed.rename(dates.name), pd.offsets.Week(weeks, weekday=usual))
    return calendar if np.mean(weekdays == usual) >= 0.7 and calendar.coverage > 0.5 else None


def closed_days(dates: pd.DatetimeIndex) -> list[int]:
    """The weekdays, Monday being 0, on which there is as good as never a value."""
    counts = np.bincount(dates.day_of_week, minlength=7)
    span = (dates[-1] - dates[0]).days
    if span >= 28:
        closed = np.flatnonzero(counts < 0.2 * counts.max()).tolist()
        return closed if len(closed) <= 2 else []
    passes_weekend = span > 6 - dates[0].day_of_week
    return [5, 6] if passes_weekend and not counts[5:].any() else []


def _by_days(dates: pd.DatetimeIndex) -> Calendar:
    closed = closed_days(dates)
    every_day = _on(dates, "D")
    if not closed:
        return every_day
    working = every_day.index[~every_day.index.day_of_week.isin(closed)]
    given = working.isin(dates)
    # Holidays that the file leaves out stay out, like weekends. A long silence is a gap.
    silence = np.cumsum(given)
    too_long = np.bincount(silence, weights=~given)[silence] > LONGEST_HOLIDAY
    # Only Monday to Friday is recognised again without a freq, so other weeks keep their holidays.
    weekend = closed == [5, 6]
    index = dates.union(working[too_long] if weekend else working)
    if index.equals(working):
        week = "".join(str(int(day not in closed)) for day in range(7))
        index = _on(dates, "B" if weekend else pd.offsets.CustomBusinessDay(weekmask=week)).index
    else:
        index = pd.DatetimeIndex(index.to_numpy(), name=dates.name)
    return Calendar(dates, index, float(given.mean()), 7 - len(closed))


def _within_days(dates: pd.DatetimeIndex) -> Calendar | None:
    offset = step(dates)
    if offset is None or (dates[-1] - dates[0]) / (dates[0] + offset - dates[0]) > 2 * len(dates):
        return None
    calendar = _on(dates, offset)
    return calendar if dates.isin(calendar.index).all() else None
