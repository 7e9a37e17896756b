"""Differences, log returns and the Box–Cox transform, with their inverses.

A pandas Series comes back as a Series with its dates; anything else as an array.
"""

from typing import Any

import numpy as np
import pandas as pd

from tsedu.concepts import transforms
from tsedu.concepts.base import Array
from tsedu.concepts.transforms import difference, guerrero_criterion, inverse_box_cox, undifference
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import format_label, insert_holidays, resolve_period
from tsedu.core.checks import MAX_DIFFERENCES, one_of, real_number, warn, whole_number
from tsedu.core.matching import times_of
from tsedu.core.series import (
    MAX_MAGNITUDE,
    SeriesLike,
    as_series,
    describe_position,
    require_variation,
    trim_missing_ends,
)

MIN_LAMBDA_WITH_ZEROS = 0.1  # y = 0 becomes −1/λ, an extreme outlier if λ is smaller


def _wrap(y: SeriesLike, series: pd.Series, values: Array, name: str, units: str = "") -> Any:
    """Return `values` in y's type, on the last dates of `series`. `name` is a format string."""
    named = None if series.name is None else name.format(series.name)
    result = pd.Series(values, series.index[len(series) - len(values) :], name=named)
    result.attrs = {key: value for key, value in series.attrs.items() if key != "units"}
    if units:
        result.attrs["units"] = units
    return result if isinstance(y, pd.Series | pd.DataFrame) else result.to_numpy(copy=True)


@checks_keywords
def diff(y: SeriesLike, d: int = 1, lag: int = 1) -> Any:
    """(1 − B^lag)ᵈ y_t, which is d × lag values shorter. A difference that uses a NaN is NaN.

    Examples
    --------
    >>> ts.diff([1, 3, 7, 12, 20], d=2)
    array([2., 1., 3.])
    """
    d, lag = whole_number(d, "d", 0, MAX_DIFFERENCES), whole_number(lag, "lag", 1)
    series = as_series(y, gaps=True, least=d * lag + 1)
    insert_holidays(series, lag, gaps=False)
    name = (("Δ" if lag == 1 else f"Δ{lag}") + " ") * d + "{}"
    w = difference(series.to_numpy(), d, lag)
    return _wrap(y, series, w, name, series.attrs.get("units", ""))


@checks_keywords
def undiff(w: SeriesLike, initial: SeriesLike, d: int = 1, lag: int = 1) -> Any:
    """Undo `diff`: the d × lag `initial` values, followed by the levels that w leads to.

    Examples
    --------
    >>> ts.undiff([2, 1, 3], initial=[1, 3], d=2)
    array([ 1.,  3.,  7., 12., 20.])
    """
    d, lag = whole_number(d, "d", 1, MAX_DIFFERENCES), whole_number(lag, "lag", 1)
    changes, start = as_series(w), as_series(initial if np.ndim(initial) else np.ravel(initial))
    if len(start) != d * lag:
        raise ValueError(
            f"initial must hold the first {d * lag} values (d × lag), not {len(start)}."
        )
    levels = undifference(changes.to_numpy(), start.to_numpy(), d, lag)
    if not (isinstance(w, pd.Series) and isinstance(initial, pd.Series)):
        return levels
    _warn_unless_adjoining(start.index, changes.index)
    result = pd.Series(levels, start.index.append(changes.index), name=start.name)
    result.attrs = start.attrs
    return result


def _warn_unless_adjoining(initial: pd.Index, w: pd.Index) -> None:
    """Warn if both indexes have times, and w's do not follow straight after the initial ones."""
    if (times := times_of(initial.append(w))) is None:
        return
    gaps = list(times[1:] - times[:-1])
    between = gaps.pop(len(initial) - 1)
    if between <= pd.Timedelta(0) or between > 1.5 * max(gaps, default=between):
        warn(
            f"initial ends at {format_label(initial[-1])}, but w starts at {format_label(w[0])}. "
            "The levels are right only if initial holds the values just before w."
        )


def _require_positive(series: pd.Series, what: str, zero_allowed: bool = False) -> Array:
    values = series.to_numpy()
    if (bad := np.flatnonzero(values < 0 if zero_allowed else values <= 0)).size:
        raise ValueError(
            f"{what} needs positive values, but the series has {values[bad[0]]:g} at "
            f"{describe_position(series, bad[0])}. Leave the series untransformed, "
            "or add a constant first."
        )
    return values


@checks_keywords
def log_returns(prices: SeriesLike) -> Any:
    """r_t = log p_t − log p_{t−1}.

    Examples
    --------
    >>> ts.log_returns([100, 110, 99]).round(4)
    array([ 0.0953, -0.1054])
    """
    series = as_series(prices, gaps=True, least=2)
    returns = np.diff(np.log(_require_positive(series, "A log return")))
    return _wrap(prices, series, returns, "Log return of {}")


