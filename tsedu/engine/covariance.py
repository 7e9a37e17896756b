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


def at_maximum(likelihood: Likelihood, coef: Array, rough: Array) -> tuple[Array, float, Array]:
    """(μ, β), σ² and the inverse of the observed information, −∂² log L, at the maximum.

    `rough` is the optimiser's own idea of the information, which sets the steps.
    """
    k, design = len(rough), likelihood.problem.design
    # Step along the hill's own axes, each by a sliver of its width: one step size for all would
    # lose a long ridge's gentle bend in the error across it. And step in the optimiser's
    # coordinates, which never leave the stationary region.
    steepness, directions = np.linalg.eigh(rough)
    axes = (directions * 0.003 / np.sqrt(np.maximum(steepness, 9))).T
    i, j = np.nonzero(np.tri(k, k, -1))
    moves = np.concatenate([axes, axes[i] + axes[j]])
    x = likelihood.to_free(coef) + np.concatenate([moves, -moves, np.zeros((1, k))])
    points, m = likelihood.from_free(x), len(moves)
    loglik, sigma2, shift, gram = likelihood.heights(points)

    # 2f(x) − f(x + v) − f(x − v) ≈ vᵀIv, for a move v along one axis or two
    bend = 2 * loglik[-1] - loglik[:m] - loglik[m:-1]
    information = np.diag(bend[:k])
    information[i, j] = information[j, i] = (bend[k:] - bend[i] - bend[j]) / 2
    # Along a flat ridge the data say nothing, and the variance comes out huge.
    values, vectors = np.linalg.eigh(information)
    inverse = (vectors / np.maximum(values, 1e-12)) @ vectors.T

    # The delta method carries this to the coefficients, and to μ and β, which move with them.
    estimates = np.hstack([points, shift @ design.basis])
    slopes = (estimates[:k] - estimates[m : m + k]) / 2
    covariance = slopes.T @ inverse @ slopes
    covariance[len(coef) :, len(coef) :] += sigma2[-1] * design.covariance(gram[-1])
    return design.coefficients(shift[-1]), sigma2[-1], covariance


def from_regression(problem: Problem, fit: LeastSquares) -> Array:
    """s² (XᵀX)⁻¹. Unlike σ², s² allows for the coefficients: n − 3 for an AR(1) with a mean."""
    p, s2, phi_at_one = problem.orders.p, fit.regression.s2, 1 - fit.phi.sum()
    covariance = s2 * fit.regression.unscaled_covariance
    if problem.orders.constant:
        # The delta method on μ = (w̄₀ − Σ φ_j w̄_j) / φ(1), with w̄_j the average of w_{t−j}.
        # In a regression, w̄₀ is uncorrelated with the slopes.
        by_phi = (fit.mu - lag_matrix(problem.w, p).mean(axis=0)) / phi_at_one
        slopes = np.vstack([np.eye(p), by_phi])
        covariance = slopes @ covariance[:p, :p] @ slopes.T
        covariance[p, p] += s2 / (problem.n - p) / phi_at_one**2
    return covariance


def from_moments(problem: Problem, model: ARIMA) -> Array:
    """The large-sample covariance of Yule–Walker, Burg and the method of moments."""
    p, phi = problem.orders.p, np.array(model.ar)
    if len(model.ma):
        covariance = _by_bartlett(phi.sum(), model.ma[0], p)
    else:
        # n Var(φ) = σ² Γ⁻¹
        covariance = np.linalg.inv(toeplitz(arma_acvf(phi, np.zeros(0), p))[:p, :p])
    if problem.orders.constant:
        # n Var(ȳ) = σ² ψ(1)²
        covariance = np.pad(covariance, (0, 1))
        covariance[-1, -1] = model.sigma2 * ((1 + sum(model.ma)) / (1 - phi.sum())) ** 2
    return covariance / problem.n


def _by_bartlett(phi: float, theta: float, p: int) -> Array:
    """n Var(φ, θ), by the delta method from Bartlett's covariance of r₁ and r₂."""
    rho = ARIMA([phi], [theta]).acf(int(min(20 / (1 - abs(phi)), 1e5)))
    # n Cov(r_i, r_j) = Σ_k a_ik a_jk, with a_ik = ρ_{k+i} + ρ_{k−i} − 2ρ_i ρ_k
    k, i = np.arange(1, len(rho) - 2), np.arange(1, p + 2)[:, None]
    a = rho[k + i] + rho[np.abs(k - i)] - 2 * rho[i] * rho[k]
    # ρ₁ = (1 + φθ)(φ + θ) / v and ρ₂ = φρ₁, with v = 1 + 2φθ + θ²
    v = 1 + 2 * phi * theta + theta**2
    by_phi = (v - 2 * theta * rho[1]) / v
    by_theta = (1 - phi**2) * (1 - theta**2) / v**2
    slopes = [[by_phi, by_theta], [rho[1] + phi * by_phi, phi * by_theta]] if p else [[by_theta]]
    effect = np.linalg.solve(slopes, a)
    return effect @ effect.T
