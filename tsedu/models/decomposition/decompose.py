"""`ts.decompose`, with its input checks, default windows and warnings."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like

from tsedu.concepts.base import Array, limit_work
from tsedu.concepts.decomposition import (
    classical_decomposition,
    default_trend_window,
    moving_average,
    mstl,
)
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import insert_holidays, resolve_period
from tsedu.core.calendar.labels import format_labels
from tsedu.core.checks import MAX_PERIOD, one_of, suppress_warnings, warn, warn_unused, whole_number
from tsedu.core.series import SeriesLike, as_series, describe_position, trim_missing_ends
from tsedu.models.decomposition.result import Decomposition

SEASONAL_WINDOW, WINDOW_STEP = 11, 4  # as in R's mstl: 11, 15, 19 and so on, by rising period
MAX_STL_LENGTH = 1_000_000  # limits memory: STL stores ten neighbours of every value at once


@checks_keywords
def decompose(
    y: SeriesLike,
    period: int | Sequence[int] | None = None,
    method: str = "classical",
    *,
    multiplicative: bool = False,
    seasonal_window: int | Sequence[int] | str | None = None,
    trend_window: int | None = None,
    robust: bool = False,
) -> Decomposition:
    """Split a series into trend, season and remainder: y_t = T_t + S_t + R_t.

    Parameters
    ----------
    y : series
        At least two full cycles. It may have gaps.
    period : int or list of int, optional
        The steps in a cycle. By default that of the calendar. STL takes several, such as
        [24, 168] for the day and the week in hourly data.
    method : "classical" or "stl"
        The classical trend is a centred moving average, which is missing at the ends and near a
        gap, and its season is the same in every cycle. STL smooths both by loess, so its trend
        reaches the ends and its season can change.
    multiplicative : bool
        Take y_t = T_t × S_t × R_t, for a positive series whose swings grow with its level.
        STL then splits log y, and transforms the parts back.
    seasonal_window : odd int, list of them or "periodic", optional
        For STL, over how many *cycles* each season is smoothed. By default 11, and for further
        periods 15, 19 and so on. With "periodic" the season never changes.
    trend_window : odd int, optional
        For STL, over how many *steps* the trend is smoothed. By default the least odd number
        from 1.5 period / (1 − 1.5 / seasonal_window) up.
    robust : bool
        For STL, give outliers little or no weight, so that they stay in the remainder.

    Examples
    --------
    >>> parts = ts.decompose([1, 5, 3, 7, 5, 9], 2)
    >>> parts.trend.tolist()
    [nan, 3.5, 4.5, 5.5, 6.5, nan]
    >>> parts.seasonal.tolist()
    [-1.5, 1.5, -1.5, 1.5, -1.5, 1.5]
    >>> air = ts.datasets.load("air_passengers")
    >>> round(ts.decompose(air, method="stl", multiplicative=True).seasonal_strength, 2)
    0.96
    """
    if isinstance(method, str) and method.lower().startswith(("add", "mul")):
        raise ValueError(
            f"method is 'classical' or 'stl', not {method!r}. Either is additive, unless you pass "
            "multiplicative=True."
        )
    method = one_of(method, "method", ["classical", "stl"])
    multiplicative, robust = bool(multiplicative), bool(robust)
    series = as_series(y, gaps=True)
    periods = resolve_periods(series, period)
    series, s = insert_holidays(series, periods[0]), periods[-1]
    _check_series(series, s, period is not None, multiplicative)
    span = trim_missing_ends(series)
    x = span.to_numpy()
    limit_work(
        len(x) * sum(periods) * (32 if robust else 1), "The work, about length × period a pass,"
    )

    if method == "classical":
        if len(periods) > 1:
            raise ValueError("The classical method takes one period. For more, use method='stl'.")
        given = {"seasonal_window": seasonal_window, "trend_window": trend_window}
        is_given = {name: value is not None for name, value in given.items()}
        warn_unused("only method='stl' has windows and robustness", **is_given, robust=robust)
        loss = "The moving average is missing within half a period of each, and so is the remainder"
        _check_seasons(span, moving_average(x, s), s, 2, f"{loss}. method='stl' crosses gaps.")
        parts = classical_decomposition(x, s, multiplicative)
        return Decomposition(series, s, multiplicative, parts)

    whole_number(len(x), "For STL, the length of the series", most=MAX_STL_LENGTH)
    if periodic := isinstance(seasonal_window, str):
        one_of(seasonal_window, "seasonal_window, if it is not a number,", ["periodic"])
        seasonal_window = 10 * len(x) + 1  # so wide that all cycles get equal weight
    seasonal = _seasonal_windows(seasonal_window, len(periods))
    if is_list_like(seasonal_window) and len(periods) > 1:  # they follow the order of `period`
        seasonal = tuple(seasonal[i] for i in np.argsort(np.asarray(period)))
    windows = {
        each: (n_s, _checked_window(trend_window, "trend_window", default_trend_window(each, n_s)))
        for each, n_s in zip(periods, seasonal, strict=True)
    }
    n_s, n_t = windows[s]
    if (least := min(seasonal)) < 7:
        warn(f"With seasonal_window={least} the season takes up much of the noise. Use 7 or more.")
    if n_t <= s:
        warn(
            f"trend_window={n_t} is no longer than the period of {s}, so the trend takes up the "
            f"noise and competes with the season. It counts steps: {default_trend_window(s, n_s)} "
            "is usual."
        )
    _check_seasons(span, x, s, 3, "The trend and season are estimated there, with no remainder.")
    for shorter in periods[:-1]:
        with suppress_warnings():  # the gaps have been named
            _check_seasons(span, x, shorter, 1, "")
    fits = mstl(np.log(x) if multiplicative else x, windows, robust, periodic)
    shown = "periodic" if periodic else seasonal if len(periods) > 1 else n_s
    working = fits.pop(s)
    return Decomposition(series, s, multiplicative, working, shown, n_t, robust, shorter=fits)


def resolve_periods(series: pd.Series, period: Any) -> tuple[int, ...]:
    """Return one period or a list of them, checked and in rising order. None is the calendar's."""
    if not is_list_like(period):
        return (resolve_period(series, period),)
    least = 2 if len(period) > 1 else 1
    periods = sorted(whole_number(each, "Each period", least, MAX_PERIOD) for each in period)
    if not periods or len(set(periods)) < len(periods):
        raise ValueError(f"A list of periods names each season once, as [24, 168], not {periods}.")
    return tuple(periods)


