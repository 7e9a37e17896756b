"""What the transform explorer draws and says, against direct arithmetic."""

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.explorer import Caution


def test_the_power_comes_before_the_difference():
    growth = np.diff(np.log(ts.datasets.load("us_gdp")))
    explorer = ts.widgets.transform_explorer(lam=0, d=1)
    times, shown = explorer.differenced.artist.get_data()
    z = (growth - growth.mean()) / growth.std()
    assert shown == pytest.approx(z)
    assert times[0] == pytest.approx(1959.25, abs=0.01)
    assert f"is {growth[-67:].std() / growth[:67].std():.2f} times" in explorer.status
    assert f"r₁ = {z[1:] @ z[:-1] / len(z):.2f}" in explorer.status


def test_only_a_difference_that_adds_variance_draws_a_caution():
    explorer = ts.widgets.transform_explorer(series="www_usage")
    cautions = [isinstance(explorer.set(d=d).status, Caution) for d in range(4)]
    assert cautions == [False, False, False, True]
    y = ts.datasets.load("www_usage")
    assert f"variance by {np.diff(y, 3).var() / np.diff(y, 2).var():.2f}" in explorer.status
