"""The specification of an ARIMA model: its orders, mean, regressors and fixed coefficients."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import lag_polynomial
from tsedu.core.arima import ARIMA, order_name
from tsedu.core.checks import MAX_DIFFERENCES, MAX_PERIOD, real_number, whole_number
from tsedu.engine.polynomials import ar_from_partials, multiply, partials_from_ar

MAX_ORDER = 100
MAX_LAG = 2_000  # of the multiplied-out AR and MA polynomials
KINDS = "ar", "ma", "sar", "sma"


@dataclass(frozen=True)
class Orders:
    """(p, d, q)(P, D, Q)ₛ, whether there is a mean, the regressors, and what is held fixed.

    A `coef` is one vector, φ then θ then Φ then Θ, or an array with such a vector in each row.
    """

    p: int = 0
    d: int = 0
    q: int = 0
    P: int = 0
    D: int = 0
    Q: int = 0
    s: int = 1
    constant: bool = False
    regressors: tuple[str, ...] = ()
    fixed: tuple[tuple[str, float], ...] = ()

    @classmethod
    def from_arguments(cls, order: Any, seasonal: Any, constant: bool | None) -> "Orders":
        """Return the Orders for a user's arguments. Raise an error that names any invalid one."""
        p, d, q = _checked_numbers(order, "order", "pdq", "(1, 0, 1)")
        seasonal = (0, 0, 0, 1) if seasonal is None else seasonal
        P, D, Q, s = _checked_numbers(seasonal, "seasonal", "PDQs", "(0, 1, 1, 12)")
        if s < 2 and P + D + Q:
            raise ValueError(f"Seasonal terms need a period s of 2 or more, not {s}.")
        if constant not in (None, True, False):
            raise TypeError(f"constant must be True, False or None, not {constant!r}.")
        has_mean = d + D == 0 if constant is None else bool(constant)
        orders = cls(p, d, q, P, D, Q, s if P + D + Q else 1, has_mean)
        if max(orders.ar_lags, orders.ma_lags) > MAX_LAG:
            raise ValueError(f"p + P·s and q + Q·s can be at most {MAX_LAG:,}.")
        return orders

    @classmethod
    def of(cls, model: ARIMA) -> "Orders":
        return cls(*model.order, *model.seasonal_order, constant=model.mean != 0)

    def with_fixed(self, fixed: Any) -> "Orders":
        """Return these orders with the coefficients in the mapping `fixed` also fixed."""
        if fixed is None:
            return self
        if not isinstance(fixed, Mapping) and not hasattr(fixed, "to_dict"):
            raise TypeError(f"fixed must name its values, as in fixed={{'ar2': 0}}, not {fixed!r}.")
        values = dict(self.fixed)
        for label, value in fixed.items():
            if label not in self.labels:
                has = ", ".join(self.labels) or "none"
                if label == "mean":
                    has += ". For a mean or a drift, pass constant=True"
                raise ValueError(f"fixed names {label!r}, but this model's coefficients are {has}.")
            values[label] = real_number(value, f"fixed[{label!r}]")
        return replace(self, fixed=tuple((k, values[k]) for k in self.labels if k in values))

    @property
    def arima_name(self) -> str:
        name = order_name((self.p, self.d, self.q), (self.P, self.D, self.Q, self.s))
        term = {0: "mean", 1: "drift"}.get(self.d + self.D, "constant")
        return f"{name} with {term}" if self.constant else name

    @property
    def name(self) -> str:
        name = self.arima_name
        if x := self.regressors:
            on = ", ".join(x) if len(x) < 5 else f"{x[0]}, {x[1]} and {len(x) - 2} more"
            name = f"Regression on {on}, errors {name}"
        fixed = [f"{label} = {value:g}" for label, value in self.fixed]
        fixed = fixed if len(fixed) < 4 else [f"{len(fixed)} coefficients fixed"]
        return ", ".join([name, *fixed])

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        return self.p, self.q, self.P, self.Q

    @property
    def n_arma(self) -> int:
        return self.p + self.q + self.P + self.Q

    @property
    def n_parameters(self) -> int:
        """The number of estimated parameters: σ², and the coefficients, μ and β unless fixed."""
        return self.n_arma + self.constant + len(self.regressors) - len(self.fixed) + 1

    @property
    def ar_lags(self) -> int:
        return self.p + self.P * self.s

    @property
    def ma_lags(self) -> int:
        return self.q + self.Q * self.s

    @property
    def n_lost(self) -> int:
        """The number of values lost to differencing, d + Ds."""
        return self.d + self.D * self.s

    def min_length(self, exact: bool) -> int:
        """Return the shortest length of series that gives one residual, exact or conditional."""
        return 1 + self.n_lost + (0 if exact else self.ar_lags)

    @property
    def labels(self) -> list[str]:
        kinds = zip(KINDS, self.sizes, strict=True)
        labels = [f"{kind}{j + 1}" for kind, size in kinds for j in range(size)]
        return labels + (["mean"] if self.constant else []) + list(self.regressors)

    @cached_property
    def free(self) -> NDArray[np.bool_]:
        """For each label, whether it is estimated."""
        fixed = dict(self.fixed)
        return np.array([label not in fixed for label in self.labels], dtype=bool)

    @cached_property
    def fixed_values(self) -> Array:
        """For each label, its fixed value, or else 0."""
        fixed = dict(self.fixed)
        return np.array([fixed.get(label, 0.0) for label in self.labels])

    def apply_fixed(self, coef: Array) -> Array:
        """Return the ARMA coefficients, with the fixed ones replaced by their fixed values."""
        return np.where(self.free[: self.n_arma], coef, self.fixed_values[: self.n_arma])

    def insert_fixed(self, free_coef: Array) -> Array:
        """Return all the ARMA coefficients, given only those that are not fixed."""
        return self.apply_fixed(free_coef @ np.eye(self.n_arma)[self.free[: self.n_arma]])

    def contains(self, other: "Orders") -> bool:
        """Whether `other` is this model with some terms set to zero."""
        same_season = other.s == self.s or other.P + other.D + other.Q == 0
        smaller = all(a <= b for a, b in zip(other.sizes, self.sizes, strict=True))
        same_differences = (other.d, other.D) == (self.d, self.D)
        fewer = other.constant <= self.constant and set(other.regressors) <= set(self.regressors)
        keeps_fixed = set(self.fixed) <= set(other.fixed)
        return same_season and same_differences and smaller and fewer and keeps_fixed

    def split(self, coef: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        """Return views of φ, θ, Φ and Θ, along the last axis."""
        a, b, c = self.p, self.p + self.q, self.p + self.q + self.P
        return coef[..., :a], coef[..., a:b], coef[..., b:c], coef[..., c:]

    def join(self, *parts: Any) -> Array:
        """Undo `split`, cutting each part to its size or padding it with zeros."""
        coef = np.zeros(self.n_arma)
        for target, part in zip(self.split(coef), parts, strict=False):
            target[: len(part)] = part[: len(target)]
        return coef

    def polynomials(self, coef: Array) -> tuple[Array, Array]:
        """φ(B) Φ(Bˢ) and θ(B) Θ(Bˢ)."""
        phi, theta, Phi, Theta = self.split(coef)
        ar, ma = lag_polynomial(-phi), lag_polynomial(theta)
        return (
            multiply(ar, lag_polynomial(-Phi), self.s) if self.P else ar,
            multiply(ma, lag_polynomial(Theta), self.s) if self.Q else ma,
        )

    def model(self, coef: Array, mean: float, sigma2: float) -> ARIMA:
        phi, theta, Phi, Theta = self.split(coef)
        return ARIMA(phi, theta, mean, sigma2, self.d, Phi, Theta, self.D, self.s)

    def model_and_beta(self, coef: Array, linear: Array, sigma2: float) -> tuple[ARIMA, Array]:
        """Return the model and β. `linear` is μ, if there is one, and then β."""
        return self.model(coef, linear[: self.constant].sum(), sigma2), linear[self.constant :]

    def coefficients(self, model: ARIMA) -> Array:
        return self.join(model.ar, model.ma, model.seasonal_ar, model.seasonal_ma)

    def values(self, model: ARIMA, beta: Array) -> Array:
        """Return the ARMA coefficients, μ and β as one vector, in the order of `labels`."""
        mean = [model.mean] if self.constant else []
        return np.concatenate([self.coefficients(model), mean, beta])

    def to_partials(self, coef: Array, kinds: Collection[str] = KINDS) -> Array:
        """Convert the parts in `kinds` to partial autocorrelations. For MA parts, φ = −θ."""
        return self._map_parts(partials_from_ar, coef, kinds)

    def from_partials(self, partials: Array, kinds: Collection[str] = KINDS) -> Array:
        """Undo `to_partials`. Values in (−1, 1) give stationary AR and invertible MA parts."""
        return self._map_parts(ar_from_partials, partials, kinds)

    def _map_parts(
        self, function: Callable[[Array], Array], coef: Array, kinds: Collection[str]
    ) -> Array:
        result = coef.copy()
        if max(self.sizes) < 2:
            return result  # φ₁₁ is φ₁ already
        for kind, part in zip(KINDS, self.split(result), strict=True):
            if kind in kinds and part.shape[-1] > 1:
                part[:] = function(part) if "ar" in kind else -function(-part)
        return result

    def is_stationary_and_invertible(self, coef: Array) -> NDArray[np.bool_]:
        """Whether each model is stationary once differenced, and invertible."""
        return np.abs(self.to_partials(coef)).max(axis=-1, initial=0) < 1 - 1e-9


def _checked_numbers(given: Any, name: str, letters: str, example: str) -> list[int]:
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(letters):
        raise ValueError(
            f"{name} must be ({', '.join(letters)}), such as {example}, not {given!r}."
        )
    most = {"d": MAX_DIFFERENCES, "D": MAX_DIFFERENCES, "s": MAX_PERIOD}
    pairs = zip(given, letters, strict=True)
    return [whole_number(value, letter, 0, most.get(letter, MAX_ORDER)) for value, letter in pairs]
