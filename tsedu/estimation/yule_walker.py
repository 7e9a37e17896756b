"""The Yule–Walker estimator of an AR(p): the theory's equations, with sample moments in them."""

import numpy as np
from scipy.linalg import toeplitz

from tsedu.estimation.estimate import Estimate, moment_estimate
from tsedu.estimation.problem import Problem
from tsedu.sample.correlogram import lagged_sums


def yule_walker(problem: Problem) -> Estimate:
    """Solve R φ = r, where R_ij = r_{|i−j|}. Then σ² = c₀ (1 − φ₁r₁ − … − φ_p r_p)."""
    p, n = problem.orders.p, problem.n
    c = lagged_sums(problem.x, p) / n
    r = c / c[0]
    R = toeplitz(r[:p]) if p else np.zeros((0, 0))
    phi = np.linalg.solve(R, r[1:])
    sigma2 = c[0] * (1 - phi @ r[1:])
    # Var(φ) ≈ σ² Γ⁻¹ / n, with Γ = c₀R
    covariance = sigma2 / c[0] * np.linalg.inv(R) / n
    model = problem.orders.model(phi, problem.centre, sigma2)
    return moment_estimate(problem, "yule-walker", model, covariance, {"acvf": c, "acf": r, "R": R})
