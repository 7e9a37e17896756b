"""`ts.source` finds each concept, and shows its formula beside its code."""

import ast
import re
from inspect import getsource
from pathlib import Path

import numpy as np
import pytest

import tsedu as ts
from tests.concepts.calls import CALLS, DEFINITIONS, MODEL, y
from tools import tour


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
        ("exact_likelihood", "ml"),
        (ts.concepts.correlation.sample_acf, "acf"),
        (ts.ARIMA.simulate, "simulate"),
    ],
)
def test_a_name_may_be_spelt_freely(asked, name):
    assert ts.source(asked).name == name


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("acf", r"r_{k} &= \frac{c_{k}}{c_{0}}"),
        ("ljung_box", r"Q = n(n + 2) \sum \frac{r_{k}^{2}}{n - k}"),
        ("adf", r"\frac{\gamma}{\mathrm{se}(\gamma )}"),
        ("interval_score", r"+ \frac{2}{\alpha} \times \mathrm{miss}"),
        ("accuracy", r"\sqrt{\mathrm{mean}(e^{2})}"),
        ("gls", r"X^{T}"),
        ("yule-walker", r"gives $\sum x_{t} x_{t+k}$"),
    ],
)
def test_a_docstring_s_formula_is_typeset(name, shown):
    assert shown in ts.source(name)._repr_markdown_()


@pytest.mark.parametrize("name", ts.source())
def test_the_listing_is_the_function_with_a_shorter_docstring(name):
    source = ts.source(name)
    shown, whole = (ast.parse(text).body[0] for text in (source.code, getsource(source.function)))
    assert ast.get_docstring(shown) in ast.get_docstring(whole)
    assert ">>>" not in source.code
    del shown.body[0], whole.body[0]
    assert ast.dump(shown) == ast.dump(whole)


def test_a_program_can_still_pass_a_process_to_the_prewhitening_function():
    # (0 − 0.5 × −2, 2 − 0.5 × 0)
    filtered = ts.source("prewhiten").function(np.array([-2.0, 0, 2]), ts.ARIMA(ar=[0.5]))
    assert filtered.tolist() == [1, 2]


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
