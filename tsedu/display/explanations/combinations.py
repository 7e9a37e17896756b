"""Explain the Diebold–Mariano test of two forecast methods, and a combined forecast."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tsedu import HypothesisTest
from tsedu.concepts.base import Array
from tsedu.concepts.diagnostics import DieboldMariano
from tsedu.core.text.arithmetic import Expression, equate_all, number, significant, terms, total
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step
from tsedu.core.text.numbers import percent, to_fixed, to_short
from tsedu.core.text.tables import table
from tsedu.display.explanations.forecasts import forecast_table, forecast_title, steps_shown
from tsedu.models.forecasting.combined import CombinedForecast


def diebold_mariano_steps(test: HypothesisTest, w: DieboldMariano) -> Blocks:
    c, h, n, size = w.acvf, len(w.acvf), number(test.n), np.sqrt(w.acvf[0])
    yield Step(
        "Compare the losses",
        "At each origin, $d$ is the first method's loss less the second's. A negative mean "
        "favours the first.",
    )
    each = total(terms(lambda d: number(d, size), w.d[np.isfinite(w.d)]))
    yield Math(f"mean(d) = {(each / n).equate(w.mean, size)}")
    words = "These forecasts do not overlap, so only the variance $c_{0}$ of $d$ counts."
    if h > 1:
        words = f"Forecasts under $h = {h}$ origins apart share shocks, so their autocovariances "
        words += "$c_{k}$ count, each with a weight $w_{k}$ of "
        words += "1." if w.weights[0] == 1 else "$1 − k/h$, which keeps the sum positive."
    yield Step("The variance of that mean", words)
    lagged = terms(lambda k: 2 * number(w.weights[k]) * number(c[k + 1], c[0]), range(h - 1))
    variance = (total([significant(c[0]), *lagged]) / n).equate(w.variance, w.variance)
    yield Math(f"V = ⟦c_{{0}}{' + 2 Σ w_{k} c_{k}' if h > 1 else ''}¦n⟧ = {variance}")
    yield Step("The statistic", "$K$ shrinks it, because $V$ is too small in a short sample.")
    K = ((n + 1 - 2 * number(h) + number(h) * (h - 1) / n) / n).sqrt()
    ratio = number(w.correction) * number(w.mean, size) / significant(w.variance).sqrt()
    yield Math(
        f"K = √⟨⟦n + 1 − 2h + h(h − 1)/n¦n⟧⟩ = {K.equate(w.correction)}",
        f"DM = ⟦K × mean(d)¦√⟨V⟩⟧ = {ratio.equate(test.statistic)}",
    )
    yield Step(
        "Compare it with chance",
        f"Under the null hypothesis it is close to Student's $t$ on {test.df} degrees of freedom. "
        "Either method could be the better, so reject if $|DM|$ is above the critical value.",
    )


def explain_combination(forecast: CombinedForecast, steps: int | None) -> Explanation:
    blocks = _pooling(forecast, steps_shown(forecast, steps))
    return Explanation(forecast_title(forecast), blocks, "auto_forecast")


def _pooling(forecast: CombinedForecast, shown: range) -> Blocks:
    w, each = forecast.prediction.working, [m.prediction for m in forecast.members.values()]
    gap, scale = shown.start, 10 * np.sqrt(w.variance[0]) or np.abs(w.mean).max()
    n, size = number(w.n), w.variance[0]
    value = partial(number, scale=scale)

    def mean_of(parts: list[Expression]) -> Expression:
        return total(parts) / len(parts)

    def lines(
        name: str, sum_at: Callable[[int], Expression], results: Array, scale: float
    ) -> list[str]:
        return equate_all(((f"{name}_{{{i + 1}}}", sum_at(i), results[i]) for i in shown), scale)

    words = "Each member forecasts by itself, $h$ steps after the last value that is present."
    yield Step("The members", " ".join([words, *forecast.notes]))
    yield table(
        ["$h$", *(word for name in forecast.members for word in (name, "its se"))],
        lambda i: [
            str(i + 1),
            *(to_fixed(x, scale) for p in each for x in (p.mean[i], np.sqrt(p.variance[i]))),
        ],
        shown,
    )
    yield Step("Average them", "Their errors partly cancel, so the mean is safer than any one.")
    yield Math(*lines("ŷ", lambda i: mean_of([value(p.mean[i]) for p in each]), w.mean, scale))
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
        return (both * (n / (w.n - w.k)) * (1 + number(i + 1) / n)).sqrt()

    yield Math(*lines("W", within, w.within, size), *lines("D", between, w.between, size))
    yield Step(
        "Allow for estimation",
        f"With $n = {w.n}$ values and $k = {w.k}$ coefficients, residuals are smaller than true "
        "errors. The last factor is what the error in an estimated drift adds.",
    )
    formula = "se_{h} = √⟨(W + D) × ⟦n¦n − k⟧ × (1 + ⟦h¦n⟧)⟩"
    yield Math(formula, *lines("se", se, np.sqrt(w.variance), scale))
    t, level = forecast.prediction.multiplier(forecast.level), percent(forecast.level)
    yield Step(
        "The interval",
        f"The variance is an estimate too, so the multiplier for {level} is {to_short(t)}, from "
        f"Student's $t$ with $n − k = {w.n - w.k}$. At $h = {gap + 1}$:",
    )
    frame = forecast.to_frame()
    centre, margin = value(w.mean[gap]), number(t) * value(frame["se"].iloc[0])
    limits = []
    for name, limit in ("lower", centre - margin), ("upper", centre + margin):
        if frame[name].iloc[0] == forecast.prediction.floor:
            limit = limit.apply("max(0, {})", lambda x: max(0, x))
        limits.append((name, limit, frame[name].iloc[0]))
    yield Math(*equate_all(limits, scale))
    words = "Every step follows in the same way."
    if (frame["lower"] == forecast.prediction.floor).any():
        words += " No value of the series is negative, so forecasts and limits stop at 0."
    yield Step("The forecast", words)
    yield forecast_table(forecast, shown, scale, scale)
