"""`ts.ets`: check the arguments, fit each model that suits the data, and choose by AICc."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tsedu.concepts.correlation import sample_acf
from tsedu.concepts.decomposition import classical_decomposition, strength
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import insert_holidays, resolve_period
from tsedu.core.calendar.axis import USUAL_PERIODS
from tsedu.core.checks import real_number, real_numbers, warn, warn_unused
from tsedu.core.series import SeriesLike, as_series, describe_position, trim_missing_ends
from tsedu.engine.ets_forms import Form, matching_forms
from tsedu.engine.ets_search import ETSProblem, is_invertible
from tsedu.models.outliers import warn_of_late_outlier
from tsedu.models.smoothing.result import ETSFit

MAX_SEASON = 60  # each season is one more parameter
MAX_VALUES = 20_000
MAX_SIZE = 250_000  # values × period


@checks_keywords
def ets(
    y: SeriesLike,
    period: int | None = None,
    model: str = "auto",
    *,
    error: str = "auto",
    trend: str = "auto",
    damped: bool | None = None,
    season: str = "auto",
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    phi: float | None = None,
    initial_level: float | None = None,
    initial_slope: float | None = None,
    initial_season: ArrayLike | None = None,
) -> ETSFit:
    """Exponential smoothing of a level, a slope and a season, fitted by maximum likelihood.

    With an additive season, the forecast is μ_t = ℓ_{t−1} + φ b_{t−1} + S_{t−s}, and its error
    e_t = y_t − μ_t moves the states::

        ℓ_t = ℓ_{t−1} + φ b_{t−1} + α e_t,   b_t = φ b_{t−1} + β e_t,   S_t = S_{t−s} + γ e_t

    AICc chooses whatever part of the model is not named, and what is not given is estimated.
    Multiplicative parts need positive data.

    Parameters
    ----------
    y : series
    period : int, optional
        By default that of the calendar. 1 means no season.
    model : str
        "simple", "holt", "damped" or "holt-winters"; or letters for the error, trend and season,
        such as "AAN" or "MAdM", with Z for a part to choose.
    error : {"auto", "additive", "multiplicative"}
    trend : {"auto", "none", "additive"}
    damped : bool, optional
    season : {"auto", "none", "additive", "multiplicative"}
    alpha, beta, gamma, phi : float, optional
        0 ≤ β ≤ α ≤ 1 − γ ≤ 1 and 0 < φ ≤ 1. An estimated φ lies from 0.8 to 0.98. As in R's
        `ets`, β is α times the β* of Holt's own form.
    initial_level, initial_slope : float, optional
        The states just before the first value.
    initial_season : sequence of float, optional
        The seasonal terms of the first `period` values, in time order.

    Examples
    --------
    >>> ts.ets(ts.datasets.load("nile")).name
    'ETS(M,N,N)'
    >>> start = {"initial_level": 10, "initial_slope": 2}
    >>> ts.ets([12, 16], model="holt", alpha=0.5, beta=0.25, **start).forecast(2).mean.tolist()
    [17.5, 20.0]
    """
    if isinstance(period, str):
        raise TypeError(f"The second argument is the period. For a model, write model={period!r}.")
    series = as_series(y, gaps=True)
    s = resolve_period(series, period)
    numbers = {"alpha": alpha, "beta": beta, "gamma": gamma, "phi": phi}
    numbers |= {"initial_level": initial_level, "initial_slope": initial_slope}
    given = _checked_parameters(numbers, initial_season, s)
    forms = matching_forms(model, error, trend, damped, season, given)
    warn_unused("the model has no season", period=s > 1 and s == period and forms[-1].season == "N")
    series = insert_holidays(series, s) if forms[-1].season != "N" else series
    fit = best_fit(series, _feasible_forms(series, forms, s, given), s, given)
    if fit.is_exact:
        warn(
            f"{fit.name} fits the series exactly, so its intervals have no width, "
            "and its likelihood means nothing."
        )
    elif period is None and s == 1 and forms[-1].season != "N":
        warn_of_missed_season(fit)
    if gaps := int(trim_missing_ends(series).isna().sum()):
        warn(
            f"Each missing value ({gaps} in all) is taken to equal its forecast. The error after "
            "a gap counts like any other, so long gaps distort the fit. ts.fit treats gaps exactly."
        )
    if not is_invertible(fit.start):
        warn(
            "With these weights, old errors count for more and more: the equivalent ARIMA is not "
            "invertible. Do not trust the forecasts. Try a smaller beta."
        )
    if len(forms) > 1:
        warn_of_late_outlier(y, period)
    return fit


def best_fit(series: pd.Series, forms: list[Form], period: int, given: dict[str, Any]) -> ETSFit:
    """Fit each form, and return the fit with the least AICc, with the others as `candidates`."""
    y, fits = trim_missing_ends(series).to_numpy(), []
    if len(y) > MAX_VALUES:
        raise ValueError(
            f"The series has {len(y):,} values, and smoothing takes {MAX_VALUES:,} at most. "
            f"Pass the last of them, as in y[-{MAX_VALUES}:]."
        )
    with np.errstate(all="ignore"):
        for _, group in groupby(forms, lambda form: form.season):
            family = ETSProblem(y, list(group), period, given)
            for form, start in zip(family.forms, family.fit_all(), strict=True):
                fits.append(ETSFit(series, form, start, tuple(given)))
        fits = [fit for fit in fits if fit.loglik > -np.inf]
    if not fits:
        raise ValueError("With these values the recursion divides by zero or overflows.")
    if positive := [f for f in fits if "M" not in f.form or f.working.fitted.min() > 0]:
        fits = positive
    else:
        warn(
            "Some one-step forecasts are negative, so an error or a season cannot be a share of "
            "them. Try an additive model."
        )
    exact = [fit for fit in fits if fit.is_exact]
    fits.sort(key=lambda fit: fit.aicc)
    best = min(exact, key=lambda fit: fit.n_parameters) if exact else fits[0]
    return replace(best, candidates={fit.name: fit for fit in fits if fit is not best})


def warn_of_missed_season(fit: ETSFit) -> None:
    """Warn if both the residuals and the data show a season at one of the usual periods."""
    y, e = (trim_missing_ends(x).interpolate().to_numpy() for x in (fit.y, fit.residuals))
    for s in USUAL_PERIODS:
        if len(y) >= 2 * s + 4 and sample_acf(e, s).acf[s] > 3 / np.sqrt(fit.nobs):
            parts = classical_decomposition(y, s)
            if strength(parts.seasonal, parts.remainder) > 0.5:
                warn(
                    f"The series seems to have a season of {s} steps, but no dates show one, so "
                    f"it is left out. To use it, pass period={s}."
                )
                return


def _checked_parameters(
    numbers: dict[str, Any], season: ArrayLike | None, period: int
) -> dict[str, Any]:
    """Check the parameters that the user gave, and return them by their `Parameters` names."""
    given: dict[str, Any] = {
        name.removeprefix("initial_"): real_number(value, name)
        for name, value in numbers.items()
        if value is not None
    }
    for name in "alpha", "beta", "gamma":
        if not 0 <= given.get(name, 0) <= 1:
            raise ValueError(f"{name} is a weight, and must lie from 0 to 1, not {given[name]:g}.")
    if not 0 < given.get("phi", 1) <= 1:
        raise ValueError(f"phi must be above 0 and at most 1, not {given['phi']:g}.")
    beta = given.get("beta", 0)
    if beta > (alpha := given.get("alpha", beta)) or alpha + given.get("gamma", 0) > 1 + 1e-12:
        raise ValueError(
            "The weights must satisfy beta ≤ alpha ≤ 1 − gamma. If yours are the β* and γ* of "
            "Holt's and Winters' own form, pass beta = α × β* and gamma = (1 − α) × γ*."
        )
    if season is not None:
        given["season"] = real_numbers(season, "initial_season")
        if len(given["season"]) != period:
            raise ValueError(
                f"initial_season has {len(given['season'])} values, but the period is {period}."
            )
    return given


def _feasible_forms(
    series: pd.Series, forms: list[Form], s: int, given: dict[str, Any]
) -> list[Form]:
    """Return the forms that can be fitted to this series. Raise if there is none."""
    present = np.flatnonzero(series.notna())
    n = len(present)
    if series.min() <= 0:
        if not (additive := [form for form in forms if "M" not in form]):
            where = describe_position(series, int(np.nanargmin(series)))
            raise ValueError(
                f"{forms[0].name} multiplies, so it needs positive values, but the series has "
                f"{series.min():g} at {where}. Use an additive model."
            )
        forms = additive
    if forms[0].season == "M" and np.min(given.get("season", 1)) <= 0:
        raise ValueError("A multiplicative initial_season must be positive, and near 1 on average.")
    reason = ""
    if s == 1:
        reason = "the period is 1. Give one, such as period=12"
    elif s > MAX_SEASON or n * s > MAX_SIZE:
        reason = (
            f"the period can be at most {MAX_SEASON}, and period × length {MAX_SIZE:,}. "
            "Take it out with ts.decompose first, or use ts.theta"
        )
    elif "season" not in given and np.bincount(present % s, minlength=s).min() < 2:
        reason = f"each of the {s} seasons needs at least two values"
    if reason and forms[-1].season != "N":
        if forms[0].season != "N":
            raise ValueError(f"The season cannot be fitted: {reason}.")
        if s > 1:
            warn(f"The season is left out: {reason}.")
        forms = [form for form in forms if form.season == "N"]
    # AICc needs n > k + 1, where k counts σ² too.
    if rankable := [form for form in forms if n > form.count(s, given) + 2]:
        if rankable[-1].season == "N" != forms[-1].season:
            warn(f"The season is left out: {n} values are too few for AICc to judge it.")
        return rankable
    if n <= (count := forms[0].count(s, given)):
        raise ValueError(f"The series has {n} values, and {forms[0].name} needs {count + 1}.")
    if len(forms) > 1:
        warn(
            f"{n} values are too few for AICc to choose, so this is the simplest, {forms[0].name}."
        )
    return forms[:1]
