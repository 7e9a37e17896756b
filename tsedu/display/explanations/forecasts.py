"""Explain an ARIMA forecast and a combined forecast, and tabulate any forecast."""

from dataclasses import replace
from functools import partial, singledispatch
from typing import Any

import numpy as np
from scipy.special import ndtri

from tsedu import Forecast
from tsedu.concepts.base import Array
from tsedu.core.checks import whole_number
from tsedu.core.text.arithmetic import Expression, equate_all, number, significant, terms, total
from tsedu.core.text.blocks import Block, Blocks, Explanation, Math, Step
from tsedu.core.text.numbers import percent, pluralize, polynomial, to_nonzero, to_short
from tsedu.core.text.tables import numbered_table
from tsedu.display.explanations.models import equation
from tsedu.models.fitting.estimation_error import StudentPrediction
from tsedu.models.forecasting.combined import CombinedForecast
from tsedu.models.forecasting.prediction import Prediction

MAX_STEPS = 50


@singledispatch
def explain_prediction(prediction: object, forecast: Forecast, steps: int | None) -> Explanation:
    """Explain a forecast, by the function that is registered for its kind of prediction."""
    raise TypeError(f"A forecast from {forecast.prediction.name} has no explanation.")


@explain_prediction.register
def _explain_arima(
    prediction: Prediction | StudentPrediction, forecast: Forecast, steps: int | None
) -> Explanation:
    source = "forecast" if forecast.draws is None else "bootstrap"
    if isinstance(prediction, StudentPrediction):
        prediction, source = prediction.normal, "regression_variance"
    blocks = _ARIMAForecastSteps(forecast, prediction, steps_shown(forecast, steps)).blocks()
    return Explanation(forecast_title(forecast), blocks, source)


def forecast_title(forecast: Forecast) -> str:
    return f"A forecast of {pluralize(forecast.h, 'step')} from {forecast.prediction.name}"


def steps_shown(forecast: Forecast, steps: int | None) -> range:
    """Return the positions of the steps to explain. 0 is just after the last value present."""
    count = min(3, forecast.h) if steps is None else whole_number(steps, "steps", 1, MAX_STEPS)
    if count > forecast.h:
        raise ValueError(f"This forecast has {pluralize(forecast.h, 'step')}, so not {count}.")
    gap = len(forecast.prediction.mean) - forecast.h  # missing values at the end
    return range(gap, gap + count)


def forecast_table(forecast: Forecast, shown: range, scale: float, se_scale: float) -> Block:
    """Tabulate a forecast, rounding standard errors by `se_scale` and the rest by `scale`."""
    rows, level = forecast.to_frame().to_numpy(), percent(forecast.level)
    se = "se" if forecast.box_cox is None else "se of $z$"
    header = ["$h$", "forecast", se, f"{level} lower", f"{level} upper"]
    columns = zip(rows.T, (scale, se_scale, scale, scale), strict=True)
    steps = shown.start + 1 + np.arange(len(rows))
    return numbered_table(header, steps, *columns, most=8, keep=range(len(shown)))


def _limits(row: Any, mean: float, multiplier: float, scale: float, floor: float = -np.inf) -> Math:
    """Work out the limits in one row of a forecast's frame. A limit at the floor is held at 0."""
    centre, margin = number(mean, scale), number(multiplier) * number(row["se"], scale)
    sums = []
    for name, limit in ("lower", centre - margin), ("upper", centre + margin):
        if row[name] == floor:
            limit = limit.apply("max(0, {})", lambda x: max(0, x))
        sums.append((name, limit, row[name]))
    return Math(*equate_all(sums, scale))


