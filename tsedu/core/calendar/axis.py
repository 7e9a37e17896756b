"""Dates in, dates out: the order, the gaps, the season and the continuation of any index."""

import re
from functools import lru_cache
from typing import Any, cast

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from tsedu.core.calendar.grid import Calendar, find_calendar, in_zone
from tsedu.core.calendar.labels import are_years, dates_of, is_iso, label, listing
from tsedu.core.checks import MAX_LENGTH, MAX_PERIOD, warn, whole_number

USUAL_PERIODS = 4, 5, 7, 12, 24, 52  # to look for in a series that has no dates


def in_time_order(series: pd.Series) -> pd.Series:
    """Sort a series by its dates or years, with a notice. Refuse repeated or missing dates."""
    index, dates = series.index, dates_of(series.index)
    if dates is None and not (are_years(index) and index.is_unique and not index.hasnans):
        _notice_disorder(index)
        return series
    times = index if dates is None else dates
    if times.hasnans:
        raise ValueError(f"The date at position {np.argmax(times.isna())} is missing or invalid.")
    if not times.is_unique:
        again = label(times[times.duplicated()][0])
        clocks = " If the clocks went back then, use y.tz_localize(zone, ambiguous='infer')."
        raise ValueError(
            f"The date {again} is repeated. A series has one value for each date: drop the "
            f"repeats, or average them with y.groupby(level=0).mean().{clocks * (':' in again)}"
        )
    series = series.set_axis(times) if is_iso(index) else series
    if times.is_monotonic_increasing:
        return series
    warn("The dates were out of order, so the series has been sorted, oldest first.")
    return series.iloc[times.argsort()]


def _notice_disorder(index: pd.Index) -> None:
    """Row labels run backwards in y[::-1], which is in time order, so they are not sorted."""
    readings, is_text = [index], index.inferred_type in ("string", "categorical")
    if is_text:  # such as "Week 12", "2021/22" or, with its year last, "H1 2021"
        numbers = [tuple(map(int, re.findall(r"\d+", str(entry)))) for entry in index]
        readings = [pd.Index(numbers), pd.Index([parts[::-1] for parts in numbers])]
    if any(reading.is_monotonic_increasing for reading in readings):
        return
    if any(reading.is_monotonic_decreasing for reading in readings):
        warn(
            f"The index runs backwards, from {label(index[0])} to {label(index[-1])}, and the "
            "values are taken in that order. If the newest is first, use y[::-1]. If the oldest "
            "is, use y.reset_index(drop=True)."
        )
    elif is_text and index.is_unique and index.is_monotonic_increasing:
        warn(
            f"The index is in alphabetical order ({listing(index)}), and so are the values. Put "
            "them in time order or, if they are, use y.reset_index(drop=True)."
        )


def with_skipped_dates(series: pd.Series, *, tell: bool) -> pd.Series:
    """Put NaN where a regular calendar skips a date. Days without trading are not skips."""
    index = series.index
    if isinstance(index, pd.RangeIndex) or (isinstance(index, pd.DatetimeIndex) and index.freq):
        return series
    if (dates := dates_of(index)) is None:
        # Whole numbers may be years or mere row labels, so a skip is pointed out but not filled.
        steps = np.diff(index) if index.dtype.kind in "iu" and len(index) > 3 else np.zeros(1)
        if 0 < steps.min() == np.median(steps) < steps.max():
            _notice_jump(index, steps > steps.min())
        return series
    if (calendar := find_calendar(dates)) is None:
        return series
    if isinstance(index, pd.PeriodIndex) and index.freqstr == "D" and calendar.holiday:
        series = series.set_axis(dates)
    jumps = np.diff(calendar.slots) > 1 + calendar.holiday
    mostly_skips = calendar.coverage < max(0.5, len(index) / MAX_LENGTH)
    if jumps.any() and (calendar.holiday or mostly_skips):
        _notice_jump(index, jumps)
        return series
    if len(skipped := calendar.skipped()) and tell:
        shown = listing(_like(index, calendar.dates(skipped, dates)))
        warn(f"The dates skip {shown}. Each skipped date counts as missing.")
    return _with_slots(series, dates, calendar, skipped)


def with_holidays(series: pd.Series, period: int, *, gaps: bool = True) -> pd.Series:
    """Put NaN on the holidays left out of trading data, if a season of `period` would slip on them.

    A method that allows no `gaps` gets the series as it is, with a notice.
    """
    dates = dates_of(series.index) if period > 1 else None
    if dates is None or (dates.freq and not getattr(dates.freq, "holidays", None)):
        return series
    calendar = find_calendar(dates)
    if not calendar or calendar.period == 1 or period % calendar.period or calendar.coverage < 0.5:
        return series
    if len(extra := np.flatnonzero(np.diff(calendar.slots) == 0)):
        warn(
            f"The season of {period} slips a step at {listing(dates[extra + 1])}, on days that "
            "are otherwise closed. Drop those values."
        )
    if not len(skipped := calendar.skipped(holidays=True)):
        return series
    remedy = "They count as missing." if gaps else "Keep them as NaN, which method='ml' skips."
    warn(
        f"The dates leave out {listing(calendar.dates(skipped, dates))}, which "
        f"{'would put' if gaps else 'puts'} the season of {period} out of step. {remedy}"
    )
    return _with_slots(series, dates, calendar, skipped) if gaps else series


