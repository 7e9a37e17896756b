"""What `ts.acvf`, `ts.acf` and `ts.pacf` return."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from tsedu.concepts.base import Array
from tsedu.concepts.correlation import (
    Autocorrelations,
    DurbinLevinson,
    RegressionPACF,
    bartlett_variances,
)
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import one_of, probability

Intermediates = Autocorrelations | DurbinLevinson | RegressionPACF


class Correlogram(np.ndarray):
    """An array indexed by lag, from lag 0, that keeps its intermediate values.

    Slices and arithmetic give plain arrays.

    Attributes
    ----------
    kind : {"acvf", "acf", "pacf"}
    n : int
        How many values were present.
    working : Working
        The intermediate values that `ts.explain` shows.
    """

    kind: str
    n: int
    working: Intermediates

    def __new__(cls, values: Array, kind: str, n: int, working: Intermediates) -> "Correlogram":
        self = np.array(values).view(cls)  # copied, so editing it leaves `working` unchanged
        self.kind, self.n, self.working = kind, n, working
        return self

    @checks_keywords
    def band(self, level: float = 0.95, kind: str = "white") -> Array:
        """The half-width, by lag, of the band around zero for estimates of a zero correlation.

        They fall in it with probability `level`. "white" assumes white noise: z / √n.
        "bartlett" assumes an MA(k − 1) at lag k: z √((1 + 2r₁² + … + 2r²_{k−1}) / n).

        >>> ts.acf(ts.white_noise(100, seed=1), 2).band().round(3)
        array([0.   , 0.196, 0.196])
        """
        if isinstance(level, str):
            raise TypeError(f"The first argument is the level. Write band(kind={level!r}).")
        kind = one_of(kind, "kind", ["white", "bartlett"])
        if self.kind == "acvf" or (self.kind, kind) == ("pacf", "bartlett"):
            raise ValueError(f"The {kind!r} band is for the ACF, not the {self.kind.upper()}.")
        r = self[:] if kind == "bartlett" else np.zeros(len(self))
        return ndtri((1 + probability(level)) / 2) * np.sqrt(bartlett_variances(r, self.n))

    def __array_finalize__(self, source: Any) -> None:
        vars(self).update(getattr(source, "__dict__", {}))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]

    def __getitem__(self, key: Any) -> Any:
        return np.asarray(self)[key]

    def __reduce__(self) -> Any:
        return Correlogram, (np.asarray(self), self.kind, self.n, self.working)

    def __repr__(self) -> str:
        return repr(np.asarray(self))
