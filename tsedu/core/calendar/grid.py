"""Find the regular calendar that dates keep, though some are skipped or moved.

Every calendar is a numbering of its dates: consecutive dates have consecutive slots. A skipped
date is then a slot that is not taken, and a forecast's dates are those of the next slots.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

DAY, MONTH = np.timedelta64(1, "D"), np.timedelta64(1, "M")
LONGEST_HOLIDAY = 4  # open days; a longer silence in trading data is a gap
WORKING_WEEK = [True] * 5 + [False] * 2
Numbering = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Calendar:
    """The slot of each given date, and the time of any slot."""

    slots: np.ndarray
    time_of: Numbering
    period: int  # slots in a season
    freq: Any = None  # pandas' name for the calendar, if it has one
    months: int = 0  # in a step, if it is whole months
    holiday: int = 0  # so many slots in a row can be left out, and nothing is missing
    in_utc: bool = False  # steps of fixed length, which take no notice of a clock change

    @property
    def coverage(self) -> float:
        """The share of the slots that are taken."""
        return (1 + np.count_nonzero(np.diff(self.slots))) / (1 + self.slots[-1] - self.slots[0])

    def skipped(self, *, holidays: bool = False) -> np.ndarray:
        """The slots that are not taken."""
        jumps = np.flatnonzero(np.diff(self.slots) > 1 + (0 if holidays else self.holiday))
        runs = [np.arange(self.slots[i] + 1, self.slots[i + 1]) for i in jumps]
        return np.concatenate([self.slots[:0], *runs])

    def dates(self, slots: np.ndarray, like: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """The dates of these slots, with the name, resolution and time zone of `like`."""
        dates = pd.DatetimeIndex(self.time_of(slots).astype("M8[us]"), name=like.name)
        if self.in_utc and like.tz:
            dates = dates.tz_localize("UTC").tz_convert(like.tz)
        return self.named(in_zone(dates, like.tz).as_unit(like.unit))

    def named(self, dates: pd.DatetimeIndex) -> pd.DatetimeIndex:
        """The dates with their `freq`, if they are a whole stretch of the calendar."""
        with suppress(Exception):  # pandas has several errors for a local time that it skips
            return pd.DatetimeIndex(dates, freq=self.freq)
        return dates


def in_zone(dates: pd.DatetimeIndex, zone: Any) -> pd.DatetimeIndex:
    """Clock times in a time zone, also where a clock change skips or repeats them."""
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
    times, even = clock - days, replace(_even(utc), in_utc=True)
    if even.coverage == 1 and np.ptp(times):
        return even
    if not np.diff(days).all():
        return _best(_within_days(even, clock, days))
    found, time = _best(_by_days(days)), _commonest(times)
    return found and replace(found, time_of=lambda slots: found.time_of(slots) + time)


def _best(scored: Iterator[tuple[Calendar, float]]) -> Calendar | None:
    """The first of the calendars that explain most, each weighed by the trust put in it."""
    calendar, _ = max(scored, key=lambda pair: pair[0].coverage * pair[1])
    return calendar if calendar.coverage > 0.5 or np.median(np.diff(calendar.slots)) == 1 else None


def _by_days(days: np.ndarray) -> Iterator[tuple[Calendar, float]]:
    """The calendars that fit at most one date a day. A date that is off its day halves in worth."""
    gaps = np.diff(days) // DAY
    gap = np.median(gaps)
    found = [_even(days)]
    if gap <= 7 and (weekdays := _open_weekdays(days)):
        found.insert(0, weekdays)
    if gap >= 6 and (weeks := _by_weeks(days)):
        found.append(weeks)
    if gap >= 9 and (months := by_months(days, per_month=max(1, round(30.4 / gap)))):
        # Three Mondays that are 28 days apart may all happen to be the first of their month.
        by_chance = len(gaps) > 1 and not (gaps % 14).any() and gaps.max() <= 28
        found.insert(len(found) if by_chance else 0, months)
    return ((c, 1 + float(np.mean(c.time_of(c.slots) == days))) for c in found)


def _even(times: np.ndarray) -> Calendar:
    """Steps of one length. The season is a day, a week or 52 weeks, if they divide it."""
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


def _by_weeks(days: np.ndarray) -> Calendar | None:
    """Steps of whole weeks, where a holiday has moved some dates off the usual weekday."""
    weekdays = _weekday(days)
    moves = _commonest(weekdays) - weekdays
    usual = days + moves * DAY
    return _even(usual) if np.diff(usual).all() and np.mean(moves == 0) >= 0.7 else None


def closed_weekdays(days: np.ndarray) -> np.ndarray:
    """For each weekday from Monday, whether it as good as never has a value."""
    counts = np.bincount(_weekday(days), minlength=7)
    fortnight = np.arange(days[0], min(days[-1], days[0] + 14 * DAY), DAY)
    passed = np.bincount(_weekday(fortnight), minlength=7)
    closed = (counts < 0.2 * counts.max()) & (passed > 1)
    closed[5:] |= passed[5:].all() and not counts[5:].any()  # a weekend need be missed only once
    return closed


def _open_weekdays(days: np.ndarray) -> Calendar | None:
    """Some days of each week. A rare date on a closed day shares the slot of the one before."""
    is_open = ~closed_weekdays(days)
    if not 1 < is_open.sum() < 7:
        return None
    trades, mask = is_open.tolist() == WORKING_WEEK, "".join(map(str, is_open.astype(int)))
    start = np.busday_offset(days[0], 0, "backward", mask)
    return Calendar(
        np.busday_count(start, days + DAY, mask) - 1,
        lambda slots: np.busday_offset(start, slots, weekmask=mask),
        period=int(is_open.sum()),
        freq="B" if trades else pd.offsets.CustomBusinessDay(weekmask=mask),
        holiday=LONGEST_HOLIDAY * trades,
    )


def by_months(days: np.ndarray, per_month: int = 1, stride: int = 0) -> Calendar | None:
    """One date every `stride` months, or `per_month` dates in each, as on the 1st and the 15th."""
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
    keeps_its_week = np.ptp((day - usual_days[part])[inner]) <= 7 / per_month
    if not (keeps_its_week or (per_month == 1 and len(days) > 5 and np.diff(slots).max() == 1)):
        return None
    rules = [_monthly_rule(days[part == j]) for j in range(per_month)]

    def time_of(slots: np.ndarray) -> np.ndarray:
        month = months[0] + slots // per_month * stride * MONTH
        part = (slots % per_month).astype(np.intp)  # 32 bits in a browser, where NumPy insists
        return np.choose(part, [_in_month(month, *rule) for rule in rules])

    period = 1 if 12 % stride else 12 // stride * per_month
    freq = _month_freq(rules, stride, int(months[0].astype(int)) % 12 + 1)
    return Calendar(slots, time_of, period, freq, months=stride * (per_month == 1))


def _monthly_rule(days: np.ndarray) -> tuple[int, str, str]:
    """The day of the month, and how it moves to an open weekday, that gives most of these dates.

    The last working day is the 31st moved back to Monday–Friday. The second Tuesday is the 8th
    moved on to a Tuesday.
    """
    months, usual = days.astype("M8[M]"), int(_commonest(_day_of_month(days)))
    weekday = f"{10 ** (6 - int(_commonest(_weekday(days)))):07}"
    rules = [
        *product((1, 31, usual, 30), ["forward"], ["1111111"]),
        *product((31, 1, usual, usual - 1, usual + 1), ["forward", "backward"], ["1111100"]),
        *product((1, 8, 15, 22), ["forward"], [weekday]),
        (31, "backward", weekday),
    ]
    hits = [np.count_nonzero(_in_month(months, *rule) == days) for rule in rules]
    return rules[np.argmax(hits)]


def _in_month(months: np.ndarray, day: int, roll: Any, weekmask: str) -> np.ndarray:
    last = (months + MONTH).astype("M8[D]") - DAY
    wanted = months.astype("M8[D]") + (day - 1) * DAY
    return np.busday_offset(np.minimum(wanted, last), 0, roll, weekmask)


def _month_freq(rules: list[tuple[int, str, str]], stride: int, month: int) -> str | None:
    name = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905
    match rules:
        case [(1 | 31 as day, _, "1111111" | "1111100" as mask)]:
            working, edge = "B" * (mask == "1111100"), "S" if day == 1 else "E"
            if stride % 12 == 0:
                return f"{stride // 12}{working}Y{edge}-{name[month - 1]}"
            if stride == 3:
                return f"{working}Q{edge}-{name[(month - 1) % 3 + 9 * (day == 31)]}"
            return f"{stride}{working}M{edge}"
        case [(1, _, _), (day, _, _)]:
            return f"SMS-{day}"
        case [(day, _, _), (31, _, _)]:
            return f"SME-{day}"
    return None


def _within_days(
    even: Calendar, clock: np.ndarray, days: np.ndarray
) -> Iterator[tuple[Calendar, float]]:
    """Steps of one length, or the same times on each open day, as in trading hours."""
    yield even, 1.0
    if not (np.diff(clock) > np.timedelta64(0, "s")).all():
        return
    yield _even(clock), 1.0
    (dates, day), (times, time) = (np.unique(a, return_inverse=True) for a in (days, clock - days))
    # Times that seldom come back are no timetable.
    if len(dates) > 1 and len(clock) > 1.5 * len(times) and (daily := _best(_by_days(dates))):
        n = len(times)
        # An hour that is missing here and there does not make opening hours.
        yield Calendar(
            daily.slots[day] * n + time,
            lambda slots: daily.time_of(slots // n) + times[slots % n],
            period=n,
            holiday=(LONGEST_HOLIDAY + 1) * n - 1,
        ), 0.9  # fmt: skip


def _weekday(days: np.ndarray) -> np.ndarray:
    return (days.astype("M8[D]").astype(np.intp) + 3) % 7  # 1 January 1970 was a Thursday


def _day_of_month(days: np.ndarray) -> np.ndarray:
    return (days - days.astype("M8[M]")) // DAY + 1


def _commonest(values: np.ndarray) -> Any:
    distinct, counts = np.unique(values, return_counts=True)
    return distinct[counts.argmax()]
