"""How x is made and matched to y, and each way to get it wrong."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts

pytestmark = pytest.mark.filterwarnings("error")
dates = pd.date_range("2001-03-01", periods=46, freq="MS")
table = pd.DataFrame(np.random.default_rng(1).normal(size=(46, 2)), dates, ["a", "b"])
past, future = table[:40], table[40:]
y = 2 * past["a"] - past["b"] + ts.white_noise(40, seed=2)
WHITE = (0, 0, 0)
fit = ts.fit(y, WHITE, x=past)
least_squares = np.linalg.lstsq(np.c_[np.ones(40), past], y, rcond=None)[0]
years = pd.Index(range(1961, 2001))


def flat(data, start=0):
    return data.set_axis(range(start, start + len(data)))


@pytest.mark.parametrize(
    ("y", "x"),
    [
        (y, table),
        (y, table.sample(frac=1, random_state=1)),
        (y, table.to_period()),
        (y.to_period(), table),
        (y, table.set_axis(dates.strftime("%Y-%m"))),
        (y, [past["a"], table[["b"]][::-1]]),
        (y, {"a": table["a"], "b": past["b"].tolist()}),
        (y, past.to_numpy()),
        (y, past.to_numpy().tolist()),
        (y, flat(past)),
        (y, past.astype("Float64")),
        (y.to_numpy(), past),
        (flat(y), flat(table)),
        (flat(y, 5), flat(table, 5)[::-1]),
        (y.set_axis(years), past.set_axis(years)[::-1]),
        (y.set_axis(pd.to_datetime(years.astype(str))), past.set_axis(years)[::-1]),
    ],
)
def test_rows_are_matched_by_date_or_else_by_position(y, x):
    assert_allclose(ts.fit(y, WHITE, x=x).coef, least_squares)


def notice(words):
    return pytest.warns(ts.TseduWarning, match=words)


@pytest.mark.parametrize(
    ("y", "x", "words"),
    [
        (flat(y, 5), flat(past), "rows of y are numbered from 5"),
        (y.to_numpy(), flat(past, 2), "numbered from 2"),
        (y, past.set_axis(dates[:40] + pd.offsets.MonthEnd()), "03-31 is matched with 2001-03-01"),
    ],
)
def test_a_doubtful_match_is_told(y, x, words):
    with notice(words):
        assert_allclose(ts.fit(y, WHITE, x=x).coef, least_squares)


def test_undated_rows_follow_y_when_it_is_sorted_or_filled():
    with notice("out of order|by position"):
        assert_allclose(ts.fit(y[::-1], WHITE, x=past[::-1].to_numpy()).coef, least_squares)
    keep = np.arange(40) != 7
    with pytest.warns(ts.TseduWarning, match="skip"):
        coef = ts.fit(y[keep], WHITE, x=past[keep].to_numpy()).coef
    assert_allclose(coef, np.linalg.lstsq(np.c_[np.ones(39), past[keep]], y[keep], rcond=None)[0])


@pytest.mark.parametrize(
    "x", [future, table, future[["b", "a"]], future[::-1], flat(future), future.to_dict("list")]
)
def test_future_values_are_matched_by_name_and_date(x):
    assert_allclose(fit.forecast(6, x=x).mean, np.c_[np.ones(6), future] @ least_squares)


def test_guesses_about_future_columns_are_told():
    with pytest.warns(ts.TseduWarning, match="taken as a, b"):
        fit.forecast(6, x=future.to_numpy())
    with pytest.warns(ts.TseduWarning, match="does not use c"):
        fit.forecast(6, x=future.assign(c="text"))


def test_one_number_or_one_row_stands_for_every_step():
    expected = [least_squares @ [1, *future.iloc[0]]] * 2
    assert_allclose(fit.forecast(2, x=future.iloc[0]).mean, expected)
    unnamed = ts.fit(y, WHITE, x=past["a"].to_numpy())
    for x in 3, pd.Series([3, 3], name="a"), pd.Series([3, 3], name="mean"):
        assert_allclose(unnamed.forecast(2, x=x).mean, unnamed.coef @ [1, 3])


def with_(x, order=WHITE, seasonal=None, **options):
    return lambda: ts.fit(y, order, seasonal, x=x, **options)


gappy = y.where(y.index != "2002-01-01")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fit.forecast(6), "needs the values of 'a', 'b'"),
        (lambda: fit.simulate(6), "needs the values of 'a', 'b'"),
        (lambda: fit.update(y), "needs the values of 'a', 'b'"),
        (lambda: fit.forecast(6, x=future[["a"]]), "values of 'b'.* x has only a"),
        (lambda: fit.forecast(7, x=future), "'a' of x has no row for 2005-01-01"),
        (lambda: fit.forecast(6, x=past[:6]), "'a' of x has no row for 2004-07-01"),
        (lambda: fit.forecast(7, x=flat(future)), r"x \(a\) has 6 rows, but the forecast has 7"),
        (lambda: fit.forecast(5, x=flat(future)), "has 6 rows, but the forecast has 5"),
        (lambda: fit.forecast(6, x=future.assign(b=np.nan)), r"'b' of x is missing \(NaN\)"),
        (lambda: fit.forecast(6, x=np.ones(6)), r"columns \[a, b\], but x has 1 without"),
        (lambda: fit.forecast(6, x=[future, ts.trend()]), "not fitted with"),
        (lambda: ts.fit(y, WHITE).forecast(6, x=future), "has no regressors"),
        (lambda: ts.fit(y.to_numpy()[3:], WHITE, x=flat(past)), "40 rows, but y has 37"),
        (lambda: ts.fit(flat(y, 1), WHITE, x=flat(past, 2)), "'a' of x has no row for 1"),
        (lambda: ts.fit(gappy, WHITE, x=ts.pulse("2002-01")), "zero wherever y has a value"),
        (lambda: ts.fit(gappy, WHITE, (0, 1, 0, 12), x=ts.seasonal_dummies()), "by differencing"),
        (lambda: ts.fit(y[:3], WHITE, x=past), "Too few values"),
        (lambda: ts.fit(y, WHITE, x=ts.trend()).update(table["a"][40:]), "whole series"),
        (lambda: ts.evaluate(y, ts.ARIMA([0.5]), fixed={"ar1": 0}), "already gives ar1"),
        (with_(past[1:]), "'a' of x has no row for 2001-03-01"),
        (with_(pd.concat([past, past[-1:]])), "more than one row for 2004-06-01"),
        (with_(past.to_numpy().T), "on its side"),
        (with_(past.shift()), r"'a' of x is missing \(NaN\) at 2001-03-01"),
        (with_(past.assign(b=np.inf)), "'b' of x reaches inf"),
        (with_(past.assign(b="high")), "'b' of x has 'high' .* text"),
        (with_(past.assign(b=pd.Categorical(y.index.month))), "'b' of x has '3' .* pd.get_dummies"),
        (with_(past.reset_index()), "'index' of x has Timestamp"),
        (with_(past.assign(c=past.a - 3 * past.b)), "'c' of x is collinear with 'a', 'b'"),
        (with_(past.assign(c=1e9 * past.b + 7e9)), "'c' of x is collinear with 'mean', 'b'"),
        (with_(past.assign(c=5)), "'c' of x is constant"),
        (with_(pd.get_dummies(y.index.month).to_numpy()), "or pass constant=False"),
        (with_(ts.trend(), (0, 1, 0), constant=True), "'trend' of x is constant once differenced"),
        (with_(ts.trend(), (0, 2, 0)), "'trend' of x is removed by differencing"),
        (with_(np.sin(np.arange(40) * np.pi / 6), WHITE, (0, 1, 0, 12)), "removed by differencing"),
        (with_(ts.step("2030")), "must fall inside y, whose index runs from 2001-03-01"),
        (with_(ts.step("1990")), "must fall inside y"),
        (with_(ts.step(5)), "not a time of y"),
        (with_(ts.step("01/02/2002")), "two ways"),
        (with_(ts.pulse("2002-01-15")), "falls between 2002-01-01 and 2002-02-01"),
        (with_(ts.fourier(365.25)), "Use period=12 for a year"),
        (with_({"a": ts.fit(y, WHITE).forecast(40)}), r"Pass its \.mean"),
        (with_(ts.fourier(12, 7)), "at most half the period"),
        (with_([past, past]), "name of another column"),
        (with_(past.rename(columns={"a": "mean"})), "name of a coefficient"),
        (with_(ts.trend), "call it"),
        (with_("a"), "x must be a DataFrame"),
        (with_(past, method="ols"), "does not take x="),
        (with_(None, (1, 0, 0), fixed={"ar2": 0}), "coefficients are ar1, mean"),
        (with_(None, (1, 0, 0), fixed=[0, None]), "must name its values"),
        (with_(None, (1, 0, 0), fixed={"ar1": np.nan}), "finite"),
        (with_(None, (1, 0, 0), fixed={"ar1": 1}), "No stationary model"),
        (with_(None, (1, 0, 0), fixed={"ar1": 0}, method="burg"), "does not take fixed="),
        (with_(None, xreg=past), "Use x="),
        (lambda: ts.trend(y), "takes one value and no data"),
        (lambda: ts.fit(y.to_numpy(), WHITE, x=ts.seasonal_dummies()), "no season in its dates"),
        (lambda: ts.lagged(y, -1), "at least 0"),
    ],
)
def test_a_slip_is_refused_with_its_column_and_cause(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()


def test_undated_columns_that_start_apart_are_not_matched_in_silence():
    file = "y,x\n,1\n,2\n31,3\n39,4\n52,5\n60,6\n"
    with pytest.warns(ts.TseduWarning, match=r"y\.index \+= 2"):
        late = ts.read_series(io.StringIO(file), column="y", time=False)
    late.index += 2
    x = ts.read_series(io.StringIO(file), column="x", time=False)
    assert ts.fit(late, WHITE, x=x).x["x"].tolist() == [3, 4, 5, 6]


def test_dummies_are_named_by_the_calendar():
    x = ts.seasonal_dummies().table(y)
    assert list(x)[:2] == ["Feb", "Mar"]
    assert (x["Dec"] == (y.index.month == 12)).all()


def test_a_holiday_does_not_put_the_weekdays_out_of_step():
    days = pd.bdate_range("2020-01-01", periods=200).delete([30, 101])
    y = pd.Series(5.0 * (days.day_of_week == 4) + 0.1 * ts.white_noise(198, seed=1), days)
    with pytest.warns(ts.TseduWarning, match="out of step"):
        fit = ts.fit(y, WHITE, x=ts.seasonal_dummies())
    forecast = fit.forecast(5).mean
    assert_allclose(forecast, 5.0 * (forecast.index.day_of_week == 4), atol=0.1)
    with pytest.raises(ValueError, match=r"period=260\.89"):
        ts.fit(y, WHITE, x=ts.fourier(365.25))


def test_all_the_fourier_terms_are_the_dummies():
    waves, dummies = (ts.fit(y, WHITE, x=x) for x in (ts.fourier(k=6), ts.seasonal_dummies()))
    assert_allclose(waves.forecast(14).mean, dummies.forecast(14).mean)


def test_a_pulse_can_come_again():
    fit = ts.fit(y, WHITE, x=ts.pulse(["2002-05", "2004-08"], "fair"))
    assert_allclose(fit.forecast(3).mean - fit.coef["mean"], [0, fit.coef["fair"], 0], atol=1e-12)


def test_a_lag_is_known_for_as_many_steps_as_it_is_long():
    x = ts.lagged(past["a"], [2, 3])
    fit = ts.fit(y[3:], WHITE, x=x)
    assert fit.x["a_lag3"].tolist() == past["a"][:-3].tolist()
    expected = fit.coef @ [1, past["a"].iloc[-1], past["a"].iloc[-2]]
    assert fit.forecast(2, x=x).mean.iloc[-1] == pytest.approx(expected)
    with pytest.raises(ValueError, match="forecast fewer steps"):
        fit.forecast(3, x=x)
