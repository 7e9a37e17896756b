"""The file's other columns as regressors: which can be used, and how far ahead they go."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from tsedu import Fit
from tsedu.core.calendar import label
from tsedu.core.series import listing
from tsedu.engine.design import Unidentified
from tsedu.widgets.case_study.source import Source

Columns = tuple[tuple[str, Source | str], ...]  # by name; a string says why it was not read


class Regression(NamedTuple):
    """The columns that can be used, their least-squares fit, and why any other is left out."""

    x: pd.DataFrame
    ols: Fit | None
    refusals: list[str]


def usable(columns: Columns, train: pd.Series, ols: Callable[[pd.DataFrame], Fit]) -> Regression:
    """Take the columns in turn, and keep each that can join those before it."""
    kept, fit, refusals = dict[str, pd.Series](), None, []
    for name, column in columns:
        if isinstance(column, str):
            why = column
        elif len(gaps := train.index[train.notna() & column.y.reindex(train.index).isna()]):
            why = f"It has no value for {listing(gaps, 3)}. Fill that in, or skip past it."
        else:
            try:
                fit = ols(pd.DataFrame(kept | {name: column.y}))
                kept[name] = column.y
                continue
            except Unidentified as refusal:  # the advice that follows is for callers of ts.fit
                why = str(refusal).replace(f"The column {name!r} of x", "It").split(" Drop ")[0]
        refusals.append(f"{name!r} is left out. {why}")
    return Regression(pd.DataFrame(kept), fit, refusals)


def rows_after(x: pd.DataFrame, last: object, most: int) -> tuple[pd.DataFrame, str]:
    """Up to `most` whole rows that follow a date, and what is needed if there are fewer."""
    ahead = x[x.index > last].iloc[:most]
    whole = int(ahead.notna().all(axis=1).cumprod().sum())
    if whole == most:
        return ahead, ""
    lacking = x.columns[ahead.iloc[whole].isna()] if whole < len(ahead) else x.columns
    reached = label(ahead.index[whole - 1] if whole else last)
    return ahead.iloc[:whole], (
        "A regression needs its regressors at every step that it forecasts, and the file has no "
        f"{listing(lacking)} for the step after {reached}. Add the values that you expect, and "
        "upload it again. In rows for the future, leave the series' own column empty."
    )
