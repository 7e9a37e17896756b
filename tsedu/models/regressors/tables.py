"""Turn what a user passes as x into named columns beside y, or say what is wrong with it."""

from collections.abc import Mapping, Sized
from numbers import Real
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar.labels import are_years, dates_of, label, listing
from tsedu.core.series import LARGEST, SMALLEST, floats
from tsedu.models.regressors.terms import Term

FORMS = "a DataFrame, a Series, an array, a dict of columns, a term such as ts.trend(), or a list"
ADVICE = "Drop the column, make it the index if it holds dates, or use pd.get_dummies on it."


class Table(NamedTuple):
    names: list[str] | None
    values: np.ndarray  # a row for each column
    labels: pd.Index | None
    is_one_number: bool  # which stands for all times

    def column(self, j: int) -> str:
        return f"The column {self.names[j]!r} of x" if self.names else f"Column {j + 1} of x"


def parts_of(x: Any) -> list[Term | Table]:
    """The terms and the tables in x."""
    if x is None or isinstance(x, Term):
        return [] if x is None else [x]
    if isinstance(x, Mapping):
        return [_table(column, str(name)) for name, column in x.items()]
    wholes = Term, pd.Series, pd.DataFrame, Mapping
    if isinstance(x, list | tuple) and (not x or any(isinstance(part, wholes) for part in x)):
        return [piece for part in x for piece in parts_of(part)]
    if isinstance(x, str | bytes) or not (isinstance(x, Real | Sized) or hasattr(x, "interval")):
        given = f"{x.__name__} itself: call it" if hasattr(x, "__name__") else repr(x)
        raise TypeError(f"x must be {FORMS} of these, not {given}.")
    return [_table(x)]


def _table(x: Any, name: str | None = None) -> Table:
    names, labels = [name] if name else None, None
    if hasattr(x, "interval"):
        raise TypeError("x takes values, and this is a whole forecast. Pass its .mean.")
    if isinstance(x, pd.Series | pd.DataFrame):
        columns, labels = [x.name] if isinstance(x, pd.Series) else x.columns.tolist(), x.index
        if not name and columns not in (
            [None],
            ["mean"] * isinstance(x, pd.Series),
            list(range(len(columns))),
        ):
            names = list(map(str, columns))
        if any(isinstance(kind, pd.CategoricalDtype) for kind in np.ravel(cast(Any, x.dtypes))):
            x = pd.DataFrame(x).apply(lambda c: c.astype(str) if c.dtype == "category" else c)
        x = x.to_numpy()
    try:
        values = np.asarray(x)
    except ValueError:
        raise ValueError("The rows of x are not all of one length.") from None
    if values.dtype.kind in "US":
        values = np.asarray(x, dtype=object)  # keep numbers as numbers, to find the text
    if values.ndim > 2 or (name and values.ndim == 2 and values.shape[1] != 1):
        what = f"The column {name!r} of x must be flat" if name else "x must be a table"
        raise ValueError(f"{what}, but it has shape {values.shape}.")
    return Table(names, np.atleast_2d(values.T), labels, values.ndim == 0)


def beside(table: Table, index: pd.Index, own: pd.Index | int, whose: str) -> Array:
    """The table's columns at each entry of `index`, with NaN where it has no such row.

    `own` is the index as the user wrote it, before any sorting, or its length if there was none.
    """
    values, labels, (k, rows) = table.values, table.labels, table.values.shape
    if values.dtype.kind not in "iufb":
        columns = (pd.Series(row, labels) for row in values)
        values = np.array([floats(c, table.column(j), ADVICE) for j, c in enumerate(columns)])
    values = values.astype(float, order="C")
    if table.is_one_number:
        return values.repeat(len(index), axis=1)
    x = f"x ({listing(pd.Index(table.names))})" if table.names not in (None, ["x"]) else "x"
    if isinstance(own, int) or labels is None or not _are_times(labels, own):
        if rows != (wanted := own if isinstance(own, int) else len(own)):
            turn = " It seems to be on its side: transpose it." * (k == wanted and k > 1)
            raise ValueError(
                f"{x} has {rows:,} rows, but {whose} has {wanted:,}. Without dates on both, rows "
                f"are matched by position, so these must be equal.{turn}"
            )
        labels = index if isinstance(own, int) else own
    if labels is index or labels.equals(index):
        return values
    theirs, ours = _on_one_scale(labels, index)
    if not theirs.is_unique:
        again = label(labels[theirs.duplicated()][0])
        raise ValueError(f"{x} has more than one row for {again}. Keep one.")
    found = theirs.get_indexer(ours)
    return np.where(found < 0, np.nan, values[:, found])


def _are_times(labels: pd.Index, own: pd.Index) -> bool:
    """Whether both say when their rows are. Numbers from 0 say so only if the others fit in."""
    if len(labels) == 0 or labels.equals(own):
        return False
    a, b = _on_one_scale(labels, own)
    if any(index.equals(pd.RangeIndex(len(index))) for index in (a, b)):
        return a.dtype.kind in "iu" and b.dtype.kind in "iu" and bool(b.isin(a).all())
    kinds = {"f" if index.dtype.kind in "iuf" else index.dtype.kind for index in (a, b)}
    return len(kinds) == 1


def _on_one_scale(first: pd.Index, second: pd.Index) -> tuple[pd.Index, pd.Index]:
    a, b = dates_of(first), dates_of(second)
    if a is not None and b is not None:
        return (a, b) if a.tz and b.tz else (a.tz_localize(None), b.tz_localize(None))
    if a is not None and are_years(second):
        return a.year, second
    return (first, b.year) if b is not None and are_years(first) else (first, second)


def require_values(table: Table, X: Array, index: pd.Index, needed: Any, whose: str) -> None:
    """Refuse a column that has no usable value at a time where one is needed."""
    sizes = np.abs(X).max(axis=1, initial=0, where=needed)
    for j in np.flatnonzero(~((sizes == 0) | ((sizes >= SMALLEST) & (sizes <= LARGEST))))[:1]:
        column = table.column(int(j))
        if not np.isnan(sizes[j]):
            raise ValueError(
                f"{column} reaches {sizes[j]:g}, which is outside {SMALLEST:g} to {LARGEST:g} in "
                "size. Look for a division by zero or a log of zero, or rescale it."
            )
        lacking, labels = index[needed & np.isnan(X[j])], table.labels
        if labels is None or not _are_times(labels, lacking) or _share(labels, lacking):
            cause = f"is missing (NaN) at {listing(lacking)}, which {whose} needs. Fill it in"
        else:
            cause = (
                f"has no row for {listing(lacking)}, which {whose} needs: its dates run from "
                f"{label(labels[0])} to {label(labels[-1])}. Give it matching dates"
            )
        remedy = "leave those times out of y" if whose == "y" else "forecast fewer steps"
        raise ValueError(f"{column} {cause}, or {remedy}.")


def _share(first: pd.Index, second: pd.Index) -> bool:
    a, b = _on_one_scale(first, second)
    return bool(b.isin(a).all())
