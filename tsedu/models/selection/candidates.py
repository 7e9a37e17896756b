"""The models that `ts.auto_arima` may try, and the fits of those that it has tried."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import smallest_modulus
from tsedu.concepts.selection import Differencing, information_criteria
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.maxima import find_maxima
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.models.fitting.search_record import CandidateModel

MIN_ROOT_MODULUS = 1.01  # a model with a root of smaller modulus cannot be chosen


@dataclass(frozen=True)
class SearchSpace:
    """The orders that the search may try, given the data and the user's limits."""

    data: Problem
    s: int
    differencing: Differencing
    constants: list[bool]
    largest: list[int]  # p, q, P and Q
    largest_sum: int

    def orders(self, sizes: tuple[int, ...], constant: bool) -> Orders:
        (p, q, P, Q), (d, D) = sizes, self.differencing[:2]
        s = self.s if P + D + Q else 1
        return Orders(p, d, q, P, D, Q, s, constant, self.data.orders.regressors)

    def exact_model(self) -> Orders | None:
        """Return the model with no ARMA terms that fits the data exactly, or None."""
        for constant in self.constants[::-1]:
            problem = self.data.with_orders(self.orders((0, 0, 0, 0), constant))
            if problem.n > 0 and problem.has_no_noise:
                return problem.orders
        return None

    def allows(self, o: Orders) -> bool:
        if not any(o.sizes) and o.constant == self.constants[-1]:
            return True  # the simplest model is always allowed
        n, limits = self.data.n - o.n_lost, zip(o.sizes, self.largest, strict=True)
        in_limits = o.n_arma <= self.largest_sum and all(0 <= size <= most for size, most in limits)
        # Leave enough data for each kind of term, and keep p and q below a seasonal model's s.
        ordinary = max(o.p, o.q) <= n // 3 and (o.P + o.Q == 0 or max(o.p, o.q) < self.s)
        seasons = max(o.P, o.Q)
        seasonal = not seasons or (self.s > 1 and seasons <= len(self.data.y) // (3 * self.s))
        return in_limits and ordinary and seasonal and n > o.n_parameters + 1

    def all_models(self) -> list[Orders]:
        sizes = product(*(range(min(most, self.largest_sum) + 1) for most in self.largest))
        models = (self.orders(size, c) for size in sizes for c in self.constants[::-1])
        return sorted(filter(self.allows, models), key=lambda o: o.n_parameters)

    def initial_models(self) -> list[Orders]:
        """Return the starting models: no terms, AR terms only, MA terms only, and both."""
        S, c = int(self.s > 1), self.constants[0]
        sizes = (0, 0, 0, 0), (1, 0, S, 0), (0, 1, 0, S), (2 - S, 2 - S, S, S)
        models = [self.orders(sizes[0], self.constants[-1]), *(self.orders(x, c) for x in sizes)]
        return list(filter(self.allows, dict.fromkeys(models)))

    def neighbours(self, o: Orders) -> Iterator[Orders]:
        """Return the allowed models one step away: in P, Q or both; p, q or both; or constant."""
        steps = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]
        models = [self.orders((o.p, o.q, o.P + a, o.Q + b), o.constant) for a, b in steps]
        models += [replace(o, p=o.p + a, q=o.q + b) for a, b in steps]
        return filter(self.allows, models + [replace(o, constant=c) for c in self.constants])


class Candidates(dict[Orders, CandidateModel]):
    """The fits in the order tried. None has a lower likelihood than a model nested in it."""

    def __init__(self, data: Problem, criterion: str, on_fit: Callable[[], object]) -> None:
        super().__init__()
        self.data, self.criterion, self.on_fit = data, criterion, on_fit

    def add(self, orders: Orders) -> dict[Orders, float]:
        """Fit a model from one default start and from its best nested model. Return `scores`."""
        nested = [other for other in self.values() if orders.contains(other.orders)]
        best = max(nested, key=lambda other: other.loglik, default=None)
        self._record(self._fit(orders, 1, [best.within(orders)] if best else []))
        self.on_fit()
        return self.scores()

    def search_in_full(self, orders: Orders) -> dict[Orders, float]:
        """Fit a model again from all the starts that `ts.fit` would use. Return `scores`."""
        self._record(self._fit(orders, None, [self[orders].coef]))
        return self.scores()

    def scores(self) -> dict[Orders, float]:
        """The criterion of each model that may be chosen."""
        return {c.orders: c.criteria[self.criterion] for c in self.values() if not c.set_aside}

    def _record(self, new: CandidateModel) -> None:
        """Record a fit, and refit from it each larger model whose likelihood is now lower."""
        self[new.orders] = new
        for larger in self:
            if larger.contains(new.orders) and self[larger].loglik < new.loglik - 1e-9:
                self._record(self._fit(larger, 0, [new.within(larger)]))

    def _fit(self, orders: Orders, starts: int | None, guesses: Sequence[Array]) -> CandidateModel:
        problem = self.data.with_orders(orders)
        results = find_maxima(Likelihood(problem), starts, guesses)
        scores = information_criteria(results[0].loglik, orders.n_parameters, problem.n)
        reason = _exclusion_reason(orders, results[0].path[-1])
        return CandidateModel(orders, results, scores, reason)


def _exclusion_reason(orders: Orders, coef: Array) -> str:
    """Return which part has a root near the unit circle, or "" if none has.

    Such a root makes forecasts unstable, or cancels a difference.
    """
    phi, theta, Phi, Theta = orders.split(coef)
    parts = {"AR": -phi, "MA": theta, "seasonal AR": -Phi, "seasonal MA": Theta}
    for kind, part in parts.items():
        if smallest_modulus(part, MIN_ROOT_MODULUS) < MIN_ROOT_MODULUS:
            return f"{kind} root at the unit circle"
    return ""
