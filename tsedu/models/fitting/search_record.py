"""The record of an automatic search, which the Fit that it chose carries."""

from dataclasses import dataclass

import pandas as pd

from tsedu.concepts.base import Array
from tsedu.concepts.selection import Differencing
from tsedu.engine.optimiser import OptimizeResult
from tsedu.engine.orders import Orders


@dataclass(frozen=True, eq=False)
class Candidate:
    """One model that was tried."""

    orders: Orders
    ends: list[OptimizeResult]  # highest first
    criteria: dict[str, float]
    set_aside: str  # why it cannot be chosen, if it cannot

    @property
    def coef(self) -> Array:
        return self.ends[0].path[-1]

    @property
    def loglik(self) -> float:
        return self.ends[0].loglik

    def within(self, larger: Orders) -> Array:
        """The same model as a point of a larger one: the extra coefficients are zero."""
        return larger.join(*self.orders.split(self.coef))


@dataclass(frozen=True, eq=False, repr=False)
class Search:
    """Every step of an automatic search.

    Attributes
    ----------
    period : int
        1 if the series was too short for the period that was asked for.
    candidates : list of Candidate
        In the order tried.
    moves : list of Orders
        Each model that took the lead, in turn. The last was chosen.
    """

    period: int
    criterion: str
    stepwise: bool
    differencing: Differencing
    candidates: list[Candidate]
    moves: list[Orders]
    notices: list[str]

    @property
    def table(self) -> pd.DataFrame:
        """The models in the order tried, with their log-likelihoods and criteria."""
        rows = {}
        for c in self.candidates:
            note = c.set_aside and f"set aside: {c.set_aside}"
            note = "chosen" if c.orders == self.moves[-1] else note
            k = c.orders.n_parameters
            rows[c.orders.arima_name] = {"k": k, "loglik": c.loglik, **c.criteria, "note": note}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")

    def __repr__(self) -> str:
        return self.table.to_string(float_format="{:.2f}".format)
