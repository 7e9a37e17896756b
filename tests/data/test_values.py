import numpy as np
import pytest

from tsedu.core.checks import TseduWarning
from tsedu.data import DecimalMarkError

pytestmark = pytest.mark.filterwarnings("error")


def table(cells, delimiter="\t"):
    rows = [("Year", "Value"), *((2000 + k, f'"{cell}"') for k, cell in enumerate(cells))]
    return "\n".join(f"{year}{delimiter}{cell}" for year, cell in rows)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1,234|1,5", [1.234, 1.5]),
        ("1,234|0,987", [1.234, 0.987]),
        ("1,234|1,234,567", [1234, 1234567]),
        ("1,234|12.5", [1234, 12.5]),
        ("1.234|1.234,5", [1234, 1234.5]),
        ("1.234|2.345", [1.234, 2.345]),
        ("1 234,5|2\u00a0345,5|3\u202f456", [1234.5, 2345.5, 3456]),
        ("1'234.5|12,34,567.5", [1234.5, 1234567.5]),
        ("$1,234|-$5|$-6|($7)", [1234, -5, -6, -7]),
        ("1,5 €|−2,5 €", [1.5, -2.5]),
        ("5%|-0.5 %|+.25%", [5, -0.5, 0.25]),
        ("1e3|2.5E-2|3.", [1000, 0.025, 3]),
        ("0.1|0.30000000000000004", [0.1, 0.1 + 0.2]),
    ],
)
def test_ways_to_write_a_number(read, cells, values):
    assert read(table(cells.split("|"))).tolist() == values


@pytest.mark.parametrize(
    "marker", ["", ".", "..", "...", "-", "–", "***", "NA", "n/a", "null", "NaN", "#N/A", ":", "ND"]
)
def test_missing_values_are_kept_inside_and_trimmed_at_the_ends(read, marker):
    y = read(table([marker, 1, marker, 3, marker]))
    np.testing.assert_array_equal(y, [1, np.nan, 3])
    assert y.index[0].year == 2001


@pytest.mark.parametrize(
    ("cells", "delimiter", "point", "comma"),
    [
        ("1,234|2,345", ",", [1234, 2345], [1.234, 2.345]),
        ("1,234|987", ";", [1234, 987], [1.234, 987]),
        ("1.234|2.345", ";", [1.234, 2.345], [1234, 2345]),
        ("1.234|987", "\t", [1.234, 987], [1234, 987]),
    ],
)
def test_an_unproven_mark_is_a_question(read, cells, delimiter, point, comma):
    text = table(cells.split("|"), delimiter)
    with pytest.raises(DecimalMarkError, match="decimal=','") as caught:
        read(text)
    assert [read(text, decimal=mark).tolist() for mark in caught.value.choices] == [point, comma]


def test_another_column_can_prove_the_mark(read):
    assert read("Y;A;B\n2000;1.234;0,5\n2001;2.345;0,7", "A").tolist() == [1234, 2345]


def test_a_comma_in_a_bare_column_of_numbers(read):
    text = "12,5\n17,25\n11,5\n"
    with pytest.raises(DecimalMarkError, match="two columns"):
        read(text)
    assert (
        read(text, decimal=",").tolist() == read("Sales\n" + text).tolist() == [12.5, 17.25, 11.5]
    )
    assert read(text, 1, decimal=".").tolist() == [5, 25, 5]


@pytest.mark.parametrize("position", [0, 2, 4])
@pytest.mark.parametrize(
    "stray", ["oops", "12abc", "1.2.3", "inf", "1e999", "#DIV/0!", "<5", "1-2"]
)
def test_stray_text_is_refused_by_row(read, stray, position):
    cells = [1.5, 2.5, 3.5, 4.5, 5.5]
    cells[position] = stray
    with pytest.raises(ValueError, match=f"row {position + 2}, '{stray}' is not a number"):
        read(table(cells))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(["1.5", "2,5", "3.5"]), "row 3, '2,5'.*decimal mark"),
        (table(["$1", "€2"]), "row 3.*one unit"),
        ("date,sales\n2020-01,987\n2020-02,1,234\n2020-03,950", "more cells in row 3"),
        ("date,sales\n2020-01,1,5\n2020-02,2,5\n2020-03,3,5", "more cells in row 2"),
        ("sales\n1\n2\noops\n4\n5", "row 4, 'oops'"),
        ("sales\n1\n2\n4\n5x", "row 5, '5x'"),
        ("t,sales\n1,5\n2,7\n3,oops", "row 4, 'oops'"),
    ],
)
def test_values_that_would_be_misread(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text, "sales" if "sales" in text else None)


@pytest.mark.parametrize("sentinel", [-99.99, -99.9, -999, -9999, 9999, 999.9])
def test_sentinels_become_missing_with_a_notice(read, sentinel):
    text = table([12.5, sentinel, -3.5, 20])
    with pytest.warns(TseduWarning, match=f"{sentinel} occurs in row 3"):
        np.testing.assert_array_equal(read(text), [12.5, np.nan, -3.5, 20])
    assert read(text, missing=[]).iloc[1] == sentinel


@pytest.mark.parametrize(
    "cells", [[98.5, 99.9, 99.99], [950, 999, 870], [-120, -99, 40], [-90, -99, -70]]
)
def test_nines_among_their_like_are_values(read, cells):
    assert read(table(cells)).tolist() == cells


def test_missing_names_other_markers(read):
    y = read(table([1, "Closed", -1, 4]), missing=["closed", -1])
    np.testing.assert_array_equal(y, [1, np.nan, np.nan, 4])


def test_a_first_row_is_kept_though_its_time_is_negative(read):
    assert read("x,v\n-1,0.5\n0,1.5\n1,2.5\n2,3.5\n3,4.5", "v").tolist() == [
        0.5,
        1.5,
        2.5,
        3.5,
        4.5,
    ]


def test_a_currency_after_the_number_leaves_the_point_in_doubt(read):
    with pytest.raises(ValueError, match="decimal=','"):
        read("Jahr\tUmsatz\n2020\t1.234 €\n2021\t1.334 €")


def test_a_marker_in_quotes_is_also_its_number(read):
    assert read("v\n1.5\n-1.0\n2.5", missing=["-1"]).isna().tolist() == [False, True, False]
