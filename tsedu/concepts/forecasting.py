"""TODO"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .base import Array, Working
from .processes import psi_weights


class ARIMAForecast(Working):
    mean: Array
    variance: Array
    psi: Array


def forecast(
    past: Array, e: Array, phi: Array, theta: Array, c: float, sigma2: float, h: int
) -> ARIMAForecast:
    """h steps on from the last p values and q shocks e. φ includes any differences."""
    p, q = len(phi), len(theta)
    y = np.append(past, np.zeros(h))
    e = np.append(e, np.zeros(h))  # a future shock is expected to be zero
    for t in range(h):
        # ŷ_t = c + φ₁ŷ_{t−1} + … + φ_p ŷ_{t−p} + θ₁e_{t−1} + … + θ_q e_{t−q}
        y[p + t] = c + phi @ y[t : p + t][::-1] + theta @ e[t : q + t][::-1]
    # Var(y_{n+h} − ŷ_{n+h}) = σ² (ψ₀² + … + ψ²_{h−1})
    psi = psi_weights(phi, theta, h - 1)
    return ARIMAForecast(y[p:], sigma2 * np.cumsum(psi**2), psi)


Refit = Callable[[Array, int], tuple[Array, Array]]
IsValid = Callable[[Array], NDArray[np.bool_]]


class Plausible(Working):
    coef: Array  # a row for each model
    sigma2: Array


def bootstrap(
    estimate: Array, sigma2: float, shocks: Array, refit: Refit, valid: IsValid, n: int
) -> Plausible:
    """TODO"""
    # bias = mean(refits) − estimate, over series simulated from the estimate
    first_round, _ = refit(estimate, max(n // 2, 20))
    bias = first_round.mean(axis=0) - estimate
    # plausible = refit − bias, over series simulated from the corrected estimate
    refits, refit_sigma2 = refit(correct_bias(estimate, bias, valid), n)
    plausible = np.array([correct_bias(again, bias, valid) for again in refits])
    # A low estimate of σ² means that the truth may be higher, as in Student's t.
    return Plausible(plausible, shocks.var() * sigma2 / refit_sigma2)


def correct_bias(coef: Array, bias: Array, valid: IsValid) -> Array:
    """TODO"""
    tries = coef - np.linspace(1, 0, 101)[:, None] * bias
    allowed = tries[valid(tries)]
    return allowed[0] if len(allowed) else coef


class IntervalScores(Working):
    inside: Array  # 1 or 0
    score: Array


def interval_score(y: Array, lower: Array, upper: Array, level: float) -> IntervalScores:
    """Judge each interval by its outcome y. A missing outcome gives NaN."""
    alpha = 1 - level
    # miss = the distance from y to the interval, which is 0 inside it
    miss = np.maximum(lower - y, 0) + np.maximum(y - upper, 0)
    # score = width + (2/α) miss
    score = (upper - lower) + 2 / alpha * miss
    return IntervalScores(1 - np.sign(miss), score)


def interval_measures(scores: IntervalScores, scale: Array | float) -> dict[str, float]:
    """Coverage, the mean score, and MSIS, which divides each score by the scale of MASE."""
    present = ~np.isnan(scores.score)
    each = {"coverage": scores.inside, "interval score": scores.score, "MSIS": scores.score / scale}
    return {name: x[present].mean() if present.any() else np.nan for name, x in each.items()}


class Combination(Working):
    mean: Array
    within: Array
    between: Array
    variance: Array
    n: int
    k: int


def combine_forecasts(means: Array, variances: Array, n: int, k: int) -> Combination:
    """A row for each member, a column for each step. n values gave k coefficients."""
    h = np.arange(1, means.shape[1] + 1)
    # ŷ = the mean of the members' forecasts
    mean = means.mean(axis=0)
    # W = the mean of their variances, each of which takes its own model as true
    within = variances.mean(axis=0)
    # D = mean((ŷ_i − ŷ)²), their disagreement
    between = ((means - mean) ** 2).mean(axis=0)
    # v = (W + D) × n/(n − k) × (1 + h/n), as residuals are smaller than true errors,
    # and the error in an estimated drift grows with h
    variance = (within + between) * n / (n - k) * (1 + h / n)
    return Combination(mean, within, between, variance, n, k)
