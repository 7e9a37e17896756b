"""Explain a cross-correlation, prewhitening, and the Granger and Engle–Granger tests."""

import numpy as np

from tsedu import ARIMA, HypothesisTest
from tsedu.concepts.two_series import EngleGranger, Granger
from tsedu.core.arima import model_formulas
from tsedu.core.checks import whole_number
from tsedu.core.text.arithmetic import Expression, number, significant, terms, total
from tsedu.core.text.blocks import Blocks, Equation, Explanation, Math, Step
from tsedu.core.text.numbers import pluralize, to_fixed, to_short
from tsedu.core.text.tables import table
from tsedu.display.explanations.regressions import regression_table, unit_root_ratio
from tsedu.models.two_series.matching import pair_labels
from tsedu.models.two_series.result import CrossCorrelogram, Prewhitened


def explain_ccf(result: CrossCorrelogram, lag: int | None) -> Explanation:
    if not np.array_equal(result, result.working.ccf):
        raise TypeError("These values have been changed, so their working no longer fits them.")
    last = len(result) // 2
    strongest = int(np.abs(result.working.ccf).argmax()) - last
    k = strongest if lag is None else whole_number(lag, "lag", -last, last)
    title = f"The sample cross-correlation at lag {to_short(k)} (n = {result.n})"
    return Explanation(title, _cross_correlation(result, k, last), "ccf")


def explain_prewhitening(result: Prewhitened) -> Explanation:
    return Explanation(f"Prewhitening (n = {len(result.x)})", _filter(result.model), "prewhiten")


def _filter(model: ARIMA) -> Blocks:
    yield Step("A model of x", "Solved for $ε_{t}$, it is a filter that makes $x$ white noise.")
    yield Equation(model_formulas(model, "x"))
    lost = len(model.full_ar_polynomial) - 1
    yield Step(
        "Filter both series alike",
        "Each is differenced as the model says, measured from its own mean, and passed through "
        "the filter. That keeps any linear relation between them."
        + (f" It costs {pluralize(lost, 'value')} at the start." if lost else ""),
    )


def _cross_correlation(result: CrossCorrelogram, k: int, last: int) -> Blocks:
    w, i, symbol = result.working, k + last, f"r_{{{to_short(k)}}}"
    sx, sy = np.sqrt([w.x_variance, w.y_variance])
    if result.model is not None:
        yield from _filter(result.model)
    x_name, y_name = pair_labels(*result.pair)
    steps = f"{pluralize(abs(k), 'step')} {'before' if k < 0 else 'after'} it"
    yield Step(
        "Pair the values",
        f"Set each value of {y_name} beside the value of {x_name} "
        f"{steps if k else 'at the same time'}. Measure each from the mean of its series, "
        "multiply, and add up.",
    )

    def product(t: int) -> Expression:
        dx = number(w.x[t + k], sx) - number(w.x_mean, sx)
        return dx * (number(w.y[t], sy) - number(w.y_mean, sy))

    times = np.arange(max(-k, 0), len(w.y) - max(k, 0))
    products = total(terms(product, times[np.isfinite(w.x[times + k] + w.y[times])], 4))
    size = result.n * sx * sy
    yield Math(
        "S_{k} = Σ (x_{t+k} − mean(x))(y_{t} − mean(y))",
        f"S_{{{to_short(k)}}} = {products.equate(w.sums[i], size)}",
    )
    words = "Divide by $n$ and by the two standard deviations, which also use the divisor $n$."
    if result.n < len(w.y):
        words += " With gaps, $n$ counts the complete pairs plus the lag, and $r$ is held to ±1."
    yield Step("Remove the units", words)
    divisor = number(int(w.divisors[i])) * significant(sx) * significant(sy)
    ratio = number(w.sums[i], size) / divisor
    answer = to_short(w.ccf[i]) if abs(w.ccf[i]) == 1 else ratio.equate(w.ccf[i])
    yield Math(f"{symbol} = ⟦S_{{{to_short(k)}}}¦n s_{{x}} s_{{y}}⟧ = {answer}")
    band = result.band()[k]
    yield Step(
        "Compare it with chance",
        "If the series are unrelated, and one is white noise, 95% of such values fall within this "
        "band." + (" If neither is, prewhiten them first." if result.model is None else ""),
    )
    yield Math(f"band = ⟦1.96¦√⟨n⟩⟧ = {(number(1.96) / number(result.n).sqrt()).equate(band)}")
    side = "outside" if abs(w.ccf[i]) > band else "inside"
    lead = f" A spike at this lag suggests that ${'x' if k < 0 else 'y'}$ leads."
    lead = lead if side == "outside" and k else ""
    yield f"${symbol} = {to_short(w.ccf[i])}$ lies {side} it.{lead}"
    if last:
        yield Step("The other lags", "Each is found in the same way. Pass `lag=` to see another.")
        yield table(
            ["lag $k$", "$S_{k}$", "$r_{k}$"],
            lambda j: [to_short(j - last), to_fixed(w.sums[j], size), to_fixed(w.ccf[j])],
            range(len(result)),
            most=11,
            keep=[i, last],
        )


