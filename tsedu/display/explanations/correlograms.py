"""Explain one lag of a sample autocovariance function, ACF, PACF or cross-correlation."""

from typing import Any

import numpy as np

from tsedu import ARIMA
from tsedu.concepts.correlation import Autocorrelations, DurbinLevinson, RegressionPACF
from tsedu.core.arima import model_formulas
from tsedu.core.checks import whole_number
from tsedu.core.text.arithmetic import (
    Expression,
    equate_all,
    number,
    significant,
    subtract,
    terms,
    total,
)
from tsedu.core.text.blocks import Blocks, Equation, Explanation, Math, Step
from tsedu.core.text.notation import join_terms
from tsedu.core.text.numbers import pluralize, to_short
from tsedu.core.text.tables import numbered_table
from tsedu.display.explanations.regressions import regression_table
from tsedu.engine.polynomials import ar_from_partials
from tsedu.models.correlation import Correlogram
from tsedu.models.two_series.matching import pair_labels
from tsedu.models.two_series.result import CrossCorrelogram, Prewhitened

NAMES = {"acvf": "autocovariance", "acf": "autocorrelation", "pacf": "partial autocorrelation"}


def explain_correlogram(result: Correlogram, lag: int | None) -> Explanation:
    working = result.working
    if isinstance(working, Autocorrelations):
        computed = working.acf if result.kind == "acf" else working.acvf
    else:
        computed = working.pacf
    if not np.array_equal(result, computed):  # it was sorted, reshaped or overwritten
        raise TypeError(
            "This array was made from a correlogram, and its working no longer fits it. "
            "Pass the whole result, as in ts.explain(ts.acf(y), lag=2)."
        )
    last, is_partial = len(result) - 1, result.kind == "pacf"
    k = min(2 if is_partial else 1, last) if lag is None else whole_number(lag, "lag")
    if k > last:
        raise ValueError(f"This correlogram stops at lag {last}. Compute it with lags={k} first.")
    title = f"The sample {NAMES[result.kind]} at lag {k} (n = {result.n})"
    if isinstance(working, Autocorrelations):
        return Explanation(title, _ordinary(result, working, k), "acf")
    source = "pacf-regression" if isinstance(working, RegressionPACF) else "pacf"
    return Explanation(title, _partial(result, working, k), source)


def phi(k: int, j: int) -> str:
    """Return the symbol for coefficient j of an AR(k)."""
    return f"φ_{{{k}{',' if k > 9 else ''}{j}}}"


def _ordinary(result: Correlogram, working: Autocorrelations, k: int) -> Blocks:
    y, mean, sums, divisors = working.y, working.mean, working.sums, working.divisors
    c, present = working.acvf, np.isfinite(y)
    sd = np.sqrt(c[0]) or mean
    yield Step("The mean", "Every value is measured from the one mean of the whole series.")
    values = total(terms(lambda value: number(value, sd), y[present]))
    yield Math(f"ȳ = ⟦Σ y_{{t}}¦n⟧ = {(values / result.n).equate(mean, sd)}")

    def deviation(t: int) -> Expression:
        return number(y[t], sd) - number(mean, sd)

    def covariance(j: int) -> list[str]:
        pairs = np.flatnonzero(present[j:] & present[: len(y) - j])
        products = terms(
            lambda t: deviation(t) * deviation(t + j) if j else deviation(t) ** 2, pairs, 4
        )
        return [
            f"S_{{{j}}} = {total(products).equate(sums[j], sums[0])}",
            f"c_{{{j}}} = {(number(sums[j], sums[0]) / int(divisors[j])).equate(c[j], c[0])}",
        ]

    words = "Multiply each deviation by the one $k$ steps later, and add up the products. "
    divisor = "n" if present.all() else "m"
    if present.all():
        words += "Divide by $n$, though there are only $n − k$ of them."
    else:
        words += "Pairs with a gap are left out, so $m$ is the number of complete pairs plus $k$."
    yield Step("The autocovariance", words)
    yield Math("S_{k} = Σ (y_{t} − ȳ)(y_{t+k} − ȳ)", f"c_{{k}} = ⟦S_{{k}}¦{divisor}⟧")
    yield f"At lag {k}:"
    yield Math(*covariance(k))
    header, columns = ["$S_{k}$", "$c_{k}$"], [(sums, sums[0]), (c, c[0])]
    if result.kind == "acf":
        if k:
            yield "At lag 0 the same formula gives the variance:"
            yield Math(*covariance(0))
        yield Step("The autocorrelation", "Dividing by the variance removes the units.")
        ratio = number(c[k], c[0]) / number(c[0], c[0])
        if abs(c[k]) > c[0]:
            yield f"The gaps carry $⟦c_{{{k}}}¦c_{{0}}⟧$ past ±1, so it is held at the limit."
            yield Math(f"r_{{{k}}} = {to_short(result[k])}")
        else:
            yield Math(f"r_{{{k}}} = ⟦c_{{{k}}}¦c_{{0}}⟧ = {ratio.equate(result[k])}")
        yield from _compare_with_band(result, k, f"r_{{{k}}}")
        header, columns = [*header, "$r_{k}$"], [*columns, (result, 1.0)]
    yield from _lag_table(header, range(len(c)), columns, k)


