"""Ways in which two series, or a series and its regressors, can be matched wrongly."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts

pytestmark = pytest.mark.filterwarnings("error")
WHITE = (0, 0, 0)
rng = np.random.default_rng(0)
full = rng.normal(size=102)
x, y = full[2:], 3 * full[:-2] + rng.normal(0, 0.5, 100)  # y_t = 3 x_{t−2} + noise
months = pd.date_range("2010-01-01", periods=100, freq="MS")
FORMS = {"array": np.array, "position": pd.Series, "dates": lambda v: pd.Series(v, months)}


def notice(words):
    return pytest.warns(ts.TseduWarning, match=words)


@pytest.mark.parametrize("x_form", FORMS)
@pytest.mark.parametrize("y_form", FORMS)
def test_a_lag_is_never_lost(x_form, y_form):
    table, whole = ts.lagged(FORMS[x_form](x), 2), FORMS[y_form](y)
    with pytest.raises(ValueError, match=r"y\[k:\]|leave those times out of y"):
        ts.fit(whole, WHITE, x=table)
    line = np.polyfit(x[:-2], y[2:], 1)
    fit = ts.fit(whole[2:], WHITE, x=table)
    assert fit.coef["x_lag2"] == pytest.approx(line[0]) == pytest.approx(2.987, abs=5e-4)
    for h in 1, 2:
        assert_allclose(fit.forecast(h, x=table).mean, np.polyval(line, x[-2:][:h]))
    with pytest.raises(ValueError, match="forecast fewer steps"):
        fit.forecast(3, x=table)


def test_a_lag_is_not_lost_by_other_routes():
    with pytest.raises(ValueError, match=r"y\[k:\]"):
        ts.fit(y[1:], WHITE, x=ts.lagged(x, [1, 2]))
    with pytest.raises(ValueError, match=r"y\[k:\]"):
        ts.ccf(ts.lagged(x, 2), y)
    with notice("drops 2 of the 100 values of x"):
        assert ts.ccf(ts.lagged(x, 2), y[2:], 3).idxmax() == 0
    with notice("numbered from 2"):
        ts.fit(y[:80], WHITE, x=ts.lagged(x, 2)[:80])


@pytest.mark.parametrize(
    ("fine", "coarse", "words"),
    [("D", "MS", "day.*month"), ("D", "W", "day.*7 days"), ("MS", "QS", "month.*3 months"),
     ("h", "D", "hour.*day"), ("QE", "YE", "3 months.*year")],
)  # fmt: skip
def test_steps_must_agree(fine, coarse, words):
    x = pd.Series(ts.white_noise(400, seed=1), pd.date_range("1900", periods=400, freq=fine))
    y = x.resample(coarse).mean()[:12]
    fit = ts.fit(y + ts.white_noise(12, seed=2), WHITE, x=y.rename("x"))
    for call in lambda: ts.fit(y, WHITE, x=x), lambda: fit.forecast(1, x=x):
        with pytest.raises(ValueError, match=f"{words}.*resample"):
            call()
    with pytest.raises(ValueError, match="resample"):
        ts.accuracy(x, y)


def test_a_daily_x_serves_working_days_and_a_yearly_x_is_told():
    daily = pd.Series(x, pd.date_range("2020", periods=100))
    working = pd.Series(y, daily.index)[daily.index.day_of_week < 5]
    assert ts.fit(working, WHITE, x=daily).x["x"].equals(daily[working.index])
    with notice("is yearly"):
        fit = ts.fit(pd.Series(y, months), WHITE, x=pd.Series(range(9), range(2010, 2019)))
    assert fit.x["x"].tolist() == (months.year - 2010).tolist()


def test_a_dated_forecast_is_scored_against_whole_years():
    forecast = pd.Series([1, 2, 3, 4, 5], pd.date_range("1961", periods=5, freq="YS"))
    with notice("only the 3 times"):
        assert ts.accuracy(pd.Series([4, 5, 6, 0, 0], range(1963, 1968)), forecast)["MAE"] == 1


def test_a_holiday_or_a_repeated_year_leaves_a_forecast_paired_by_position():
    days = pd.bdate_range("2020-12-21", periods=7)
    for index in days.delete(4), [2020] * 6:
        with notice("by position"):
            scores = ts.accuracy(pd.Series(y[:6] + 1, index), pd.Series(y[:6], days[:6]))
        assert scores["RMSE"] == pytest.approx(1)


def test_rounded_years_are_continued_and_matched():
    series = pd.Series(y, np.round(1990 + np.arange(100) / 12, 2))
    scores = ts.accuracy(series, ts.naive_forecast(series.iloc[:60], 36))
    assert scores["MAE"] == pytest.approx(np.abs(y[60:96] - y[59]).mean())
    with notice("jumps from 1990.33 to 1990.5"):
        ts.acf(series.drop(1990.42))


def test_row_numbers_that_look_like_years_are_not_matched_with_dates():
    forecast = ts.naive_forecast(np.arange(2010.0), 3)  # numbered 2010, 2011 and 2012
    with notice("by position"):
        assert ts.accuracy(pd.Series(2010, months[:3]), forecast)["MAE"] == 1


@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize("call", [ts.ccf, lambda x, y: ts.granger(x, y, 2), ts.engle_granger])
def test_a_shared_season_is_pointed_out(call, dated):
    angle, noise = np.pi * np.arange(100) / 6, np.random.default_rng(1).normal(size=(2, 100))
    noise = noise.cumsum(axis=1) if call is ts.engle_granger else noise
    a, b = (pd.Series(5 * wave(angle) + e) for wave, e in zip([np.sin, np.cos], noise, strict=True))
    a, b = (series.set_axis(months) if dated else series for series in (a, b))
    with notice("season of 12|no unit root") as caught:
        call(a, b)
    assert any("season of 12" in str(each.message) for each in caught)
    call(*(ts.decompose(series, 12, "stl").adjusted for series in (a, b)))


@pytest.mark.parametrize(("freq", "weeks"), [("W", 1), ("2W-WED", 2), ("28D", 4)])
def test_waves_on_weeks_last_a_whole_year(freq, weeks):
    dates = pd.date_range("1995", periods=600, freq=freq)
    waves = ts.fourier().table(pd.Series(0, dates))
    assert_allclose(
        waves.iloc[:, 0], np.sin(2 * np.pi * np.arange(1, 601) * 7 * weeks / 365.25), atol=1e-9
    )


@pytest.mark.parametrize(("form", "when"), [("dates", "2010-07"), ("position", 6)])
def test_an_update_may_start_after_a_step(form, when):
    series = FORMS[form](y + 5 * (np.arange(100) >= 6))
    fit = ts.fit(series[:72], WHITE, x=ts.step(when))
    assert fit.update(series[12:]).forecast(1).mean.item() == pytest.approx(series[6:72].mean())


def test_a_step_at_a_fractional_year_allows_for_rounding():
    series = pd.Series(y, np.arange(1990, 2000, 1 / 12)[:100])
    assert ts.step(1995.5).table(series).to_numpy().argmax() == 66


def test_a_pulse_beside_the_data_is_not_dropped_in_silence():
    weekly = pd.Series(y, pd.date_range("2020-02-02", "2021-12-26", freq="W"))
    with notice("2020-02-01 is just outside 2020-02-02"):
        ts.fit(weekly, WHITE, x=ts.pulse(["2020-02-01", "2021-01-03"]))
    with notice("2021-12-30 is just outside"):
        fit = ts.fit(weekly, WHITE, x=ts.pulse(["2021-01-03", "2021-12-30"]))
    with pytest.raises(ValueError, match="between 2021-12-26 and 2022-01-02"):
        fit.forecast(1)
    fit = ts.fit(weekly, WHITE, x=ts.pulse(["2021-12-26", "2022-01-02"]))
    assert fit.forecast(1).mean.item() == pytest.approx(y[-1])


def test_a_naive_forecast_has_a_mase_and_still_unpacks_as_two():
    forecast = ts.naive_forecast(y[:90], 10)
    _, mae = scores = ts.accuracy(y[90:], forecast)
    assert scores["MASE"] == pytest.approx(mae / np.abs(np.diff(y[:90])).mean())
    assert "MASE" in repr(scores)
    seasonal = ts.accuracy(y[90:], forecast, period=4).MASE
    assert seasonal == pytest.approx(mae / np.abs(y[4:90] - y[:86]).mean())
    with pytest.raises(KeyError, match="train="):
        ts.accuracy(np.exp(y[90:]), np.exp(forecast))["MASE"]


@pytest.mark.parametrize(
    "call",
    [
        *(ts.auto_arima, ts.box_cox_lambda, ts.decompose, ts.ets, ts.theta),
        lambda y, period: ts.auto_forecast(y, 1, period),
        lambda y, period: ts.naive_forecast(y, 1, period),
        lambda y, period: ts.cross_validate(y, WHITE, period=period),
        lambda y, period: ts.accuracy(y, y, y, period=period),
        lambda y, period: ts.fit(y, WHITE, (0, 1, 0, period)),
        lambda y, period: ts.diff(y, lag=period),
        lambda y, period: ts.seasonal_dummies(period),
        lambda y, period: ts.ARIMA(seasonal_ar=[0.5], period=period),
    ],
)
def test_a_period_that_is_not_whole_gets_advice(call):
    with pytest.raises(ValueError, match=r"Use 52, .*ts\.fourier\(52\.18"):
        call(y, period=52.18)


def test_a_table_with_lag_zero_needs_no_notice():
    slopes = np.linalg.lstsq(np.c_[np.ones(98), x[2:], x[:-2]], y[2:], rcond=None)[0]
    assert_allclose(ts.fit(y[2:], WHITE, x=ts.lagged(x, [0, 2])).coef, slopes)
    with pytest.raises(ValueError, match=r"y\[k:\]"):
        ts.fit(y, WHITE, x=ts.lagged(x, [0, 2]))


def test_days_are_matched_whatever_their_hour_or_zone():
    days = pd.date_range("2021-03-01", periods=100)
    closes = days + pd.Timedelta(hours=16)
    for a, b in (closes, days), (days.tz_localize("Asia/Tokyo"), days.tz_localize("UTC")):
        with notice("date their steps differently"):
            assert_allclose(ts.fit(pd.Series(y, b), WHITE, x=pd.Series(x, a)).x["x"], x)


def test_equal_instants_are_matched_though_their_local_months_differ():
    tokyo = pd.Series(x, months.tz_localize("Asia/Tokyo"))
    with notice("drops 5 of the 100 values of y"):
        assert ts.ccf(tokyo.tz_convert("UTC")[:-5], tokyo, 2)[0] == pytest.approx(1)


@pytest.mark.parametrize("index", [months, months.to_period(), pd.RangeIndex(1900, 2000)])
def test_initial_values_must_adjoin_the_differences(index):
    series = pd.Series(y, index)
    assert_allclose(ts.undiff(ts.diff(series), series.iloc[:1]), y)
    for w, initial in (series, series.iloc[-1:]), (series.iloc[5:], series.iloc[:1]):
        with notice("just before w"):
            ts.undiff(ts.diff(w), initial)


@pytest.mark.parametrize(
    ("steps", "period"), [(12, 12), (4, 4), (52, 52), (52.18, 1), (1, 1), (2.5, 1)]
)
def test_fractional_years_have_the_season_of_their_dates(steps, period):
    years = 1990 + np.arange(100) / steps
    for index in years, years.round(4), years[::-1]:
        assert ts.seasonal_period(pd.Series(y, index)) == period


def test_rounded_years_give_the_forecast_that_dates_do():
    air = ts.datasets.load("air_passengers").to_numpy()
    series = pd.Series(air, np.round(1949 + np.arange(144) / 12, 2))
    assert ts.theta(series).forecast(3).mean.round().tolist() == [440, 428, 490]  # R's thetaf
