import pickle

import numpy as np
import pytest

from tsedu.core.checks import TseduWarning
from tsedu.data import ColumnChoiceError

pytestmark = pytest.mark.filterwarnings("error")
PRICES = "Date,Open,Close,Adj Close\n2020-01,1,2,3\n2020-02,5,7,9\n2020-03,4,6,8\n"
MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


@pytest.mark.parametrize(
    "text",
    [
        "2020-01,5\n2020-02,7\n2020-03,6",
        "v,date\n5,2020-01\n7,2020-02\n6,2020-03",
        ",0\n2020-01-01,5\n2020-02-01,7\n2020-03-01,6",
        ",date,v\n0,2020-01,5\n1,2020-02,7\n2,2020-03,6",
        "1,2020-01,5\n2,2020-02,7\n3,2020-03,6",
        '"date" "v"\n"1" 2020-01-01 5\n"2" 2020-02-01 7\n"3" 2020-03-01 6',
        "date,year,month,v\n2020-01-01,2020,1,5\n2020-02-01,2020,2,7\n2020-03-01,2020,3,6",
        "sep=;\ndate;v\n2020-01;5\n\n;\n2020-02;7\n# revised\n2020-03;6\nTotal;18\nBy us, 2021",
        "2021-05-01\n\ndate,v\n2020-01,5\n2020-02,7\n2020-03,6\n\n2021-05-01",
        "From,2020-01,to,2020-03\nRows,3\ndate,v\n2020-01,5\n2020-02,7\n2020-03,6",
        'A 5" title\n"An open quote\ndate,v\n2020-01,5\n2020-02,7\n2020-03,6',
        'date,v,note\n2020-01,5,"two\nlines"\n2020-02,7,\n2020-03,6,"a, b"',
        "date,v\n2020-01,5\n2020-02,7\ndate,v\n2020-03,6",
        '"date,v"\n"2020-01,5"\n"2020-02,7"\n"2020-03,6"',
        "Month Sales\nJan 2020 5\nFeb 2020 7\nMar 2020 6",
        "Sales from 2020 on\n\nMonth    All sales\n2020-01   5,0\n2020-02   7,0\n2020-03   6,0",
        "| date | v |\n|---|---|\n| 2020-01 | 5 |\n| 2020-02 | 7 |\n| 2020-03 | 6 |",
        "2020 1 5,0\n2020 2 7,0\n2020 3 6,0",
        '"January 01, 2020",5%\n"February 01, 2020",7%\n"March 01, 2020",6%',
        "Jan 2020,Feb 2020,Mar 2020\n5,7,6",
        "Title\nItem,2020-03,2020-02,2020-01,Total\nSales,6,7,5,18",
        "Year,Jan,Feb,Mar,Total\n2020,5,7,6,18",
    ],
)  # fmt: skip
def test_one_series_in_many_layouts(read, text):
    y = read(text)
    assert y.tolist() == [5, 7, 6]
    assert (str(y.index[0].date()), y.index.freqstr) == ("2020-01-01", "MS")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("5\n7\n6\n", [5, 7, 6]),
        ("A title\nSales\n5\n7\n6\n\nThe end", [5, 7, 6]),
        ("5\n\n7\n\n6\n", [5, 7, 6]),
        ("1\n2\n3", [1, 2, 3]),
        ("flow\n1990\n1975\n2010\n1850", [1990, 1975, 2010, 1850]),
        ("1990\n1991\n1992", [1990, 1991, 1992]),
        ("t,flow\n1,1990\n2,1975\n3,2010\n4,1850", [1990, 1975, 2010, 1850]),
        ("1 112\n2 118\n3 132", [112, 118, 132]),
        ("Sales\n1 112\n1 018\n987", [1112, 1018, 987]),
        (",0\n0,5\n1,7\n2,6", [5, 7, 6]),
        ('"","x"\n"1",5\n"2",7\n"3",6', [5, 7, 6]),
        ("t;y\n3;6\n2;7\n1;5\nTotal;18", [5, 7, 6]),
        ("x\nNA\n5\nNA\n6\nNA", [5, np.nan, 6]),
        ("5.5,7.5,6.5,8.5", [5.5, 7.5, 6.5, 8.5]),
    ],
)
def test_no_dates(read, text, values):
    y = read(text)
    np.testing.assert_array_equal(y, values)
    assert (y.index.tolist(), y.attrs["period"]) == (list(range(len(values))), 1)


@pytest.mark.parametrize("text", ["v\n5\n\n7\n6", "t,v\n1,5\n3,7\n4,6"])
def test_a_gap_without_dates_is_not_closed(read, text):
    with pytest.warns(TseduWarning, match="missing values"):
        np.testing.assert_array_equal(read(text), [5, np.nan, 7, 6])


