"""Regression tables, and the posterior of an AR model, which is centred on one."""

from collections.abc import Sequence

import numpy as np

from tsedu import Fit
from tsedu.concepts.base import Array
from tsedu.concepts.regression import Regression
from tsedu.core.text.blocks import Blocks, Explanation, Math, Step, Table, own_name, table
from tsedu.core.text.numbers import fixed, percent, short
from tsedu.display.explanations.arithmetic import number, sized, worked
from tsedu.models.fitting.posterior import Posterior


def regression_table(regression: Regression, regressors: Sequence[str]) -> Table:
    """A row for each regressor, and one more for the constant if there is one."""
    names = [*(f"${name}$" for name in regressors), "constant"]
    coef, se, last = regression.coef, regression.se, len(regressors) - 1

    def row(j: int) -> list[str]:
        if regression.is_exact:
            return [names[j], fixed(coef[j]), "0", ""]
        like = 10 * se[j] if se[j] < 0.01 else max(se[j], 1)
        return [names[j], fixed(coef[j], like), fixed(se[j], like), fixed(coef[j] / se[j], 1, -2)]

    header = ["term", "estimate", "standard error", "$t$ ratio"]
    return table(header, row, range(len(coef)), keep=[last])


def explain_posterior(posterior: Posterior) -> Explanation:
    draws, p = posterior.ar.shape
    if posterior.regression is None:
        return Explanation(f"A posterior, from {draws:,} draws", _walk(posterior), "metropolis")
    title = f"The posterior of an AR({p}), from {draws:,} draws"
    return Explanation(title, _draws(posterior, posterior.regression), "ar_posterior")


def _walk(posterior: Posterior) -> Blocks:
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
    yield Table(["quantity", "2.5%", "median", "97.5%"], [*rows, variance])


def _draws(posterior: Posterior, regression: Regression) -> Blocks:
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
    yield Math(
        f"s^{{2}} = ⟦Σ e_{{t}}^{{2}}¦df⟧ = "
        f"{worked(sized(squares) / number(regression.df), regression.s2, regression.s2)}",
        f"σ^{{2}} ∼ ⟦df × s^{{2}}¦χ_{{df}}^{{2}}⟧ = "
        f"⟦{short(squares, squares)}¦χ_{{{regression.df}}}^{{2}}⟧",
    )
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

    def row(name: str) -> list[str]:
        return [name, *_quantiles(*columns[name])]

    names = list(columns)
    header = ["quantity", "2.5%", "median", "97.5%"]
    yield table(header, row, names, keep=range(p - 1, len(names)))


def _quantiles(values: Array, like: float) -> list[str]:
    return [fixed(q, like) for q in np.quantile(values, [0.025, 0.5, 0.975])]


def whitened_regression(fit: Fit) -> Blocks:
    """Generalised least squares, as ordinary least squares on the innovations of y and of x."""
    estimate, orders = fit.estimate, fit.estimate.problem.orders
    free = orders.free[orders.n_arma :]
    if not free.any():
        return
    names = [name for name, on in zip(orders.labels[orders.n_arma :], free, strict=True) if on]
    w, linear = estimate.problem.w, estimate.values[orders.n_arma :]
    columns = np.vstack([np.ones((int(orders.constant), len(w))), estimate.problem.differenced_X])
    whitened = estimate.whiten(np.vstack([w - linear[~free] @ columns[~free], columns[free]]))[0]
    y, X = whitened[0], whitened[1:]
    first = "after differencing them, " * bool(orders.lost)
    yield Step(
        "Whiten the regression",
        "Ordinary least squares wants uncorrelated errors. So pass the series and every column "
        f"alike through the filter that turns the errors into white noise: {first}keep what the "
        "ARMA model cannot predict of each value from those before it. That leaves $β$ as it was."
        + " The mean's column starts as ones." * ("mean" in names)
        + " What is fixed is first taken from the series." * (not free.all()),
    )
    shown, sd = min(len(names), 5), np.sqrt(fit.sigma2)
    dots, sizes = ["…"] * (len(names) > shown), np.abs(X).max(axis=1)
    times = estimate.likelihood.times + int(np.isfinite(fit.y.to_numpy()).argmax()) + 1

    def row(i: int) -> list[str]:
        columns = (fixed(X[j, i], sizes[j]) for j in range(shown))
        return [str(times[i]), fixed(y[i], sd), *columns, *dots]

    header = ["$t$", "series", *map(own_name, names[:shown]), *dots]
    yield table(header, row, range(len(y)), most=8)
    yield Step(
        "Fit the whitened regression",
        "Ordinary least squares on that table, with no further constant, is generalised least "
        "squares on the data. The search does this afresh for each ARMA model that it tries.",
    )
    values = zip(names[:shown], linear[free], sizes, strict=False)
    yield Math("b = (X^{T} X)^{−1} X^{T} y")
    yield Table(["column", "$b$"], [[own_name(n), fixed(b, sd / size)] for n, b, size in values])
