"""Sort a series by time, insert its missing dates, and find its period and its future dates."""

import re
from functools import lru_cache
from typing import Any, cast

import numpy as np
import pandas as pd
from pandas.tseries.frequencies import to_offset

from tsedu.core.calendar.grid import Calendar, find_calendar, localize
from tsedu.core.calendar.labels import are_years, dates_of, format_label, format_labels, is_iso
from tsedu.core.checks import MAX_LENGTH, MAX_PERIOD, warn, whole_number

USUAL_PERIODS = 4, 5, 7, 12, 24, 52  # to look for in a series that has no dates


def in_time_order(series: pd.Series) -> pd.Series:
    """Sort a series by its dates or years, with a warning. A repeated or NaT date is an error."""
    index, (dates, is_guess) = series.index, _dates_with_notices(series.index)
    if dates is None and not (are_years(index) and index.is_unique and not index.hasnans):
        _warn_if_out_of_order(index)
        return series
    times = index if dates is None else dates
    if times.hasnans:
        raise ValueError(f"The date at position {np.argmax(times.isna())} is missing or invalid.")
    if not times.is_unique:
        repeated = format_label(times[times.duplicated()][0])
        clocks = " If the clocks went back then, use y.tz_localize(zone, ambiguous='infer')."
        hint = clocks if ":" in repeated else ""
        raise ValueError(
            f"The date {repeated} is repeated. A series has one value for each date: drop the "
            f"repeats, or average them with y.groupby(level=0).mean().{hint}"
        )
    # Labels that needed a guess are replaced, so that later steps do not repeat the notice.
    series = series.set_axis(times) if is_guess or is_iso(index) else series
    if times.is_monotonic_increasing:
        return series
    warn("The dates were out of order, so the series has been sorted, oldest first.")
    return series.iloc[times.argsort()]


def _dates_with_notices(index: pd.Index) -> tuple[pd.DatetimeIndex | None, bool]:
    """Return `dates_of(index)`, and whether it needed a guess. Each guess gets a warning."""
    guesses: list[str] = []
    dates = dates_of(index, guesses)
    for guess in guesses:
        warn(guess)
    return dates, bool(guesses)


def _warn_if_out_of_order(index: pd.Index) -> None:
    """Warn if labels that are not dates look out of order. They may be right, as in y[::-1]."""
    sort_keys, is_text = [index], index.inferred_type in ("string", "categorical")
    if is_text:  # such as "Week 12", "2021/22" or, with its year last, "H1 2021"
        numbers = [tuple(map(int, re.findall(r"\d+", str(entry)))) for entry in index]
        sort_keys = [pd.Index(numbers), pd.Index([parts[::-1] for parts in numbers])]
    if any(key.is_monotonic_increasing for key in sort_keys):
        return
    if any(key.is_monotonic_decreasing for key in sort_keys):
        first, last = format_label(index[0]), format_label(index[-1])
        warn(
            f"The index runs backwards, from {first} to {last}, and the "
            "values are taken in that order. If the newest is first, use y[::-1]. "
            "If the oldest is, use y.reset_index(drop=True)."
        )
    elif index.dtype.kind in "iuf" and index.is_unique:
        warn(
            f"The index is out of order ({format_labels(index)}), and the values are taken in that "
            "order. If they were shuffled, use y.sort_index(). If not, y.reset_index(drop=True)."
        )
    elif is_text and index.is_unique and index.is_monotonic_increasing:
        warn(
            f"The index is in alphabetical order ({format_labels(index)}), and so are the values. "
            "Put them in time order or, if they are, use y.reset_index(drop=True)."
        )


def with_skipped_dates(series: pd.Series, *, notify: bool) -> pd.Series:
    """Insert NaN at dates that a regular calendar skips, except trading holidays."""
    index = series.index
    if isinstance(index, pd.RangeIndex) or (isinstance(index, pd.DatetimeIndex) and index.freq):
        return series
    if (dates := dates_of(index)) is None:
        # Numbers may be years or only row labels, so a skip gets a warning and no NaN.
        steps = np.diff(index) if is_increasing_numeric(index) and len(index) > 3 else np.ones(1)
        if np.median(steps) < 1.15 * steps.min() and (jumps := steps > 1.15 * steps.min()).any():
            _warn_of_jump(index, jumps)
        return series
    if (calendar := find_calendar(dates)) is None:
        return series
    if isinstance(index, pd.PeriodIndex) and index.freqstr == "D" and calendar.max_holiday:
        series = series.set_axis(dates)
    jumps = np.diff(calendar.slots) > 1 + calendar.max_holiday
    mostly_skips = calendar.coverage < max(0.5, len(index) / MAX_LENGTH)
    if jumps.any() and (calendar.max_holiday or mostly_skips):
        _warn_of_jump(index, jumps)
        return series
    if len(skipped := calendar.skipped_slots()) and notify:
        shown = format_labels(_as_index_type(index, calendar.dates(skipped, dates)))
        warn(f"The dates skip {shown}. Each skipped date counts as missing.")
    return _insert_missing(series, dates, calendar, skipped)


