"""An ARIMA's future values, before any back-transform: their moments, and bootstrap paths."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.forecasting import bootstrap, forecast
from tsedu.concepts.polynomials import apply, solve
from tsedu.core.arima import ARIMA
from tsedu.engine.dispatch import estimate
from tsedu.engine.estimate import Estimate, estimate_from_model
from tsedu.engine.gaps import Gaps
from tsedu.engine.maxima import find_maxima, model_at_maximum
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem

PATHS_PER_REFIT = 10


class RegressionComponent(NamedTuple):
    """The term β′x of a forecast from a regression."""

    name: str  # of the whole model
    beta: Array
    x: Array  # a row for each regressor, and a column for each step


@dataclass(frozen=True, eq=False)
class Prediction:
    """The textbook forecast recursion, and the corrections that make its mean and variance exact.

    The textbook takes the last p values and q shocks as known. After a gap, or with an MA root
    near the unit circle, they are only estimates. Otherwise both corrections are zero.
    In a regression, the recursion forecasts the regression errors.
    """

    model: ARIMA
    past: Array  # the last values, as far back as the AR and differencing terms reach
    shocks: Array  # the last q residuals
    recursion: Array
    recursion_variance: Array
    psi: Array  # ψ₀ … ψ_{h−1}
    mean_correction: Array
    variance_correction: Array
    regression: RegressionComponent | None = None

    @property
    def name(self) -> str:
        return self.regression.name if self.regression else self.model.name

    @property
    def mean(self) -> Array:
        # ŷ_t = β′x_t + n̂_t
        explained = self.regression.beta @ self.regression.x if self.regression else 0
        return explained + self.recursion + self.mean_correction

    @property
    def variance(self) -> Array:
        return self.recursion_variance + self.variance_correction

    def futures(self, shocks: Array) -> Array:
        """Return the future path that results from each row of future shocks."""
        # y_{n+h} − ŷ_{n+h} = ψ₀ε_{n+h} + … + ψ_{h−1}ε_{n+1}
        errors = solve(self.model.full_ar_polynomial, apply(self.model.ma_polynomial, shocks))
        if self.variance_correction.any():
            errors *= np.sqrt(self.variance / self.recursion_variance)
        return self.mean + errors


def textbook_prediction(model: ARIMA, y: Array, residuals: Array, h: int) -> Prediction:
    """Return the h-step prediction of the textbook recursion, with both corrections zero."""
    phi, theta = -model.full_ar_polynomial[1:], model.ma_polynomial[1:]
    past, shocks = _last(y, len(phi)), np.nan_to_num(_last(residuals, len(theta)))
    with np.errstate(all="ignore"):
        run = forecast(past, shocks, phi, theta, model.intercept, model.sigma2, h)
        if not np.isfinite(run.mean + run.variance).all():
            raise ValueError(f"This model explodes: a forecast of {h:,} steps overflows.")
    return Prediction(model, past, shocks, run.mean, run.variance, run.psi, *np.zeros((2, h)))


def predict(estimate: Estimate, h: int, x: Array | None = None) -> Prediction:
    """Return the exact prediction of h steps. x holds any regressors at those steps."""
    model, problem, (residuals, sd) = estimate.model, estimate.errors, estimate.innovations
    textbook = textbook_prediction(model, problem.filled, residuals, h)
    if x is not None:
        name = replace(estimate.problem.orders, fixed=()).name
        textbook = replace(textbook, regression=RegressionComponent(name, estimate.beta, x))
    p, q = len(textbook.past), len(textbook.shocks)
    recent = _last(sd, max(p, q)) if problem.has_gaps else _last(sd, q)
    past_is_known = len(problem.y) >= p + q and bool((np.abs(recent - 1) < 1e-10).all())
    if past_is_known or not estimate.exact or model.sigma2 == 0:
        return textbook
    try:
        error, variance = _exact_correction(problem, model, textbook.recursion)
    except np.linalg.LinAlgError:
        raise ValueError(f"A forecast of {h:,} steps is lost in rounding. Ask for fewer.") from None
    extra = np.maximum(variance - textbook.variance, 0)
    return replace(textbook, mean_correction=-error, variance_correction=extra)


def _last(values: Array, count: int) -> Array:
    """The last `count` values, with zeros in front if there are too few."""
    tail = values[max(len(values) - count, 0) :]
    return np.concatenate([np.zeros(count - len(tail)), tail])


def _exact_correction(problem: Problem, model: ARIMA, guess: Array) -> tuple[Array, Array]:
    """Return the error of `guess` and the exact variance, by treating future values as missing."""
    h, delta = len(guess), model.differencing_polynomial
    gaps = Gaps(np.append(np.isnan(problem.y), np.ones(h, dtype=bool)), problem.orders)
    x = np.convolve(np.append(problem.filled, guess), delta, "valid") - model.mean
    e, sd = gaps.innovations(model.ar_polynomial, model.ma_polynomial, x[None])
    return (e[0] * sd)[-h:], model.sigma2 * sd[-h:] ** 2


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
    start, is_allowed = orders.coefficients(model), orders.is_stationary_and_invertible
    sampled = bootstrap(start, model.sigma2, pool, refit, is_allowed, count)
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
