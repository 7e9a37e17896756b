"""Panels that explorers share. Make one in `build`, and call its `show` in `update`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from tsedu import ARIMA
from tsedu.display.correlograms import lag_ticks
from tsedu.display.roots import ROOT_MARKERS, ar_and_ma_roots, draw_unit_circle, legend_beside
from tsedu.display.spectra import label_frequencies
from tsedu.display.style import BLUE, GREY, INK, ORANGE, ROW_LEGEND, SKY
from tsedu.widgets.canvas import live

THEORY_STYLE: dict[str, Any] = {"color": ORANGE, "ls": "", "marker": "D", "markersize": 3.5}


class Line:
    """A live line, or live points. `style` is passed to ``ax.plot``."""

    def __init__(self, ax: Axes, **style: Any) -> None:
        self.artist = live(ax.plot([], [], scalex=False, scaley=False, **style)[0])

    def show(self, x: ArrayLike, y: ArrayLike | None) -> None:
        """Draw y against x, or nothing if y is None."""
        self.artist.set_data([] if y is None else x, [] if y is None else y)

    def show_rows(self, x: ArrayLike, y: ArrayLike) -> None:
        """Draw each row as a separate line. A NaN is put after each, which breaks the line."""
        rows = np.pad(np.array(np.broadcast_arrays(x, y), float), [(0, 0), (0, 0), (0, 1)])
        rows[..., -1] = np.nan
        self.artist.set_data(*rows.reshape(2, -1))

    def show_stems(self, x: np.ndarray, heights: ArrayLike) -> None:
        """Draw a vertical line from 0 to the height at each x."""
        self.show_rows(x[:, None], np.outer(np.asarray(heights), [0, 1]))


class Band:
    """A live shaded band, which can also serve as a histogram. `style` is passed to Polygon."""

    def __init__(self, ax: Axes, **style: Any) -> None:
        style = {"color": SKY, "alpha": 0.3, "linewidth": 0, **style}
        self.artist = live(Polygon(np.empty((0, 2)), **style))
        ax.add_patch(self.artist)

    def show(self, x: ArrayLike, lower: ArrayLike, upper: ArrayLike | None) -> None:
        """Shade from lower to upper, or nothing if upper is None."""
        self.artist.set_visible(upper is not None)
        if upper is not None:
            x, lower, upper = np.broadcast_arrays(x, lower, upper)
            self.artist.set_xy(np.column_stack([np.r_[x, x[::-1]], np.r_[lower, upper[::-1]]]))

    def show_steps(self, edges: ArrayLike, heights: ArrayLike) -> None:
        """Shade a histogram, from the output of ``np.histogram``."""
        self.show(np.repeat(edges, 2)[1:-1], 0, np.repeat(heights, 2))


class Note:
    """Live text, placed in fractions of the Axes. `style` is passed to ``ax.text``."""

    def __init__(self, ax: Axes, x: float = 0.5, y: float = 0.9, **style: Any) -> None:
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 2}
        style = {"ha": "center", "va": "center", "size": 9, "color": INK, "bbox": box, **style}
        self.ax = ax
        self.artist = live(ax.text(x, y, "", transform=ax.transAxes, in_layout=False, **style))

    def show(self, text: str) -> None:
        """Write the text. An empty string clears it."""
        self.artist.set_text(text)

    def flag_off_scale(self, y: ArrayLike) -> None:
        """Write "leaves the scale" if any value is outside the y limits. Otherwise clear."""
        self.show("leaves the scale" if self._count_outside(y) else "")

    def count_off_scale(self, y: ArrayLike, noun: str = "") -> None:
        """Write how many values are outside the y limits, as in "2 roots off the scale"."""
        count = self._count_outside(y)
        if noun:
            noun += "s " if count > 1 else " "
        self.show(f"{count} {noun}off the scale" if count else "")

    def _count_outside(self, y: ArrayLike) -> int:
        low, high = self.ax.get_ylim()
        return int(np.sum(np.less(y, low) | np.greater(y, high)))


class PathPanel:
    """One series against time, on fixed axes, with a note when the series goes outside them."""

    def __init__(
        self, ax: Axes, n: int, ylim: tuple[float, float], *, title: str = "One path"
    ) -> None:
        self.ax = ax
        ax.axhline(0, color=GREY, linewidth=0.6)
        ax.set(xlim=(0, n), ylim=ylim, title=title, xlabel="Time t", ylabel="Value")
        self.line = Line(ax, color=BLUE, linewidth=1.1)
        self.note = Note(ax, 0.98, 0.93, ha="right")

    def show(self, y: ArrayLike) -> None:
        """Draw the values at times 1, 2, …"""
        low, high = self.ax.get_ylim()
        y, margin = np.asarray(y, dtype=float), 10 * (high - low)
        # Stop at the second value far outside the axes: an explosive path would fill the panel.
        is_dropped = np.cumsum(np.abs(y - (low + high) / 2) > margin) > 1
        shown = np.where(is_dropped, np.nan, np.clip(y, low - margin, high + margin))
        self.line.show(np.arange(1, len(y) + 1), shown)
        self.note.flag_off_scale(y)


class CorrelogramPanel:
    """Values by lag: the sample's as stems, and the theory's as diamonds over them."""

    def __init__(
        self,
        ax: Axes,
        lags: int,
        *,
        title: str = "ACF",
        ylabel: str = "Correlation",
        ylim: tuple[float, float] = (-1.1, 1.1),
        first_lag: int = 1,
        legend: bool = False,
    ) -> None:
        self.ax, self.lags = ax, np.arange(first_lag, lags + 1)
        ax.axhline(0, color=GREY, linewidth=0.6)
        ax.set(xlim=(first_lag - 1, lags + 1), ylim=ylim, title=title, xlabel="Lag", ylabel=ylabel)
        ax.xaxis.set_major_locator(lag_ticks(lags, 1, max_ticks=5))
        self.band = Band(ax)
        self.stems = Line(ax, color=BLUE, linewidth=2, solid_capstyle="butt", label="sample")
        self.theory = Line(ax, label="theory", **THEORY_STYLE)
        self.note = Note(ax, 0.5, 0.1)
        if legend:
            legend_above(ax)
        self._ticks = (lags, 1)

    def tick_seasons(self, period: int) -> None:
        """Put the ticks at multiples of the period, or at round numbers if that is 1."""
        if self._ticks != (ticks := (int(self.lags[-1]), period)):
            self._ticks = ticks
            self.ax.xaxis.set_major_locator(lag_ticks(*ticks, max_ticks=5))

    def show(
        self,
        sample: ArrayLike | None = None,
        theory: ArrayLike | None = None,
        *,
        n: int | None = None,
        note: str = "",
    ) -> None:
        """Draw arrays that start at lag 0. The sample size n adds the band ±1.96/√n."""
        if sample is None:
            self.stems.show([], None)
        else:
            self.stems.show_stems(self.lags, np.take(sample, self.lags))
        self.theory.show(self.lags, None if theory is None else np.asarray(theory)[self.lags])
        half_width = 1.96 / np.sqrt(n or 1)
        self.band.show(self.ax.get_xlim(), -half_width, half_width if n else None)
        self.note.show(note)


class RootsPanel:
    """A model's roots, or reciprocal roots: crosses for AR and rings for MA."""

    def __init__(
        self, ax: Axes, *, reciprocal: bool = True, limit: float = 1.5, legend: bool = False
    ) -> None:
        self.ax, self.reciprocal = ax, reciprocal
        draw_unit_circle(ax, limit)
        ax.set_title("Reciprocal roots" if reciprocal else "Roots")
        self.ar = Line(ax, linestyle="", label="AR", **ROOT_MARKERS["AR"])
        self.ma = Line(ax, linestyle="", label="MA", **ROOT_MARKERS["MA"])
        self.note = Note(ax, 0.5, 0.07)
        if legend:
            legend_beside(ax)

    def show(self, model: ARIMA) -> None:
        """Draw the model's roots, and say how many lie beyond the axes."""
        ar, ma = ar_and_ma_roots(model, self.reciprocal)
        self.ar.show(ar.real, ar.imag)
        self.ma.show(ma.real, ma.imag)
        z = np.r_[ar, ma]
        self.note.count_off_scale(np.maximum(abs(z.real), abs(z.imag)), "root")