def granger_steps(test: HypothesisTest, w: Granger) -> Blocks:
    p, df = test.lags or 1, w.regression.df
    yield Step(
        "Predict y from its own past",
        f"Regress $y_{{t}}$ on a constant and {pluralize(p, 'lag')} of $y$. The regression has "
        f"{test.n - p} rows, and leaves this sum of squared residuals.",
    )
    yield Math(f"S_{{0}} = {to_short(w.without_x, w.without_x)}")
    yield Step("Add the past of x", "Fit the same rows again, with as many lags of $x$ as well.")
    yield regression_table(w.regression, [f"{z}_{{t−{j + 1}}}" for z in "yx" for j in range(p)])
    yield Math(f"S_{{1}} = {to_short(w.with_x, w.with_x)}")
    yield Step(
        "The statistic",
        "Any regressor lowers the sum a little. Compare the fall for each of the $p$ new ones "
        f"with the residual variance, which has {df} degrees of freedom.",
    )
    ratio = (significant(w.without_x) - significant(w.with_x)) * df / (significant(w.with_x) * p)
    yield Math(f"F = ⟦(S_{{0}} − S_{{1}}) × df¦S_{{1}} × p⟧ = {ratio.equate(test.statistic)}")
    yield Step(
        "Compare it with chance",
        f"Under the null hypothesis, and for stationary series, $F$ is close to $F({p}, {df})$. "
        "Reject above the critical value.",
    )


def engle_granger_steps(test: HypothesisTest, w: EngleGranger) -> Blocks:
    has_trend, second = test.trend == "ct", w.dickey_fuller.regression
    yield Step(
        "Fit the line",
        "Regress $y$ on $x$ by least squares. Its usual standard errors do not hold here.",
    )
    estimates = zip("βλα" if has_trend else "βα", w.regression.coef, strict=True)
    yield Math(
        f"y_{{t}} = α + β x_{{t}}{' + λ t' if has_trend else ''} + u_{{t}}",
        *(f"{letter} = {to_short(value, value)}" for letter, value in estimates),
    )
    yield Step(
        "Test the residuals for a unit root",
        "If the series are cointegrated, $u$ is pulled back to zero, which makes $γ$ negative. "
        f"This is the Dickey–Fuller regression, with {pluralize(test.lags or 0, 'lag')}.",
    )
    yield Math(f"Δu_{{t}} = γ u_{{t−1}}{' + Σ δ_{j} Δu_{t−j}' if test.lags else ''} + ε_{{t}}")
    lagged = [f"Δu_{{t−{j + 1}}}" for j in range(test.lags or 0)]
    yield regression_table(second, ["u_{t−1}", *lagged])
    yield Math(f"EG = {unit_root_ratio(second, test.statistic)}")
    yield Step(
        "Compare it with chance",
        "Least squares made the residuals as small as it could, so Fuller's table would reject "
        "too often. This one comes from simulated pairs of unrelated random walks. Reject below "
        "the critical value.",
    )