def _seasonal_windows(given: Any, count: int) -> tuple[int, ...]:
    """Return a checked window for each of `count` periods. One number serves them all."""
    windows = list(given) if is_list_like(given) else [given] * count
    if len(windows) != count:
        raise ValueError(
            f"seasonal_window is one number, or a list of {count}: one for each period. "
            f"This has {len(windows)}."
        )
    return tuple(
        _checked_window(window, "seasonal_window", SEASONAL_WINDOW + WINDOW_STEP * i)
        for i, window in enumerate(windows)
    )


def _check_series(series: pd.Series, s: int, is_given: bool, multiplicative: bool) -> None:
    if s == 1:
        why = "period=1 means no season" if is_given else "No dates show a season in this series"
        raise ValueError(
            f"{why}. Give the steps in a cycle, such as period=12 for months. For a trend alone, "
            "use a moving average: pd.Series(y).rolling(5, center=True).mean()."
        )
    if (n := series.count()) < 2 * s:
        raise ValueError(
            f"The series has {n} values. To tell a season of {s} from the trend takes two full "
            f"cycles, or {2 * s}."
        )
    if multiplicative and series.min() <= 0:
        first = int(np.argmax(series <= 0))
        raise ValueError(
            f"A multiplicative decomposition needs positive values, but the series has "
            f"{series.iloc[first]:g} at {describe_position(series, first)}. Use the additive one."
        )


def _check_seasons(series: pd.Series, usable: Array, s: int, min_count: int, note: str) -> None:
    """Raise if a season has no usable value. Warn of gaps, and of a season under `min_count`."""
    counts = np.bincount(np.flatnonzero(~np.isnan(usable)) % s, minlength=s)
    gaps = f"Values are missing at {format_labels(series.index[series.isna()])}."
    if counts.min() == 0:
        season = describe_position(series, int(counts.argmin()))
        stl_works = series.groupby(np.arange(len(series)) % s).count().all()
        fix = "Fill some of the gaps, or use method='stl'" if stl_works else "Fill some of the gaps"
        raise ValueError(f"{gaps} That leaves nothing to estimate the season of {season}. {fix}.")
    if series.hasnans:
        warn(f"{gaps} {note}")
    if counts.min() < min_count:
        few = "one value" if counts.min() == 1 else "two values"
        warn(
            f"Some seasons are estimated from only {few}. They take up much of the noise, so the "
            "remainder looks too small and the season too strong."
        )


def _checked_window(value: object, name: str, default: int) -> int:
    window = default if value is None else whole_number(value, name, 3)
    if window % 2 == 0:
        raise ValueError(f"{name} must be odd, so that it has a middle: try {window + 1}.")
    return window
