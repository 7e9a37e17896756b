"""Burg's estimator of an AR(p): one partial autocorrelation at a time, from both directions."""

import numpy as np
from scipy.linalg import toeplitz

from tsedu.estimation.estimate import Estimate, moment_estimate
from tsedu.estimation.problem import Problem
from tsedu.processes.moments import ar_from_partials, arma_autocovariances


def burg(problem: Problem) -> Estimate:
    """Choose each φ_kk to minimise the squared forward and backward prediction errors together."""
    p, n = problem.orders.p, problem.n
    forward = backward = problem.x
    numerators, denominators, partials = np.zeros((3, p))
    variances = np.full(p + 1, forward @ forward / n)
    for k in range(p):
        f, b = forward[1:], backward[:-1]
        # φ_kk = 2 Σ f_t b_{t−1} / Σ (f_t² + b²_{t−1}), which cannot pass ±1
        numerators[k], denominators[k] = 2 * f @ b, f @ f + b @ b
        partials[k] = numerators[k] / denominators[k] if denominators[k] else 0
        forward, backward = f - partials[k] * b, b - partials[k] * f
        variances[k + 1] = variances[k] * (1 - partials[k] ** 2)
        if variances[k + 1] < 1e-12 * variances[0]:
            raise ValueError(
                f"An AR({k + 1}) predicts this series exactly: it is a pattern with no noise."
            )
    model = problem.orders.model(ar_from_partials(partials), problem.centre, variances[p])
    # Var(φ) ≈ σ² Γ⁻¹ / n
    gamma = arma_autocovariances(model.ar_polynomial, np.ones(1), p)
    covariance = np.linalg.inv(toeplitz(gamma)[:p, :p]) / n
    working = {
        "numerators": numerators,
        "denominators": denominators,
        "partials": partials,
        "variances": variances,
    }
    return moment_estimate(problem, "burg", model, covariance, working)
