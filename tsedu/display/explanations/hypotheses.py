"""Explain a hypothesis test: how its statistic is built, and what it is compared with."""

from collections.abc import Callable

import numpy as np

from tsedu import HypothesisTest
from tsedu.concepts import diagnostics, two_series
from tsedu.concepts.regression import Regression
from tsedu.core.text.arithmetic import number, significant, terms, total
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step
from tsedu.core.text.notation import join_terms
from tsedu.core.text.numbers import p_value, percent, pluralize, to_fixed, to_short
from tsedu.core.text.tables import Table, table
from tsedu.display.explanations.regressions import regression_table


def explain_test(test: HypothesisTest) -> Explanation:
    if type(test.working) not in TESTS:
        raise TypeError(f"ts.explain has no working for the {test.name} test.")
    source, explain_statistic = TESTS[type(test.working)]
    levels = sorted(test.critical_values, reverse=True)
    values = [to_fixed(test.critical_values[level], 1, -1) for level in levels]
    value, p = to_short(test.statistic), p_value(test.pvalue, write=to_short)
    blocks = [
        Step("The null hypothesis", f"Suppose that {test.null}."),
        *explain_statistic(test, test.working),
        Table(["level", *map(percent, levels)], [["critical value", *values]]),
        Step("The verdict", f"The statistic is {value}, and {p}. {test.verdict}"),
    ]
    return Explanation(f"{test.name} test ({test.settings})", blocks, source)


def _dickey_fuller(test: HypothesisTest, working: diagnostics.DickeyFuller) -> Blocks:
    regression, k = working.regression, test.lags or 0
    lagged = [f"Δy_{{t−{j + 1}}}" for j in range(k)]
    changes = join_terms([f"δ_{{{j + 1}}} {name}" for j, name in enumerate(lagged)], 3)
    trend = {"n": "", "c": "α", "ct": "α + β t"}[str(test.trend)]
    yield Step(
        "Regress the change on the level",
        "A stationary series is pulled back when it strays, which makes $γ$ negative. With a unit "
        f"root $γ = 0$. {'The earlier changes account for autocorrelation. ' if k else ''}"
        f"The regression has {len(regression.residuals)} rows.",
    )
    yield Math(f"Δy_{{t}} = {' + '.join(filter(None, [trend, 'γ y_{t−1}', changes, 'ε_{t}']))}")
    yield regression_table(regression, ["y_{t−1}", *lagged, *(["t"] if test.trend == "ct" else [])])
    yield Step("The statistic", "It is the $t$ ratio in the first row.")
    yield Math(f"DF = {_unit_root_ratio(regression, test.statistic)}")
    yield Step(
        "Compare it with chance",
        "Under a unit root this ratio does not follow Student's $t$, so the critical values and "
        "the p-value are interpolated in Fuller's table. Reject below the critical value.",
    )


def _unit_root_ratio(regression: Regression, statistic: float) -> str:
    """Write out the t ratio of γ, the first coefficient of a Dickey–Fuller regression."""
    gamma, se = regression.coef[0], regression.se[0]
    return f"⟦γ¦se(γ)⟧ = {(number(gamma, 10 * se) / number(se, 10 * se)).equate(statistic)}"


def _kpss(test: HypothesisTest, w: diagnostics.KPSS) -> Blocks:
    sums, c, weights, variance = w.running_sums, w.acvf, w.weights, w.variance
    squares, centre = float(sums @ sums), "the mean" if test.trend == "c" else "a fitted line"
    yield Step(
        "Add up the deviations",
        f"$S_{{t}}$ is the running sum of the deviations from {centre}. It stays small if the "
        "series keeps coming back, and grows large if it wanders.",
    )
    each = terms(lambda S: number(S, np.sqrt(c[0])) ** 2, sums)
    yield Math(f"Σ S_{{t}}^{{2}} = {total(each).equate(squares, squares)}")
    yield Step(
        "The long-run variance",
        "Autocorrelation also swells the sums. To allow for it, add the deviations' "
        f"autocovariances $c_{{j}}$ up to lag $ℓ = {test.lags}$, with weights that fall away.",
    )
    weighted = terms(lambda j: 2 * number(weights[j]) * number(c[j + 1], c[0]), range(len(c) - 1))
    long_run = total([significant(c[0]), *weighted]).equate(variance, variance)
    yield Math(f"s^{{2}} = c_{{0}} + 2 Σ (1 − ⟦j¦ℓ + 1⟧) c_{{j}} = {long_run}")
    yield Step("The statistic", "Scaling frees the sums from the units and the length of the data.")
    ratio = significant(squares) / (number(test.n) ** 2 * significant(variance))
    yield Math(f"KPSS = ⟦Σ S_{{t}}^{{2}}¦n^{{2}} s^{{2}}⟧ = {ratio.equate(test.statistic)}")
    yield Step(
        "Compare it with chance",
        "The critical values and the p-value come from the table of Kwiatkowski, Phillips, Schmidt "
        "and Shin. Reject above the critical value.",
    )