@checks_keywords
def box_cox(y: SeriesLike, lam: float) -> Any:
    """(y^λ − 1) / λ, or log y when λ = 0.

    Examples
    --------
    >>> ts.box_cox([1, 4, 9], 0.5)
    array([0., 2., 4.])
    """
    series, lam = as_series(y, gaps=True), real_number(lam, "The Box–Cox λ")
    z = transforms.box_cox(_require_positive(series, "The Box–Cox transform", lam > 0), lam)
    if (np.abs(z) > MAX_MAGNITUDE).any():
        raise ValueError(f"The power λ = {lam:g} overflows. Useful values lie from −1 to 2.")
    if np.nanmedian(1 + lam * z) < 1e-10 and series.median() > 0:
        raise ValueError(
            f"With λ = {lam:g}, y^λ is so small that rounding swamps the transform. "
            "Rescale the series to values nearer 1 first."
        )
    return _wrap(y, series, z, "log {}" if lam == 0 else f"Box–Cox({lam:.3g}) of {{}}")


@checks_keywords
def inv_box_cox(z: SeriesLike, lam: float) -> Any:
    """Undo `box_cox`: (1 + λz)^(1/λ), or exp z when λ = 0.

    Examples
    --------
    >>> ts.inv_box_cox([0, 2, 4], 0.5)
    array([1., 4., 9.])
    """
    series, lam = as_series(z, gaps=True), real_number(lam, "The Box–Cox λ")
    values = series.to_numpy()
    y = inverse_box_cox(values, lam)
    if lam > 0:
        y[values == -1 / lam] = 0  # 1 + λz can miss 0 by rounding
    if (bad := np.flatnonzero((lam * values < -1) | np.isinf(y))).size:
        raise ValueError(
            f"No positive number has the Box–Cox transform {values[bad[0]]:g} (at "
            f"{describe_position(series, bad[0])}) when λ = {lam:g}. "
            "Check that this is the λ that was used."
        )
    return _wrap(z, series.rename(None), y, "")


@checks_keywords
def box_cox_lambda(y: SeriesLike, period: int | None = None) -> float:
    """Choose λ in [−1, 2] so that the spread is the same at every level (Guerrero, 1993).

    The series is cut into blocks of one `period` (by default its calendar's, and at least 2).
    λ makes sd / mean^(1 − λ) as nearly equal across the blocks as it can be. It is always valid
    for the series: if there are zeros, it is at least 0.1.

    Examples
    --------
    >>> round(ts.box_cox_lambda(ts.datasets.load("air_passengers")), 2)
    -0.29
    """
    from scipy.optimize import minimize_scalar  # slow to import

    series = as_series(y, gaps=True)
    size = max(2, resolve_period(series, period))
    values = _require_positive(series, "The Box–Cox transform", zero_allowed=True)
    require_variation(values, "the best λ")
    blocks = values[len(values) % size :].reshape(-1, size) / np.nanmean(values)
    blocks = blocks[(np.isfinite(blocks).sum(axis=1) > 1) & (blocks > 0).any(axis=1)]
    mean, sd = np.nanmean(blocks, axis=1), np.nanstd(blocks, axis=1, ddof=1)
    if np.count_nonzero(sd) < 2:
        raise ValueError(f"Choosing λ needs at least two blocks of {size} values that vary.")
    # Bound λ so that y^λ lies between 10⁻⁹ (below which it is lost in rounding) and 10⁹⁰.
    log_median, log_max = np.log10(np.percentile(values[values > 0], [50, 100]))
    low = MIN_LAMBDA_WITH_ZEROS if (values == 0).any() else -9 / max(log_median, 9)
    high = min(-9 / min(log_median, -4.5), 90 / max(log_max, 45))
    best = minimize_scalar(guerrero_criterion, bounds=(min(low, high), high), args=(mean, sd))
    return float(best.x)


def values_to_model(
    series: pd.Series, power: float | str | None, period: int | None = None
) -> tuple[Array, float | None]:
    """Return the values without missing ends, after any Box–Cox transform, and the λ or None."""
    if power is None:
        return trim_missing_ends(series).to_numpy(), None
    if isinstance(power, str):
        one_of(power, "box_cox, when it is not a number,", ["auto"])
        power = box_cox_lambda(series, period)
    return trim_missing_ends(box_cox(series, power)).to_numpy(), float(power)


def pad_to_index(values: Array, y: pd.Series, name: str) -> pd.Series:
    """Return `values`, which start at y's first non-missing value, padded with NaN to y's index."""
    padded, start = np.full(len(y), np.nan), np.isnan(y.to_numpy()).argmin()
    padded[start : start + len(values)] = values
    return pd.Series(padded, y.index, name=name)
