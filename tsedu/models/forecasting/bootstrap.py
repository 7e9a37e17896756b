"""Bootstrap forecast paths: refit the model to simulated series, and simulate from each refit."""

from dataclasses import replace

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import bootstrap
from tsedu.core.arima import ARIMA
from tsedu.engine.dispatch import estimate
from tsedu.engine.estimate import Estimate, estimate_from_model
from tsedu.engine.maxima import find_maxima, model_at_maximum
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.models.forecasting.prediction import predict

PATHS_PER_REFIT = 10


def bootstrap_futures(
    fitted: Estimate, h: int, x: Array | None, paths: int, rng: np.random.Generator
) -> Array:
    """Return `paths` rows of h future values, from re-estimated models and resampled residuals."""
    problem, model = fitted.problem, fitted.model
    residuals = fitted.innovations[0][np.isfinite(fitted.innovations[0])]
    n, pool = len(residuals), residuals - residuals.mean()
    if model.sigma2 == 0 or fitted.method == "given":  # there is no estimation error
        return predict(fitted, h, x).futures(rng.choice(pool, (paths, h)))
    # Fitting makes residuals smaller than the true shocks, so scale them up by √(n / (n − k)).
    pool *= np.sqrt(model.sigma2 * n / (n - problem.orders.free.sum())) / (pool.std() or 1)
    orders, futures, refits = Orders.of(model), [], list[tuple[ARIMA, Array]]()

    def refit(coef: Array, count: int) -> tuple[Array, Array]:
        draw = orders.model(coef, model.mean, model.sigma2)
        refits[:] = _refit_simulations(fitted, draw, pool, count, rng)
        coefs = np.array([orders.coefficients(refitted) for refitted, _ in refits])
        return coefs, np.array([refitted.sigma2 for refitted, _ in refits])

    count = -(-paths // PATHS_PER_REFIT)
    start = orders.coefficients(model)
    sampled = bootstrap(
        start, model.sigma2, pool, refit, orders.is_stationary_and_invertible, count
    )
    # Each bootstrap model takes its mean and β from the refit that it came from.
    for coef, sigma2, (refitted, beta) in zip(sampled.coef, sampled.sigma2, refits, strict=True):
        draw = orders.model(coef, refitted.mean, sigma2)
        shocks = np.sqrt(draw.sigma2) * rng.choice(pool, (PATHS_PER_REFIT, h)) / (pool.std() or 1)
        futures.append(predict(estimate_from_model(problem, draw, beta=beta), h, x).futures(shocks))
    return np.vstack(futures)[:paths]


def _refit_simulations(
    fitted: Estimate, source: ARIMA, pool: Array, count: int, rng: np.random.Generator
) -> list[tuple[ARIMA, Array]]:
    """Return `count` pairs (model, β), each refitted to a series simulated from `source`."""
    orders, arma = replace(fitted.problem.orders, d=0, D=0), source.differenced()
    n, guess = len(fitted.problem.w), [orders.coefficients(source)]
    warm_up = 100 + 10 * fitted.problem.max_lag if arma.is_stationary else 0
    X, models = fitted.problem.differenced_X, []
    for _ in range(4 * count):
        w = fitted.beta @ X + arma.simulate(shocks=rng.choice(pool, warm_up + n))[warm_up:]
        likelihood = type(fitted.likelihood)(problem := Problem(w, orders, X))
        try:
            if fitted.maxima and not problem.has_no_noise:  # a search, without standard errors
                model, beta = model_at_maximum(likelihood, find_maxima(likelihood, 0, guess)[0])
            else:
                model, beta = estimate(problem, fitted.method).model, fitted.beta
        except ValueError:  # as when the method of moments has no solution
            continue
        if model.sigma2 > 0:
            models.append((model, beta))
        if len(models) == count:
            return models
    raise ValueError(
        "The bootstrap could not estimate this model on most of its simulated series. "
        "Fit with method='ml', or forecast with method='normal'."
    )
