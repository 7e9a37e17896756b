import datetime
import gzip
import io
import zipfile

import pandas as pd
import pytest
import xlwt

from tsedu.core.checks import TseduWarning
from tsedu.data import read_series
from tsedu.data.reader.assumptions import describe_assumptions
from tsedu.data.reader.table import MAX_BYTES, MAX_ROWS, MAX_UNZIPPED_BYTES

pytestmark = pytest.mark.filterwarnings("error")
TEXT = "Année;Coût €\n2020;1,5\n2021;2,5\n2022;2,0\n"
VALUES = [1.5, 2.5, 2]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings(read, encoding, ending):
    y = read(TEXT.replace("\n", ending).encode(encoding))
    assert (y.tolist(), y.name) == (VALUES, "Coût €")


@pytest.mark.parametrize(
    ("name", "encoding"), [("Zamknięcie", "cp1250"), ("Курс", "cp1251"), ("終値", "cp932")]
)
def test_other_code_pages(read, name, encoding):
    content = f"Year;A;{name}\n2020;9;1\n2021;8;3\n2022;9;2".encode(encoding)
    assert read(content, name).name == read(content, 2, encoding=encoding).name == name


def test_an_unlikely_code_page_gets_a_notice(read):
    with pytest.warns(TseduWarning, match="encoding="):
        assert read("Год;Курс\n2020;1\n2021;3\n2022;2".encode("cp1251")).tolist() == [1, 3, 2]


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "my data.xls"  # what it is called does not matter
    path.write_text(TEXT, encoding="utf-8-sig")
    assert read_series(path).tolist() == read_series(str(path)).tolist() == VALUES
    with path.open(encoding="utf-8") as text, path.open("rb") as binary:
        for file in (text, text, binary, binary):  # a second try reads the same
            assert read_series(file).tolist() == VALUES
    with path.open(encoding="ascii") as text, pytest.raises(ValueError, match="'rb'"):
        read_series(text)


def test_lines_of_csv_in_one_column_of_a_workbook(read, workbook):
    assert read(workbook(Sheet=[[line] for line in TEXT.splitlines()])).tolist() == VALUES