def test_several_columns_are_listed(read):
    with pytest.raises(ColumnChoiceError, match="'Open', 'Close', 'Adj Close'") as caught:
        read(PRICES)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.argument, error.choices) == ("column", ["Open", "Close", "Adj Close"])


@pytest.mark.parametrize("column", ["Close", " CLOSE ", 2, np.int64(2)])
def test_column_by_name_or_position(read, column):
    y = read(PRICES, column)
    assert (y.tolist(), y.name) == ([2, 7, 6], "Close")


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("Clse", "Did you mean 'Close'"),
        ("Adj", "no series called"),
        (0, "position 0"),
        (9, "'Open'"),
    ],
)
def test_a_column_that_is_not_there(read, column, message):
    with pytest.raises(ColumnChoiceError, match=message):
        read(PRICES, column)


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("2020,1,5\n2021,3,6\n2022,2,8", ["column 1", "column 2"]),
        ("Year,A,A\n2020,1,5\n2021,3,6\n2022,2,8", ["A / column 1", "A / column 2"]),
        ("Year,Rate,Days\n2020,1,5\n2021,1,6\n2022,1,8", ["Rate", "Days"]),
        ("Year,Mass,Count\n2020,1 kg,5\n2021,3 kg,6\n2022,2 kg,8", ["Mass", "Count"]),
        ("Year,T,Rain\n2020,5,1\n2021,7,0\n2022,6,4", ["T", "Rain"]),
        ("Year,A,B\n2020,5,1\n2021,lost,0\n2022,lost,4\n2023,lost,2", ["A", "B"]),
        ("a,b\n1990,2010\n1975,2020\n2011,1850", ["a", "b"]),
        (
            ",In,,Out,\nYear,Sea,Air,Sea,Air\n2020,1,2,3,4\n2021,5,7,6,8",
            ["Sea / In", "Air / In", "Sea / Out", "Air / Out"],
        ),
        (
            "date,shop,sales\n"
            + "".join(f"2020-0{m},{s},{m * s}.5\n" for s in (7, 8) for m in (1, 2, 3)),
            ["7", "8"],
        ),
    ],
)  # fmt: skip
def test_choices_tell_the_series_apart(read, text, choices):
    with pytest.raises(ColumnChoiceError) as caught:
        read(text)
    assert caught.value.choices == choices
    assert read(text, choices[-1]).count() > 1


def test_rows_under_years_by_name_or_position(read):
    text = "Country,2020,2021,2022\nGuinea,1,3,2\nEquatorial Guinea,4,6,5\nNowhere,,,"
    assert read(text, "guinea").tolist() == read(text, 0).tolist() == [1, 3, 2]
    with pytest.raises(ValueError, match="'Nowhere' has no values"):
        read(text, "Nowhere")
    with pytest.raises(ValueError, match="row 3, column 3, 'six'"):
        read(text.replace("6", "six"), 1)


def by_month(years):
    return [[str(year), *(str(12 * (year - 2020) + m) for m in range(12))] for year in years]


@pytest.mark.parametrize("header", [MONTHS, ",".join(map(str, range(1, 13)))])
@pytest.mark.parametrize("years", [(2020, 2021), (2021, 2020)])
@pytest.mark.parametrize("turned", [False, True])
def test_year_by_month(read, header, years, turned):
    rows = [["", *header.split(",")], *by_month(years)]
    y = read("\n".join(map(",".join, zip(*rows, strict=True) if turned else rows)))
    assert (y.tolist(), y.index[0].year, y.attrs["period"]) == (list(range(24)), 2020, 12)


def test_one_column_of_a_year_by_month_table(read):
    text = "\n".join(map(",".join, [["Year", MONTHS], *by_month((2020, 2021))]))
    assert read(text, "Feb").tolist() == [1, 13]


def test_twelve_unnamed_columns_are_months_with_a_notice(read):
    with pytest.warns(TseduWarning, match="January to December"):
        y = read("\n".join(map(" ".join, by_month((2020, 2021, 2022)))))
    assert y.tolist() == list(range(36))


def test_a_financial_year_across_the_table_is_refused(read):
    with pytest.raises(ValueError, match="calendar year"):
        read("Year,Oct,Nov,Dec,Jan\n2020,1,2,3,4\n2021,5,6,7,8")


def test_a_blank_in_space_separated_text(read):
    aligned = "Year     A     B\n2020   1.5  10.5\n2021        11.5\n2022   3.5  12.5"
    np.testing.assert_array_equal(read(aligned, "A"), [1.5, np.nan, 3.5])
    assert read(aligned, "B").tolist() == [10.5, 11.5, 12.5]
    with pytest.raises(ValueError, match="Row 3 has 2 entries"):
        read("Year A B\n2020 1.5 10.5\n2021 11.5\n2022 3.5 12.5", "A")


