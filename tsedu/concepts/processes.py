"""TODO"""

import numpy as np

from .base import Array, Random


def white_noise(n: int, sigma: float, kind: str, df: float, rng: Random) -> Array:
    """n shocks of variance σ². Only the last kind is not independent."""
    if kind == "gaussian":
        # ε_t = σ z_t, with z_t standard normal
        return sigma * rng.standard_normal(n)
    if kind == "student-t":
        # ε_t = σ √((ν − 2) / ν) T_t, as Student's T has variance ν / (ν − 2)
        return sigma * np.sqrt((df - 2) / df) * rng.standard_t(df, n)
    # ε_t = σ z_t z_{t−1}
    z = rng.standard_normal(n + 1)
    return sigma * z[1:] * z[:-1]


def random_walk(shocks: Array, drift: float) -> Array:
    """y₁ … y_n, from y₀ = 0."""
    # y_t = δ + y_{t−1} + ε_t = (δ + ε₁) + … + (δ + ε_t)
    return np.cumsum(drift + shocks)


def simulate(phi: Array, theta: Array, mu: float, shocks: Array) -> Array:
    """The ARMA path that these shocks drive, starting from rest at μ."""
    x = np.zeros(len(shocks))
    for t in range(len(shocks)):
        # x_t = φ₁x_{t−1} + … + φ_p x_{t−p} + ε_t + θ₁ε_{t−1} + … + θ_q ε_{t−q}
        ar = sum(phi_j * x[t - j] for j, phi_j in enumerate(phi[:t], 1))
        ma = sum(theta_j * shocks[t - j] for j, theta_j in enumerate(theta[:t], 1))
        x[t] = ar + shocks[t] + ma
    # y_t = μ + x_t
    return mu + x


def psi_weights(phi: Array, theta: Array, lags: int) -> Array:
    """ψ₀ … ψ_lags. With −θ for φ and −φ for θ, it gives the π weights."""
    psi = np.concatenate([[1.0], theta, np.zeros(lags)])[: lags + 1]
    for k in range(1, lags + 1):
        # ψ_k = θ_k + φ₁ψ_{k−1} + … + φ_p ψ_{k−p}, with θ_k = 0 past q
        psi[k] += phi[:k] @ psi[k - 1 :: -1][: len(phi)]
    return psi


def arma_acvf(phi: Array, theta: Array, lags: int) -> Array:
    """γ₀ … γ_lags when σ² = 1. They solve γ_k − Σ_j φ_j γ_{|k−j|} = c_k."""
    p, q = len(phi), len(theta)
    psi, ma = psi_weights(phi, theta, q), np.append(1, theta)
    # c_k = θ_k ψ₀ + … + θ_q ψ_{q−k}, with θ₀ = 1; it is zero past q
    c = np.zeros(max(lags, p, q) + 1)
    c[: q + 1] = [ma[k:] @ psi[: q + 1 - k] for k in range(q + 1)]
    # The equations for k = 0 … p hold only γ₀ … γ_p, so solve those together.
    A, rows, gamma = np.eye(p + 1), np.arange(p + 1), np.zeros(len(c))
    for j, phi_j in enumerate(phi, 1):
        A[rows, abs(rows - j)] -= phi_j
    gamma[: p + 1] = np.linalg.solve(A, c[: p + 1])
    for k in range(p + 1, lags + 1):
        # γ_k = c_k + φ₁γ_{k−1} + … + φ_p γ_{k−p}
        gamma[k] = c[k] + phi @ gamma[k - p : k][::-1]
    return gamma[: lags + 1]
