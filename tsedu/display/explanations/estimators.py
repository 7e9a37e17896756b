"""Explain the closed-form estimators: Yule–Walker, the method of moments, OLS and Burg."""

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.estimation import Burg, LeastSquares, Moments, YuleWalker
from tsedu.core.text.arithmetic import equate_all, number, significant, subtract, terms
from tsedu.core.text.blocks import Blocks, LinearSystem, Math, Step
from tsedu.core.text.notation import join_terms
from tsedu.core.text.numbers import to_short
from tsedu.core.text.tables import numbered_table
from tsedu.display.explanations.correlograms import phi as phi_symbol
from tsedu.display.explanations.regressions import regression_table
from tsedu.engine.estimate import Estimate


def _centring(estimate: Estimate) -> str:
    if not estimate.problem.orders.constant:
        return "The model has no mean, so the values are measured from zero."
    mean = to_short(estimate.model.mean, np.sqrt(estimate.model.sigma2))
    return f"The values are measured from their average, which estimates the mean: $μ = {mean}$."


def _sample_moments(estimate: Estimate, c: Array, r: Array) -> Blocks:
    yield Step(
        "The sample moments",
        f"{_centring(estimate)} Their autocovariances $c_{{k}}$ give the autocorrelations "
        "$r_{k} = c_{k} / c_{0}$.",
    )
    yield numbered_table(["lag $k$", "$c_{k}$", "$r_{k}$"], range(len(c)), (c, c[0]), (r, 1))


def yule_walker(estimate: Estimate, working: YuleWalker) -> Blocks:
    c, r, phi, sigma2, p = working.acvf, working.acf, working.phi, working.sigma2, len(working.phi)
    if estimate.method == "mom":
        yield "For an AR model, the method of moments is the Yule–Walker method."
    yield from _sample_moments(estimate, c, r)
    if p == 0:
        yield Step("The variance of the shocks", "With no AR terms, all the variance is theirs.")
        yield Math(f"σ^{{2}} = c_{{0}} = {to_short(sigma2, sigma2)}")
        return
    yield Step(
        "The Yule–Walker equations",
        "The autocorrelations of an AR model obey its own recursion. Ask the same of the "
        f"sample's, at {'lag 1' if p == 1 else f'each lag $k$ up to {p}'}, with $r_{{0}} = 1$"
        + ("." if p == 1 else " and $r_{−k} = r_{k}$."),
    )
    products = [f"φ_{{{j}}} r_{{k−{j}}}" for j in range(1, p + 1)]
    yield Math(f"r_{{k}} = {join_terms(products, 3)}")
    if p == 1:
        yield Math(f"φ_{{1}} = r_{{1}} = {to_short(phi[0])}")
    else:
        yield LinearSystem(working.R, "φ", r[1:])
    if p == 2:
        r1, r2 = number(r[1]), number(r[2])
        yield Step("Solve them", "Two equations in two unknowns have a closed form.")
        first = "φ_{1} = ⟦r_{1} (1 − r_{2})¦1 − r_{1}^{2}⟧", r1 * (1 - r2) / (1 - r1**2), phi[0]
        last = "φ_{2} = ⟦r_{2} − r_{1}^{2}¦1 − r_{1}^{2}⟧", (r2 - r1**2) / (1 - r1**2), phi[1]
        yield Math(*equate_all([first, last]))
    elif p > 2:
        yield Step("Solve them", f"These are {p} linear equations in {p} unknowns.")
        yield numbered_table(["$j$", "$φ_{j}$"], range(1, p + 1), (phi, 1))
    yield Step("The variance of the shocks", "It is the variance that the past leaves unexplained.")
    share = subtract(number(1), terms(lambda j: number(phi[j]) * number(r[j + 1]), range(p), 3))
    variance = (significant(c[0]) * share).equate(sigma2, sigma2)
    yield Math(f"σ^{{2}} = c_{{0}} (1 − Σ φ_{{j}} r_{{j}}) = {variance}")


