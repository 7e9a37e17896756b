"""TODO"""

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
    """r_k for k = −lags … lags. A pair with a gap is left out, as in R."""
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
    """Var(r_k), from n pairs, if x and y are stationary and independent."""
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
    """Filter z by the model of x. Values without a full past are dropped."""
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
    """The AR(p), with p up to `most`, that has the least AIC by Burg's method."""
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
    """Compare two regressions of y_t, on the same n − p values."""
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
    """Fit the line, and test what is left for a unit root. `trend` is "c" or "ct"."""
    # Step 1: y_t = α + β x_t + u_t, with a term in t if asked
    columns = [x, np.arange(1.0, len(x) + 1)] if trend == "ct" else [x]
    line = regress(y, np.column_stack(columns), constant=True)
    beta, alpha, u = line.coef[0], line.coef[-1], line.residuals
    # Step 2: Δu_t = γ u_{t−1} + δ₁Δu_{t−1} + … + ε_t, and EG = γ / se(γ)
    second = dickey_fuller(u, lags, "n")
    return EngleGranger(line, beta, alpha, u, second, second.statistic)
