"""Estimation: from a series to the coefficients of a model (lessons 6 and 7).

The first four estimators have closed forms. Two match the sample's autocorrelations, and two
minimise prediction errors. The last two functions give a sum of squares and a likelihood for
coefficients that you supply. To estimate, pass either to an optimiser.
"""

import numpy as np
from scipy.linalg import solve_triangular, toeplitz

from .base import Array, Working
from .correlation import lagged_sums
from .processes import arma_acvf
from .regression import Regression, lag_matrix, regress


class YuleWalker(Working):
    phi: Array
    sigma2: float
    acvf: Array
    acf: Array
    R: Array


def yule_walker(x: Array, p: int) -> YuleWalker:
    """The Yule–Walker estimator (lesson 6, "yule-walker").

        r_k = φ₁ r_{k−1} + … + φ_p r_{k−p}
        σ² = c₀ (1 − Σ φ_j r_j)

    Fit an AR(p) to x, a series whose mean has been subtracted.

    `lagged_sums(x, lags)` gives $Σ x_t x_{t+k}$ for each lag $k$.

    >>> fit = yule_walker(np.array([-1.5, -0.5, 0.5, 1.5]), 1)
    >>> print(fit.phi, fit.sigma2)
    [0.25] 1.171875
    """
    # c_k = Σ x_t x_{t+k} / n, and r_k = c_k / c₀
    c = lagged_sums(x, p) / len(x)
    r = c / c[0]
    # R φ = r, where R_ij = r_{|i−j|}
    R = toeplitz(r)[:p, :p]
    phi = np.linalg.solve(R, r[1:])
    # σ² = c₀ (1 − φ₁r₁ − … − φ_p r_p)
    sigma2 = c[0] * (1 - phi @ r[1:])
    return YuleWalker(phi, sigma2, c, r, R)


class Moments(Working):
    phi: float
    theta: float
    sigma2: float
    acvf: Array
    acf: Array
    rho: float


def method_of_moments(x: Array, p: int) -> Moments:
    """The method of moments (lesson 6, "mom").

        r₁ = [(1 + φ θ)(φ + θ)] / [1 + 2φ θ + θ²]
        r₂ = φ r₁

    Fit an MA(1), or with p = 1 an ARMA(1,1), to x, whose mean has been subtracted.
    There is a solution only if |φ| < 1 and |ρ| < 0.5. For an AR(p), see `yule_walker`.

    `lagged_sums(x, lags)` gives $Σ x_t x_{t+k}$ for each lag $k$.

    >>> fit = method_of_moments(np.array([-2.0, -1, 0, 1, 2]), 0)  # r₁ = 0.4
    >>> print(fit.theta.round(6))
    0.5
    """
    c = lagged_sums(x, p + 1) / len(x)
    r = c / c[0]
    # ρ₂ = φρ₁
    phi = r[2] / r[1] if p else 0.0
    # x_t − φx_{t−1} is an MA(1), and this is its first autocorrelation
    rho = (r[1] - phi) / (1 + phi**2 - 2 * phi * r[1])
    # ρ = θ / (1 + θ²) is a quadratic in θ: take the root inside (−1, 1)
    theta = 2 * rho / (1 + np.sqrt(1 - 4 * rho**2))
    # γ₀ = σ² (1 + 2φθ + θ²) / (1 − φ²)
    sigma2 = c[0] * (1 - phi**2) / (1 + 2 * phi * theta + theta**2)
    return Moments(phi, theta, sigma2, c, r, rho)


class LeastSquares(Working):
    phi: Array
    mu: float
    sigma2: float
    regression: Regression


def ols(y: Array, p: int, constant: bool) -> LeastSquares:
    """Ordinary least squares (lesson 6, "ols").

        y_t = c + φ₁ y_{t−1} + … + φ_p y_{t−p} + ε_t
        μ = c / [1 − Σ φ_j]

    Fit an AR(p) by regressing y on its last p values, and on a constant if asked.
    The first p values serve only as lags. The result need not be stationary.

    `regress` is least squares, and `lag_matrix(y, p)` has a column for each lag.

    >>> fit = ols(np.array([18.0, 14, 12, 11]), 1, constant=True)
    >>> print(fit.phi.round(6), fit.mu.round(6))
    [0.5] 10.0
    """
    # y_t = c + φ₁y_{t−1} + … + φ_p y_{t−p} + ε_t
    regression = regress(y[p:], lag_matrix(y, p), constant=constant)
    phi = regression.coef[:p]
    # μ = c / (1 − φ₁ − … − φ_p)
    mu = regression.coef[p] / (1 - phi.sum()) if constant else 0.0
    # σ² = Σ e_t² / (n − p)
    sigma2 = float(np.mean(regression.residuals**2))
    return LeastSquares(phi, mu, sigma2, regression)


class Burg(Working):
    phi: Array
    partials: Array
    numerators: Array
    denominators: Array
    variances: Array  # of the AR(0), AR(1) …: the last is σ²


