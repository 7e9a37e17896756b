"""TODO"""

from collections.abc import Sequence
from math import isnan
from typing import Any, NamedTuple

import numpy as np

from .base import Array, Working
from .polynomials import solve


def exponential_smoothing(y: Array, alpha: float, initial: float | None) -> Array:
    """The levels ℓ₀ … ℓ_n. Unless given, ℓ₀ makes the squared errors least."""
    # ℓ_t = α y_t + (1 − α) ℓ_{t−1}, or (1 − (1 − α)B) ℓ_t = α y_t: first with ℓ₀ = 0
    level = np.append(0, solve(np.array([1, alpha - 1]), alpha * y))
    # Any other ℓ₀ adds (1 − α)ᵗ ℓ₀ to ℓ_t
    decay = (1 - alpha) ** np.arange(len(y) + 1)
    if initial is None:
        # ℓ₀ is the slope of the errors y_t − ℓ_{t−1} on (1 − α)ᵗ⁻¹
        initial = float((y - level[:-1]) @ decay[:-1] / (decay[:-1] @ decay[:-1]))
    return level + initial * decay


class Parameters(NamedTuple):
    """The weights, and the states to start from. Each is a number, or an array for many models."""

    alpha: Any
    beta: Any
    gamma: Any
    phi: Any
    level: Any
    slope: Any
    season: Sequence[Any] | Array  # for the next s times, in order


class States(Working):
    fitted: Array  # μ₁ … μ_n
    level: Array  # ℓ₀ … ℓ_n
    slope: Array  # b₀ … b_n
    season: Array  # S_{1−s} … S_n


def ets_recursion(y: Array, start: Parameters, multiplicative: bool = False) -> States:
    """Forecast each value, then move each state by a share of the error."""
    alpha, beta, gamma, phi = start.alpha, start.beta, start.gamma, start.phi
    level, slope, season = [start.level], [start.slope], list(start.season)
    fitted = []
    for t, value in enumerate(y):
        # T_t = ℓ_{t−1} + φ b_{t−1}, and S = S_{t−s}
        growth = phi * slope[t]
        T, S = level[t] + growth, season[t]
        # μ_t = T_t + S, or T_t × S
        fitted.append(T * S if multiplicative else T + S)
        # e_t = y_t − μ_t. A missing value teaches nothing
        e = 0 if isnan(value) else value - fitted[t]
        # A season that multiplies divides the error: e_t / S, and e_t / T_t
        for_trend, for_season = (e / S, e / T) if multiplicative else (e, e)
        # ℓ_t = T_t + α e_t
        level.append(T + alpha * for_trend)
        # b_t = φ b_{t−1} + β e_t
        slope.append(growth + beta * for_trend)
        # S_t = S_{t−s} + γ e_t
        season.append(S + gamma * for_season)
    return States(*map(np.array, (fitted, level, slope, season)))


class ETSLikelihood(Working):
    errors: Array
    scaled: Array
    loglik: Array


def ets_likelihood(e: Array, size: Array) -> ETSLikelihood:
    """From the errors y_t − μ_t. Their size k_t is 1 if additive, and μ_t if not."""
    n = len(e)
    # ε_t = (y_t − μ_t) / k_t ~ N(0, σ²)
    errors = e / size
    # log L = −(n/2) (log(2π Σ ε_t² / n) + 1) − Σ log |k_t|, at the best σ².
    # The last sum goes inside the first as G = the geometric mean of |k_t|
    scaled = errors * np.exp(np.log(np.abs(size)).mean(axis=0))
    # log L = −(n/2) (log(2π Σ (G ε_t)² / n) + 1), so least squares finds its maximum
    loglik = -n / 2 * (np.log(2 * np.pi * (scaled**2).mean(axis=0)) + 1)
    return ETSLikelihood(errors, scaled, loglik)


class ETSForecast(Working):
    damping: Array  # φ + … + φʰ
    season: Array
    mean: Array
    psi: Array  # ψ₁ … ψ_h, as they are for an additive season
    variance: Array


