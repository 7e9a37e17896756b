"""Explain an automatic search: the differences, the models tried, and each new best model."""

from tsedu.concepts.selection import CRITERIA, KPSS_CRITICAL_VALUES, STRONG_SEASON
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step
from tsedu.core.text.numbers import p_value, percent, pluralize, to_fixed, to_short
from tsedu.core.text.tables import Table, table
from tsedu.models.fitting.search_record import CandidateModel, Search
from tsedu.models.selection.candidates import MIN_ROOT_MODULUS

MOST_ROWS = 100
PENALTIES = {
    "aic": "2k",
    "aicc": "2k + ⟦2k(k + 1)¦n − k − 1⟧",
    "bic": "k log n",
    "hqic": "2k log(log n)",
}
KPSS_LEVELS = list(KPSS_CRITICAL_VALUES)


def explain_search(search: Search) -> Explanation:
    title = f"How the search chose {search.moves[-1].name}"
    return Explanation(title, search_steps(search), "auto_arima")


def search_steps(search: Search) -> Blocks:
    yield from search.notices
    if search.moves[-1].regressors:
        yield "Every model has all of $x$. The errors of ordinary least squares decide $d$ and $D$."
    yield Step("Choose D, the seasonal differences", _seasonal_words(search))
    yield from _ordinary_differences(search)
    if not search.candidates:
        yield Step(
            "No search was needed",
            f"{search.moves[-1].name} accounts for every value exactly, so none could do better.",
        )
        return
    yield from _candidates(search)
    yield from _moves(search)


def _seasonal_words(search: Search) -> str:
    strength, D = search.differencing.seasonal_strength, search.differencing.seasonal_d
    if search.period == 1:
        return "The search has no season, so $D = 0$."
    if strength is None:
        return f"{'It is held at' if search.moves[-1].regressors else 'You fixed'} $D = {D}$."
    return (
        f"A fixed pattern of period {search.period} explains a share of {to_short(strength)} of "
        f"the variance around the trend. That is {'above' if D else 'not above'} {STRONG_SEASON}, "
        f"so $D = {D}$."
    )


def _ordinary_differences(search: Search) -> Blocks:
    d, tests = search.differencing.d, search.differencing.tests
    heading = "Choose d, the differences"
    if not tests:
        yield Step(
            heading,
            f"$d = {d}$, with no test: it is fixed, or what is left of the series is constant "
            "or too short to test.",
        )
        return
    yield Step(
        heading,
        "A criterion cannot compare models of differently differenced series, so a test decides. "
        + ("Start from the seasonal differences. " if search.differencing.seasonal_d else "")
        + f"Take one difference if KPSS rejects stationarity at {percent(KPSS_LEVELS[0])}, and a "
        f"second if it then rejects at {percent(KPSS_LEVELS[1])}.",
    )
    rows = [
        [
            str(i),
            to_fixed(test.statistic),
            percent(level),
            to_fixed(test.critical_values[level], 1, -1),
            p_value(test.pvalue, write=to_short, in_table=True),
            "rejected: difference" if test.rejects(level) else "not rejected: stop",
        ]
        for i, (test, level) in enumerate(zip(tests, KPSS_LEVELS, strict=False))
    ]
    yield Table(["differences", "KPSS", "level", "critical value", "p-value", "stationarity"], rows)
    yield f"So $d = {d}$."


def _candidates(search: Search) -> Blocks:
    name, tried = CRITERIA[search.criterion], search.candidates
    plan = "Every model within the limits is tried, the smallest first."
    if search.stepwise:
        plan = (
            "The search starts from a few standard models. Then it tries the leader's neighbours, "
            "whose orders differ by one or whose constant is switched, and moves to any that is "
            "better."
        )
    yield Step(
        "Try models",
        f"{plan} Each is fitted by maximum likelihood, and scored for its $k$ parameters and $n$ "
        "values. Lower is better.",
    )
    yield Math(f"{name} = −2 log L + {PENALTIES[search.criterion]}")
    yield f"It tried {pluralize(len(tried), 'model')}, in this order:"

    def row(c: CandidateModel) -> list[str]:
        cells = [c.orders.arima_name, str(c.orders.n_parameters)]
        if c.set_aside:  # where a search stops on the boundary depends on rounding
            return [*cells, "", "", f"set aside: {c.set_aside.removesuffix(' at the unit circle')}"]
        note = "led" if c.orders in search.moves else ""
        note = "chosen" if c.orders == search.moves[-1] else note
        return [*cells, to_fixed(c.loglik, 100), to_fixed(c.criteria[search.criterion], 100), note]

    leaders = [i for i, c in enumerate(tried) if c.orders in search.moves]
    yield table(["model", "$k$", "$log L$", name, "note"], row, tried, most=MOST_ROWS, keep=leaders)
    if len(tried) > MOST_ROWS:
        yield "`fit.search.table` has every row."
    if count := sum(bool(c.set_aside) for c in tried):
        yield (
            f"The search set aside {pluralize(count, 'model')} for a root at the unit circle "
            f"(modulus below {MIN_ROOT_MODULUS}). An AR root there makes forecasts unstable, and "
            "an MA root there undoes a difference."
        )


def _moves(search: Search) -> Blocks:
    name, by_orders = CRITERIA[search.criterion], {c.orders: c for c in search.candidates}
    yield Step("Follow the lead", "Each of these was for a while the best so far.")
    rows = []
    for move, orders in enumerate(search.moves, 1):
        c = by_orders[orders]
        score = "set aside later" if c.set_aside else to_fixed(c.criteria[search.criterion], 100)
        rows.append([str(move), orders.arima_name, score])
    yield Table(["move", "leader", name], rows)
    best = by_orders[search.moves[-1]]
    words = f"No {'neighbour' if search.stepwise else 'model'} beats {best.orders.arima_name}."
    if others := [c for c in search.candidates if c is not best and not c.set_aside]:
        runner_up = min(others, key=lambda c: c.criteria[search.criterion])
        scores = [round(c.criteria[search.criterion], 2) for c in (runner_up, best)]
        gap = scores[0] - scores[1]
        words += f" The runner-up, {runner_up.orders.arima_name}, is {to_fixed(gap, 100)} behind"
        words += ": under 2, so the data hardly tell them apart." if gap < 2 else "."
    yield Step("The choice", words)