def _with_slots(
    series: pd.Series, dates: pd.DatetimeIndex, calendar: Calendar, slots: np.ndarray
) -> pd.Series:
    if not len(slots):
        return series
    whole = calendar.named(dates.union(calendar.dates(slots, dates)))
    return series.set_axis(dates).reindex(whole).set_axis(_like(series.index, whole))


def _like(index: pd.Index, dates: pd.DatetimeIndex) -> pd.Index:
    return dates.to_period(cast(Any, index.freq)) if isinstance(index, pd.PeriodIndex) else dates


def _notice_jump(index: pd.Index, jumps: np.ndarray) -> None:
    i = int(np.argmax(jumps))
    warn(
        f"The index jumps from {label(index[i])} to {label(index[i + 1])}, but the values are "
        "taken as consecutive. If some are missing there, keep them in the series as NaN. "
        "If not, use y.reset_index(drop=True)."
    )


def seasonal_period(y: pd.Series) -> int:
    """The steps in a season: 12 for months, 4 for quarters, 7 for days; 1 if there is none.

    Where some weekdays or hours are closed, the season is the open ones: 5 for trading days.

    >>> seasonal_period(pd.Series(0, pd.date_range("2020-01", periods=8, freq="QS")))
    4
    """
    if not isinstance(y, pd.Series | pd.DataFrame):
        return 1
    calendar = None
    if (dates := dates_of(y.index)) is not None:
        freq, dates = dates.freq, dates.dropna().unique().sort_values()
        calendar = _calendar_of(abs(freq.n) * freq.base) if freq else find_calendar(dates)
    if calendar is None:
        return int(y.attrs.get("period", 1))
    # Resampling keeps a stale attrs["period"], so only trading data can disown their season.
    stated = int(y.attrs.get("period", 0)) if calendar.holiday else 0
    return stated if stated == 1 or (stated and stated % calendar.period == 0) else calendar.period


@lru_cache
def _calendar_of(freq: Any) -> Calendar | None:
    return find_calendar(pd.date_range("2001-01-01", periods=60, freq=freq, unit="us"))


def season_of(y: pd.Series, period: int | None) -> int:
    """The period that a user gave, checked, or else that of the calendar."""
    return seasonal_period(y) if period is None else whole_number(period, "period", 1, MAX_PERIOD)


def future_index(index: pd.Index, h: int) -> pd.Index:
    """The h dates, numbers or positions that follow an index. Trading days go on by weekdays.

    >>> future_index(pd.Index([1990, 1995]), 2).tolist()
    [2000, 2005]
    """
    if isinstance(index, pd.PeriodIndex) and np.all(np.diff(index.asi8) == cast(Any, index.freq).n):
        return pd.period_range(index[-1] + 1, periods=h, name=index.name)
    dates = dates_of(index)
    if dates is not None and (len(dates) > 1 or dates.freq):
        try:
            future = _future_dates(dates, h)
            if future.year.max() <= 9999:
                return _like(index, future)
        except (OverflowError, ValueError, NotImplementedError):
            pass
        raise ValueError(f"{h:,} steps run past the last date that pandas holds.")
    if counts_up(index):
        stride = np.diff(index).min() if len(index) > 1 else 1
        return pd.Index(index[-1] + stride * np.arange(1, h + 1), name=index.name)
    return pd.RangeIndex(len(index), len(index) + h)


def counts_up(index: pd.Index) -> bool:
    """Whether an index is of rising numbers, which a forecast can continue."""
    return index.dtype.kind in "iuf" and index.is_monotonic_increasing and index.is_unique


def _future_dates(dates: pd.DatetimeIndex, h: int) -> pd.DatetimeIndex:
    step: Any = dates.freq
    if step is None and (calendar := find_calendar(dates)):
        return calendar.dates(calendar.slots[-1] + np.arange(1, h + 1), dates)
    if step is None:
        median = dates.to_series().diff().median()
        days = median.round("D").days if median.days else 0
        step = pd.offsets.Day(days) if days else to_offset(median.ceil(dates.unit))
        warn(
            "The dates are not evenly spaced, so those of the forecast are only a guide. It is "
            f"in steps of the median length, {f'{days} days' if days else median}."
        )
    # Days and months go by the clock, while hours take no notice of a clock change.
    by_clock = isinstance(step, pd.offsets.Day) or not isinstance(step, pd.offsets.Tick)
    last = dates[-1].tz_localize(None) if by_clock else dates[-1]
    return in_zone(pd.date_range(last + step, periods=h, freq=step, name=dates.name), dates.tz)
