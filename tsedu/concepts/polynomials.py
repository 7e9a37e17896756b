"""Lag polynomials and their roots (lessons 3, 4 and 13).

The lag operator B steps back in time: B y_t = y_{t−1}. A polynomial in B is held as its
coefficients by rising power, so [1, -0.5] is 1 − 0.5B. This chapter builds such polynomials,
applies them to a series, and then finds their roots, which decide whether a model is stationary
and invertible.
"""

import numpy as np
from numpy.polynomial import polynomial as power_series
from numpy.typing import ArrayLike, NDArray
from scipy.linalg.lapack import dtbtrs

from .base import Array

CELLS_AT_ONCE = 200_000  # about what the processor's cache holds


def lag_polynomial(coefficients: ArrayLike, period: int = 1) -> Array:
    """Return 1 + c₁Bˢ + c₂B²ˢ + …, with s = `period`. Each row of coefficients gives a row.

    >>> lag_polynomial([0.5], period=4)
    array([1. , 0. , 0. , 0. , 0.5])
    """
    c = np.asarray(coefficients, dtype=float)
    polynomial = np.zeros((*c.shape[:-1], c.shape[-1] * period + 1))
    polynomial[..., 0] = 1
    polynomial[..., period::period] = c
    return polynomial


def differencing_polynomial(d: int, seasonal_d: int = 0, period: int = 1) -> Array:
    """Return (1 − B)ᵈ (1 − Bˢ)ᴰ, with D = `seasonal_d` and s = `period`.

    >>> differencing_polynomial(2)
    array([ 1., -2.,  1.])
    """
    polynomial = np.ones(1)
    for lag in [1] * d + [period] * seasonal_d:
        polynomial = np.convolve(polynomial, lag_polynomial([-1.0], lag))
    return polynomial


def multiply_out(ordinary: Array, seasonal: Array, s: int) -> Array:
    """Multiplying out a seasonal model (lesson 13, "seasonal").

        (1 + θ B)(1 + Θ B^s) = 1 + θ B + Θ B^s + θ Θ B^{s+1}

    Return (1 + a₁B + …)(1 + A₁Bˢ + …), from the ordinary a's and seasonal A's.

    >>> multiply_out(np.array([0.5]), np.array([0.4]), s=4)
    array([1. , 0.5, 0. , 0. , 0.4, 0.2])
    """
    # 1 + A₁Bˢ + A₂B²ˢ + … has a term at every s-th power
    spread = np.zeros(len(seasonal) * s + 1)
    spread[::s] = np.append(1, seasonal)
    # Bⁱ Bʲ = Bⁱ⁺ʲ, so a product of polynomials is a convolution
    return np.convolve(np.append(1, ordinary), spread)


def apply(polynomial: Array, x: Array) -> Array:
    """Return y_t = x_t + c₁x_{t−1} + … + c_p x_{t−p} for each row, with x zero before its start.

    >>> apply(np.array([1, -0.5]), np.array([2.0, 4, 6]))
    array([2., 3., 4.])
    """
    y = x.copy()
    for j in np.flatnonzero(polynomial)[1:]:
        y[..., j:] += polynomial[j] * x[..., :-j]
    return y


