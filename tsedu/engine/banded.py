"""Exact one-step prediction errors of an ARMA series, from one banded matrix (Ansley, 1979).

Keep the first p values and apply φ(B) to the rest. The result z is an MA(q) from then on, so
its covariance σ²Ω is zero away from the diagonal. With Ω = LLᵀ, the standardised innovations
are e = L⁻¹z, and L_tt is the standard deviation of the t-th prediction error, in units of σ.

Each function takes a stack of models, one in each row of `ar` and `ma`.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dpbtrf, dtbtrs

from tsedu.concepts.base import Array


def covariance_band(ar: Array, ma: Array, n: int) -> Array:
    """Return the lower band of Ω for n values, as band[model, t, k] = Ω_{t+k, t}."""
    p, q = ar.shape[1] - 1, ma.shape[1] - 1
    width = max(p, q + 1)
    band = np.zeros((len(ar), n, width))
    # Both values are filtered: the MA(q) autocovariance Σ_j θ_{j+k} θ_j
    band[:, p:, : q + 1] = cross_products(ma, ma)[:, None]
    if p:
        # One of the first p values and a filtered one: Σ_j θ_{j+k} ψ_j
        c = shock_covariances(ar, ma)
        band[:, :p, : q + 1] = c[:, None]
        # Both are among the first p values: γ_k
        gamma = first_autocovariances(ar, c)[:, None, :p]
        np.copyto(band[:, :p, :p], gamma, where=_in_range_mask(p, p)[:n])
    # Set to zero the entries whose row t + k is past the end of the series.
    band[:, -width:] *= _in_range_mask(min(width, n), width)
    return band


def cross_products(a: Array, b: Array) -> Array:
    """Σ_j a_{j+k} b_j for k = 0, 1, …, along the last axis."""
    width = a.shape[-1]
    if width == 1:
        return a * b
    padded = np.concatenate([a, 0 * a], axis=-1)
    k = np.arange(width)
    return (padded[..., k[:, None] + k] @ b[..., None])[..., 0]


def shock_covariances(ar: Array, ma: Array) -> Array:
    """c_k = Cov(θ(B)ε_t, y_{t−k}) / σ² = Σ_j θ_{j+k} ψ_j for k = 0 … q, along the last axis."""
    p, q = ar.shape[-1] - 1, ma.shape[-1] - 1
    psi = ma.copy()
    for j in range(q):
        # ψ_k = θ_k + Σ_j φ_{k−j} ψ_j: once ψ_j is known, add its term to each later ψ_k
        n_terms = min(p, q - j)
        psi[..., j + 1 : j + 1 + n_terms] -= ar[..., 1 : 1 + n_terms] * psi[..., j : j + 1]
    return cross_products(ma, psi)


def first_autocovariances(ar: Array, c: Array) -> Array:
    """Solve γ_k − Σ_j φ_j γ_{|k−j|} = c_k, k = 0 … p, for γ₀ … γ_p, along the last axis."""
    size = ar.shape[-1]
    k, lag = np.arange(size)[:, None], np.arange(size)
    padded = np.concatenate([ar, 0 * ar], axis=-1)
    # In equation k, γ_lag is multiplied by the terms j = k − lag and j = k + lag of φ(B).
    equations = padded[..., k - lag] + padded[..., k + lag]
    equations[..., 0] = ar
    right = np.zeros(ar.shape)
    right[..., : c.shape[-1]] = c[..., :size]
    return np.linalg.solve(equations, right[..., None])[..., 0].astype(float)


@lru_cache(maxsize=32)
def _in_range_mask(size: int, width: int) -> NDArray[np.bool_]:
    """Return a (size, width) array that is True where t + k < size."""
    return np.arange(size)[:, None] + np.arange(width) < size


def ar_filtered(ar: Array, x: Array) -> Array:
    """Return z[series, model, t]: each row of x with φ(B) applied after its first p values."""
    p, n = ar.shape[1] - 1, x.shape[1]
    z = np.empty((len(x), len(ar), n))
    z[..., : p or n] = x[:, None, : p or n]
    if 0 < p < n:
        # z_t = x_t − φ₁x_{t−1} − … − φ_p x_{t−p}, for t > p
        lags = np.nonzero(ar.any(axis=0))[0]
        past = np.empty((len(x), len(lags), n - p))
        for i, j in enumerate(lags):
            past[:, i] = x[:, p - j : n - j]
        np.matmul(ar[:, lags], past, out=z[..., p:])
    return z


def innovations(ar: Array, ma: Array, x: Array) -> tuple[Array, Array]:
    """Return e = L⁻¹z as e[series, model, t], and the diagonal of L as sd[model, t]."""
    band, z = covariance_band(ar, ma, x.shape[1]), ar_filtered(ar, x)
    # The models' matrices form one block-diagonal banded matrix, so one LAPACK call is enough.
    width = band.shape[2]
    L, failed_at = dpbtrf(band.reshape(-1, width).T, lower=1, overwrite_ab=1)
    if failed_at:
        raise np.linalg.LinAlgError("Ω is singular to rounding.")
    if len(z) > width + 1:  # for many series, a solve with a unit diagonal is faster
        e, _ = dtbtrs(L / L[0], z.reshape(len(z), -1).T, uplo="L", diag="U", overwrite_b=1)
        e *= 1 / L[0][:, None]
    else:
        e, _ = dtbtrs(L, z.reshape(len(z), -1).T, uplo="L", overwrite_b=1)
    return e.T.reshape(z.shape), L[0].reshape(len(ar), -1)


def shocks(ma: Array, z: Array) -> Array:
    """Solve θ(B) e_t = z_t with earlier e_t = 0, as one banded system for all the models."""
    n, width = z.shape[2], ma.shape[1]
    band = np.repeat(ma[:, None], n, axis=1)
    band[:, -width:] *= _in_range_mask(min(width, n), width)
    e, _ = dtbtrs(band.reshape(-1, width).T, z.reshape(len(z), -1).T, uplo="L", diag="U")
    return e.T.reshape(z.shape)
