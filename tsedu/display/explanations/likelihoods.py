"""Explain a fit's residuals, its log-likelihood and its information criteria."""

import numpy as np

from tsedu import Fit
from tsedu.core.text.arithmetic import (
    TWO_PI,
    Expression,
    equate_all,
    number,
    significant,
    subtract,
    terms,
    total,
)
from tsedu.core.text.blocks import Blocks, Math, Step
from tsedu.core.text.numbers import to_fixed
from tsedu.core.text.tables import Table, numbered_table
from tsedu.models.smoothing.result import ETSFit


def first_time(fit: Fit) -> int:
    """Return the time t of the first value that is not missing, counting from 1."""
    return int(np.isfinite(fit.y.to_numpy()).argmax()) + 1


def _squares(fit: Fit) -> float:
    return float(np.nansum(fit.estimate.innovations[0] ** 2))


def recursion(fit: Fit, letter: str) -> Blocks:
    """Explain the residuals of the conditional likelihood."""
    model, problem, e = fit.model, fit.estimate.errors, fit.estimate.innovations[0]
    ar, ma, sd = -model.ar_polynomial, model.ma_polynomial, np.sqrt(fit.sigma2)
    times, filled, start = np.flatnonzero(np.isfinite(e)), np.nan_to_num(e), first_time(fit)
    ar_lags, ma_lags = np.flatnonzero(ar)[1:], np.flatnonzero(ma)[1:]
    words = f"Solve the model for its shock, and work forward from $t = {times[0] + start}$."
    if len(ma_lags):
        words += " The shocks before then are unknown, and are taken as zero."
    if len(model.seasonal_ar) + len(model.seasonal_ma):
        words += " Here $φ_{j}$ and $θ_{j}$ come from the polynomials multiplied out."
    yield Step("Recover the shocks", words)

    def symbol(lag: str) -> str:
        return f"({letter}_{{t{lag}}} − μ)" if model.mean else f"{letter}_{{t{lag}}}"

    def value(t: int) -> Expression:
        w = number(problem.w[t - problem.orders.n_lost], sd)
        return w - number(model.mean, sd) if model.mean else w

    def shock(t: int) -> tuple[str, Expression, float]:
        past = terms(lambda j: number(ar[j]) * value(t - j), ar_lags)
        past += terms(lambda j: number(ma[j]) * number(filled[t - j] if j <= t else 0, sd), ma_lags)
        return f"e_{{{t + start}}}", subtract(value(t), past), e[t]

    ar_sum = f" − Σ φ_{{j}} {symbol('−j')}" if len(ar_lags) else ""
    ma_sum = " − Σ θ_{j} e_{t−j}" if len(ma_lags) else ""
    yield Math(f"e_{{t}} = {symbol('')}{ar_sum}{ma_sum}", *equate_all(map(shock, times[:3]), sd))


def prediction_errors(fit: Fit) -> Blocks:
    """Explain the residuals of the exact likelihood."""
    (e, L), y = fit.estimate.innovations, fit.estimate.problem.y
    sd, start = np.sqrt(fit.sigma2), first_time(fit)
    yield Step(
        "Predict each value from those before it",
        "The prediction error at time $t$ has standard deviation $σ L_{tt}$. The factor $L_{tt}$ "
        "is above 1 while there is too little past to go on, as at the start or after a gap. "
        "The residual $e_{t}$ is the error divided by $L_{tt}$.",
    )
    times = np.flatnonzero(np.isfinite(e))
    y, e, L = y[times], e[times], L[times]
    columns = (y, sd), (y - e * L, sd), (e * L, sd), (L, 1), (e, sd)
    value = "value" if fit.box_cox is None else "transformed value"
    header = ["$t$", value, "prediction", "error", "$L_{tt}$", "$e_{t}$"]
    yield numbered_table(header, times + start, *columns, most=8)