def zipped(name, content, *more):
    with zipfile.ZipFile(
        file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        for member in (name, *more):
            archive.writestr(member, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b'",20200', "No column of numbers"),
        (b"date,value\n", "No column of numbers"),
        (b"date\n2020-01\n2020-02", "No column of numbers"),
        (b"date,value\n2020-01,5", "only one value"),
        (b"<!DOCTYPE html><p>404</p>", "web page"),
        (b'{"error": 1}', "JSON"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither text"),
        (b"PK\x03\x04 and no more", "damaged"),
        (zipped("xl/workbook.xml", "no XML"), "damaged"),
        (zipped("content.xml", "no XML"), "damaged"),
        (zipped("a.csv", TEXT, "b.csv"), "'a.csv', 'b.csv'. Unpack"),
        (zipped("a.zip", zipped("a.csv", TEXT)), "neither text"),
        (gzip.compress(TEXT.encode())[:-9], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_series(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_limits(read, workbook):
    with pytest.raises(ValueError, match="limit is 50 MB"):
        read(bytes(MAX_BYTES + 1))
    with pytest.raises(ValueError, match="unzipped: the limit is 100 MB"):
        read(zipped("xl/workbook.xml", bytes(MAX_UNZIPPED_BYTES + 1)))
    for packed in zipped("a.csv", bytes(MAX_BYTES + 1)), gzip.compress(bytes(MAX_BYTES + 1), 1):
        with pytest.raises(ValueError, match="limit is 50 MB"):
            read(packed)
    with pytest.raises(ValueError, match="2,000,000 rows"):
        read("1\n" * (MAX_ROWS + 1))
    with pytest.raises(ValueError, match="20,000,000 cells"):
        read("," * 10_000 + "\n2020,1.5\n" * 2000)
    with pytest.raises(ValueError, match="20,000,000 cells"):
        read(workbook(Sparse=[{16_000: 1}, *[[1]] * 1300]))


@pytest.mark.parametrize(
    ("source", "options", "error", "message"),
    [
        ("no such file.csv", {}, FileNotFoundError, "no such file.csv"),
        (".", {}, ValueError, "folder"),
        (TEXT, {}, ValueError, "StringIO"),
        (TEXT.encode(), {}, TypeError, "BytesIO"),
        (None, {"column": ["A"]}, TypeError, "one name"),
        (None, {"column": -1}, ValueError, "at least 0"),
        (None, {"dayfirst": "yes"}, TypeError, "True or False"),
        (None, {"decimal": ";"}, ValueError, "decimal must be"),
        (None, {"encoding": "klingon"}, ValueError, "unknown"),
        (None, {"missing": [None]}, TypeError, "missing must"),
    ],
)
def test_bad_arguments(source, options, error, message):
    with pytest.raises(error, match=message):
        read_series(source or io.BytesIO(TEXT.encode()), **options)


def test_an_archive_of_one_table(read, workbook):
    y = read(zipped("out/gdp.csv", TEXT, "Metadata_gdp.csv", "__MACOSX/._gdp.csv", "README.txt"))
    assert (y.tolist(), y.attrs["assumed"]["member"]) == (VALUES, "out/gdp.csv")
    assert read(gzip.compress(TEXT.encode())).tolist() == VALUES
    book = workbook(Sheet=[["Year", "v"], *zip((2020, 2021, 2022), VALUES, strict=True)])
    assert read(zipped("book.xlsx", book)).tolist() == VALUES


def old_workbook(rows):
    book = xlwt.Workbook()
    for name in "Hidden", "Data":
        sheet = book.add_sheet(name)
        sheet.visibility = name == "Hidden"
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                style = xlwt.easyxf(num_format_str="D/M/YY" if j == 0 else "General")
                sheet.write(i, j, cell, style)
    book.save(file := io.BytesIO())
    return file.getvalue()


def open_workbook(rows):
    pd.DataFrame(rows).to_excel(file := io.BytesIO(), engine="odf", header=False, index=False)
    return file.getvalue()


@pytest.mark.parametrize("write", [old_workbook, open_workbook])
def test_other_workbooks(read, write):
    days = [datetime.datetime(2020, 1, day) for day in (1, 2, 3)]
    rows = [["A title", None], ["Date", "Coût"], *zip(days, [1.234, None, 987], strict=True)]
    y = read(write(rows))
    assert (y.name, y.index.tolist(), y.dropna().tolist()) == ("Coût", days, [1.234, 987])
    assert read(write(rows), date_format="%d/%m/%y").index.tolist() == days


def test_the_runs_of_an_ods_file(read):
    with zipfile.ZipFile(io.BytesIO(open_workbook([[2020, 7], [2021, 8]]))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def ending_in(cell, rows):
        row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
        content = parts["content.xml"].replace("</table:table>", row + "</table:table>")
        with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
            for name, text in (parts | {"content.xml": content}).items():
                archive.writestr(name, text)
        return file.getvalue()

    cell = '<table:table-cell table:number-columns-repeated="16384" {}/>'
    assert read(ending_in(cell.format(""), 1_048_574)).tolist() == [7, 8]
    with pytest.raises(ValueError, match="too large"):
        read(ending_in(cell.format('office:value="1"'), 1_048_574))


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("时间;货币供应量(亿元)", "gbk"),
        ("日期;收盤價", "big5"),
        ("年月;消費者物価指数", "cp932"),
        ("시점;소비자물가지수", "cp949"),
        ("Дата;Объем продаж", "koi8-r"),
        ("Rok;Počet obyvatel v českých zemích", "cp1250"),
        ("Έτος;Τιμή", "cp1253"),
    ],
)
def test_an_encoding_is_detected_and_told(read, header, encoding):
    with pytest.warns(TseduWarning, match="encoding="):
        y = read(f"{header}\n2020;1\n2021;3\n2022;2".encode(encoding))
    assert y.name == header.split(";")[1]


@pytest.mark.parametrize(
    "name", ["Größe in m³", "Inflação por mês", "Température à Genève, °C", "Värde på året", "£ m"]
)
def test_western_names_need_no_notice(read, name):
    assert read(f"Year;{name}\n2020;1 €\n2021;3 €\n2022;2 €".encode("cp1252")).name == name


def test_an_encoding_that_cannot_apply_is_pointed_out(read, workbook):
    with pytest.warns(TseduWarning, match="encoding was not used"):
        read(workbook(Sheet=[[line] for line in TEXT.splitlines()]), encoding="cp1250")


def test_what_was_assumed_is_recorded(read):
    rows = "".join(f"{day}.01.2020;{day},5\n" for day in range(10, 15))
    y = read(f"Coût\n# by day\n\nJour;Prix\n{rows}Source: the till".encode("cp1252"))
    assert describe_assumptions(y.attrs["assumed"]) == (
        "Read as: cp1252; semicolons; time from 'Jour'; day first; decimal comma; "
        "rows 1–2, 10 skipped."
    )
    y = read("Title,\nItem,2020-01-15,2020-02-15\nSales,1,2")
    assert y.attrs["assumed"] == {
        "encoding": "utf-8",
        "separator": ",",
        "time": [],
        "time_row": 2,
        "dates_moved_to": "the start of their month",
        "decimal": ".",
        "rows_skipped": [1],
    }
