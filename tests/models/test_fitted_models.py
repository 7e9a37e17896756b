"""One battery of checks, which every subclass of `FittedModel` must pass."""

import json
from dataclasses import dataclass, replace
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chi2, norm

import tsedu as ts
from tsedu.core.checks import record_warnings
from tsedu.models.fitting.base import FittedModel

pytestmark = pytest.mark.filterwarnings("ignore::tsedu.TseduWarning")

R = json.loads((Path(__file__).parents[1] / "reference" / "fitted_models.json").read_text("utf-8"))
air, lake = ts.datasets.load("air_passengers"), ts.datasets.load("lake_huron")
gas = ts.datasets.load("uk_gas")[:60]
with_gaps = gas.mask(np.isin(np.arange(60), [0, 20, 21]))
N = 52  # each model is fitted to this many values
TERMS = [ts.trend(), ts.seasonal_dummies(4)]
ets = partial(ts.ets, period=4)

# The data, the call that fits them, and the degrees of freedom that Ljung–Box loses
CASES = {
    "arima": (gas, partial(ts.fit, order=(1, 1, 0), seasonal=(0, 1, 1, 4)), 2),
    "arima, css, array": (gas.to_numpy(), partial(ts.fit, order=(2, 0, 0), method="css"), 2),
    "arima, box_cox, gaps": (with_gaps, partial(ts.fit, order=(0, 1, 1), box_cox=0), 1),
    "regression": (gas, partial(ts.fit, order=(1, 0, 0), x=TERMS), 1),
    "regression, fixed": (gas, partial(ts.fit, order=(0, 0, 0), x=TERMS, fixed={"Q2": -30}), 0),
    "ets": (gas, partial(ets, model="AAA"), 3),
    "ets, multiplicative": (gas.to_period("Q"), partial(ets, model="MNM"), 2),
    "ets, gaps, given": (with_gaps, partial(ets, model="ANA", alpha=0.2), 1),
    "theta, seasonal": (gas, ts.theta, 1),
    "theta, additive, array": (gas.to_numpy() - 150, partial(ts.theta, period=4), 1),
    "theta": (lake[:60], ts.theta, 1),
    "smoothing": (gas, ts.exponential_smoothing, 1),
    "smoothing, given, array": (gas.to_numpy(), partial(ts.exponential_smoothing, alpha=0.3), 0),
}
each_model = pytest.mark.parametrize("case", CASES)


@cache
def fitted(case):
    y, fit_to, _ = CASES[case]
    return y, fit_to(y[:N])


def subclasses(cls):
    return {c for child in cls.__subclasses__() for c in (child, *subclasses(child))}


def test_every_model_has_a_case():
    for module in walk_packages(import_module("tsedu.models").__path__, "tsedu.models."):
        import_module(module.name)
    models = {cls for cls in subclasses(FittedModel) if cls.__module__.startswith("tsedu.")}
    assert models == {type(fitted(case)[1]) for case in CASES}


@each_model
def test_the_values_are_on_the_dates_of_y(case):
    y, fit = fitted(case)
    index = pd.Series(y[:N]).index
    assert fit.fitted.index.equals(index) and fit.residuals.index.equals(index)
    assert len(fit.coef) and np.isfinite(fit.coef).all()
    both = fit.residuals.notna()
    assert both.sum() >= N - 5
    assert_allclose(np.sign(fit.residuals[both]), np.sign(fit.y - fit.fitted)[both])
    assert (fit.standardized_residuals**2).mean() == pytest.approx(1, abs=0.25)


@each_model
def test_forecast(case):
    y, fit = fitted(case)
    forecast = fit.forecast(4, 0.8)
    assert forecast.mean.index.equals(pd.Series(y).index[N : N + 4])
    scale = np.log if "box_cox" in case else np.asarray
    assert_allclose(scale(forecast.upper) - scale(forecast.mean), norm.ppf(0.9) * forecast.se)


@each_model
def test_an_update_with_the_same_data_changes_nothing(case):
    y, fit = fitted(case)
    again = fit.update(y[:N])
    assert type(again) is type(fit)
    assert_allclose(again.residuals, fit.residuals, atol=1e-8)
    assert_allclose(again.forecast(5).to_frame(), fit.forecast(5).to_frame())


@each_model
def test_an_update_holds_the_parameters_and_goes_on_from_the_forecast(case):
    y, fit = fitted(case)
    longer = fit.update(y)
    assert_allclose(longer.coef, fit.coef)
    assert (longer.sigma2, longer.n_arma) == (fit.sigma2, 0)
    assert longer.y.index.equals(pd.Series(y).index)
    assert longer.fitted.iloc[N] == pytest.approx(fit.forecast(1).mean.iloc[0], rel=1e-6)
    in_two_steps = fit.update(y[: N + 3]).update(y)
    assert_allclose(in_two_steps.forecast(5).to_frame(), longer.forecast(5).to_frame())


