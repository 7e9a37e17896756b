"""What the combination explorer counts, against the library's public functions."""

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.combination import H, centre_and_margin, rolling_forecasts


def test_no_outcome_is_counted_twice_or_seen_in_advance():
    y, forecasts = rolling_forecasts("www_usage")
    assert np.diff(list(forecasts)).min() >= H
    for end, forecast in forecasts.items():
        assert forecast.history.tolist() == y[end - 24 : end].tolist()


@pytest.mark.parametrize(("method", "level"), [("theta", 0.95), ("all", 0.8)])
def test_the_count_and_the_score_are_those_of_accuracy(method, level):
    y, forecasts = rolling_forecasts("www_usage")
    each = [
        ts.accuracy(y[end : end + H], forecast.members.get(method, forecast), level=level)
        for end, forecast in forecasts.items()
    ]
    scores = sum(each) / len(each)
    status = ts.widgets.combination_explorer(method=method, level=level).status
    assert f"hold {48 * scores['coverage']:.0f} of 48" in status
    assert f"score is {scores['interval score']:.4g}" in status


def test_disagreement_adds_the_variance_of_the_members():
    forecast = rolling_forecasts("www_usage")[1][24]
    (_, plain), (_, wider) = (
        centre_and_margin(forecast, m, 0.95) for m in ("mean", "disagreement")
    )
    means = [member.mean for member in forecast.members.values()]
    assert wider**2 - plain**2 == pytest.approx(1.959964**2 * np.var(means, axis=0))


def test_wider_intervals_hold_more_and_score_worse():
    explorer = ts.widgets.combination_explorer(method="all", widen=3)
    assert explorer.current.artist.get_ydata()[0] > 2
    wide = len(explorer.set(method="ARIMA").misses.artist.get_xdata())
    assert wide < len(explorer.set(widen=1).misses.artist.get_xdata())
