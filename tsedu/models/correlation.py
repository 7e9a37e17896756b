"""`ts.acvf`, `ts.acf` and `ts.pacf`, and `ts.periodogram`, their frequency-domain counterpart."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from tsedu.concepts import spectra
from tsedu.concepts.base import Array, limit_work
from tsedu.concepts.correlation import (
    Autocorrelations,
    DurbinLevinson,
    RegressionPACF,
    bartlett_variances,
    durbin_levinson,
    pacf_by_regression,
    sample_acf,
)
from tsedu.concepts.spectra import Periodogram
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import MAX_PARTIALS, one_of, probability, warn, whole_number
from tsedu.core.series import SeriesLike, as_values, require_variation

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


def checked_lags(lags: int | None, n: int, max_lags: int) -> int:
    """Return `lags`, or by default 10 log₁₀ n as in R. Raise if it is above `max_lags`."""
    if lags is None:
        return min(int(10 * np.log10(n)), max_lags)
    if whole_number(lags, "lags") > max_lags:
        raise ValueError(f"With {n} values, lags can be at most {max_lags}, not {lags}.")
    return int(lags)


@checks_keywords
def acvf(y: SeriesLike, lags: int | None = None) -> Correlogram:
    """The sample autocovariances c_k = (1/n) Σ (y_t − ȳ)(y_{t+k} − ȳ), for k = 0 … lags.

    Pairs with a missing value are left out. `lags` is 10 log₁₀ n unless given.

    Examples
    --------
    >>> ts.acvf([1, 2, 3, 4], 1)
    array([1.25  , 0.3125])
    """
    values = as_values(y, gaps=True, least=2)
    working = sample_acf(values, checked_lags(lags, len(values), len(values) - 1))
    return Correlogram(working.acvf, "acvf", int(np.isfinite(values).sum()), working)


@checks_keywords
def acf(y: SeriesLike, lags: int | None = None) -> Correlogram:
    """The sample autocorrelations r_k = c_k / c₀, for k = 0 … lags. See `acvf`.

    Examples
    --------
    >>> ts.acf([1, 2, 3, 4], 2)
    array([ 1.  ,  0.25, -0.3 ])
    """
    values = as_values(y, gaps=True, least=2)
    require_variation(values, "its autocorrelation")
    working = sample_acf(values, checked_lags(lags, len(values), len(values) - 1))
    return Correlogram(working.acf, "acf", int(np.isfinite(values).sum()), working)


@checks_keywords
def pacf(y: SeriesLike, lags: int | None = None, *, method: str = "durbin-levinson") -> Correlogram:
    """The sample partial autocorrelations φ_kk, for k = 0 … lags.

    Parameters
    ----------
    y : series
    lags : int, optional
        By default 10 log₁₀ n.
    method : {"durbin-levinson", "regression"}
        The first works from the sample ACF, as R does, and stays within [−1, 1]. The second
        takes the last slope in a regression of y_t on 1, y_{t−1} … y_{t−k}. A slope can pass ±1
        in a short or trending series, which gets a notice.

    Examples
    --------
    >>> ts.pacf([1, 2, 3, 4], 2).round(3)
    array([ 1.   ,  0.25 , -0.387])
    """
    by_regression = one_of(method, "method", ["durbin-levinson", "regression"]) == "regression"
    values = as_values(y, gaps=not by_regression, least=2)
    require_variation(values, "its partial autocorrelation")
    n = len(values)
    working: RegressionPACF | DurbinLevinson
    if by_regression:
        lags = checked_lags(lags, n, n // 2 - 1)
        limit_work(n * lags**3, "For a PACF by regression, n × lags³")
        working = pacf_by_regression(values, lags)
        cause = "a regression slope is not bound by ±1, as the default method's values are"
    else:
        lags = whole_number(checked_lags(lags, n, n - 1), "The lags of a PACF", 0, MAX_PARTIALS)
        working = durbin_levinson(sample_acf(values, lags).acf)
        cause = "the gaps leave autocorrelations that no process can have. Trust only earlier lags"
    if k := np.argmax(np.abs(working.pacf) > 1 + 1e-8):
        warn(f"The PACF at lag {k} is {working.pacf[k]:.4f}: {cause}.")
    only_rounding = (np.abs(working.pacf) > 1) & (np.abs(working.pacf) <= 1 + 1e-8)
    working.pacf[only_rounding] = np.sign(working.pacf[only_rounding])
    return Correlogram(working.pacf, "pacf", int(np.isfinite(values).sum()), working)


@checks_keywords
def periodogram(y: SeriesLike, *, span: int = 1) -> Periodogram:
    """I(ω) = |Σ (y_t − ȳ) e^{−iωt}|² / (2πn), on the scale of `ARIMA.spectrum`.

    Parameters
    ----------
    y : series
    span : int
        An odd number of neighbouring frequencies to average, the outer two at half weight (the
        modified Daniell window). 1 gives the raw periodogram.

    Examples
    --------
    >>> result = ts.periodogram(np.cos(2 * np.pi * np.arange(120) / 12))
    >>> print(result.period[result.power.argmax()].round(6))
    12.0
    """
    values = as_values(y, least=2)
    if whole_number(span, "span", 1, len(values)) % 2 == 0:
        raise ValueError(f"span must be odd, so that the window has a centre: try {span + 1}.")
    limit_work(len(values) * int(span), "n × span")
    return spectra.periodogram(values, int(span))
