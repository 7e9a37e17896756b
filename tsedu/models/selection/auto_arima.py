"""Automatic order selection, after Hyndman and Khandakar (2008)."""

from dataclasses import replace
from typing import Any

from tsedu.concepts.selection import CRITERIA, stepwise_search
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import season_of
from tsedu.core.checks import one_of, suppress_warnings, warn_unused, whole_number
from tsedu.core.progress import progress_bar
from tsedu.core.series import SeriesLike, as_series
from tsedu.engine.dispatch import estimate
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.maxima import from_climbs
from tsedu.engine.orders import MAX_ORDER, Orders
from tsedu.engine.problem import Problem
from tsedu.models.fitting.fit import with_warning
from tsedu.models.fitting.result import Fit
from tsedu.models.fitting.search_record import Search
from tsedu.models.regressors.matched import with_regressors
from tsedu.models.selection.candidates import Candidates
from tsedu.models.selection.differences import differences_of_errors, overlooked_season
from tsedu.models.selection.search_space import Space
from tsedu.models.transforms import transformed

FEW = 10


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
    lists every model tried, and `ts.explain(fit.search)` tells the whole story.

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
    with suppress_warnings():  # its notices follow
        s, notices = season_of(as_series(y, gaps=True), period), list[str]()
    regressors = with_regressors(y, x, s, least=2)
    series = regressors.y
    values, lam = transformed(series, box_cox, s if s > 1 else None)
    if period == 1:
        P, Q = (most not in (0, 2) for most in largest[2:])
        warn_unused("with period=1 there is no season", max_seasonal_p=P, max_seasonal_q=Q)
    fixed = Orders.checked((0, d or 0, 0), (0, seasonal_d or 0, 0, s), constant)
    if s > 1 and len(values) < 2 * s + 4 and not seasonal_d:
        notices.append(
            f"{len(values)} values are too few to show a season of {s}, which takes at least "
            f"{2 * s + 4}, so seasonal terms were dropped from the search."
        )
        s = 1

    data = Problem(values, Orders(regressors=regressors.names), regressors.X)
    differencing = differences_of_errors(data, s, d and fixed.d, seasonal_d and fixed.D, notices)
    differences = differencing.d + differencing.seasonal_d
    constants = [True, False] if differences <= 1 else [False]
    if differences == 0 and series.count() < FEW:
        constants = [True]  # AICc would charge so much for the mean that forecasts fell to 0
    bare = replace(data.orders, d=differencing.d, D=differencing.seasonal_d, s=s, constant=True)
    if not data.with_orders(bare).is_identified:
        constants = [False]  # as when a differenced trend is the drift
    constants = constants if constant is None else [bool(constant)]
    space = Space(data, s, differencing, constants, largest, largest_sum)

    exact = space.without_noise()
    first = [exact] if exact else space.first() if stepwise else space.all()
    data.with_orders(first[0]).require_enough_values()
    with progress_bar("Searching", "models", None if stepwise else len(first), progress) as bar:
        tried = Candidates(data, criterion, bar.update)
        # A full search has tried every neighbour by the time that it looks for one.
        moves = (
            first
            if exact
            else stepwise_search(first, space.neighbours, tried.add, tried.search_in_full)
        )
    problem = data.with_orders(moves[-1])
    if exact:
        chosen = estimate(problem, "ml")
    else:
        chosen = from_climbs(Likelihood(problem), "ml", tried[moves[-1]].ends)
    if period == 1 and (missed := overlooked_season(chosen, season_of(series, None))):
        notices.append(
            f"The series seems to have a season of {missed} steps, and no seasonal model was "
            f"tried. To search those too, pass period={missed}."
        )
    search = Search(s, criterion, stepwise, differencing, list(tried.values()), moves, notices)
    return with_warning(Fit(series, chosen, lam, search=search, regressors=regressors), *notices)
