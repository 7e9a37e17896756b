"""The visible sheets of an .xlsx, .xls or .ods workbook, as tables of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeAlias

from tsedu.core.calendar.parser.cells import StoredDate
from tsedu.data.reader.cells.separators import split_text
from tsedu.data.reader.table import RawTable, StoredNumber, TooLargeError, check_size

DAMAGED = "The file is damaged, cut short or has a password. Download it again, or save it as CSV."
# A formula with no result. One whose result is the empty text is marked t="str".
UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
Sheets: TypeAlias = Iterator[tuple[str, Iterable[Sequence[object]]]]


@lru_cache(maxsize=1)  # keyed by the bytes, so a changed file is always read again
def read_workbook(content: bytes, kind: str, decimal: str | None) -> list[RawTable]:
    """Return a table for each sheet that is not empty. A formula gives its saved result."""
    read = {"xlsx": _xlsx_sheets, "xls": _xls_sheets, "ods": _ods_sheets}[kind]
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            sheets = {name: _text_rows(values) for name, values in read(content)}
    except (TooLargeError, ImportError):
        raise
    except Exception as error:  # the libraries pass on whatever their zip and XML layers raise
        raise ValueError(DAMAGED) from error
    tables = {name: _sheet_table(rows, decimal) for name, rows in sheets.items() if any(rows)}
    return [replace(table, sheet=name if len(tables) > 1 else "") for name, table in tables.items()]


def formula_notice(archive: zipfile.ZipFile) -> list[str]:
    sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
    if not any(UNCALCULATED.search(archive.read(name)) for name in sheets):
        return []
    return [
        "The workbook has formulas that were saved without their results, and these were read as "
        "missing values. Open it in a spreadsheet, and save it again."
    ]


# Each library is imported only for its own kind of file, as they are slow to load.
def _xlsx_sheets(content: bytes) -> Sheets:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some programs state them wrongly
            yield sheet.title, sheet.iter_rows(values_only=True)


def _xls_sheets(content: bytes) -> Sheets:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            time = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return time if cell.value >= 1 else _round_to_second(time).time()
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        if not sheet.visibility:
            yield sheet.name, ([*map(value, row)] for row in sheet.get_rows())


def _ods_sheets(content: bytes) -> Sheets:
    from odf import opendocument, style, table, teletype

    def value(cell: Any) -> object:
        if number := cell.getAttribute("value"):
            return float(number)
        if date := cell.getAttribute("datevalue"):
            return datetime.datetime.fromisoformat(date)
        paragraphs = (node for node in cell.childNodes if node.tagName == "text:p")
        return " ".join(map(teletype.extractText, paragraphs))

    def cells(row: Any) -> list[object]:
        found = [node for node in row.childNodes if node.tagName.endswith("table-cell")]
        return _expand_runs((value(c), c.getAttribute("numbercolumnsrepeated")) for c in found)

    with redirect_stdout(io.StringIO()) as printed:  # odfpy prints errors and does not raise
        book = opendocument.load(io.BytesIO(content))
    if printed.getvalue():
        raise ValueError(DAMAGED)
    properties = book.getElementsByType(style.TableProperties)
    hidden_styles = (p.parentNode for p in properties if p.getAttribute("display") == "false")
    hidden = {node.getAttribute("name") for node in hidden_styles}
    for sheet in book.spreadsheet.getElementsByType(table.Table):
        if sheet.getAttribute("stylename") not in hidden:
            rows = sheet.getElementsByType(table.TableRow)
            runs = ((cells(row), row.getAttribute("numberrowsrepeated")) for row in rows)
            yield sheet.getAttribute("name"), _expand_runs(runs)


def _expand_runs(runs: Iterable[tuple[Any, str | None]]) -> list[Any]:
    """Expand an .ods file's (item, count) runs, except the blank ones that pad it at the end."""
    found = list(runs)
    while found and found[-1][0] in ("", []):
        found.pop()
    width = max((len(item) for item, _ in found if isinstance(item, list)), default=1)
    check_size(sum(int(count or 1) for _, count in found), width)
    return [item for item, count in found for _ in range(int(count or 1))]


def _text_rows(values: Iterable[Sequence[object]]) -> list[list[str]]:
    rows: list[list[str]] = []
    width = 0
    for row in values:
        width = max(width, len(row))
        check_size(len(rows) + 1, width)
        cells = [_cell_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
    return rows


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return StoredDate(_round_to_second(value).isoformat(" ").removesuffix(" 00:00:00"))
    return " ".join(str(value).split())


def _round_to_second(time: datetime.datetime) -> datetime.datetime:
    """Round a time. Workbooks store it as a fraction of a day, with a rounding error."""
    return (time + datetime.timedelta(seconds=0.5)).replace(microsecond=0)


def _sheet_table(rows: list[list[str]], decimal: str | None) -> RawTable:
    table = RawTable.from_rows(rows)
    if len(table.columns) > 1 or any(isinstance(cell, StoredNumber) for cell in table.columns[0]):
        return table
    # A CSV file opened with the wrong separator has each whole line in column A.
    return split_text("\n".join(table.columns[0]), decimal)