def method_of_moments(estimate: Estimate, working: Moments) -> Blocks:
    model, c, r = estimate.model, working.acvf, working.acf
    yield from _sample_moments(estimate, c, r)
    rho, theta, r1 = number(working.rho), number(model.ma[0]), number(r[1])
    if len(model.ar):
        phi, matched = number(model.ar[0]), "ρ"
        yield Step("Match the decay", "After lag 1, each autocorrelation is $φ$ times the last.")
        yield Math(f"φ = ⟦r_{{2}}¦r_{{1}}⟧ = {(number(r[2]) / r1).equate(model.ar[0])}")
        yield Step(
            "Take the AR part out",
            "Subtracting $φ$ times the value before leaves an MA(1), with this autocorrelation.",
        )
        left = (r1 - phi) / (1 + phi**2 - 2 * phi * r1)
        yield Math(f"ρ = ⟦r_{{1}} − φ¦1 + φ^{{2}} − 2φ r_{{1}}⟧ = {left.equate(working.rho)}")
        formula = "⟦c_{0} (1 − φ^{2})¦1 + 2φ θ + θ^{2}⟧"
        variance = significant(c[0]) * (1 - phi**2) / (1 + 2 * phi * theta + theta**2)
    else:
        matched, formula = "r_{1}", "⟦c_{0}¦1 + θ^{2}⟧"
        variance = significant(c[0]) / (1 + theta**2)
    yield Step(
        "Match the first autocorrelation",
        f"An MA(1) has ${matched} = θ / (1 + θ^{{2}})$, a quadratic in $θ$. Its two solutions are "
        "reciprocals, and this is the invertible one.",
    )
    solution = 2 * rho / (1 + (1 - number(4) * rho**2).sqrt())
    yield Math(f"θ = ⟦2{matched}¦1 + √⟨1 − 4{matched}^{{2}}⟩⟧ = {solution.equate(model.ma[0])}")
    yield Step("Match the variance", "Choose $σ^{2}$ so that the model's variance is $c_{0}$.")
    yield Math(f"σ^{{2}} = {formula} = {variance.equate(model.sigma2, model.sigma2)}")


def ols(estimate: Estimate, working: LeastSquares, letter: str) -> Blocks:
    regression, model = working.regression, estimate.model
    p, rows, constant = len(model.ar), len(regression.residuals), estimate.problem.orders.constant
    yield Step(
        "Regress on the past",
        f"Least squares fits this equation to the {rows} values that have a full past. The "
        f"standard errors rest on the {regression.df} degrees of freedom that are left.",
    )
    lagged = [f"{letter}_{{t−{j + 1}}}" for j in range(p)]
    slopes = [f"φ_{{{j + 1}}} {name}" for j, name in enumerate(lagged)]
    right = ["c" if constant else "", join_terms(slopes, 4), "ε_{t}"]
    yield Math(f"{letter}_{{t}} = {' + '.join(filter(None, right))}")
    if len(regression.coef):
        yield regression_table(regression, lagged)
    if constant and p:
        sd = np.sqrt(model.sigma2)
        yield Step("From intercept to mean", "The regression's constant $c$ is not the mean.")
        mean = number(regression.coef[p], sd) / subtract(number(1), terms(number, model.ar))
        yield Math(f"μ = ⟦c¦1 − Σ φ_{{j}}⟧ = {mean.equate(model.mean, max(sd, abs(model.mean)))}")
    yield Step("The variance of the shocks", "It is the average squared residual.")
    variance = significant(float(regression.residuals @ regression.residuals)) / rows
    yield Math(f"σ^{{2}} = ⟦Σ e_{{t}}^{{2}}¦n − p⟧ = {variance.equate(model.sigma2, model.sigma2)}")


def burg(estimate: Estimate, working: Burg) -> Blocks:
    partials, v, p = working.partials, working.variances, len(working.partials)
    yield Step(
        "Start with no lags",
        f"{_centring(estimate)} They are the first forward errors $f_{{t}}$ and backward errors "
        "$b_{t}$, and $v_{0}$ is their mean square.",
    )
    yield Math(f"v_{{0}} = {to_short(v[0], v[0])}")
    if p == 0:
        return
    yield Step(
        "Add one lag at a time",
        "Each $φ_{kk}$ makes the forward and backward errors together as small as it can. The new "
        "errors are then $f_{t} − φ_{kk} b_{t−1}$ and $b_{t−1} − φ_{kk} f_{t}$.",
    )
    yield Math(
        "φ_{kk} = ⟦2 Σ f_{t} b_{t−1}¦Σ (f_{t}^{2} + b_{t−1}^{2})⟧",
        "v_{k} = v_{k−1} (1 − φ_{kk}^{2})",
    )
    for k in range(min(p, 3)):
        denominator = working.denominators[k]
        ratio = number(working.numerators[k], denominator) / significant(denominator)
        variance = significant(v[k]) * (1 - number(partials[k]) ** 2)
        yield Math(
            f"{phi_symbol(k + 1, k + 1)} = {ratio.equate(partials[k])}",
            f"v_{{{k + 1}}} = {variance.equate(v[k + 1], v[k + 1])}",
        )
    if p > 3:
        header = ["$k$", "$φ_{kk}$", "$v_{k}$"]
        yield numbered_table(header, range(1, p + 1), (partials, 1), (v[1:], v[p]))
    if p > 1:
        yield Step(
            "From partial autocorrelations to coefficients",
            "Each new lag revises the earlier coefficients, as in the Durbin–Levinson recursion. "
            f"The last step gives the model, with $σ^{{2}} = v_{{{p}}}$.",
        )
        lines = ["φ_{k,j} = φ_{k−1,j} − φ_{kk} φ_{k−1,k−j}"]
        if p == 2:
            first, second = map(number, partials)
            lines.append(f"φ_{{21}} = {(first - second * first).equate(estimate.model.ar[0])}")
        yield Math(*lines)
