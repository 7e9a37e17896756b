"""Regression: least squares, and what changes when the errors are correlated (lessons 6, 16).

Ordinary least squares comes first, because other chapters use it to regress a series on its own
past. Generalised least squares allows for ARMA errors, and the error in its β widens a forecast's
interval. The last two functions make regressors for a season.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import solve_triangular, toeplitz

from .base import Array, Working, limit_work
from .processes import arma_acvf

MAX_CELLS = 200_000_000


def lag_matrix(y: Array, p: int) -> Array:
    """Return the rows (y_{t−1}, …, y_{t−p}), for t = p + 1 … n.

    >>> lag_matrix(np.array([1, 2, 3, 4]), 2)
    array([[2, 1],
           [3, 2]])
    """
    if len(y) * p > MAX_CELLS:
        raise ValueError(f"{p:,} lags of {len(y):,} values is too large a regression. Use fewer.")
    limit_work(len(y) * p**2, "In a regression on past values, n × lags²")
    return sliding_window_view(y, p + 1)[:, -2::-1] if p else np.zeros((len(y), 0))


@dataclass(frozen=True)
class Regression:
    """The estimates b = (XᵀX)⁻¹Xᵀy. A constant, if there is one, comes last."""

    coef: Array
    residuals: Array
    unscaled_covariance: Array  # (XᵀX)⁻¹
    is_exact: bool  # the residuals are rounding error alone

    @property
    def df(self) -> int:
        return len(self.residuals) - len(self.coef)

    @property
    def s2(self) -> float:
        """The residual sum of squares over its degrees of freedom."""
        return float(self.residuals @ self.residuals) / self.df

    @property
    def se(self) -> Array:
        return np.sqrt(self.s2 * np.diag(self.unscaled_covariance))


def regress(y: Array, X: Array, *, constant: bool) -> Regression:
    """Regress y on the columns of X, and on a constant if asked, by ordinary least squares.

    >>> regress(np.array([1.0, 3, 5]), np.array([[0.0], [1], [2]]), constant=True).coef
    array([2., 1.])
    """
    # Centre and scale first, so that the units and the level of the data cannot matter.
    k = X.shape[1]
    x_mean, y_mean = (X.mean(axis=0), y.mean()) if constant else (np.zeros(k), 0.0)
    lengths = np.linalg.norm(X - x_mean, axis=0)
    varies = lengths > 4e-15 * np.linalg.norm(X, axis=0)
    U, s, Vt = np.linalg.svd((X - x_mean) / np.where(varies, lengths, 1), full_matrices=False)
    if not varies.all() or (s < 1e-11).any():
        raise ValueError(
            "The regression has no unique answer, because its columns repeat one another: the "
            "series follows an exact pattern, such as a line or a cycle, with no noise."
        )
    root = Vt.T / s / lengths[:, None]  # root rootᵀ = (XᵀX)⁻¹
    coef, covariance = root @ (U.T @ (y - y_mean)), root @ root.T
    residuals = y - y_mean - (X - x_mean) @ coef
    if constant:
        # c = ȳ − x̄ᵀb
        coef = np.append(coef, y_mean - x_mean @ coef)
        shift = np.vstack([np.eye(k), -x_mean])
        covariance = shift @ covariance @ shift.T
        covariance[k, k] += 1 / len(y)
    rounding = 1e-11 * np.linalg.norm(y - y_mean) + 4e-15 * np.linalg.norm(y)
    return Regression(coef, residuals, covariance, bool(np.linalg.norm(residuals) <= rounding))


class GLS(Working):
    y: Array
    X: Array
    beta: Array
    covariance: Array  # of β, were φ and θ known


def gls(y: Array, X: Array, phi: Array, theta: Array) -> GLS:
    """Generalised least squares (lesson 16, "gls").

        y_t = βᵀ x_t + n_t
        β = (Xᵀ Γ⁻¹ X)⁻¹ Xᵀ Γ⁻¹ y

    Estimate β in y = Xβ + n, where n is a stationary ARMA process with known φ and
    θ. A column of ones in X gives the mean.

    This function is the definition. For each $φ$ and $θ$ that it tries, `ts.fit` finds the same $β$
    by a faster route, and a test holds the two equal on random models.

    >>> y, ones = np.array([0.0, 5, 0]), np.ones((3, 1))  # the weights are 1, 1 − φ, 1
    >>> gls(y, ones, np.array([0.5]), np.array([])).beta
    array([1.])
    """
    # Cov(n) = σ²Γ, and Γ = LLᵀ
    L = np.linalg.cholesky(toeplitz(arma_acvf(phi, theta, len(y) - 1)))
    # L⁻¹y = L⁻¹Xβ + L⁻¹n has the same β, and its errors L⁻¹n are white noise
    y, X = solve_triangular(L, y, lower=True), solve_triangular(L, X, lower=True)
    # β = (XᵀX)⁻¹Xᵀy, in the whitened values
    beta = np.linalg.inv(X.T @ X) @ X.T @ y
    # Var(β) = σ² (XᵀX)⁻¹
    sigma2 = np.mean((y - X @ beta) ** 2)
    return GLS(y, X, beta, sigma2 * np.linalg.inv(X.T @ X))


class RegressionVariance(Working):
    from_shocks: Array
    from_beta: Array
    variance: Array
    n: int
    k: int


def regression_variance(
    from_shocks: Array, X: Array, D: Array, sigma2: float, n: int, k: int
) -> RegressionVariance:
    """A forecast's variance when β is estimated (lesson 16, "regression_variance").

        v_h = (s_h² + σ² d_hᵀ (Xᵀ X)⁻¹ d_h) × n / [n − k]

    Return the variance at each step. `from_shocks` is s², the variance if β were
    known. X is whitened, as in `gls`. Row h of D is d_h: the future x, less the errors'
    model's forecast of x. σ² is a mean of n squares, left by k estimated coefficients.

    The interval is $ŷ ± t √[v]$, where $t$ is Student's quantile on $n − k$ degrees of freedom.
    With white noise errors, $d$ is the future $x$, and this is the exact interval of least squares.

    >>> ones = np.ones((4, 1))  # a mean of 4 values: s² (1 + 1/4), with s² = 3 × 4/3
    >>> regression_variance(np.array([3.0]), ones, ones[:1], 3, n=4, k=1).variance
    array([5.])
    """
    # Var(β) = σ² (XᵀX)⁻¹
    covariance = sigma2 * np.linalg.inv(X.T @ X)
    # An error in β moves the forecast by dᵀ(β̂ − β), whose variance = dᵀ Var(β) d
    from_beta = np.sum(D @ covariance * D, axis=1)
    # v = (s² + dᵀ Var(β) d) × n/(n − k), as residuals are smaller than true shocks
    variance = (from_shocks + from_beta) * n / (n - k)
    return RegressionVariance(from_shocks, from_beta, variance, n, k)


def seasonal_dummies(t: Array, s: int) -> Array:
    """Seasonal dummies (lesson 16, "seasonal_dummies").

        y_t = μ + β₂ x_{2,t} + … + β_s x_{s,t} + n_t

    Return a row of 0s and 1s at the times t for each of the seasons 2 … s.
    The first season has none, as its level is the model's constant.

    >>> seasonal_dummies(np.arange(1, 5), s=3)
    array([[0., 1., 0., 0.],
           [0., 0., 1., 0.]])
    """
    j = np.arange(2, s + 1)[:, None]
    # x_{j,t} = 1 if t falls in season j, which is when t − j is a multiple of s
    return np.where((t - j) % s == 0, 1.0, 0.0)


def fourier_terms(t: Array, s: float, K: int) -> tuple[Array, Array]:
    """Fourier terms (lesson 16, "fourier").

        S_t = Σ (a_k sin(ω_k t) + b_k cos(ω_k t))
        ω_k = [2π k] / s

    Return the sines and cosines at the times t, with a row for each k = 1 … K.

    >>> sines, cosines = fourier_terms(np.arange(4), s=4, K=1)
    >>> sines.round()
    array([[ 0.,  1.,  0., -1.]])
    """
    k = np.arange(1, K + 1)[:, None]
    # ω_k t = 2πkt / s, less any whole turns
    angle = 2 * np.pi * (k * t % s) / s
    return np.sin(angle), np.cos(angle)
