"""TODO"""

import numpy as np

from .base import Array


def box_cox(y: Array, lam: float) -> Array:
    """The power λ of y, shifted so that it tends to log y as λ tends to 0."""
    with np.errstate(divide="ignore", over="ignore"):
        # z = (y^λ − 1) / λ, where expm1(x) = eˣ − 1 stays accurate for a small λ
        return np.log(y) if lam == 0 else np.expm1(lam * np.log(y)) / lam


def inverse_box_cox(z: Array, lam: float | None) -> Array:
    """Undo `box_cox`, if there was one. Past its range lie 0 and infinity."""
    if lam is None:
        return z
    with np.errstate(divide="ignore", over="ignore"):
        # y = (1 + λz)^(1/λ)
        return np.exp(z if lam == 0 else np.log1p(np.maximum(lam * z, -1)) / lam)


def guerrero_criterion(lam: float, mean: Array, sd: Array) -> float:
    """How much the spread varies, under the power λ, among blocks of the series."""
    # sd(z) ≈ sd(y) / mean(y)^(1 − λ)
    spread = sd / mean ** (1 - lam)
    return spread.std(ddof=1) / spread.mean()


def difference(y: Array, d: int, lag: int = 1) -> Array:
    """(1 − B^lag)ᵈ y_t, which is d × lag values shorter."""
    for _ in range(d):
        # (1 − Bˢ) y_t = y_t − y_{t−s}
        y = y[lag:] - y[:-lag]
    return y


def undifference(w: Array, initial: Array, d: int, lag: int = 1) -> Array:
    """Undo `difference`, given the d × lag values that it lost."""
    for k in reversed(range(d)):
        steps = np.append(difference(initial, k, lag)[:lag], w)
        # y_t = w_t + y_{t−s}: a running sum within each season
        seasons = np.pad(steps, (0, -len(steps) % lag)).reshape(-1, lag)
        w = seasons.cumsum(axis=0).ravel()[: len(steps)]
    return w


def is_constant(values: Array, size: float = 0.0) -> bool:
    """Whether the values differ by no more than rounding in numbers of their (or this) size."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)  # these skip NaN
    return bool(high - low <= 4e-15 * max(abs(low), abs(high), size))
