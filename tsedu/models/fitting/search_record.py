"""`Search`, the record of the models that `ts.auto_arima` tried, kept as `fit.search`."""

from dataclasses import dataclass

import pandas as pd

from tsedu.concepts.base import Array
from tsedu.concepts.selection import Differencing
from tsedu.engine.optimiser import OptimizeResult
from tsedu.engine.orders import Orders


@dataclass(frozen=True, eq=False)
class CandidateModel:
    """One model that was tried."""

    orders: Orders
    ends: list[OptimizeResult]  # the result from each start, highest likelihood first
    criteria: dict[str, float]
    set_aside: str  # the reason that it cannot be chosen, or ""

    @property
    def coef(self) -> Array:
        return self.ends[0].path[-1]

    @property
    def loglik(self) -> float:
        return self.ends[0].loglik

    def within(self, larger: Orders) -> Array:
        """Return the coefficients, padded with zeros to those of the larger model."""
        return larger.join(*self.orders.split(self.coef))


@dataclass(frozen=True, eq=False, repr=False)
class Search:
    """Every step of an automatic search.

    Attributes
    ----------
    period : int
        1 if the series was too short for the period that was asked for.
    candidates : list of CandidateModel
        In the order tried.
    moves : list of Orders
        Each model that was the best so far, in turn. The last was chosen.
    """

    period: int
    criterion: str
    stepwise: bool
    differencing: Differencing
    candidates: list[CandidateModel]
    moves: list[Orders]
    notices: list[str]

    @property
    def table(self) -> pd.DataFrame:
        """The models in the order tried, with their log-likelihoods and criteria."""
        rows = {}
        for c in self.candidates:
            note = f"set aside: {c.set_aside}" if c.set_aside else ""
            note = "chosen" if c.orders == self.moves[-1] else note
            k = c.orders.n_parameters
            rows[c.orders.arima_name] = {"k": k, "loglik": c.loglik, **c.criteria, "note": note}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")

    def __repr__(self) -> str:
        return self.table.to_string(float_format="{:.2f}".format)
