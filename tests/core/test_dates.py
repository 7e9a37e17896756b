"""Dates in, dates out."""

import io

import pandas as pd
import pytest

import tsedu as ts


def bare(index):
    return pd.DatetimeIndex(index.tolist())


@pytest.mark.parametrize(
    ("whole", "period"),
    [
        (pd.date_range("2001-01-01", periods=33, freq="MS"), 12),
        (pd.date_range("2001-01-31", periods=33, freq="ME"), 12),
        (pd.date_range("2001-01-31", periods=33, freq="BME"), 12),
        (pd.date_range("2001-01-15", periods=33, freq=pd.DateOffset(months=1)), 12),
        (pd.date_range("2001-03-01", periods=33, freq="QS-MAR"), 4),
        (pd.date_range("1871-01-01", periods=33, freq="YS"), 1),
        (pd.date_range("2001-01-05", periods=33, freq="W-FRI"), 52),
        (pd.date_range("2021-03-10", periods=33, freq="D", tz="Europe/Berlin"), 7),
        (pd.date_range("2021-03-27 12:00", periods=33, freq="h", tz="Europe/Berlin"), 24),
        (pd.bdate_range("2001-01-01", periods=33), 5),
        (pd.period_range("2001Q1", periods=33, freq="Q"), 4),
    ],
    ids=lambda value: getattr(value, "freqstr", ""),
)
def test_forecasts_continue_the_calendar(whole, period):
    forms = [whole] if isinstance(whole, pd.PeriodIndex) else [whole, bare(whole)]
    for index in forms:
        y = pd.Series(ts.white_noise(30, seed=1), index[:30])
        fit = ts.fit(y, (1, 0, 0))
        assert fit.forecast(3).mean.index.tolist() == whole[30:].tolist()
        assert fit.simulate(3, 2).index.tolist() == whole[30:].tolist()
        assert fit.residuals.index.tolist() == y.index.tolist()
        assert ts.seasonal_period(y) == period


@pytest.mark.parametrize("saturdays", [[], ["2024-11-09"]])
def test_holidays_in_trading_days_are_not_gaps(saturdays):
    days = pd.bdate_range("2024-11-01", "2024-12-27").drop(pd.Timestamp("2024-12-25"))
    days = pd.DatetimeIndex(sorted([*days, *map(pd.Timestamp, saturdays)]))
    fit = ts.fit(pd.Series(ts.random_walk(len(days), seed=1), days), (0, 1, 0))
    assert fit.nobs == len(days) - 1
    assert fit.forecast(2).mean.index.tolist() == list(pd.to_datetime(["2024-12-30", "2024-12-31"]))


@pytest.mark.parametrize(
    "index",
    [
        bare(pd.date_range("2001", periods=31, freq="D").delete(9)),
        pd.period_range("2001-01", periods=31, freq="M").delete(9),
        pd.DatetimeIndex([f"{2001 + m // 12}-{m % 12 + 1}-{10 + m % 3}" for m in range(31)]).delete(
            9
        ),
    ],
)
def test_a_skipped_date_is_never_closed_up(index):
    with pytest.warns(ts.TseduWarning, match="skip"):
        fit = ts.fit(pd.Series(ts.white_noise(30, seed=1), index), (1, 0, 0))
    assert fit.residuals.isna().tolist() == [t == 9 for t in range(31)]


def test_a_skipped_year_number_is_pointed_out():
    with pytest.warns(ts.TseduWarning, match="jumps from 1992 to 1994"):
        ts.acf(pd.Series([1, 3, 2, 5, 4], [1990, 1991, 1992, 1994, 1995]))


def test_a_forecast_follows_missing_values_at_the_end():
    y = pd.Series([8.0, 4.0, None, None], [2000, 2001, 2002, 2003])
    forecast = ts.evaluate(y, ts.ARIMA([0.5])).forecast(2)
    assert forecast.mean.to_dict() == {2004: 0.5, 2005: 0.25}
    assert forecast.se.iloc[0] ** 2 == pytest.approx(1 + 1 / 4 + 1 / 16)


def test_transforms_keep_their_dates():
    y = ts.datasets.load("air_passengers")
    w = ts.diff(y, lag=12)
    assert (w.index[0], w.iloc[0]) == (pd.Timestamp("1950-01-01"), 115 - 112)
    assert ts.undiff(w, y.iloc[:12], lag=12).to_dict() == y.to_dict()


def spelled(freq, spell, start="2019-01-07"):
    dates = pd.date_range(start, periods=31, freq=freq)
    return [
        dates.strftime(spell).tolist() if isinstance(spell, str) else [*map(spell, dates)],
        dates,
    ]


@pytest.mark.parametrize(
    ("labels", "dates"),
    [
        spelled("QS", lambda t: f"{t.quarter}Q{t:%y}"),
        spelled("QS", lambda t: f"{t.year}年第{t.quarter}季度"),
        spelled("QS", lambda t: f"{t.year}-{t.quarter}"),
        spelled("QS", lambda t: f"{t.year + (t.quarter - 1) / 4}"),
        spelled("6MS", lambda t: f"{t.year}H{t.month // 6 + 1}", "2019"),
        spelled("YS", lambda t: f"{t.year}/{(t.year + 1) % 100}"),
        spelled("MS", lambda t: f"{t:%b-%y}".replace("May", "Mai")),
        spelled("MS", "%Y%m.0"),
        spelled("MS", "%m/%d/%Y"),
        spelled("MS", "%d/%m/%Y"),
        spelled("W-MON", "%G-W%V"),
        spelled("D", "%d%b%Y"),
        spelled("h", "%d.%m.%Y %H:%M"),
        spelled("h", "%Y%m%d%H"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_an_index_takes_the_spellings_that_a_file_does(labels, dates):
    y = pd.Series(ts.white_noise(30, seed=1), labels[:30])
    assert ts.naive_forecast(y, 1).index.tolist() == [dates[30]]
    assert ts.read_series(io.StringIO(y.to_csv(sep=";"))).index.equals(dates[:30])


def test_labels_that_a_file_would_ask_about_are_not_dates():
    y = pd.Series([3.0, 1, 4], ["01/01/2020", "01/02/2020", "01/03/2020"])
    assert ts.naive_forecast(y, 1).index.tolist() == [3]
    with pytest.raises(ValueError, match="dayfirst"):
        ts.read_series(io.StringIO(y.to_csv()))


@pytest.mark.parametrize(
    "call", [ts.acf, ts.seasonal_period, ts.decompose, lambda y: ts.fit(y, (1, 0, 0))]
)
def test_a_guess_about_labels_is_told_once_on_every_call(call):
    labels = [100 * year + quarter for year in range(1941, 1951) for quarter in range(1, 5)]
    for _ in range(2):
        with pytest.warns(ts.TseduWarning, match="read as quarterly") as caught:
            call(pd.Series(9 + ts.white_noise(40, seed=1), labels))
        assert len(caught) == 1


def test_labels_that_may_be_months_are_read_as_quarters_with_one_notice():
    labels = [f"{year}0{quarter}" for year in range(1931, 1937) for quarter in range(1, 5)]
    with pytest.warns(ts.TseduWarning, match="read as quarterly") as caught:
        forecast = ts.fit(pd.Series(ts.white_noise(24, seed=1), labels), (0, 0, 0)).forecast(2)
    assert (len(caught), forecast.mean.index[1]) == (1, pd.Timestamp("1937-04"))
