"""What the ARMA explorer draws and says."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tsedu as ts
from tsedu.widgets.explorer import Caution

ZERO = {"phi1": 0, "phi2": 0, "theta1": 0, "theta2": 0, "n": 200}


@pytest.fixture(scope="module")
def at():
    explorer = ts.widgets.arma_explorer()
    return lambda **settings: explorer.set(**ZERO | settings)


def heights(line):
    return np.asarray(line.artist.get_ydata())


def test_the_truth_is_that_of_the_arma11_formulas(at):
    explorer = at(phi1=0.5, theta1=0.4)
    decay = 0.5 ** np.arange(15)
    assert_allclose(heights(explorer.acf.theory), 1.2 * 0.9 / 1.56 * decay)
    assert_allclose(heights(explorer.weights.theory), [1, *0.9 * decay])
    assert heights(explorer.spectrum.theory)[0] == pytest.approx((1.4 / 0.5) ** 2 / (2 * np.pi))


def test_the_estimates_are_those_of_the_path_on_show(at):
    explorer = at(phi1=0.5, theta1=0.4)
    y = heights(explorer.path.line)
    assert_allclose(heights(explorer.acf.stems)[1::3], ts.acf(y, 15)[1:])
    assert_allclose(heights(explorer.pacf.stems)[1::3], ts.pacf(y, 15)[1:])
    fitted = ts.fit(y, (1, 0, 1)).model
    assert_allclose(heights(explorer.weights.stems)[1::3], fitted.psi_weights(15), atol=1e-3)
    assert_allclose(explorer.roots.ar.artist.get_xdata(), fitted.ar, atol=1e-3)


@pytest.mark.parametrize("phi", [0.7, 1.0, 1.5])
def test_opposite_coefficients_leave_the_bare_shocks(at, phi):
    shocks = heights(at().path.line)
    explorer = at(phi1=phi, theta1=-phi)
    assert "leaves white noise" in explorer.status
    assert_allclose(heights(explorer.path.line), shocks)


@pytest.mark.parametrize(
    ("settings", "words", "is_caution"),
    [
        ({"phi1": 0.1 + 0.2}, "an AR(1): the ACF tails off", False),
        ({"theta2": 0.5}, "an MA(2): the ACF cuts off after lag 2", False),
        ({"phi1": 1.3, "phi2": -0.4, "theta1": -0.5}, "leaves an AR(1)", True),
        ({"phi1": 1, "phi2": -0.25, "theta1": -0.5}, "leaves an AR(1)", True),
        ({"phi1": 1, "phi2": -0.5, "theta1": -1, "theta2": 0.5}, "leaves white noise", True),
        ({"phi1": 0.7, "theta1": -0.6}, "nearly cancel", True),
        ({"theta1": 2}, "invertible twin", True),
        ({"theta1": -1}, "MA root lies on the unit circle", True),
        ({"phi1": 0.5, "phi2": 0.5}, "never fade", True),
        ({"phi1": 2, "phi2": 1, "n": 2000}, "modulus 2.41", True),
    ],
)
def test_the_status_names_the_case(at, settings, words, is_caution):
    status = at(**settings).status
    assert words in status
    assert isinstance(status, Caution) == is_caution
