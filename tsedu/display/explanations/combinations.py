"""Several methods side by side: the test between two, and the forecast that combines three."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tsedu import HypothesisTest
from tsedu.concepts.base import Array
from tsedu.concepts.diagnostics import DieboldMariano
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step, table
from tsedu.core.text.numbers import counted, fixed, percent, short
from tsedu.display.explanations.arithmetic import (
    ONE,
    TWO,
    Expression,
    number,
    sized,
    terms,
    together,
    total,
    worked,
)
from tsedu.display.explanations.smoothing import forecast_table, steps_shown
from tsedu.models.forecasting.combined import CombinedForecast


def loss_differences(test: HypothesisTest, w: DieboldMariano) -> Blocks:
    c, h, n, size = w.acvf, len(w.acvf), number(test.n), np.sqrt(w.acvf[0])
    yield Step(
        "Compare the losses",
        "At each origin, $d$ is the first method's loss less the second's. A negative mean "
        "favours the first.",
    )
    each = total(terms(lambda d: number(d, size), w.d[np.isfinite(w.d)]))
    yield Math(f"mean(d) = {worked(each / n, w.mean, size)}")
    words = "These forecasts do not overlap, so only the variance $c_{0}$ of $d$ counts."
    if h > 1:
        words = f"Forecasts under $h = {h}$ origins apart share shocks, so their autocovariances "
        words += "$c_{k}$ count, each with a weight $w_{k}$ of "
        words += "1." if w.weights[0] == 1 else "$1 − k/h$, which keeps the sum positive."
    yield Step("The variance of that mean", words)
    lagged = terms(lambda k: TWO * number(w.weights[k]) * number(c[k + 1], c[0]), range(h - 1))
    variance = worked(total([sized(c[0]), *lagged]) / n, w.variance, w.variance)
    yield Math(f"V = ⟦c_{{0}}{' + 2 Σ w_{k} c_{k}' * (h > 1)}¦n⟧ = {variance}")
    yield Step("The statistic", "$K$ shrinks it, because $V$ is too small in a short sample.")
    K = ((n + 1 - TWO * h + number(h) * (h - 1) / n) / n).sqrt()
    ratio = number(w.correction) * number(w.mean, size) / sized(w.variance).sqrt()
    yield Math(
        f"K = √⟨⟦n + 1 − 2h + h(h − 1)/n¦n⟧⟩ = {worked(K, w.correction)}",
        f"DM = ⟦K × mean(d)¦√⟨V⟩⟧ = {worked(ratio, test.statistic)}",
    )
    yield Step(
        "Compare it with chance",
        f"Under the null hypothesis it is close to Student's $t$ on {test.df} degrees of freedom. "
        "Either method could be the better, so reject if $|DM|$ is above the critical value.",
    )


def explain_combination(forecast: CombinedForecast, steps: int | None) -> Explanation:
    title = f"A forecast of {counted(forecast.h, 'step')} from {forecast.prediction.name}"
    return Explanation(title, _pooling(forecast, steps_shown(forecast, steps)), "auto_forecast")


def _pooling(forecast: CombinedForecast, shown: range) -> Blocks:
    w, each = forecast.prediction.working, [m.prediction for m in forecast.members.values()]
    gap, like = shown.start, 10 * np.sqrt(w.variance[0]) or np.abs(w.mean).max()
    n, size = number(w.n), w.variance[0]
    value = partial(number, like=like)

    def mean_of(parts: list[Expression]) -> Expression:
        return total(parts) / len(parts)

    def lines(
        name: str, sum_at: Callable[[int], Expression], kept: Array, like: float
    ) -> list[str]:
        return together(((f"{name}_{{{i + 1}}}", sum_at(i), kept[i]) for i in shown), like)

    words = "Each member forecasts by itself, $h$ steps after the last value that is present."
    yield Step("The members", " ".join([words, *forecast.notes]))
    yield table(
        ["$h$", *(word for name in forecast.members for word in (name, "its se"))],
        lambda i: [
            str(i + 1),
            *(fixed(x, like) for p in each for x in (p.mean[i], np.sqrt(p.variance[i]))),
        ],
        shown,
    )
    yield Step("Average them", "Their errors partly cancel, so the mean is safer than any one.")
    yield Math(*lines("ŷ", lambda i: mean_of([value(p.mean[i]) for p in each]), w.mean, like))
    yield Step(
        "Add their disagreement to their variance",
        "Each variance takes its own model as true, and $W$ is their mean. We do not know which "
        "model is right, so the variance $D$ of the forecasts themselves is added.",
    )

    def within(i: int) -> Expression:
        return mean_of([value(np.sqrt(p.variance[i])) ** 2 for p in each])

    def between(i: int) -> Expression:
        return mean_of([value(p.mean[i] - w.mean[i]) ** 2 for p in each])

    def se(i: int) -> Expression:
        both = number(w.within[i], size) + number(w.between[i], size)
        return (both * (n / (w.n - w.k)) * (ONE + number(i + 1) / n)).sqrt()

    yield Math(*lines("W", within, w.within, size), *lines("D", between, w.between, size))
    yield Step(
        "Allow for estimation",
        f"With $n = {w.n}$ values and $k = {w.k}$ coefficients, residuals are smaller than true "
        "errors. The last factor is what the error in an estimated drift adds.",
    )
    formula = "se_{h} = √⟨(W + D) × ⟦n¦n − k⟧ × (1 + ⟦h¦n⟧)⟩"
    yield Math(formula, *lines("se", se, np.sqrt(w.variance), like))
    t, level = forecast.prediction.multiplier(forecast.level), percent(forecast.level)
    yield Step(
        "The interval",
        f"The variance is an estimate too, so the multiplier for {level} is {short(t)}, from "
        f"Student's $t$ with $n − k = {w.n - w.k}$. At $h = {gap + 1}$:",
    )
    frame = forecast.to_frame()
    centre, reach = value(w.mean[gap]), number(t) * value(frame["se"].iloc[0])
    limits = []
    for name, limit in ("lower", centre - reach), ("upper", centre + reach):
        if frame[name].iloc[0] == forecast.prediction.floor:
            limit = limit.under("max(0, {})", lambda x: max(0, x))
        limits.append((name, limit, frame[name].iloc[0]))
    yield Math(*together(limits, like))
    cut = " No value of the series is negative, so forecasts and limits stop at 0."
    cut *= bool((frame["lower"] == forecast.prediction.floor).any())
    yield Step("The forecast", f"Every step follows in the same way.{cut}")
    yield from forecast_table(forecast, shown, like)
