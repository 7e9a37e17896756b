"""Spectra: how a series' variance is divided among frequencies (lesson 14).

The spectral density belongs to a model, and the periodogram is its estimate from data. Both are
on one scale, with the frequency ω in radians a step.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from .base import Array


def spectral_density(phi: Array, theta: Array, sigma2: float, omega: Array) -> Array:
    """The spectral density (lesson 14, "spectrum").

        f(ω) = [σ² |θ(e^{−iω})|²] / [2π |φ(e^{−iω})|²]

    Return f(ω) of a stationary ARMA process, at frequencies ω in radians a step.

    >>> spectral_density(np.array([0.5]), np.array([]), 2 * np.pi, omega=np.array([0.0]))
    array([4.])
    """
    # φ(z) = 1 − φ₁z − … and θ(z) = 1 + θ₁z + …, at z = e^{−iω}
    z = np.exp(-1j * omega)
    ar, ma = polyval(z, np.append(1, -phi)), polyval(z, np.append(1, theta))
    # f(ω) = σ² |θ(z)|² / (2π |φ(z)|²)
    return sigma2 * np.abs(ma) ** 2 / (2 * np.pi * np.abs(ar) ** 2)


class Periodogram(NamedTuple):
    """Power at the Fourier frequencies ω_j = 2πj/n, j = 1 … ⌊n/2⌋, in radians a step."""

    omega: Array
    power: Array

    @property
    def period(self) -> Array:
        """2π/ω: the length of each cycle, in steps."""
        return 2 * np.pi / self.omega


def periodogram(y: Array, span: int) -> Periodogram:
    """The periodogram (lesson 14, "periodogram").

        I(ω) = [|Σ (y_t − ȳ) e^{−iω t}|²] / [2π n]

    Return I(ω), averaged over an odd `span` of neighbouring frequencies.

    >>> result = periodogram(np.array([1.0, 0, -1, 0]), span=1)
    >>> print(result.period, result.power * 2 * np.pi)
    [4. 2.] [1. 0.]
    """
    n = len(y)
    # I(ω_j) = |Σ_t (y_t − ȳ) e^{−iω_j t}|² / (2πn), at ω_j = 2πj/n
    power = np.abs(np.fft.fft(y - y.mean())) ** 2 / (2 * np.pi * n)
    if span > 1:
        power[0] = power[1]  # subtracting the mean made I(0) zero
        # Î(ω_j) = Σ_k w_k I(ω_{j+k}), with equal weights but for a half at each end
        weights = np.concatenate([[0.5], np.ones(span - 2), [0.5]]) / (span - 1)
        power = np.convolve(np.pad(power, span // 2, "wrap"), weights, "valid")
    j = np.arange(1, n // 2 + 1)
    return Periodogram(2 * np.pi * j / n, power[j])
