"""A correlogram's legend keeps clear of its stems."""

import numpy as np
import pytest
from matplotlib.transforms import Bbox

import tsedu as ts

ZIGZAG = ts.ARIMA(ar=[-0.98])


@pytest.mark.parametrize(
    ("series", "options"),
    [
        (ts.random_walk(2000, seed=1), {}),
        (np.arange(200.0), {"lags": 12, "band": "bartlett"}),
        (np.tile([5.0, 0, 1, 0], 50), {}),
        (ZIGZAG.simulate(500, seed=1), {"model": ZIGZAG}),
        (ts.white_noise(100, seed=1), {}),
    ],
    ids=["walk", "trend", "seasonal", "zigzag", "noise"],
)
@pytest.mark.parametrize("plot", [ts.plot_acf, ts.plot_correlogram])
def test_the_legend_covers_no_stem(plot, series, options):
    figure = plot(series, **options).figure
    figure.draw_without_rendering()
    for ax in figure.axes:
        legend = ax.get_legend().get_window_extent()
        stems = [Bbox(ax.transData.transform(stem)) for stem in ax.collections[0].get_segments()]
        assert stems
        assert not any(legend.overlaps(stem) for stem in stems)