def test_tables_side_by_side_keep_their_own_dates(read):
    text = "Date,A,,Date,B\n2020-01,1,,2020-02,5\n2020-02,3,,2020-03,7\n,,,2020-04,6"
    a, b = read(text, "A"), read(text, 4)
    assert (a.tolist(), a.index[0].month) == ([1, 3], 1)
    assert (b.tolist(), b.index[0].month) == ([5, 7, 6], 2)


def test_series_joined_end_to_end_are_reported(read):
    rows = [f"{'A' if year < 2003 else 'B'},{year},{year % 5}" for year in range(2000, 2006)]
    with pytest.warns(TseduWarning, match="'A' changes to 'B' in row 5"):
        read("\n".join(["country,year,v", *rows]))


def test_a_series_as_r_prints_it(read):
    y = read(
        "     Qtr1 Qtr2 Qtr3 Qtr4\n1945        7    8    9\n1946   10   11   12   13\n"
        "1947   14   15   16   17\n1948   18"
    )
    assert (y.tolist(), y.index[0].month, y.attrs["period"]) == (list(range(7, 19)), 4, 4)


def test_spaces_as_both_separator_and_thousands_mark(read):
    assert read("Date  Value\n2020-01  1 234,5\n2020-02    950,5").tolist() == [1234.5, 950.5]
    with pytest.raises(ValueError, match="more cells in row 2"):
        read("Date Value\n2020-01 1 234\n2020-02 1 301", "Value")


def test_labels_that_end_in_a_digit_stay_out_of_the_values(read):
    with pytest.warns(TseduWarning, match="not understood as dates"):
        assert read("Week,Sales\nWeek 1,5\nWeek 2,7\nWeek 3,6").tolist() == [5, 7, 6]


def test_an_unexplained_number_under_the_data_is_reported(read):
    with pytest.warns(TseduWarning, match="row 5.*footer"):
        assert read("date,v\n2020-01,5\n2020-02,7\n2020-03,6\nApril,9").tolist() == [5, 7, 6]


def test_sheets_are_told_apart_by_name(read, workbook):
    content = workbook(
        Notes=[["Version", 2], ["Pages", 5]],
        North=[["Year", "Sales"], [2020, 1], [2021, 3], [2022, 2]],
        South=[["Year", "Sales"], [2020, 4], [2021, "six"], [2022, 5]],
    )
    with pytest.raises(ColumnChoiceError, match="'Sales / North', 'Sales / South'"):
        read(content)
    assert read(content, "north").tolist() == [1, 3, 2]
    with pytest.raises(ValueError, match="row 3 of sheet 'South'"):
        read(content, "South")


@pytest.mark.parametrize("mark", [" ", ",", "  "])
@pytest.mark.parametrize("count", [24, 21])
def test_one_series_written_several_values_to_a_line(read, mark, count):
    values = [100 + t * t % 17 for t in range(count)]
    text = "\n".join(mark.join(f"{v}.5" for v in values[t : t + 8]) for t in range(0, count, 8))
    with pytest.raises(ColumnChoiceError, match="row by row") as caught:
        read(f"Passengers\n{text}")
    assert read(text, caught.value.choices[-1]).tolist() == [v + 0.5 for v in values]


@pytest.mark.parametrize("mark", [",", "    "])
@pytest.mark.parametrize(
    ("header", "dates", "name"),
    [("A|B", "192607 192608", "B"), ("C|D", "192607 192608", "D"), ("A|B", "1927 1928", "B")],
)
def test_stacked_tables_by_their_titles(read, mark, header, dates, name):
    one, two = dates.split()
    text = (
        "Some words first.\n\n  Value Weighted -- All\n      |  A|  B\n"
        "192607|1.5|2.5\n192608|3.5|4.5\n"
        + "".join(f"{192609 + k}|1.5|1.5\n" for k in range(4))
        + "\n"
        f"  Equal Weighted -- Some\n      |  {header.replace('|', '|  ')}\n"
        f"{one:>6}|5.5|6.5\n{two:>6}|7.5|8.5\n"
    ).replace("|", mark)
    assert read(text, f"Equal Weighted -- Some / {name}").tolist() == [6.5, 8.5]


def test_stacked_tables_of_years_by_months(read):
    rows = "\n".join(map(",".join, [["Year", MONTHS], *by_month((2020, 2021))]))
    text = f"Anomaly\n{rows}\n\nStandardised\n{rows.replace(',23', ',77')}"
    assert read(text, "standardised").tolist() == [*range(23), 77]