def solve(polynomial: Array, x: Array, past: Array | None = None) -> Array:
    """Undo `apply`: return y_t = x_t − c₁y_{t−1} − … − c_p y_{t−p} for each row of x.

    `past` holds the p values of y before the start, which are otherwise zero. The recursion is a
    banded triangular system, which LAPACK solves here a block at a time.

    >>> solve(np.array([1, -0.5]), np.array([1.0, 0, 0]))
    array([1.  , 0.5 , 0.25])
    """
    p, n = len(polynomial) - 1, x.shape[-1]
    y, block = np.array(x, dtype=float, ndmin=2), min(n, CELLS_AT_ONCE // (p + 1) + 1)
    band, before = np.tile(polynomial, (block, 1)).T, np.zeros(p) if past is None else past
    for start in range(0, n if p else 0, block):
        part = y[:, start : start + block]
        if start or past is not None:  # take the values before the block to the right-hand side
            for row, new in zip(y, part[:, :p], strict=True):
                known = before[start:], row[max(start - p, 0) : start], np.zeros(len(new))
                new -= np.convolve(np.concatenate(known), polynomial, "valid")
        part[:] = dtbtrs(band[:, : part.shape[1]], part.T, uplo="L", diag="U")[0].T
    return y.reshape(x.shape)


Roots = NDArray[np.complex128]
MAX_DEGREE = 2_000


def roots(polynomial: ArrayLike, period: int = 1) -> Roots:
    """The roots of a lag polynomial (lesson 3, "roots").

        φ(z) = 1 − φ₁ z − … − φ_p z^p = 0

    Return the solutions z of polynomial(zˢ) = 0, nearest to the origin first.
    Rounding moves a root of multiplicity m by about 10^(−16/m). So a root that is real,
    or on the unit circle, to within rounding error is returned as exactly that.

    A model is stationary if every root of $φ(z)$ lies outside the unit circle, and invertible if
    every root of $θ(z)$ does.

    >>> roots([1, -0.25, -0.125]).real  # (1 − z/2)(1 + z/4)
    array([ 2., -4.])
    """
    c = np.asarray(polynomial, dtype=float)
    c = c[: np.flatnonzero(np.abs(c) > 1e-100)[-1] + 1]
    if len(c) == 1:
        return np.zeros(0, dtype=complex)
    with np.errstate(all="ignore"):
        # 1 + c₁z + … + c_p zᵖ = 0 when λ = 1/z solves λᵖ + c₁λᵖ⁻¹ + … + c_p = 0
        z = 1 / np.roots(c).astype(complex)  # accurate even when the last term is tiny
        z = z[np.isfinite(z)]
        z = _move_within_rounding(c, z, z.real + 0j)
        z = _move_within_rounding(c, z, z / np.abs(z))
    if period > 1:
        # zˢ = u has the s solutions u^(1/s) e^{2πij/s}
        turns = np.exp(2j * np.pi * np.arange(period) / period)
        z = np.outer(z ** (1 / period), turns).ravel()
        z.imag[np.abs(z.imag) < 1e-14 * np.abs(z)] = 0
    return nearest_first(z)


def roots_of(coefficients: ArrayLike, period: int = 1) -> Roots:
    """Return the roots of 1 + c₁zˢ + c₂z²ˢ + …, given c₁, c₂, … without the leading 1.

    >>> roots_of([-0.5]).real
    array([2.])
    """
    if (degree := np.size(coefficients)) > MAX_DEGREE:
        raise ValueError(
            f"The degree of a polynomial to solve can be at most {MAX_DEGREE:,}, not {degree:,}."
        )
    return roots(lag_polynomial(coefficients), period)


def nearest_first(z: Roots) -> Roots:
    """Sort roots by modulus. In a conjugate pair, the one above the real axis comes first.

    >>> nearest_first(np.array([3, 1 - 1j, 1 + 1j]))
    array([1.+1.j, 1.-1.j, 3.+0.j])
    """
    return z[np.lexsort((-z.imag, np.abs(z).round(10)))]


def _move_within_rounding(c: Array, z: Roots, target: Roots) -> Roots:
    """Move each root to its target if the polynomial is zero, to rounding, there and halfway."""
    distance = np.abs(target - z) / np.abs(z)
    if not ((distance > 0) & (distance < 0.05)).any():
        return z
    way = np.array([target, (z + target) / 2])
    rounding = 2e-15 * power_series.polyval(np.abs(way), np.abs(c))
    is_zero = (np.abs(power_series.polyval(way, c)) <= rounding).all(axis=0)
    return np.where((is_zero & (distance < 0.05)) | (distance < 1e-13), target, z)


def outside_unit_circle(z: ArrayLike) -> bool:
    """Return whether every |z| exceeds 1 by more than rounding error.

    >>> outside_unit_circle([2, -1.25]), outside_unit_circle([2, -1])
    (True, False)
    """
    return bool((np.abs(z) > 1 + 1e-13).all())


def from_roots(z: ArrayLike) -> Array:
    """Return (1 − B/z₁)(1 − B/z₂)…, for roots that are real or come in conjugate pairs.

    >>> from_roots([2, -4])
    array([ 1.   , -0.25 , -0.125])
    """
    z = np.atleast_1d(np.asarray(z, dtype=complex))
    if not (np.isfinite(z).all() and z.all()):
        raise ValueError("A root of a lag polynomial must be finite and cannot be 0.")
    polynomial = np.atleast_1d(np.poly(1 / z))
    if np.abs(polynomial.imag).max() > 1e-8 * np.abs(polynomial).max():
        raise ValueError("Complex roots must come in conjugate pairs: give a − bi with a + bi.")
    return polynomial.real.astype(float)


def reflect_roots(polynomial: Array) -> tuple[Array, float]:
    """The invertible twin of a moving average (lesson 4, "invertible_twin").

        γ₀ = σ² (1 + θ²) = σ² θ² (1 + θ⁻²)
        γ₁ = σ² θ = σ² θ² θ⁻¹

    Replace each root z inside the unit circle by 1 / conj(z). Return the new
    polynomial, and the factor Π 1/|z|² for σ² that keeps the autocovariances.

    So $θ⁻¹$ with variance $σ² θ²$ has the same autocovariances, root by root.

    >>> reflect_roots(np.array([1, 2.0]))
    (array([1. , 0.5]), 4.0)
    """
    z = roots(polynomial)
    inside = np.abs(z) < 1
    if not inside.any():
        return polynomial, 1.0
    # |1 − e^{−iω}/z|² = |1 − conj(z) e^{−iω}|² / |z|²: the spectrum keeps its shape
    reflected = from_roots(np.where(inside, 1 / z.conj(), z))
    padded = np.pad(reflected, (0, len(polynomial) - len(reflected)))
    return padded, float(np.prod(np.abs(z[inside]) ** -2.0))


def smallest_modulus(coefficients: Array, limit: float) -> float:
    """Return the modulus of the smallest root of 1 + c₁z + c₂z² + …, or `limit` if that is less.

    >>> smallest_modulus(np.array([-0.5]), limit=10)
    2.0
    """
    if (
        not len(coefficients)
        or np.abs(coefficients) @ limit ** np.arange(1, len(coefficients) + 1) < 1
    ):
        return limit  # within this radius the other terms sum to less than 1
    return min(limit, float(abs(roots_of(coefficients)[0])))
