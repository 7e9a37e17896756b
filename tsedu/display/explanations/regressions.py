"""Explain regressions (least squares and generalised least squares) and posteriors."""

from collections.abc import Sequence

import numpy as np

from tsedu import Fit
from tsedu.concepts.base import Array
from tsedu.concepts.regression import Regression
from tsedu.core.text.arithmetic import number, significant
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step, safe_name
from tsedu.core.text.numbers import percent, to_fixed, to_short
from tsedu.core.text.tables import Table, table
from tsedu.display.explanations.likelihoods import first_time
from tsedu.models.fitting.posterior import Posterior

POSTERIOR_HEADER = ["quantity", "2.5%", "median", "97.5%"]


def regression_table(regression: Regression, regressors: Sequence[str]) -> Table:
    """Tabulate the estimates: a row for each regressor, and one for the constant if any."""
    names = [*(f"${name}$" for name in regressors), "constant"]
    coef, se, last = regression.coef, regression.se, len(regressors) - 1

    def row(j: int) -> list[str]:
        if regression.is_exact:
            return [names[j], to_fixed(coef[j]), "0", ""]
        scale = 10 * se[j] if se[j] < 0.01 else max(se[j], 1)
        values = to_fixed(coef[j], scale), to_fixed(se[j], scale), to_fixed(coef[j] / se[j], 1, -2)
        return [names[j], *values]

    header = ["term", "estimate", "standard error", "$t$ ratio"]
    return table(header, row, range(len(coef)), keep=[last])


def explain_posterior(posterior: Posterior) -> Explanation:
    draws, p = posterior.ar.shape
    if posterior.regression is None:
        title = f"A posterior, from {draws:,} draws"
        return Explanation(title, _metropolis_steps(posterior), "metropolis")
    title = f"The posterior of an AR({p}), from {draws:,} draws"
    return Explanation(title, _ar_posterior_steps(posterior, posterior.regression), "ar_posterior")


def _metropolis_steps(posterior: Posterior) -> Blocks:
    yield Step(
        "Walk over the coefficients",
        "The prior is flat over stationary, invertible models. From the estimate, propose a random "
        "step, and take it with this probability. Otherwise count the same point again.",
    )
    yield Math("P(move) = min(1, ⟦posterior(there)¦posterior(here)⟧)")
    yield f"After a warm-up, it took {percent(round(posterior.acceptance_rate, 2))} of the steps."
    yield Step(
        "What the draws are worth",
        "Each draw is near the last. With $r_{k}$ the autocorrelations of the coefficient that "
        "moves most slowly, the effective sample size is:",
    )
    yield Math(f"ESS = ⟦draws¦1 + 2 Σ r_{{k}}⟧ ≈ {posterior.effective_size:.0f}")
    yield Step("Read off the draws", "Given the coefficients, $σ^{2}$ and $μ$ are drawn exactly.")
    columns = {str(name): column.to_numpy() for name, column in posterior.coef.items()}
    rows = [[name, *_quantiles(x, np.abs(x).max().clip(1))] for name, x in columns.items()]
    variance = ["$σ^{2}$", *_quantiles(posterior.sigma2, posterior.sigma2.mean())]
    yield Table(POSTERIOR_HEADER, [*rows, variance])


