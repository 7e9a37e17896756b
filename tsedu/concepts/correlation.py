"""Autocorrelation: how a series is related to its own past (lessons 2 to 5).

The sample ACF comes first, then the variance that gives a correlogram its bands. The partial
autocorrelations follow in two ways: by regression, which defines them, and by a recursion that
needs only the ACF.
"""

import numpy as np

from .base import Array, Working
from .regression import Regression, lag_matrix, regress


class Autocorrelations(Working):
    y: Array
    mean: float
    sums: Array
    divisors: Array
    acvf: Array
    acf: Array

    def _fields(self) -> dict[str, object]:
        return {"values": self.y, **vars(self)}


def sample_acf(y: Array, lags: int) -> Autocorrelations:
    """Sample autocovariances and autocorrelations (lesson 2, "acf").

        c_k = [Σ (y_t − ȳ)(y_{t+k} − ȳ)] / n
        r_k = c_k / c₀

    Return c_k and r_k for k = 0 … lags. A pair with a NaN is left out, as in R.

    The sums are in `ts.source("lagged_sums")`.

    >>> sample_acf(np.array([1.0, 2, 3, 4]), 2).acf
    array([ 1.  ,  0.25, -0.3 ])
    """
    present = ~np.isnan(y)
    mean = y[present].mean()
    # S_k = Σ_t (y_t − ȳ)(y_{t+k} − ȳ)
    sums = lagged_sums(np.where(present, y - mean, 0), lags)
    # c_k = S_k / n. With gaps, n is the number of complete pairs, plus k.
    n = np.full(lags + 1, float(len(y)))
    if not present.all():
        n = lagged_sums(1.0 * present, lags).round() + np.arange(lags + 1)
    c = sums / n
    # r_k = c_k / c₀, which only gaps can carry past ±1
    r = (c / (c[0] or np.nan)).clip(-1, 1)
    return Autocorrelations(y, mean, sums, n, c, r)


def lagged_sums(x: Array, lags: int) -> Array:
    """Sums of lagged products (lesson 2, "lagged_sums").

        S_k = Σ x_t x_{t+k}

    Return S_k for k = 0 … lags. The mean of x is not subtracted.

    >>> lagged_sums(np.array([1.0, 2, 3]), 2)
    array([14.,  8.,  3.])
    """
    if lags <= 500:
        # S_k = x₁x_{1+k} + … + x_{n−k}x_n
        return np.array([x[k:] @ x[: len(x) - k] for k in range(lags + 1)])
    # The same sums are the Fourier transform of |X(ω)|², which is quicker for so many.
    size = 2 ** (len(x) + lags).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(x, size)) ** 2)[: lags + 1]


def bartlett_variances(r: Array, n: int) -> Array:
    """Bartlett's formula, and the correlogram's bands (lesson 4, "bartlett").

        Var(r_k) ≈ [1 + 2r₁² + … + 2r_{k−1}²] / n

    Return Var(r_k) at each lag k, from the sample ACF r₀, r₁, … of n values.
    It assumes that the true ACF equals r up to lag k − 1, and is zero from there on.

    >>> bartlett_variances(np.array([1, 0.5, 0.1]), n=100)
    array([0.   , 0.01 , 0.015])
    """
    # Var(r_k) = (1 + 2r₁² + … + 2r²_{k−1}) / n, which for white noise is 1/n
    variances = np.full(len(r), 1 / n)
    variances[2:] *= 1 + 2 * np.cumsum(r[1:-1] ** 2)
    variances[0] = 0  # r₀ is always 1
    return variances


class RegressionPACF(Working):
    pacf: Array
    regressions: dict[int, Regression]
    method: str = "regression"


def pacf_by_regression(y: Array, lags: int) -> RegressionPACF:
    """Partial autocorrelations, by regression (lesson 5, "pacf-regression").

        y_t = c + φ_{k,1} y_{t−1} + … + φ_{kk} y_{t−k} + ε_t

    Return φ_kk for k = 0 … lags: the last slope in a regression of y on k lags.

    `regress` is least squares, and `lag_matrix(y, p)` has a column for each lag.

    >>> pacf_by_regression(np.array([0.0, 1, 2, 1, 4]), 1).pacf
    array([1., 0.])
    """
    pacf, regressions = np.append(1.0, np.zeros(lags)), {}
    for k in range(1, lags + 1):
        # y_t = c + φ_k1 y_{t−1} + … + φ_kk y_{t−k} + ε_t
        regressions[k] = regress(y[k:], lag_matrix(y, k), constant=True)
        pacf[k] = regressions[k].coef[k - 1]
        if regressions[k].is_exact:  # nothing is left for later lags to explain
            break
    return RegressionPACF(pacf, regressions)


class DurbinLevinson(Working):
    acf: Array
    pacf: Array
    numerators: Array
    denominators: Array
    method: str = "durbin-levinson"


def durbin_levinson(rho: Array) -> DurbinLevinson:
    """Partial autocorrelations, by Durbin and Levinson's recursion (lesson 5, "pacf").

        φ_{kk} = [ρ_k − Σ φ_{k−1,j} ρ_{k−j}] / [1 − Σ φ_{k−1,j} ρ_j]
        φ_{k,j} = φ_{k−1,j} − φ_{kk} φ_{k−1,k−j}

    Return φ_kk, the last coefficient of the best AR(k), from the ACF ρ₀, ρ₁, ….

    >>> durbin_levinson(np.array([1, 0.5, 0.25])).pacf  # an AR(1) cuts off after lag 1
    array([1. , 0.5, 0. ])
    """
    pacf, numerator, denominator = np.ones((3, len(rho)))
    phi = np.zeros(0)  # the coefficients of the AR(k − 1)
    for k in range(1, len(rho)):
        # φ_kk = (ρ_k − Σ_j φ_{k−1,j} ρ_{k−j}) / (1 − Σ_j φ_{k−1,j} ρ_j)
        numerator[k] = rho[k] - phi @ rho[k - 1 : 0 : -1]
        denominator[k] = 1 - phi @ rho[1:k]
        # With no variance left to explain, a further lag adds nothing.
        pacf[k] = numerator[k] / denominator[k] if abs(denominator[k]) > 1e-14 else 0
        # φ_kj = φ_{k−1,j} − φ_kk φ_{k−1,k−j}
        phi = np.append(phi - pacf[k] * phi[::-1], pacf[k])
    return DurbinLevinson(rho, pacf, numerator, denominator)
