"""Forecasting: point forecasts and their intervals (lessons 8 and 19).

The textbook forecast treats the coefficients as known. The bootstrap adds the error of having
estimated them. The interval score then measures how good any interval was, and the last function
combines several forecasts into one.

The bootstrap is Kilian's (1998), in two rounds. An AR estimate is biased away from the unit root,
and a plain bootstrap, which simulates from that estimate and estimates again, doubles the bias.
So the first round measures the bias. It is then subtracted both from the model that the second
round simulates and from each new estimate.
"""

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
    """Forecasts and their errors (lesson 8, "forecast").

        ŷ_{n+h} = c + Σ φ_j ŷ_{n+h−j} + Σ θ_j e_{n+h−j}
        Var(y_{n+h} − ŷ_{n+h}) = σ² (ψ₀² + … + ψ_{h−1}²)

    Return the mean and variance of the next h values, from the last p values and
    the last q shocks e, oldest first. φ includes any differences; c is the intercept.

    This takes the last values and shocks as known. After a gap, in a short series, or with an MA
    root near the unit circle, `fit.forecast` adds a correction: `ts.explain` shows it.

    >>> none = np.array([])
    >>> result = forecast(np.array([8.0]), none, np.array([0.5]), none, 0, 1, h=3)
    >>> print(result.mean, result.variance)
    [4. 2. 1.] [1.     1.25   1.3125]
    """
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
    """The bootstrap, corrected for bias (lesson 8, "bootstrap").

        bias = mean(refits) − estimate
        plausible = refit − bias

    Return n sets of coefficients, each with its σ², that could be the true ones.
    `refit(coef, n)` simulates n series from `coef` with resampled `shocks`, and returns
    their estimated coefficients and σ². `valid` is described in `correct_bias`.

    Each plausible model then continues the series, with resampled residuals as its shocks.

    >>> def refit(coef, n):  # an estimator that is always 0.1 too low
    ...     return np.tile(coef - 0.1, (n, 1)), np.ones(n)
    >>> stationary = lambda rows: np.abs(rows[:, 0]) < 1
    >>> bootstrap(np.array([0.5]), 1, np.array([-1.0, 1]), refit, stationary, 1).coef
    array([[0.6]])
    """
    # bias = mean(refits) − estimate, over series simulated from the estimate
    first_round, _ = refit(estimate, max(n // 2, 20))
    bias = first_round.mean(axis=0) - estimate
    # plausible = refit − bias, over series simulated from the corrected estimate
    refits, refit_sigma2 = refit(correct_bias(estimate, bias, valid), n)
    plausible = np.array([correct_bias(again, bias, valid) for again in refits])
    # A low estimate of σ² means that the truth may be higher, as in Student's t.
    return Plausible(plausible, shocks.var() * sigma2 / refit_sigma2)


def correct_bias(coef: Array, bias: Array, valid: IsValid) -> Array:
    """Subtract the largest share of the bias, in steps of 1%, that leaves a valid model.

    `valid` takes rows of coefficients, and says of each whether it is stationary and invertible.

    >>> correct_bias(np.array([0.9]), np.array([-0.2]), lambda rows: rows[:, 0] < 0.999)
    array([0.998])
    """
    tries = coef - np.linspace(1, 0, 101)[:, None] * bias
    allowed = tries[valid(tries)]
    return allowed[0] if len(allowed) else coef


class IntervalScores(Working):
    inside: Array  # 1 or 0
    score: Array


def interval_score(
    y: Array,
    lower: Array,
    upper: Array,
    level: float,
) -> IntervalScores:
    """Coverage and the interval score (lesson 19, "interval_score").

        score = (upper − lower) + [2 / α] × miss

    Score each interval against its outcome y, where α = 1 − `level`.
    A lower score is better. A missing outcome gives NaN.

    Coverage is the mean of `inside`. MSIS is the mean score on the scale of MASE.

    >>> result = interval_score(np.array([1.0, 3]), np.zeros(2), np.full(2, 2), 0.8)
    >>> print(result.inside, result.score)
    [1. 0.] [ 2. 12.]
    """
    alpha = 1 - level
    # miss = the distance from y to the interval, which is 0 inside it
    miss = np.maximum(lower - y, 0) + np.maximum(y - upper, 0)
    # score = width + (2/α) miss
    score = (upper - lower) + 2 / alpha * miss
    return IntervalScores(1 - np.sign(miss), score)


def interval_measures(scores: IntervalScores, scale: Array | float) -> dict[str, float]:
    """Return the coverage, the mean score, and MSIS: the mean score over the `scale` of MASE.

    >>> scores = IntervalScores(inside=np.array([1.0, 0]), score=np.array([2.0, 12]))
    >>> print(*interval_measures(scores, scale=2).values())
    0.5 7.0 3.5
    """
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
    """Combining forecasts (lesson 19, "auto_forecast").

        v_h = (W_h + D_h) × n / [n − k] × (1 + h / n)

    Combine forecasts that are given as a row for each member and a column for each
    step. The members estimated k coefficients from n values.

    The interval is $ŷ ± t √[v]$, where $t$ is Student's quantile on $n − k$ degrees of freedom.

    >>> result = combine_forecasts(np.array([[1.0], [3.0]]), np.ones((2, 1)), n=10, k=2)
    >>> print(result.mean, result.variance)  # (1 + 1) × 10/8 × 1.1
    [2.] [2.75]
    """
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
