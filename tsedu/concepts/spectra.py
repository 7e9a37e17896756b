"""TODO"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from .base import Array


def spectral_density(phi: Array, theta: Array, sigma2: float, omega: Array) -> Array:
    """How the variance is shared among the frequencies ω, in radians a step."""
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
    """The periodogram, averaged over an odd `span` of neighbouring frequencies."""
    n = len(y)
    # I(ω_j) = |Σ_t (y_t − ȳ) e^{−iω_j t}|² / (2πn), at ω_j = 2πj/n
    power = np.abs(np.fft.fft(y - y.mean())) ** 2 / (2 * np.pi * n)
    if span > 1:
        power[0] = power[1]  # removing the mean left a hole at ω = 0
        # Î(ω_j) = Σ_k w_k I(ω_{j+k}), with equal weights but for a half at each end
        weights = np.concatenate([[0.5], np.ones(span - 2), [0.5]]) / (span - 1)
        power = np.convolve(np.pad(power, span // 2, "wrap"), weights, "valid")
    j = np.arange(1, n // 2 + 1)
    return Periodogram(2 * np.pi * j / n, power[j])
