"""Infer the regular calendar of some dates, even if a few are missing or moved.

A calendar gives each of its dates a whole number, its slot: consecutive dates have consecutive
slots. A missing date is then an unused slot, and a forecast's dates are those of the next slots.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

DAY, MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")
LONGEST_HOLIDAY = 4  # in trading days; a longer run without data counts as missing
WORKING_WEEK = [True] * 5 + [False] * 2


@dataclass(frozen=True, eq=False)
class Calendar:
    """The slot of each observed date, and a function that gives the time of any slots."""

    slots: np.ndarray
    time_of: Callable[[np.ndarray], np.ndarray]
    period: int  # slots in a season
    freq: Any = None  # pandas' name for the calendar, if it has one
    months: int = 0  # the step in months, or 0 if it is not a whole number of months
    max_holiday: int = 0  # the longest run of unused slots that counts as a holiday
    in_utc: bool = False  # whether the steps are equal in UTC, and so ignore clock changes

    @property
    def coverage(self) -> float:
        """The share of the slots from first to last that have an observed date."""
        return (1 + np.count_nonzero(np.diff(self.slots))) / (1 + self.slots[-1] - self.slots[0])

    def skipped_slots(self, *, holidays: bool = False) -> np.ndarray:
        """Return the slots with no observed date. Holidays are included only if `holidays`."""
        jumps = np.flatnonzero(np.diff(self.slots) > 1 + (0 if holidays else self.max_holiday))
        runs = [np.arange(self.slots[i] + 1, self.slots[i + 1]) for i in jumps]
        return np.concatenate([self.slots[:0], *runs])

    def dates(self, slots: np.ndarray, like: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """The dates of these slots, with the name, resolution and time zone of `like`."""
        dates = pd.DatetimeIndex(self.time_of(slots).astype("M8[us]"), name=like.name)
        if self.in_utc and like.tz:
            dates = dates.tz_localize("UTC").tz_convert(like.tz)
        return self.with_freq(localize(dates, like.tz).as_unit(like.unit))

    def with_freq(self, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """Return the dates with `freq` set if they conform to it, and otherwise unchanged."""
        with suppress(Exception):  # pandas has several errors for a local time that it skips
            return pd.DatetimeIndex(dates, freq=self.freq)
        return dates


Candidates = Iterator[tuple[Calendar, float]]  # calendars, each with a weight


def localize(dates: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex:
    """Give naive times a zone. A skipped time moves forward; a repeated one is summer time."""
    if zone is None or dates.tz is not None:
        return dates
    return dates.tz_localize(zone, ambiguous=np.ones(len(dates), bool), nonexistent="shift_forward")


def find_calendar(dates: pd.DatetimeIndex) -> Calendar | None:
    """The calendar of sorted, distinct dates; None if they are irregular."""
    clock = dates.tz_localize(None).to_numpy("M8[us]")
    utc = dates.tz_convert(None).to_numpy("M8[us]") if dates.tz else clock
    if len(dates) < 2 or not np.diff(utc).all():
        return None
    days = clock.astype("M8[D]")
    times, even = clock - days, replace(_fixed_step_calendar(utc), in_utc=True)
    if even.coverage == 1 and np.ptp(times):
        return even
    if not np.diff(days).all():
        return _best_calendar(_intraday_candidates(even, clock, days))
    found, time = _best_calendar(_daily_candidates(days)), _mode(times)
    return replace(found, time_of=lambda slots: found.time_of(slots) + time) if found else None


def _best_calendar(scored: Candidates) -> Calendar | None:
    """Return the first calendar with the highest coverage × weight, or None if it fits badly."""
    calendar, _ = max(scored, key=lambda pair: pair[0].coverage * pair[1])
    return calendar if calendar.coverage > 0.5 or np.median(np.diff(calendar.slots)) == 1 else None


def _daily_candidates(days: np.ndarray) -> Candidates:
    """Return calendars for distinct days, weighted by 1 + the share of days they match exactly."""
    gaps = np.diff(days) // DAY
    gap = np.median(gaps)
    found = [_fixed_step_calendar(days)]
    if gap <= 7 and (weekdays := _weekday_calendar(days)):
        found.insert(0, weekdays)
    if gap >= 6 and (weeks := _weekly_calendar(days)):
        found.append(weeks)
    if gap >= 9 and (months := monthly_calendar(days, per_month=max(1, round(30.4 / gap)))):
        # Three Mondays that are 28 days apart may all happen to be the first of their month.
        by_chance = len(gaps) > 1 and not (gaps % 14).any() and gaps.max() <= 28
        found.insert(len(found) if by_chance else 0, months)
    return ((c, 1 + float(np.mean(c.time_of(c.slots) == days))) for c in found)


def _fixed_step_calendar(times: np.ndarray) -> Calendar:
    """Return a calendar of equal steps. Its season is a day, a week or 52 weeks, if one fits."""
    gaps = np.diff(times)
    step = np.gcd.reduce(gaps.view(np.int64)).astype(gaps.dtype)
    freq: Any = pd.Timedelta(step)
    season = DAY if step < DAY else 7 * DAY if step == DAY else step
    if not step % (7 * DAY):
        freq = pd.offsets.Week(int(step // (7 * DAY)), weekday=int(_weekday(times[:1])[0]))
        season = 364 * DAY
    elif not step % DAY:
        freq = pd.offsets.Day(int(step // DAY))
    period = 1 if season % step else int(season // step)
    return Calendar((times - times[0]) // step, lambda slots: times[0] + slots * step, period, freq)


def _weekly_calendar(days: np.ndarray) -> Calendar | None:
    """Return a calendar of whole weeks, if at least 70% of the dates share a weekday; else None."""
    weekdays = _weekday(days)
    shifts = _mode(weekdays) - weekdays
    usual = days + shifts * DAY
    fits = np.diff(usual).all() and np.mean(shifts == 0) >= 0.7
    return _fixed_step_calendar(usual) if fits else None


def closed_weekdays(days: np.ndarray) -> np.ndarray:
    """Return, for each weekday from Monday, whether it has almost no observations."""
    counts = np.bincount(_weekday(days), minlength=7)
    fortnight = np.arange(days[0], min(days[-1], days[0] + 14 * DAY), DAY)
    occurrences = np.bincount(_weekday(fortnight), minlength=7)
    closed = (counts < 0.2 * counts.max()) & (occurrences > 1)
    closed[5:] |= occurrences[5:].all() and not counts[5:].any()  # one empty weekend is enough
    return closed


def _weekday_calendar(days: np.ndarray) -> Calendar | None:
    """Return a calendar of 2 to 6 weekdays, or None. A closed day shares the previous slot."""
    is_open = ~closed_weekdays(days)
    if not 1 < is_open.sum() < 7:
        return None
    is_trading, mask = is_open.tolist() == WORKING_WEEK, "".join(map(str, is_open.astype(int)))
    start = np.busday_offset(days[0], 0, "backward", mask)
    return Calendar(
        np.busday_count(start, days + DAY, mask) - 1,
        lambda slots: np.busday_offset(start, slots, weekmask=mask),
        period=int(is_open.sum()),
        freq="B" if is_trading else pd.offsets.CustomBusinessDay(weekmask=mask),
        max_holiday=LONGEST_HOLIDAY if is_trading else 0,
    )


def monthly_calendar(days: np.ndarray, per_month: int = 1, stride: int = 0) -> Calendar | None:
    """Return a calendar of one date every `stride` months or `per_month` a month; else None."""
    months, day = days.astype("M8[M]"), _day_of_month(days)
    _, first, counts = np.unique(months, return_index=True, return_counts=True)
    if len(full := first[counts == per_month]) < min(per_month, 2):
        return None
    usual_days = np.array([np.median(day[full + j]) for j in range(per_month)])
    part = np.abs(day[:, None] - usual_days).argmin(axis=1)
    stride = stride or max(1, int(np.gcd.reduce(np.diff(months).view(np.int64))))
    slots = (months - months[0]).view(np.int64) // stride * per_month + part
    if not np.diff(slots).all() or len(set(part)) < per_month:
        return None
    inner = slice(1, -1) if len(days) > 4 else slice(None)  # the ends may be parts of months
    is_steady = np.ptp((day - usual_days[part])[inner]) <= 7 / per_month
    if not (is_steady or (per_month == 1 and len(days) > 5 and np.diff(slots).max() == 1)):
        return None
    rules = [_monthly_rule(days[part == j]) for j in range(per_month)]

    def time_of(slots: np.ndarray) -> np.ndarray:
        month = months[0] + slots // per_month * stride * MONTH
        part = (slots % per_month).astype(np.intp)  # np.choose needs intp: 32 bits in a browser
        return np.choose(part, [_date_in_month(month, *rule) for rule in rules])

    period = 1 if 12 % stride else 12 // stride * per_month
    freq = _month_freq(rules, stride, int(months[0].astype(int)) % 12 + 1)
    return Calendar(slots, time_of, period, freq, months=stride if per_month == 1 else 0)


def _monthly_rule(days: np.ndarray) -> tuple[int, str, str]:
    """Return the (day of month, roll, weekmask) for `_date_in_month` that matches most dates.

    The last working day is the 31st rolled back to Monday–Friday. The second Tuesday is the 8th
    rolled forward to a Tuesday.
    """
    months, usual = days.astype("M8[M]"), int(_mode(_day_of_month(days)))
    weekday = f"{10 ** (6 - int(_mode(_weekday(days)))):07}"
    rules = [
        *product((1, 31, usual, 30), ["forward"], ["1111111"]),
        *product((31, 1, usual, usual - 1, usual + 1), ["forward", "backward"], ["1111100"]),
        *product((1, 8, 15, 22), ["forward"], [weekday]),
        (31, "backward", weekday),
    ]
    matches = [np.count_nonzero(_date_in_month(months, *rule) == days) for rule in rules]
    return rules[np.argmax(matches)]


def _date_in_month(months: np.ndarray, day: int, roll: Any, weekmask: str) -> np.ndarray:
    last = (months + MONTH).astype("M8[D]") - DAY
    wanted = months.astype("M8[D]") + (day - 1) * DAY
    return np.busday_offset(np.minimum(wanted, last), 0, roll, weekmask)


def _month_freq(rules: list[tuple[int, str, str]], stride: int, month: int) -> str | None:
    name = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905
    match rules:
        case [(1 | 31 as day, _, "1111111" | "1111100" as mask)]:
            business, edge = "B" if mask == "1111100" else "", "S" if day == 1 else "E"
            if stride % 12 == 0:
                return f"{stride // 12}{business}Y{edge}-{name[month - 1]}"
            if stride == 3:
                return f"{business}Q{edge}-{name[(month - 1) % 3 + (9 if day == 31 else 0)]}"
            return f"{stride}{business}M{edge}"
        case [(1, _, _), (day, _, _)]:
            return f"SMS-{day}"
        case [(day, _, _), (31, _, _)]:
            return f"SME-{day}"
    return None


def _intraday_candidates(even: Calendar, clock: np.ndarray, days: np.ndarray) -> Candidates:
    """Yield calendars of equal steps in UTC and in local time, then one of daily opening hours."""
    yield even, 1.0
    if not (np.diff(clock) > np.timedelta64(0, "s")).all():
        return
    yield _fixed_step_calendar(clock), 1.0
    (dates, day), (times, time) = (np.unique(a, return_inverse=True) for a in (days, clock - days))
    times_recur = len(dates) > 1 and len(clock) > 1.5 * len(times)
    if times_recur and (daily := _best_calendar(_daily_candidates(dates))):
        n = len(times)
        # The weight is below 1, so that a few missing hours are not taken for closing times.
        yield Calendar(
            daily.slots[day] * n + time,
            lambda slots: daily.time_of(slots // n) + times[slots % n],
            period=n,
            max_holiday=(LONGEST_HOLIDAY + 1) * n - 1,
        ), 0.9  # fmt: skip


def _weekday(days: np.ndarray) -> np.ndarray:
    return (days.astype("M8[D]").astype(np.intp) + 3) % 7  # 1 January 1970 was a Thursday


def _day_of_month(days: np.ndarray) -> np.ndarray:
    return (days - days.astype("M8[M]")) // DAY + 1


def _mode(values: np.ndarray) -> Any:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts.argmax()]
