"""Run the estimator that `method` names, or raise ValueError if it cannot fit the model."""

from collections.abc import Sequence

import numpy as np

from tsedu.concepts import estimation
from tsedu.concepts.base import Array
from tsedu.engine.estimate import Estimate, estimate_from_model
from tsedu.engine.likelihood import ConditionalLikelihood, Likelihood
from tsedu.engine.maxima import estimate_from_maxima, find_maxima
from tsedu.engine.problem import Problem

EXACT_FIT_MESSAGE = "An AR({}) predicts this series exactly: it is a pattern with no noise."
METHOD_NAMES = {
    "ml": "exact maximum likelihood",
    "css": "conditional least squares",
    "mom": "the method of moments",
    "yule-walker": "Yule–Walker",
    "ols": "ordinary least squares",
    "burg": "Burg's method",
}


def estimate(
    problem: Problem, method: str, starts: int | None = None, guesses: Sequence[Array] = ()
) -> Estimate:
    """Estimate the model. Only "ml" and "css" use `starts`, a count, and `guesses`, more starts."""
    o = problem.orders
    if method not in ("ml", "css"):
        if o.regressors or o.fixed:
            what = "x" if o.regressors else "fixed"
            raise ValueError(f"method={method!r} does not take {what}=. Use method='ml' or 'css'.")
        supports_ma = method == "mom" and o.q == 1 and o.p <= 1
        if o.P + o.Q or (o.q and not supports_ma):
            models = "AR(p), MA(1) and ARMA(1,1)" if method == "mom" else "AR(p)"
            raise ValueError(
                f"method={method!r} fits only {models} models, after any differencing, "
                f"and not {o.name}. Use method='ml' or 'css'."
            )
    if problem.has_no_noise:
        linear = problem.design.ols_coefficients
        model, beta = o.model_and_beta(o.fixed_values[: o.n_arma], linear, 0.0)
        return estimate_from_model(problem, model, method, beta=beta)
    if method == "css":
        problem.require_enough_values(skipped=o.ar_lags)
    likelihood = (ConditionalLikelihood if method in ("css", "ols") else Likelihood)(problem)
    if method in ("ml", "css"):
        return estimate_from_maxima(likelihood, method, find_maxima(likelihood, starts, guesses))

    fit: estimation.LeastSquares | estimation.Burg | estimation.Moments | estimation.YuleWalker
    if method == "ols":
        fit = fit_ar_by_ols(problem)
        if o.constant and abs(1 - fit.phi.sum()) < 1e-12:
            raise ValueError("The slopes add up to 1, so there is no mean. Difference the series.")
        model = o.model(fit.phi, fit.mu, fit.sigma2)
    elif method == "burg":
        fit = estimation.burg(problem.x, o.p)
        if (exact := fit.variances < 1e-12 * fit.variances[0]).any():
            raise ValueError(EXACT_FIT_MESSAGE.format(exact.argmax()))
        model = o.model(fit.phi, problem.centre, fit.variances[-1])
    elif o.q:
        fit = _fit_by_moments(problem)
        model = o.model(o.join([fit.phi], [fit.theta]), problem.centre, fit.sigma2)
    else:
        fit = estimation.yule_walker(problem.x, o.p)
        model = o.model(fit.phi, problem.centre, fit.sigma2)
    return Estimate(likelihood, method, model, fit)


@np.errstate(all="ignore")
def fit_ar_by_ols(problem: Problem) -> estimation.LeastSquares:
    problem.require_enough_values(skipped=problem.orders.p)
    fit = estimation.ols(problem.w, problem.orders.p, problem.orders.constant)
    if fit.regression.is_exact:
        raise ValueError(EXACT_FIT_MESSAGE.format(problem.orders.p))
    return fit


@np.errstate(all="ignore")
def _fit_by_moments(problem: Problem) -> estimation.Moments:
    fit = estimation.method_of_moments(problem.x, p := problem.orders.p)
    if not abs(fit.phi) < 1:
        raise ValueError(
            f"The method of moments has no stationary solution: φ = r₂ / r₁ = {fit.acf[2]:.4f} / "
            f"{fit.acf[1]:.4f} is not between −1 and 1. Use method='ml', or another order."
        )
    if abs(fit.rho) >= 0.5:
        which = f"with φ = {fit.phi:.4f} taken out, the lag-1 autocorrelation" if p else "r₁"
        raise ValueError(
            f"The method of moments has no invertible solution: {which} is {fit.rho:.4f}, but "
            "θ / (1 + θ²) lies strictly between −0.5 and 0.5 for every invertible MA(1). "
            "Use method='ml', or another order."
        )
    return fit
