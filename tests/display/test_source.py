"""The functions that `ts.source` shows are plain, and are the code that runs."""

import ast
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import tsedu as ts
from tools import tour

y = ts.datasets.load("lh")
MODEL = ts.ARIMA([0.5], [0.3], seasonal_ma=[0.2], period=4)
DEFINITIONS = {"simulate", "css", "ml", "gls"}  # test_properties.py holds their faster routes equal
CALLS = {
    "white_noise": lambda: ts.white_noise(5),
    "random_walk": lambda: ts.random_walk(5),
    "acf": lambda: ts.acf(y),
    "lagged_sums": lambda: ts.acvf(y),
    "roots": lambda: MODEL.ar_roots,
    "psi_weights": lambda: MODEL.psi_weights(3),
    "arma_acvf": lambda: MODEL.acf(3),
    "invertible_twin": lambda: MODEL.invertible_twin(),
    "inv_box_cox": lambda: ts.inv_box_cox(y, 0.5),
    "box_cox_lambda": lambda: ts.box_cox_lambda(y),
    "choose_differences": lambda: ts.auto_arima(y, max_order=0),
    "bartlett": lambda: ts.acf(y).band(kind="bartlett"),
    "pacf-regression": lambda: ts.pacf(y, 3, method="regression"),
    "pacf": lambda: ts.pacf(y),
    "yule-walker": lambda: ts.fit(y, (2, 0, 0), method="yule-walker"),
    "mom": lambda: ts.fit(y, (1, 0, 1), method="mom"),
    "ols": lambda: ts.fit(y, (2, 0, 0), method="ols"),
    "burg": lambda: ts.fit(y, (2, 0, 0), method="burg"),
    "forecast": lambda: ts.fit(y, (1, 0, 1)).forecast(3),
    "bootstrap": lambda: ts.fit(y, (1, 0, 0)).forecast(2, method="bootstrap", seed=1, paths=100),
    "box_cox": lambda: ts.box_cox(y, 0.5),
    "undiff": lambda: ts.undiff(y, [0]),
    "diff": lambda: ts.diff(y),
    "exponential_smoothing": lambda: ts.exponential_smoothing(y),
    "adf": lambda: ts.adf(y),
    "kpss": lambda: ts.kpss(y),
    "ljung_box": lambda: ts.ljung_box(y),
    "jarque_bera": lambda: ts.jarque_bera(y),
    "variance_test": lambda: ts.variance_test(y),
    "criteria": lambda: ts.fit(y, (1, 0, 0)).aic,
    "auto_arima": lambda: ts.auto_arima(y, max_order=1).search,
    "accuracy": lambda: ts.accuracy([1, 2], [2, 2]),
    "cross_validate": lambda: ts.cross_validate(y, (0, 0, 0), initial=46),
    "interval_score": lambda: ts.accuracy([1, 2], ts.fit(y, (0, 0, 0)).forecast(2)),
    "auto_forecast": lambda: ts.auto_forecast(y[:12], 2),
    "diebold_mariano": lambda: ts.diebold_mariano([1, 3, 2, 5], [2, 1, 1, 2], 2),
    "seasonal_dummies": lambda: ts.fit(y, (0, 0, 0), x=ts.seasonal_dummies(4)),
    "fourier": lambda: ts.fit(y, (0, 0, 0), x=ts.fourier(4)),
    "seasonal": lambda: MODEL.ma_polynomial,
    "spectrum": lambda: MODEL.spectrum([1.0]),
    "ccf": lambda: ts.ccf(y[::-1].to_numpy(), y),
    "ccf_variance": lambda: ts.ccf(y, y).band(kind="bartlett"),
    "prewhiten": lambda: ts.prewhiten(y, y),
    "best_autoregression": lambda: ts.ccf(y, y, prewhiten=True),
    "granger": lambda: ts.granger(y[::-1].to_numpy(), y, 2),
    "engle_granger": lambda: ts.engle_granger(ts.random_walk(48, seed=1), (y - 2).cumsum()),
    "periodogram": lambda: ts.periodogram(y),
    "ets": lambda: ts.ets(y, model="simple"),
    "ets_likelihood": lambda: ts.ets(y, model="MNN"),
    "ets_forecast": lambda: ts.ets(y, model="simple").forecast(2),
    "ets_as_arima": lambda: ts.ets(y, model="holt").to_arima(),
    "theta": lambda: ts.theta(y).forecast(2),
    "metropolis": lambda: ts.fit(y, (1, 0, 0)).posterior(500, seed=1),
    "effective_size": lambda: ts.fit(y, (1, 0, 0)).posterior(500, seed=1),
    "ar_posterior": lambda: ts.ar_posterior(y, 1, 10),
    "moving_average": lambda: ts.decompose(y, 4),
    "classical": lambda: ts.decompose(y, 4),
    "loess": lambda: ts.decompose(y, 4, "stl"),
    "stl": lambda: ts.decompose(y, 4, "stl"),
    "strength": lambda: ts.decompose(y, 4).trend_strength,
}


