"""The machinery under every widget, and what the AR(2) explorer says."""

import warnings

import numpy as np
import pytest

import tsedu as ts
from tsedu.widgets.controls import allowed_values, checkbox, choice, slider, stepped_slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import Band, Line, SpectrumPanel


class Toy(Explorer):
    description = "A noisy line whose level follows a slider."
    height = 1.5

    def build(self, figure):
        self.ax, right = figure.subplots(1, 2)
        self.ax.set(xlim=(0, 9), ylim=(-5, 15))
        self.line, self.band, self.spectrum = Line(self.ax), Band(self.ax), SpectrumPanel(right)
        self.backgrounds = 0
        figure.canvas.mpl_connect("draw_event", self.count_background)

    def count_background(self, event):
        self.backgrounds += 1

    def update(self, level):
        if level == 7:
            raise ValueError("Seven is <b>unlucky</b>.")
        if level == 8:
            warnings.warn("Eight is doubtful.", ts.TseduWarning, stacklevel=1)
        if level == 9:
            self.ax.set_ylim(0, 100)
        self.y = level + self.rng().standard_normal(10)
        self.line.show(np.arange(10), self.y)
        self.band.show_steps([0, 4, 9], [1, level])
        self.spectrum.show(ts.ARIMA(ar=[level / 5]), ts.periodogram(self.y))
        return f"Level {level}."


def toy(level=0):
    return Toy({"level": slider("level", level, 0, 9)}, seed=0)


def test_a_move_keeps_the_background_and_leaves_no_trace():
    explorer = toy()
    first = explorer.png
    assert explorer.set(level=6).png != first
    assert explorer.set(level=0).png == first
    assert explorer.backgrounds == 1


def test_changed_axes_are_drawn_again():
    assert toy().set(level=9).backgrounds == 2


def test_noise_is_fixed_until_a_new_sample():
    explorer = toy()
    noise = explorer.y
    np.testing.assert_allclose(explorer.set(level=3).y - 3, noise)
    explorer.controls["new_sample"].click()
    assert not np.allclose(explorer.y - 3, noise)


def test_a_reader_sees_words_and_a_test_sees_the_error():
    explorer = toy()
    explorer.controls["level"].value = 7
    assert isinstance(explorer.error, ValueError)
    assert "Seven is &lt;b&gt;unlucky" in explorer.view.children[1].value
    explorer.controls["level"].value = 1
    assert (explorer.error, explorer.status) == (None, "Level 1.")
    with pytest.raises(ValueError, match="unlucky"):
        explorer.set(level=7)


def test_a_doubtful_result_joins_the_status_line():
    status = toy(8).status
    assert status == "Level 8. Eight is doubtful."
    assert isinstance(status, Caution)


def test_the_output_holds_a_still_beside_the_widget():
    data, _ = toy()._repr_mimebundle_()
    assert {"application/vnd.jupyter.widget-view+json", "image/png"} < set(data)
    assert f'alt="{Toy.description}"' in data["text/html"]
    assert data["text/plain"] == Toy.description


def test_bad_settings_are_refused_not_clipped():
    with pytest.raises(ValueError, match=r"φ₁ must be a number from -2.2 to 2.2, not 3"):
        ts.widgets.ar2_explorer(phi1=3)
    with pytest.raises(TypeError, match="whole number"):
        toy(1.5)
    with pytest.raises(TypeError, match="Try: level"):
        toy().set(height=1)
    with pytest.raises(ValueError, match="one of 'a', 'b'"):
        choice("letter", "c", "ab")


def test_stops_are_values_not_labels():
    assert allowed_values(choice("order", (1, 0), {"AR": (1, 0), "MA": (0, 1)})) == [(1, 0), (0, 1)]
    assert allowed_values(stepped_slider("n", 50, [25, 50])) == [25, 50]
    assert allowed_values(checkbox("log", True)) == [False, True]


def test_the_ar2_explorer_gives_the_reason():
    explorer = ts.widgets.ar2_explorer()
    for phi1, phi2, words in [
        (1.0, -0.5, "modulus 0.71, so the ACF is a damped wave with a period of 8.0"),  # (1 ± i)/2
        (1.3, -0.4, "real, 0.80 and 0.50"),
        (1.0, -0.25, "real, 0.50 and 0.50"),
        (-0.5, 0.0, "AR(1) model is −0.50"),
        (0.0, 0.0, "white noise"),
        (-0.7, 0.6, "φ₂ − φ₁ = 1.30 is not below 1. A reciprocal root has modulus 1.20"),
        (0.5, 0.5, "φ₁ + φ₂ = 1.00 is not below 1. A reciprocal root lies on the unit circle"),
        (1.0, -1.0, "|φ₂| = 1.00 is not below 1. A reciprocal root lies on the unit circle"),
    ]:
        assert words in explorer.set(phi1=phi1, phi2=phi2).status
