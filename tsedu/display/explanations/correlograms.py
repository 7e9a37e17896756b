"""Explain one lag of a sample autocovariance function, ACF or PACF."""

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.correlation import Autocorrelations, DurbinLevinson, RegressionPACF
from tsedu.core.checks import whole_number
from tsedu.core.text.arithmetic import Expression, equate_all, number, subtract, terms, total
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step
from tsedu.core.text.notation import join_terms
from tsedu.core.text.numbers import to_fixed, to_short
from tsedu.core.text.tables import table
from tsedu.display.explanations.regressions import regression_table
from tsedu.engine.polynomials import ar_from_partials
from tsedu.models.correlogram import Correlogram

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
    header = ["lag $k$", "$S_{k}$", "$c_{k}$"]
    columns = [(sums, sums[0]), (c, c[0])]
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
    yield from _lag_table(header, columns, 0, k)


def _lag_table(header: list[str], columns: list[tuple[Array, float]], first: int, k: int) -> Blocks:
    def row(j: int) -> list[str]:
        return [str(j), *(to_fixed(column[j], scale) for column, scale in columns)]

    if len(lags := range(first, len(columns[0][0]))) > 1:
        yield Step("The other lags", "Each is found in the same way. Pass `lag=` to see another.")
        yield table(header, row, lags, most=11, keep=[k - first])


def _compare_with_band(result: Correlogram, k: int, symbol: str) -> Blocks:
    if k == 0:
        return
    band = result.band()[k]
    yield Step(
        "Compare it with chance", "For white noise, 95% of such values fall within this band."
    )
    yield Math(f"band = ⟦1.96¦√⟨n⟩⟧ = {(number(1.96) / number(result.n).sqrt()).equate(band)}")
    if abs(result[k]) > band:
        verdict = (
            "outside the band. That is evidence against white noise, though "
            "even white noise crosses it at about one lag in twenty"
        )
    else:
        verdict = "inside the band, so chance alone could explain it"
    yield f"${symbol} = {to_short(result[k])}$ lies {verdict}."


def _partial(result: Correlogram, working: DurbinLevinson | RegressionPACF, k: int) -> Blocks:
    if k == 0:
        yield Step("Lag 0", "A value is perfectly correlated with itself, so the PACF starts at 1.")
        return
    header, columns = ["lag $k$", "$φ_{kk}$"], [(result[:], 1.0)]
    if isinstance(working, RegressionPACF):
        yield from _by_regression(result, working, k)
    else:
        yield from _by_recursion(working, k)
        header[1:1] = ["$r_{k}$", "numerator", "denominator"]
        columns[:0] = [(x, 1.0) for x in (working.acf, working.numerators, working.denominators)]
    yield from _compare_with_band(result, k, phi(k, k))
    yield from _lag_table(header, columns, 1, k)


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
    yield table(
        ["$j$", f"$φ_{{{k - 1},j}}$", "$r_{j}$"],
        lambda j: [str(j), to_fixed(earlier[j - 1]), to_fixed(r[j])],
        lags,
    )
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
