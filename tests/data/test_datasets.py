from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsedu.core.calendar import seasonal_period
from tsedu.data import datasets

FILES = Path(datasets.__file__).with_name("series").glob("*.csv")
NAMES = sorted([*(file.stem for file in FILES), "microsoft"])
# From R 4.2.2: length(x), sum(x, na.rm = TRUE), sum(x * seq_along(x), na.rm = TRUE), start(x).
IN_R = {
    "air_passengers": (144, 40363, 3587478, "1949"),
    "lake_huron": (98, 56742.4, 2806850.84, "1875"),
    "lynx": (114, 175334, 10487277, "1821"),
    "lh": (48, 115.2, 2943.5, None),
    "presidents": (120, 6419, 386608, "1945"),
    "www_usage": (100, 13708, 743815, None),
    "uk_drivers": (192, 320699, 29569178, "1969"),
    "uk_petrol_price": (192, 19.89580892106, 1985.92633440756, "1969"),  # to ten digits
    "uk_distance": (192, 2878772, 302302401, "1969"),
    "uk_gas": (108, 36464.1, 2611526.8, "1960"),
    "bj_sales": (150, 34496.7, 2730205, None),
    "bj_lead": (150, 1777.01, 141012.05, None),
}


@pytest.mark.parametrize("name", IN_R)
def test_series_from_r_are_whole(name):
    length, total, weighted, start = IN_R[name]
    y = datasets.load(name)
    assert len(y) == length
    assert y.sum() == pytest.approx(total, rel=1e-13)
    assert (y * np.arange(1, length + 1)).sum() == pytest.approx(weighted, rel=1e-13)
    assert y.index[0] == (pd.Timestamp(start) if start else 0)


@pytest.mark.parametrize("name", NAMES)
def test_every_series_is_labelled_and_in_order(name):
    y = datasets.load(name)
    assert y.dtype == float
    assert 0 < len(y.name) <= 25
    assert y.attrs["units"] and y.attrs["source"]
    assert y.attrs["period"] == seasonal_period(y)
    assert y.index.is_monotonic_increasing and y.index.is_unique
    assert y.isna().sum() == {"presidents": 6, "co2": 5}.get(name, 0)
    if name not in ("lh", "www_usage", "bj_sales", "bj_lead", "aud_usd"):
        assert y.index.freq is not None and y.index.is_month_start.all()


def test_gaps_are_where_the_sources_have_them():
    assert (np.flatnonzero(datasets.load("presidents").isna()) + 1).tolist() == [
        1, 15, 16, 31, 111, 112,
    ]  # fmt: skip
    co2 = datasets.load("co2")
    gaps = co2.index[co2.isna()].strftime("%Y-%m").tolist()
    assert gaps == ["1958-06", "1958-10", "1964-02", "1964-03", "1964-04"]


def test_arrivals_is_the_total_of_its_countries():
    total = sum(datasets.load(f"arrivals_{country}") for country in ("japan", "nz", "uk", "us"))
    np.testing.assert_allclose(datasets.load("arrivals"), total, rtol=1e-12)


def test_exchange_rate_is_in_us_dollars_on_weekdays():
    y = datasets.load("aud_usd")
    assert y.index.day_of_week.max() == 4
    assert y.idxmax().year == 2011 and 1.09 < y.max() < 1.11  # the peak after the float


def test_changing_a_series_leaves_the_next_one_alone():
    y = datasets.load("lynx")
    y.iloc[0], y.attrs["units"] = -1, "none"
    again = datasets.load("lynx")
    assert (again.iloc[0], again.attrs["units"]) == (269, "animals")


def test_unknown_name_gets_the_list_and_a_near_match():
    with pytest.raises(ValueError, match=r"Did you mean 'air_passengers'\?.*lake_huron"):
        datasets.load("AirPassengers")
    with pytest.raises(TypeError, match="as text"):
        datasets.load(3)


def test_catalogue():
    table = datasets.catalogue()
    assert sorted(table.index) == NAMES
    assert (table[["publisher", "units", "span", "terms"]] != "").all(axis=None)
    assert table.loc["nile", "units"] == "10⁸ m³"  # the file is UTF-8 on every system
    assert table.loc["sunspots", "span"] == "1700 to 2008"
    assert table.loc["microsoft", "span"].startswith("1990-01 to ")