@pytest.mark.parametrize("name", ts.source())
def test_each_function_is_short_and_plain(name):
    code = ts.source(name).code
    (function,) = ast.parse(code).body
    assert max(map(len, code.splitlines())) <= 88, "or JupyterLab wraps it on a laptop"
    assert function.end_lineno - function.body[0].lineno < 30
    assert re.search(r"^ +# .*[=≈~]", code, re.MULTILINE), "an equation stands above its line"
    assert not re.search(r"Problem|raise |as_series|as_values|_number|\[\.\.\.", code)


@pytest.mark.parametrize("name", [name for name in ts.source() if name not in DEFINITIONS])
def test_it_is_the_code_that_runs(name):
    ran = set()
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code))
    try:
        CALLS[name]()
    finally:
        sys.setprofile(None)
    assert ts.source(name).function.__code__ in ran


@pytest.mark.parametrize("name", ts.source())
def test_the_reader_is_told_of_a_faster_route(name):
    source = ts.source(name)
    assert source.code.strip() in str(source)
    assert f"```python\n{source.code}```" in source._repr_markdown_()
    for shown in " ".join(str(source).split()), source._repr_markdown_():
        assert ("faster route" in shown) == (name in DEFINITIONS)
        assert not re.search("[⟦¦⟨]", shown)


EXPLAINED = {
    name: CALLS[name]
    for name in [
        "acf",
        "pacf",
        "pacf-regression",
        "yule-walker",
        "mom",
        "ols",
        "burg",
        "forecast",
        "bootstrap",
        "adf",
        "kpss",
        "ljung_box",
        "jarque_bera",
        "variance_test",
        "ccf",
        "prewhiten",
        "granger",
        "engle_granger",
        "diebold_mariano",
        "auto_forecast",
        "auto_arima",
        "exponential_smoothing",
        "ar_posterior",
        "metropolis",
        "ets",
        "ets_forecast",
        "theta",
        "classical",
        "stl",
    ]
} | {
    "roots": lambda: MODEL,
    "gls": lambda: ts.fit(y, (1, 0, 0), x=ts.trend()),
    "css": lambda: ts.fit(y, (0, 0, 1), method="css"),
    "ml": lambda: ts.evaluate(y, MODEL),
}


@pytest.mark.parametrize("name", EXPLAINED)
def test_an_explanation_ends_by_naming_its_source(name):
    explanation = ts.explain(EXPLAINED[name]())
    for shown in str(explanation), explanation._repr_markdown_():
        assert f'ts.source("{ts.source(name).name}")' in shown.splitlines()[-1]


def test_the_names_come_in_the_order_of_the_course():
    lessons = [int(line.split()[0]) for line in str(ts.source()).splitlines()[1:-2]]
    assert len(lessons) == len(ts.source())
    assert lessons == sorted(lessons)


@pytest.mark.parametrize(
    ("asked", "name"),
    [
        ("Yule–Walker", "yule-walker"),
        ("yule_walker", "yule-walker"),
        ("Ljung Box", "ljung_box"),
        ("ts.acvf", "acf"),
        (ts.fit, "ml"),
        (ts.ARIMA.simulate, "simulate"),
    ],
)
def test_a_name_may_be_spelt_freely(asked, name):
    assert ts.source(asked).name == name


def test_a_slip_is_put_right():
    with pytest.raises(ValueError, match="Try 'burg'"):
        ts.source("burgh")
    with pytest.raises(TypeError, match=r"ts\.explain"):
        ts.source(ts.acf(y))


def test_a_function_can_be_called_on_arrays():
    # e₂ = 2 − 0.5 × 1, and e₃ = 4 − 0.5 × 2 − 1 × 1.5
    result = ts.source("css").function(np.array([1.0, 2, 4]), [0.5], [1.0], 0)
    assert (result.shocks.tolist(), result.S) == ([1.5, 1.5], 4.5)


def test_the_tour_is_current():
    stored = (Path(__file__).parents[2] / "docs" / "tour.md").read_text(encoding="utf-8")
    assert stored == tour.page(), "Run python -m tools.tour"