@pytest.mark.parametrize("case", [case for case in CASES if "array" not in case])
def test_an_update_on_a_later_window_keeps_the_season_and_the_states(case):
    y, fit = fitted(case)
    whole, window = (fit.update(part).forecast(5).to_frame() for part in (y, y[7:]))
    assert window.index.equals(whole.index)
    # An ARIMA forgets the first values, but not entirely.
    assert_allclose(window, whole, rtol=1e-3 if case.startswith("arima") else 1e-9)


@pytest.mark.parametrize("case", [case for case in CASES if not case.endswith(("array", "given"))])
def test_an_update_with_earlier_values_keeps_the_season(case):
    y, fit_to, _ = CASES[case]
    fit = fit_to(y[3:N])
    assert_allclose(fit.update(y[:N]).forecast(4).mean, fit.forecast(4).mean, rtol=0.02)


@each_model
def test_an_update_with_other_data_is_pointed_out(case):
    y, fit = fitted(case)
    for other in y[N:], 1000 * y:
        with record_warnings() as caught:
            try:
                fit.update(other)
            except ValueError as error:
                assert "season cannot be carried on" in str(error)
                continue
        assert any("whole series" in str(warning.message) for warning in caught)


@each_model
def test_an_update_with_new_values_in_other_units_is_pointed_out(case):
    y, fit = fitted(case)
    with pytest.warns(ts.TseduWarning, match="Check the units"):
        fit.update(y * np.where(np.arange(60) < N, 1, 1e40))


@pytest.mark.parametrize("model", R["update"])
def test_an_ets_update_is_r_s_with_its_initial_values(model):
    r = R["update"][model]
    given = dict(zip(["alpha", "beta", "gamma"], r["weights"], strict=True))
    given |= {"initial_level": r["level"][0], "initial_slope": r["slope"][0]}
    updated = ts.ets(air[:120], model=model, initial_season=r["season"], **given).update(air)
    assert_allclose(updated.fitted[-3:], r["last_fitted"], rtol=1e-8)
    assert_allclose(updated.forecast(3).mean, r["mean"], rtol=1e-8)


def test_a_smoothing_update_by_hand():
    fit = ts.exponential_smoothing([10, 20], alpha=0.5, initial=10)  # errors 0 and 10
    forecast = fit.update([10, 20, 30]).forecast(1)
    assert (forecast.mean.iloc[0], forecast.se.iloc[0]) == pytest.approx((22.5, 50**0.5))


@each_model
def test_residual_tests(case):
    fit, lost = fitted(case)[1], CASES[case][2]
    test = ts.ljung_box(fit, 8)
    assert test.statistic == ts.ljung_box(fit.residuals, 8).statistic
    assert test.pvalue == pytest.approx(chi2.sf(test.statistic, 8 - lost))
    assert test.df == 8 - lost
    assert ts.jarque_bera(fit).statistic == ts.jarque_bera(fit.residuals).statistic
    squares, m = fit.residuals.dropna() ** 2, ts.variance_test(fit).df
    assert ts.variance_test(fit).statistic == pytest.approx(squares[-m:].sum() / squares[:m].sum())


@each_model
def test_summary(case):
    fit = fitted(case)[1]
    summary = fit.summary()
    assert summary.coefficients["coef"].equals(fit.coef)
    assert summary.tests[0].df == summary.tests[0].lags - CASES[case][2]
    for text in repr(summary), summary._repr_markdown_():
        assert all(word in text for word in (fit.name, fit.coef.index[0], "σ²", "Ljung–Box"))


@each_model
def test_diagnostics(case):
    fit = fitted(case)[1]
    lags, pvalues = ts.plot_diagnostics(fit, 6).axes[3].lines[0].get_data()
    assert list(lags) == list(range(CASES[case][2] + 1, 7))
    assert pvalues[-1] == ts.ljung_box(fit, 6).pvalue


@each_model
@pytest.mark.parametrize("window", [None, 33])
def test_validation_refits_as_the_user_would(case, window):
    (y, fit), fit_to = fitted(case), CASES[case][1]
    initial = 50 if "gaps" in case else 51  # it counts from the first value that is present
    result = ts.cross_validate(y, {"model": fit}, h=2, initial=initial, step=7, window=window)
    for row, end in enumerate([51, 58]):
        forecast = fit_to(y[end - (window or end) : end]).forecast(2)
        assert_allclose(result.errors["model"].iloc[row], y[end : end + 2] - forecast.mean)
        assert_allclose(result.upper["model"].iloc[row], forecast.upper)


@each_model
@pytest.mark.parametrize("window", [None, 45])
def test_validation_of_an_update_estimates_nothing(case, window):
    y, fit = fitted(case)
    longer = fit.update(y)
    initial = N - 1 if "gaps" in case else N
    errors = ts.cross_validate(y, {"model": longer}, initial=initial, window=window).errors["model"]
    assert_allclose(y[N:] - errors[1].to_numpy(), longer.fitted[N:], rtol=1e-3)


