"""The linear part of a model, μ + β′x_t, made orthonormal so that units cost no precision."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tsedu.concepts.base import Array
from tsedu.engine.orders import Orders

ROUNDING = 1e-11  # a remainder below this share of a column's size is rounding error
COLLINEAR = 1e-7  # a remainder below this share of a column's variation means collinearity


class Design(NamedTuple):
    """Orthonormal columns that span the free regressors, and the map from them to μ and β."""

    series: Array  # rows: the least-squares residuals of w, then the orthonormal columns
    ols_coefficients: Array  # μ and β by ordinary least squares, including any that are fixed
    basis: Array  # (μ, β) = ols_coefficients + shift @ basis; shift is the columns' coefficients

    def coefficients(self, shift: Array) -> Array:
        return self.ols_coefficients + shift @ self.basis

    def covariance(self, gram: Array) -> Array:
        """Return (XᵀΩ⁻¹X)⁻¹, given the Gram matrix of the whitened orthonormal columns."""
        return self.basis.T @ np.linalg.solve(gram, self.basis)


class CollinearityError(ValueError):
    """A regressor whose coefficient the data cannot determine. `reason` says why, as "is …"."""

    def __init__(self, column: str, reason: str, remedy: str = "") -> None:
        super().__init__(column, reason, remedy)
        self.reason = reason

    def __str__(self) -> str:
        return "The column {!r} of x {} {}".format(*self.args).rstrip()


def design(
    w: Array, X: Array, sizes: Array, centre: float, o: Orders, observed: Callable[[Array], Array]
) -> Design:
    """Return the Design for the differenced series w and regressors X (one in each row).

    `sizes` is each regressor's largest absolute value before differencing, and `centre` is the
    first estimate of μ. `observed` removes from each row the effect of values filled into gaps.
    """
    first, free = o.fixed_values[o.n_arma :].copy(), o.free[o.n_arma :]
    X = np.vstack([np.ones((int(o.constant), len(w))), X])
    if o.constant:
        first[0], sizes = centre, np.append(1, sizes)
    w, columns, selection = w - first @ X, X[free], np.eye(len(X))[free]
    if not (o.regressors and free.any()):
        return Design(np.vstack([w, columns]), first, selection)

    # One QR factorisation, with w last, regresses each row on those before it.
    rows = observed(np.vstack([columns, w]))
    R = np.linalg.qr(rows.T, "r") / np.sqrt(rows.shape[1])
    R = np.vstack([R, np.zeros((len(rows) - len(R), len(rows)))])
    names = [name for name, is_free in zip(o.labels[o.n_arma :], free, strict=True) if is_free]
    _require_full_rank(R, sizes[free], names, o)
    inverse = np.linalg.inv(R[:-1, :-1]).T
    columns, shift, basis = inverse @ columns, R[:-1, -1], inverse @ selection
    series = np.vstack([w - shift @ columns, columns])
    return Design(series, first + shift @ basis, basis)


def _require_full_rank(R: Array, sizes: Array, names: list[str], o: Orders) -> None:
    """Raise CollinearityError for the first column that is a weighted sum of earlier ones."""
    has_mean, lengths = names[0] == "mean" and o.constant, np.linalg.norm(R, axis=0)
    variation = np.linalg.norm(R[int(has_mean) :, :-1], axis=0)
    dependent = np.abs(R.diagonal()[:-1]) <= COLLINEAR * variation + ROUNDING * sizes
    if not dependent.any():
        return
    j = int(dependent.argmax())
    name, after = names[j], " once differenced" if o.n_lost else ""
    if sizes[j] == 0:
        raise CollinearityError(name, "is zero wherever y has a value, so its effect is unknown.")
    if lengths[j] <= ROUNDING * sizes[j]:
        raise CollinearityError(
            name,
            f"is removed by differencing (d = {o.d}, D = {o.D}): x is differenced with y, "
            "and nothing of this column is left.",
            "Drop it, or difference less.",
        )
    contributions = np.abs(np.linalg.solve(R[:j, :j], R[:j, j])) * lengths[:j]
    threshold = 1e-6 * variation[j] + ROUNDING * sizes[j]
    others = [names[i] for i in np.flatnonzero(contributions > threshold)]
    if has_mean and others in (["mean"], []):
        raise CollinearityError(
            name,
            f"is constant{after}, so it is collinear with the model's own constant.",
            "Drop the column, or pass constant=False.",
        )
    remedy = ", or pass constant=False" if has_mean and "mean" in others else ""
    raise CollinearityError(
        name,
        f"is collinear{after} with {', '.join(map(repr, others))}: it is a weighted sum of "
        f"{'that' if len(others) == 1 else 'those'}, so their effects cannot be told apart.",
        f"Drop one{remedy}.",
    )
