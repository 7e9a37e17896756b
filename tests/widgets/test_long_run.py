"""The shapes that the long-run explorer names, against the forecasts that it draws."""

import numpy as np
import pytest

import tsedu as ts


@pytest.fixture(scope="module")
def explorer():
    return ts.widgets.long_run_explorer(phi=0.5)


@pytest.mark.parametrize(
    ("d", "c", "words", "differences"),
    [
        (0, 0.4, "the mean, c / (1 − φ) = {:.2f}", 0),
        (1, 0.0, "a constant, {:.2f}", 0),
        (1, 0.4, "a straight line with slope c / (1 − φ) = {:.2f}", 1),
        (2, 0.0, "a straight line with slope {:.2f}", 1),
        (2, 0.4, "a parabola with second difference c / (1 − φ) = {:.2f}", 2),
    ],
)
def test_the_named_limit_is_that_of_the_drawn_forecast(explorer, d, c, words, differences):
    forecast = explorer.set(d=d, c=c, phi=0.5).forecast.artist.get_ydata()
    limit = np.diff(forecast, differences)[-1]
    assert words.format(limit).replace("-", "−") in explorer.status
    assert c == 0 or limit == pytest.approx(0.8)


def test_standard_errors_with_no_ar_term_and_one_history_for_all(explorer):
    h, histories = np.arange(1, 41), []
    for d, variance in enumerate([np.ones(40), h, h * (h + 1) * (2 * h + 1) / 6]):
        explorer.set(d=d, phi=0.0)
        assert explorer.se.artist.get_ydata() == pytest.approx(np.sqrt(variance))
        histories.append(explorer.history.artist.get_ydata().tolist())
    assert histories[0] == histories[1] == histories[2]


def test_a_forecast_that_leaves_the_scale_can_be_read_from_the_status(explorer):
    history = explorer.set(d=2, c=0.05, phi=0.0).history.artist.get_ydata()
    far = history[-1] + 40 * (history[-1] - history[-2]) + 0.05 * sum(range(41))
    assert f"At step 40 it is {far:.1f}." in explorer.status