def insert_holidays(series: pd.Series, period: int, *, gaps: bool = True) -> pd.Series:
    """Insert NaN at trading holidays, where leaving them out would shift a season of `period`.

    If the method allows no `gaps`, return the series unchanged. Warn in both cases.
    """
    dates = dates_of(series.index) if period > 1 else None
    if dates is None or (dates.freq and not getattr(dates.freq, "holidays", None)):
        return series
    calendar = find_calendar(dates)
    if not calendar or calendar.period == 1 or period % calendar.period or calendar.coverage < 0.5:
        return series
    if len(extra := np.flatnonzero(np.diff(calendar.slots) == 0)):
        warn(
            f"The season of {period} slips a step at {format_labels(dates[extra + 1])}, on days "
            "that are otherwise closed. Drop those values."
        )
    if not len(skipped := calendar.skipped_slots(holidays=True)):
        return series
    remedy = "They count as missing." if gaps else "Keep them as NaN, which method='ml' skips."
    warn(
        f"The dates leave out {format_labels(calendar.dates(skipped, dates))}, which "
        f"{'would put' if gaps else 'puts'} the season of {period} out of step. {remedy}"
    )
    return _insert_missing(series, dates, calendar, skipped) if gaps else series


def _insert_missing(
    series: pd.Series, dates: pd.DatetimeIndex, calendar: Calendar, slots: np.ndarray
) -> pd.Series:
    if not len(slots):
        return series
    whole = calendar.with_freq(dates.union(calendar.dates(slots, dates)))
    return series.set_axis(dates).reindex(whole).set_axis(_as_index_type(series.index, whole))


def _as_index_type(index: pd.Index, dates: pd.DatetimeIndex) -> pd.Index:
    return dates.to_period(cast(Any, index.freq)) if isinstance(index, pd.PeriodIndex) else dates


def _warn_of_jump(index: pd.Index, jumps: np.ndarray) -> None:
    i = int(np.argmax(jumps))
    warn(
        f"The index jumps from {format_label(index[i])} to {format_label(index[i + 1])}, but the "
        "values are taken as consecutive. If some are missing there, keep them in the series as "
        "NaN. If not, use y.reset_index(drop=True)."
    )


def seasonal_period(y: pd.Series) -> int:
    """The steps in a season: 12 for months, 4 for quarters, 7 for days; 1 if there is none.

    Where some weekdays or hours are closed, only the open ones count: 5 for trading days.

    >>> seasonal_period(pd.Series(0, pd.date_range("2020-01", periods=8, freq="QS")))
    4
    """
    if not isinstance(y, pd.Series | pd.DataFrame):
        return 1
    calendar = None
    if (dates := _dates_with_notices(y.index)[0]) is not None:
        freq, dates = dates.freq, dates.dropna().unique().sort_values()
        calendar = _calendar_of_freq(abs(freq.n) * freq.base) if freq else find_calendar(dates)
    if calendar is None:
        return int(y.attrs.get("period", _steps_in_year(y.index)))
    # attrs["period"] is stale after resampling, so only trading data may use it here.
    stated = int(y.attrs.get("period", 0)) if calendar.max_holiday else 0
    return stated if stated == 1 or (stated and stated % calendar.period == 0) else calendar.period


def _steps_in_year(index: pd.Index) -> int:
    """Return the steps in a year of fractional years, if that is a whole number to 52, or 1."""
    if index.dtype.kind != "f" or not are_years(index) or index.nunique() < 3:
        return 1
    steps = 1 / np.diff(future_index(index.dropna().unique().sort_values(), 2))[0]
    return round(steps) if steps < 53 and abs(steps - round(steps)) < 0.1 else 1


@lru_cache
def _calendar_of_freq(freq: Any) -> Calendar | None:
    return find_calendar(pd.date_range("2001-01-01", periods=60, freq=freq, unit="us"))


def resolve_period(y: pd.Series, period: int | None) -> int:
    """Return `period`, checked, or if it is None the seasonal period of y's dates."""
    return seasonal_period(y) if period is None else whole_number(period, "period", 1, MAX_PERIOD)


def future_index(index: pd.Index, h: int) -> pd.Index:
    """Return the h dates, numbers or positions that follow an index. Trading days skip weekends.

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
                return _as_index_type(index, future)
        except (OverflowError, ValueError, NotImplementedError):
            pass
        raise ValueError(f"{h:,} steps run past the last date that pandas holds.")
    if is_increasing_numeric(index):
        gaps = np.diff(index) if len(index) > 1 else np.ones(1, int)
        # Fractions may have been rounded, as in 1990.08, so the single steps are averaged.
        stride = gaps[gaps < 1.15 * gaps.min()].mean() if gaps.dtype.kind == "f" else gaps.min()
        return pd.Index(index[-1] + stride * np.arange(1, h + 1), name=index.name)
    return pd.RangeIndex(len(index), len(index) + h)


def is_increasing_numeric(index: pd.Index) -> bool:
    """Whether an index holds strictly increasing numbers, which a forecast can continue."""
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
    # Steps of days or months follow local time. Shorter steps ignore clock changes.
    in_local_time = isinstance(step, pd.offsets.Day) or not isinstance(step, pd.offsets.Tick)
    last = dates[-1].tz_localize(None) if in_local_time else dates[-1]
    return localize(pd.date_range(last + step, periods=h, freq=step, name=dates.name), dates.tz)
