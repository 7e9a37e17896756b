"""Standard errors from the curvature of the log-likelihood at its maximum."""

import numpy as np

from tsedu.estimation.likelihood import Likelihood
from tsedu.processes.checks import Array

STEP = 2e-4


def covariance(likelihood: Likelihood, coef: Array, sigma2: float) -> Array:
    """The inverse of the observed information, −∂² log L, for the coefficients and the mean."""
    k, constant = len(coef), likelihood.problem.orders.constant
    # Work in the optimiser's coordinates, where no small step leaves the stationary region.
    i, j = np.triu_indices(k, 1)
    axes = STEP * np.eye(k)
    moves = np.vstack([axes, axes[i] + axes[j]])
    points = likelihood.from_free(
        likelihood.to_free(coef) + np.vstack([moves, -moves, np.zeros(k)])
    )
    loglik, mean, mean_weight = likelihood.heights(points)

    # f(x + m) + f(x − m) − 2f(x) ≈ mᵀHm, for a move m along one axis or two
    bend = (2 * loglik[-1] - loglik[: len(moves)] - loglik[len(moves) : -1]) / STEP**2
    information = np.diag(bend[:k])
    information[i, j] = information[j, i] = (bend[k:] - bend[i] - bend[j]) / 2
    # Along a flat ridge the data say nothing, and the variance comes out huge.
    values, vectors = np.linalg.eigh(information)
    inverse = (vectors / np.maximum(values, 1e-6)) @ vectors.T

    # The delta method carries this to the coefficients, and to the mean, which moves with them.
    estimates = np.column_stack([points, mean]) if constant else points
    slopes = (estimates[:k] - estimates[len(moves) : len(moves) + k]) / (2 * STEP)
    result = slopes.T @ inverse @ slopes
    if constant:
        result[k, k] += sigma2 / mean_weight[-1]
    return result
