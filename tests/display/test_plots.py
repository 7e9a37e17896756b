"""What the plots draw, read back from their artists."""

import subprocess
import sys
from itertools import pairwise

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient
from numpy.testing import assert_allclose, assert_array_equal

import tsedu as ts

Z95 = 1.959964


@pytest.fixture(autouse=True)
def close_figures():
    plt.close("all")
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def walk():
    """A random walk fit: every forecast is the last value, with variance h σ² and σ² = 4."""
    dates = pd.date_range("2020-01-01", periods=7, freq="MS")
    return ts.fit(pd.Series([10.0, 12, 10, 12, 14, 12, 14], dates), (0, 1, 0))


def drawn(ax, label):
    (artist,) = [child for child in ax.get_children() if child.get_label() == label]
    return artist


def heights(band):
    return np.unique(band.get_paths()[0].vertices[:, 1].round(9))


def test_a_series_has_its_dates_name_and_units():
    y = ts.datasets.load("air_passengers")
    ax = ts.plot_series(y)
    assert_array_equal(ax.lines[0].get_xdata(), y.index.to_numpy())
    assert_array_equal(ax.lines[0].get_ydata(), y)
    assert ax.get_ylabel().split() == ["Air", "passengers", "(thousands)"]
    assert ts.plot_series(y.to_period()).lines[0].get_xdata()[0] == np.datetime64("1949-01-01")


def test_a_gap_stays_open_and_a_lone_value_shows():
    line = ts.plot_series([1, 2, np.nan, 4, np.nan, 6, 7]).lines[0]
    assert np.isnan(line.get_ydata()[2])
    assert np.flatnonzero(line.get_markevery()).tolist() == [3]


def test_a_models_correlogram_is_on_one_scale():
    left, right = ts.plot_correlogram(ts.ARIMA(ar=[-0.8]), lags=3).axes
    assert_allclose(drawn(left, "theory").get_xydata(), [[1, -0.8], [2, 0.64], [3, -0.512]])
    assert_allclose(drawn(right, "theory").get_ydata(), [-0.8, 0, 0], atol=1e-12)
    assert left.get_ylim() == right.get_ylim()
    assert left.get_ylim()[0] < -0.8


def test_sample_theory_and_bands():
    y = [1, -1] * 8  # r_k = (−1)ᵏ (16 − k) / 16
    left, right = ts.plot_correlogram(y, 2, model=ts.ARIMA(ma=[0.5]), band="bartlett").axes
    assert_allclose(drawn(left, "sample").get_ydata(), [-15 / 16, 14 / 16])
    assert_allclose(drawn(left, "theory").get_ydata(), [0.4, 0], atol=1e-12)
    bartlett = Z95 / 4 * np.sqrt([1, 1 + 2 * (15 / 16) ** 2])
    assert_allclose(heights(drawn(left, "95% Bartlett band"))[2:], bartlett, rtol=1e-6)
    assert_allclose(heights(drawn(right, "95% band")), [-Z95 / 4, Z95 / 4], rtol=1e-6)


def test_roots_and_their_reciprocals():
    model = ts.ARIMA(ar=[1.0, -0.5], ma=[0.25])  # AR roots 1 ± i; MA root −4
    ax = ts.plot_roots(model)
    assert sorted(drawn(ax, "AR").get_xydata().round(9).tolist()) == [[1, -1], [1, 1]]
    assert ax.get_xlim()[0] < -4
    assert ax.patches[0].get_radius() == ax.get_aspect() == 1
    assert_allclose(drawn(ts.plot_roots(model, reciprocal=True), "MA").get_xydata(), [[-0.25, 0]])


def test_repeated_roots_are_counted_and_no_roots_is_said():
    assert [text.get_text() for text in ts.plot_roots(ts.ARIMA(ar=[1, -0.25])).texts] == ["(2)"]
    assert [text.get_text() for text in ts.plot_roots(ts.ARIMA()).texts] == ["no roots"]


def test_a_forecast_fan(walk):
    ax = ts.plot_forecast(walk.forecast(4), actual=[15, 13], history=3)
    future = pd.date_range("2020-08-01", periods=4, freq="MS").to_numpy()
    assert_array_equal(drawn(ax, "forecast").get_xdata(), future)
    assert_array_equal(drawn(ax, "actual").get_xdata(), future[:2])
    assert_array_equal(drawn(ax, "observed").get_ydata(), [14, 12, 14])
    for label, z in [("50%", 0.674490), ("80%", 1.281552), ("95%", Z95)]:
        assert_allclose(heights(drawn(ax, label))[4:], 14 + z * 2 * np.sqrt([1, 2, 3, 4]), 1e-6)


def test_one_step_still_shows_its_interval(walk):
    (segment,) = drawn(ts.plot_forecast(walk.forecast(1)), "95%").get_segments()
    assert_allclose(segment[:, 1], [14 - 2 * Z95, 14 + 2 * Z95], rtol=1e-6)


