"""`ts.auto_arima`: automatic order selection, after Hyndman and Khandakar (2008)."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from tsedu.concepts.correlation import sample_acf
from tsedu.concepts.selection import (
    CRITERIA,
    STRONG_SEASON,
    Differencing,
    choose_differences,
    seasonal_strength,
    stepwise_search,
)
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import resolve_period
from tsedu.core.calendar.axis import USUAL_PERIODS
from tsedu.core.checks import one_of, suppress_warnings, warn_unused, whole_number
from tsedu.core.progress import progress_bar
from tsedu.core.series import SeriesLike, as_series
from tsedu.engine.dispatch import estimate
from tsedu.engine.estimate import Estimate
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.maxima import estimate_from_maxima
from tsedu.engine.orders import MAX_ORDER, Orders
from tsedu.engine.problem import Problem
from tsedu.models.diagnostics.unit_roots import kpss
from tsedu.models.fitting.fit import warn_of_notes
from tsedu.models.fitting.result import Fit
from tsedu.models.fitting.search_record import Search
from tsedu.models.outliers import late_outlier_notice
from tsedu.models.regressors.matching import match_regressors
from tsedu.models.selection.candidates import Candidates, SearchSpace
from tsedu.models.transforms import values_to_model

SHORT_LENGTH = 10  # a series with fewer values than this counts as short


@checks_keywords
def auto_arima(
    y: SeriesLike,
    period: int | None = 1,
    *,
    criterion: str = "aicc",
    stepwise: bool = True,
    d: int | None = None,
    seasonal_d: int | None = None,
    constant: bool | None = None,
    box_cox: float | str | None = None,
    max_p: int = 5,
    max_q: int = 5,
    max_seasonal_p: int = 2,
    max_seasonal_q: int = 2,
    max_order: int = 5,
    progress: bool = True,
    x: Any = None,
) -> Fit:
    """Choose D and d by looking at the data, and then p, q, P, Q and the constant by a criterion.

    Models with a root at the unit circle are set aside. The result is a Fit whose `search.table`
    lists every model tried, and `ts.explain(fit.search)` describes each step.

    Parameters
    ----------
    y : series
    period : int or None
        The length of a season: 1 for none, or None to take it from the calendar.
    criterion : {"aicc", "aic", "bic", "hqic"}
    stepwise : bool
        Move from the best model so far to a better neighbour until there is none. If false, try
        every model.
    d, seasonal_d, constant : optional
        Fix any of these. Otherwise a constant is tried when d + D ≤ 1, and an undifferenced
        series of under ten values keeps its mean.
    box_cox : float or "auto", optional
        As for `ts.fit`.
    max_p, max_q, max_seasonal_p, max_seasonal_q, max_order : int
        The largest p, q, P, Q and p + q + P + Q.
    progress : bool
        Show a progress bar when the search is long.
    x : table, term or list of these, optional
        Regressors, as for `ts.fit`. Every model has them all. d and D are chosen from the errors
        of an ordinary least-squares regression.

    Examples
    --------
    >>> ts.auto_arima(ts.datasets.load("air_passengers"), period=12, box_cox=0).name
    'ARIMA(0,1,1)(0,1,1)[12]'
    """
    criterion = one_of(criterion, "criterion", CRITERIA)
    names = "max_p", "max_q", "max_seasonal_p", "max_seasonal_q", "max_order"
    given = max_p, max_q, max_seasonal_p, max_seasonal_q, max_order
    *largest, largest_sum = (whole_number(v, names[i], 0, MAX_ORDER) for i, v in enumerate(given))
    with suppress_warnings():  # the next call gives the same warnings
        s, notices = resolve_period(as_series(y, gaps=True), period), list[str]()
    regressors = match_regressors(y, x, s, least=2)
    series = regressors.y
    values, lam = values_to_model(series, box_cox, s if s > 1 else None)
    if period == 1:
        P, Q = (most not in (0, 2) for most in largest[2:])
        warn_unused("with period=1 there is no season", max_seasonal_p=P, max_seasonal_q=Q)
    fixed = Orders.from_arguments((0, d or 0, 0), (0, seasonal_d or 0, 0, s), constant)
    if s > 1 and len(values) < 2 * s + 4 and not seasonal_d:
        notices.append(
            f"{len(values)} values are too few to show a season of {s}, which takes at least "
            f"{2 * s + 4}, so seasonal terms were dropped from the search."
        )
        s = 1

    data = Problem(values, Orders(regressors=regressors.names), regressors.X)
    d, seasonal_d = fixed.d if d else d, fixed.D if seasonal_d else seasonal_d  # None stays None
    differencing = _choose_differencing(data, s, d, seasonal_d, notices)
    differences = differencing.d + differencing.seasonal_d
    constants = [True, False] if differences <= 1 else [False]
    if differences == 0 and series.count() < SHORT_LENGTH:
        constants = [True]  # otherwise AICc's penalty drops the mean, and the forecasts are 0
    no_arma = replace(data.orders, d=differencing.d, D=differencing.seasonal_d, s=s, constant=True)
    if not data.with_orders(no_arma).is_identified:
        constants = [False]  # a regressor, such as a differenced trend, is already constant
    constants = constants if constant is None else [bool(constant)]
    space = SearchSpace(data, s, differencing, constants, largest, largest_sum)

    exact = space.exact_model()
    first = [exact] if exact else space.initial_models() if stepwise else space.all_models()
    data.with_orders(first[0]).require_enough_values()
    with progress_bar("Searching", "models", None if stepwise else len(first), progress) as bar:
        tried = Candidates(data, criterion, bar.update)
        moves = first
        if not exact:  # if `first` is every model, no neighbour is new, so this is a full search
            moves = stepwise_search(first, space.neighbours, tried.add, tried.search_in_full)
    problem = data.with_orders(moves[-1])
    if exact:
        chosen = estimate(problem, "ml")
    else:
        chosen = estimate_from_maxima(Likelihood(problem), "ml", tried[moves[-1]].ends)
    if period == 1 and (missed := _missed_season(chosen, resolve_period(series, None))):
        notices.append(
            f"The series seems to have a season of {missed} steps, and no seasonal model was "
            f"tried. To search those too, pass period={missed}."
        )
    search = Search(s, criterion, stepwise, differencing, list(tried.values()), moves, notices)
    # A regressor may explain an unusual value. A season that is not modelled is still no outlier.
    if not regressors.names and (outlier := late_outlier_notice(y, None if s == 1 else s)):
        notices = [*notices, outlier]
    return warn_of_notes(Fit(series, chosen, lam, search=search, regressors=regressors), *notices)


def _choose_differencing(
    data: Problem, s: int, d: int | None, D: int | None, notices: list[str]
) -> Differencing:
    """Choose d and D from the OLS errors, taking fewer if they would remove a regressor."""
    if not len(data.X):
        return choose_differences(data.filled, s, d, D, kpss)
    data.require_enough_values()
    with_mean = data.with_orders(replace(data.orders, constant=True))
    ols = with_mean if with_mean.is_identified else data
    errors = np.zeros_like(ols.x) if ols.has_no_noise else ols.x
    wanted = choose_differences(errors, s, d, D, kpss)
    fewer_D = [0] if D is None and wanted.seasonal_d else []
    fewer_d = range(wanted.d - 1, -1, -1) if d is None else ()
    for D_now, d_now in product([D, *fewer_D], [d, *fewer_d]):
        chosen = choose_differences(errors, s, d_now, D_now, kpss)
        orders = replace(data.orders, d=chosen.d, D=chosen.seasonal_d, s=s)
        if data.with_orders(orders).is_identified:
            if chosen[:2] != wanted[:2]:
                notices.append(
                    f"The errors call for d = {wanted.d} and D = {wanted.seasonal_d}, but that "
                    f"would remove a regressor, so here d = {orders.d} and D = {orders.D}."
                )
            return chosen
    return wanted  # the user's own choice, which the fit will refuse


def _missed_season(chosen: Estimate, calendar: int) -> int | None:
    """Return the period of a season that a non-seasonal fit has missed, or None."""
    y, e = chosen.errors.filled, chosen.innovations[0]
    periods = [s for s in ([calendar] if calendar > 1 else USUAL_PERIODS) if 2 * s + 4 <= len(y)]
    if not periods or chosen.model.sigma2 == 0:
        return None
    r = sample_acf(e, max(periods)).acf
    # The calendar's period needs one of the two kinds of evidence, and any other needs both.
    combine = any if calendar > 1 else all

    def evidence(s: int) -> Iterator[bool]:
        yield r[s] > 3 / np.sqrt(chosen.nobs)  # the residuals are autocorrelated at lag s
        yield seasonal_strength(y, s) > STRONG_SEASON

    return next((s for s in periods if combine(evidence(s))), None)
