"""The sheets of an .xlsx workbook, as tables of text."""

import dataclasses
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterable

from tsedu.data.reader.table import MAX_UNZIPPED_BYTES, Stored, Table, check_size
from tsedu.data.reader.text import split_text

DAMAGED = "The workbook is damaged or cut short. Download it again, or save it as CSV."


class _TooLarge(ValueError):
    """Tells our own refusal from the many errors of a damaged workbook."""


def read_workbook(content: bytes, decimal: str | None) -> list[Table]:
    """One table for each visible sheet. A formula gives the value that was saved with it."""
    import openpyxl  # slow to load, and only workbooks need it

    _check_archive(content)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some programs state them wrongly
                    sheets[sheet.title] = _rows(sheet.iter_rows(values_only=True))
    except _TooLarge as error:
        raise ValueError(str(error)) from None
    except Exception as error:  # openpyxl passes on whatever its zip and XML layers raise
        raise ValueError(DAMAGED) from error
    sheets = {name: rows for name, rows in sheets.items() if any(rows)}
    return [_table(rows, name if len(sheets) > 1 else "", decimal) for name, rows in sheets.items()]


def _check_archive(content: bytes) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except zipfile.BadZipFile:
        raise ValueError(DAMAGED) from None
    # zipfile never unpacks more of a member than its stated size, so the sum can be trusted.
    if sum(member.file_size for member in members) > MAX_UNZIPPED_BYTES:
        raise ValueError(
            f"The file is too large when unzipped: the limit is {MAX_UNZIPPED_BYTES // 10**6} MB. "
            "Save the sheet that you need as CSV."
        )
    if not any(member.filename.startswith("xl/workbook.xml") for member in members):
        raise ValueError(
            "The file is a zip archive, but not an .xlsx workbook. Unpack it and read the file "
            "inside, or, if it is a spreadsheet of another kind, save it as .xlsx or CSV."
        )


def _rows(values: Iterable[tuple[object, ...]]) -> list[list[str]]:
    rows: list[list[str]] = []
    width = 0
    for row in values:
        width = max(width, len(row))
        try:
            check_size(len(rows) + 1, width)
        except ValueError as error:
            raise _TooLarge(error) from None
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
    return rows


def _text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        # A time is stored as a fraction of a day, which can fall just short of the second.
        rounded = (value + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
        return rounded.isoformat(" ").removesuffix(" 00:00:00")
    return " ".join(str(value).split())


def _table(rows: list[list[str]], sheet: str, decimal: str | None) -> Table:
    table = Table.from_rows(rows, range(1, len(rows) + 1), sheet=sheet)
    if len(table.columns) > 1 or any(isinstance(cell, Stored) for cell in table.columns[0]):
        return table
    # A CSV file opened with the wrong separator has each whole line in column A.
    return dataclasses.replace(split_text("\n".join(table.columns[0]), decimal), sheet=sheet)
