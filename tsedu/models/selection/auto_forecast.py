"""`ts.auto_forecast`: forecast by ARIMA, ETS and theta, and combine those that succeed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import combine_forecasts
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import future_index, insert_holidays
from tsedu.core.checks import (
    TseduWarning,
    probability,
    record_warnings,
    suppress_warnings,
    warn,
    whole_number,
)
from tsedu.core.series import SeriesLike, as_series, trim_missing_ends
from tsedu.models.decomposition.decompose import resolve_periods
from tsedu.models.fitting.fit_warnings import fit_warnings
from tsedu.models.fitting.result import Fit
from tsedu.models.forecasting.combined import CombinedForecast, CombinedPrediction
from tsedu.models.forecasting.result import MAX_HORIZON, Forecast, rounding_tolerance, steps_ahead
from tsedu.models.outliers import late_outlier_notice, skip_outlier_checks, steps_in_week
from tsedu.models.selection.auto_arima import SHORT_LENGTH, auto_arima
from tsedu.models.selection.long_seasons import (
    MAX_FITTED,
    add_seasons,
    day_or_week,
    is_too_wide,
    tail,
    take_out_seasons,
)
from tsedu.models.smoothing.ets import ets
from tsedu.models.smoothing.theta import theta

MAX_SE_RATIO = 10  # a member whose standard error is this many times every other's is left out


@checks_keywords
def auto_forecast(
    y: SeriesLike,
    h: int,
    period: int | Sequence[int] | None = None,
    level: float = 0.95,
    *,
    allow_negative: bool = False,
) -> CombinedForecast:
    """The mean of the forecasts of `ts.auto_arima`, `ts.ets` and `ts.theta`, with wider intervals.

    ŷ ± t √((W + D) × n/(n − k) × (1 + h/n))

    W is the mean of the members' variances, and D the variance of their forecasts. The ARIMA fit
    gives n and k, and t is Student's quantile on n − k degrees of freedom. A member that cannot
    be fitted to the series is left out, and one warning lists every such adjustment, the members'
    own notices and any late outlier. The data are never changed.

    Parameters
    ----------
    y : series
        At least three values. It may have gaps. The members are fitted to the last 5,000 at most.
    h : int
        How many steps to forecast.
    period : int or list of int, optional
        By default that of the calendar, or the week if the steps are under a day and the days of
        the week differ. 1 means no season. A season of over 24 steps, or a list of seasons, is
        taken out by STL first, and put back at the end.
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
        periods = resolve_periods(series, period)
        series = insert_holidays(series, periods[0])
        future_index(series.index, h)
    notes = [str(warning.message) for warning in caught]
    span = trim_missing_ends(series)
    with suppress_warnings(), np.errstate(all="ignore"):
        if len(periods) == 1 and (week := steps_in_week(span, periods[0])):
            periods = (day_or_week(span, periods[0], week, period is not None, notes),)
        if outlier := late_outlier_notice(y, periods[-1]):
            notes.insert(0, outlier)
        members, n, k = _member_forecasts(span, steps_ahead(series, h), periods, notes)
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
            period=periods if len(periods) > 1 else periods[0],
            allow_negative=allow_negative,
            notes=tuple(notes),
        )
    if notes:
        warn(" ".join(notes))
    return result


def _member_forecasts(
    y: pd.Series, h: int, periods: tuple[int, ...], notes: list[str]
) -> tuple[dict[str, Forecast], int, int]:
    """Return the forecast of each method that succeeds, and the n and k of the ARIMA fit."""
    n, k = int(y.count()), 1
    if n < SHORT_LENGTH:
        notes.append(f"{n} values say little, so both the forecast and its interval are rough.")
    parts, s = take_out_seasons(y, periods, notes)
    if n > MAX_FITTED:
        notes.append(f"The members are fitted to the last {MAX_FITTED:,} of the {n:,} values.")
        y, n = tail(y, MAX_FITTED), MAX_FITTED
    if gaps := int(y.isna().sum()):
        notes.append(f"theta is left out, as it cannot skip gaps ({gaps} missing).")
    if y.min() <= 0:
        notes.append("Not every value is positive, so only additive models were tried.")
    x, members = (parts.adjusted if parts else y).to_numpy()[-len(y) :], {}
    methods = {
        "ARIMA": partial(_arima, removed=parts.period if parts else None),
        "ETS": ets,
        "theta": theta,
    }
    too_wide = []
    if gaps:
        del methods["theta"]
    for name, method in methods.items():
        try:
            with record_warnings() as caught, skip_outlier_checks():
                fitted = method(x, s)  # type: ignore[operator]
                forecast = fitted.forecast(h)
            if not np.isfinite(forecast.prediction.mean + forecast.prediction.variance).all():
                raise ValueError("Its forecast overflows.")
        except (ValueError, ArithmeticError) as error:
            notes.append(f"{name} is left out. {error}")
            continue
        members[name] = add_seasons(forecast, parts) if parts else forecast
        if parts and is_too_wide(fitted, x, parts.period):
            too_wide.append(name)
        for warning in caught:  # `_select_members` tells of an exact fit, once for all members
            if warning.category is TseduWarning and "no width" not in (
                text := str(warning.message)
            ):
                notes.append(text if text.startswith(name) else f"{name}: {text}")
        if isinstance(fitted, Fit):
            n, k = fitted.nobs, min(len(fitted.coef), fitted.nobs - 1)
    if not members:
        raise ValueError(f"No method can forecast this series. {' '.join(notes)}")
    for name in too_wide if len(too_wide) < len(members) else []:
        notes.append(f"{name} is left out: it expects far more change in a cycle than y has shown.")
        del members[name]
    return members, n, k


def _arima(x: Array, s: int, removed: int | None) -> Fit:
    """Run `auto_arima`, with no difference if one is too wide over the `removed` season."""
    with suppress_warnings():
        fitted = auto_arima(x, s, progress=False)
        # KPSS often takes a long, autocorrelated series for a random walk.
        if removed and fitted.model.d and is_too_wide(fitted, x, removed):
            fitted = auto_arima(x, s, d=0, progress=False)
    # Roots that nearly cancel make the coefficients uncertain, but not the forecast.
    notes = [text for kind, text in fit_warnings(fitted.estimate) if kind != "roots nearly cancel"]
    if notes := [*(fitted.search.notices if fitted.search else []), *notes]:
        warn(" ".join(notes))
    return fitted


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
