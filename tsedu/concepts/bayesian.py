"""TODO"""

from collections.abc import Callable

import numpy as np

from .base import Array, Random, Working
from .correlation import sample_acf
from .regression import Regression, lag_matrix


class ARDraws(Working):
    ar: Array  # a row for each draw
    intercept: Array
    sigma2: Array


def ar_posterior(y: Array, p: int, regression: Regression, draws: int, rng: Random) -> ARDraws:
    """TODO"""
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
    """n steps from `start`. A proposed step is normal, with covariance LLᵀ."""
    here, height = start, log_density(start)
    draws, accepted = np.zeros((n, len(start))), 0
    for i in range(n):
        # there = here + Lz, with z standard normal
        there = here + L @ rng.standard_normal(len(start))
        # P(move) = min(1, p(there) / p(here)). Otherwise here is counted again.
        new_height = log_density(there)
        if np.log(rng.uniform()) < new_height - height:
            here, height, accepted = there, new_height, accepted + 1
        draws[i] = here
    return Chain(draws, accepted / n)


def effective_size(draws: Array) -> float:
    """How many independent draws would give their mean as precisely as these do."""
    if np.ptp(draws) == 0:
        return 1.0
    r = sample_acf(draws, len(draws) - 1).acf
    # ESS = n / (1 + 2r₁ + 2r₂ + …), up to the first r_k that is not positive
    return float(len(draws) / (1 + 2 * r[1 : np.argmax(r <= 0)].sum()))
