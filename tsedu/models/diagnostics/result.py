"""The result of a hypothesis test, and p-values from a table of quantiles."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tsedu.concepts.base import Working
from tsedu.core.api_hints import SuggestsAttributes
from tsedu.core.checks import probability
from tsedu.core.text.numbers import CensoredPValue, p_value, pluralize


def table_pvalue(statistic: float, quantiles: ArrayLike, pvalues: ArrayLike) -> float:
    """Interpolate a p-value in a table of rising quantiles. Outside it, return a CensoredPValue."""
    x, p = np.asarray(quantiles), np.asarray(pvalues)
    pvalue = float(np.interp(statistic, x, p))
    if x[0] <= statistic <= x[-1]:
        return pvalue
    return CensoredPValue("<" if pvalue == p.min() else ">", pvalue)


@dataclass(frozen=True, eq=False, repr=False)
class HypothesisTest(SuggestsAttributes):
    """A test's `statistic` and `pvalue`, with its null hypothesis and its settings.

    Attributes
    ----------
    n : int
        How many values were tested.
    lags, df, trend
        The settings, or None for one that this test does not have.
    critical_values : dict
        By significance level.
    working : Working
        The intermediate values that `ts.explain` shows.
    """

    name: str
    null: str
    if_rejected: str
    if_not_rejected: str
    statistic: float
    pvalue: float
    n: int
    critical_values: dict[float, float]
    lags: int | None = None
    df: int | None = None
    trend: str | None = None
    working: Working = field(default_factory=Working)

    def rejects(self, alpha: float = 0.05) -> bool:
        """Whether p < alpha."""
        alpha, p = probability(alpha, "alpha"), self.pvalue
        if isinstance(p, CensoredPValue) and (
            alpha < p.bound if p.relation == "<" else alpha > p.bound
        ):
            raise ValueError(f"The table says only that p {p}, which does not settle {alpha:g}.")
        return bool(p < alpha)

    @property
    def p_text(self) -> str:
        """Such as "p = 0.2919" or "p < 0.01"."""
        return p_value(self.pvalue, write="{:.4g}".format)

    @property
    def settings(self) -> str:
        """Such as "n = 48, 10 lags, df = 9"."""
        terms = {"n": "no constant", "c": "a constant", "ct": "a constant and a trend", None: ""}
        parts = [f"n = {self.n}", terms[self.trend]]
        if self.lags is not None:
            parts.append(pluralize(self.lags, "lag"))
        if self.df is not None:
            parts.append(f"df = {self.df}")
        return ", ".join(filter(None, parts))

    @property
    def verdict(self) -> str:
        """The conclusion at the 5% level, in words."""
        if self.rejects():
            return f"Rejected at the 5% level: {self.if_rejected}."
        return f"Not rejected at the 5% level: {self.if_not_rejected}."

    def __repr__(self) -> str:
        return (
            f"{self.name} test ({self.settings})\n"
            f"Null hypothesis: {self.null}.\n"
            f"Statistic {self.statistic:.4f}, {self.p_text}\n"
            f"{self.verdict}"
        )


def hypothesis_test(name: str, working: Any, **fields: Any) -> HypothesisTest:
    """Return a test with the statistic of `working`, and with its p-value unless one is given."""
    fields.setdefault("pvalue", getattr(working, "pvalue", None))
    return HypothesisTest(name, statistic=working.statistic, working=working, **fields)
