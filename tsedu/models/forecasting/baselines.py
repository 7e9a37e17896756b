"""The two simplest forecasting methods: `ts.naive_forecast` and `ts.exponential_smoothing`."""

import numpy as np
import pandas as pd

from tsedu.concepts import smoothing
from tsedu.concepts.base import Array
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import future_index, insert_holidays
from tsedu.core.checks import real_number, whole_number
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.forecasting.result import MAX_HORIZON, Smoothing


@checks_keywords
def naive_forecast(y: SeriesLike, h: int, period: int = 1) -> pd.Series:
    """Repeat the last value or, with a period, the last value seen in each season.

    Examples
    --------
    >>> ts.naive_forecast([1, 2, 3, 4], 3, period=2).tolist()
    [3.0, 4.0, 3.0]
    """
    h, period = whole_number(h, "h", 1, MAX_HORIZON), whole_number(period, "period", 1)
    series = insert_holidays(as_series(y, gaps=True, least=period), period)
    last = series.groupby(np.arange(-len(series), 0) % period).last().to_numpy()
    if np.isnan(last).any():
        raise ValueError("One season is missing in every cycle, so there is nothing to repeat.")
    forecast = pd.Series(np.resize(last, h), future_index(series.index, h), name="naive")
    vars(forecast)["history"] = series  # for MASE; unlike attrs, it is dropped by arithmetic
    return forecast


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
    x = series.to_numpy() - centre  # centred, so that a large mean loses no precision
    start = None if initial is None else real_number(initial, "initial") - centre

    def sum_of_squares(a: float) -> float:
        return float(np.sum((x - smoothing.exponential_smoothing(x, a, start)[:-1]) ** 2))

    if alpha is None:
        from scipy.optimize import minimize_scalar  # slow to import

        best = min(np.linspace(0, 1, 21), key=sum_of_squares)  # there can be two local minima
        bounds = max(best - 0.05, 0), min(best + 0.05, 1)
        alpha = minimize_scalar(sum_of_squares, bounds=bounds, method="bounded").x
    if not 0 <= real_number(alpha, "alpha") <= 1:
        raise ValueError(f"alpha is a weight, and must lie from 0 to 1, not {alpha}.")
    level = centre + smoothing.exponential_smoothing(x, alpha, start)
    dated = pd.Series(level[1:], series.index, name="level")
    return Smoothing(series, float(alpha), float(level[0]), dated)


def naive_variance(y: Array, h: int, period: int) -> Array:
    """Return kσ² for a naive forecast k periods ahead, where σ² = mean((y_t − y_{t−period})²)."""
    changes = pd.Series(y).diff(period)
    last = pd.Series(np.arange(-len(y), 0))[~np.isnan(y)]
    last = last.groupby(last % period).max()
    seasons = (np.arange(h) - np.resize(last, h)) // period
    return np.asarray(seasons * (changes**2).mean(), float)
