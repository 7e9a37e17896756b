"""The series on the workbench, and the other columns of its file that serve as regressors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from tsedu import Fit
from tsedu.core.calendar import format_label
from tsedu.core.calendar.labels import format_labels
from tsedu.engine.design import CollinearityError


@dataclass(frozen=True, eq=False)
class LoadedSeries:
    """A series, the Python expression that loads it, and the warnings from reading it."""

    y: pd.Series
    code: str
    notices: tuple[str, ...] = ()
    comment: str = ""  # a comment line to print above the code


# Pairs of a column's name and its series, or a message that says why it could not be read.
Columns = tuple[tuple[str, LoadedSeries | str], ...]


class Regressors(NamedTuple):
    """The usable columns, their least-squares fit, and a message for each column left out."""

    x: pd.DataFrame
    ols: Fit | None
    refusals: list[str]


def select_x(columns: Columns, train: pd.Series, ols: Callable[[pd.DataFrame], Fit]) -> Regressors:
    """Try the columns in order. Keep each that has no gaps and can be fitted with those kept."""
    kept, fit, refusals = dict[str, pd.Series](), None, []
    for name, column in columns:
        if isinstance(column, str):
            reason = column
        elif len(gaps := train.index[train.notna() & column.y.reindex(train.index).isna()]):
            reason = f"It has no value for {format_labels(gaps, 3)}. Fill that in, or skip past it."
        else:
            try:
                fit = ols(pd.DataFrame(kept | {name: column.y}))
                kept[name] = column.y
                continue
            except CollinearityError as refusal:
                reason = f"It {refusal.reason}"
        refusals.append(f"{name!r} is left out. {reason}")
    return Regressors(pd.DataFrame(kept), fit, refusals)


def rows_after(x: pd.DataFrame, last: object, steps: int) -> tuple[pd.DataFrame, str]:
    """Return up to `steps` complete rows after `last`, and a message if there are fewer."""
    ahead = x[x.index > last].iloc[:steps]
    n_complete = int(ahead.notna().all(axis=1).cumprod().sum())
    if n_complete == steps:
        return ahead, ""
    missing = x.columns[ahead.iloc[n_complete].isna()] if n_complete < len(ahead) else x.columns
    reached = format_label(ahead.index[n_complete - 1] if n_complete else last)
    return ahead.iloc[:n_complete], (
        "A regression needs its regressors at every step that it forecasts, and the file has no "
        f"{format_labels(missing)} for the step after {reached}. Add the values that you expect, "
        "and upload it again. In rows for the future, leave the series' own column empty."
    )
