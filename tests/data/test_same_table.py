"""One table reads the same in every format and at every size, and no row is lost in silence."""

import datetime
import gzip
import io
import re
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlwt

from tsedu.data import read_series
from tsedu.data.reader.table import LONG_COLUMN

pytestmark = pytest.mark.filterwarnings("error")


def text(rows, separator=",", encoding="utf-8"):
    return "\n".join(separator.join(map(str, row)) for row in rows).encode(encoding)


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def by_pandas(rows, engine):
    pd.DataFrame(rows).to_excel(file := io.BytesIO(), engine=engine, header=False, index=False)
    return file.getvalue()


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("data")
    dated = xlwt.easyxf(num_format_str="D/M/YY")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell, *([dated] if isinstance(cell, datetime.date) else []))
    book.save(file := io.BytesIO())
    return file.getvalue()


FORMATS = {
    "csv": text,
    "tsv": lambda rows: text(rows, "\t", "utf-16"),
    "semicolons": lambda rows: text(rows, ";").replace(b".", b","),
    "bars": lambda rows: text(rows, "|"),
    "txt": lambda rows: text(rows, "  "),
    "gzip": lambda rows: gzip.compress(text(rows)),
    "zip": lambda rows: zipped({"data.csv": text(rows)}),
    "xls": xls,
    "zipped xls": lambda rows: zipped({"data.xls": xls(rows)}),
    "xlsx": lambda rows: by_pandas(rows, "openpyxl"),
    "ods": lambda rows: by_pandas(rows, "odf"),
}
# Samples start to skip rows at 40, 100, 400 and 4,000; the other sizes are limits in the reader.
SMALL = [39, 40, 99, 100, 101]
LARGE = [399, 400, 499, 500, 501, 1000, 1001, LONG_COLUMN - 1, LONG_COLUMN, LONG_COLUMN + 1]
HUGE = [3999, 4000, 5001, 10 * LONG_COLUMN - 2, 10 * LONG_COLUMN]  # the last two pass 200,000 bytes
DATES = {
    "Date": lambda day: [day],
    "Day": lambda day: [f"{day:%m/%d/%Y}"],
    "Year Month Day": lambda day: [day.year, day.month, day.day],
    "Datum": lambda day: [int(f"{day:%Y%m%d}")],
    "": lambda day: [],
}


def check_table(kind, size, header):
    days = pd.date_range("1960-01-01", periods=size)
    values = np.random.default_rng(size).normal(50, 9, size).round(2)
    rows = [[*DATES[header](day), v] for day, v in zip(days.date, values.tolist(), strict=True)]
    y = read_series(io.BytesIO(FORMATS[kind]([[*header.split(), "Flow"], *rows])))
    assert (y.name, y.tolist()) == ("Flow", values.tolist())
    assert y.index.equals(days if header else pd.RangeIndex(size))


@pytest.mark.parametrize("kind", FORMATS)
@pytest.mark.parametrize("header", DATES)
def test_every_format_with_every_kind_of_date(kind, header):
    check_table(kind, 45, header)


@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_when_long(kind):
    check_table(kind, LONG_COLUMN + 1, "Date")


@pytest.mark.parametrize("size", SMALL + LARGE + HUGE)
def test_every_size(size):
    for header in DATES:
        check_table("csv", size, header)


@pytest.mark.slow
@pytest.mark.parametrize("kind", FORMATS)
def test_every_format_at_every_size(kind):
    for size in SMALL + LARGE[:5] + LARGE[-3:-1]:
        check_table(kind, size, "Date")


MONTHS = pd.date_range("2001", periods=12, freq="MS").strftime("%b").tolist()
YEARS = ["2016", "2017", "2018", "2019"]
# The header of each layout, and the labels of its rows.
LAYOUTS = {
    "days": (["Date", "v"], pd.date_range("2020", periods=20).strftime("%Y-%m-%d")),
    "quarters": (["Quarter", "v"], pd.period_range("2020", periods=20, freq="Q").astype(str)),
    "years": (["Year", "v"], range(1990, 2010)),
    "years by months": (["Year", *MONTHS], range(2000, 2012)),
    "months by years": (["Month", *YEARS], MONTHS),
    "quarters by years": (["", *YEARS], ["Q1", "Q2", "Q3", "Q4"]),
    **{f"{n} rows by years": (["", *YEARS], range(1, n + 1)) for n in (12, 13, 31, 52, 53, 365)},
    **{f"{n} weeks by years": (["Week", *YEARS], range(1, n + 1)) for n in (12, 30, 52)},
}


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_row_of_data_is_used_or_mentioned(layout, across):
    header, labels = LAYOUTS[layout]
    rng = np.random.default_rng(len(layout))
    shape = len(labels), len(header) - 1
    values = (rng.permutation(np.prod(shape)).reshape(shape) + 100.25).tolist()
    last = len(labels) - 1
    for spoilt in [], [0], [0, 1], [rng.integers(1, last)], [last], [last - 1, last]:
        names = [*map(str, labels)]
        for i in spoilt:
            names[i] = str(rng.choice(["", "?", "latest", "tbc"]))
        rows = [header, *([name, *row] for name, row in zip(names, values, strict=True))]
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                y = read_series(io.BytesIO(text(zip(*rows, strict=True) if across else rows)))
            except ValueError:  # a question or a refusal loses nothing, but plain tables need none
                assert spoilt or re.match("(13|31) rows", layout)
                continue
        said = " ".join(str(warning.message) for warning in caught)
        for i, row in enumerate(values):
            place = rf"{'column' if across else 'row'} {i + 2}\b"
            assert set(row) <= set(y) or re.search(place, said), (names, i, said)
