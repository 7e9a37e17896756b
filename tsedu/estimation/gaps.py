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
from numpy.typing import NDArray
from scipy import sparse
from scipy.signal import lfilter
from scipy.sparse.linalg import splu

from tsedu.estimation.banded import ar_filtered, covariance_band
from tsedu.processes.checks import Array


class Gaps:
    """Where a series is missing, and what that means under the differencing polynomial delta."""

    def __init__(self, missing: NDArray[np.bool_], delta: Array) -> None:
        lost, n = len(delta) - 1, len(missing)
        gaps = np.flatnonzero(missing)
        # A gap takes up its own row. Differencing leaves the earliest gaps none, so they wait.
        times = np.concatenate([_first_informative_times(missing, delta), gaps[gaps >= lost]])
        self.counted = np.ones(n - lost, dtype=bool)
        self.counted[times - lost] = False
        self._time_order = np.argsort(np.concatenate([np.arange(lost, n), times + 0.5]))
        lags = np.flatnonzero(delta)
        differences = sparse.diags(delta[lags], lost - lags, (n - lost, n), format="csc")
        self._effect_on_w = differences[:, gaps]

    def innovations(self, ar: Array, ma: Array, x: Array, constant: bool) -> tuple[Array, Array]:
        """As `banded.innovations`, for one model. Any guess in a gap of x gives the same answer.

        At a gap, e × sd is the guess less its prediction.
        """
        n, p = len(x), len(ar) - 1
        band = covariance_band(ar[None], ma[None], n)[0].T
        lower = sparse.dia_matrix((band, -np.arange(len(band))), (n, n)).tocsc()
        lags = np.flatnonzero(ar)
        weights = ar[lags, None] * ((np.arange(n) + lags[:, None] >= p) | (lags[:, None] == 0))
        A = sparse.dia_matrix((weights, -lags), (n, n)).tocsc() @ self._effect_on_w
        K = sparse.bmat([[lower + sparse.tril(lower, -1).T, A], [A.T, None]], format="csc")
        z = np.zeros((K.shape[0], 1 + constant))
        z[:n] = ar_filtered(ar[None], x, constant)[:, 0].T

        order, rows = self._time_order, self._time_order < n
        try:
            factors = splu(K[order][:, order].tocsc(), "NATURAL", diag_pivot_thresh=0, panel_size=1)
        except RuntimeError as error:
            raise np.linalg.LinAlgError("K is singular to rounding.") from error
        U = factors.U
        variances = U.diagonal()[rows]
        if (variances <= 0).any():
            raise np.linalg.LinAlgError("Ω is singular to rounding.")
        errors = (U @ factors.solve(z[order]))[rows].T  # K = LU, so U K⁻¹z = L⁻¹z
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
    effects[:, :lost] = lfilter(delta, [1.0], effects[:, :lost])
    effects = lfilter([1.0], delta, effects) * ~missing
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
