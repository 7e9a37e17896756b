"""Write a random series in a random layout, and read it back."""

import csv
import io
import random

import numpy as np
import pandas as pd
import pytest

from tsedu.data import AmbiguousFileError

DAYS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y%m%d",
    "%d-%b-%y",
]
# A | splits a date over columns. {q} is the quarter, and {t} the decimal year.
FORMS = {
    "YS": ["%Y", "%Y-%m-%d"],
    "QS": ["%YQ{q}", "Q{q} %Y", "%Y|Q{q}", "{t}", *DAYS],
    "MS": ["%Y-%m", "%b %Y", "%YM%m", "%m/%Y", "%Y|%m", "%Y|%B", "{t}", *DAYS],
    "ME": DAYS,
    "W-FRI": DAYS,
    "B": ["%Y|%m|%d", *DAYS],
    "D": ["%Y|%m|%d", *DAYS],
}
PERIODS = {"YS": 1, "QS": 4, "MS": 12, "ME": 12, "W-FRI": 52, "B": 5, "D": 7}
TITLES = ["Monthly report", "Source: an office, 2021", "# made 2021-05-04", "", "Base: 2015=100"]


def random_series(rng):
    freq = rng.choice(list(FORMS))
    start = pd.Timestamp("1975") + pd.Timedelta(days=rng.randrange(7000))
    index = pd.date_range(start, periods=rng.randint(14, 30), freq=freq)
    level, places = rng.choice([0, 5, 100, 2000, 3e6]), rng.choice([0, 1, 2, 3])
    values = [round(rng.gauss(level, 3 + level / 10), places) for _ in index]
    y = pd.Series(values, index, dtype=float)
    y.iloc[rng.sample(range(1, len(y) - 1), rng.choice([0, 1, 2]))] = np.nan
    return y, freq, places


def random_file(rng, workbook):
    """The series, the bytes of its file, and the answer to each question that reading may ask."""
    y, freq, places = random_series(rng)
    form, decimal = rng.choice(FORMS[freq]), rng.choice(".,")
    delimiter = rng.choice([",", ";", "\t", " ", "xlsx"])
    grouping = rng.choice(["", "", "," if decimal == "." else ".", "\u00a0"])
    symbol = rng.choice(["{}", "{}", "${}" if decimal == "." else "{} EUR", "{}%", "{} €"])
    marker = rng.choice(["NA", ".", "-", "...", "***", "null", *([""] * (delimiter != " "))])

    def number(value):
        if np.isnan(value):
            return marker
        if delimiter == "xlsx":
            return value
        marks = str.maketrans({",": grouping, ".": decimal})
        return symbol.format(f"{value:,.{places}f}".translate(marks))

    def date(day):
        time = f"{day.year + (day.month - 1) / 12:.3f}"
        return day.strftime(form).format(q=day.quarter, t=time).split("|")

    written = y.dropna() if freq != "B" and rng.random() < 0.3 else y  # gaps as skipped rows
    written = written[:: rng.choice([1, -1])]
    rows = [[*date(day), number(value)] for day, value in written.items()]
    header = [
        *(["Year", "Month", "Day"][: form.count("|") + 1] if "|" in form else ["Date"]),
        "Output",
    ]
    column = None
    if rng.random() < 0.4:
        rows = [[*row, number(rng.randrange(500))] for row in rows]
        header, column = [*header, "Other"], "output"
    if "|" not in form and delimiter != " " and rng.random() < 0.15:  # time runs across
        rows = [list(row) for row in zip(header, *rows, strict=True)]
    else:
        if rng.random() < 0.2:
            rows, header = [[k, *row] for k, row in enumerate(rows, 1)], ["No", *header]
        if rng.random() < 0.3:
            rows.insert(rng.randrange(len(rows)), [])
        if rng.random() < 0.2:
            column = header.index("Output") if column else None
        else:
            units = [["" if name not in ("Output", "Other") else "units" for name in header]]
            rows = [header, *units[: rng.random() < 0.2], *rows]
    rows = [[title] for title in rng.sample(TITLES, rng.randint(0, 3))] + rows
    rows += [[], ["Figures may be revised in 2022."]][rng.randint(0, 2) :]

    if delimiter == "xlsx":
        content = workbook(Data=rows)
    else:
        text = io.StringIO()
        ending = rng.choice(["\n", "\r\n", "\r"])
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, delimiter=delimiter, lineterminator=ending, quoting=quoting).writerows(
            rows
        )
        content = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    # Only three decimals, or thousands with none, can leave the mark in doubt.
    unclear = places == 3 or (places == 0 and grouping)
    answers = {"decimal": decimal} if unclear and delimiter != "xlsx" else {}
    if places == 0 and grouping == "." and delimiter != "xlsx":
        return y, freq, content, {"column": column, **answers}, {}  # 1.234 is read at face value
    return y, freq, content, {"column": column}, answers


@pytest.mark.filterwarnings("error", "ignore:The file skips")
@pytest.mark.parametrize("seed", range(300))
def test_round_trip(read, workbook, seed):
    y, freq, content, options, answers = random_file(random.Random(seed), workbook)
    try:
        back = read(content, **options)
    except AmbiguousFileError as question:
        assert question.argument in answers, question
        back = read(content, **options, **answers)
    np.testing.assert_array_equal(back, y)
    assert back.index.tolist() == y.index.tolist()
    assert back.index.freq is not None
    assert back.attrs["period"] == PERIODS[freq]
