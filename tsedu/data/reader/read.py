"""`read_series` and `read_table`: check the arguments, and run the reader's stages in order."""

import numbers
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd

from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import seasonal_period
from tsedu.core.calendar.labels import format_labels
from tsedu.core.calendar.parser.formats import check_format
from tsedu.core.checks import one_of, warn, whole_number
from tsedu.data.reader.assumptions import Assumptions
from tsedu.data.reader.cells.opening import PathOrFile, read_tables
from tsedu.data.reader.dates.ambiguity import read_dates
from tsedu.data.reader.dates.placement import dated_values, side_by_side, undated_values
from tsedu.data.reader.layout.axis import ExplicitTime
from tsedu.data.reader.layout.choice import choose_series, choose_several, unread_columns_notice
from tsedu.data.reader.layout.headers import left_out_notice
from tsedu.data.reader.layout.orientation import find_series
from tsedu.data.reader.numbers import read_values
from tsedu.data.reader.table import RawSeries

Converter: TypeAlias = Callable[[RawSeries, str | None], tuple[pd.Series, list[str]]]
# The last workbook's tables are kept, as they are slow to read, and so are the series in them.
_find_in_workbook = lru_cache(maxsize=1)(find_series)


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
    options = dayfirst, decimal, missing, encoding, time, date_format
    found, convert, notices = _open(path_or_file, [column], *options)
    y, own_notices = convert(*choose_series(found, column))
    if column is not None and (late := y.attrs["assumed"].get("steps_late")):
        notices.append(late_start_notice(late))
    for notice in notices + own_notices:
        warn(notice)
    return y


@checks_keywords
def read_table(
    path: PathOrFile,
    columns: str | int | Sequence[str | int] | None = None,
    *,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: Collection[str | float] | None = None,
    encoding: str | None = None,
    time: str | int | Sequence[str | int] | Literal[False] | None = None,
    date_format: str | None = None,
) -> pd.DataFrame:
    """Read several series from one reading of a file, and put them on one index.

    The other arguments, the errors and the notices are those of `read_series`.

    Parameters
    ----------
    path : path or open file
    columns : list of str or int, optional
        Each is a name or a position, as `column` is in `read_series`. By default, all the series.

    Returns
    -------
    pandas.DataFrame
        A column of floats for each series, with NaN where it has no value. The index covers all
        their dates, or counts the file's rows of data from 0. ``.attrs["period"]`` is the seasonal
        period, and ``.attrs["assumed"]`` has a record for each column.

    Examples
    --------
    >>> import io
    >>> file = io.StringIO("Month,Sales,Price\\n2024-01,12,5\\n2024-02,15,4\\n2024-03,,6")
    >>> table = ts.read_table(file)
    >>> table["Sales"].tolist(), table["Price"].tolist(), table.index.freqstr
    ([12.0, 15.0, nan], [5.0, 4.0, 6.0], 'MS')
    """
    listed: Any = columns if pd.api.types.is_list_like(columns) else [columns]
    wanted = [] if columns is None else [_name_or_position(c, "Each of columns") for c in listed]
    if columns is not None and not wanted:
        raise ValueError("columns is empty. To read every series, leave it out.")
    options = dayfirst, decimal, missing, encoding, time, date_format
    found, convert, notices = _open(path, wanted, *options)
    series: dict[str | int, pd.Series] = {}
    affected = defaultdict(list)  # the columns that each notice is about
    for raw, name in choose_several(found, wanted):
        label = len(series) if name is None else name
        series[label], own_notices = convert(raw, name)
        for notice in own_notices:
            affected[notice].append(repr(label))
    for notice, labels in affected.items():
        subject = "" if len(labels) == len(series) else f"For {format_labels(labels)}: "
        notices.append(subject + notice)
    notices += [] if wanted else unread_columns_notice(found)
    table = side_by_side(series, notices)
    for notice in notices:
        warn(notice)
    return table


def late_start_notice(late: int) -> str:
    """Return the notice for an undated column that has `late` missing values before its first."""
    return (
        f"This column's first value is in step {late + 1}, but is numbered 0. To match it with "
        f"another column of the file, use y.index += {late}, or read both with ts.read_table."
    )


def _open(
    source: PathOrFile,
    columns: Sequence[str | int | None],
    dayfirst: bool | None,
    decimal: str | None,
    missing: Collection[str | float] | None,
    encoding: str | None,
    time: Any,
    date_format: str | None,
) -> tuple[list[RawSeries], Converter, list[str]]:
    """Return the file's series, a function that converts one, and the notices about the file."""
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
    names = [name for name in (*columns, *time_columns) if isinstance(name, str)]
    # If `time` names a column, a line such as 1,5 is two cells, not a number with a decimal comma.
    split_decimal = decimal or ("." if time_columns else None)
    tables, notices, assumed, is_workbook = read_tables(source, encoding, names, split_decimal)

    def convert(series: RawSeries, name: str | None) -> tuple[pd.Series, list[str]]:
        series = replace(series, notices=series.notices + left_out_notice(series), assumed={})
        if series.error:
            raise ValueError(series.error)
        dates = read_dates(series, None if dayfirst is None else bool(dayfirst))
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
        if dayfirst is not None and dates is None:
            series.notices.append("dayfirst= has no effect: the series has no dates.")
        return y, series.notices

    find = _find_in_workbook if is_workbook else find_series
    return find(tuple(tables), explicit), convert, notices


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
    assumed: Assumptions = {"time": time}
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
