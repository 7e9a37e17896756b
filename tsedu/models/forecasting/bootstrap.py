"""The bootstrap's futures: refit simulated series, and run each plausible model forward."""

from dataclasses import replace

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import bootstrap
from tsedu.core.arima import ARIMA
from tsedu.engine.dispatch import estimate
from tsedu.engine.estimate import Estimate, given
from tsedu.engine.maxima import model_at, search
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.models.forecasting.prediction import predict

PATHS_PER_REFIT = 10


def bootstrap_futures(
    fitted: Estimate, h: int, x: Array | None, paths: int, rng: np.random.Generator
) -> Array:
    """Rows of h future values, from re-estimated models and resampled residuals."""
    problem, model = fitted.problem, fitted.model
    residuals = fitted.innovations[0][np.isfinite(fitted.innovations[0])]
    n, pool = len(residuals), residuals - residuals.mean()
    if model.sigma2 == 0 or fitted.method == "given":  # nothing uncertain was estimated
        return predict(fitted, h, x).futures(rng.choice(pool, (paths, h)))
    # Residuals are smaller than shocks, because the fit has made them so.
    pool *= np.sqrt(model.sigma2 * n / (n - problem.orders.free.sum())) / (pool.std() or 1)
    orders, futures, latest = Orders.of(model), [], list[tuple[ARIMA, Array]]()

    def refit(coef: Array, count: int) -> tuple[Array, Array]:
        truth = orders.model(coef, model.mean, model.sigma2)
        latest[:] = _reestimates(fitted, truth, pool, count, rng)
        coefs = np.array([orders.coefficients(again) for again, _ in latest])
        return coefs, np.array([again.sigma2 for again, _ in latest])

    count = -(-paths // PATHS_PER_REFIT)
    start = orders.coefficients(model)
    plausible = bootstrap(start, model.sigma2, pool, refit, orders.is_regular, count)
    # Each plausible model keeps the mean and the β of its own refit.
    for coef, sigma2, (again, beta) in zip(plausible.coef, plausible.sigma2, latest, strict=True):
        truth = orders.model(coef, again.mean, sigma2)
        shocks = np.sqrt(truth.sigma2) * rng.choice(pool, (PATHS_PER_REFIT, h)) / (pool.std() or 1)
        futures.append(predict(given(problem, truth, beta=beta), h, x).futures(shocks))
    return np.vstack(futures)[:paths]


def _reestimates(
    fitted: Estimate, truth: ARIMA, pool: Array, count: int, rng: np.random.Generator
) -> list[tuple[ARIMA, Array]]:
    """Simulate differenced series from `truth`, and estimate each as the data were."""
    orders, arma = replace(fitted.problem.orders, d=0, D=0), truth.differenced()
    n, guess = len(fitted.problem.w), [orders.coefficients(truth)]
    warm_up = 100 + 10 * fitted.problem.reach if arma.is_stationary else 0
    X, models = fitted.problem.differenced_X, []
    for _ in range(4 * count):
        w = fitted.beta @ X + arma.simulate(shocks=rng.choice(pool, warm_up + n))[warm_up:]
        likelihood = type(fitted.likelihood)(problem := Problem(w, orders, X))
        try:
            if fitted.maxima and not problem.has_no_noise:  # a search, without standard errors
                model, beta = model_at(likelihood, search(likelihood, 0, guess)[0])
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
