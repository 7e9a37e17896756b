"""The same values give the same answer, or a word about why not, however they arrive."""

import inspect
import warnings
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import tsedu as ts

N, H, WHITE = 40, 4, (0, 0, 0)
X = 20 + ts.ARIMA(ar=[0.3]).simulate(N + H, seed=1)
Y = X + ts.white_noise(N + H, seed=2)
Y[9] += 30  # so that there is an outlier to find
SHUFFLE = np.random.default_rng(3).permutation(N)
YEARLY = {
    "years": pd.Index(np.arange(1950, 1950 + N + H)),
    "yearly periods": pd.period_range("1950", periods=N + H, freq="Y"),
    "year ends": pd.date_range("1950", periods=N + H, freq="YE"),
}
MONTHLY = {
    "fractional years": pd.Index(1950 + np.arange(N + H) / 12),
    "summed fractions": pd.Index(np.arange(1950, 1960, 1 / 12)[: N + H]),
    "periods": pd.period_range("1950", periods=N + H, freq="M"),
    "dates": pd.date_range("1950", periods=N + H, freq="MS"),
}
TIMES = YEARLY | MONTHLY
KINDS = ["list", "array", "position", *TIMES]


def given(values, kind, rows=slice(N)):
    if kind in ("list", "array"):
        return values[rows].tolist() if kind == "list" else values[rows]
    return pd.Series(values, TIMES.get(kind)).iloc[rows]


def numbers(result):
    """Reduce any result to the numbers that a user would read from it."""
    if isinstance(result, Figure):
        return np.concatenate([numbers(ax) for ax in result.axes])
    if isinstance(result, Axes):
        return np.concatenate([np.array(line.get_ydata(), float) for line in result.lines] or [[]])
    if isinstance(result, np.ndarray | pd.Series | pd.DataFrame | float):
        return np.array(result, float).ravel()
    if hasattr(result, "forecast"):
        return numbers(result.forecast(2))
    if hasattr(result, "to_frame"):
        return numbers(result.to_frame())
    names = "statistic", "power", "table", "coef", "y"
    return numbers(next(getattr(result, name) for name in names if hasattr(result, name)))


