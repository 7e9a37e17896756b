"""The seasons that `ts.auto_forecast` takes out by STL: a long one, several, or the week."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from tsedu.concepts.base import Array
from tsedu.concepts.correlation import sample_acf
from tsedu.models.decomposition.decompose import decompose
from tsedu.models.decomposition.result import Decomposition
from tsedu.models.fitting.base import FittedModel
from tsedu.models.forecasting.combined import ReseasonalisedPrediction
from tsedu.models.forecasting.result import Forecast

LONG_SEASON = 24  # beyond this, seasonal ARIMA and ETS are slow, and poorly estimated
MAX_FITTED = 5000  # older values would take minutes to fit, and hardly change a forecast
MAX_SPREAD = 2  # a member's standard error a cycle ahead, over that of repeating the last cycle
WEEK_IS_USED, WEEK_IS_MENTIONED = 0.001, 0.02  # the largest p-values


def tail(y: pd.Series, count: int) -> pd.Series:
    """Return the end of y that holds its last `count` non-missing values."""
    return y.iloc[np.flatnonzero(y.notna())[-count:][0] :]


def day_or_week(y: pd.Series, day: int, week: int, is_given: bool, notes: list[str]) -> int:
    """Return the week as the period if y shows one, unless the day `is_given`. Else the day."""
    if y.count() < 2 * week:
        if not is_given:
            notes.append(f"Two weeks of values, or {2 * week}, are needed to look for a week.")
        return day
    if not (parts := _fixed_patterns(y, (week,), [] if is_given else notes)):
        return day
    pvalue = _week_pvalue(parts, day)
    if pvalue < WEEK_IS_USED and not is_given:
        notes.append(f"The days of the week differ, so the season is the week of {week} steps.")
        return week
    if pvalue < WEEK_IS_MENTIONED:
        notes.append(
            f"The days of the week seem to differ, but the season is the day of {day} steps. "
            f"To use the week, pass period={week}."
        )
    return day


def _week_pvalue(parts: Decomposition, day: int) -> float:
    """Test whether a weekly pattern is more than one daily pattern, by the analysis of variance."""
    S, R = parts.summands("seasonal")
    week, cycles = parts.period, parts.y.count() / parts.period
    between_days = S[-week:].reshape(-1, day).var(axis=0).mean()
    if between_days <= 1e-6 * S.var():  # what STL's trend leaves in an exact daily pattern
        return 1.0
    F = between_days * week / (week - day) / (np.nanvar(R) / (cycles - 1))
    if not F > 2:  # the error in the pattern would cost more than the pattern gains
        return 1.0
    # Autocorrelation divides the degrees of freedom by Σ ρ_k², over the lags from −day to day.
    df = (week - day) / (2 * np.sum(sample_acf(np.nan_to_num(R), day).acf ** 2) - 1)
    return float(fdtrc(df, df * (cycles - 1), F))


def take_out_seasons(
    y: pd.Series, periods: tuple[int, ...], notes: list[str]
) -> tuple[Decomposition | None, int]:
    """Return the seasons that STL takes out, if any, and the period that is left to the members."""
    *shorter, s = periods
    n, is_for_members = y.count(), not shorter and s <= LONG_SEASON
    if s > 1 and n < 2 * s + (4 if is_for_members else 0):
        notes.append(f"{n} values are too few to show a season of {s}, so it is left out.")
    elif is_for_members:
        return None, s
    elif parts := _fixed_patterns(y, periods, notes):
        # From c cycles of noise the strength is about 1/c. The pattern helps above 2/(c + 1).
        if parts.seasonal_strengths[s] > 2 / (parts.y.count() / s + 1):
            listed = " and ".join(map(str, periods))
            what = f"seasons of {listed} were" if shorter else f"long season of {s} was"
            notes.append(f"The {what} taken out by STL, and put back into each forecast.")
            return parts, 1
        notes.append(f"A season of {s} is too weak to be estimated here, so it is left out.")
    return take_out_seasons(y, tuple(shorter), notes) if shorter else (None, 1)


def _fixed_patterns(
    y: pd.Series, periods: tuple[int, ...], notes: list[str]
) -> Decomposition | None:
    """Return the stronger of the additive and multiplicative periodic STL, or None if it fails."""
    x = tail(y, max(MAX_FITTED, 20 * periods[-1])).to_numpy()
    try:
        tried = [
            decompose(x, periods, "stl", seasonal_window="periodic", multiplicative=flag)
            for flag in ([False, True] if np.nanmin(x) > 0 else [False])
        ]
    except ValueError as error:
        notes.append(f"The season of {periods[-1]} is left out. {error}")
        return None
    return max(tried, key=lambda parts: parts.seasonal_strength)


def is_too_wide(fitted: FittedModel, x: Array, s: int) -> bool:
    """Whether a model of x expects far more change over s steps than is usual in x."""
    changes = x[s:] - x[:-s]
    variance = fitted.forecast(s).prediction.variance[-1]
    return len(changes) >= s and variance > MAX_SPREAD**2 * np.nanmean(changes**2)


def add_seasons(forecast: Forecast, parts: Decomposition) -> Forecast:
    """Return the forecast of a seasonally adjusted series with the seasons put back."""
    p, c = forecast.prediction, parts.y.count() / parts.period
    each = [np.resize(parts.seasons[s].to_numpy()[-s:], forecast.h) for s in parts.periods]
    S = np.prod(each, axis=0) if parts.multiplicative else np.sum(each, axis=0)
    # A mean of c cycles absorbs 1/c of the noise's variance, and adds as much to a forecast's.
    variance = p.variance * (c + 1) / (c - 1)
    mean = p.mean * S if parts.multiplicative else p.mean + S
    variance = variance * S**2 if parts.multiplicative else variance
    return replace(forecast, prediction=ReseasonalisedPrediction(forecast, p.name, mean, variance))
