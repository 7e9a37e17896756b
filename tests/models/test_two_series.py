"""Two series: against R and statsmodels, by derivation, and as users slip."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tools.engle_granger_table import statistics

pytestmark = pytest.mark.filterwarnings("error")
REFERENCE = Path(__file__).parents[1] / "reference"
R, MACKINNON = (
    json.loads((REFERENCE / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("pairs", "pairs_statsmodels")
)
load = ts.datasets.load
lead, sales = load("bj_lead"), load("bj_sales")
dx, dy = ts.diff(lead), ts.diff(sales)
gdp, spending = np.log(load("us_gdp")), np.log(load("us_consumption"))
growth, more_spending = ts.diff(gdp), ts.diff(spending)
EVERY = {
    "ccf": lambda x, y: ts.ccf(x, y, 3),
    "prewhiten": ts.prewhiten,
    "granger": lambda x, y: ts.granger(x, y, 2),
    "engle_granger": ts.engle_granger,
}


def test_cross_correlations_are_those_of_r():
    assert_allclose(np.asarray(ts.ccf(dx, dy)), R["default"], atol=1e-11)
    x, y = dx.to_numpy(copy=True), dy.to_numpy(copy=True)
    x[[9, 10, 69]] = y[[13, 99]] = np.nan
    assert_allclose(ts.ccf(x, y, 6), R["gaps"], atol=1e-11)
    with pytest.warns(ts.TseduWarning, match="1960-01-01 to 1986-10-01.*94 of the 202 values of x"):
        assert_allclose(ts.ccf(growth, load("uk_gas"), 5), R["overlap"], atol=1e-11)


def test_a_lag_is_looked_up_by_its_number():
    r = ts.ccf(dx, dy, 18)
    assert r[-3] == r.loc[-3] == pytest.approx(R["default"][15])
    assert (r.round(2)[-3], np.abs(r).idxmax(), (-r)[-3]) == (0.72, -3, -r[-3])
    assert r[r.abs() > r.band()].index.tolist()[:2] == [-3, -2]
    assert pickle.loads(pickle.dumps(r)).band()[0] == pytest.approx(1.959964 / 149**0.5)
    assert "-3 " in repr(r)
    for key in slice(-3, 3), slice(1, None):
        with pytest.raises(TypeError, match=r"r\.loc"):
            r[key]
    with pytest.raises(KeyError, match="from -18 to 18"):
        r[19]


def test_a_series_against_itself_gives_its_acf_on_both_sides():
    r = ts.acf(dy, 148)
    assert_allclose(ts.ccf(dy, dy, 148), np.r_[r[:0:-1], r], atol=1e-14)
    with pytest.raises(ValueError, match="at most 148"):
        ts.ccf(dy, dy, 149)


def test_bartletts_band_has_the_width_of_theory():
    x, y = (ts.ARIMA(ar=[phi]).simulate(20_000, seed=i) for i, phi in enumerate([0.9, 0.6]))
    r = ts.ccf(x, y, 0)
    assert (r.band(kind="bartlett") / r.band())[0] ** 2 == pytest.approx(1.54 / 0.46, rel=0.08)


@pytest.mark.parametrize(("case", "x", "y"), [("ar", dx, dy), ("ar_levels", lead, sales)])
def test_prewhitening_by_the_best_autoregression(case, x, y):
    white = ts.prewhiten(x, y)
    assert_allclose(white.model.ar, R[case]["ar"], atol=1e-10)
    assert white.y.index.equals(y.index[len(white.model.ar) :])
    for r in ts.ccf(*white, 6), ts.ccf(x, y, 6, prewhiten=True):
        assert_allclose(r, R[case]["ccf"], atol=1e-10)


def test_prewhitening_by_a_given_model():
    model = ts.ARIMA(ma=[-0.45], d=1, sigma2=0.08)
    for given in model, ts.evaluate(lead, model):
        assert_allclose(ts.ccf(lead, sales, 6, prewhiten=given), R["ma"], atol=1e-10)
    with pytest.warns(ts.TseduWarning, match="leaves x autocorrelated"):
        ts.prewhiten(lead, sales, ts.ARIMA())
    for bad, words in [
        ((0, 1, 1), r"ts\.fit"),
        (ts.ARIMA(ma=[2]), "not invertible"),
        (ts.fit(lead, (0, 1, 0), box_cox=0), "Box–Cox"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            ts.ccf(lead, sales, prewhiten=bad)
    with pytest.raises(ValueError, match="y follows an exact pattern"):
        ts.prewhiten(lead, 0.1 * np.arange(150), model)


@pytest.mark.parametrize("p", [1, 2, 3, 4])
def test_granger_is_that_of_lmtest(p):
    for pair, expected in zip([(dx, dy), (dy, dx)], R["granger"][p - 1], strict=True):
        test = ts.granger(*pair, p)
        assert_allclose([test.statistic, test.pvalue, test.df], expected, rtol=1e-8)
        assert test.rejects() == (test.statistic > test.critical_values[0.05])


def test_the_printed_result_says_which_series_predicts():
    assert "past of x (Δ Sales) does not help to predict y (Δ Lead" in str(ts.granger(dy, dx, 1))
    assert "past of x (the first series)" in str(ts.granger(dy.to_numpy(), dx.to_numpy(), 1))


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_engle_granger_is_that_of_r(trend):
    for lags, expected in zip([0, 2], R["engle_granger"], strict=True):
        w = ts.engle_granger(gdp, spending, lags, trend).working
        assert_allclose([w.statistic, w.intercept, w.slope], expected[trend], rtol=1e-8)


@pytest.mark.parametrize(("n", "lags", "trend", "statistic", "p", "limits"), MACKINNON)
@pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")
def test_the_table_agrees_with_mackinnons(n, lags, trend, statistic, p, limits):
    test = ts.engle_granger(gdp[:n], spending[:n], lags, trend)
    assert test.statistic == pytest.approx(statistic)
    assert_allclose([test.critical_values[a] for a in (0.01, 0.05, 0.1)], limits, atol=0.02)
    if n > 200:  # his p-value is for an infinite sample
        assert test.pvalue == pytest.approx(p, abs=0.015)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")
def test_the_table_is_simulated_from_the_statistic_that_runs(trend):
    x, y = np.random.default_rng(5).standard_normal((2, 3, 15)).cumsum(axis=2)
    ours = [ts.engle_granger(a, b, 0, trend).statistic for a, b in zip(x, y, strict=True)]
    assert_allclose(statistics(15, 3, np.random.default_rng(5))[trend], ours)


def test_each_test_warns_of_data_that_suit_the_other():
    with pytest.warns(ts.TseduWarning, match=r"y \(US real consumption\) may have a unit root"):
        ts.granger(gdp, spending, 2)
    with pytest.warns(ts.TseduWarning, match="no unit root in x"):
        ts.engle_granger(growth, more_spending)


@pytest.mark.parametrize(("scale", "level"), [(1e-90, 0), (1e90, 0), (1, 1e6)])
def test_units_and_level_do_not_matter(scale, level):
    for other in scale, 1 / scale:
        for call, x, y in [
            (lambda x, y: ts.ccf(x, y, prewhiten=True)[-3], lead, sales),
            (lambda x, y: ts.granger(x, y, 2).statistic, dx, dy),
            (lambda x, y: ts.engle_granger(x, y).statistic, gdp, spending),
        ]:
            assert call(scale * x + level, other * y - level) == pytest.approx(call(x, y), rel=1e-6)


def test_series_are_matched_by_date_or_row_number():
    expected = ts.ccf(growth.to_numpy()[10:150], more_spending.to_numpy()[10:150], 3)
    years = 1959.25 + np.arange(202) / 4
    for index in growth.index, growth.index.to_period(), years, pd.RangeIndex(202):
        x, y = growth.set_axis(index).iloc[10:], more_spending.set_axis(index).iloc[:150]
        with pytest.warns(ts.TseduWarning, match="52 of the 192 values of x and 10 of the 150"):
            assert_allclose(ts.ccf(x, y, 3), expected)
    assert_allclose(ts.ccf(growth.to_period()[10:150], more_spending[10:150], 3), expected)


def test_yearly_dates_are_matched_with_years():
    nile = load("nile")
    with pytest.warns(ts.TseduWarning, match="from 1875 to 1970"):
        assert ts.ccf(nile, pd.Series(nile.to_numpy(), range(1875, 1975)), 5).idxmax() == -4


def test_an_array_follows_the_dates_of_its_partner():
    with pytest.warns(ts.TseduWarning, match="sorted|x is not in order") as caught:
        r = ts.ccf(growth[::-1], more_spending.to_numpy()[::-1], 3)
    assert len(caught) == 2
    assert_allclose(r, ts.ccf(growth, more_spending, 3))
    with pytest.warns(ts.TseduWarning, match="paired by position"):
        ts.ccf(growth, more_spending.set_axis(range(1800, 2002)))


def test_two_markets_are_matched_on_the_days_when_both_were_open():
    rate = ts.diff(load("aud_usd")[:300])
    with pytest.warns(ts.TseduWarning, match="2 of the 299 values of x and 1 of the 298"):
        r = ts.ccf(rate, _one_holiday_each(rate), 0)
    assert (r.n, r[0]) == (297, pytest.approx(1))


def _one_holiday_each(rate):
    good_friday = pd.Series([0.01], [pd.Timestamp("2005-03-25")])
    return pd.concat([rate.drop(rate.index[[20, 90]]), good_friday]).sort_index()


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        (load("uk_drivers"), gdp, "different calendars"),
        (gdp, load("uk_drivers"), "different calendars"),
        (gdp[:50], spending[50:100], "do not overlap"),
        (lead[:100], sales, "100 rows, but y has 150"),
        (gdp, sales.to_numpy(), "203 rows, but y has 150"),
        (lead, np.ones(150), "In y: The series is constant"),
        (["a"] * 150, sales, "In x: .* text"),
        ([1], [2], "1 pairs"),
    ],
)
def test_what_cannot_be_paired_is_refused(name, x, y, words):
    with pytest.raises((TypeError, ValueError), match=words):
        EVERY[name](x, y)


@pytest.mark.parametrize("name", ["prewhiten", "granger", "engle_granger"])
def test_a_gap_is_refused_with_its_date(name):
    with pytest.raises(ValueError, match=r"In y: .* 1969-01-01"):
        EVERY[name](gdp, spending.mask(spending.index == "1969-01-01"))


@pytest.mark.parametrize("name", ["granger", "engle_granger"])
@pytest.mark.parametrize("y", [gdp, 3 - 2 * gdp])
def test_a_copy_is_refused(name, y):
    with pytest.raises(ValueError, match="copy of the other"):
        EVERY[name](gdp, y)


@pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")
def test_the_lags_stop_where_the_degrees_of_freedom_do():
    for call, most in (ts.granger, 6), (ts.engle_granger, 8):
        assert np.isfinite(call(dx[:20], dy[:20], most).statistic)
        with pytest.raises(ValueError, match=f"at most {most}"):
            call(dx[:20], dy[:20], most + 1)


def test_the_plot_draws_the_values_and_names_the_leader_on_its_side():
    for ax in ts.plot_ccf(dx, dy), ts.plot_ccf(ts.ccf(dx, dy)):
        assert_allclose(ax.lines[-1].get_xydata(), np.c_[-18:19, R["default"]], atol=1e-11)
        left, right = sorted(ax.texts, key=lambda text: text.get_position()[0])
        assert ("Leading indicator" in left.get_text(), "Sales" in right.get_text()) == (True, True)
    with pytest.raises(TypeError, match="two series"):
        ts.plot_ccf(dx)
