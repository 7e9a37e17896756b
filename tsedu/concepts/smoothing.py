"""Exponential smoothing: forecasts from weighted averages of the past (lessons 9 and 18).

Simple smoothing follows a level. The ETS models add a slope and a season, and include Holt's and
Holt–Winters' methods. One recursion serves them all, and gives their likelihood and their
forecasts (Hyndman, Koehler, Ord and Snyder, 2005). The additive ones are ARIMA processes. The
theta method is simple smoothing with half the series' trend (Hyndman and Billah, 2003).
"""

from collections.abc import Sequence
from math import isnan
from typing import Any, NamedTuple

import numpy as np

from .base import Array, Working
from .polynomials import solve


def exponential_smoothing(y: Array, alpha: float, initial: float | None) -> Array:
    """Simple exponential smoothing (lesson 9, "exponential_smoothing").

        ℓ_t = α y_t + (1 − α) ℓ_{t−1}

    Return the levels ℓ₀ … ℓ_n. Without `initial`, least squares chooses ℓ₀.

    `solve(a, x)` runs the recursion $a(B) y_t = x_t$ forward from zero.

    >>> exponential_smoothing(np.array([4.0, 8]), alpha=0.5, initial=0)
    array([0., 2., 5.])
    """
    # ℓ_t = α y_t + (1 − α) ℓ_{t−1}, or (1 − (1 − α)B) ℓ_t = α y_t: first with ℓ₀ = 0
    level = np.append(0, solve(np.array([1, alpha - 1]), alpha * y))
    # Any other ℓ₀ adds (1 − α)ᵗ ℓ₀ to ℓ_t
    decay = (1 - alpha) ** np.arange(len(y) + 1)
    if initial is None:
        # ℓ₀ is the slope of the errors y_t − ℓ_{t−1} on (1 − α)ᵗ⁻¹
        initial = float((y - level[:-1]) @ decay[:-1] / (decay[:-1] @ decay[:-1]))
    return level + initial * decay


class Parameters(NamedTuple):
    """An ETS model's weights and states. Each is a number, or an array for many models."""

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
    """Smoothing a level, a slope and a season (lesson 18, "ets").

        e_t = y_t − (ℓ_{t−1} + φ b_{t−1} + S_{t−s})
        ℓ_t = ℓ_{t−1} + φ b_{t−1} + α e_t
        b_t = φ b_{t−1} + β e_t
        S_t = S_{t−s} + γ e_t

    Return the one-step forecasts of y, and the states before and after each value.
    `multiplicative` says whether the season multiplies the trend or adds to it.

    With no trend $b = β = 0$, with no damping $φ = 1$, and with no season $S = γ = 0$. `ts.ets`
    passes arrays in `start`, so that one loop serves hundreds of trial values.

    >>> holt = Parameters(0.5, 0.25, gamma=0, phi=1, level=0, slope=1, season=[0])
    >>> states = ets_recursion(np.array([5.0]), holt)  # μ₁ = 1, so e₁ = 4
    >>> print(states.level, states.slope)
    [0. 3.] [1. 2.]
    """
    alpha, beta, gamma, phi = start.alpha, start.beta, start.gamma, start.phi
    level, slope, season = [start.level], [start.slope], list(start.season)
    fitted = []
    for t, value in enumerate(y):
        # T_t = ℓ_{t−1} + φ b_{t−1}, and S = S_{t−s}
        growth = phi * slope[t]
        T, S = level[t] + growth, season[t]
        # μ_t = T_t + S, or T_t × S
        fitted.append(T * S if multiplicative else T + S)
        # e_t = y_t − μ_t. A missing value has no error, so no correction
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
    """The likelihood of an ETS model (lesson 18, "ets_likelihood").

        log L = −(n/2) (log([2π Σ ε_t²] / n) + 1) − Σ log |k_t|

    Return the log-likelihood of the one-step errors e_t = y_t − μ_t, at the best σ².
    `size` is k_t, which is 1 for additive errors and μ_t for multiplicative ones.

    >>> print(ets_likelihood(np.array([1.0, -1]), np.ones(2)).loglik.round(4))  # −log(2π) − 1
    -2.8379
    """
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
    """Forecasts from an ETS model (lesson 18, "ets_forecast").

        ŷ_{n+h} = ℓ_n + (φ + … + φ^h) b_n + S
        v_h = σ² (1 + ψ₁² + … + ψ_{h−1}²)

    Return the mean and variance of the next h values, from the last states.
    `relative` says that the errors multiply, and `multiplicative` that the season does.

    If both the errors and the season multiply, this is exact for one period. `product_moments`, in
    the same file, then gives the exact values at every step.

    >>> last = Parameters(0.5, 0.25, gamma=0, phi=1, level=3.0, slope=2, season=[0])
    >>> result = ets_forecast(last, 1, h=2, relative=False, multiplicative=False)
    >>> print(result.mean, result.variance)
    [5. 7.] [1.     1.5625]
    """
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
    """Return the exact mean and variance of h forecasts when the errors and the season multiply.

    `ets_forecast` is then exact for one period only, because after that one error has changed
    both T and S. So this follows z = (ℓ, b) × S for each season. A step multiplies z by
    (F + g wᵀε)(1 + γε), with γ = 0 in the other seasons. The moments of z are of degree four in
    ε, so a weighted mean over three values of ε gives them exactly.

    >>> last = Parameters(0.5, 0, gamma=0.1, phi=1, level=10, slope=0, season=[2, 0.5])
    >>> product_moments(last, sigma2=0.01, h=1)  # 10 × 2, and σ² × 20²
    (array([20.]), array([4.]))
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


def ets_ma_polynomial(
    alpha: float,
    beta: float,
    gamma: float,
    phi: float,
    s: int,
) -> Array:
    """The ARIMA process that an additive ETS model is (lesson 18, "ets_as_arima").

        θ(B) = (1 − φ B)(1 − B^s) ψ(B)

    Return θ(B) in (1 − φB)(1 − Bˢ) y_t = θ(B) ε_t. Pass φ = 0 for a model with no
    trend, and s = 1 for one with no season.

    >>> ets_ma_polynomial(0.3, 0, 0, phi=0, s=1)  # simple smoothing has θ = α − 1
    array([ 1. , -0.7,  0. ])
    """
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


def theta_forecast(
    x: Array,
    alpha: float,
    level: float,
    sigma2: float,
    h: int,
) -> ThetaForecast:
    """The theta method (lesson 18, "theta").

        ŷ_{n+h} = ℓ_n + [b / 2] (h − 1 + [1 − (1 − α)^n] / α)

    Return the mean and variance of the next h values of x, which has no season.
    α, the last level ℓ_n and σ² come from simple exponential smoothing of x.

    >>> theta_forecast(np.array([2.0, 4, 6]), alpha=1, level=6, sigma2=1, h=2).mean
    array([7., 8.])
    """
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