def ets_forecast(
    last: Parameters,
    sigma2: float,
    h: int,
    relative: bool,
    multiplicative: bool,
) -> ETSForecast:
    """From the last states. Errors may be `relative`, a season `multiplicative`."""
    steps = np.arange(1, h + 1)
    # T_h = ℓ_n + (φ + … + φʰ) b_n, and ŷ_h = T_h + S_h, or T_h × S_h
    damping = np.cumsum(last.phi**steps)
    T, S = last.level + damping * last.slope, np.resize(last.season, h)
    mean = T * S if multiplicative else T + S
    # ψ_j = α + β (φ + … + φʲ) + γ [j is whole periods]: an error's effect j steps on
    by_trend = last.alpha + last.beta * damping
    by_season = last.gamma * (steps % len(last.season) == 0)
    own, variance = np.zeros(h), np.zeros(h)
    for i in range(h):
        a, b = by_trend[:i][::-1], by_season[:i][::-1]
        psi = a * S[i] / S[:i] + b * T[i] / T[:i] if multiplicative else a + b
        # v_h = Var(e_h) + Σ ψ_j² Var(e_{h−j}), where Var(e_h) = σ², or σ² E(μ_h²)
        inherited = psi**2 @ own[:i]
        own[i] = sigma2 * (mean[i] ** 2 + inherited if relative else 1)
        variance[i] = own[i] + inherited
    return ETSForecast(damping, S, mean, by_trend + by_season, variance)


def product_moments(last: Parameters, sigma2: float, h: int) -> tuple[Array, Array]:
    """The exact mean and variance when both the errors and the season multiply.

    `ets_forecast` is exact for one period. After that, one error has moved both T and S. So follow
    z = (ℓ, b) × S for each season: a step multiplies it by (F + g wᵀε)(1 + γε), with γ = 0 in the
    other seasons. Its moments are of degree four in ε, so three values of ε give them exactly.
    """
    s, w = len(last.season), np.array([1, last.phi])
    eps, chance = np.sqrt(3 * sigma2) * np.array([-1, 0, 1]), np.array([1, 4, 1]) / 6
    move = np.array([w, [0, last.phi]]) + np.multiply.outer(np.outer(eps, last[:2]), w)
    z, covariance = np.outer(last.season, [last.level, last.slope]), np.zeros((s, 2, 2))
    mean, variance = np.zeros((2, h))
    for i in range(h):
        # y = wᵀz (1 + ε)
        mean[i] = w @ z[i % s]
        variance[i] = (1 + sigma2) * (w @ covariance[i % s] @ w) + sigma2 * mean[i] ** 2
        own_season = 1 + last.gamma * np.outer(np.arange(s) == i % s, eps)
        A = own_season[:, :, None, None] * move  # for each season and each ε
        moved = np.einsum("seij,sj->sei", A, z)
        z = chance @ moved
        spread = (moved - z[:, None])[..., None]
        each = A @ covariance[:, None] @ A.swapaxes(2, 3) + spread * spread.swapaxes(2, 3)
        covariance = np.einsum("e,seij->sij", chance, each)
    return mean, variance


def ets_ma_polynomial(alpha: float, beta: float, gamma: float, phi: float, s: int) -> Array:
    """θ(B) in (1 − φB)(1 − Bˢ) y_t = θ(B) ε_t. No trend is φ = 0; no season, s = 1."""
    # ψ₀ = 1, and ψ_j = α + β (φ + … + φʲ), with γ added after each whole period
    j = np.arange(1, s + 2)
    psi = np.append(1, alpha + beta * np.cumsum(phi**j) + gamma * (j % s == 0))
    # θ(B) = (1 − φB)(1 − Bˢ) ψ(B), which ends at lag s + 1
    ar = np.convolve([1, -phi], [1, *[0] * (s - 1), -1])
    return np.convolve(ar, psi)[: s + 2]


class ThetaForecast(Working):
    slope: float
    lag: float
    mean: Array
    variance: Array


def theta_forecast(x: Array, alpha: float, level: float, sigma2: float, h: int) -> ThetaForecast:
    """x has no season. Simple exponential smoothing of it gave α, ℓ_n and σ²."""
    n, steps = len(x), np.arange(1, h + 1)
    # b = the least-squares slope of x_t on t
    t = np.arange(n) - (n - 1) / 2
    slope = t @ (x - x.mean()) / (t @ t)
    # A smoothed level trails a trend: lag = 1 + (1 − α) + … + (1 − α)ⁿ⁻¹ steps
    lag = np.sum((1 - alpha) ** np.arange(n))
    # x̂_{n+h} = ℓ_n + (b/2) (h − 1 + lag)
    mean = level + slope / 2 * (steps - 1 + lag)
    # v_h = σ² (1 + (h − 1) α²), as for smoothing alone
    return ThetaForecast(slope, lag, mean, sigma2 * (1 + (steps - 1) * alpha**2))
