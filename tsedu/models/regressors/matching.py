"""Match regressors to the dates of y, of a forecast, or of an updated series."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar import future_index, insert_holidays
from tsedu.core.calendar.labels import format_labels
from tsedu.core.checks import warn
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.regressors.tables import RegressorTable, aligned_columns, split_regressors
from tsedu.models.regressors.terms import MAX_COLUMNS, Term, Times

COEFFICIENT_NAME = re.compile(r"mean|s?(ar|ma)\d+")


@dataclass(frozen=True, eq=False)
class Regressors:
    """A series y in time order, and its regressor columns, which may be none."""

    y: pd.Series
    columns: dict[str, Array]
    terms: tuple[Term, ...] = ()
    supplied: tuple[str, ...] = ()  # the names of the columns given as data, and not by a Term
    own: pd.Index | int = 0  # y's index as the user wrote it, or its length if there was none
    origin: tuple[pd.Series, int] | None = None  # the fitted series, and y's offset from its start

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.columns)

    @property
    def X(self) -> Array | tuple[()]:
        """A row for each regressor, from y's first non-missing value to its last."""
        if not self.columns:
            return ()
        present = np.flatnonzero(np.isfinite(self.y.to_numpy()))
        return np.array(list(self.columns.values()))[:, present[0] : present[-1] + 1]

    def rows(self, start: int, stop: int) -> list[Any]:
        """Return an `x=` argument for y[start:stop], counting from y's first non-missing value."""
        X = dict(zip(self.names, self.X, strict=True))
        return [*self.terms, {name: np.nan_to_num(X[name][start:stop]) for name in self.supplied}]

    def _times(self, index: pd.Index, after: int) -> Times:
        first, start = self.origin or (self.y, 0)
        return Times(first, start + after + np.arange(1.0, len(index) + 1), index)

    def future(self, h: int, x: Any) -> Array | None:
        """Return a row of the next h values for each regressor, or None if there are none."""
        if not self.columns and not split_regressors(x):
            return None
        if isinstance(x, pd.Series) and set(x.index) & set(self.supplied):
            x = x.to_dict()  # one row of a table
        index = future_index(self.y.index, h)
        own = h if isinstance(self.own, int) else index
        times = self._times(index, len(self.y))._replace(earlier=self.y.index)
        needed = np.ones(h, dtype=bool)
        return np.array(list(self._columns_at(x, times, own, needed, "the forecast").values()))

    def carried_to(self, new: "Regressors", start: int, x: Any) -> "Regressors":
        """Return these regressors for the series `new.y`, which starts `start` steps after y."""
        first, before = self.origin or (self.y, 0)
        moved = replace(self, y=new.y, own=new.own, origin=(first, before + start))
        times, needed = moved._times(new.y.index, 0), np.isfinite(new.y.to_numpy())
        return replace(moved, columns=self._columns_at(x, times, new.own, needed, "y"))

    def _columns_at(
        self, x: Any, times: Times, own: pd.Index | int, needed: Any, target: str
    ) -> dict[str, Array]:
        """Return the columns at `times`: terms are computed, and the others looked up in x."""
        parts, found, extra = split_regressors(x), dict[str, Array](), []
        if parts and not self.columns:
            raise ValueError("x= was given, but the model has no regressors. Fit it with x= first.")
        for part in parts:
            if isinstance(part, Term):
                if part not in self.terms:
                    raise ValueError(f"The model was not fitted with {part}. Fit it again with it.")
                continue
            names = part.names or []
            if not names or not (self._has_user_names or set(names) & set(self.supplied)):
                names = self._guess_names(part, found)
            extra += [name for name in names if name not in self.supplied or name in found]
            for j, name in enumerate(names):
                if name in self.supplied and name not in found:
                    table = part._replace(names=[name], values=part.values[j : j + 1])
                    found[name] = aligned_columns(table, times, own, needed, target)[0]
        if missing := [name for name in self.supplied if name not in found]:
            given = [*found, *extra]
            has = f", but x has only {format_labels(pd.Index(given))}" if given else ""
            raise ValueError(
                f"The model is a regression, so {target} needs the values of "
                f"{', '.join(map(repr, missing))} at each step{has}. "
                f"Pass them by name, as in x={{{missing[0]!r}: values}}, or in a DataFrame."
            )
        if extra:
            warn(f"The model does not use {format_labels(pd.Index(extra))} from x.")
        for term in self.terms:
            found |= term.columns(times)
        return {name: found[name] for name in self.columns}

    @property
    def _has_user_names(self) -> bool:
        return not self.supplied or not all(re.fullmatch(r"x\d*", name) for name in self.supplied)

    def _guess_names(self, part: RegressorTable, found: dict[str, Array]) -> list[str]:
        """Return the names not yet found, to assign by position to the columns of `part`."""
        remaining = [name for name in self.supplied if name not in found]
        if (count := len(part.values)) != len(remaining):
            raise ValueError(
                f"The model needs the columns [{', '.join(remaining)}], but x has {count} "
                "without those names. Give it a row for each time, and name its columns."
            )
        if count > 1 and (self._has_user_names or part.names):
            warn(f"x lacks the model's names, so its columns are taken as {', '.join(remaining)}.")
        return remaining


def match_regressors(
    y: SeriesLike, x: Any, period: int, *, gaps: bool = True, least: int = 1, known: bool = False
) -> Regressors:
    """Check y and x, and align x with y.

    `gaps` allows NaN to be inserted at omitted holidays. If β is `known`, only y is returned.
    """
    series, parts = as_series(y, gaps=True, least=least), split_regressors(x)
    own = y.index if isinstance(y, pd.Series | pd.DataFrame) else len(series)
    terms = tuple(part for part in parts if isinstance(part, Term))
    for s in {period, *(term.season(series) for term in terms)}:
        series = insert_holidays(series, s, gaps=gaps)
    if not parts or known:
        return Regressors(series, {}, own=own)

    times = Times(series, np.arange(1.0, len(series) + 1), series.index)
    needed, pairs, supplied = np.isfinite(series.to_numpy()), list[tuple[str, Array]](), []
    unnamed = sum(len(p.values) for p in parts if isinstance(p, RegressorTable) and not p.names)
    default_names = iter(["x"] if unnamed == 1 else (f"x{j + 1}" for j in range(unnamed)))
    for part in parts:
        if isinstance(part, Term):
            part.require_estimable(series)
            pairs += part.columns(times).items()
        else:
            X = aligned_columns(part, times, own, needed, "y")
            supplied += (names := part.names or [next(default_names) for _ in X])
            pairs += zip(names, X, strict=True)
    if len(pairs) > MAX_COLUMNS:
        raise ValueError(f"x has {len(pairs):,} columns; the limit is {MAX_COLUMNS:,}.")
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1 or COEFFICIENT_NAME.fullmatch(name):
            other = "another column" if count > 1 else "a coefficient of the ARIMA model"
            raise ValueError(f"The column {name!r} of x has the name of {other}. Rename it.")
    return Regressors(series, dict(pairs), terms, tuple(supplied), own)