def _ar_posterior_steps(posterior: Posterior, regression: Regression) -> Blocks:
    draws, p = posterior.ar.shape
    yield Step(
        "Start from least squares",
        "The reference prior, proportional to $1/σ^{2}$, favours no coefficients over others. "
        "So the posterior is centred on $b$, the estimates of the regression on past values.",
    )
    yield regression_table(regression, [f"y_{{t−{j + 1}}}" for j in range(p)])
    yield Step(
        "Draw the variance",
        f"The regression leaves {regression.df} degrees of freedom. Each draw divides its sum of "
        "squares by a new chi-squared number.",
    )
    squares = float(regression.residuals @ regression.residuals)
    s2 = (significant(squares) / number(regression.df)).equate(regression.s2, regression.s2)
    draw = f"⟦{to_short(squares, squares)}¦χ_{{{regression.df}}}^{{2}}⟧"
    yield Math("s^{2} = ⟦Σ e_{t}^{2}¦df⟧ = " + s2, "σ^{2} ∼ ⟦df × s^{2}¦χ_{df}^{2}⟧ = " + draw)
    yield Step(
        "Draw the coefficients",
        "Given that variance they are normal around $b$. The columns of $X$ are the regressors.",
    )
    yield Math("coefficients ∼ N(b, σ^{2} (X^{T} X)^{−1})")

    columns = {f"$φ_{{{j + 1}}}$": (posterior.ar[:, j], 1.0) for j in range(p)}
    if len(regression.coef) > p:
        columns["constant"] = posterior.intercept, 10 * float(regression.se[p])
    columns["$σ^{2}$"] = posterior.sigma2, regression.s2
    words = f"{percent(round(posterior.is_stationary.mean(), 3))} of the draws are stationary."
    if len(cycles := posterior.cycles):
        columns |= {name: (cycles[name].to_numpy(), 1.0) for name in ("modulus", "period")}
        words += (
            f" {percent(round(len(cycles) / draws, 3))} have complex roots: the modulus and the "
            "period are those of the strongest pair."
        )
    yield Step("Read off the draws", f"Any quantity can be worked out for each draw. {words}")
    names, kept = list(columns), range(p - 1, len(columns))
    yield table(POSTERIOR_HEADER, lambda key: [key, *_quantiles(*columns[key])], names, keep=kept)


def _quantiles(values: Array, scale: float) -> list[str]:
    return [to_fixed(q, scale) for q in np.quantile(values, [0.025, 0.5, 0.975])]


def whitened_regression(fit: Fit) -> Blocks:
    """Explain generalised least squares as ordinary least squares on the innovations."""
    estimate, orders = fit.estimate, fit.estimate.problem.orders
    free = orders.free[orders.n_arma :]
    if not free.any():
        return
    names = [name for name, on in zip(orders.labels[orders.n_arma :], free, strict=True) if on]
    w, linear = estimate.problem.w, estimate.values[orders.n_arma :]
    columns = np.vstack([np.ones((int(orders.constant), len(w))), estimate.problem.differenced_X])
    whitened = estimate.whiten(np.vstack([w - linear[~free] @ columns[~free], columns[free]]))[0]
    y, X = whitened[0], whitened[1:]
    first = "after differencing them, " if orders.n_lost else ""
    yield Step(
        "Whiten the regression",
        "Ordinary least squares wants uncorrelated errors. So pass the series and every column "
        f"alike through the filter that turns the errors into white noise: {first}keep what the "
        "ARMA model cannot predict of each value from those before it. That leaves $β$ as it was."
        + (" The mean's column starts as ones." if "mean" in names else "")
        + ("" if free.all() else " What is fixed is first taken from the series."),
    )
    shown, sd = min(len(names), 5), np.sqrt(fit.sigma2)
    dots, sizes = ["…"] if len(names) > shown else [], np.abs(X).max(axis=1)
    times = estimate.likelihood.times + first_time(fit)

    def row(i: int) -> list[str]:
        columns = (to_fixed(X[j, i], sizes[j]) for j in range(shown))
        return [str(times[i]), to_fixed(y[i], sd), *columns, *dots]

    labels = [safe_name(name) for name in names[:shown]]
    header = ["$t$", "series", *labels, *dots]
    yield table(header, row, range(len(y)), most=8)
    yield Step(
        "Fit the whitened regression",
        "Ordinary least squares on that table, with no further constant, is generalised least "
        "squares on the data. The search does this afresh for each ARMA model that it tries.",
    )
    estimates = map(to_fixed, linear[free], sd / sizes)
    yield Math("b = (X^{T} X)^{−1} X^{T} y")
    yield Table(["column", "$b$"], list(zip(labels, estimates, strict=False)))
