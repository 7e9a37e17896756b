"""Ordinary least squares for an AR(p): regress w_t on its own past."""

import numpy as np

from tsedu.estimation.estimate import Estimate
from tsedu.estimation.problem import Problem
from tsedu.sample.regression import Regression, lag_matrix, regress


def autoregression(problem: Problem) -> Regression:
    """The regression of w_t on w_{t−1} … w_{t−p} and, if the model has a mean, a constant."""
    p, w = problem.orders.p, problem.w
    problem.require_enough_values(skipped=p)
    regression = regress(w[p:], lag_matrix(w, p), constant=problem.orders.constant)
    if regression.is_exact:
        raise ValueError(f"An AR({p}) predicts this series exactly: it is a pattern with no noise.")
    return regression


def ols(problem: Problem) -> Estimate:
    """The slopes are φ, and μ = c / φ(1). Nothing keeps the estimate stationary.

    σ² divides the sum of squares by the n − p rows. The standard errors use the regression's s²,
    which also takes off the coefficients: n − 3 for an AR(1) with a mean.
    """
    p, regression = problem.orders.p, autoregression(problem)
    phi, mean = regression.coef[:p], 0.0
    covariance = regression.s2 * regression.unscaled_covariance
    if problem.orders.constant:
        if abs(phi_at_one := 1 - phi.sum()) < 1e-12:
            raise ValueError("The slopes add up to 1, so there is no mean. Difference the series.")
        mean = regression.coef[p] / phi_at_one
        # The delta method on μ = (w̄₀ − Σ φ_j w̄_j) / φ(1), with w̄_j the average of w_{t−j}.
        # In a regression, w̄₀ is uncorrelated with the slopes.
        slopes = np.vstack([np.eye(p), (mean - lag_matrix(problem.w, p).mean(axis=0)) / phi_at_one])
        covariance = slopes @ covariance[:p, :p] @ slopes.T
        covariance[p, p] += regression.s2 / (problem.n - p) / phi_at_one**2
    model = problem.orders.model(phi, mean, float(np.mean(regression.residuals**2)))
    working = {"regression": regression}
    return Estimate(problem, "ols", model, covariance, exact=False, working=working)
