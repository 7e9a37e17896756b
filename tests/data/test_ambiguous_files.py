"""Files that are easy to misread. Each is read correctly, or gives a notice or an error."""

import datetime

import pandas as pd
import pytest

from tsedu.core.checks import TseduWarning
from tsedu.data import DecimalMarkError

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("v\n5\n7\n6\noops", "'oops' in row 5"),
        ("v,w\n5,1.5\n7,2.5\n6,0.5\nnot read,3.5", "'not read' in row 5"),
        ("date,v\n2020-01,5%\n2020-02,7\n2020-03,6%", "'7' in row 3 has no percent sign"),
        ("date,v\n24/03/01,5\n24/03/02,7\n24/03/03,6", "If the year comes first"),
    ],
)
def test_a_guess_brings_a_notice(read, text, notice):
    with pytest.warns(TseduWarning, match=notice):
        assert read(text, "v").tolist() == [5, 7, 6]


@pytest.mark.parametrize("footer", ["Source: the till", "\nThe end", "# checked"])
def test_a_plain_footer_needs_no_notice(read, footer):
    assert read(f"v\n5\n7\n6\n{footer}").tolist() == [5, 7, 6]


@pytest.mark.parametrize(
    ("text", "decimal", "values"),
    [
        ("1,234\n2,345\n3,456", ".", [1234, 2345, 3456]),
        ("v\n1,5\n2,25\n3,5", ",", [1.5, 2.25, 3.5]),
        ("1,5\n2,25\n3,5", ".", [5, 25, 5]),
        ("GDP\n1204,5\n1310,2\n1420,7\n1500,1", ",", [1204.5, 1310.2, 1420.7, 1500.1]),
    ],
)
def test_rising_numbers_are_not_taken_for_row_numbers_or_years(read, text, decimal, values):
    with pytest.raises(DecimalMarkError):
        read(text)
    assert read(text, decimal=decimal).tolist() == values


def test_many_row_numbers_need_no_question(read):
    assert read("\n".join(f"{t},{t * t}" for t in range(1, 9))).iloc[-1] == 64


def test_numbers_that_may_be_dates_are_reported(read):
    with pytest.warns(TseduWarning, match="'43840' were not understood as dates"):
        read("Data,v\n43840,1.5\n43837,2\n43836,4\n43830,3", "v")


@pytest.mark.parametrize(
    ("name", "dates", "start", "period"),
    [
        ("Date", "20202|20203|20204|20211", "2020-04-01", 4),
        ("Week", "202402|202403|202404|202405", "2024-01-08", 52),
        ("Year", "2019|2020|2021|2022 1)", "2019-01-01", 1),
        ("unix", "1704067200|1704153600|1704240000|1704326400", "2024-01-01", 7),
        ("Date", "|".join(f"2024-01-0{d} 00:00 IST" for d in "1234"), "2024-01-01", 7),
    ],
)
def test_dates_that_pass_for_something_else(read, name, dates, start, period):
    y = read(f"{name},v\n" + "".join(f"{date},1.5\n" for date in dates.split("|")))
    assert (len(y), y.index[0], y.attrs["period"]) == (4, pd.Timestamp(start), period)


def test_dates_that_a_spreadsheet_half_converted(read, workbook):
    rows = [[datetime.date(2020, d, 3) if d < 13 else f"{d}/03/2020", d] for d in range(1, 25)]
    with pytest.warns(TseduWarning, match="swapped back"):
        y = read(workbook(Sheet=[["Date", "v"], *rows]))
    assert y.index.tolist() == pd.date_range("2020-03-01", "2020-03-24").tolist()
    assert y.tolist() == list(range(1, 25))


def test_formulas_without_results_are_reported(read, workbook):
    with pytest.warns(TseduWarning, match="without their results"):
        read(workbook(Sheet=[["Year", "v"], [2020, 1], [2021, 3], [2022, "=B3+1"]]))


def test_the_season_of_trading_hours_is_one_session(read):
    rows = [f"2024-01-0{day} {hour}:30,{hour}.5" for day in (2, 3, 4, 5) for hour in range(9, 16)]
    assert read("\n".join(["time,v", *rows])).attrs["period"] == 7


def test_positive_nines_among_small_values_are_reported(read):
    with pytest.warns(TseduWarning, match="99.99 occurs in row 3, and was kept"):
        read("v\n1.2\n99.99\n3.1\n2.2")


def test_scales_and_currencies(read):
    assert read("v\n1.5k\n2M\n1.1T").tolist() == [1500, 2e6, 1.1e12]
    assert read("Year;v\n2020;12,5 руб.\n2021;13,5 руб.\n2022;9 руб.").tolist() == [12.5, 13.5, 9]


def test_pages_that_overlap_are_not_two_tables(read):
    text = "Sales\nYear,v\n2020,1\n2021,2\n2022,3\nPage 2\nYear,v\n2022,3\n2023,4\n2024,5"
    with pytest.raises(ValueError, match="row 6"):
        read(text, "v")


def test_a_dividend_beside_a_price_keeps_its_row(read):
    assert read("Year,Event,v\n2020,0.2 Dividend,1\n2021,0.3 Dividend,3", "v").tolist() == [1, 3]


def long_table(other):
    rows = (f'2020-0{m},People,"1{m}.779"\n2020-0{m},Other,"{other}"\n' for m in (1, 2, 3))
    return "Time,Unit,Value\n" + "".join(rows)


@pytest.mark.parametrize(
    ("other", "first"), [("7,1", 11779), ("1.234.567", 11779), ("7.1", 11.779)]
)
def test_other_rows_of_the_column_show_its_decimal_mark(read, other, first):
    assert read(long_table(other), "People").iloc[0] == first


def test_other_rows_can_put_the_decimal_mark_in_doubt(read):
    with pytest.raises(DecimalMarkError):
        read(long_table("249"), "People")


@pytest.mark.parametrize("flag", ["#", "†", "*#", "p", "E"])
def test_flags_are_dropped_with_a_notice(read, flag):
    with pytest.warns(TseduWarning, match="Flags"):
        assert read(f"Year v\n2020 1.5\n2021 2.5{flag}\n2022 2").tolist() == [1.5, 2.5, 2]


def test_the_table_below_shows_the_decimal_mark(read):
    text = 'People\nYear,v\n2020,15.779\n2021,14.500\n\nShare\nYear,v\n2020,"7,1"\n2021,"7,3"'
    assert read(text, "People").tolist() == [15779, 14500]


@pytest.mark.parametrize("mark", " ,")
def test_values_of_three_digits_are_not_run_together_in_silence(read, mark):
    text = "112 118 132 129 121 135\n148 148 136 119 104 118\n115 126 141".replace(" ", mark)
    assert read(text, "all values, row by row").tolist() == [
        *map(int, text.replace(",", " ").split())
    ]
    with pytest.warns(TseduWarning, match="read as one number"):
        read("112 118 132\n129 121 135\n148 148 136".replace(" ", mark))


def test_as_many_of_one_mark_as_of_the_other(read):
    with pytest.raises(ValueError, match=r"row 2.*one mark throughout"):
        read("Year;v\n2001;2,5\n2002;3.5")
