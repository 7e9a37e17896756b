"""The models that an automatic search may try, and which of them are neighbours."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from tsedu.concepts.selection import Differencing
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem


@dataclass(frozen=True)
class Space:
    data: Problem
    s: int
    differencing: Differencing
    constants: list[bool]
    largest: list[int]  # p, q, P and Q
    largest_sum: int

    def orders(self, sizes: tuple[int, ...], constant: bool) -> Orders:
        (p, q, P, Q), (d, D) = sizes, self.differencing[:2]
        return Orders(
            p, d, q, P, D, Q, self.s if P + D + Q else 1, constant, self.data.orders.regressors
        )

    def without_noise(self) -> Orders | None:
        """The model, if any, whose differences and constant account for every value."""
        for constant in self.constants[::-1]:
            problem = self.data.with_orders(self.orders((0, 0, 0, 0), constant))
            if problem.n > 0 and problem.has_no_noise:
                return problem.orders
        return None

    def allows(self, o: Orders) -> bool:
        if not any(o.sizes) and o.constant == self.constants[-1]:
            return True  # the last resort
        n, limits = self.data.n - o.lost, zip(o.sizes, self.largest, strict=True)
        within = o.n_arma <= self.largest_sum and all(0 <= size <= most for size, most in limits)
        # Leave enough data for each kind of term, and keep ordinary lags clear of the season.
        ordinary = max(o.p, o.q) <= n // 3 and (o.P + o.Q == 0 or max(o.p, o.q) < self.s)
        seasons = max(o.P, o.Q)
        seasonal = not seasons or (self.s > 1 and seasons <= len(self.data.y) // (3 * self.s))
        return within and ordinary and seasonal and n > o.n_parameters + 1

    def all(self) -> list[Orders]:
        sizes = product(*(range(min(most, self.largest_sum) + 1) for most in self.largest))
        models = (self.orders(size, c) for size in sizes for c in self.constants[::-1])
        return sorted(filter(self.allows, models), key=lambda o: o.n_parameters)

    def first(self) -> list[Orders]:
        """No terms, AR terms, MA terms, and both."""
        S, c = int(self.s > 1), self.constants[0]
        sizes = (0, 0, 0, 0), (1, 0, S, 0), (0, 1, 0, S), (2 - S, 2 - S, S, S)
        models = [self.orders(sizes[0], self.constants[-1]), *(self.orders(x, c) for x in sizes)]
        return list(filter(self.allows, dict.fromkeys(models)))

    def neighbours(self, o: Orders) -> Iterator[Orders]:
        """One step in P or Q or both, the same in p and q, and the other choice of constant."""
        steps = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]
        models = [self.orders((o.p, o.q, o.P + a, o.Q + b), o.constant) for a, b in steps]
        models += [replace(o, p=o.p + a, q=o.q + b) for a, b in steps]
        return filter(self.allows, models + [replace(o, constant=c) for c in self.constants])
