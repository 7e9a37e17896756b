"""`ts.accuracy`: measures of the errors of point forecasts and of intervals."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import interval_measures, interval_score
from tsedu.concepts.selection import error_measures
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import resolve_period
from tsedu.core.checks import probability, suppress_warnings, warn, warn_unused
from tsedu.core.matching import match_forecast
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.forecasting.result import Forecast

NAMES = "actual", "the forecast"


class AccuracyScores(pd.Series):
    """A Series of measures that also holds some more, which are printed and found by name.

    Iteration and `len` do not see those, so `rmse, mae, mase = scores` works for a Forecast.
    """

    _metadata = ["_name", "level", "intervals"]  # noqa: RUF012
    level: float | None = None
    intervals = pd.Series(dtype=float)  # the further measures: a naive forecast's is MASE

    def _with_more(self, more: pd.Series, level: float | None) -> "AccuracyScores":
        self.intervals, self.level = more, level
        return self

    def _rows_for(self, key: Any) -> pd.Series:
        """Return all the measures if `key` names a further one, and otherwise the Series' own."""
        names = key if isinstance(key, list) else [key]
        if any(isinstance(name, str) and name in self.intervals for name in names):
            return pd.concat([pd.Series(self), self.intervals])
        return pd.Series(self, copy=False)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str) and key == "MASE" and key not in self:
            raise KeyError("MASE is scaled by the data before the forecast. Pass them as train=.")
        return self._rows_for(key)[key]

    def __contains__(self, key: Any) -> bool:  # type: ignore[misc]
        return key in self._rows_for(key)

    coverage = property(lambda self: self["coverage"])
    MSIS = property(lambda self: self["MSIS"])
    MASE = property(lambda self: self["MASE"])

    def round(self, decimals: int = 0, *args: Any, **kwargs: Any) -> "AccuracyScores":
        points = super().round(decimals, *args, **kwargs)
        return AccuracyScores(points)._with_more(self.intervals.round(decimals), self.level)

    __round__ = round  # type: ignore[misc]

    def __repr__(self) -> str:
        if self.intervals.empty:
            return repr(pd.Series(self))
        both = self._rows_for(self.intervals.index[0]).to_string().splitlines()
        if self.level is None:
            return "\n".join([*both, "To have all three as rows, pass train=."])
        both.insert(len(self), f"{100 * self.level:g}% intervals:")
        return "\n".join([*both, f"To have all six as rows, pass level={self.level:g}."])


@checks_keywords
def accuracy(
    actual: SeriesLike,
    forecast: SeriesLike | Forecast,
    train: SeriesLike | None = None,
    *,
    period: int | None = None,
    level: float | None = None,
) -> pd.Series:
    """RMSE = √mean(e²), MAE = mean|e| and MASE = MAE / mean|y_t − y_{t−period}|.

    A Forecast's intervals are scored too. "coverage" is the share of values inside them. The
    "interval score" is the mean of width + 2 (distance outside) / (1 − level), and "MSIS" is that
    on the scale of MASE. These three are printed, and can be read by name.

    Parameters
    ----------
    actual, forecast : series
        `forecast` may be a Forecast. They are matched by time if both have times, and otherwise
        by position. A pair with a missing value is skipped.
    train : series, optional
        The data before the forecast, which scale MASE. By default those of a Forecast, or of
        `ts.naive_forecast`, whose MASE is then printed and read by name but is not a row.
    period : int, optional
        By default that of the training data's calendar.
    level : float, optional
        The level at which to score the intervals; by default the Forecast's own. Given a level,
        the result has six rows, for `.to_dict()` or a table. Otherwise it has three, so
        `rmse, mae, mase = …` unpacks it.

    Examples
    --------
    >>> forecast = ts.fit([1, 3, 1, 3], (0, 1, 0)).forecast(2)
    >>> float(ts.accuracy([4, 20], forecast)["coverage"])
    0.5
    >>> ts.accuracy([5, 8], [4, 4], train=[0, 2, 4]).round(2).to_dict()
    {'RMSE': 2.92, 'MAE': 2.5, 'MASE': 1.25}
    """
    if isinstance(actual, Forecast):
        raise TypeError("The actual values come first: ts.accuracy(actual, forecast).")
    if hasattr(type(forecast), "forecast"):
        raise TypeError("This is a fit. Score its .forecast(h), or in the sample its .fitted.")
    full = forecast if isinstance(forecast, Forecast) else None
    if isinstance(forecast, Forecast):
        train, forecast = forecast.history if train is None else train, forecast.mean
    elif level is not None:
        raise TypeError("level= is for intervals. Pass the whole Forecast, and not only its mean.")
    is_naive = train is None and isinstance(forecast, pd.Series) and "history" in vars(forecast)
    train = vars(forecast)["history"] if is_naive else train
    observed, predicted = _align(as_series(actual, gaps=True), as_series(forecast, gaps=True))
    errors, scale = observed.to_numpy() - predicted.to_numpy(), None
    if np.isnan(errors).all():
        raise ValueError("No time has both an actual value and a forecast.")
    warn_unused("it is for MASE, which needs train=", period=period is not None and train is None)
    if train is not None:
        history = as_series(train, gaps=True)
        scale = mase_scales(history.to_numpy(), [len(history)], resolve_period(history, period))
    points = error_measures(errors, scale)
    if full is None or scale is None:
        more = pd.Series({"MASE": points.pop("MASE")} if is_naive else {}, dtype=float)
        return AccuracyScores(points)._with_more(more, None)
    used_level = full.level if level is None else probability(level)
    lower, upper = (x.reindex(predicted.index).to_numpy() for x in full.interval(used_level))
    outcomes = snap_to_interval(observed.to_numpy(), lower, upper)
    measures = interval_measures(interval_score(outcomes, lower, upper, used_level), scale)
    if level is not None:
        return pd.Series(points | measures)
    return AccuracyScores(points)._with_more(pd.Series(measures), used_level)


def _align(actual: pd.Series, forecast: pd.Series) -> tuple[pd.Series, pd.Series]:
    """Return the actual values and the forecasts, row for row."""
    with suppress_warnings():
        a, f = match_forecast(actual, forecast, NAMES)
    if len(a) < len(actual) == len(forecast) and np.array_equal(a, f):  # as y[1:] and y[:-1] are
        warn(
            "The forecast is an earlier stretch of the actual values, so it is paired by position."
        )
        return actual, forecast
    return match_forecast(actual, forecast, NAMES)


def mase_scales(y: Array, ends: ArrayLike, period: int) -> Array:
    """Return the denominator of MASE, mean |y_t − y_{t−period}|, over y[:end] for each end."""
    changes = np.abs(y[period:] - y[:-period])
    counts = np.clip(np.array(ends) - period, 0, None)
    total, present = (np.append(0, np.nancumsum(x))[counts] for x in (changes, ~np.isnan(changes)))
    if not total.all():
        warn(
            f"MASE has no scale, so it is NaN: the training data show no change at lag {period}. "
            "They are constant, repeat exactly, or are no longer than the period."
        )
    return total / np.maximum(present, 1) if total.all() else np.full(len(total), np.nan)


def snap_to_interval(y: Array, lower: Array, upper: Array) -> Array:
    """Return y, with values that are outside the interval only by rounding moved onto its limit."""
    nearest, known = np.clip(y, lower, upper), y[~np.isnan(y)]
    rounding = 1e-12 * np.ptp(known) + 1e-14 * np.abs(known).max() if known.size else 0
    return np.where(np.abs(y - nearest) <= rounding, nearest, y)