class SpectrumPanel:
    """A model's spectral density over an estimate from data, on a fixed logarithmic scale."""

    omega = np.linspace(0, np.pi, 400)

    def __init__(
        self, ax: Axes, ylim: tuple[float, float] = (1e-3, 1e2), *, title: str = "Spectrum"
    ) -> None:
        self.ax = ax
        ax.set(yscale="log", ylim=ylim, title=title)
        ax.yaxis.set_minor_locator(NullLocator())
        label_frequencies(ax)
        self.estimate = Line(ax, color=BLUE, linewidth=0.7, label="sample")
        self.theory = Line(ax, color=ORANGE, linewidth=1.8, label="theory")
        self.note = Note(ax)

    def show(self, model: ARIMA | None, periodogram: Any = None) -> None:
        """Draw the model's density, if it has one, and a periodogram."""
        has_density = model is not None and model.is_stationary
        self.theory.show(self.omega, model.spectrum(self.omega) if model and has_density else None)
        self.estimate.show(*(periodogram or ([], None)))
        self.note.show("" if has_density or model is None else "not stationary: no density")


def histogram_density(values: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Return histogram heights whose total area is the share of values between the edges."""
    return np.histogram(values, edges)[0] / (len(values) * np.diff(edges))


def legend_above(ax: Axes) -> None:
    """Put a one-row legend level with the title, where no live artist can draw over it."""
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, borderpad=0.2, **ROW_LEGEND
    )
