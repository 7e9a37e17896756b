"""`read_series`: check its arguments, and run the stages of the reader in order."""

import numbers
from collections.abc import Collection, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import seasonal_period
from tsedu.core.checks import one_of, warn, warn_unused, whole_number
from tsedu.data.reader.assumptions import Assumptions
from tsedu.data.reader.cells.opening import PathOrFile, read_tables
from tsedu.data.reader.dates.ambiguity import read_dates
from tsedu.data.reader.dates.formats import check_format
from tsedu.data.reader.dates.placement import dated_values, undated_values
from tsedu.data.reader.layout.axis import ExplicitTime
from tsedu.data.reader.layout.choice import choose_series
from tsedu.data.reader.layout.orientation import find_series
from tsedu.data.reader.numbers import read_values
from tsedu.data.reader.table import RawSeries


@checks_keywords
def read_series(
    path_or_file: PathOrFile,
    column: str | int | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: Collection[str | float] | None = None,
    encoding: str | None = None,
    time: str | int | Sequence[str | int] | Literal[False] | None = None,
    date_format: str | None = None,
) -> pd.Series:
    """Read a series from a CSV or text file, a workbook (.xlsx, .xls, .ods) or a zip of one.

    The layout is worked out from the file. Where it could be read in two ways, the error names
    the argument that settles it.

    Parameters
    ----------
    path_or_file : path or open file
        At most 50 MB, or 100 MB once a workbook is unzipped.
    column : str or int, optional
        A name from any header row, in any letter case; several names joined by ``" / "``; or a
        position from 0, the date columns included. Where the dates run across the file, it names
        or counts the rows under them. Not needed if the file holds one series.
    dayfirst : bool, optional
        Whether 01/02/2024 is the 1st of February.
    decimal : {".", ","}, optional
        The decimal mark.
    missing : list of str or float, optional
        Entries that mean a missing value, besides blanks and the usual markers such as NA. If
        given, even empty, numbers such as -99.99 are no longer guessed to be missing.
    encoding : str, optional
        The encoding of a text file that is not Unicode, such as ``"cp1251"``.
    time : str, int, a list of them, or False, optional
        The column that dates the rows, by name or position, or the columns that do so together.
        False takes the rows in the order of the file.
    date_format : str, optional
        How the dates are written, in the codes of ``strftime``, with ``%q`` for the quarter.
        Several columns are joined by a space, as in ``"%Y %m %d %H"``.

    Returns
    -------
    pandas.Series
        Floats in time order, from the first value to the last, with NaN in any gap. The index
        holds dates, with a ``freq`` where they are regular, or counts from 0 if the file has
        none. ``.attrs["period"]`` is the seasonal period, and ``.attrs["assumed"]`` records
        the encoding, decimal mark, date order and skipped rows.

    Raises
    ------
    tsedu.data.AmbiguousFileError
        If `column`, `dayfirst` or `decimal` is needed. It is a ValueError with ``.choices``.
    ValueError
        For repeated dates, stray text and the like, with the number of the row.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("Sales by month\\nMonth;Sales\\nFeb 2024;1.310,5\\nJan 2024;1.204,0")
    >>> y = ts.read_series(file)
    >>> y.tolist(), y.index.freqstr, y.attrs["period"]
    ([1204.0, 1310.5], 'MS', 12)
    """
    column = None if column is None else _name_or_position(column, "column")
    explicit = _check_time(time, date_format, dayfirst)
    if dayfirst not in (None, True, False):
        raise TypeError(f"dayfirst must be True or False, not {dayfirst!r}.")
    if decimal is not None:
        one_of(decimal, "decimal", (".", ","))
    if missing is not None:
        missing = list(missing) if pd.api.types.is_list_like(missing) else [missing]  # type: ignore[list-item]
        if not all(isinstance(entry, str | numbers.Real) for entry in missing):
            raise TypeError("missing must list texts or numbers, such as ['closed', -1].")

    time_columns = explicit.time if explicit and explicit.time else ()
    names = [name for name in (column, *time_columns) if isinstance(name, str)]
    # If `time` names a column, a line such as 1,5 is two cells, not a number with a decimal comma.
    split_decimal = decimal or ("." if time_columns else None)
    tables, notices, assumed = read_tables(path_or_file, encoding, names, split_decimal)
    series, name = choose_series(find_series(tables, explicit), column)
    if series.error:
        raise ValueError(series.error)
    dayfirst = None if dayfirst is None else bool(dayfirst)
    dates = read_dates(series, dayfirst)
    values = read_values(series, decimal, missing)
    if (count := int(np.isfinite(values).sum())) < 2:
        subject = "The series" if name is None else repr(name)
        amount = "only one value" if count else "no values"
        raise ValueError(f"{subject} has {amount} in this file.")
    y = undated_values(series, values) if dates is None else dated_values(series, values, dates)
    y.name = name
    y.attrs["period"] = seasonal_period(y)
    y.attrs["assumed"] = assumed | _layout_assumptions(series) | series.assumed
    if series.units:
        y.attrs["units"] = series.units
    warn_unused("the series has no dates", dayfirst=dayfirst is not None and dates is None)
    if column is not None and (late := series.assumed.get("steps_late")):
        notices.append(
            f"This column's first value is in step {late + 1}, but is numbered 0. To match it with "
            f"another column of the file, use y.index += {late}."
        )
    for notice in notices + series.notices:
        warn(notice)
    return y


def _name_or_position(column: Any, argument: str) -> str | int:
    if not isinstance(column, str | numbers.Integral):
        raise TypeError(f"{argument} must be one name, or a position from 0, not {column!r}.")
    return column if isinstance(column, str) else whole_number(column, argument)


def _check_time(time: Any, date_format: str | None, dayfirst: bool | None) -> ExplicitTime | None:
    """Check the arguments about time, and return them together, or None if none was given."""
    if date_format is not None:
        check_format(date_format)
        if dayfirst is not None:
            raise ValueError("date_format already says whether the day is first: drop dayfirst.")
    if time is False and (date_format, dayfirst) != (None, None):
        raise ValueError("time=False reads no dates, so drop date_format and dayfirst.")
    if time is None or time is False:
        return None if time is None and date_format is None else ExplicitTime(time, date_format)
    listed = time if pd.api.types.is_list_like(time) else [time]
    columns = tuple(_name_or_position(column, "Each column in time") for column in listed)
    if not columns or len(set(columns)) < len(columns):
        raise ValueError("time must list each column of the date once. For no dates, pass False.")
    return ExplicitTime(columns, date_format)


def _layout_assumptions(series: RawSeries) -> Assumptions:
    """Return the sheet, separator, time columns and skipped rows, for ``attrs["assumed"]``."""
    table, header = series.table, series.header
    time = [header[j] if header and header[j] else j for j in series.time_columns]
    assumed = Assumptions(time=time)
    if table.sheet:
        assumed["sheet"] = table.sheet
    if table.delimiter:
        assumed["separator"] = table.delimiter
    if table.transposed_from:  # a row of dates, or a lone row of values
        assumed["time"], assumed["rows_skipped"] = [], list(range(1, table.transposed_from[0]))
        if series.time_columns:
            assumed["time_row"] = table.transposed_from[series.time_columns[0]]
        return assumed
    unused = np.delete(np.arange(len(table.lines)), series.body).tolist()
    rows = [i for i in unused if any(row := table.row(i)) and _words(row) != _words(header)]
    assumed["rows_skipped"] = [table.lines[i] for i in rows]
    return assumed


def _words(row: Sequence[str]) -> list[str]:
    return " ".join(row).lstrip("#/ ").split()
