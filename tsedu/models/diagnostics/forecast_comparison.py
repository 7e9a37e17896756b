"""`ts.diebold_mariano`, the test of whether two methods forecast equally well."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from tsedu.concepts.diagnostics import diebold_mariano_test
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import real_number, warn, whole_number
from tsedu.core.matching import match_forecast
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.diagnostics.residuals import LEVELS
from tsedu.models.diagnostics.result import HypothesisTest, hypothesis_test


@checks_keywords
def diebold_mariano(
    first: SeriesLike | pd.DataFrame,
    second: SeriesLike | pd.DataFrame,
    h: int | None = None,
    *,
    power: float = 2,
) -> HypothesisTest:
    """DM = K mean(d) / √((c₀ + 2c₁ + … + 2c_{h−1}) / n), where d = |first|^power − |second|^power.

    The c are the autocovariances of d, and K is Harvey, Leybourne and Newbold's correction for
    a small sample. The test is two-sided, and a negative statistic favours the first method.

    Parameters
    ----------
    first, second : series, or tables from `Validation.errors`
        Two methods' errors in forecasting the same values. Whole tables are compared on each
        origin's mean loss over all horizons.
    h : int, optional
        How many steps ahead the forecasts were: 1 by default. A validation's errors record their
        horizon and the step between their origins, and there `h` picks a column.
    power : float
        2 compares squared errors. 1 compares absolute errors, or `Validation.interval_scores`.

    Examples
    --------
    >>> trial = ts.cross_validate(ts.datasets.load("www_usage"), {"AR": (1, 1, 0)}, h=2)
    >>> ts.diebold_mariano(trial.errors["AR"], trial.errors["naive"], h=1).verdict
    'Rejected at the 5% level: the first method has the smaller expected loss.'
    """
    h, power = h if h is None else whole_number(h, "h", 1), real_number(power, "power", 0)
    (a, overlap), (b, b_overlap) = _error_table(first, h), _error_table(second, h)
    if a.shape[1] != b.shape[1] or overlap != b_overlap:
        raise ValueError(
            "The errors must be for the same horizons, but their shapes are "
            f"{a.shape} and {b.shape}, and their horizons {overlap} and {b_overlap}."
        )
    a, b = match_forecast(a, b, ("first", "second"))
    size = np.nanmax(np.abs([a, b]), initial=0)
    if 0 < size < np.inf and abs(power * np.log10(size)) > 100:
        a, b = a / size, b / size  # so that a squared loss neither overflows nor underflows
    with np.errstate(all="ignore"):
        d = pd.DataFrame(a.abs().to_numpy() ** power - b.abs().to_numpy() ** power).mean(axis=1)
    n, largest = int(d.count()), np.nanmax(a.abs().to_numpy(), initial=0) ** power
    if n <= max(overlap, 1):
        raise ValueError(f"The test needs more than {overlap} pairs of errors, but has {n}.")
    if np.isinf(largest):
        raise ValueError("One of the losses is infinite, so they have no mean to compare.")
    if d.max() - d.min() <= 1e-10 * largest:
        raise ValueError("The losses differ by the same amount every time, so there is no test.")
    with np.errstate(all="ignore"):
        test = diebold_mariano_test(d.to_numpy(), overlap, taper=False)
    if not test.variance > 1e-10 * test.acvf[0] / n:
        warn("The variance of the mean was not positive, so Bartlett's weights 1 − k/h were used.")
        test = diebold_mariano_test(d.to_numpy(), overlap, taper=True)
    winner = "first" if test.statistic < 0 else "second"
    return hypothesis_test(
        "Diebold–Mariano",
        null="the two methods have the same expected loss",
        if_rejected=f"the {winner} method has the smaller expected loss",
        if_not_rejected=f"the {winner} method's lead could be chance",
        n=n,
        critical_values={level: float(stdtrit(n - 1, 1 - level / 2)) for level in LEVELS},
        lags=overlap - 1,
        df=n - 1,
        working=test,
    )


def _error_table(errors: SeriesLike | pd.DataFrame, h: int | None) -> tuple[pd.DataFrame, int]:
    """Return the errors with a column for each horizon, and ⌈horizon / step between origins⌉."""
    if not isinstance(errors, pd.Series | pd.DataFrame) or "step" not in errors.attrs:
        return as_series(errors, gaps=True).to_frame(), h or 1
    table = pd.DataFrame(errors)
    if table.isna().all(axis=None):
        raise ValueError("One of the tables is all NaN, as for a model that gives no intervals.")
    if table.columns.dtype.kind != "i":  # the column's name is no longer its horizon
        if h is None:
            raise ValueError("These errors no longer say how far ahead they are. Pass h=.")
        table.columns = pd.Index([h])
    if h is not None and h not in table:
        raise ValueError(f"h is {h}, but these errors are for h = {table.columns.tolist()}.")
    table = table if h is None else table[[h]]
    return table, -(-int(table.columns.max()) // errors.attrs["step"])
