"""Transforms: making a series stationary, and undoing that afterwards (lesson 9).

A power steadies a spread that grows with the level, and differences remove a trend or a season.
Each has an inverse, which takes forecasts back to the scale of the data.
"""

import numpy as np

from .base import Array


def box_cox(y: Array, lam: float) -> Array:
    """The Box–Cox transform (lesson 9, "box_cox").

        z_t = [y_t^λ − 1] / λ

    Return y to the power λ, scaled so that it tends to log y as λ tends to 0.

    >>> box_cox(np.array([1.0, 4, 9]), 0.5)
    array([0., 2., 4.])
    """
    with np.errstate(divide="ignore", over="ignore"):
        # z = (y^λ − 1) / λ, where expm1(x) = eˣ − 1 stays accurate for a small λ
        return np.log(y) if lam == 0 else np.expm1(lam * np.log(y)) / lam


def inverse_box_cox(z: Array, lam: float | None) -> Array:
    """The inverse Box–Cox transform (lesson 9, "inv_box_cox").

        y_t = (1 + λ z_t)^{1/λ}

    Undo `box_cox`, unless λ is None. A z out of range gives 0 or infinity.

    >>> inverse_box_cox(np.array([0.0, 2, 4]), 0.5)
    array([1., 4., 9.])
    """
    if lam is None:
        return z
    with np.errstate(divide="ignore", over="ignore"):
        # y = (1 + λz)^(1/λ)
        return np.exp(z if lam == 0 else np.log1p(np.maximum(lam * z, -1)) / lam)


def guerrero_criterion(lam: float, mean: Array, sd: Array) -> float:
    """Guerrero's choice of the power (lesson 9, "box_cox_lambda").

        spread = sd / [mean^{1−λ}]

    Return the coefficient of variation of the blocks' spreads under the power λ,
    from each block's mean and standard deviation (Guerrero, 1993).

    `ts.box_cox_lambda` cuts the series into blocks, and takes the $λ$ that makes this least.

    >>> print(guerrero_criterion(0, mean=np.array([10.0, 20]), sd=np.array([1.0, 2])))
    0.0
    """
    # sd(z) ≈ sd(y) / mean(y)^(1 − λ)
    spread = sd / mean ** (1 - lam)
    return spread.std(ddof=1) / spread.mean()


def difference(y: Array, d: int, lag: int = 1) -> Array:
    """Differences (lesson 9, "diff").

        w_t = (1 − B^s)^d y_t

    Return (1 − Bˢ)ᵈ y_t with s = `lag`. It is d × s values shorter than y.

    >>> difference(np.array([1.0, 4, 9, 16]), 2)
    array([2., 2.])
    """
    for _ in range(d):
        # (1 − Bˢ) y_t = y_t − y_{t−s}
        y = y[lag:] - y[:-lag]
    return y


def undifference(w: Array, initial: Array, d: int, lag: int = 1) -> Array:
    """Undoing differences (lesson 9, "undiff").

        y_t = w_t + y_{t−s}

    Undo `difference`, given the first d × lag values of y as `initial`.

    >>> undifference(np.array([2.0, 2]), np.array([1.0, 4]), 2)
    array([ 1.,  4.,  9., 16.])
    """
    for k in reversed(range(d)):
        steps = np.append(difference(initial, k, lag)[:lag], w)
        # y_t = w_t + y_{t−s}: a running sum within each season
        seasons = np.pad(steps, (0, -len(steps) % lag)).reshape(-1, lag)
        w = seasons.cumsum(axis=0).ravel()[: len(steps)]
    return w


def is_constant(values: Array, size: float = 0.0) -> bool:
    """Return whether the values differ only by rounding error, as the differences of a line do.

    `size` is the size of the numbers from which they were computed, if those were larger.

    >>> is_constant(difference(np.array([0.1, 0.2, 0.3]), 1))
    True
    """
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)  # these skip NaN
    return bool(high - low <= 4e-15 * max(abs(low), abs(high), size))
