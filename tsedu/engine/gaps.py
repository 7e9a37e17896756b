"""Exact one-step prediction errors when values are missing.

Each gap is one more unknown in the regression z = Aβ + noise, where a column of A is what a
change in that one value does to z. Its generalised least-squares equations have the matrix

    K = | Ω   A |
        | Aᵀ  0 |

With rows in time order K is banded too, so the cost grows with n alone, however many gaps there
are. Eliminating its rows in that order conditions on the past one step at a time: the pivot at
time t is the variance of the prediction error given the values seen so far.
"""

import numpy as np
import scipy  # which loads scipy.sparse on first use
from numpy.typing import NDArray

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import apply, differencing_polynomial, solve
from tsedu.engine.banded import ar_filtered, covariance_band
from tsedu.engine.orders import Orders


class Gaps:
    """Where a series is missing, and so where each entry of K goes, for a model of these orders."""

    def __init__(self, missing: NDArray[np.bool_], orders: Orders) -> None:
        self.delta = differencing_polynomial(orders.d, orders.D, orders.s)
        lost, gaps = orders.lost, np.flatnonzero(missing)
        n, p, q = len(missing) - lost, orders.ar_lags, orders.ma_lags
        # A gap takes up its own row. Differencing leaves the earliest gaps none, so they wait.
        early = _first_informative_times(missing, self.delta)
        times = np.concatenate([early, gaps[gaps >= lost]]) - lost
        self.counted = np.ones(n, dtype=bool)
        self.counted[times] = False
        position = np.argsort(np.argsort(np.concatenate([np.arange(n), times + 0.5])))
        self._rows = position[:n]

        # Each entry is looked up in a list: the band of Ω, then φ(B)δ(B), then δ(B).
        width, reach = max(p, q + 1), p + lost + 1
        t, k = np.nonzero(np.arange(n)[:, None] + np.arange(width) < n)
        omega = t + k, t, t * width + k
        # A gap reaches z_t, j steps later, through φ(B)δ(B); or δ(B) alone in the p kept values.
        t = gaps[:, None] - lost + np.arange(reach)
        gap, j = np.nonzero((t >= 0) & (t < n) & ((t >= p) | (np.arange(reach) <= lost)))
        A = t[gap, j], n + gap, n * width + j + reach * (t[gap, j] < p)
        row, column, entry = np.hstack([omega, A])
        half = scipy.sparse.coo_matrix(
            (entry + 1, (position[row], position[column])), (len(position),) * 2
        )
        self._layout = half.tocsc().maximum(half.T).tocsc()

    def innovations(self, ar: Array, ma: Array, x: Array) -> tuple[Array, Array]:
        """As `banded.innovations`, for one model. Any guess in a gap of x gives the same answer.

        At a gap, e × sd is the guess less its prediction.
        """
        band = covariance_band(ar[None], ma[None], x.shape[1]).ravel()
        entries = np.concatenate([band, np.convolve(ar, self.delta), self.delta])
        K = self._layout.astype(float)
        K.data = entries[self._layout.data - 1]
        z = np.zeros((K.shape[0], len(x)))
        z[self._rows] = ar_filtered(ar[None], x)[:, 0].T
        try:
            factors = scipy.sparse.linalg.splu(K, "NATURAL", diag_pivot_thresh=0, panel_size=1)
        except RuntimeError as error:
            raise np.linalg.LinAlgError("K is singular to rounding.") from error
        U = factors.U
        variances = U.diagonal()[self._rows]
        if not (variances > 0).all():
            raise np.linalg.LinAlgError("Ω is singular to rounding.")
        errors = (U @ factors.solve(z))[self._rows].T  # K = LU, so U K⁻¹z = L⁻¹z
        return errors / np.sqrt(variances), np.sqrt(variances)


def _first_informative_times(missing: NDArray[np.bool_], delta: Array) -> NDArray[np.intp]:
    """For each gap among the values that differencing starts from, the time that pins it down."""
    lost = len(delta) - 1
    early = np.flatnonzero(missing[:lost])
    times = np.zeros(len(early), dtype=np.intp)
    if not len(early):
        return times
    # Each row: how the series moves when that start value does, and its differences stay put
    effects = np.zeros((len(early), len(missing)))
    effects[np.arange(len(early)), early] = 1
    effects[:, :lost] = apply(delta, effects[:, :lost])
    effects = solve(delta, effects) * ~missing
    for _ in early:  # Gaussian elimination, earliest time first
        visible = np.abs(effects) > 1e-6
        if not visible.any():
            raise ValueError(
                "One season is missing in every cycle, so its seasonal differences are unknown. "
                "Drop that season and shorten the period, or leave out the seasonal difference."
            )
        time = visible.any(axis=0).argmax()
        gap = np.abs(effects[:, time]).argmax()
        times[gap] = time
        effects -= np.outer(effects[:, time] / effects[gap, time], effects[gap])
    return times