class _ARIMAForecastSteps:
    """Explains a forecast's first steps. Step h is h periods after the last value present."""

    def __init__(self, forecast: Forecast, prediction: Prediction, shown: range) -> None:
        self.forecast, self.prediction = forecast, prediction
        self.model = self.prediction.model
        self.on_model_scale = replace(forecast, box_cox=None)
        self.shown, self.gap = shown, shown.start
        self.steps = range(shown.start + 1, shown.stop + 1)
        self.scale = 10 * np.sqrt(self.model.sigma2) or np.abs(self.prediction.mean).max()
        self.value = partial(number, scale=self.scale)
        # The size that sets the rounding of values in the data's own units
        self.data_scale = self.scale if forecast.box_cox is None else forecast.mean.iloc[0]
        self.y, self.hat = ("y", "ŷ") if forecast.box_cox is None else ("z", "ẑ")
        self.full_hat = self.hat
        if self.prediction.regression:  # the recursion is that of the errors
            self.y, self.hat = "u", "û"

    def blocks(self) -> Blocks:
        words = "Time $n$ is that of the last value, and $h$ counts the steps after it."
        if self.gap:
            words += (
                f" The series ends with {pluralize(self.gap, 'missing value')}, so the first "
                f"forecast is at $h = {self.gap + 1}$."
            )
        if (lam := self.forecast.box_cox) is not None:
            power = to_nonzero(lam)
            words += f" The model describes $z$, the Box–Cox transform with $λ = {power}$."
        errors = "u" if self.prediction.regression else ""
        words += " The errors of the regression are written $u$ here." if errors else ""
        yield Step("The model", words)
        yield from equation(self.model, lam, errors)
        yield from self.recursion()
        yield from self.mean_corrections()
        yield from self.regression()
        if isinstance(self.forecast.prediction, StudentPrediction):
            yield from self.student_interval(self.forecast.prediction)
        elif self.forecast.draws is None:
            yield from self.psi_weights()
            yield from self.standard_errors()
            yield from self.normal_interval()
        else:
            yield from self.bootstrap_interval(len(self.forecast.draws))
        if lam is not None:
            yield from self.back_transform(lam)
        yield Step("The forecast", "Every step follows in the same way.")
        yield forecast_table(self.forecast, self.shown, self.data_scale, self.scale)

    def recursion(self) -> Blocks:
        model, prediction, y = self.model, self.prediction, self.y
        ar, ma = -model.full_ar_polynomial, model.ma_polynomial
        ar_lags, ma_lags = np.flatnonzero(ar)[1:], np.flatnonzero(ma)[1:]
        path, p = np.append(prediction.past, prediction.recursion), len(prediction.past)
        centred = bool(model.mean) and not model.d + model.seasonal_d
        constant = model.mean if centred else model.intercept
        words = "Write the model for a future time. A future shock is expected to be zero."
        if len(ar_lags):
            words += f" A future ${y}$ is replaced by its forecast."
        if len(ma_lags):
            words += " A past shock is replaced by its residual $e$."
        if model.d + model.seasonal_d + len(model.seasonal_ar) + len(model.seasonal_ma):
            words += " First multiply out each side, with any differences, for $φ_{j}$ and $θ_{j}$:"
        yield Step("Run the model forward", words)
        if words.endswith(":"):
            sides = ("1 − Σ φ_{j} B^{j}", -ar, ar_lags), ("1 + Σ θ_{j} B^{j}", ma, ma_lags)
            yield Math(*(f"{name} = {polynomial(c, 'B')}" for name, c, lags in sides if len(lags)))

        def lagged(h: int, j: int) -> Expression:
            x = self.value(path[p + h - 1 - j])
            x = x - self.value(model.mean) if centred else x
            if abs(ar[j]) == 1:
                return x if ar[j] > 0 else -x
            return number(ar[j]) * x

        def line(h: int) -> tuple[str, Expression, float]:
            parts = [self.value(constant)] if constant else []
            parts += terms(lambda j: lagged(h, j), ar_lags, 8)
            parts += terms(
                lambda j: number(ma[j]) * self.value(prediction.shocks[h - 1 - j]),
                ma_lags[ma_lags >= h],
            )
            return f"{self.hat}_{{n+{h}}}", total(parts), prediction.recursion[h - 1]

        past = f"({y}_{{n+h−j}} − μ)" if centred else f"{y}_{{n+h−j}}"
        formula = ["μ" if centred else "c"] if constant else []
        formula += [f"Σ φ_{{j}} {past}"] if len(ar_lags) else []
        formula += ["Σ θ_{j} e_{n+h−j}"] if len(ma_lags) else []
        shown = sorted({*range(1, min(self.gap, 2) + 1), *self.steps})
        lines = equate_all(map(line, shown), self.scale)
        yield Math(f"{self.hat}_{{n+h}} = {' + '.join(formula) or '0'}", *lines)
        if constant and not centred:
            yield "The intercept is $c = μ φ(1) Φ(1)$, where $μ$ is the mean of the differences."

    def mean_corrections(self) -> Blocks:
        sums = []
        for i in self.shown:
            first, change = self.prediction.recursion[i], self.prediction.mean_correction[i]
            if to_short(change, self.scale) != "0":
                both = self.value(first) + self.value(change)
                sums.append((f"{self.hat}_{{n+{i + 1}}}", both, first + change))
        if sums:
            yield Step(
                "Correct for a finite past",
                "The recursion takes the last values and shocks as known. After a gap, in a short "
                "series, or with an MA root near the unit circle, they are only estimates. The "
                "exact conditional mean adds a correction.",
            )
            yield Math(*equate_all(sums, self.scale))

    def regression(self) -> Blocks:
        if not (p := self.prediction).regression:
            return
        _, beta, x = p.regression

        def line(h: int) -> tuple[str, Expression, float]:
            now = x[:, h - 1]
            parts = terms(lambda j: significant(beta[j]) * significant(now[j]), np.flatnonzero(now))
            error = self.value(p.recursion[h - 1] + p.mean_correction[h - 1])
            return f"{self.full_hat}_{{n+{h}}}", total([*parts, error]), p.mean[h - 1]

        words = "The future $x$ is taken as known."
        if self.forecast.method == "normal":
            words = (
                "The future $x$ and the estimate of $β$ are taken as known, so they move the "
                "forecast but add nothing to its standard error."
            )
        yield Step("Add the regression", words)
        formula = f"{self.full_hat}_{{n+h}} = β^{{T}} x_{{n+h}} + û_{{n+h}}"
        yield Math(formula, *equate_all(map(line, self.steps), self.scale))

    def psi_weights(self) -> Blocks:
        ar, ma, psi = -self.model.full_ar_polynomial, self.model.ma_polynomial, self.prediction.psi

        def line(k: int) -> tuple[str, Expression, float]:
            parts = [number(theta) for theta in ma[k : k + 1] if theta]
            lags = np.flatnonzero(ar[: k + 1])[1:]
            parts += terms(lambda j: number(ar[j]) * number(psi[k - j]), lags)
            return f"ψ_{{{k}}}", total(parts), psi[k]

        yield Step(
            "Follow a shock",
            "The weight $ψ_{k}$ is the effect of a shock on the value $k$ steps later.",
        )
        lines = equate_all(map(line, range(1, min(self.steps[-1], len(self.steps) + 2))))
        yield Math("ψ_{k} = θ_{k} + Σ φ_{j} ψ_{k−j}", "ψ_{0} = 1", *lines)

    def standard_errors(self) -> Blocks:
        p, sigma2, se = self.prediction, self.model.sigma2, self.on_model_scale.se.to_numpy()
        sums, words = [], "The error $h$ steps ahead is made of the $h$ shocks still to come."
        corrected = any(to_short(p.variance_correction[h - 1], sigma2) != "0" for h in self.steps)
        for i, h in enumerate(self.steps):
            squares = terms(lambda k: number(p.psi[k]) ** 2 if k else number(1), range(h), 4)
            variance = significant(sigma2) * total(squares) if h > 1 else significant(sigma2)
            if corrected:
                variance += number(p.variance_correction[h - 1], sigma2)
            sums.append((f"se_{{{h}}}", variance.sqrt(), se[i]))
        if corrected:
            words += " Doubt about the last values and shocks adds a variance $v_{h}$."
        yield Step("The standard error", words)
        formula = "σ^{2} (ψ_{0}^{2} + … + ψ_{h−1}^{2})" + (" + v_{h}" if corrected else "")
        yield Math(f"se_{{h}} = √⟨{formula}⟩", *equate_all(sums, self.scale))

    def normal_interval(self) -> Blocks:
        level, h = self.forecast.level, self.steps[0]
        first, z = self.on_model_scale.to_frame().iloc[0], ndtri((1 + level) / 2)
        yield Step(
            "The interval",
            f"A normal error falls within {to_short(z)} standard errors {percent(level)} of the "
            "time. This takes the model as true, and ignores any error in estimating it. "
            f"At $h = {h}$:",
        )
        yield _limits(first, first["mean"], z, self.scale)

    def student_interval(self, prediction: StudentPrediction) -> Blocks:
        w, first = prediction.working, self.on_model_scale.to_frame().iloc[0]
        if prediction.model != self.model:
            yield Step(
                "Estimate the errors' model again",
                "Regressors absorb some of the errors' autocorrelation. Restricted maximum "
                "likelihood allows for that, and its model gives the variance:",
            )
            yield from equation(prediction.model, self.forecast.box_cox, "u")
        yield Step(
            "The standard error",
            "The shocks to come have variance $s_{h}^{2}$. An error in the mean or in $β$ moves "
            "the forecast $d_{h}$ times as far: that is the future $x$, less this model's forecast "
            "of $x$. With $X$ whitened, it adds the variance $b_{h}$. The last factor allows for "
            "the $k$ coefficients that were estimated along with $σ^{2}$.",
        )

        def line(i: int) -> tuple[str, Expression, float]:
            both = significant(w.from_shocks[i]) + significant(w.from_beta[i])
            se = (both * (number(w.n) / (w.n - w.k))).sqrt()
            return f"se_{{{i + 1}}}", se, np.sqrt(w.variance[i])

        yield Math(
            "b_{h} = σ^{2} d_{h}^{T} (X^{T} X)^{−1} d_{h}",
            "se_{h} = √⟨(s_{h}^{2} + b_{h}) × ⟦n¦n − k⟧⟩",
            *equate_all(map(line, self.shown), self.scale),
        )
        t, law = prediction.multiplier(self.forecast.level), "the normal, as $σ^{2}$ is given"
        if np.isfinite(prediction.df):
            law = f"Student's $t$ with $n − k = {prediction.df}$"
        words = f"The multiplier for {percent(self.forecast.level)} is {to_short(t)}, from {law}."
        yield Step("The interval", f"{words} At $h = {self.steps[0]}$:")
        yield _limits(first, first["mean"], t, self.scale)

    def bootstrap_interval(self, paths: int) -> Blocks:
        first, tail = self.on_model_scale.to_frame().iloc[0], (1 - self.forecast.level) / 2
        yield Step(
            "Simulate futures",
            f"The bootstrap runs the model forward {paths:,} times, with shocks drawn from the "
            "residuals. A model that was estimated is first estimated afresh on simulated series, "
            "and corrected for bias, so that the futures also carry the error of estimation.",
        )
        yield Step(
            "The interval",
            f"Sort the futures at each step, and cut {percent(tail)} from each end. The standard "
            f"error is their standard deviation. At $h = {self.steps[0]}$:",
        )
        yield Math(
            f"lower = quantile({to_short(tail)}) = {to_short(first['lower'], self.scale)}",
            f"upper = quantile({to_short(1 - tail)}) = {to_short(first['upper'], self.scale)}",
            f"se = {to_short(first['se'], self.scale)}",
        )

    def back_transform(self, lam: float) -> Blocks:
        median = replace(self.forecast, bias_adjust=False).to_frame().iloc[0]
        before, scale, h = self.on_model_scale.to_frame().iloc[0], self.data_scale, self.steps[0]
        yield Step(
            "Transform back",
            "Undoing the transform keeps the order of values, so the limits stay limits, and the "
            f"point forecast becomes a median. At $h = {h}$:",
        )
        power = number(lam, min(1, 100 * abs(lam)))
        sums = []
        for name, column in ("median", "mean"), ("lower", "lower"), ("upper", "upper"):
            z = self.value(before[column])
            if 1 + lam * before[column] <= 0:
                yield f"The {name} value lies past the edge of what the transform can reach."
                y = number(median[column], scale)
            else:
                y = (1 + power * z) ** number(1 / lam) if lam else z.apply("exp({})", np.exp)
            sums.append((name, y, median[column]))
        yield Math("y = (1 + λ z)^{1/λ}" if lam else "y = exp(z)", *equate_all(sums, scale))
        if self.forecast.bias_adjust:
            yield Step(
                "From median to mean",
                "The way back bends, so the mean is not the median. With $v$ the variance of the "
                "forecast of $z$, the usual second-order correction is:",
            )
            v, formula = significant(self.forecast.prediction.variance[h - 1]), "⟦v¦2⟧"
            bias = v / 2
            if lam:
                base = 1 + power * self.value(before["mean"])
                bias, formula = v * (1 - power) / (2 * base**2), "⟦v (1 − λ)¦2 (1 + λ ẑ)^{2}⟧"
            corrected = number(median["mean"], scale) * (1 + bias)
            mean = corrected.equate(self.forecast.mean.iloc[0], scale)
            yield Math(f"mean = median × (1 + {formula}) = {mean}")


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

    def lines(name: str, sums: list[Expression], results: Array, scale: float) -> list[str]:
        names = [f"{name}_{{{i + 1}}}" for i in shown]
        return equate_all(zip(names, sums, results[shown], strict=True), scale)

    words = "Each member forecasts by itself, $h$ steps after the last value that is present."
    yield Step("The members", " ".join([words, *forecast.notes]))
    header = ["$h$", *(word for name in forecast.members for word in (name, "its se"))]
    columns = [(x[gap:], scale) for p in each for x in (p.mean, np.sqrt(p.variance))]
    yield numbered_table(header, np.add(shown, 1), *columns)
    yield Step("Average them", "Their errors partly cancel, so the mean is safer than any one.")
    means = [mean_of([value(p.mean[i]) for p in each]) for i in shown]
    yield Math(*lines("ŷ", means, w.mean, scale))
    yield Step(
        "Add their disagreement to their variance",
        "Each variance takes its own model as true, and $W$ is their mean. We do not know which "
        "model is right, so the variance $D$ of the forecasts themselves is added.",
    )
    within = [mean_of([value(np.sqrt(p.variance[i])) ** 2 for p in each]) for i in shown]
    between = [mean_of([value(p.mean[i] - w.mean[i]) ** 2 for p in each]) for i in shown]
    yield Math(*lines("W", within, w.within, size), *lines("D", between, w.between, size))
    yield Step(
        "Allow for estimation",
        f"With $n = {w.n}$ values and $k = {w.k}$ coefficients, residuals are smaller than true "
        "errors. The last factor is what the error in an estimated drift adds.",
    )
    both = {i: number(w.within[i], size) + number(w.between[i], size) for i in shown}
    se = [(both[i] * (n / (w.n - w.k)) * (1 + number(i + 1) / n)).sqrt() for i in shown]
    formula = "se_{h} = √⟨(W + D) × ⟦n¦n − k⟧ × (1 + ⟦h¦n⟧)⟩"
    yield Math(formula, *lines("se", se, np.sqrt(w.variance), scale))
    t, level = forecast.prediction.multiplier(forecast.level), percent(forecast.level)
    yield Step(
        "The interval",
        f"The variance is an estimate too, so the multiplier for {level} is {to_short(t)}, from "
        f"Student's $t$ with $n − k = {w.n - w.k}$. At $h = {gap + 1}$:",
    )
    frame = forecast.to_frame()
    yield _limits(frame.iloc[0], w.mean[gap], t, scale, forecast.prediction.floor)
    words = "Every step follows in the same way."
    if (frame["lower"] == forecast.prediction.floor).any():
        words += " No value of the series is negative, so forecasts and limits stop at 0."
    yield Step("The forecast", words)
    yield forecast_table(forecast, shown, scale, scale)
