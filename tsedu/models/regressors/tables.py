"""Convert the data in an `x=` argument to numeric columns, and align their rows with an index."""

from collections.abc import Mapping, Sized
from numbers import Real
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar import seasonal_period
from tsedu.core.calendar.labels import are_years, dates_of, format_labels, format_range
from tsedu.core.checks import warn
from tsedu.core.matching import index_of, look_up_rows, match_labels, rows_within_data
from tsedu.core.series import MAX_MAGNITUDE, MIN_MAGNITUDE, as_floats
from tsedu.models.regressors.terms import Term, Times

TYPES = "a DataFrame, a Series, an array, a dict of columns, a term such as ts.trend(), or a list"
ADVICE = "Drop the column, make it the index if it holds dates, or use pd.get_dummies on it."


class RegressorTable(NamedTuple):
    """One array, Series or DataFrame from x, before it is aligned with y."""

    names: list[str] | None
    values: np.ndarray  # transposed: a row for each regressor
    given: Any  # as the user wrote it, with any index
    is_one_number: bool  # a scalar, which is repeated at every time

    def column(self, j: int) -> str:
        return f"The column {self.names[j]!r} of x" if self.names else f"Column {j + 1} of x"


def split_regressors(x: Any) -> list[Term | RegressorTable]:
    """Flatten an `x=` argument into a list of terms and tables."""
    if x is None or isinstance(x, Term):
        return [] if x is None else [x]
    if isinstance(x, Mapping):
        return [_as_table(column, str(name)) for name, column in x.items()]
    part_types = Term, pd.Series, pd.DataFrame, Mapping
    if isinstance(x, list | tuple) and (not x or any(isinstance(part, part_types) for part in x)):
        return [piece for part in x for piece in split_regressors(part)]
    if isinstance(x, str | bytes) or not (isinstance(x, Real | Sized) or hasattr(x, "interval")):
        given = f"{x.__name__} itself: call it" if hasattr(x, "__name__") else repr(x)
        raise TypeError(f"x must be {TYPES} of these, not {given}.")
    return [_as_table(x)]


def _as_table(x: Any, name: str | None = None) -> RegressorTable:
    names, given = [name] if name else None, x
    if hasattr(x, "interval"):
        raise TypeError("x takes values, and this is a whole forecast. Pass its .mean.")
    if isinstance(x, pd.Series | pd.DataFrame):
        columns = [x.name] if isinstance(x, pd.Series) else x.columns.tolist()
        is_forecast_mean = isinstance(x, pd.Series) and columns == ["mean"]
        if not (name or is_forecast_mean or columns in ([None], list(range(len(columns))))):
            names = list(map(str, columns))
        if any(isinstance(kind, pd.CategoricalDtype) for kind in np.ravel(cast(Any, x.dtypes))):
            x = pd.DataFrame(x).apply(lambda c: c.astype(str) if c.dtype == "category" else c)
        x = x.to_numpy()
    try:
        values = np.asarray(x)
    except ValueError:
        raise ValueError("The rows of x are not all of one length.") from None
    if values.dtype.kind in "US":
        values = np.asarray(x, dtype=object)  # keep numbers numeric, so an error can name the text
    if values.ndim > 2 or (name and values.ndim == 2 and values.shape[1] != 1):
        what = f"The column {name!r} of x must be flat" if name else "x must be a table"
        raise ValueError(f"{what}, but it has shape {values.shape}.")
    return RegressorTable(names, np.atleast_2d(values.T), given, values.ndim == 0)


def _rows_at(table: RegressorTable, times: Times, own: pd.Index | int, target: str) -> np.ndarray:
    """Return the table's row for each of the times, or −1 where it has none."""
    given, index, is_forecast = table.given, times.dates, target != "y"
    labels = index_of(given)
    x = f"x ({format_labels(pd.Index(table.names))})" if table.names not in (None, ["x"]) else "x"
    if labels is not None and not isinstance(own, int) and (dates := dates_of(index)) is not None:
        has_every_year = are_years(labels) and dates.year.isin(labels).all()
        if has_every_year and labels.dtype.kind in "iu" and seasonal_period(times.y) > 1:
            warn(f"{x} is yearly, so each of its values is used throughout its year.")
            return look_up_rows(given, pd.Series(0, dates.year), (x, target))
        own = own if dates_of(labels) is None else index
    wanted = range(own) if isinstance(own, int) else pd.Series(0, own)
    if len(table.values) == len(wanted) != len(given) and labels is None:
        raise ValueError(f"{x} seems to be on its side. Transpose it, to have a row for each time.")
    # If y was matched with a table from ts.lagged by position, its last rows are for the forecast.
    n = rows_within_data(given)
    continues_y = is_forecast and times.t[0] - 1 == n < len(given)
    if continues_y and match_labels(given, wanted, (x, target)) is None:
        rows = np.arange(n, n + len(index))
        return np.where(rows < len(given), rows, -1)
    rows = look_up_rows(given, wanted, (x, target), forecast=is_forecast)
    if isinstance(own, int) or own.equals(index):
        return rows
    written = look_up_rows(wanted, pd.Series(0, index), (x, target))  # y may have been sorted
    return np.where(written < 0, -1, rows[written])


def aligned_columns(
    table: RegressorTable, times: Times, own: pd.Index | int, needed: Any, target: str
) -> Array:
    """Return the table's columns at `times`. Raise if a `needed` value is missing or out of range.

    `own` is the index as the user wrote it, before any sorting, or its length if there was none.
    `target` is what the messages call the series: "y" or "the forecast".
    """
    values, index, labels = table.values, times.dates, index_of(table.given)
    if values.dtype.kind not in "iufb":
        columns = (pd.Series(row, labels) for row in values)
        values = np.array([as_floats(c, table.column(j), ADVICE) for j, c in enumerate(columns)])
    rows = np.zeros(len(index), int) if table.is_one_number else _rows_at(table, times, own, target)
    X = np.where(rows < 0, np.nan, values.take(rows, axis=1).astype(float))
    sizes = np.abs(X).max(axis=1, initial=0, where=needed)
    in_range = (sizes == 0) | ((sizes >= MIN_MAGNITUDE) & (sizes <= MAX_MAGNITUDE))
    if not in_range.all():
        column = table.column(j := int(in_range.argmin()))
        if not np.isnan(sizes[j]):
            raise ValueError(
                f"{column} reaches {sizes[j]:g}, which is outside {MIN_MAGNITUDE:g} to "
                f"{MAX_MAGNITUDE:g} in size. Look for a division by zero or a log of zero, "
                "or rescale it."
            )
        if labels is None or not (absent := needed & (rows < 0)).any():
            missing = format_labels(index[needed & np.isnan(X[j])])
            cause = f"is missing (NaN) at {missing}, which {target} needs. Fill it in"
        else:
            cause = (
                f"has no row for {format_labels(index[absent])}, which {target} needs: its dates "
                f"run from {format_range(labels)}. Give it matching dates"
            )
        remedy = "leave those times out of y" if target == "y" else "forecast fewer steps"
        raise ValueError(f"{column} {cause}, or {remedy}.")
    return X
