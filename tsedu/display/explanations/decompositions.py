"""Explain a decomposition, at one time in the middle of the series."""

from functools import reduce
from operator import sub

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.decomposition import STL, Classical
from tsedu.core.calendar import format_label
from tsedu.core.series import trim_missing_ends
from tsedu.core.text.arithmetic import Expression, number, significant, terms, total
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step
from tsedu.core.text.tables import numbered_table
from tsedu.models.decomposition.result import Decomposition


def explain_decomposition(parts: Decomposition) -> Explanation:
    series, work = trim_missing_ends(parts.y), parts.working
    s = " and ".join(map(str, parts.periods))
    y, times = series.to_numpy(), np.flatnonzero(~np.isnan(work.remainder))
    if isinstance(work, STL):
        y, times = np.log(y) if parts.multiplicative else y, np.intersect1d(times, work.local.at)
    t = int(times[len(times) // 2])
    scale = max(10 * np.nanstd(y), 1e-9 * np.nanmax(np.abs(y)))
    date = "" if format_label(series.index[t]).isdigit() else f" ({format_label(series.index[t])})"
    where = f"The steps are worked for $t = {t + 1}${date}, counting from 1."
    if isinstance(work, STL):
        steps = _stl(parts, work, y, t, scale)
    else:
        steps = _classical(parts, work, y, t, scale)
    title = f"{parts.name} (n = {len(y)}, period {s})"
    return Explanation(title, [where, *steps, *_strengths(parts)], parts.method)


def _classical(parts: Decomposition, work: Classical, y: Array, t: int, scale: float) -> Blocks:
    s, k, ratio = parts.period, parts.period // 2, parts.multiplicative
    s_scale, sign, j = 1.0 if ratio else scale, "/" if ratio else "−", t % s

    def remove(a: float, b: float, size: float) -> str:
        first, second = number(a, size), number(b, size)
        return (first / second).equate(a / b) if ratio else (first - second).equate(a - b, scale)

    def term(i: int) -> Expression:
        return number(y[i], scale) / 2 if s % 2 == 0 and abs(i - t) == k else number(y[i], scale)

    halves = " The two ends are the same season, so each counts half." if s % 2 == 0 else ""
    yield Step("Find the trend", f"Average over one period, so that the seasons cancel.{halves}")
    average = total(terms(term, range(t - k, t + k + 1))) / s
    yield Math(f"T_{{{t + 1}}} = {average.equate(work.trend[t], scale)}")
    yield Step("Take it out", "What is left is the season and the remainder.")
    yield Math(f"D_{{{t + 1}}} = y_{{t}} {sign} T_{{t}} = {remove(y[t], work.trend[t], scale)}")
    yield Step(
        "Average each season",
        f"Average the values of $D$ that are whole periods apart. Then centre the {s} averages on "
        f"{int(ratio)}, so that the level stays with the trend.",
    )
    same_season = work.detrended[j::s][~np.isnan(work.detrended[j::s])]
    mean = total(terms(lambda d: number(d, s_scale), same_season)) / len(same_season)
    centred = remove(work.averages[j], work.averages.mean(), s_scale)
    yield Math(
        f"A_{{{j + 1}}} = {mean.equate(work.averages[j], s_scale)}",
        f"S_{{{t + 1}}} = A_{{{j + 1}}} {sign} mean(A) = {centred}",
    )
    columns = (work.averages, s_scale), (work.pattern, s_scale)
    yield numbered_table(["season", "$A$", "$S$"], range(1, s + 1), *columns, keep=[j])
    yield Step("Find the remainder", "Take the season out as well.")
    remainder = remove(work.detrended[t], work.seasonal[t], s_scale)
    yield Math(f"R_{{{t + 1}}} = D_{{t}} {sign} S_{{t}} = {remainder}")


def _stl(parts: Decomposition, work: STL, y: Array, t: int, scale: float) -> Blocks:
    letter, row = "z" if parts.multiplicative else "y", int(np.searchsorted(work.local.at, t))
    near, shares = work.local.times[row].astype(int), work.local.shares[row]
    if parts.multiplicative:
        yield "STL splits $z_{t} = log y_{t}$. The result holds the exponentials of its parts."
    *shorter, s = parts.periods
    if shorter:
        yield Step(
            "Take out the other seasons",
            "Each season is found by STL from the series less the others, shortest first, and "
            f"then all are found again. The last STL is for the period of {s}. Its series is $x$.",
        )
        others = [parts.shorter[period].seasonal for period in shorter]
        rest = reduce(sub, (number(x[t], scale) for x in (y, *others)))
        y, names = y - sum(others), " − ".join(f"S_{{{period}, t}}" for period in shorter)
        yield Math(f"x_{{{t + 1}}} = {letter}_{{t}} − {names} = {rest.equate(y[t], scale)}")
        letter = "x"
    times = "16 times" if parts.robust else "twice"
    yield (
        f"From a trend of 0, it takes the first two steps {times}. "
        "These are the numbers of the last pass."
    )
    window = np.ravel(parts.seasonal_window)[-1]  # type: ignore[arg-type]
    periodic = window == "periodic"
    yield Step(
        "Smooth each season",
        "Take out the trend. Smooth the values that are whole periods apart, by loess over "
        f"{'all the' if periodic else window} cycles, to get $C$. Moving averages "
        "of $C$ give the trend $L$ that is left in it, which is no part of the season."
        + (" At the very end, each season is replaced by its mean." if periodic else ""),
    )
    change = number(work.cycles[t], scale) - number(work.drift[t], scale)
    season = change.equate(y[t] - work.adjusted[t], scale)
    yield Math(f"S_{{{t + 1}}} = C_{{t}} − L_{{t}} = {season}")
    yield Step(
        "Smooth the trend",
        f"Take out the season, and fit a weighted line to the {len(near)} nearest values. Its "
        "height at $t$ is a weighted sum of them.",
    )
    header, values = ["$i$", f"${letter}_{{i}} − S_{{i}}$", "weight"], work.adjusted[near]
    at_t = np.flatnonzero(near == t)
    yield numbered_table(header, near + 1, (values, scale), (shares, 1), keep=at_t)
    products = terms(lambda i: number(shares[i]) * number(values[i], scale), np.flatnonzero(shares))
    yield Math(f"T_{{{t + 1}}} = {total(products).equate(work.trend[t], scale)}")
    robust = (
        " Between passes, each weight is multiplied by $(1 − (R / h)^{2})^{2}$, or by 0 beyond "
        "$h$, which is 6 times the median size of $R$. Values left with no weight: "
        f"{(parts.weights == 0).sum()}."
    )
    yield Step("Find the remainder", "Take out both." + (robust if parts.robust else ""))
    remainder = number(y[t], scale) - number(work.trend[t], scale) - number(work.seasonal[t], scale)
    formula = f"{letter}_{{t}} − T_{{t}} − S_{{t}}"
    yield Math(f"R_{{{t + 1}}} = {formula} = {remainder.equate(work.remainder[t], scale)}")


def _strengths(parts: Decomposition) -> Blocks:
    logs = " The parts are taken in logs, in which they add up." if parts.multiplicative else ""
    several = " Here $S$ is the sum of the seasons." if len(parts.periods) > 1 else ""
    yield Step(
        "Measure the strengths",
        "A part is strong if the remainder is small beside it. The least strength is 0."
        + logs
        + several,
    )
    for name, value in ("trend", parts.trend_strength), ("seasonal", parts.seasonal_strength):
        (part, remainder), letter = parts.summands(name), name[0].upper()
        left, both = (significant(float(np.nanvar(x))) for x in (remainder, part + remainder))
        formula = f"1 − ⟦Var(R)¦Var({letter} + R)⟧ = {(1 - left / both).equate(value)}"
        yield Math(f"F_{{{letter}}} = {formula if value else '0'}")
