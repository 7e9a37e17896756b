"""Bayesian estimation: draws of the coefficients, in place of one estimate (lesson 14).

An autoregression's posterior is known exactly, so it can be drawn from directly. Any other model
needs the Metropolis sampler. Its draws are correlated, and the last function says how many
independent draws they are worth.
"""

from collections.abc import Callable

import numpy as np

from .base import Array, Random, Working
from .correlation import sample_acf
from .regression import Regression, lag_matrix


class ARDraws(Working):
    ar: Array  # a row for each draw
    intercept: Array
    sigma2: Array


def ar_posterior(
    y: Array,
    p: int,
    regression: Regression,
    draws: int,
    rng: Random,
) -> ARDraws:
    """Posterior draws for an autoregression (lesson 14, "ar_posterior").

        σ² ∼ [df × s²] / χ_{df}²
        φ ∼ N(b, σ² (Xᵀ X)⁻¹)

    Draw AR(p) models under the prior p(c, φ, σ²) ∝ 1/σ². `regression` is that of y
    on its last p values, with or without a constant.

    >>> fit = Regression(np.array([0.5]), np.ones(400), np.array([[0.01]]), False)  # 0.5 ± 0.1
    >>> phi = ar_posterior(np.zeros(401), 1, fit, 10_000, np.random.default_rng(1)).ar
    >>> print(phi.mean().round(2), phi.std().round(2))
    0.5 0.1
    """
    # σ² = df s² / χ²_df
    sigma2 = regression.df * regression.s2 / rng.chisquare(regression.df, draws)
    sigma, z = np.sqrt(sigma2), rng.standard_normal((draws, p + 1))
    # φ ~ N(b, σ² (XᵀX)⁻¹), so φ = b + σLz, where LLᵀ = (XᵀX)⁻¹
    L = np.linalg.cholesky(regression.unscaled_covariance[:p, :p])
    phi = regression.coef[:p] + sigma[:, None] * z[:, :p] @ L.T
    c = np.zeros(draws)
    if len(regression.coef) > p:
        # c ~ N(the average of y_t − φ₁y_{t−1} − … − φ_p y_{t−p}, σ² / (n − p))
        centre = y[p:].mean() - phi @ lag_matrix(y, p).mean(axis=0)
        c = centre + sigma * z[:, p] / np.sqrt(len(y) - p)
    return ARDraws(phi, c, sigma2)


class Chain(Working):
    draws: Array  # a row for each step
    acceptance_rate: float


def metropolis(
    log_density: Callable[[Array], float], start: Array, L: Array, n: int, rng: Random
) -> Chain:
    """Posterior draws for any model, by the Metropolis sampler (lesson 14, "metropolis").

        P(move) = min(1, p(there) / p(here))

    Take n steps from `start`. A proposed step is normal, with covariance LLᵀ.

    `fit.posterior` gives it the exact likelihood, with $μ$ and $σ²$ integrated out.

    >>> rng = np.random.default_rng(1)
    >>> chain = metropolis(lambda x: -((x[0] - 3) ** 2) / 2, np.zeros(1), np.eye(1), 5000, rng)
    >>> print(chain.draws.mean().round(), chain.draws.std().round())
    3.0 1.0
    """
    here, log_p_here = start, log_density(start)
    draws, accepted = np.zeros((n, len(start))), 0
    for i in range(n):
        # there = here + Lz, with z standard normal
        there = here + L @ rng.standard_normal(len(start))
        # P(move) = min(1, p(there) / p(here)). Otherwise here is counted again.
        log_p_there = log_density(there)
        if np.log(rng.uniform()) < log_p_there - log_p_here:
            here, log_p_here, accepted = there, log_p_there, accepted + 1
        draws[i] = here
    return Chain(draws, accepted / n)


def effective_size(draws: Array) -> float:
    """The effective sample size (lesson 14, "effective_size").

        ESS = n / [1 + 2 Σ r_k]

    Return how many independent draws would give the mean as precisely as these.

    >>> round(effective_size(np.array([1.0, 2, 3, 4])), 3)  # 4 / (1 + 2 × 0.25)
    2.667
    """
    if np.ptp(draws) == 0:
        return 1.0
    r = sample_acf(draws, len(draws) - 1).acf
    # ESS = n / (1 + 2r₁ + 2r₂ + …), up to the first r_k that is not positive
    return float(len(draws) / (1 + 2 * r[1 : np.argmax(r <= 0)].sum()))
