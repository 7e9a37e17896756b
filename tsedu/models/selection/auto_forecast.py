"""`ts.auto_forecast`: find the members that can cope with a series, and combine them."""

import warnings
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from tsedu.concepts.forecasting import combine_forecasts
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import future_index, season_of, with_holidays
from tsedu.core.checks import TseduWarning, probability, suppress_warnings, warn, whole_number
from tsedu.core.series import SeriesLike, as_series, trimmed
from tsedu.models.decomposition.decompose import decompose
from tsedu.models.decomposition.result import Decomposition
from tsedu.models.fitting.result import Fit
from tsedu.models.forecasting.combined import CombinedForecast, Pooled, Reseasoned
from tsedu.models.forecasting.result import MAX_HORIZON, Forecast, rounding_in, steps_ahead
from tsedu.models.selection.auto_arima import FEW, auto_arima
from tsedu.models.smoothing.ets import ets
from tsedu.models.smoothing.theta import theta

LONG_SEASON = 24  # beyond this, seasonal ARIMA and ETS are slow, and poorly estimated
LATEST = 5000  # values; older ones cost minutes, and hardly move a forecast
WILD = 10  # times every other member's standard error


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
    cope with the series is left out, and one notice tells all that was done.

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
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TseduWarning)
        series = as_series(y, gaps=True, least=3)
        s = season_of(series, period)
        series = with_holidays(series, s)
        future_index(series.index, h)
    notes = [str(each.message) for each in caught]
    span = trimmed(series)
    with suppress_warnings(), np.errstate(all="ignore"):
        members, n, k = _members(span, steps_ahead(series, h), s, notes)
        members, is_exact = _sound(members, span, notes)
        each = [member.prediction for member in members.values()]
        pool = combine_forecasts(
            np.array([p.mean for p in each]), np.array([p.variance for p in each]), n, k
        )
        floor = -np.inf if allow_negative or is_exact or span.min() < 0 else 0.0
        if pool.mean[-h:].min() < floor:
            notes.append(
                "The forecast falls below 0, and is held there because no value is negative. "
                "To let it fall, pass allow_negative=True."
            )
        *others, last = (p.name for p in each)
        name = f"the mean of {', '.join(others)} and {last}" if others else last
        result = CombinedForecast(
            series,
            h,
            level,
            prediction=Pooled(name, pool, floor),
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


def _latest(y: pd.Series, count: int) -> pd.Series:
    """The end of y, with at most `count` values present."""
    return y.iloc[np.flatnonzero(y.notna())[-count:][0] :]


def _members(
    y: pd.Series, h: int, s: int, notes: list[str]
) -> tuple[dict[str, Forecast], int, int]:
    """The forecasts that can be made, with the n and k of the ARIMA fit."""
    n, k, parts, has_season = int(y.count()), 1, None, s > 1
    if n < FEW:
        notes.append(f"{n} values say little, so both the forecast and its interval are rough.")
    if s > 1 and n < 2 * s + (4 if s <= LONG_SEASON else 0):
        notes.append(f"{n} values are too few to show a season of {s}, so it is left out.")
        s = 1
    elif s > LONG_SEASON:
        parts, s = _long_season(_latest(y, max(LATEST, 20 * s)), s, notes), 1
    if n > LATEST:
        notes.append(f"The members are fitted to the last {LATEST:,} of the {n:,} values.")
        y, n = _latest(y, LATEST), LATEST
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
        members[name] = _reseasoned(forecast, parts) if parts else forecast
        if isinstance(fitted, Fit):
            n, k = fitted.nobs, min(len(fitted.coef), fitted.nobs - 1)
            notes += fitted.search.notices if fitted.search and not has_season else []
    if not members:
        raise ValueError(f"No method can forecast this series. {' '.join(notes)}")
    return members, n, k


def _long_season(y: pd.Series, s: int, notes: list[str]) -> Decomposition | None:
    """A fixed pattern, if it explains enough to pay for its s terms."""
    try:
        tried = [
            decompose(y.to_numpy(), s, "stl", seasonal_window="periodic", multiplicative=times)
            for times in [False, True][: 1 + (y.min() > 0)]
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


def _reseasoned(forecast: Forecast, parts: Decomposition) -> Forecast:
    p, c = forecast.prediction, parts.y.count() / parts.period
    S = np.resize(parts.seasonal.to_numpy()[-parts.period :], forecast.h)
    # A mean of c cycles absorbs 1/c of the noise's variance, and adds as much to a forecast's.
    variance = p.variance * (c + 1) / (c - 1)
    mean, variance = (
        (p.mean * S, variance * S**2) if parts.multiplicative else (p.mean + S, variance)
    )
    return replace(forecast, prediction=Reseasoned(forecast, p.name, mean, variance))


def _sound(
    members: dict[str, Forecast], y: pd.Series, notes: list[str]
) -> tuple[dict[str, Forecast], bool]:
    """Only the members that fit exactly, if any does. Otherwise all but one that explodes."""
    se = {name: np.sqrt(member.prediction.variance) for name, member in members.items()}
    rounding = rounding_in(y.to_numpy()[len(y) // 2 :])  # huge early values excuse no late error
    if exact := {name: members[name] for name in se if se[name][0] <= rounding}:
        notes.append(
            "The series is constant or follows an exact pattern, so only the members that fit it "
            "exactly are used. The intervals have no width, as they take that pattern to last."
        )
        return exact, True
    *others, widest = sorted(se, key=lambda name: se[name][-1])
    if others and se[widest][-1] > WILD * se[others[-1]][-1]:
        notes.append(
            f"{widest} is left out: its interval is over {WILD} times as wide as any other."
        )
        del members[widest]
    return members, False