def burg(x: Array, p: int) -> Burg:
    """Burg's estimator (lesson 6, "burg").

        φ_{kk} = [2 Σ f_t b_{t−1}] / [Σ (f_t² + b_{t−1}²)]

    Fit an AR(p) to x, a series whose mean has been subtracted.

    >>> burg(np.array([-2.0, -1, 0, 1, 2]), 1).phi.round(4)  # 2 × 4 / (6 + 6)
    array([0.6667])
    """
    forward = backward = x  # errors of predicting from the past and from the future
    phi, (partials, numerator, denominator) = np.zeros(0), np.zeros((3, p))
    v = np.full(p + 1, x @ x / len(x))
    for k in range(p):
        f, b = forward[1:], backward[:-1]
        # φ_kk = 2 Σ f_t b_{t−1} / Σ (f_t² + b²_{t−1}) makes both errors least together
        numerator[k], denominator[k] = 2 * f @ b, f @ f + b @ b
        partials[k] = numerator[k] / denominator[k] if denominator[k] else 0
        forward, backward = f - partials[k] * b, b - partials[k] * f
        # φ_kj = φ_{k−1,j} − φ_kk φ_{k−1,k−j}, and v_k = v_{k−1} (1 − φ_kk²)
        phi = np.append(phi - partials[k] * phi[::-1], partials[k])
        v[k + 1] = v[k] * (1 - partials[k] ** 2)
    return Burg(phi, partials, numerator, denominator, v)


class SumOfSquares(Working):
    shocks: Array
    S: float
    sigma2: float


def css(y: Array, phi: Array, theta: Array, mu: float) -> SumOfSquares:
    """Conditional least squares (lesson 7, "css").

        e_t = y_t − μ − Σ φ_j (y_{t−j} − μ) − Σ θ_j e_{t−j}
        S = Σ e_t²

    Return the shocks that a model implies for y, and their sum of squares S.
    The first p values are taken as given, and their shocks as zero.

    The estimate is the $φ$, $θ$ and $μ$ with the least $S$. This function is the definition. As
    `ts.fit` searches, it computes the same thing by a faster route, and a test holds the two equal
    on random models.

    >>> result = css(np.array([1.0, 2, 4]), np.array([0.5]), np.array([1.0]), mu=0)
    >>> print(result.shocks, result.S)
    [1.5 1.5] 4.5
    """
    x, p = y - mu, len(phi)
    e = np.zeros(len(y))
    for t in range(p, len(y)):
        # e_t = x_t − φ₁x_{t−1} − … − φ_p x_{t−p} − θ₁e_{t−1} − … − θ_q e_{t−q}
        ar = sum(phi_j * x[t - j] for j, phi_j in enumerate(phi, 1))
        ma = sum(theta_j * e[t - j] for j, theta_j in enumerate(theta[:t], 1))
        e[t] = x[t] - ar - ma
    # S = Σ e_t², and σ² = S / (n − p)
    S = np.sum(e**2)
    return SumOfSquares(e[p:], S, S / (len(y) - p))


class ExactLikelihood(Working):
    residuals: Array
    sigma2: float
    loglik: float


def exact_likelihood(y: Array, phi: Array, theta: Array, mu: float) -> ExactLikelihood:
    """Exact maximum likelihood (lesson 7, "ml").

        y ∼ N(μ, σ² L Lᵀ)
        loglik = −[n / 2] × log(2π σ²) − Σ log L_{tt} − [Σ e_t²] / [2 σ²]

    Return the log-likelihood of y under a stationary model, at the best σ².

    The estimate is the $φ$, $θ$ and $μ$ with the highest likelihood. This function is the
    definition. As `ts.fit` searches, it computes the same thing by a faster route, and a test holds
    the two equal on random models.

    >>> none = np.array([])  # white noise, with σ² = 1 here: loglik = −log(2π) − 1
    >>> print(exact_likelihood(np.array([1.0, -1]), none, none, mu=0).loglik.round(4))
    -2.8379
    """
    n = len(y)
    # Cov(y) = σ²Γ, where Γ_ij = γ_{|i−j|} / σ²
    Gamma = toeplitz(arma_acvf(phi, theta, n - 1))
    # Γ = LLᵀ, with L lower triangular. Then e = L⁻¹(y − μ) is white noise.
    L = np.linalg.cholesky(Gamma)
    e = solve_triangular(L, y - mu, lower=True)
    # σ² = Σ e_t² / n
    sigma2 = np.mean(e**2)
    # loglik = −(n/2) log(2πσ²) − Σ log L_tt − Σ e_t² / (2σ²)
    loglik = -n / 2 * np.log(2 * np.pi * sigma2)
    loglik -= np.log(np.diag(L)).sum() + e @ e / (2 * sigma2)
    return ExactLikelihood(e, sigma2, loglik)