def test_diagnostics_leave_out_the_start_and_count_the_parameters():
    fit = ts.fit(ts.datasets.load("lake_huron"), (0, 1, 1))
    _, _, quantiles, tests = ts.plot_diagnostics(fit, lags=10).axes
    residuals = quantiles.lines[0].get_ydata()
    assert len(residuals) == 97
    assert np.mean(residuals**2) == pytest.approx(1, abs=1e-6)
    assert list(tests.lines[0].get_xdata()) == list(range(2, 11))
    assert tests.lines[0].get_ydata()[-1] == pytest.approx(0.345, abs=0.01)  # R, on 9 df


def test_diagnostics_do_not_close_gaps():
    fit = ts.fit(ts.datasets.load("presidents"), (1, 0, 0))
    sample = drawn(ts.plot_diagnostics(fit, lags=5).axes[1], "sample").get_ydata()
    assert_allclose(sample, ts.acf(fit.standardized_residuals, 5)[1:])
    assert not np.allclose(sample, ts.acf(fit.standardized_residuals.dropna().to_numpy(), 5)[1:])


def test_a_spectrum_over_a_periodogram():
    y = np.cos(2 * np.pi * np.arange(120) / 12)
    ax = ts.plot_spectrum(y, model=ts.ARIMA(ar=[0.5]), band=([0, 3], [1, 1], [2, 2]))
    omega, power = drawn(ax, "periodogram").get_data()
    assert omega[power.argmax()] == pytest.approx(2 * np.pi / 12)
    assert_allclose(2 * np.pi * drawn(ax, "model").get_ydata()[[0, -1]], [4, 1 / 2.25])
    assert heights(drawn(ax, "band")).tolist() == [1, 2]
    assert ax.get_ylim()[0] > 1e-12  # the periodogram's rounding errors do not set the scale


@pytest.mark.parametrize(
    ("inches", "expected"),
    [(8, [24, 12, 6, 4, 3, 2]), (2.5, [12, 6, 4, 3, 2]), (1, [12, 4, 2])],
)
def test_period_labels_thin_out_on_a_narrow_panel(inches, expected):
    with mpl.rc_context({"xtick.labelsize": 10}):
        figure = plt.figure(figsize=(8, 3), layout="none")
        ax = ts.plot_spectrum(ts.ARIMA(ar=[0.5]), ax=figure.add_axes((0, 0.2, 1, 0.6)))
    figure.set_figwidth(inches)  # after the call, as a layout engine would narrow it
    figure.canvas.draw()
    top = ax.child_axes[0]
    assert [label.get_text() for label in top.get_xticklabels()] == list(map(str, expected))
    assert_allclose(top.get_xticks(), 2 * np.pi / np.array(expected))
    boxes = [label.get_window_extent() for label in top.get_xticklabels()]
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


@pytest.mark.parametrize("name", ["series", "acf", "pacf", "roots", "spectrum", "forecast"])
def test_one_panel_plots_draw_where_they_are_told(name, walk):
    source = {"roots": walk, "forecast": walk.forecast(2)}.get(name, walk.y)
    _, ax = plt.subplots()
    settings = dict(mpl.rcParams)
    assert getattr(ts, f"plot_{name}")(source, ax=ax, title="Mine") is ax
    assert "Mine" in (ax.get_title(), ax.get_title("left"))
    assert ax.get_xlabel() and ax.get_ylabel()
    assert len(plt.get_fignums()) == 1
    assert dict(mpl.rcParams) == settings


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda fit: ts.plot_series([1, 2], ax=[1]), "one matplotlib Axes"),
        (lambda fit: ts.plot_roots([0.5]), "ts.ARIMA model"),
        (lambda fit: ts.plot_acf(ts.ARIMA(ar=[1.0])), "not stationary"),
        (lambda fit: ts.plot_spectrum(fit), "not stationary"),
        (lambda fit: ts.plot_acf(fit.y, band="blue"), "bartlett"),
        (lambda fit: ts.plot_acf(fit.y, lags=0), "1 or more"),
        (lambda fit: ts.plot_acf(ts.acf(fit.y)), "series itself"),
        (lambda fit: ts.plot_acf(ts.ARIMA(), model=fit), "Two models"),
        (lambda fit: ts.plot_correlogram([1] * 20), "constant"),
        (lambda fit: ts.plot_spectrum(fit.y, band=[1, 2]), "three arrays"),
        (lambda fit: ts.plot_forecast(fit), "fit.forecast"),
        (
            lambda fit: ts.plot_forecast(fit.forecast(1), actual=[1, 2]),
            "2 rows, but the forecast has 1",
        ),
        (lambda fit: ts.plot_forecast(fit.forecast(1), levels=[95]), "between 0 and 1"),
        (lambda fit: ts.plot_diagnostics(fit.y), "ts.fit"),
        (lambda fit: ts.plot_diagnostics(fit, lags=6), "below the 6 residuals"),
        (lambda fit: ts.show("Nothing."), "no figure"),
    ],
)
def test_bad_input_is_explained_and_leaves_no_empty_figure(call, words, walk):
    with pytest.raises((TypeError, ValueError), match=words):
        call(walk)
    assert not plt.get_fignums()


