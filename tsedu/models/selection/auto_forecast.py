"""`ts.auto_forecast`: forecast by ARIMA, ETS and theta, and combine those that succeed."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from tsedu.concepts.forecasting import combine_forecasts
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import future_index, insert_holidays, resolve_period
from tsedu.core.checks import probability, record_warnings, suppress_warnings, warn, whole_number
from tsedu.core.series import SeriesLike, as_series, trim_missing_ends
from tsedu.models.decomposition.decompose import decompose
from tsedu.models.decomposition.result import Decomposition
from tsedu.models.fitting.result import Fit
from tsedu.models.forecasting.combined import (
    CombinedForecast,
    CombinedPrediction,
    ReseasonalisedPrediction,
)
from tsedu.models.forecasting.result import MAX_HORIZON, Forecast, rounding_tolerance, steps_ahead
from tsedu.models.selection.auto_arima import SHORT_LENGTH, auto_arima
from tsedu.models.smoothing.ets import ets
from tsedu.models.smoothing.theta import theta

LONG_SEASON = 24  # beyond this, seasonal ARIMA and ETS are slow, and poorly estimated
MAX_FITTED = 5000  # older values would take minutes to fit, and hardly change a forecast
MAX_SE_RATIO = 10  # a member whose standard error is this many times every other's is left out


@checks_keywords
def auto_forecast(
    y: SeriesLike,
    h: int,
    period: int | None = None,
    level: float = 0.95,
    *,
    allow_negative: bool = False,
) -> CombinedForecast:
    """The mean of the forecasts of `ts.auto_arima`, `ts.ets` and `ts.theta`, with wider intervals.

    ŷ ± t √((W + D) × n/(n − k) × (1 + h/n))

    W is the mean of the members' variances, and D the variance of their forecasts. The ARIMA fit
    gives n and k, and t is Student's quantile on n − k degrees of freedom. A member that cannot
    be fitted to the series is left out, and one warning lists every such adjustment.

    Parameters
    ----------
    y : series
        At least three values. It may have gaps. The members are fitted to the last 5,000 at most.
    h : int
        How many steps to forecast.
    period : int, optional
        By default that of the calendar. 1 means no season. A season of over 24 steps is taken
        out by STL first, and put back at the end.
    level : float
        The probability that `lower` and `upper` are meant to enclose.
    allow_negative : bool
        If no value of y is negative, the forecast and its limits stop at 0 unless this is true.

    Examples
    --------
    >>> forecast = ts.auto_forecast(ts.datasets.load("nile"), 3)
    >>> list(forecast.members)
    ['ARIMA', 'ETS', 'theta']
    >>> forecast.table.columns.tolist()[:4]
    ['mean', 'se', 'lower', 'upper']
    """
    h, level = whole_number(h, "h", 1, MAX_HORIZON), probability(level)
    with record_warnings() as caught:
        series = as_series(y, gaps=True, least=3)
        s = resolve_period(series, period)
        series = insert_holidays(series, s)
        future_index(series.index, h)
    notes = [str(warning.message) for warning in caught]
    span = trim_missing_ends(series)
    with suppress_warnings(), np.errstate(all="ignore"):
        members, n, k = _member_forecasts(span, steps_ahead(series, h), s, notes)
        members, is_exact = _select_members(members, span, notes)
        predictions = [member.prediction for member in members.values()]
        means, variances = [p.mean for p in predictions], [p.variance for p in predictions]
        combined = combine_forecasts(np.array(means), np.array(variances), n, k)
        floor = -np.inf if allow_negative or is_exact or span.min() < 0 else 0.0
        if combined.mean[-h:].min() < floor:
            notes.append(
                "The forecast falls below 0, and is held there because no value is negative. "
                "To let it fall, pass allow_negative=True."
            )
        *others, last = (p.name for p in predictions)
        name = f"the mean of {', '.join(others)} and {last}" if others else last
        result = CombinedForecast(
            series,
            h,
            level,
            prediction=CombinedPrediction(name, combined, floor),
            members={
                name: replace(member, history=series, h=h, level=level)
                for name, member in members.items()
            },
            period=s,
            allow_negative=allow_negative,
            notes=tuple(notes),
        )
    if notes:
        warn(" ".join(notes))
    return result


def _tail(y: pd.Series, count: int) -> pd.Series:
    """Return the end of y that holds its last `count` non-missing values."""
    return y.iloc[np.flatnonzero(y.notna())[-count:][0] :]


def _member_forecasts(
    y: pd.Series, h: int, s: int, notes: list[str]
) -> tuple[dict[str, Forecast], int, int]:
    """Return the forecast of each method that succeeds, and the n and k of the ARIMA fit."""
    n, k, parts, has_season = int(y.count()), 1, None, s > 1
    if n < SHORT_LENGTH:
        notes.append(f"{n} values say little, so both the forecast and its interval are rough.")
    if s > 1 and n < 2 * s + (4 if s <= LONG_SEASON else 0):
        notes.append(f"{n} values are too few to show a season of {s}, so it is left out.")
        s = 1
    elif s > LONG_SEASON:
        parts, s = _decompose_long_season(_tail(y, max(MAX_FITTED, 20 * s)), s, notes), 1
    if n > MAX_FITTED:
        notes.append(f"The members are fitted to the last {MAX_FITTED:,} of the {n:,} values.")
        y, n = _tail(y, MAX_FITTED), MAX_FITTED
    if gaps := int(y.isna().sum()):
        notes.append(f"theta is left out, as it cannot skip gaps ({gaps} missing).")
    if y.min() <= 0:
        notes.append("Not every value is positive, so only additive models were tried.")
    x, members = (parts.adjusted if parts else y).to_numpy()[-len(y) :], {}
    methods = {"ARIMA": partial(auto_arima, progress=False), "ETS": ets, "theta": theta}
    if gaps:
        del methods["theta"]
    for name, method in methods.items():
        try:
            fitted = method(x, s)  # type: ignore[operator]
            forecast = fitted.forecast(h)
            if not np.isfinite(forecast.prediction.mean + forecast.prediction.variance).all():
                raise ValueError("Its forecast overflows.")
        except (ValueError, ArithmeticError) as error:
            notes.append(f"{name} is left out. {error}")
            continue
        members[name] = _add_season(forecast, parts) if parts else forecast
        if isinstance(fitted, Fit):
            n, k = fitted.nobs, min(len(fitted.coef), fitted.nobs - 1)
            notes += fitted.search.notices if fitted.search and not has_season else []
    if not members:
        raise ValueError(f"No method can forecast this series. {' '.join(notes)}")
    return members, n, k


def _decompose_long_season(y: pd.Series, s: int, notes: list[str]) -> Decomposition | None:
    """Return a periodic STL decomposition, or None if it fails or its season is too weak."""
    try:
        tried = [
            decompose(y.to_numpy(), s, "stl", seasonal_window="periodic", multiplicative=flag)
            for flag in ([False, True] if y.min() > 0 else [False])
        ]
    except ValueError as error:
        notes.append(f"The season of {s} is left out. {error}")
        return None
    parts = max(tried, key=lambda parts: parts.seasonal_strength)
    # From c cycles of noise the strength is about 1/c. The pattern helps above 2/(c + 1).
    if not parts.seasonal_strength > 2 / (y.count() / s + 1):
        notes.append(f"A season of {s} is too weak to be estimated here, so it is left out.")
        return None
    notes.append(f"The long season of {s} was taken out by STL, and put back into each forecast.")
    return parts


def _add_season(forecast: Forecast, parts: Decomposition) -> Forecast:
    """Return the forecast of a seasonally adjusted series with the season put back."""
    p, c = forecast.prediction, parts.y.count() / parts.period
    S = np.resize(parts.seasonal.to_numpy()[-parts.period :], forecast.h)
    # A mean of c cycles absorbs 1/c of the noise's variance, and adds as much to a forecast's.
    variance = p.variance * (c + 1) / (c - 1)
    mean = p.mean * S if parts.multiplicative else p.mean + S
    variance = variance * S**2 if parts.multiplicative else variance
    return replace(forecast, prediction=ReseasonalisedPrediction(forecast, p.name, mean, variance))


def _select_members(
    members: dict[str, Forecast], y: pd.Series, notes: list[str]
) -> tuple[dict[str, Forecast], bool]:
    """Return the members to combine, and whether they fit the series exactly."""
    se = {name: np.sqrt(member.prediction.variance) for name, member in members.items()}
    rounding = rounding_tolerance(y.to_numpy()[len(y) // 2 :])  # early values may be far larger
    if exact := {name: members[name] for name in se if se[name][0] <= rounding}:
        notes.append(
            "The series is constant or follows an exact pattern, so only the members that fit it "
            "exactly are used. The intervals have no width, as they take that pattern to last."
        )
        return exact, True
    *others, widest = sorted(se, key=lambda name: se[name][-1])
    if others and se[widest][-1] > MAX_SE_RATIO * se[others[-1]][-1]:
        notes.append(
            f"{widest} is left out: its interval is over {MAX_SE_RATIO} times as wide as any other."
        )
        del members[widest]
    return members, False
