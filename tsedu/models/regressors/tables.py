"""Convert the data in an `x=` argument to numeric columns, and align their rows with an index."""

from collections.abc import Mapping, Sized
from numbers import Real
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar.labels import are_years, dates_of, format_label, format_labels
from tsedu.core.series import MAX_MAGNITUDE, MIN_MAGNITUDE, as_floats
from tsedu.models.regressors.terms import Term

TYPES = "a DataFrame, a Series, an array, a dict of columns, a term such as ts.trend(), or a list"
ADVICE = "Drop the column, make it the index if it holds dates, or use pd.get_dummies on it."


class RegressorTable(NamedTuple):
    """One array, Series or DataFrame from x, before it is aligned with y."""

    names: list[str] | None
    values: np.ndarray  # transposed: a row for each regressor
    labels: pd.Index | None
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
    names, labels = [name] if name else None, None
    if hasattr(x, "interval"):
        raise TypeError("x takes values, and this is a whole forecast. Pass its .mean.")
    if isinstance(x, pd.Series | pd.DataFrame):
        columns, labels = [x.name] if isinstance(x, pd.Series) else x.columns.tolist(), x.index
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
    return RegressorTable(names, np.atleast_2d(values.T), labels, values.ndim == 0)


def _reindex(table: RegressorTable, index: pd.Index, own: pd.Index | int, target: str) -> Array:
    """Return the table's columns at each entry of `index`, with NaN where it has no such row."""
    values, labels, (k, rows) = table.values, table.labels, table.values.shape
    if values.dtype.kind not in "iufb":
        columns = (pd.Series(row, labels) for row in values)
        values = np.array([as_floats(c, table.column(j), ADVICE) for j, c in enumerate(columns)])
    values = values.astype(float, order="C")
    if table.is_one_number:
        return values.repeat(len(index), axis=1)
    x = f"x ({format_labels(pd.Index(table.names))})" if table.names not in (None, ["x"]) else "x"
    if isinstance(own, int) or labels is None or not _match_by_label(labels, own):
        if rows != (wanted := own if isinstance(own, int) else len(own)):
            hint = " It seems to be on its side: transpose it." if k == wanted > 1 else ""
            raise ValueError(
                f"{x} has {rows:,} rows, but {target} has {wanted:,}. Without dates on both, rows "
                f"are matched by position, so these must be equal.{hint}"
            )
        labels = index if isinstance(own, int) else own
    if labels is index or labels.equals(index):
        return values
    row_labels, wanted_labels = _on_one_scale(labels, index)
    if not row_labels.is_unique:
        repeated = format_label(labels[row_labels.duplicated()][0])
        raise ValueError(f"{x} has more than one row for {repeated}. Keep one.")
    found = row_labels.get_indexer(wanted_labels)
    return np.where(found < 0, np.nan, values[:, found])


def _match_by_label(labels: pd.Index, own: pd.Index) -> bool:
    """Return whether to match by label. An index 0, 1, … counts only if `labels` contains `own`."""
    if len(labels) == 0 or labels.equals(own):
        return False
    a, b = _on_one_scale(labels, own)
    if any(index.equals(pd.RangeIndex(len(index))) for index in (a, b)):
        return a.dtype.kind in "iu" and b.dtype.kind in "iu" and bool(b.isin(a).all())
    kinds = {"f" if index.dtype.kind in "iuf" else index.dtype.kind for index in (a, b)}
    return len(kinds) == 1


def _on_one_scale(first: pd.Index, second: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Return the two indexes in comparable form: as dates or as years if possible."""
    a, b = dates_of(first), dates_of(second)
    if a is not None and b is not None:
        return (a, b) if a.tz and b.tz else (a.tz_localize(None), b.tz_localize(None))
    if a is not None and are_years(second):
        return a.year, second
    return (first, b.year) if b is not None and are_years(first) else (first, second)


def aligned_columns(
    table: RegressorTable, index: pd.Index, own: pd.Index | int, needed: Any, target: str
) -> Array:
    """Return the table's columns on `index`. Raise if a `needed` value is missing or out of range.

    `own` is the index as the user wrote it, before any sorting, or its length if there was none.
    `target` is what the messages call the series: "y" or "the forecast".
    """
    X = _reindex(table, index, own, target)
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
        missing, labels = index[needed & np.isnan(X[j])], table.labels
        needs = f"{format_labels(missing)}, which {target} needs"
        if labels is None or not _match_by_label(labels, missing) or _contains_all(labels, missing):
            cause = f"is missing (NaN) at {needs}. Fill it in"
        else:
            cause = (
                f"has no row for {needs}: its dates run from "
                f"{format_label(labels[0])} to {format_label(labels[-1])}. Give it matching dates"
            )
        remedy = "leave those times out of y" if target == "y" else "forecast fewer steps"
        raise ValueError(f"{column} {cause}, or {remedy}.")
    return X


def _contains_all(first: pd.Index, second: pd.Index) -> bool:
    a, b = _on_one_scale(first, second)
    return bool(b.isin(a).all())
