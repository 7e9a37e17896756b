"""The result type of every ARIMA estimator, and the covariance of each one's coefficients."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import toeplitz

from tsedu.concepts import estimation
from tsedu.concepts.base import Array, Working
from tsedu.concepts.processes import arma_acvf
from tsedu.concepts.regression import lag_matrix
from tsedu.core.arima import ARIMA
from tsedu.engine.likelihood import ConditionalLikelihood, Likelihood
from tsedu.engine.problem import Problem


class Maximum(NamedTuple):
    """One local maximum of the likelihood."""

    loglik: float
    model: ARIMA


class OptimiserTrace(Working):
    path: Array  # the coefficients at each step of the optimiser, one step in each row
    covariance: Array


@dataclass(frozen=True, eq=False)
class Estimate:
    """A model and its series. Residuals, likelihood and covariance are computed on first use."""

    likelihood: Likelihood
    method: str
    model: ARIMA
    working: Working = field(default_factory=Working)  # the estimator's own result
    converged: bool = True
    maxima: tuple[Maximum, ...] = ()
    beta: Array = field(default_factory=lambda: np.zeros(0))

    @property
    def problem(self) -> Problem:
        return self.likelihood.problem

    @property
    def values(self) -> Array:
        """The coefficients, in the order of `problem.orders.labels`."""
        return self.problem.orders.values(self.model, self.beta)

    @cached_property
    def errors(self) -> Problem:
        """The problem for y_t − β′x_t, which is the series that the ARIMA model describes."""
        return self.problem.subtract_regression(self.beta)

    @property
    def exact(self) -> bool:
        """False when the likelihood and the residuals are conditional on the first p values."""
        return not isinstance(self.likelihood, ConditionalLikelihood)

    @cached_property
    def covariance(self) -> Array:
        """The covariance matrix of `values`."""
        match self.working:
            case OptimiserTrace():
                return self.working.covariance
            case estimation.LeastSquares():
                return _regression_covariance(self.problem, self.working)
            case estimation.YuleWalker() | estimation.Moments() | estimation.Burg():
                return _moments_covariance(self.problem, self.model)
        # The ARIMA model is given, so Var(β) = σ² (XᵀΩ⁻¹X)⁻¹ for each β that is not fixed.
        columns = self.whiten(self.problem.design.series)[0][1:]
        linear = self.model.sigma2 * self.problem.design.covariance(columns @ columns.T)
        return np.pad(linear, (self.problem.orders.n_arma, 0))

    def whiten(self, rows: Array) -> tuple[Array, Array]:
        """Return the standardised innovations of each row, a differenced series, and L_tt."""
        ar, ma = self.model.ar_polynomial[None], self.model.ma_polynomial[None]
        try:
            e, sd = self.likelihood.innovations(ar, ma, rows)
        except np.linalg.LinAlgError:
            raise ValueError(
                "An AR root is so near the unit circle that the likelihood is lost in rounding. "
                "Difference the series."
            ) from None
        return e[:, 0], sd[0]

    @cached_property
    def innovations(self) -> tuple[Array, Array]:
        """The residuals e_t and L_tt, each as long as y, with NaN where there is no residual."""
        e, sd = self.whiten(self.errors.w[None] - self.model.mean)
        both = np.full((2, len(self.problem.y)), np.nan)
        both[:, self.likelihood.times] = e[0], sd
        return both[0], both[1]

    @cached_property
    def nobs(self) -> int:
        """The number of observations in the likelihood."""
        return int(np.isfinite(self.innovations[0]).sum())

    @cached_property
    def loglik(self) -> float:
        """−(n/2) log(2πσ²) − Σ log L_tt − Σ e_t² / (2σ²); infinite for a fit with no error."""
        (e, sd), sigma2 = self.innovations, self.model.sigma2
        if sigma2 == 0:
            return np.inf
        constant = self.nobs / 2 * np.log(2 * np.pi * sigma2)
        return float(-constant - np.nansum(np.log(sd) + e**2 / (2 * sigma2)))


def estimate_from_model(
    problem: Problem,
    model: ARIMA,
    method: str = "given",
    exact: bool | None = None,
    beta: Array | None = None,
) -> Estimate:
    """Return an Estimate for a model whose coefficients are known.

    By default the likelihood is exact if the differenced model is stationary, and otherwise
    conditional. Without `beta`, each β that is not fixed comes from generalised least squares.
    """
    exact = model.differenced().is_stationary if exact is None else exact
    result = Estimate((Likelihood if exact else ConditionalLikelihood)(problem), method, model)
    if beta is None and len(problem.X):
        e = result.whiten(problem.design.series)[0]
        linear = problem.design.coefficients(np.linalg.lstsq(e[1:].T, e[0], rcond=None)[0])
        beta = linear[problem.orders.constant :]
    return result if beta is None else replace(result, beta=beta)


def covariance_at_maximum(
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


def _regression_covariance(problem: Problem, fit: estimation.LeastSquares) -> Array:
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


def _moments_covariance(problem: Problem, model: ARIMA) -> Array:
    """The large-sample covariance of Yule–Walker, Burg and the method of moments."""
    p, phi = problem.orders.p, np.array(model.ar)
    if len(model.ma):
        covariance = _bartlett_covariance(phi.sum(), model.ma[0], p)
    else:
        # n Var(φ) = σ² Γ⁻¹
        covariance = np.linalg.inv(toeplitz(arma_acvf(phi, np.zeros(0), p))[:p, :p])
    if problem.orders.constant:
        # n Var(ȳ) = σ² ψ(1)²
        covariance = np.pad(covariance, (0, 1))
        covariance[-1, -1] = model.sigma2 * ((1 + sum(model.ma)) / (1 - phi.sum())) ** 2
    return covariance / problem.n


def _bartlett_covariance(phi: float, theta: float, p: int) -> Array:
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
