"""A series on any calendar, written in any way and in either direction, gives the same forecast.

The calendars are written out here by filtering days and hours, with nothing of the library's.
"""

import io
import random
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import tsedu as ts

pytestmark = pytest.mark.filterwarnings("error")
H = 9


def random_calendar(rng):
    """Its dates, its season, and the formats in which they can be written as labels."""
    start = pd.Timestamp("1995") + pd.Timedelta(days=rng.randrange(9000))
    days = pd.date_range(start, periods=4500)
    day, last, by_day = days.day, days.days_in_month, ["%Y-%m-%d", "%d %b %Y", "%d/%m/%Y", "%Y%m%d"]
    working = days[days.day_of_week < 5].to_series()
    match rng.randrange(10):
        case 0:
            open_days = rng.sample(range(7), rng.randint(2, 7))
            return days[days.day_of_week.isin(open_days)], len(open_days), by_day
        case 1:
            weeks = rng.choice([1, 2, 4])
            return days[:: 7 * weeks], 52 // weeks, by_day
        case 2:
            on = rng.choice([(1, 15), (1, 16), (15, 31), (5, 20), (10, 25), (1, 11, 21)])
            return (
                days[np.any([day == np.minimum(d, last) for d in on], axis=0)],
                12 * len(on),
                by_day,
            )
        case 3:
            step, on = rng.choice([1, 1, 2, 3]), rng.choice([rng.randint(1, 31), 29, 30, 31])
            return days[day == np.minimum(on, last)][::step], 12 // step, by_day
        case 4:
            by_month = working.groupby(working.index.to_period("M"))
            return pd.DatetimeIndex(rng.choice([by_month.min(), by_month.max()]))[1:], 12, by_day
        case 5:
            nth = ((day - 1) // 7 == rng.randrange(4)) & (days.day_of_week == rng.randrange(7))
            return days[nth], 12, by_day
        case 6:
            freq, period, forms = rng.choice(
                [
                    ("MS", 12, ["%b %Y", "%Y-%m", "%YM%m", "%Y%m", "%Y|%m"]),
                    ("QS", 4, ["%YQ{q}", "Q{q} %Y", "%Y|{q}"]),
                    ("YS", 1, ["%Y"]),
                ]
            )
            return pd.date_range(start, periods=60, freq=freq), period, forms
        case 7:  # around a clock change
            zone, change = rng.choice(
                [
                    ("Europe/Berlin", "2021-10-31"),
                    ("America/New_York", "2021-03-14"),
                    ("America/Santiago", "2021-09-05"),
                ]
            )
            minutes = rng.choice([15, 30, 60, 120])
            first = pd.Timestamp(change, tz="UTC") - pd.Timedelta(
                minutes=minutes * rng.randint(5, 45)
            )
            times = pd.date_range(first, periods=60, freq=f"{minutes}min")
            return times.tz_convert(zone), 1440 // minutes, ["%Y-%m-%d %H:%M%z"]
        case 8:  # local midnight, which Santiago skips once a year
            first = pd.Timestamp("2021-09-05") - pd.Timedelta(days=rng.randint(5, 45))
            zone = rng.choice(["America/Santiago", "Australia/Sydney"])
            return (
                pd.date_range(first, periods=60).tz_localize(zone, nonexistent="shift_forward"),
                7,
                [],
            )
    hours = pd.date_range(start - pd.Timedelta(days=start.day_of_week - 2), periods=900, freq="h")
    opens, count = rng.randint(6, 10), rng.randint(3, 6)
    is_open = (hours.day_of_week < 5) & (hours.hour >= opens) & (hours.hour < opens + count)
    return hours[is_open], count, ["%Y-%m-%d %H:%M"]


def written(dates, form):
    labels = [date.strftime(form).format(q=date.quarter) for date in dates]
    if "|" in form:
        return pd.MultiIndex.from_tuples([tuple(map(int, text.split("|"))) for text in labels])
    return pd.Index(labels)


@pytest.mark.parametrize("seed", range(120))
def test_any_calendar_in_either_direction(seed):
    rng = random.Random(seed)
    dates, period, forms = random_calendar(rng)
    n = rng.randint(32, 40)
    dates, future = pd.DatetimeIndex(list(dates[:n])), dates[n : n + H]
    values = ts.ARIMA([0.6], mean=5).simulate(n, seed=seed).round(2)
    form = rng.choice([None, *forms])
    y = pd.Series(values, dates if form is None else written(dates, form))
    notices = []
    if rng.random() < 0.4 and dates.day_of_week.max() > 4:  # on working days, it would be a holiday
        values[k := rng.randint(3, n - 4)] = np.nan
        y, notices = y.iloc[np.delete(np.arange(n), k)], ["skip"]
    if rng.random() < 0.5:
        y, notices = y[::-1], ["sorted", *notices]

    with warnings.catch_warnings(record=True, action="always") as caught:
        fit = ts.fit(y, (1, 0, 0), starts=1)
        forecast = fit.forecast(H).mean
    assert len(caught) == len(notices), [str(warning.message) for warning in caught]
    assert all(word in str(w.message) for word, w in zip(notices, caught, strict=True))
    np.testing.assert_array_equal(forecast, ts.fit(values, (1, 0, 0), starts=1).forecast(H).mean)
    assert forecast.index.tolist() == future.tolist()
    assert ts.seasonal_period(y) == period

    if dates.tz is None and form and "|" not in form:  # the reader has the same calendar
        with warnings.catch_warnings(action="ignore"):
            read = ts.read_series(io.StringIO(y.rename("v").to_csv(index_label="Date")))
        np.testing.assert_array_equal(read, values)
        assert read.attrs["period"] == period
        if "dates_moved_to" not in read.attrs["assumed"]:
            assert ts.naive_forecast(read, H).index.tolist() == future.tolist()


@pytest.mark.parametrize(
    ("freq", "period"),
    [
        *[
            ("YE", 1),
            ("2QS", 2),
            ("BQE", 4),
            ("BMS", 12),
            ("WOM-3FRI", 12),
            ("SMS", 24),
            ("SME", 24),
        ],
        *[("4W", 13), ("2W", 26), ("10D", 1), ("B", 5), ("bh", 8), ("6h", 4), ("5min", 288)],
    ],
)
def test_the_frequencies_of_pandas(freq, period):
    whole = pd.date_range("2020-01-06 09:00", periods=54, freq=freq)
    for index in whole[:50], pd.DatetimeIndex(list(whole[:50])):
        y = pd.Series(1.0, index)
        assert ts.seasonal_period(y) == ts.seasonal_period(y[::-1]) == period
        assert ts.naive_forecast(y, 4).index.tolist() == whole[50:].tolist()


FALLING = [131, 127, 124, 119, 117, 112, 110, 104]


@pytest.mark.parametrize("index", [range(2022, 2014, -1), np.arange(2022.0, 2014, -1)])
def test_years_that_run_backwards_are_sorted(index):
    with pytest.warns(ts.TseduWarning, match="sorted"):
        fit = ts.fit(pd.Series(FALLING, index), (0, 1, 0), constant=True)
    assert fit.forecast(1).mean.to_dict() == {2023: pytest.approx(131 + 27 / 7)}


@pytest.mark.parametrize(
    "index",
    [
        range(7, -1, -1),
        [f"Week {k}" for k in range(12, 4, -1)],
        pd.to_timedelta(range(8, 0, -1), "s"),
        pd.MultiIndex.from_product([[2, 1], [4, 3, 2, 1]]),
    ],
)
def test_any_other_index_that_runs_backwards_is_pointed_out(index):
    with pytest.warns(ts.TseduWarning, match="runs backwards"):
        assert ts.naive_forecast(pd.Series(FALLING, index), 1).tolist() == [104]


@pytest.mark.parametrize(
    "index",
    [list("abcabcde"), [0, 1, 2, 3] * 2, ["1", 2, None, *"abcde"], ["Jan", "Feb"] * 4],
)
def test_mere_labels_are_left_alone(index):
    assert ts.naive_forecast(pd.Series(FALLING, index), 1).to_dict() == {8: 104}


def test_irregular_dates_get_a_notice_with_their_forecast():
    dates = pd.Timestamp("2020-01-06") + pd.to_timedelta([0, 1, 45, 150, 171, 290, 330], "D")
    with pytest.warns(ts.TseduWarning, match="not evenly spaced.*42 days"):
        forecast = ts.naive_forecast(pd.Series(1.0, dates), 2)
    assert (forecast.index - dates[-1]).days.tolist() == [42, 84]


def test_a_lost_month_of_trading_is_pointed_out():
    days = pd.bdate_range("2024-01-01", "2024-04-30")
    with pytest.warns(ts.TseduWarning, match="jumps from 2024-01-31 to 2024-03-01"):
        ts.diff(pd.Series(1.0, days[days.month != 2]))


def test_a_shop_that_is_shut_on_sundays():
    days = pd.bdate_range("2024-01-01", periods=78, freq="C", weekmask="1111110")
    pattern = np.array([10, 20, 30, 40, 50, 90])
    y = pd.Series(np.tile(pattern, 12) + ts.white_noise(72, seed=1), list(days[:72]))
    forecast = ts.fit(y, (0, 0, 0), (0, 1, 0, 6)).forecast(6).mean
    assert forecast.to_dict() == pytest.approx(dict(zip(days[72:], y.iloc[-6:], strict=True)))


WEEKS = pd.bdate_range("2024-01-01", periods=60).drop(pd.Timestamp("2024-03-20"))
LEVELS = pd.Series(10 * (WEEKS.day_of_week + 1) + ts.white_noise(59, seed=1) / 10, WEEKS)


@pytest.mark.parametrize(
    "forecast",
    [
        lambda y: ts.fit(y, (0, 0, 0), (0, 1, 0, 5)).forecast(5).mean,
        lambda y: ts.evaluate(y, ts.ARIMA(seasonal_d=1, period=5, sigma2=0.02)).forecast(5).mean,
        lambda y: ts.auto_arima(y, 5, max_order=0, progress=False).forecast(5).mean,
        lambda y: ts.naive_forecast(y, 5, period=5),
    ],
)
def test_a_holiday_does_not_shift_the_season(forecast):
    with pytest.warns(ts.TseduWarning, match="leave out 2024-03-20"):
        ahead = forecast(LEVELS)
    assert ahead.index.day_of_week.tolist() == [0, 1, 2, 3, 4]
    assert ahead.tolist() == pytest.approx([10, 20, 30, 40, 50], abs=1)


def test_a_holiday_in_validation_and_under_a_method_that_allows_no_gap():
    with pytest.warns(ts.TseduWarning, match="count as missing"):
        scores = ts.cross_validate(LEVELS, (0, 0, 0), (0, 1, 0, 5), initial=50).table
    assert scores["RMSE"].drop("naive").max() < 1
    with pytest.warns(ts.TseduWarning, match="out of step"):
        assert len(ts.fit(LEVELS, (0, 0, 0), (0, 1, 0, 5), method="css").y) == 59


def test_a_year_and_month_index_serves_everywhere():
    y = ts.datasets.load("air_passengers")[:48]
    grouped = y.groupby([y.index.year, y.index.month]).sum()
    tables = [ts.cross_validate(each, (0, 1, 0), initial=44).table for each in (grouped, y)]
    pd.testing.assert_frame_equal(*tables)
    fit = ts.fit(grouped, (0, 1, 0))
    assert fit.residuals.index.equals(grouped.index)
    with pytest.warns(ts.TseduWarning, match="labels differ"):
        ts.accuracy(grouped.iloc[-12:], fit.forecast(12))
    assert ts.undiff(ts.diff(grouped), grouped.iloc[:1]).equals(grouped)
    past, future = ts.plot_forecast(fit.forecast(4), history=5, ax=Figure().subplots()).lines[:2]
    months = pd.date_range("1952-08", periods=9, freq="MS")
    assert [*past.get_xdata(), *future.get_xdata()] == list(months)


def test_a_forecast_is_drawn_after_labels_that_are_no_dates():
    fit = ts.fit(pd.Series(FALLING, list("abcdefgh")), (0, 1, 0))
    past, future = ts.plot_forecast(fit.forecast(2), history=2, ax=Figure().subplots()).lines[:2]
    assert [*past.get_xdata(), *future.get_xdata()] == [6, 7, 8, 9]