def outcome(call, *series):
    """Return the call's numbers, and the text of its notices."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = numbers(call(*series))
    return result, {str(notice.message) for notice in caught}


def panel():
    return Figure().subplots()


def undiff(w):
    return np.asarray(ts.undiff(w, 0))


# Arguments that are needed, or whose defaults depend on the calendar
ARGUMENTS = {"period": 4, "lags": 3, "h": 2, "order": (1, 0, 0), "lam": 1, "max_order": 1}
ONE = {
    "ar_posterior": lambda y: ts.ar_posterior(y, 1, draws=50, seed=1),
    "auto_forecast": lambda y: ts.auto_forecast(y, 2, 1),
    "box_cox": lambda y: ts.box_cox(y, 1) + 1,
    "cross_validate": lambda y: ts.cross_validate(y, (1, 0, 0), step=9, period=1),
    "ets": lambda y: ts.ets(y, 1, "ANN"),
    "evaluate": lambda y: ts.evaluate(y, ts.ARIMA(d=1, sigma2=np.var(y))),
    "inv_box_cox": lambda y: ts.inv_box_cox(y, 1) - 1,
    "undiff": undiff,
    "plot_series": lambda y: ts.plot_series(y, ax=panel()),
    "plot_acf": lambda y: ts.plot_acf(y, 5, ax=panel()),
    "plot_pacf": lambda y: ts.plot_pacf(y, 5, ax=panel()),
    "plot_correlogram": lambda y: ts.plot_correlogram(y, 5),
    "plot_spectrum": lambda y: ts.plot_spectrum(y, ax=panel()),
    "plot_forecast": lambda y: ts.plot_forecast(ts.fit(y, WHITE).forecast(2), ax=panel()),
    "plot_decomposition": lambda y: ts.plot_decomposition(ts.decompose(y, 4)),
    "plot_diagnostics": lambda y: ts.plot_diagnostics(ts.fit(y, WHITE), 5),
}
TWO = {
    "accuracy": lambda x, y: ts.accuracy(y, x),
    "ccf": lambda x, y: ts.ccf(x, y, 3),
    "diebold_mariano": ts.diebold_mariano,
    "engle_granger": ts.engle_granger,
    "granger": lambda x, y: ts.granger(x, y, 2),
    "prewhiten": lambda x, y: ts.prewhiten(x, y, ts.ARIMA(ar=[0.3])),
    "plot_ccf": lambda x, y: ts.plot_ccf(x, y, 3, ax=panel()),
    "fit": lambda x, y: ts.fit(y, WHITE, x=x).coef,
    "evaluate": lambda x, y: ts.evaluate(y, ts.ARIMA(), x=x).coef,
    "auto_arima": lambda x, y: ts.auto_arima(y, 1, d=0, max_order=0, x=x).coef,
    "cross_validate": lambda x, y: ts.cross_validate(y, WHITE, initial=N - 1, period=1, x=x),
}
TAKE_NO_VALUES = """compare dickey_fuller_null explain fourier plot_roots pulse random_walk
    read_series read_table seasonal_dummies seasonal_period show source step trend use_style
    white_noise""".split()  # noqa: SIM905


def plain_call(function):
    names = inspect.signature(function).parameters
    return lambda y: function(y, **{key: ARGUMENTS[key] for key in ARGUMENTS if key in names})


# Every other `ts.` function, and so any new one, is taken to be a function of one series.
for name in sorted(set(ts.__all__) - {*ONE, *TAKE_NO_VALUES} - (set(TWO) - {"fit", "auto_arima"})):
    if inspect.isfunction(getattr(ts, name)):
        ONE[name] = plain_call(getattr(ts, name))


@cache
def expected(name, count):
    return outcome(ONE[name], Y[:N]) if count == 1 else outcome(TWO[name], X[:N], Y[:N])


def assert_as_expected(name, *series, notice=None):
    """Check the numbers, and that there is one more notice than for arrays if and only if asked."""
    values, notices = outcome((ONE if len(series) == 1 else TWO)[name], *series)
    usual_values, usual_notices = expected(name, len(series))
    assert_allclose(values, usual_values, rtol=1e-7, atol=1e-9)
    if notice:
        assert any(notice in text for text in notices), notices
    else:
        assert len(notices) == len(usual_notices), notices


@pytest.mark.parametrize("name", ONE)
def test_the_kind_of_index_does_not_matter(name):
    assert len(expected(name, 1)[0])
    for kind in "list", "position", "years", "fractional years", "periods", "dates":
        assert_as_expected(name, given(Y, kind))


@pytest.mark.parametrize("name", ONE)
def test_times_out_of_order_are_sorted_and_row_numbers_are_pointed_out(name):
    backwards = np.arange(N)[::-1]
    for kind, rows in ("years", backwards), ("fractional years", SHUFFLE), ("dates", SHUFFLE):
        assert_as_expected(name, given(Y, kind, rows), notice="has been sorted")
    assert_as_expected(name, given(Y, "periods", backwards), notice="has been sorted")
    assert_as_expected(name, pd.Series(Y[:N], backwards), notice="runs backwards")
    assert_as_expected(name, pd.Series(Y[:N], SHUFFLE), notice="sort_index")


@pytest.mark.parametrize("name", ONE)
def test_a_result_has_the_units_of_the_data_or_their_square_or_none(name):
    usual, scaled = expected(name, 1)[0], outcome(ONE[name], 1e4 * Y[:N])[0]
    fits = [np.isclose(scaled / 1e4**k, usual, 1e-4, 1e-6, equal_nan=True) for k in (-1, 0, 1, 2)]
    assert np.any(fits, axis=0).all()


def steps_differ(first, second):
    return first in TIMES and second in TIMES and (first in YEARLY) != (second in YEARLY)


def assert_refused_or_told(call, *series, words):
    try:
        told = outcome(call, *series)[1]
    except ValueError as error:
        told = {str(error)}
    assert any(word in text for text in told for word in words), told


@pytest.mark.parametrize("name", TWO)
def test_every_pair_of_indexes(name):
    is_wrapper = name in ("auto_arima", "cross_validate", "plot_ccf")  # and slower
    for first, second in list(product(KINDS, KINDS))[:: 7 if is_wrapper else 1]:
        x, y = given(X, first), given(Y, second)
        if steps_differ(first, second):
            words = "different calendars", "by position", "is yearly"
            assert_refused_or_told(TWO[name], x, y, words=words)
        else:
            assert_as_expected(name, x, y)


@pytest.mark.parametrize("name", TWO)
def test_a_pair_out_of_order_or_in_other_units(name):
    for first, second in ("years", "year ends"), ("periods", "summed fractions"):
        values = outcome(TWO[name], given(X, first, SHUFFLE), given(Y, second)[::-1])[0]
        assert_allclose(values, expected(name, 2)[0], rtol=1e-7)
    for x, y in (pd.Series(X[:N], SHUFFLE), Y[:N]), (given(X, "dates")[::-1], Y[:N].tolist()):
        assert_refused_or_told(TWO[name], x, y, words=["order"])
    if name != "evaluate":  # whose model has units of its own
        usual, scaled = expected(name, 2)[0], outcome(TWO[name], 1e4 * X[:N], 1e4 * Y[:N])[0]
        assert (np.isclose(scaled, usual) | np.isclose(scaled, 1e4 * usual)).all()


@pytest.mark.parametrize("name", TWO)
def test_series_that_start_apart_are_matched_by_time(name):
    cut = outcome(TWO[name], X[1 : N + 1], Y[1 : N + 1])[0]
    for first, second in ("years", "year ends"), ("dates", "fractional years"):
        x, y = given(X, first, slice(None)), given(Y, second, slice(1, N + 1))
        assert_allclose(outcome(TWO[name], x, y)[0], cut, rtol=1e-7)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("fitted", KINDS)
def test_what_follows_a_fit_may_have_another_index(fitted):
    fit = ts.fit(given(Y, fitted), WHITE, x=X[:N])
    line = np.polyval(np.polyfit(X[:N], Y[:N], 1), X)
    for kind in (kind for kind in KINDS if not steps_differ(fitted, kind)):
        whole = kind in TIMES and fitted in TIMES
        x, y = (given(values, kind, slice(0 if whole else N, None)) for values in (X, Y))
        forecast = fit.forecast(H, x=x)
        assert_allclose(forecast.mean, line[N:])
        assert ts.accuracy(y, forecast)["MAE"] == pytest.approx(np.abs(Y - line)[N:].mean())
        lines = ts.plot_forecast(forecast, actual=y, ax=panel()).lines
        assert_allclose(lines[-1].get_xydata()[-H:], np.c_[lines[1].get_xydata()[:, 0], Y[N:]])
        x, y = (given(values, kind, slice(2 if whole else 0, None)) for values in (X, Y))
        assert_allclose(fit.update(y, x=x).fitted.iloc[-H:], line[N:])
