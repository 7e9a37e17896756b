"""The linear part of a model, μ + β′x_t, in coordinates where the columns' units cannot matter."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tsedu.concepts.base import Array
from tsedu.engine.orders import Orders

ROUNDING = 1e-11  # of a column's size
COLLINEAR = 1e-7  # of its variation


class Design(NamedTuple):
    """Orthonormal columns with the span of the free ones, and the way back to μ and β."""

    series: Array  # w less its least-squares fit, and then the columns
    first: Array  # μ and β by ordinary least squares, with any that are fixed
    basis: Array  # (μ, β) = first + shift @ basis, for a shift along the columns

    def coefficients(self, shift: Array) -> Array:
        return self.first + shift @ self.basis

    def covariance(self, gram: Array) -> Array:
        """(XᵀΩ⁻¹X)⁻¹, from the products of the whitened columns."""
        return self.basis.T @ np.linalg.solve(gram, self.basis)


class Unidentified(ValueError):
    """A regressor whose coefficient the data cannot determine."""


def design(
    w: Array, X: Array, sizes: Array, centre: float, o: Orders, known: Callable[[Array], Array]
) -> Design:
    """For the differences w and X, a row for each regressor, which had these sizes before.

    `known` keeps what the values that are present say of each row.
    """
    X, sizes = (
        np.vstack([np.ones((int(o.constant), len(w))), X]),
        np.append([1] * o.constant, sizes),
    )
    first, free = o.held[o.n_arma :].copy(), o.free[o.n_arma :]
    first[: o.constant] = centre
    w, columns, back = w - first @ X, X[free], np.eye(len(X))[free]
    if not (o.regressors and free.any()):
        return Design(np.vstack([w, columns]), first, back)

    # One QR factorisation, with w last, regresses each row on those before it.
    rows = known(np.vstack([columns, w]))
    R = np.linalg.qr(rows.T, "r") / np.sqrt(rows.shape[1])
    R = np.vstack([R, np.zeros((len(rows) - len(R), len(rows)))])
    names = [name for name, is_free in zip(o.labels[o.n_arma :], free, strict=True) if is_free]
    _require_independent(R, sizes[free], names, o)
    inverse = np.linalg.inv(R[:-1, :-1]).T
    columns, shift, basis = inverse @ columns, R[:-1, -1], inverse @ back
    series = np.vstack([w - shift @ columns, columns])
    return Design(series, first + shift @ basis, basis)


def _require_independent(R: Array, sizes: Array, names: list[str], o: Orders) -> None:
    """Refuse the first column that those before it explain, and name them."""
    has_mean, lengths = names[0] == "mean" and o.constant, np.linalg.norm(R, axis=0)
    variation = np.linalg.norm(R[int(has_mean) :, :-1], axis=0)
    lost = np.abs(R.diagonal()[:-1]) <= COLLINEAR * variation + ROUNDING * sizes
    if not lost.any():
        return
    j = int(lost.argmax())
    name, after = f"The column {names[j]!r} of x", " once differenced" * bool(o.lost)
    if sizes[j] == 0:
        raise Unidentified(f"{name} is zero wherever y has a value, so its effect is unknown.")
    if lengths[j] <= ROUNDING * sizes[j]:
        raise Unidentified(
            f"{name} is removed by differencing (d = {o.d}, D = {o.D}): x is differenced with y, "
            "and nothing of this column is left. Drop it, or difference less."
        )
    shares = np.abs(np.linalg.solve(R[:j, :j], R[:j, j])) * lengths[:j]
    others = [names[i] for i in np.flatnonzero(shares > 1e-6 * variation[j] + ROUNDING * sizes[j])]
    if has_mean and others in (["mean"], []):
        raise Unidentified(
            f"{name} is constant{after}, so it is collinear with the model's own constant. "
            "Drop the column, or pass constant=False."
        )
    remedy = ", or pass constant=False" * (has_mean and "mean" in others)
    raise Unidentified(
        f"{name} is collinear{after} with {', '.join(map(repr, others))}: it is a weighted sum of "
        f"{'that' if len(others) == 1 else 'those'}, so their effects cannot be told apart. "
        f"Drop one{remedy}."
    )