def _ljung_box(test: HypothesisTest, working: diagnostics.LjungBox) -> Blocks:
    r, each, fitdf = working.acf, working.terms, working.fitdf
    n, lags = number(test.n), range(1, len(each) + 1)
    yield Step(
        "One term for each lag",
        "Square each autocorrelation, and divide by the variance it would have in white noise. "
        "Chance alone gives terms of about 1.",
    )
    first = n * (test.n + 2) * number(r[1]) ** 2 / (test.n - 1)
    yield Math("q_{k} = ⟦n(n + 2) r_{k}^{2}¦n − k⟧", f"q_{{1}} = {first.equate(each[0])}")
    yield table(
        ["lag $k$", "$r_{k}$", "$n − k$", "$q_{k}$"],
        lambda k: [str(k), to_fixed(r[k]), str(test.n - k), to_fixed(each[k - 1])],
        lags,
        most=24,
        keep=[int(each.argmax())],
    )
    largest = f" The largest is at lag {each.argmax() + 1}." if len(each) > 1 else ""
    yield Step("The statistic", f"Add up the terms.{largest}")
    yield Math(f"Q = Σ q_{{k}} = {total(terms(number, each, 12)).equate(test.statistic)}")
    words = "No fitted coefficients are counted, so each lag gives one."
    if fitdf:
        words = (
            f"Fitting {pluralize(fitdf, 'coefficient')} has already made the autocorrelations "
            "smaller. Each AR or MA coefficient costs one degree of freedom; the mean costs none."
        )
    yield Step("The degrees of freedom", words)
    yield Math(f"df = lags − coefficients = {test.lags} − {fitdf} = {test.df}")
    yield _chi_squared(test)


def _chi_squared(test: HypothesisTest) -> Step:
    return Step(
        "Compare it with chance",
        f"Under the null hypothesis the statistic is close to $χ_{{{test.df}}}^{{2}}$, and the "
        "p-value is the chance of a larger one. Reject above the critical value.",
    )


def _jarque_bera(test: HypothesisTest, working: diagnostics.JarqueBera) -> Blocks:
    S, K = working.skewness, working.kurtosis
    yield Step(
        "Measure the shape",
        "Standardise the values to $z_{t}$, with mean 0 and variance 1. The skewness $S$ measures "
        "lopsidedness and the kurtosis $K$ heavy tails. A normal distribution has 0 and 3.",
    )
    yield Math("S = ⟦Σ z_{t}^{3}¦n⟧ = " + to_short(S), "K = ⟦Σ z_{t}^{4}¦n⟧ = " + to_short(K))
    yield Step("The statistic", "Square each departure, and divide by its variance by chance.")
    n = number(test.n)
    both = n * number(S) ** 2 / 6 + n * (number(K) - 3) ** 2 / 24
    yield Math(f"JB = ⟦n S^{{2}}¦6⟧ + ⟦n (K − 3)^{{2}}¦24⟧ = {both.equate(test.statistic)}")
    yield _chi_squared(test)


def _changing_variance(test: HypothesisTest, working: diagnostics.VarianceRatio) -> Blocks:
    first, last, m = working.first, working.last, working.m
    yield Step(
        "The statistic",
        f"Add up the squares of the last {m} residuals and of the first {m}; for a plain series, "
        "use its deviations from the mean. A steady variance gives a ratio near 1.",
    )
    ratio = (significant(last) / significant(first)).equate(test.statistic)
    yield Math(f"H = ⟦S_{{last}}¦S_{{first}}⟧ = {ratio}")
    yield Step(
        "Compare it with chance",
        f"Under the null hypothesis $H$ follows $F({m}, {m})$. The variance could move either way, "
        "so the p-value counts both tails. Reject if $H$ or $1/H$ is above the critical value.",
    )


def _diebold_mariano(test: HypothesisTest, w: diagnostics.DieboldMariano) -> Blocks:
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


def _granger(test: HypothesisTest, w: two_series.Granger) -> Blocks:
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


def _engle_granger(test: HypothesisTest, w: two_series.EngleGranger) -> Blocks:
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
    yield Math(f"EG = {_unit_root_ratio(second, test.statistic)}")
    yield Step(
        "Compare it with chance",
        "Least squares made the residuals as small as it could, so Fuller's table would reject "
        "too often. This one comes from simulated pairs of unrelated random walks. Reject below "
        "the critical value.",
    )


# By the type of a test's working: its name in `ts.source`, and the steps to its statistic.
TESTS: dict[type, tuple[str, Callable[..., Blocks]]] = {
    diagnostics.DickeyFuller: ("adf", _dickey_fuller),
    diagnostics.KPSS: ("kpss", _kpss),
    diagnostics.LjungBox: ("ljung_box", _ljung_box),
    diagnostics.JarqueBera: ("jarque_bera", _jarque_bera),
    diagnostics.VarianceRatio: ("variance_test", _changing_variance),
    diagnostics.DieboldMariano: ("diebold_mariano", _diebold_mariano),
    two_series.Granger: ("granger", _granger),
    two_series.EngleGranger: ("engle_granger", _engle_granger),
}
