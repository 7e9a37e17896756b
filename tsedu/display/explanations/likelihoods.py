"""The shocks that a model implies, and the likelihood and the criteria that follow from them."""

import numpy as np

from tsedu import Fit
from tsedu.core.text.blocks import Blocks, Math, Step, Table, table
from tsedu.core.text.numbers import fixed
from tsedu.display.explanations import arithmetic
from tsedu.display.explanations.arithmetic import (
    ONE,
    TWO,
    TWO_PI,
    less,
    number,
    sized,
    terms,
    total,
    worked,
)


def _first_time(fit: Fit) -> int:
    """t, counted from 1, of the first value that is present."""
    return int(np.isfinite(fit.y.to_numpy()).argmax()) + 1


def _squares(fit: Fit) -> float:
    return float(np.nansum(fit.estimate.innovations[0] ** 2))


def recursion(fit: Fit, letter: str) -> Blocks:
    """The conditional residuals."""
    model, problem, e = fit.model, fit.estimate.errors, fit.estimate.innovations[0]
    ar, ma, sd = -model.ar_polynomial, model.ma_polynomial, np.sqrt(fit.sigma2)
    times, known, start = np.flatnonzero(np.isfinite(e)), np.nan_to_num(e), _first_time(fit)
    ar_lags, ma_lags = np.flatnonzero(ar)[1:], np.flatnonzero(ma)[1:]
    words = f"Solve the model for its shock, and work forward from $t = {times[0] + start}$."
    if len(ma_lags):
        words += " The shocks before then are unknown, and are taken as zero."
    if len(model.seasonal_ar) + len(model.seasonal_ma):
        words += " Here $φ_{j}$ and $θ_{j}$ come from the polynomials multiplied out."
    yield Step("Recover the shocks", words)

    def symbol(lag: str) -> str:
        return f"({letter}_{{t{lag}}} − μ)" if model.mean else f"{letter}_{{t{lag}}}"

    def value(t: int) -> arithmetic.Expression:
        w = number(problem.w[t - problem.orders.lost], sd)
        return w - number(model.mean, sd) if model.mean else w

    def shock(t: int) -> tuple[str, arithmetic.Expression, float]:
        past = terms(lambda j: number(ar[j]) * value(t - j), ar_lags)
        shocks = terms(lambda j: number(ma[j]) * number(known[t - j] if j <= t else 0, sd), ma_lags)
        return f"e_{{{t + start}}}", less(value(t), past + shocks), e[t]

    formula = f"e_{{t}} = {symbol('')}" + f" − Σ φ_{{j}} {symbol('−j')}" * bool(len(ar_lags))
    first = arithmetic.together(map(shock, times[:3]), sd)
    yield Math(formula + " − Σ θ_{j} e_{t−j}" * bool(len(ma_lags)), *first)


def prediction_errors(fit: Fit) -> Blocks:
    """The exact residuals."""
    (e, L), y = fit.estimate.innovations, fit.estimate.problem.y
    sd, start = np.sqrt(fit.sigma2), _first_time(fit)
    yield Step(
        "Predict each value from those before it",
        "The prediction error at time $t$ has standard deviation $σ L_{tt}$. The factor $L_{tt}$ "
        "is above 1 while there is too little past to go on, as at the start or after a gap. "
        "The residual $e_{t}$ is the error divided by $L_{tt}$.",
    )

    def row(t: int) -> list[str]:
        values = y[t], y[t] - e[t] * L[t], e[t] * L[t]
        return [str(t + start), *(fixed(x, sd) for x in values), fixed(L[t]), fixed(e[t], sd)]

    value = "value" if fit.box_cox is None else "transformed value"
    header = ["$t$", value, "prediction", "error", "$L_{tt}$", "$e_{t}$"]
    yield table(header, row, np.flatnonzero(np.isfinite(e)).tolist(), most=8)


def sum_of_squares(fit: Fit) -> Blocks:
    e, sd, S = fit.estimate.innovations[0], np.sqrt(fit.sigma2), _squares(fit)
    words = f"There are $n = {fit.nobs}$ residuals."
    squares = total(terms(lambda x: number(x, sd) ** 2, e[np.isfinite(e)]))
    lines = [f"S = Σ e_{{t}}^{{2}} = {worked(squares, S, S or fit.sigma2)}"]
    if fit.method != "given":
        words += " Their mean square estimates the variance of the shocks."
        lines.append(f"σ^{{2}} = ⟦S¦n⟧ = {worked(sized(S) / fit.nobs, fit.sigma2, fit.sigma2)}")
    yield Step("Add up the squares", words)
    yield Math(*lines)


def log_likelihood(fit: Fit) -> Blocks:
    n, sigma2, exact = fit.nobs, sized(fit.sigma2), fit.estimate.exact
    words = "The prediction errors are independent and normal, so their log densities add up."
    if not exact:
        words = "This treats the shocks as normal. It is conditional on how the recursion started."
    parts = [number(_squares(fit), fit.sigma2 * n) / (TWO * sigma2)]
    if exact:
        parts.insert(0, number(np.nansum(np.log(fit.estimate.innovations[1]))))
    first = -(number(n) / 2) * (TWO_PI * sigma2).log()
    yield Step("The log-likelihood", words)
    yield Math(
        f"log L = −⟦n¦2⟧ × log(2π σ^{{2}}){' − Σ log L_{tt}' * exact} − ⟦S¦2 σ^{{2}}⟧ = "
        + worked(less(first, parts), fit.loglik, 100)
    )


def information_criteria(fit: Fit) -> Blocks:
    k, n = number(fit.n_parameters), number(fit.nobs)
    yield Step(
        "The information criteria",
        f"Each charges for the parameters, of which there are $k = {fit.n_parameters}$ with "
        "$σ^{2}$. Lower is better, among models of the same transformed and differenced series.",
    )
    misfit = number(-2) * number(fit.loglik, 100)
    lines = [("AIC = −2 log L + 2k", misfit + TWO * k, fit.aic)]
    if np.isfinite(fit.aicc):
        corrected = number(fit.aic, 100) + TWO * k * (k + 1) / (n - k - ONE)
        lines.append(("AICc = AIC + ⟦2k(k + 1)¦n − k − 1⟧", corrected, fit.aicc))
    lines.append(("BIC = −2 log L + k log n", misfit + k * n.log(), fit.bic))
    if fit.nobs >= 3:
        lines.append(
            ("HQIC = −2 log L + 2k log(log n)", misfit + TWO * k * n.log().log(), fit.hqic)
        )
    yield Math(*arithmetic.together(lines, 100))
    if not np.isfinite(fit.aicc):
        yield "AICc needs more than $k + 1$ values, so here it is infinite."


def maxima(fit: Fit) -> Blocks:
    if not fit.n_arma:
        return
    if len(fit.maxima) == 1:
        yield "From where it started, the search found no other maximum of the likelihood."
        return
    orders = fit.estimate.problem.orders
    yield Step(
        "The other maxima",
        "From different starting points the search reached different peaks, and it kept the "
        "highest. Other software may stop on a lower one: `fit.maxima` holds them all.",
    )
    shown = min(orders.n_arma, 8)
    dots = ["…"] * (orders.n_arma > shown)
    rows = [
        [fixed(loglik, 100), *(fixed(c, 100) for c in orders.coefficients(model)[:shown]), *dots]
        for loglik, model in fit.maxima[:4]
    ]
    yield Table(["$log L$", *orders.labels[:shown], *dots], rows)
