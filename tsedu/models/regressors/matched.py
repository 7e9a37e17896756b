"""The regressors of a fit: their values beside y, and how they go on beside other dates."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.core.calendar import future_index, with_holidays
from tsedu.core.calendar.labels import listing
from tsedu.core.checks import warn
from tsedu.core.series import SeriesLike, as_series
from tsedu.models.regressors.tables import Table, beside, parts_of, require_values
from tsedu.models.regressors.terms import MAX_COLUMNS, Term, Times

COEFFICIENT = re.compile(r"mean|s?(ar|ma)\d+")


@dataclass(frozen=True, eq=False)
class Regressors:
    """A series in time order, and any columns beside it."""

    y: pd.Series
    columns: dict[str, Array]
    terms: tuple[Term, ...] = ()
    supplied: tuple[str, ...] = ()  # the columns that no term makes
    own: pd.Index | int = 0  # y's index as the user wrote it, or its length if there was none
    origin: tuple[pd.Series, int] | None = None  # the series that was fitted, and where y starts

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.columns)

    @property
    def X(self) -> Array | tuple[()]:
        """A row for each regressor, from the first value of y that is present to the last."""
        if not self.columns:
            return ()
        present = np.flatnonzero(np.isfinite(self.y.to_numpy()))
        return np.array(list(self.columns.values()))[:, present[0] : present[-1] + 1]

    def rows(self, start: int, stop: int) -> list[Any]:
        """An x for a stretch of y, counted from its first value that is present."""
        X = dict(zip(self.names, self.X, strict=True))
        return [*self.terms, {name: np.nan_to_num(X[name][start:stop]) for name in self.supplied}]

    def _times(self, index: pd.Index, after: int) -> Times:
        first, start = self.origin or (self.y, 0)
        return Times(first, start + after + np.arange(1.0, len(index) + 1), index)

    def future(self, h: int, x: Any) -> Array | None:
        """The regressors at the next h steps, from the terms and from x."""
        if not self.columns and not parts_of(x):
            return None
        if isinstance(x, pd.Series) and set(x.index) & set(self.supplied):
            x = x.to_dict()  # one row of a table
        index = future_index(self.y.index, h)
        own = h if isinstance(self.own, int) else index
        times, needed = self._times(index, len(self.y)), np.ones(h, dtype=bool)
        return np.array(list(self._again(x, times, own, needed, "the forecast").values()))

    def carried_to(self, new: "Regressors", start: int, x: Any) -> "Regressors":
        """The same regressors beside another series, which starts `start` steps after this one."""
        first, before = self.origin or (self.y, 0)
        moved = replace(self, y=new.y, own=new.own, origin=(first, before + start))
        times, needed = moved._times(new.y.index, 0), np.isfinite(new.y.to_numpy())
        return replace(moved, columns=self._again(x, times, new.own, needed, "y"))

    def _again(
        self, x: Any, times: Times, own: pd.Index | int, needed: Any, whose: str
    ) -> dict[str, Array]:
        """These columns at other times. Those that were supplied are found in x by name."""
        parts, found, spare = parts_of(x), dict[str, Array](), []
        if parts and not self.columns:
            raise ValueError("x= was given, but the model has no regressors. Fit it with x= first.")
        for part in parts:
            if isinstance(part, Term):
                if part not in self.terms:
                    raise ValueError(f"The model was not fitted with {part}. Fit it again with it.")
                continue
            is_named = part.names and (self._are_named or set(part.names) & set(self.supplied))
            names = (is_named and part.names) or self._guess_names(part, found)
            spare += [name for name in names if name not in self.supplied or name in found]
            for j, name in enumerate(names):
                if name in self.supplied and name not in found:
                    table = part._replace(names=[name], values=part.values[j : j + 1])
                    found[name] = _matched(table, times.dates, own, needed, whose)[0]
        if missing := [name for name in self.supplied if name not in found]:
            has = f"x has only {listing(pd.Index([*found, *spare]))}" if found or spare else ""
            raise ValueError(
                f"The model is a regression, so {whose} needs the values of "
                f"{', '.join(map(repr, missing))} at each step{has and ', but '}"
                f"{has}. Pass them by name, as in x={{{missing[0]!r}: values}}, or in a DataFrame."
            )
        if spare:
            warn(f"The model does not use {listing(pd.Index(spare))} from x.")
        for term in self.terms:
            found |= term.columns(times)
        return {name: found[name] for name in self.columns}

    @property
    def _are_named(self) -> bool:
        return not self.supplied or not all(re.fullmatch(r"x\d*", name) for name in self.supplied)

    def _guess_names(self, part: Table, found: dict[str, Array]) -> list[str]:
        left = [name for name in self.supplied if name not in found]
        if (count := len(part.values)) != len(left):
            raise ValueError(
                f"The model needs the columns [{', '.join(left)}], but x has {count} without those "
                "names. Give it a row for each time, and name its columns."
            )
        if count > 1 and (self._are_named or part.names):
            warn(f"x lacks the model's names, so its columns are taken as {', '.join(left)}.")
        return left


def _matched(table: Table, index: pd.Index, own: pd.Index | int, needed: Any, whose: str) -> Array:
    X = beside(table, index, own, whose)
    require_values(table, X, index, needed, whose)
    return X


def with_regressors(
    y: SeriesLike, x: Any, period: int, *, gaps: bool = True, least: int = 1
) -> Regressors:
    """Check y and x, and match them. Holidays become `gaps` if any season would slip on them."""
    series, parts = as_series(y, gaps=True, least=least), parts_of(x)
    own = y.index if isinstance(y, pd.Series | pd.DataFrame) else len(series)
    terms = tuple(part for part in parts if isinstance(part, Term))
    for s in {period, *(term.season(series) for term in terms)}:
        series = with_holidays(series, s, gaps=gaps)
    if not parts:
        return Regressors(series, {}, own=own)

    times = Times(series, np.arange(1.0, len(series) + 1), series.index)
    needed, pairs, supplied = np.isfinite(series.to_numpy()), list[tuple[str, Array]](), []
    unnamed = sum(len(part.values) for part in parts if isinstance(part, Table) and not part.names)
    spare = iter(["x"] if unnamed == 1 else (f"x{j + 1}" for j in range(unnamed)))
    for part in parts:
        if isinstance(part, Term):
            pairs += part.columns(times).items()
        else:
            X = _matched(part, series.index, own, needed, "y")
            supplied += (names := part.names or [next(spare) for _ in X])
            pairs += zip(names, X, strict=True)
    if len(pairs) > MAX_COLUMNS:
        raise ValueError(f"x has {len(pairs):,} columns; the limit is {MAX_COLUMNS:,}.")
    for name, count in Counter(name for name, _ in pairs).items():
        if count > 1 or COEFFICIENT.fullmatch(name):
            other = "another column" if count > 1 else "a coefficient of the ARIMA model"
            raise ValueError(f"The column {name!r} of x has the name of {other}. Rename it.")
    return Regressors(series, dict(pairs), terms, tuple(supplied), own)
