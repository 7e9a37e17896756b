import io

import pytest

from tsedu.data import read_series


@pytest.fixture
def read():
    """Read text, or bytes, as an upload with no name."""

    def read(content, *args, **options):
        content = content.encode("utf-8") if isinstance(content, str) else content
        return read_series(io.BytesIO(content), *args, **options)

    return read


@pytest.fixture
def workbook():
    """The bytes of an .xlsx file with these sheets, each a list of rows."""
    import openpyxl

    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(file := io.BytesIO())
        return file.getvalue()

    return workbook
