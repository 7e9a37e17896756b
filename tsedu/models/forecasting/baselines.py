"""`ts.naive_forecast`, the simplest forecasting method, and its variance."""

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import future_index, insert_holidays
from tsedu.core.checks import whole_number
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.forecasting.result import MAX_HORIZON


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


def naive_variance(y: Array, h: int, period: int) -> Array:
    """Return kσ² for a naive forecast k periods ahead, where σ² = mean((y_t − y_{t−period})²)."""
    changes = pd.Series(y).diff(period)
    last = pd.Series(np.arange(-len(y), 0))[~np.isnan(y)]
    last = last.groupby(last % period).max()
    seasons = (np.arange(h) - np.resize(last, h)) // period
    return np.asarray(seasons * (changes**2).mean(), float)
