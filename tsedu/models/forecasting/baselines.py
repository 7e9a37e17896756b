"""`ts.naive_forecast`, `ts.exponential_smoothing` and `ts.accuracy`: their checks and dates."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsedu.concepts import smoothing
from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import interval_measures, interval_score
from tsedu.concepts.selection import error_measures
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import future_index, label, season_of, with_holidays
from tsedu.core.calendar.labels import comparable
from tsedu.core.checks import probability, real_number, warn, warn_unused, whole_number
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.forecasting.result import MAX_HORIZON, Forecast, Smoothing


@checks_keywords
def naive_forecast(y: SeriesLike, h: int, period: int = 1) -> pd.Series:
    """Repeat the last value or, with a period, the last value seen in each season.

    Examples
    --------
    >>> ts.naive_forecast([1, 2, 3, 4], 3, period=2).tolist()
    [3.0, 4.0, 3.0]
    """
    h, period = whole_number(h, "h", 1, MAX_HORIZON), whole_number(period, "period", 1)
    series = with_holidays(as_series(y, gaps=True, least=period), period)
    last = series.groupby(np.arange(-len(series), 0) % period).last().to_numpy()
    if np.isnan(last).any():
        raise ValueError("One season is missing in every cycle, so there is nothing to repeat.")
    return pd.Series(np.resize(last, h), future_index(series.index, h), name="naive")


@checks_keywords
def exponential_smoothing(
    y: SeriesLike, alpha: float | None = None, *, initial: float | None = None
) -> Smoothing:
    """ℓ_t = α y_t + (1 − α) ℓ_{t−1}.

    `alpha` and `initial` (ℓ₀), where not given, minimise the sum of squared one-step errors.

    Examples
    --------
    >>> ts.exponential_smoothing([10, 20, 30], alpha=0.5, initial=10).level.tolist()
    [10.0, 15.0, 22.5]
    """
    series = as_series(y, least=1 if alpha is not None else 3)
    centre = series.mean()
    x = series.to_numpy() - centre  # so that a high level costs no precision
    start = None if initial is None else real_number(initial, "initial") - centre

    def sum_of_squares(a: float) -> float:
        return float(np.sum((x - smoothing.exponential_smoothing(x, a, start)[:-1]) ** 2))

    if alpha is None:
        from scipy.optimize import minimize_scalar  # slow to import

        best = min(np.linspace(0, 1, 21), key=sum_of_squares)  # there can be two dips
        bounds = max(best - 0.05, 0), min(best + 0.05, 1)
        alpha = minimize_scalar(sum_of_squares, bounds=bounds, method="bounded").x
    if not 0 <= real_number(alpha, "alpha") <= 1:
        raise ValueError(f"alpha is a weight, and must lie from 0 to 1, not {alpha}.")
    level = centre + smoothing.exponential_smoothing(x, alpha, start)
    dated = pd.Series(level[1:], series.index, name="level")
    return Smoothing(series, float(alpha), float(level[0]), dated)


def naive_variance(y: Array, h: int, period: int) -> Array:
    """kσ², k seasons after the value that is repeated. σ² is the mean of (y_t − y_{t−period})²."""
    changes = pd.Series(y).diff(period)
    last = pd.Series(np.arange(-len(y), 0))[~np.isnan(y)]
    last = last.groupby(last % period).max()
    seasons = (np.arange(h) - np.resize(last, h)) // period
    return np.asarray(seasons * (changes**2).mean(), float)


def naive_errors(y: Array, ends: ArrayLike, period: int) -> Array:
    """The scale of MASE, the mean of |y_t − y_{t−period}|, for the values before each end."""
    changes = np.abs(y[period:] - y[:-period])
    counts = np.clip(np.array(ends) - period, 0, None)
    total, present = (np.append(0, np.nancumsum(x))[counts] for x in (changes, ~np.isnan(changes)))
    if not total.all():
        warn(
            f"MASE has no scale, so it is NaN: the training data show no change at lag {period}. "
            "They are constant, repeat exactly, or are no longer than the period."
        )
    return total / np.maximum(present, 1) if total.all() else np.full(len(total), np.nan)


class Scores(pd.Series):
    """The point measures, which programs unpack and compare, with the intervals' beside them.

    Whatever asks for a measure by name finds all six. Whatever takes every row gets three.
    """

    _metadata = ["_name", "level", "intervals"]  # noqa: RUF012
    level: float
    intervals = pd.Series(dtype=float)

    def _beside(self, intervals: pd.Series, level: float) -> "Scores":
        self.intervals, self.level = intervals, level
        return self

    def _holder(self, key: Any) -> pd.Series:
        """All six rows if the key names a measure of the intervals, and otherwise the three."""
        names = key if isinstance(key, list) else [key]
        if any(isinstance(name, str) and name in self.intervals for name in names):
            return pd.concat([pd.Series(self), self.intervals])
        return pd.Series(self, copy=False)

    def __getitem__(self, key: Any) -> Any:
        return self._holder(key)[key]

    def __contains__(self, key: Any) -> bool:  # type: ignore[misc]
        return key in self._holder(key)

    coverage = property(lambda self: self["coverage"])
    MSIS = property(lambda self: self["MSIS"])

    def round(self, decimals: int = 0, *args: Any, **kwargs: Any) -> "Scores":
        points = super().round(decimals, *args, **kwargs)
        return Scores(points)._beside(self.intervals.round(decimals), self.level)

    __round__ = round  # type: ignore[misc]

    def __repr__(self) -> str:
        both = self._holder("coverage").to_string().splitlines()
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

    A Forecast's intervals are judged too. "coverage" is the share of values inside them. The
    "interval score" is the mean of width + 2 (distance outside) / (1 − level), and "MSIS" is that
    on the scale of MASE. These three are printed, and can be read by name.

    Parameters
    ----------
    actual, forecast : series
        `forecast` may be a Forecast. They are matched by date if one's dates are among the
        other's, and otherwise by position. A pair with a missing value is skipped.
    train : series, optional
        The data before the forecast, which give MASE its scale. A Forecast knows its own.
    period : int, optional
        By default that of the training data's calendar.
    level : float, optional
        The level at which to judge the intervals; by default the Forecast's own. Given a level,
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
    whole = forecast if isinstance(forecast, Forecast) else None
    if isinstance(forecast, Forecast):
        train, forecast = forecast.history if train is None else train, forecast.mean
    elif level is not None:
        raise TypeError("level= is for intervals. Pass the whole Forecast, and not only its mean.")
    happened, expected = _paired(as_series(actual, gaps=True), as_series(forecast, gaps=True))
    errors, scale = happened.to_numpy() - expected.to_numpy(), None
    if np.isnan(errors).all():
        raise ValueError("No time has both an actual value and a forecast.")
    warn_unused("it is for MASE, which needs train=", period=period is not None and train is None)
    if train is not None:
        history = as_series(train, gaps=True)
        scale = naive_errors(history.to_numpy(), [len(history)], season_of(history, period))
    points = error_measures(errors, scale)
    if whole is None or scale is None:
        return pd.Series(points)
    judged_at = whole.level if level is None else probability(level)
    lower, upper = (x.reindex(expected.index).to_numpy() for x in whole.interval(judged_at))
    outcomes = snap_to_interval(happened.to_numpy(), lower, upper)
    judged = interval_measures(interval_score(outcomes, lower, upper, judged_at), scale)
    if level is not None:
        return pd.Series(points | judged)
    return Scores(points)._beside(pd.Series(judged), judged_at)


def _paired(actual: pd.Series, forecast: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The two side by side: by date if one's dates are all among the other's, else by position."""
    if times := comparable(actual.index, forecast.index):
        a, f = times
        if a.isin(f).all() or f.isin(a).all():
            return actual[a.isin(f)], forecast[f.isin(a)]
        if len(a) == len(f):
            i = int(np.argmax(a != f))
            warn(
                f"The dates differ: the forecast for {label(forecast.index[i])} is scored against "
                f"the value of {label(actual.index[i])}, as they are matched by position. "
                "If that is meant, pass the actual values as an array."
            )
    if len(actual) != len(forecast):
        raise ValueError(f"There are {len(actual)} actual values but {len(forecast)} forecasts.")
    return actual, forecast


def snap_to_interval(y: Array, lower: Array, upper: Array) -> Array:
    """y, moved onto any limit that it misses only by rounding, as it may after an exact fit."""
    nearest, known = np.clip(y, lower, upper), y[~np.isnan(y)]
    rounding = 1e-12 * np.ptp(known) + 1e-14 * np.abs(known).max() if known.size else 0
    return np.where(np.abs(y - nearest) <= rounding, nearest, y)
