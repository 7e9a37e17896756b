"""A decomposition, worked out for one time in the middle of the series."""

import numpy as np

from tsedu.concepts.decomposition import STL, Classical
from tsedu.core.calendar import label
from tsedu.core.series import trimmed
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step, table
from tsedu.core.text.numbers import fixed
from tsedu.display.explanations.arithmetic import (
    ONE,
    Expression,
    number,
    sized,
    terms,
    total,
    worked,
)
from tsedu.models.decomposition.result import Decomposition


def explain_decomposition(parts: Decomposition) -> Explanation:
    series, work, s = trimmed(parts.y), parts.working, parts.period
    y, times = series.to_numpy(), np.flatnonzero(~np.isnan(work.remainder))
    if isinstance(work, STL):
        y, times = np.log(y) if parts.multiplicative else y, np.intersect1d(times, work.local.at)
    t = int(times[len(times) // 2])
    like = max(10 * np.nanstd(y), 1e-9 * np.nanmax(np.abs(y)))
    date = "" if label(series.index[t]).isdigit() else f" ({label(series.index[t])})"
    where = f"The steps are worked for $t = {t + 1}${date}, counting from 1."
    if isinstance(work, STL):
        steps = _stl(parts, work, y, t, like)
    else:
        steps = _classical(parts, work, y, t, like)
    title = f"{parts.name} (n = {len(y)}, period {s})"
    return Explanation(title, [where, *steps, *_strengths(parts)], parts.method)


def _classical(parts: Decomposition, work: Classical, y: np.ndarray, t: int, like: float) -> Blocks:
    s, k, ratio = parts.period, parts.period // 2, parts.multiplicative
    small, sign, j = 1.0 if ratio else like, "/" if ratio else "−", t % s

    def without(a: float, b: float, size: float) -> str:
        first, second = number(a, size), number(b, size)
        return worked(first / second, a / b) if ratio else worked(first - second, a - b, like)

    def term(i: int) -> Expression:
        return number(y[i], like) / 2 if s % 2 == 0 and abs(i - t) == k else number(y[i], like)

    halves = " The two ends are the same season, so each counts half." * (s % 2 == 0)
    yield Step("Find the trend", f"Average over one period, so that the seasons cancel.{halves}")
    average = total(terms(term, range(t - k, t + k + 1))) / s
    yield Math(f"T_{{{t + 1}}} = {worked(average, work.trend[t], like)}")
    yield Step("Take it out", "What is left is the season and the remainder.")
    yield Math(f"D_{{{t + 1}}} = y_{{t}} {sign} T_{{t}} = {without(y[t], work.trend[t], like)}")
    yield Step(
        "Average each season",
        f"Average the values of $D$ that are whole periods apart. Then centre the {s} averages on "
        f"{int(ratio)}, so that the level stays with the trend.",
    )
    alike = work.detrended[j::s][~np.isnan(work.detrended[j::s])]
    mean = total(terms(lambda d: number(d, small), alike)) / len(alike)
    centred = without(work.averages[j], work.averages.mean(), small)
    yield Math(
        f"A_{{{j + 1}}} = {worked(mean, work.averages[j], small)}",
        f"S_{{{t + 1}}} = A_{{{j + 1}}} {sign} mean(A) = {centred}",
    )
    yield table(
        ["season", "$A$", "$S$"],
        lambda i: [str(i + 1), fixed(work.averages[i], small), fixed(work.pattern[i], small)],
        range(s),
        keep=[j],
    )
    yield Step("Find the remainder", "Take the season out as well.")
    left = without(work.detrended[t], work.seasonal[t], small)
    yield Math(f"R_{{{t + 1}}} = D_{{t}} {sign} S_{{t}} = {left}")


def _stl(parts: Decomposition, work: STL, y: np.ndarray, t: int, like: float) -> Blocks:
    letter, row = "z" if parts.multiplicative else "y", int(np.searchsorted(work.local.at, t))
    near, shares = work.local.times[row].astype(int), work.local.shares[row]
    if parts.multiplicative:
        yield "STL splits $z_{t} = log y_{t}$. The result holds the exponentials of its parts."
    times = "16 times" if parts.robust else "twice"
    yield (
        f"From a trend of 0, it takes the first two steps {times}. "
        "These are the numbers of the last pass."
    )
    periodic = parts.seasonal_window == "periodic"
    yield Step(
        "Smooth each season",
        "Take out the trend. Smooth the values that are whole periods apart, by loess over "
        f"{'all the' if periodic else parts.seasonal_window} cycles, to get $C$. Moving averages "
        "of $C$ give the trend $L$ that is left in it, which is no part of the season."
        + " At the very end, each season is replaced by its mean."
        * periodic,
    )
    change = number(work.cycles[t], like) - number(work.drift[t], like)
    season = worked(change, y[t] - work.adjusted[t], like)
    yield Math(f"S_{{{t + 1}}} = C_{{t}} − L_{{t}} = {season}")
    yield Step(
        "Smooth the trend",
        f"Take out the season, and fit a weighted line to the {len(near)} nearest values. Its "
        "height at $t$ is a weighted sum of them.",
    )
    yield table(
        ["$i$", f"${letter}_{{i}} − S_{{i}}$", "weight"],
        lambda i: [str(near[i] + 1), fixed(work.adjusted[near[i]], like), fixed(shares[i])],
        range(len(near)),
        keep=np.flatnonzero(near == t),
    )
    products = terms(
        lambda i: number(shares[i]) * number(work.adjusted[near[i]], like), np.flatnonzero(shares)
    )
    yield Math(f"T_{{{t + 1}}} = {worked(total(products), work.trend[t], like)}")
    robust = (
        " Between passes, each weight is multiplied by $(1 − (R / h)^{2})^{2}$, or by 0 beyond "
        "$h$, which is 6 times the median size of $R$. Values left with no weight: "
        f"{(parts.weights == 0).sum()}."
    )
    yield Step("Find the remainder", "Take out both." + robust * parts.robust)
    left = number(y[t], like) - number(work.trend[t], like) - number(work.seasonal[t], like)
    formula = f"{letter}_{{t}} − T_{{t}} − S_{{t}}"
    yield Math(f"R_{{{t + 1}}} = {formula} = {worked(left, work.remainder[t], like)}")


def _strengths(parts: Decomposition) -> Blocks:
    logs = " The parts are taken in logs, in which they add up." * parts.multiplicative
    yield Step(
        "Measure the strengths",
        f"A part is strong if the remainder is small beside it. The least strength is 0.{logs}",
    )
    for name, value in ("trend", parts.trend_strength), ("seasonal", parts.seasonal_strength):
        (part, remainder), letter = parts.summands(name), name[0].upper()
        share = sized(float(np.nanvar(remainder))) / sized(float(np.nanvar(part + remainder)))
        formula = f"1 − ⟦Var(R)¦Var({letter} + R)⟧ = {worked(ONE - share, value)}"
        yield Math(f"F_{{{letter}}} = {formula if value else 0}")