@pytest.mark.parametrize("case", ["regression", "theta, seasonal"])
def test_validation_of_an_update_on_other_data_does_not_guess_the_season(case):
    y, fit = fitted(case)
    with pytest.raises(ValueError, match="season cannot be carried on"):
        ts.cross_validate(y.to_numpy()[1:], fit.update(y))


@each_model
def test_explanations(case):
    y, fit = fitted(case)
    for model in fit, fit.update(y):
        assert fit.name.split()[0].lower() in repr(ts.explain(model)).lower()
        forecast = model.forecast(2)
        text = repr(ts.explain(forecast))
        assert f" {int(abs(forecast.upper.iloc[1]))}." in text.replace("−", " ")


@dataclass(frozen=True, eq=False)
class Average(FittedModel):
    """A new kind of model, which the package has never heard of."""

    mean: float
    name, sigma2, n_arma = "Average", 1.0, 0
    coef = property(lambda self: pd.Series({"mean": self.mean}))
    fitted = property(lambda self: 0 * self.y + self.mean)

    def forecast(self, h, level=0.95):
        return ts.evaluate(self.y, ts.ARIMA(mean=self.mean)).forecast(h, level)

    def _apply(self, y, start):
        return replace(self, y=y)

    def _refit(self, y, start):
        return Average(y, y.mean())


def test_a_new_model_costs_one_class():
    fit = Average(lake, 579.0)
    assert ts.ljung_box(fit).statistic == pytest.approx(ts.ljung_box(lake).statistic)
    assert len(ts.plot_diagnostics(fit).axes) == 4
    errors = ts.cross_validate(lake, fit, window=10).errors["Average"][1]
    assert_allclose(errors, (lake - lake.rolling(10).mean().shift())[10:], atol=1e-9)
    assert "579" in repr(ts.explain(fit)) and "579" in repr(fit.update(lake[5:]).summary())


# The sliding window


def test_a_window_gives_the_errors_of_r_s_tscv():
    result = ts.cross_validate(lake, {"ar1": (1, 0, 0)}, h=2, window=30, method="css")
    assert_allclose(result.errors["ar1"][2], R["window"]["ar1"], atol=2e-3)


@pytest.mark.parametrize("kind", ["order", "fit", "function"])
@pytest.mark.parametrize("dated", [True, False])
def test_a_window_with_x_gives_the_errors_of_r_s_tscv(kind, dated):
    y, x = lake, pd.Series(np.sin(np.arange(1, 99)), lake.index)
    y, x = (y, x) if dated else (y.to_numpy(), x.to_numpy())
    models = {"order": (0, 1, 0), "fit": ts.fit(y, (0, 1, 0), x=x)}
    models["function"] = lambda train, x: ts.fit(train, (0, 1, 0), x=x)
    errors = ts.cross_validate(y, {kind: models[kind]}, h=2, window=30, x=x).errors[kind]
    assert_allclose(errors[2], R["window"]["with_x"], atol=1e-4)


def test_a_window_does_not_restart_a_trend_whose_slope_is_fixed():
    y = 2.0 * np.arange(1, 21) + np.tile([1, -1], 10)
    options = {"x": ts.trend(), "fixed": {"trend": 2}, "constant": False}
    errors = ts.cross_validate(y, {"line": (0, 0, 0)}, window=5, **options).errors["line"]
    assert_allclose(errors[1], np.tile([1, -1], 10)[5:])


def test_a_window_serves_the_naive_intervals_but_not_the_scale_of_mase():
    result = ts.cross_validate([0, 9, 10, 11, 12], lambda train: [train.mean()], window=3)
    assert result.errors["<lambda>"][1].tolist() == pytest.approx([11 - 19 / 3, 2])
    assert result.upper["naive"][1].iloc[-1] == pytest.approx(11 + norm.ppf(0.975))
    assert_allclose(result.scales, [5, 11 / 3])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"window": 98}, r"window \+ h = 99 is more than the 98"),
        ({"window": 30, "initial": 20}, "window of 30 does not fit in the first 20"),
        ({"window": 0}, "window must be at least 2"),
        ({"window": 0.5}, "window must be a whole number"),
        ({"window": 3}, "failed on the 3 values up to 1877-01-01. Too few values"),
    ],
)
def test_a_window_that_cannot_be_used(arguments, words):
    with pytest.raises(ValueError, match=words):
        ts.cross_validate(lake, (1, 0, 1), **arguments)


def test_a_fit_that_gives_two_warnings_counts_once():
    def warns_twice(train):
        return ts.fit(train, (1, 0, 0), method="burg", starts=2).forecast(1, seed=1)

    with record_warnings() as caught:
        ts.cross_validate(lake, warns_twice, initial=96)
    assert [str(w.message)[:45] for w in caught] == [
        "2 of the fits gave a warning. The first: star"
    ]
