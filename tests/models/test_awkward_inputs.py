"""Kinds of input that have tripped other ARIMA packages, in every function that they can reach."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tsedu as ts

load = ts.datasets.load
METHODS = ["ml", "css", "mom", "yule-walker", "ols", "burg"]


def fitter(method):
    return lambda y: ts.fit(y, (1, 0, 0), method=method).model.ar


# Each gives numbers that do not depend on the units or the level of the series.
SCALE_FREE = {
    "acf": lambda y: ts.acf(y, 3),
    "pacf": lambda y: ts.pacf(y, 3),
    "pacf by regression": lambda y: ts.pacf(y, 3, method="regression"),
    **{
        test.__name__: lambda y, test=test: test(y).statistic
        for test in (ts.adf, ts.kpss, ts.ljung_box, ts.jarque_bera, ts.variance_test)
    },
    "ar_posterior": lambda y: ts.ar_posterior(y, 2, 5, seed=1).ar,
    **{method: fitter(method) for method in METHODS},
}
EVERYTHING = {
    **SCALE_FREE,
    "acvf": ts.acvf,
    "diff": ts.diff,
    "undiff": lambda y: ts.undiff(y, 0),
    "log_returns": ts.log_returns,
    "box_cox": lambda y: ts.box_cox(y, 0),
    "inv_box_cox": lambda y: ts.inv_box_cox(y, 0),
    "box_cox_lambda": ts.box_cox_lambda,
    "periodogram": lambda y: ts.periodogram(y).power,
    "evaluate": lambda y: ts.evaluate(y, ts.ARIMA([0.5])).loglik,
    "auto_arima": lambda y: ts.auto_arima(y, max_order=1).loglik,
    "cross_validate": lambda y: ts.cross_validate(y, (0, 1, 0), step=9).table,
    "exponential_smoothing": lambda y: ts.exponential_smoothing(y).alpha,
    "naive_forecast": lambda y: ts.naive_forecast(y, 2),
    "accuracy": lambda y: ts.accuracy(y, y),
}
CANNOT_SKIP = [
    *METHODS[1:], "pacf by regression", "adf", "kpss", "ar_posterior", "undiff", "periodogram",
    "exponential_smoothing",
]  # fmt: skip


@pytest.mark.parametrize("name", SCALE_FREE)
@pytest.mark.parametrize("value", [1, 0, 0.1, 1e9 + 0.1])
def test_a_constant_series_is_named(name, value):
    with pytest.raises(ValueError, match="constant"):
        SCALE_FREE[name]([value] * 20)


@pytest.mark.parametrize(
    ("y", "period", "expected"),
    [
        ([1] * 20, 1, [1, 1, 1]),
        ([0] * 20, 4, [0, 0, 0]),
        (range(1, 101), 1, [101, 102, 103]),
        (range(1, 101), 12, [101, 102, 103]),
        (0.1 * np.arange(1, 101) + 1e3, 1, [1010.1, 1010.2, 1010.3]),
        ([3, 1, 4, 1.5] * 8, 4, [3, 1, 4]),
        ([1, 2, 3, np.nan, *range(5, 31)], 1, [31, 32, 33]),
    ],
)
def test_the_search_continues_a_series_with_no_noise(y, period, expected):
    with pytest.warns(ts.TseduWarning, match="constant"):
        fit = ts.auto_arima(y, period)
    for method in "normal", "bootstrap":
        forecast = fit.forecast(3, method=method)
        assert_allclose([forecast.mean, forecast.lower, forecast.upper], [expected] * 3, atol=1e-9)
    assert "nan" not in str(fit.summary())


@pytest.mark.parametrize("name", SCALE_FREE)
@pytest.mark.parametrize(("scale", "level"), [(1e-6, 0), (1e8, 0), (1, 1e9), (1e-90, 0), (1e90, 0)])
def test_units_and_level_do_not_matter(name, scale, level):
    y = load("lh")
    assert_allclose(SCALE_FREE[name](y * scale + level), SCALE_FREE[name](y), rtol=1e-5)


@pytest.mark.parametrize(("scale", "level"), [(1, 0), (1e-6, 0), (1e8, 0), (1, 1e9)])
def test_lh_in_any_units(scale, level):
    y = load("lh") * scale + level
    fit = ts.fit(y, (1, 0, 0))
    found = fit.coef["ar1"], (fit.coef["mean"] - level) / scale, fit.sigma2 / scale**2
    assert_allclose(found, [0.5739, 2.4133, 0.1975], atol=1e-4)
    assert_allclose(fit.se / [1, scale], [0.1161, 0.1466], atol=5e-4)
    assert ts.auto_arima(y).name == ts.auto_arima(load("lh")).name


def test_integers_are_not_rounded():
    fit = ts.fit([1, -1, 2, 2, 0, -2, 1, 0, -3, 0, 0], (3, 0, 0), method="yule-walker")
    assert_allclose(fit.model.ar, [0.01764, -0.28079, 0.24345], atol=5e-6)
    assert ts.diff(np.array([200, 100], dtype=np.uint8)).tolist() == [-100]


@pytest.mark.parametrize("name", EVERYTHING)
@pytest.mark.parametrize(
    ("y", "cause"),
    [
        (pd.DataFrame({"price": range(30), "volume": range(30)}), "2 columns: price, volume"),
        (np.ones((30, 2)), "2 columns"),
        ([1, 2, "oops", *range(27)], "'oops' at position 2"),
        ([1, 2, 3, np.inf, *range(26)], "inf at position 3"),
        ([1, 2j, 3], "not a real number"),
        ([], "empty"),
        ([np.nan] * 30, "all 30 values are missing"),
        (None, "not NoneType"),
        ("data.csv", "not the text 'data.csv'"),
        (
            pd.Series(1.0, pd.to_datetime(["2020-01-01", "2020-02-01"] * 2)),
            "2020-01-01 is repeated",
        ),
    ],
)
def test_what_is_not_a_series_is_named(name, y, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        EVERYTHING[name](y)


@pytest.mark.parametrize("name", EVERYTHING)
def test_every_form_of_series_is_read_alike_and_left_unchanged(name):
    values = load("lh").to_numpy(copy=True)
    values.flags.writeable = False
    expected = EVERYTHING[name](values)
    for y in (
        values.tolist(),
        values[:, None],
        pd.Series(values, dtype="Float64"),
        pd.DataFrame(values),
    ):
        assert_allclose(EVERYTHING[name](y), expected)


@pytest.mark.parametrize("name", EVERYTHING)
def test_dates_out_of_order_are_sorted_with_one_notice(name):
    y = load("lh").set_axis(pd.date_range("2000", periods=48, freq="MS"))
    with pytest.warns(ts.TseduWarning, match="sorted") as caught:
        result = EVERYTHING[name](y.sample(frac=1, random_state=1))
    assert_allclose(result, EVERYTHING[name](y))
    assert len(caught) == 1 + (name == "accuracy")


def test_presidents():
    fit = ts.fit(load("presidents"), (1, 0, 0))
    assert_allclose([fit.coef["ar1"], fit.se["ar1"]], [0.8242, 0.0555], atol=1e-4)
    assert_allclose([fit.coef["mean"], fit.loglik], [56.15, -416.89], atol=5e-3)
    assert fit.residuals.isna().equals(load("presidents").isna())


@pytest.mark.parametrize("name", CANNOT_SKIP)
@pytest.mark.filterwarnings("ignore:The dates skip")
def test_a_method_that_cannot_skip_gaps_says_where_they_are(name):
    for y in load("presidents"), load("presidents").dropna():
        with pytest.raises(ValueError, match="1948-07-01, 1948-10-01"):
            EVERYTHING[name](y)


def test_a_skipped_date_is_a_gap():
    with pytest.warns(ts.TseduWarning, match="skip 1948-07-01"):
        assert ts.fit(load("presidents").dropna(), (1, 0, 0)).loglik == pytest.approx(
            -416.89, abs=5e-3
        )


def test_too_few_values():
    with pytest.raises(ValueError, match=r"1 are left .* at least 4 are needed"):
        ts.fit([1, 2], (1, 1, 1))
    y = load("air_passengers").iloc[:14]
    with pytest.raises(ValueError, match=r"1 are left .* at least 4 are needed"):
        ts.fit(y, (0, 1, 1), (0, 1, 1, 12))
    with pytest.warns(ts.TseduWarning, match="seasonal terms were dropped"):
        assert ts.auto_arima(y, period=12).model.period == 1


@pytest.mark.parametrize("name", EVERYTHING)
@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::tsedu.TseduWarning")
def test_short_and_noiseless_series_give_numbers_or_a_clear_error(name):
    t = np.arange(1.0, 41)
    short = [load("lh").to_numpy()[3 : 3 + n] for n in range(1, 9)]
    for y in *short, t, t**2, 2 + (-1) ** t, 2 + np.cos(t), 1.5**t, 1 + (t == 40), 1 + (t == 1):
        try:
            result = np.asarray(EVERYTHING[name](y), dtype=float)
        except ValueError as error:
            assert type(error) is ValueError
            assert str(error).endswith("."), error  # a sentence of ours, and not numpy's
        else:
            assert not np.isnan(result).any()


def test_summary_tells_the_mean_from_the_intercept():
    assert "mean μ = 2.413, intercept c = 1.028" in str(ts.fit(load("lh"), (1, 0, 0)).summary())


def test_a_random_walk_drifts_only_when_asked():
    y = load("air_passengers")
    assert_allclose(ts.fit(y, (0, 1, 0)).forecast(2).mean, [432, 432])
    assert_allclose(
        ts.fit(y, (0, 1, 0), constant=True).forecast(2).mean, [434.238, 436.476], atol=5e-4
    )


def test_start_up_values_are_not_residuals():
    fit = ts.fit(load("lake_huron"), (0, 1, 1))
    result = ts.ljung_box(fit)
    assert (result.n, result.df, result.pvalue) == (97, 9, pytest.approx(0.3437, abs=1e-4))  # R
    assert ts.ljung_box(fit.residuals, fitdf=1).statistic == result.statistic
    assert ts.jarque_bera(fit).n == ts.variance_test(fit).n == 97


def test_ljung_box_degrees_of_freedom():
    fit = ts.fit(load("air_passengers"), (1, 0, 0), (1, 1, 0, 12), constant=True)
    assert ts.ljung_box(fit, 3).df == 1
    with pytest.raises(ValueError, match="no degrees of freedom"):
        ts.ljung_box(fit, 2)


@pytest.mark.parametrize("method", ["durbin-levinson", "regression"])
@pytest.mark.parametrize("period", [2, 4, 7.3, 12, 50])
def test_pacf_of_a_cosine_is_a_correlation(method, period):
    assert (
        np.abs(ts.pacf(np.cos(2 * np.pi * np.arange(200) / period), 40, method=method)).max() <= 1
    )


def test_a_p_value_off_the_table_is_never_its_bound():
    low, high = ts.adf(load("lynx")), ts.kpss(load("lynx"))
    assert ("p < 0.01" in str(low), "p > 0.10" in str(high)) == (True, True)
    assert (low.pvalue < 0.01, high.pvalue > 0.10) == (True, True)
    assert (f"{low.pvalue:.3f}", str(high.pvalue)) == ("< 0.01", "> 0.10")
    with pytest.raises(ValueError, match="does not settle"):
        low.rejects(0.001)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (lambda y: ts.fit(y, (1, 1, 0)), "differencing"),
        (lambda y: ts.fit(y, (1, 0, 0), box_cox=0), "transforms"),
        (lambda y: ts.fit(y * 1000, (1, 0, 0)), "different data"),
        (lambda y: ts.fit(y.iloc[1:], (1, 0, 0)), "different data"),
        (lambda y: ts.fit(y, (2, 0, 0), method="css"), "conditional"),
    ],
)
def test_unlike_fits_are_not_ranked(other, cause):
    with pytest.raises(ValueError, match=cause):
        ts.compare([ts.fit(load("lh"), (1, 0, 0)), other(load("lh"))])


def test_the_maximum_that_r_misses():
    with warnings.catch_warnings(action="ignore"):
        assert ts.fit(load("air_passengers"), (2, 1, 2)).loglik >= -671.68


def test_twice_differenced_by_hand():
    fit = ts.fit([1, 3, 7, 12, 20, 29], (0, 2, 0))
    assert fit.sigma2 == pytest.approx((4 + 1 + 9 + 1) / 4)
    assert_allclose(fit.forecast(3).mean, [38, 47, 56])
    assert_allclose(fit.forecast(3).se ** 2, fit.sigma2 * np.array([1, 5, 14]))


def test_a_yearly_difference_of_daily_data():
    y = ts.ARIMA([0.6], seasonal_d=1, period=365).simulate(800, seed=1)
    fit = ts.fit(y, (1, 0, 0), (0, 1, 0, 365))
    assert fit.coef["ar1"] == pytest.approx(0.6, abs=3 * np.sqrt(0.64 / 435))
    expected = y[-365] + fit.coef["ar1"] * (y[-1] - y[-366])
    assert fit.forecast(1).mean.iloc[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda y: ts.fit(y, (1, 0)), r"order must be \(p, d, q\)"),
        (lambda y: ts.fit(y, (1.5, 0, 0)), "whole number"),
        (lambda y: ts.fit(y, (-1, 0, 0)), "at least 0"),
        (lambda y: ts.fit(y, (101, 0, 0)), "at most 100"),
        (lambda y: ts.fit(y, (1, 0, 0), (1, 0, 0)), r"seasonal must be \(P, D, Q, s\)"),
        (lambda y: ts.fit(y, (1, 0, 0), (1, 0, 0, 1)), "period s of 2 or more"),
        (lambda y: ts.fit(y, (0, 0, 0), (1, 0, 0, 48)), "at least 49 are needed"),
        (lambda y: ts.fit(y, (0, 0, 0), (1, 0, 0, 8760)), "at most 2,000"),
        (lambda y: ts.fit(np.tile(y, 500), (0, 0, 0), (0, 0, 1, 2000)), "too many"),
        (lambda y: ts.fit(y, (1, 0, 0), method="mle"), "one of 'ml'"),
        (lambda y: ts.fit(y, (1, 0, 1), method="burg"), r"only AR\(p\)"),
        (lambda y: ts.fit(y, (0, 0, 2), method="mom"), "fits only"),
        (lambda y: ts.fit(y, (0, 0, 1), method="mom"), "no invertible solution: r₁ is 0.5755"),
        (lambda y: ts.fit(y - 2, (1, 0, 0), box_cox=0), "needs positive values"),
        (lambda y: ts.fit(y, (1, 0, 0)).forecast(0), "h must be at least 1"),
        (lambda y: ts.fit(y, (1, 0, 0)).forecast(2, level=95), "write 0.95"),
        (lambda y: ts.acf(y, 48), "at most 47"),
        (lambda y: ts.ljung_box(y, 48), "at most 47"),
        (lambda y: ts.adf(y, 30), "at most 21"),
        (lambda y: ts.box_cox(y * 1e13, -1), "rounding swamps"),
        (lambda y: ts.box_cox(y * 1e-9, 2), "rounding swamps"),
        (lambda y: ts.inv_box_cox(-y, 0.5), "No positive number"),
        (lambda y: ts.ARIMA([np.nan]), "finite"),
        (lambda y: ts.ARIMA(seasonal_ar=[0.5]), "period"),
        (lambda y: ts.ARIMA([1.0]).acf(3), "not stationary"),
        (lambda y: ts.ARIMA(d=1).spectrum([1]), "differenced"),
        (lambda y: ts.ARIMA([2.0]).simulate(2000), "explodes"),
        (lambda y: ts.white_noise(5, seed="a"), "seed must be"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(load("lh"))


def test_results_survive_pickling():
    y = load("lynx")
    for result in (
        ts.acf(y),
        ts.adf(y),
        ts.auto_arima(y, max_order=1),
        ts.fit(y, (1, 0, 0)).forecast(2),
    ):
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
