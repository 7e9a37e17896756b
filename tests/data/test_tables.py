"""`read_table`, and the single reading of a workbook."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tsedu as ts
from tsedu.data import ColumnChoiceError, DecimalMarkError

pytestmark = pytest.mark.filterwarnings("error")
SHOP = "Month,Sales,Price\n2024-01,,5\n2024-02,15,4\n2024-03,12,6\n2024-04,11,"


def table(text, *columns, **options):
    return ts.read_table(io.StringIO(text), *columns, **options)


def test_all_columns_share_one_index():
    found = table(SHOP)
    assert found.index.equals(pd.date_range("2024", periods=4, freq="MS"))
    assert (list(found), found.index.freqstr) == (["Sales", "Price"], "MS")
    np.testing.assert_array_equal(found.T, [[np.nan, 15, 12, 11], [5, 4, 6, np.nan]])


@pytest.mark.parametrize(
    ("columns", "names"), [(["price", 1], ["Price", "Sales"]), ("Price", ["Price"]), (1, ["Sales"])]
)
def test_columns_by_name_or_position(columns, names):
    assert table(SHOP, columns).equals(table(SHOP)[names].dropna(how="all"))


@pytest.mark.parametrize(
    ("text", "columns", "error", "message"),
    [
        (SHOP, ["Sales", "Prize"], ColumnChoiceError, "Did you mean 'Price'"),
        (SHOP, ["Sales", 1], ValueError, "one series twice"),
        (SHOP, [], ValueError, "empty"),
        (SHOP, [1.5], TypeError, "one name, or a position"),
        (SHOP.replace(",6", ",six"), None, ValueError, "row 4, 'six'"),
        ("Year;a;b\n2020;1,234;5\n2021;2,345;3", None, DecimalMarkError, "decimal="),
    ],
)
def test_errors(text, columns, error, message):
    with pytest.raises(error, match=message):
        table(text, columns)


def test_a_notice_is_given_once_and_names_its_column_unless_it_is_about_all():
    with pytest.warns(ts.TseduWarning) as caught:
        table("Year,a,b\n2020,1,5\n2021,2 p,3\n2023,5,4\n2024,3,3")
    assert [str(w.message)[:15] for w in caught] == ["For 'a': Flags ", "The file skips "]


def test_undated_columns_stay_in_their_rows():
    np.testing.assert_array_equal(table("a,b\n4,\n7,5\n3,9").T, [[4, 7, 3], [np.nan, 5, 9]])


def test_labelled_rows_become_columns():
    found = table("Land,Year,v\nA,2020,1\nB,2020,5\nA,2021,2\nB,2021,4\nB,2022,7")
    np.testing.assert_array_equal(found[["A", "B"]].T, [[1, 2, np.nan], [5, 4, 7]])


def test_sheets_with_other_calendars(workbook):
    months = [["Month", "a"], *([f"2020-{k:02}", k] for k in range(1, 13))]
    quarters = [["Quarter", "b"], *([f"2020Q{k}", k] for k in range(1, 5))]
    file = io.BytesIO(workbook(m=months, q=quarters, plain=[["c"], [4], [2], [7]]))
    with pytest.warns(ts.TseduWarning, match="'b' has another calendar"):
        assert ts.read_table(file)["b"].count() == 4
    with pytest.raises(ValueError, match="'a' has dates and 'c' has none"):
        ts.read_table(file, ["a", "c"])


def test_the_table_serves_as_y_and_x():
    price = ts.white_noise(48, seed=1)
    sales = 100 - 3 * price + 0.01 * ts.white_noise(48, seed=2)
    data = pd.DataFrame({"Sales": np.asarray(sales), "Price": np.asarray(price)})
    found = table(data.set_axis(pd.period_range("2020", periods=48, freq="M")).to_csv())
    fit = ts.fit(found["Sales"], (0, 0, 0), x=found[["Price"]])
    assert fit.coef["Price"] == pytest.approx(-3, abs=0.01)


def test_a_workbook_is_read_again_only_if_it_has_changed(workbook, monkeypatch, tmp_path):
    readings, load = [], openpyxl.load_workbook
    monkeypatch.setattr(
        openpyxl, "load_workbook", lambda *a, **k: readings.append(1) or load(*a, **k)
    )
    path = tmp_path / "shop.xlsx"
    for count, last in enumerate([71, 72], start=1):
        path.write_bytes(workbook(data=[["Year", "a", "b"], [2020, 1, 5], [2021, 3, last]]))
        y = ts.read_series(path, "b")
        y.iloc[:] = 0  # a change to one result must not reach the next
        assert ts.read_series(path, "a").tolist() == [1, 3]
        assert (ts.read_table(path)["b"].tolist(), len(readings)) == ([5, last], count)


def test_a_label_is_the_same_with_a_no_break_space():
    rows = (f"Area {a},{year},{year % 7}" for year in range(2015, 2021) for a in "AB")
    with pytest.warns(ts.TseduWarning, match="read as one series"):
        found = table("Area,Year,v\n" + "\n".join(rows).replace(" ", "\u00a0", 1))
    assert found.count().to_dict() == {"Area A": 6, "Area B": 6}


@pytest.mark.parametrize("names", [["1", "2"], *([f"x{k + 1}" for k in range(n)] for n in (4, 12))])
def test_numbered_variables_are_not_parts_of_a_year(names):
    values = np.random.default_rng(1).normal(size=(6, len(names)))
    assert list(table(pd.DataFrame(values, range(2015, 2021), names).to_csv())) == names


def test_columns_of_text_are_not_left_out_in_silence():
    text = ",Year,Land,v,Promo\n0,2020,A,5,yes\n1,2021,A,3,no\n2,2022,A,4,no"
    with pytest.warns(ts.TseduWarning, match=r"left out: 'Promo'\. "):
        assert list(table(text)) == ["v"]
    assert list(table(text, "v")) == ["v"]
