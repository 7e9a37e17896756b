"""Processes: from white noise to ARMA (lessons 1 to 5).

There are no data in this chapter. It starts with the shocks ε_t, sums them to make a random
walk, and filters them to make an ARMA process. It then finds what that process's coefficients
imply: the effect of one shock on later values, and from that the autocovariances.
"""

import numpy as np

from .base import Array, Random


def white_noise(n: int, sigma: float, kind: str, df: float, rng: Random) -> Array:
    """White noise (lesson 1, "white_noise").

        E(ε_t) = 0
        Var(ε_t) = σ²
        Cov(ε_t, ε_{t+k}) = 0

    Draw n shocks with standard deviation σ. `kind` is "gaussian", "student-t" with
    ν = `df`, or "weak", which is uncorrelated but not independent.

    >>> e = white_noise(100_000, 2.0, "gaussian", 0, np.random.default_rng(1))
    >>> print(e.var().round(1))
    4.0
    """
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
    """The random walk (lesson 1, "random_walk").

        y_t = δ + y_{t−1} + ε_t

    Return y₁ … y_n from the shocks ε₁ … ε_n and the drift δ, with y₀ = 0.

    >>> random_walk(np.array([1.0, -2, 0]), drift=1)
    array([2., 1., 2.])
    """
    # y_t = δ + y_{t−1} + ε_t = (δ + ε₁) + … + (δ + ε_t)
    return np.cumsum(drift + shocks)


def simulate(phi: Array, theta: Array, mu: float, shocks: Array) -> Array:
    """Simulating an ARMA process (lesson 1, "simulate").

        y_t − μ = Σ φ_j (y_{t−j} − μ) + ε_t + Σ θ_j ε_{t−j}

    Return the ARMA path for these shocks. Before the start, y = μ and ε = 0.

    This function is the definition. `ARIMA.simulate` runs the same recursion by a faster route, and
    a test holds the two equal on random models. When it draws its own shocks, it starts a
    stationary model in its stationary law.

    >>> simulate(np.array([0.5]), np.array([]), 10, shocks=np.array([4.0, 0, 0]))
    array([14., 12., 11.])
    """
    x = np.zeros(len(shocks))
    for t in range(len(shocks)):
        # x_t = φ₁x_{t−1} + … + φ_p x_{t−p} + ε_t + θ₁ε_{t−1} + … + θ_q ε_{t−q}
        ar = sum(phi_j * x[t - j] for j, phi_j in enumerate(phi[:t], 1))
        ma = sum(theta_j * shocks[t - j] for j, theta_j in enumerate(theta[:t], 1))
        x[t] = ar + shocks[t] + ma
    # y_t = μ + x_t
    return mu + x


def psi_weights(phi: Array, theta: Array, lags: int) -> Array:
    """The ψ and π weights (lesson 3, "psi_weights").

        ψ(B) = θ(B) / φ(B)
        π(B) = φ(B) / θ(B)

    Return ψ₀ … ψ_lags, where ψ_k is the effect of a shock k steps later.
    Pass −θ as `phi` and −φ as `theta` to get the π weights.

    >>> psi_weights(np.array([0.5]), np.array([0.3]), 3)
    array([1. , 0.8, 0.4, 0.2])
    """
    psi = np.concatenate([[1.0], theta, np.zeros(lags)])[: lags + 1]
    for k in range(1, lags + 1):
        # ψ_k = θ_k + φ₁ψ_{k−1} + … + φ_p ψ_{k−p}, with θ_k = 0 past q
        psi[k] += phi[:k] @ psi[k - 1 :: -1][: len(phi)]
    return psi


def arma_acvf(phi: Array, theta: Array, lags: int) -> Array:
    """The exact autocovariances of a model (lesson 3, "arma_acvf").

        γ_k − Σ φ_j γ_{k−j} = σ² Σ θ_{k+j} ψ_j

    Return γ₀ … γ_lags of a stationary ARMA process with σ² = 1.
    They solve γ_k − Σ_j φ_j γ_{|k−j|} = c_k.

    >>> arma_acvf(np.array([]), np.array([0.5]), 2)  # an MA(1): 1 + θ², θ, 0
    array([1.25, 0.5 , 0.  ])
    """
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
