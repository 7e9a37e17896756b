"""The result type of every ARIMA estimator."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tsedu.concepts import estimation
from tsedu.concepts.base import Array, Working
from tsedu.core.arima import ARIMA
from tsedu.engine.covariance import from_moments, from_regression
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
                return from_regression(self.problem, self.working)
            case estimation.YuleWalker() | estimation.Moments() | estimation.Burg():
                return from_moments(self.problem, self.model)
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
