"""Exact one-step prediction errors when values are missing.

Each gap is one more unknown in the regression z = Aβ + noise, where a column of A is the
derivative of z with respect to that value. The generalised least-squares equations have the matrix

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
    """The sparsity pattern of K for these gaps and orders. `counted` marks the residuals' times."""

    def __init__(self, missing: NDArray[np.bool_], orders: Orders) -> None:
        self.delta = differencing_polynomial(orders.d, orders.D, orders.s)
        lost, gaps = orders.n_lost, np.flatnonzero(missing)
        n, p, q = len(missing) - lost, orders.ar_lags, orders.ma_lags
        # Each gap removes one time from the likelihood: its own or, for a gap in the first d + Ds
        # values, the first later time that determines it. Its row of K follows that time's row.
        early = _first_informative_times(missing, self.delta)
        times = np.concatenate([early, gaps[gaps >= lost]]) - lost
        self.counted = np.ones(n, dtype=bool)
        self.counted[times] = False
        position = np.argsort(np.argsort(np.concatenate([np.arange(n), times + 0.5])))
        self._rows = position[:n]

        # K's entries are stored as positions in one vector: the band of Ω, φ(B)δ(B), then δ(B).
        width, filter_length = max(p, q + 1), p + lost + 1
        t, k = np.nonzero(np.arange(n)[:, None] + np.arange(width) < n)
        omega = t + k, t, t * width + k
        # A gap affects z_t, j steps later, through φ(B)δ(B), or δ(B) alone in the first p values.
        t = gaps[:, None] - lost + np.arange(filter_length)
        gap, j = np.nonzero((t >= 0) & (t < n) & ((t >= p) | (np.arange(filter_length) <= lost)))
        A = t[gap, j], n + gap, n * width + np.where(t[gap, j] < p, filter_length + j, j)
        row, column, entry = np.hstack([omega, A])
        one_side = scipy.sparse.coo_matrix(
            (entry + 1, (position[row], position[column])), (len(position),) * 2
        )
        self._entry_numbers = one_side.tocsc().maximum(one_side.T).tocsc()

    def innovations(self, ar: Array, ma: Array, x: Array) -> tuple[Array, Array]:
        """As `banded.innovations`, for one model. The values filled into x's gaps do not matter.

        At a gap, e × sd is the filled value minus its prediction.
        """
        band = covariance_band(ar[None], ma[None], x.shape[1]).ravel()
        entries = np.concatenate([band, np.convolve(ar, self.delta), self.delta])
        K = self._entry_numbers.astype(float)
        K.data = entries[self._entry_numbers.data - 1]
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
    """Return, for each gap in the first d + Ds values, the first time whose value determines it."""
    lost = len(delta) - 1
    early = np.flatnonzero(missing[:lost])
    times = np.zeros(len(early), dtype=np.intp)
    if not len(early):
        return times
    # Each row is the change in the series when one such value rises by 1 with w unchanged.
    effects = np.zeros((len(early), len(missing)))
    effects[np.arange(len(early)), early] = 1
    effects[:, :lost] = apply(delta, effects[:, :lost])
    effects = solve(delta, effects) * ~missing
    for _ in early:  # Gaussian elimination, earliest time first
        nonzero = np.abs(effects) > 1e-6
        if not nonzero.any():
            raise ValueError(
                "One season is missing in every cycle, so its seasonal differences are unknown. "
                "Drop that season and shorten the period, or leave out the seasonal difference."
            )
        time = nonzero.any(axis=0).argmax()
        gap = np.abs(effects[:, time]).argmax()
        times[gap] = time
        effects -= np.outer(effects[:, time] / effects[gap, time], effects[gap])
    return times
