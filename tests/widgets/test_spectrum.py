"""Where the spectrum explorer puts the peak."""

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.explorer import Caution


@pytest.fixture(scope="module")
def explorer():
    return ts.widgets.spectrum_explorer()


@pytest.mark.parametrize(
    ("modulus", "period", "words"),
    [
        (0.7, 12, "peaks at period 15.77"),
        (0.95, 12, "peaks at period 12.05"),
        (0.3, 4, "peaks at period 4.00"),
        (0.5, 12, "highest at ω = 0"),
        (0.3, 2.5, "highest at ω = π"),
    ],
)
def test_the_marked_peak_is_the_highest_point(explorer, modulus, period, words):
    assert words in explorer.set(modulus=modulus, period=period).status
    omega = np.linspace(0, np.pi, 20001)
    highest = omega[ts.ARIMA.from_cycle(modulus, period).spectrum(omega).argmax()]
    assert explorer.peak.artist.get_xdata()[0] == pytest.approx(highest, abs=2e-4)


@pytest.mark.parametrize("period", [2.5, 7, 12, 30])
def test_a_modulus_of_one_has_no_spectrum(explorer, period):
    assert isinstance(explorer.set(modulus=1.0, period=period).status, Caution)
    assert len(explorer.spectrum.theory.artist.get_xdata()) == 0


def test_a_longer_series_starts_with_the_shorter(explorer):
    short = explorer.set(modulus=0.9, n=200).path.line.artist.get_ydata()
    assert np.array_equal(explorer.set(n=3200).path.line.artist.get_ydata(), short)
