"""Two series: whether one helps to predict the other (lesson 17).

Cross-correlations show which series leads. Autocorrelation makes them large by chance, and
prewhitening removes that effect. Granger's test asks the same question by regression. For two
series with unit roots, Engle and Granger's test asks whether a combination of them is stationary.
"""

from typing import Protocol

import numpy as np
from scipy.special import fdtrc

from .base import Array, Working
from .correlation import lagged_sums, sample_acf
from .diagnostics import DickeyFuller, dickey_fuller
from .estimation import burg
from .polynomials import solve
from .regression import Regression, lag_matrix, regress


class CrossCorrelations(Working):
    x: Array
    y: Array
    x_mean: float
    y_mean: float
    x_variance: float
    y_variance: float
    sums: Array
    divisors: Array
    ccf: Array


def sample_ccf(x: Array, y: Array, lags: int) -> CrossCorrelations:
    """Sample cross-correlations (lesson 17, "ccf").

        r_k = [Σ (x_{t+k} − mean(x))(y_t − mean(y))] / [n s_x s_y]

    Return r_k for k = −lags … lags. A pair with a NaN is left out, as in R.

    >>> x, y = np.array([1.0, -1, 0, 0]), np.array([0.0, 1, -1, 0])  # x leads by one step
    >>> sample_ccf(x, y, 1).ccf
    array([ 1. , -0.5,  0. ])
    """
    x_alone, y_alone = sample_acf(x, 0), sample_acf(y, 0)
    dx, dy = x - x_alone.mean, y - y_alone.mean
    sums, n = np.zeros((2, 2 * lags + 1))
    for i, k in enumerate(range(-lags, lags + 1)):
        # S_k = Σ_t dx_{t+k} dy_t, so a negative k pairs y with an earlier x
        products = dx[k:] * dy[: len(y) - k] if k >= 0 else dx[:k] * dy[-k:]
        complete = products[~np.isnan(products)]
        # n = the number of complete pairs + |k|, which with no gaps is the length
        sums[i], n[i] = complete.sum(), max(len(complete) + abs(k), 1)
    # r_k = S_k / (n s_x s_y), which only gaps can carry past ±1
    vx, vy = x_alone.acvf[0], y_alone.acvf[0]
    r = (sums / (n * np.sqrt(vx) * np.sqrt(vy))).clip(-1, 1)
    return CrossCorrelations(x, y, x_alone.mean, y_alone.mean, vx, vy, sums, n, r)


def ccf_variance(x: Array, y: Array, n: int) -> float:
    """Bartlett's variance of a cross-correlation (lesson 17, "ccf_variance").

        Var(r_k) ≈ [1 + 2 Σ r_x(j) r_y(j)] / n

    Return Var(r_k), from n pairs, if x and y are stationary and independent.

    `lagged_sums(x, lags)` gives $Σ x_t x_{t+k}$ for each lag $k$.

    >>> x = np.array([1.0, -1])  # r₁ = −0.5
    >>> ccf_variance(x, x, n=2)
    0.75
    """
    Sx = lagged_sums(np.nan_to_num(x - np.nanmean(x)), len(x) - 1)
    Sy = lagged_sums(np.nan_to_num(y - np.nanmean(y)), len(y) - 1)
    rx, ry = Sx / Sx[0], Sy / Sy[0]
    # Var(r_k) ≈ (1 + 2 Σ_j r_x(j) r_y(j)) / n, which is 1/n if either is white noise
    return float(1 + 2 * rx[1:] @ ry[1:]) / n


class Filter(Protocol):
    """Any model with these three lag polynomials, such as an `Autoregression` or a `ts.ARIMA`."""

    @property
    def differencing_polynomial(self) -> Array: ...
    @property
    def ar_polynomial(self) -> Array: ...
    @property
    def ma_polynomial(self) -> Array: ...


def prewhiten(z: Array, model: Filter) -> Array:
    """Prewhitening (lesson 17, "prewhiten").

        θ(B) e_t = φ(B) (1 − B)^d z_t

    Filter z by the model of x. Values without a full past are dropped.

    It is run on $x$ and on $y$. `np.convolve` applies a polynomial in $B$, and `solve` undoes one.
    The default model is from `ts.source("best_autoregression")`.

    >>> model = Autoregression(np.array([0.5]), 0, 1, ar_polynomial=np.array([1, -0.5]))
    >>> prewhiten(np.array([-2.0, 0, 2]), model)
    array([1., 2.])
    """
    # w_t = (1 − B)ᵈ z_t
    w = np.convolve(z, model.differencing_polynomial, "valid")
    # u_t = φ(B) (w_t − mean(w))
    u = np.convolve(w - w.mean(), model.ar_polynomial, "valid")
    # θ(B) e_t = u_t, with e = 0 before the start
    return solve(model.ma_polynomial, u)


