"""A series and the orders to fit to it, which are the input of every ARIMA estimator."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tsedu.concepts.base import MAX_WORK, Array
from tsedu.concepts.transforms import difference, is_constant
from tsedu.engine.design import CollinearityError, Design, design
from tsedu.engine.gaps import Gaps
from tsedu.engine.orders import Orders

MAX_BAND_CELLS = 100_000_000  # n × longest lag: the memory for one likelihood


@dataclass(frozen=True, eq=False)
class Problem:
    """The values y_t, with NaN in the gaps but none at either end, and the orders.

    X has a row for each of the orders' regressors. Its values in the gaps do not matter.
    """

    y: Array
    orders: Orders
    X: Array | tuple[()] = ()

    def __post_init__(self) -> None:
        n, k = len(self.y), len(self.X)
        what, size = ("lag", self.max_lag) if self.max_lag >= k else ("columns", k)
        if n * size > MAX_BAND_CELLS or n * size**2 > MAX_WORK:
            cause = f"lags up to {size:,}" if what == "lag" else f"{k:,} regressors"
            raise ValueError(
                f"{n:,} values with {cause} are too many: n × {what} can be at most "
                f"{MAX_BAND_CELLS:,}, and n × {what}² at most {MAX_WORK:,}."
            )

    def require_enough_values(self, skipped: int = 0) -> None:
        """Raise ValueError if too few values remain after differencing and the first `skipped`."""
        o, n = self.orders, len(self.y)
        needed = skipped + (o.n_parameters + 1 if o.n_parameters > 1 else o.n_parameters)
        if self.n < needed:
            raise ValueError(
                f"Too few values for {o.name}: of {self.n + o.n_lost}, {max(self.n, 0)} are left "
                f"after differencing, and at least {needed} are needed. "
                "Use a longer series or a smaller model."
            )
        if o.P + o.Q and n - o.n_lost <= max(o.P, o.Q) * o.s:
            raise ValueError(
                f"Too few values for {o.name}: {self.n} are left after differencing, and at least "
                f"{max(o.P, o.Q) * o.s + 1} are needed to see the longest seasonal lag. "
                "Use a longer series or fewer seasonal terms."
            )

    @property
    def max_lag(self) -> int:
        """The longest lag in the likelihood's banded matrix."""
        o = self.orders
        return max(o.ar_lags + o.n_lost if self.has_gaps else o.ar_lags, o.ma_lags)

    @cached_property
    def n(self) -> int:
        """The number of values that are left after differencing."""
        return int(np.isfinite(self.y).sum()) - self.orders.n_lost

    @property
    def has_gaps(self) -> bool:
        return self.n + self.orders.n_lost < len(self.y)

    @cached_property
    def filled(self) -> Array:
        """y with its gaps linearly interpolated. The exact likelihood ignores those values."""
        return self._fill(self.y)

    def _fill(self, values: Array) -> Array:
        if not self.has_gaps:
            return values
        present = np.flatnonzero(np.isfinite(self.y))
        return np.interp(np.arange(len(self.y)), present, values[present])

    @cached_property
    def gaps(self) -> Gaps | None:
        return Gaps(np.isnan(self.y), self.orders) if self.has_gaps else None

    def _difference(self, y: Array) -> Array:
        return difference(difference(y, self.orders.D, self.orders.s), self.orders.d)

    @cached_property
    def w(self) -> Array:
        """w_t = (1 − B)ᵈ (1 − Bˢ)ᴰ y_t."""
        return self._difference(self.filled)

    @cached_property
    def _observed_w(self) -> Array:
        """The differences that involve no missing value; or all of w if there are under three."""
        if not self.has_gaps:
            return self.w
        w = self._difference(self.y)
        return w[np.isfinite(w)] if np.isfinite(w).sum() > 2 else self.w

    @cached_property
    def centre(self) -> float:
        """μ if it is fixed, the average of w if it is free, and otherwise 0."""
        o = self.orders
        return dict(o.fixed).get("mean", float(self._observed_w.mean())) if o.constant else 0.0

    @cached_property
    def differenced_X(self) -> Array:
        return self._difference(self._filled_X.T).T

    @cached_property
    def _filled_X(self) -> Array:
        rows = list(map(self._fill, self.X)) if self.has_gaps else self.X
        return np.reshape(rows, (len(rows), len(self.y)))

    @cached_property
    def _regressor_sizes(self) -> Array:
        return np.abs(self._filled_X).max(axis=1)

    @cached_property
    def design(self) -> Design:
        X, sizes = self.differenced_X, self._regressor_sizes
        return design(self.w, X, sizes, self.centre, self.orders, self._observed_part)

    def _observed_part(self, rows: Array) -> Array:
        """Remove the effect of filled values from differenced rows, by whitening as white noise."""
        if not self.gaps:
            return rows
        ar, ma = self.orders.polynomials(np.zeros(self.orders.n_arma))
        return self.gaps.innovations(ar, ma, rows)[0][:, self.gaps.counted]

    @property
    def x(self) -> Array:
        """w minus its least-squares mean and regression, so a high level costs no precision."""
        return self.design.series[0]

    def with_orders(self, orders: Orders) -> "Problem":
        return Problem(self.y, orders, self.X)

    def contains(self, other: "Problem") -> bool:
        """Whether `other`, on the same y, is this model with some terms set to zero."""
        own_rows = dict(zip(self.orders.regressors, self.differenced_X, strict=True))
        other_rows = zip(other.orders.regressors, other.differenced_X, strict=True)
        nested = self.orders.contains(other.orders)
        return nested and all(np.array_equal(own_rows[name], row) for name, row in other_rows)

    @property
    def is_identified(self) -> bool:
        """Whether the columns of the mean and the regressors are linearly independent."""
        try:
            return not len(self.X) or self.design is not None
        except CollinearityError:
            return False

    def subtract_regression(self, beta: Array) -> "Problem":
        """Return the problem for the regression's errors, n_t = y_t − β′x_t."""
        o = self.orders
        fixed = tuple(pair for pair in o.fixed if pair[0] not in o.regressors)
        orders = replace(o, regressors=(), fixed=fixed)
        return Problem(self.y - beta @ self.X, orders) if len(beta) else self

    @cached_property
    def has_no_noise(self) -> bool:
        """Whether the mean and the regressors fit the differenced series exactly, to rounding."""
        size = np.abs(self.filled).max() * 2 ** (self.orders.d + self.orders.D) / 2
        if not len(self.X):
            return is_constant(np.append(self._observed_w, self.centre), size)
        size += np.abs(self.design.ols_coefficients[-len(self.X) :]) @ self._regressor_sizes
        return is_constant(np.append(self._observed_part(self.x[None]), 0), 30 * size)
