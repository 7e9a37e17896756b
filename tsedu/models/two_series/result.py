"""What `ts.ccf` and `ts.prewhiten` return."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tsedu.concepts.two_series import CrossCorrelations, ccf_variance
from tsedu.core.api_hints import SuggestsAttributes, checks_keywords
from tsedu.core.arima import ARIMA
from tsedu.core.checks import one_of, probability


@dataclass(frozen=True, eq=False, repr=False)
class Prewhitened(SuggestsAttributes):
    """Two series after one filter. It unpacks as the pair: `a, b = ts.prewhiten(x, y)`.

    Attributes
    ----------
    x, y : Series
        The filtered values, with their dates.
    model : ARIMA
        The model of x that gave the filter.
    """

    x: pd.Series
    y: pd.Series
    model: ARIMA

    def __iter__(self) -> Iterator[pd.Series]:
        return iter((self.x, self.y))

    def __repr__(self) -> str:
        equation = str(self.model).replace("y_t", "x_t")
        return f"x and y, filtered by this model of x (n = {len(self.x)})\n{equation}"


class CrossCorrelogram(pd.Series):
    """A pandas Series indexed by lag, that keeps its intermediate values.

    `r[-3]` is the value at lag −3, `r.loc[-3:3]` a run of lags, `r.abs().idxmax()` the strongest
    lag, and `np.asarray(r)` the bare values. Selections and arithmetic give plain Series.

    Attributes
    ----------
    n : int
        At how many times both series have a value.
    pair : (Series, Series)
        x and y as they were matched and, if asked, prewhitened.
    model : ARIMA or None
        The model of x that prewhitened them.
    working : Working
        The intermediate values that `ts.explain` shows.
    """

    _metadata = ["_name", "n", "pair", "model", "working"]  # noqa: RUF012
    n: int
    pair: tuple[pd.Series, pd.Series]
    model: ARIMA | None
    working: CrossCorrelations

    @checks_keywords
    def band(self, level: float = 0.95, kind: str = "white") -> pd.Series:
        """The half-width, by lag, of the band that holds `level` of unrelated series' values.

        "white" assumes that x or y is white noise: z / √n. "bartlett" assumes only that they
        are stationary: z √((1 + 2 Σ r_x(j) r_y(j)) / n), from their own autocorrelations.

        >>> x, y = ts.white_noise(100, seed=1), ts.white_noise(100, seed=2)
        >>> print(ts.ccf(x, y).band()[-3].round(3))
        0.196
        """
        if isinstance(level, str):
            raise TypeError(f"The first argument is the level. Write band(kind={level!r}).")
        is_white = one_of(kind, "kind", ["white", "bartlett"]) == "white"
        variance = 1 / self.n if is_white else ccf_variance(self.working.x, self.working.y, self.n)
        width = ndtri((1 + probability(level)) / 2) * np.sqrt(max(variance, 0))
        return pd.Series(width, self.index, name="band")

    def __getitem__(self, key: Any) -> Any:
        # pandas would take a slice by position, and a single number by label.
        if isinstance(key, slice) and (key.start, key.stop) != (None, None):
            raise TypeError(
                "A slice could mean lags or positions. Write r.loc[-3:3] for lags −3 to 3, or "
                "slice np.asarray(r), which starts at the most negative lag."
            )
        if isinstance(key, int | np.integer) and key not in self.index:
            last = self.index.max()
            raise KeyError(f"r[k] is the value at lag k, from {-last} to {last}, not {key}.")
        return super().__getitem__(key)