def sum_of_squares(fit: Fit) -> Blocks:
    e, sd, S = fit.estimate.innovations[0], np.sqrt(fit.sigma2), _squares(fit)
    words = f"There are $n = {fit.nobs}$ residuals."
    squares = total(terms(lambda x: number(x, sd) ** 2, e[np.isfinite(e)]))
    lines = [f"S = Σ e_{{t}}^{{2}} = {squares.equate(S, S or fit.sigma2)}"]
    if fit.method != "given":
        words += " Their mean square estimates the variance of the shocks."
        variance = (significant(S) / fit.nobs).equate(fit.sigma2, fit.sigma2)
        lines.append(f"σ^{{2}} = ⟦S¦n⟧ = {variance}")
    yield Step("Add up the squares", words)
    yield Math(*lines)


def log_likelihood(fit: Fit) -> Blocks:
    n, sigma2, exact = fit.nobs, significant(fit.sigma2), fit.estimate.exact
    words = "The prediction errors are independent and normal, so their log densities add up."
    if not exact:
        words = "This treats the shocks as normal. It is conditional on how the recursion started."
    parts = [number(_squares(fit), fit.sigma2 * n) / (2 * sigma2)]
    if exact:
        parts.insert(0, number(np.nansum(np.log(fit.estimate.innovations[1]))))
    first = -(number(n) / 2) * (TWO_PI * sigma2).log()
    formula = f"−⟦n¦2⟧ × log(2π σ^{{2}}){' − Σ log L_{tt}' if exact else ''} − ⟦S¦2 σ^{{2}}⟧"
    yield Step("The log-likelihood", words)
    yield Math(f"log L = {formula} = {subtract(first, parts).equate(fit.loglik, 100)}")


def information_criteria(fit: Fit) -> Blocks:
    k, n = number(fit.n_parameters), number(fit.nobs)
    yield Step(
        "The information criteria",
        f"Each charges for the parameters, of which there are $k = {fit.n_parameters}$ with "
        "$σ^{2}$. Lower is better, among models of the same transformed and differenced series.",
    )
    deviance = number(-2) * number(fit.loglik, 100)
    lines = [("AIC = −2 log L + 2k", deviance + 2 * k, fit.aic)]
    if np.isfinite(fit.aicc):
        corrected = number(fit.aic, 100) + 2 * k * (k + 1) / (n - k - 1)
        lines.append(("AICc = AIC + ⟦2k(k + 1)¦n − k − 1⟧", corrected, fit.aicc))
    lines.append(("BIC = −2 log L + k log n", deviance + k * n.log(), fit.bic))
    if fit.nobs >= 3:
        penalty = 2 * k * n.log().log()
        lines.append(("HQIC = −2 log L + 2k log(log n)", deviance + penalty, fit.hqic))
    yield Math(*equate_all(lines, 100))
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
    dots = ["…"] if orders.n_arma > shown else []
    values = [[loglik, *orders.coefficients(model)[:shown]] for loglik, model in fit.maxima[:4]]
    rows = [[to_fixed(x, 100) for x in row] + dots for row in values]
    yield Table(["$log L$", *orders.labels[:shown], *dots], rows)


def ets_likelihood(fit: ETSFit, scale: float) -> Blocks:
    errors, n, relative = fit.residuals.dropna().to_numpy(), fit.nobs, fit.form.error == "M"
    S, df = float(errors @ errors), fit.degrees_of_freedom
    lost = f", less {n - df} for the weights and initial states" if df < n else ""
    yield Step(
        "Measure the errors",
        f"The errors $ε_{{t}} = {'e_{t} / μ_{t}' if relative else 'e_{t}'}$ are taken as normal. "
        f"The divisor of their variance is $n${lost}.",
    )
    squares = total(terms(lambda e: number(e, 1 if relative else scale) ** 2, errors, 4))
    lines = [
        f"SSE = Σ ε_{{t}}^{{2}} = {squares.equate(S, S)}",
        f"σ^{{2}} = {(significant(S) / df).equate(fit.sigma2, fit.sigma2)}",
    ]
    loglik = number(-n / 2) * ((TWO_PI * significant(S) / n).log() + 1)
    formula = "−(n/2) (log(⟦2π SSE¦n⟧) + 1)"
    if relative:
        loglik -= number(np.log(fit.fitted[fit.y.notna()].abs()).sum(), 100)
        formula += " − Σ log |μ_{t}|"
    if S > 0:
        lines.append(f"log L = {formula} = {loglik.equate(fit.loglik, 100)}")
    yield Math(*lines)