class Autoregression(Working):
    ar: Array
    mean: float
    sigma2: float
    ar_polynomial: Array
    ma_polynomial = differencing_polynomial = np.ones(1)


def best_autoregression(x: Array, most: int) -> Autoregression:
    """The default filter for prewhitening (lesson 17, "best_autoregression").

        AIC_p = n log σ_p² + 2p

    Return the AR(p) with the least AIC, for p up to `most`, by Burg's method.

    >>> x = solve(np.array([1, -0.8]), np.random.default_rng(1).standard_normal(5000))
    >>> best_autoregression(x, most=1).ar.round(1)
    array([0.8])
    """
    variances = burg(x - x.mean(), most).variances
    # AIC_p = n log σ²_p + 2p
    p = int(np.argmin(len(x) * np.log(variances) + 2 * np.arange(most + 1)))
    phi = burg(x - x.mean(), p).phi
    return Autoregression(phi, x.mean(), variances[p], np.append(1, -phi))


class Granger(Working):
    regression: Regression  # on the past of both
    without_x: float
    with_x: float
    statistic: float
    pvalue: float


def granger_test(x: Array, y: Array, p: int) -> Granger:
    """Granger's test of whether x helps to predict y (lesson 17, "granger").

        F = [(S₀ − S₁) / p] / [S₁ / df]

    Test whether p lags of x improve a regression of y on p lags of itself.

    `regress` is least squares, and `lag_matrix(y, p)` has a column for each lag. `fdtrc` is the
    upper tail of the $F$ distribution.

    >>> x, noise = np.random.default_rng(1).standard_normal((2, 100))
    >>> granger_test(x, np.roll(x, 1) + noise, p=1).pvalue < 0.001  # y_t = x_{t−1} + ε_t
    True
    """
    own_past, other_past = lag_matrix(y, p), lag_matrix(x, p)
    # y_t = c + a₁y_{t−1} + … + a_p y_{t−p} + ε_t
    small = regress(y[p:], own_past, constant=True)
    # y_t = c + a₁y_{t−1} + … + a_p y_{t−p} + b₁x_{t−1} + … + b_p x_{t−p} + ε_t
    large = regress(y[p:], np.hstack([own_past, other_past]), constant=True)
    # F = ((S₀ − S₁) / p) / (S₁ / df), where df = (n − p) − (2p + 1)
    S0, S1 = np.sum(small.residuals**2), np.sum(large.residuals**2)
    F = float((max(S0 - S1, 0) / p) / (S1 / large.df))
    # p-value = P(a larger F), on p and df degrees of freedom
    return Granger(large, S0, S1, F, float(fdtrc(p, large.df, F)))


class EngleGranger(Working):
    regression: Regression  # of y on x
    slope: float
    intercept: float
    residuals: Array
    dickey_fuller: DickeyFuller
    statistic: float


def engle_granger(x: Array, y: Array, lags: int, trend: str) -> EngleGranger:
    """Engle and Granger's test for cointegration (lesson 17, "engle_granger").

        y_t = α + β x_t + u_t
        Δu_t = γ u_{t−1} + Σ δ_j Δu_{t−j} + ε_t

    Regress y on x, and return the Dickey–Fuller statistic of the residuals.
    `trend` is "c" for a constant in that regression, or "ct" for a trend too.

    `dickey_fuller` is `ts.source("adf")`. The p-value comes from a table of its own.

    >>> steps, noise = np.random.default_rng(1).standard_normal((2, 500))
    >>> result = engle_granger(steps.cumsum(), 2 * steps.cumsum() + noise, 0, "c")
    >>> print(result.slope.round(1), result.statistic < -3.34)  # the 5% critical value
    2.0 True
    """
    # Step 1: y_t = α + β x_t + u_t, with a term in t if asked
    columns = [x, np.arange(1.0, len(x) + 1)] if trend == "ct" else [x]
    line = regress(y, np.column_stack(columns), constant=True)
    beta, alpha, u = line.coef[0], line.coef[-1], line.residuals
    # Step 2: Δu_t = γ u_{t−1} + δ₁Δu_{t−1} + … + ε_t, and EG = γ / se(γ)
    second = dickey_fuller(u, lags, "n")
    return EngleGranger(line, beta, alpha, u, second, second.statistic)
