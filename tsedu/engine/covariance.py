"""The covariance of each estimator's coefficients and mean, which gives their standard errors."""

import numpy as np
from scipy.linalg import toeplitz

from tsedu.concepts.base import Array
from tsedu.concepts.estimation import LeastSquares
from tsedu.concepts.processes import arma_acvf
from tsedu.concepts.regression import lag_matrix
from tsedu.core.arima import ARIMA
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.problem import Problem


def from_observed_information(
    likelihood: Likelihood, coef: Array, hessian: Array
) -> tuple[Array, float, Array]:
    """Return (μ, β), σ² and the covariance of all the coefficients, at the maximum `coef`.

    The covariance is the inverse of the observed information −∂² log L, by central differences. The
    optimiser's approximate `hessian` sets the directions and lengths of their steps.
    """
    k, design = len(hessian), likelihood.problem.design
    # Step along each eigenvector by a small share of the standard error in that direction. With one
    # length for all, the error where the curvature is large would hide the curvature where it is
    # small. The optimiser's coordinates keep every step inside the stationary region.
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    axes = (eigenvectors * 0.003 / np.sqrt(np.maximum(eigenvalues, 9))).T
    i, j = np.nonzero(np.tri(k, k, -1))
    steps = np.concatenate([axes, axes[i] + axes[j]])
    x = likelihood.to_unconstrained(coef) + np.concatenate([steps, -steps, np.zeros((1, k))])
    points, m = likelihood.from_unconstrained(x), len(steps)
    loglik, sigma2, shift, gram = likelihood.evaluate_in_batches(points)

    # 2f(x) − f(x + v) − f(x − v) ≈ vᵀIv, for a step v along one axis or two
    curvature = 2 * loglik[-1] - loglik[:m] - loglik[m:-1]
    information = np.diag(curvature[:k])
    information[i, j] = information[j, i] = (curvature[k:] - curvature[i] - curvature[j]) / 2
    # Where the likelihood is flat, the floor on the eigenvalues gives a huge variance, not NaN.
    values, vectors = np.linalg.eigh(information)
    inverse = (vectors / np.maximum(values, 1e-12)) @ vectors.T

    # The delta method gives the covariance of the ARMA coefficients, and of μ and β with them.
    estimates = np.hstack([points, shift @ design.basis])
    jacobian = (estimates[:k] - estimates[m : m + k]) / 2
    covariance = jacobian.T @ inverse @ jacobian
    covariance[len(coef) :, len(coef) :] += sigma2[-1] * design.covariance(gram[-1])
    return design.coefficients(shift[-1]), sigma2[-1], covariance


def from_regression(problem: Problem, fit: LeastSquares) -> Array:
    """Return s² (XᵀX)⁻¹. The divisor of s² is the degrees of freedom: n − 3 for AR(1) with mean."""
    p, s2, phi_at_one = problem.orders.p, fit.regression.s2, 1 - fit.phi.sum()
    covariance = s2 * fit.regression.unscaled_covariance
    if problem.orders.constant:
        # The delta method on μ = (w̄₀ − Σ φ_j w̄_j) / φ(1), with w̄_j the average of w_{t−j}.
        # In a regression, w̄₀ is uncorrelated with the slopes.
        d_phi = (fit.mu - lag_matrix(problem.w, p).mean(axis=0)) / phi_at_one
        jacobian = np.vstack([np.eye(p), d_phi])
        covariance = jacobian @ covariance[:p, :p] @ jacobian.T
        covariance[p, p] += s2 / (problem.n - p) / phi_at_one**2
    return covariance


def from_moments(problem: Problem, model: ARIMA) -> Array:
    """The large-sample covariance of Yule–Walker, Burg and the method of moments."""
    p, phi = problem.orders.p, np.array(model.ar)
    if len(model.ma):
        covariance = _from_bartlett_formula(phi.sum(), model.ma[0], p)
    else:
        # n Var(φ) = σ² Γ⁻¹
        covariance = np.linalg.inv(toeplitz(arma_acvf(phi, np.zeros(0), p))[:p, :p])
    if problem.orders.constant:
        # n Var(ȳ) = σ² ψ(1)²
        covariance = np.pad(covariance, (0, 1))
        covariance[-1, -1] = model.sigma2 * ((1 + sum(model.ma)) / (1 - phi.sum())) ** 2
    return covariance / problem.n


def _from_bartlett_formula(phi: float, theta: float, p: int) -> Array:
    """Return n Var(φ, θ), by the delta method from Bartlett's covariance of r₁ and r₂."""
    rho = ARIMA([phi], [theta]).acf(int(min(20 / (1 - abs(phi)), 1e5)))
    # n Cov(r_i, r_j) = Σ_k a_ik a_jk, with a_ik = ρ_{k+i} + ρ_{k−i} − 2ρ_i ρ_k
    k, i = np.arange(1, len(rho) - 2), np.arange(1, p + 2)[:, None]
    a = rho[k + i] + rho[np.abs(k - i)] - 2 * rho[i] * rho[k]
    # ρ₁ = (1 + φθ)(φ + θ) / v and ρ₂ = φρ₁, with v = 1 + 2φθ + θ²
    v = 1 + 2 * phi * theta + theta**2
    d_phi = (v - 2 * theta * rho[1]) / v
    d_theta = (1 - phi**2) * (1 - theta**2) / v**2
    jacobian = [[d_phi, d_theta], [rho[1] + phi * d_phi, phi * d_theta]] if p else [[d_theta]]
    weights = np.linalg.solve(jacobian, a)
    return weights @ weights.T
