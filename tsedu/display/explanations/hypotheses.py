"""Explain a hypothesis test: how its statistic is built, and what it is compared with."""

import numpy as np

from tsedu import HypothesisTest
from tsedu.concepts import diagnostics, two_series
from tsedu.core.text.arithmetic import number, significant, terms, total
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step
from tsedu.core.text.notation import join_terms
from tsedu.core.text.numbers import p_value, percent, pluralize, to_fixed, to_short
from tsedu.core.text.tables import Table, table
from tsedu.display.explanations.combinations import diebold_mariano_steps
from tsedu.display.explanations.pairs import engle_granger_steps, granger_steps
from tsedu.display.explanations.regressions import regression_table, unit_root_ratio


def explain_test(test: HypothesisTest) -> Explanation:
    match working := test.working:
        case diagnostics.DickeyFuller():
            source, statistic = "adf", _dickey_fuller(test, working)
        case diagnostics.KPSS():
            source, statistic = "kpss", _kpss(test, working)
        case diagnostics.LjungBox():
            source, statistic = "ljung_box", _ljung_box(test, working)
        case diagnostics.JarqueBera():
            source, statistic = "jarque_bera", _jarque_bera(test, working)
        case diagnostics.VarianceRatio():
            source, statistic = "variance_test", _changing_variance(test, working)
        case diagnostics.DieboldMariano():
            source, statistic = "diebold_mariano", diebold_mariano_steps(test, working)
        case two_series.Granger():
            source, statistic = "granger", granger_steps(test, working)
        case two_series.EngleGranger():
            source, statistic = "engle_granger", engle_granger_steps(test, working)
        case _:
            raise TypeError(f"ts.explain has no working for the {test.name} test.")
    return Explanation(f"{test.name} test ({test.settings})", _steps(test, statistic), source)


def _steps(test: HypothesisTest, statistic: Blocks) -> Blocks:
    yield Step("The null hypothesis", f"Suppose that {test.null}.")
    yield from statistic
    levels = sorted(test.critical_values, reverse=True)
    values = [to_fixed(test.critical_values[level], 1, -1) for level in levels]
    yield Table(["level", *map(percent, levels)], [["critical value", *values]])
    value, p = to_short(test.statistic), p_value(test.pvalue, write=to_short)
    yield Step("The verdict", f"The statistic is {value}, and {p}. {test.verdict}")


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
    yield Math(f"DF = {unit_root_ratio(regression, test.statistic)}")
    yield Step(
        "Compare it with chance",
        "Under a unit root this ratio does not follow Student's $t$, so the critical values and "
        "the p-value are interpolated in Fuller's table. Reject below the critical value.",
    )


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