def _lag_table(
    header: list[str], lags: range, columns: list[tuple[Any, float]], *keep: int
) -> Blocks:
    """Tabulate columns that hold a value for each of `lags`. The lags in `keep` always show."""
    if len(lags) > 1:
        yield Step("The other lags", "Each is found in the same way. Pass `lag=` to see another.")
        yield numbered_table(
            ["lag $k$", *header], lags, *columns, most=11, keep=map(lags.index, keep)
        )


def _compare_with_band(result: Correlogram, k: int, symbol: str) -> Blocks:
    if k == 0:
        return
    band = result.band()[k]
    yield from _band(result.n, band, "For white noise, 95% of such values fall within this band.")
    verdict = "inside the band, so chance alone could explain it"
    if abs(result[k]) > band:
        verdict = (
            "outside the band. That is evidence against white noise, though "
            "even white noise crosses it at about one lag in twenty"
        )
    yield f"${symbol} = {to_short(result[k])}$ lies {verdict}."


def _band(n: int, half_width: float, words: str) -> Blocks:
    yield Step("Compare it with chance", words)
    yield Math(f"band = ⟦1.96¦√⟨n⟩⟧ = {(number(1.96) / number(n).sqrt()).equate(half_width)}")


def _partial(result: Correlogram, working: DurbinLevinson | RegressionPACF, k: int) -> Blocks:
    if k == 0:
        yield Step("Lag 0", "A value is perfectly correlated with itself, so the PACF starts at 1.")
        return
    header, columns = ["$φ_{kk}$"], [result[:]]
    if isinstance(working, RegressionPACF):
        yield from _by_regression(result, working, k)
    else:
        yield from _by_recursion(working, k)
        header = ["$r_{k}$", "numerator", "denominator", *header]
        columns = [working.acf, working.numerators, working.denominators, *columns]
    yield from _compare_with_band(result, k, phi(k, k))
    yield from _lag_table(header, range(1, len(result)), [(x[1:], 1) for x in columns], k)


def _by_recursion(working: DurbinLevinson, k: int) -> Blocks:
    r, result = working.acf, working.pacf
    numerator, denominator = working.numerators[k], working.denominators[k]
    yield Step(
        "The Durbin–Levinson recursion",
        "$φ_{kk}$ is the last coefficient of the best AR($k$). Its numerator is the part of "
        "$r_{k}$ that the AR($k − 1$) does not predict, and its denominator is the share of the "
        "variance that this model leaves. The sums run over $j = 1, …, k − 1$.",
    )
    yield Math(
        "φ_{kk} = ⟦r_{k} − Σ φ_{k−1,j} r_{k−j}¦1 − Σ φ_{k−1,j} r_{j}⟧",
        "φ_{k,j} = φ_{k−1,j} − φ_{kk} φ_{k−1,k−j}",
    )
    if k == 1:
        yield Step("Lag 1", "No lag lies between, so the PACF equals the ACF.")
        yield Math(f"φ_{{11}} = r_{{1}} = {to_short(result[1])}")
        return
    earlier, lags = ar_from_partials(result[1:k]), range(1, k)
    yield Step(f"Lag {k}", f"The earlier steps have given the coefficients of an AR({k - 1}).")
    yield numbered_table(["$j$", f"$φ_{{{k - 1},j}}$", "$r_{j}$"], lags, (earlier, 1), (r[1:], 1))
    predicted = terms(lambda j: number(earlier[j - 1]) * number(r[k - j]), lags)
    explained = terms(lambda j: number(earlier[j - 1]) * number(r[j]), lags)
    sums = [
        ("numerator", subtract(number(r[k]), predicted), numerator),
        ("denominator", subtract(number(1), explained), denominator),
        (phi(k, k), number(numerator) / number(denominator), result[k]),
    ]
    yield Math(*equate_all(sums))


def _by_regression(result: Correlogram, working: RegressionPACF, k: int) -> Blocks:
    yield Step(
        "Regress on the past",
        f"Fit this equation by least squares to the {result.n - k} values that have a full past.",
    )
    slopes = [f"{phi(k, j)} y_{{t−{j}}}" for j in range(1, k + 1)]
    yield Math(f"y_{{t}} = c + {join_terms(slopes, 4)} + ε_{{t}}")
    if regression := working.regressions.get(k):
        yield regression_table(regression, [f"y_{{t−{j}}}" for j in range(1, k + 1)])
    yield Step(
        "Keep the last slope",
        f"It measures what $y_{{t−{k}}}$ adds once any nearer lags have had their say.",
    )
    yield Math(f"{phi(k, k)} = {to_short(result[k])}")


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
    words = "If the series are unrelated, and one is white noise, 95% of such values fall within "
    words += "this band."
    advice = " If neither is, prewhiten them first." if result.model is None else ""
    yield from _band(result.n, band, words + advice)
    side = "outside" if abs(w.ccf[i]) > band else "inside"
    lead = f" A spike at this lag suggests that ${'x' if k < 0 else 'y'}$ leads."
    lead = lead if side == "outside" and k else ""
    yield f"${symbol} = {to_short(w.ccf[i])}$ lies {side} it.{lead}"
    columns = [(w.sums, size), (w.ccf, 1)]
    yield from _lag_table(["$S_{k}$", "$r_{k}$"], range(-last, last + 1), columns, k, 0)