def test_plotting_loads_late_and_changes_no_setting():
    script = """
import sys, tsedu as ts, tsedu.display, tsedu.widgets
assert not {"matplotlib", "ipywidgets"} & set(sys.modules)
import matplotlib
matplotlib.use("Agg")
before = dict(matplotlib.rcParams)
ts.plot_series([1, 2, 3])
assert dict(matplotlib.rcParams) == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_notebook_shows_each_figure_once_with_its_description():
    cells = {
        "import tsedu as ts\nts.plot_series([1, 2, 3])": "Time plot",
        "ax = ts.plot_series([1, 2, 3])": "Time plot",
        "ax": "Time plot",
        "ts.plot_correlogram(ts.ARIMA(ar=[0.5]))": "Autocorrelations",
        "figure = ts.plot_correlogram(ts.ARIMA(ar=[0.5]))": "Autocorrelations",
        "ts.plot_series([1, 2, 3])\nts.show('Up & up')": "Up &amp; up",
        "import matplotlib.pyplot as plt\nplt.plot([1, 2])\nts.show('Mine')": "Mine",
        "ts.plot_series([1, 2, 3])\nplt.show()": "Time plot",
    }
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    NotebookClient(notebook, kernel_name="python3").execute()
    for cell, words in zip(notebook.cells, cells.values(), strict=True):
        assert len(cell.outputs) == 1, cell.source
        assert f'alt="{words}' in cell.outputs[0].data["text/html"]
        assert "image/png" in cell.outputs[0].data


def lag_ticks(ax):
    low, high = ax.get_xlim()
    return [tick for tick in ax.get_xticks() if low < tick < high]


def test_a_correlogram_of_residuals_has_a_scale_that_fits_its_band():
    fit = ts.fit(ts.datasets.load("lake_huron"), (2, 0, 0))
    band = Z95 / np.sqrt(98)
    for ax in ts.plot_diagnostics(fit).axes[1], *ts.plot_correlogram(fit.residuals).axes:
        low, high = ax.get_ylim()
        assert -3 * band < low < -band < band < high < 3 * band


@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_correlograms_on_one_scale_both_fit_it(order):
    _, axes = plt.subplots(1, 2, sharey=True)
    series = [ts.white_noise(400, seed=1), ts.ARIMA(ar=[-0.9]).simulate(400, seed=1)]
    for ax, which in zip(axes, order, strict=True):
        ts.plot_acf(series[which], ax=ax)
    assert axes[0].get_ylim()[0] < -0.9 < 0.9 < axes[0].get_ylim()[1]


def test_a_seasonal_correlogram_has_its_ticks_at_the_season():
    monthly = ts.datasets.load("air_passengers")
    assert lag_ticks(ts.plot_acf(monthly, 38)) == [12, 24, 36]
    assert lag_ticks(ts.plot_pacf(monthly, 20)) == [6, 12, 18]
    assert lag_ticks(ts.plot_acf(monthly.to_numpy(), 38)) == [10, 20, 30]
    assert lag_ticks(ts.plot_acf(ts.ARIMA(seasonal_ma=[0.5], period=7), 21)) == [7, 14, 21]
    fit = ts.fit(monthly.to_numpy(), (0, 1, 0), seasonal=(0, 1, 0, 12))
    assert lag_ticks(ts.plot_diagnostics(fit).axes[1]) == [12, 24]


def test_held_out_years_are_drawn_at_their_years():
    y = pd.Series(ts.white_noise(30, seed=1), range(1990, 2020))
    ax = ts.plot_forecast(ts.fit(y.iloc[:20], (0, 0, 0)).forecast(10), actual=y.iloc[27:])
    assert list(ax.lines[-1].get_xdata()) == [2017, 2018, 2019]


def test_no_argument_of_a_plot_is_ignored():
    y = ts.white_noise(30, seed=1)
    with pytest.warns(ts.TseduWarning, match="level= has no effect"):
        ts.plot_acf(ts.ARIMA([0.5]), level=0.8)
    with pytest.warns(ts.TseduWarning, match="band= has no effect"):
        ts.plot_pacf(y, band="Bartlett")
    with pytest.raises(TypeError, match="Use lags="):
        ts.plot_acf(y, nlags=4)
    with pytest.raises(TypeError, match="True or False"):
        ts.plot_spectrum(y, log="no")
