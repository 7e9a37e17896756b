"""The models tried on one series, fitted so that none falls below a model nested in it."""

from collections.abc import Callable, Sequence

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import smallest_modulus
from tsedu.concepts.selection import information_criteria
from tsedu.engine.likelihood import Likelihood
from tsedu.engine.maxima import search
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.models.fitting.search_record import Candidate

NEAR_THE_CIRCLE = 1.01


class Candidates(dict[Orders, Candidate]):
    """The candidates by their orders, in the order that they were tried."""

    def __init__(self, data: Problem, criterion: str, tick: Callable[[], object]) -> None:
        super().__init__()
        self.data, self.criterion, self.tick = data, criterion, tick

    def add(self, orders: Orders) -> dict[Orders, float]:
        """Fit a model from its own first start, and from the best model nested in it."""
        nested = [other for other in self.values() if orders.contains(other.orders)]
        best = max(nested, key=lambda other: other.loglik, default=None)
        self._keep(self._fit(orders, 1, [best.within(orders)] if best else []))
        self.tick()
        return self.scores()

    def search_in_full(self, orders: Orders) -> dict[Orders, float]:
        """Fit a model again from all the starts that `ts.fit` would use."""
        self._keep(self._fit(orders, None, [self[orders].coef]))
        return self.scores()

    def scores(self) -> dict[Orders, float]:
        """The criterion of each model that may be chosen."""
        return {c.orders: c.criteria[self.criterion] for c in self.values() if not c.set_aside}

    def _keep(self, new: Candidate) -> None:
        """Record a model, and restart from it each larger one that it has overtaken."""
        self[new.orders] = new
        for larger in self:
            if larger.contains(new.orders) and self[larger].loglik < new.loglik - 1e-9:
                self._keep(self._fit(larger, 0, [new.within(larger)]))

    def _fit(self, orders: Orders, starts: int | None, guesses: Sequence[Array]) -> Candidate:
        problem = self.data.with_orders(orders)
        ends = search(Likelihood(problem), starts, guesses)
        scores = information_criteria(ends[0].loglik, orders.n_parameters, problem.n)
        return Candidate(orders, ends, scores, _objection(orders, ends[0].path[-1]))


def _objection(orders: Orders, coef: Array) -> str:
    """A root at the unit circle makes forecasts unstable, or undoes a difference."""
    phi, theta, Phi, Theta = orders.split(coef)
    parts = {"AR": -phi, "MA": theta, "seasonal AR": -Phi, "seasonal MA": Theta}
    for kind, part in parts.items():
        if smallest_modulus(part, NEAR_THE_CIRCLE) < NEAR_THE_CIRCLE:
            return f"{kind} root at the unit circle"
    return ""
