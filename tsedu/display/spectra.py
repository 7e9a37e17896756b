"""Spectral densities and periodograms."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Locator

from tsedu import periodogram
from tsedu.concepts.spectra import Periodogram
from tsedu.core.api_hints import checks_keywords
from tsedu.display.figures import one_panel
from tsedu.display.inputs import data_and_model
from tsedu.display.style import BLUE, ORANGE

PERIODS = (12, 2, 4, 6, 3, 24)  # candidate ticks for the top axis, in order of priority
LABEL_WIDTH = 2  # in font sizes: two digits and a gap


@checks_keywords
def plot_spectrum(
    source: Any,
    *,
    model: Any = None,
    band: Any = None,
    log: bool = True,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot a model's spectral density, a periodogram, or one over the other.

    Frequency ω runs from 0 to π radians a step. The scale on top gives the period, 2π/ω.

    Parameters
    ----------
    source : series, Periodogram, ARIMA or Fit
        A series gives its raw periodogram. For a smoothed one, pass ``ts.periodogram(y, span=9)``.
    model : ARIMA or Fit, optional
        A model whose density is drawn over the periodogram.
    band : (omega, lower, upper), optional
        A band to shade, such as ``(omega, *posterior.spectrum_band(omega))``.
    log : bool
        Use a logarithmic scale for the density.
    title : str, optional
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Examples
    --------
    >>> model = ts.ARIMA(ar=[1.0, -0.5])
    >>> ts.plot_spectrum(model.simulate(200, seed=1), model=model).get_yscale()
    'log'
    """
    data, model = data_and_model(source, model)
    if data is not None and not isinstance(data, Periodogram):
        data = periodogram(data)
    with one_panel(ax, "Spectral density against frequency, from 0 to π.", title, height=3.4) as ax:
        if data is not None:
            ax.plot(data.omega, data.power, color=BLUE, linewidth=0.9, label="periodogram")
        if model is not None:
            omega = np.linspace(0, np.pi, 1201)
            ax.plot(omega, model.spectrum(omega), color=ORANGE, linewidth=1.8, label="model")
        if band is not None:
            ax.fill_between(*_as_band(band), color=ORANGE, alpha=0.2, linewidth=0, label="band")
        if log:
            ax.set_yscale("log")
            bottom, top = ax.get_ylim()
            if bottom < top * 1e-12:  # a zero of the density, or rounding, would set the scale
                peak = ax.dataLim.y1
                ax.set_ylim(peak * 1e-8, peak * 2)
        else:
            ax.set_ylim(bottom=0)
        label_frequencies(ax)
        _label_periods(ax)
        if len(ax.get_legend_handles_labels()[1]) > 1:
            ax.legend()
    return ax


def label_frequencies(ax: Axes) -> None:
    """Label the axes of a spectrum."""
    ax.set(xlim=(0, np.pi), xlabel="Frequency ω (radians a step)", ylabel="Spectral density")
    ax.set_xticks(np.linspace(0, np.pi, 5), ["0", "π/4", "π/2", "3π/4", "π"])


def _label_periods(ax: Axes) -> None:
    if not ax.child_axes:
        top = ax.secondary_xaxis("top")
        top.xaxis.set_major_locator(_PeriodTicks(ax, top.get_xticklabels()[0].get_fontsize()))
        top.xaxis.set_major_formatter(lambda omega, _: f"{2 * np.pi / omega:.3g}" if omega else "∞")
        top.set_xlabel("Period (steps)", size=9)


class _PeriodTicks(Locator):
    """Ticks at the `PERIODS` whose labels fit. Found at draw time, when the width is known."""

    def __init__(self, ax: Axes, font_size: float | str) -> None:
        self.ax, self.label_width = ax, LABEL_WIDTH * float(font_size) / 72  # in inches

    def __call__(self) -> list[float]:
        kept: dict[float, float] = {}
        for period in PERIODS:
            omega = 2 * np.pi / period
            inches = self.ax.get_xaxis_transform().transform((omega, 0))[0] / self.ax.figure.dpi
            if all(abs(inches - other) >= self.label_width for other in kept.values()):
                kept[omega] = inches
        return sorted(kept)


def _as_band(band: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    try:
        omega, lower, upper = np.array([list(part) for part in band], dtype=float)
    except (TypeError, ValueError):
        raise ValueError("band must be three arrays of one length: omega, lower, upper.") from None
    return omega, lower, upper
