"""TODO"""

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
    """c_k and r_k for k = 0 … lags. A pair with a gap is left out, as in R."""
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
    """Σ_t x_t x_{t+k}, for k = 0 … lags."""
    if lags <= 500:
        # S_k = x₁x_{1+k} + … + x_{n−k}x_n
        return np.array([x[k:] @ x[: len(x) - k] for k in range(lags + 1)])
    # The same sums are the Fourier transform of |X(ω)|², which is quicker for so many.
    size = 2 ** (len(x) + lags).bit_length()
    return np.fft.irfft(np.abs(np.fft.rfft(x, size)) ** 2)[: lags + 1]


def bartlett_variances(r: Array, n: int) -> Array:
    """Var(r_k) for each lag k, if ρ is as r up to lag k − 1 and zero from there on."""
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
    """φ_kk: what y_{t−k} adds to a regression on the nearer lags."""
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
    """φ_kk, the last coefficient of the best AR(k), from the ACF ρ₀, ρ₁, …."""
    pacf, above, below = np.ones((3, len(rho)))
    phi = np.zeros(0)  # the coefficients of the AR(k − 1)
    for k in range(1, len(rho)):
        # φ_kk = (ρ_k − Σ_j φ_{k−1,j} ρ_{k−j}) / (1 − Σ_j φ_{k−1,j} ρ_j)
        above[k] = rho[k] - phi @ rho[k - 1 : 0 : -1]
        below[k] = 1 - phi @ rho[1:k]
        # With no variance left to explain, a further lag adds nothing.
        pacf[k] = above[k] / below[k] if abs(below[k]) > 1e-14 else 0
        # φ_kj = φ_{k−1,j} − φ_kk φ_{k−1,k−j}
        phi = np.append(phi - pacf[k] * phi[::-1], pacf[k])
    return DurbinLevinson(rho, pacf, above, below)
