"""The transform explorer: a Box–Cox power and differences that make a real series stationary."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tsedu import acf, box_cox, pacf
from tsedu.core.calendar import seasonal_period
from tsedu.data.datasets import load
from tsedu.display.style import BLUE, GREY
from tsedu.widgets.controls import choice, slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import CorrelogramPanel, Line, Note

SERIES = {
    "US GDP": "us_gdp",
    "Microsoft share price": "microsoft",
    "Internet users": "www_usage",
    "Nile": "nile",
    "Australian dollar": "aud_usd",
    "Air passengers": "air_passengers",
}
LAGS = 24
MAX_RATIO = 1.1  # a difference that multiplies the variance by more suggests overdifferencing


def transform_explorer(*, series: str = "us_gdp", lam: float = 1.0, d: int = 0) -> Explorer:
    """Take a Box–Cox power of a real series, difference it, and see the correlograms of the result.

    Parameters
    ----------
    series : {"us_gdp", "microsoft", "www_usage", "nile", "aud_usd", "air_passengers"}
    lam : float
        The power λ, from −1 to 2. At 0 the transform is the logarithm.
    d : int
        How many differences to take, from 0 to 3.

    Examples
    --------
    >>> ts.widgets.transform_explorer(series="aud_usd", lam=0, d=2).status
    '... The last difference multiplied the variance by 2.03: a sign of one too many.'
    """
    controls = {
        "lam": slider("Power λ", lam, -1.0, 2.0, 0.05),
        "d": slider("Differences d", d, 0, 3),
        "series": choice("Series", series, SERIES),
    }
    return _TransformExplorer(controls, seed=None)


class _TransformExplorer(Explorer):
    description = (
        "A real series after a Box–Cox transform, the same after differencing, and the ACF and "
        "PACF of the result."
    )

    def build(self, figure: Figure) -> None:
        (self.upper, acf_ax), (self.lower, pacf_ax) = figure.subplots(2, 2, width_ratios=[3, 2])
        # Each power has units of its own, so the axes can stay fixed only for rescaled values.
        self.upper.set(title="After the power", ylim=(-0.05, 1.05), ylabel="Scaled from 0 to 1")
        self.lower.set(title="After the differences", ylim=(-5, 5), ylabel="Standardised")
        self.lower.axhline(0, color=GREY, linewidth=0.6)
        self.transformed = Line(self.upper, color=BLUE, linewidth=1)
        self.differenced = Line(self.lower, color=BLUE, linewidth=0.8)
        self.note = Note(self.lower, 0.02, 0.93, ha="left")
        self.acf = CorrelogramPanel(acf_ax, LAGS, title="ACF of the result")
        self.pacf = CorrelogramPanel(pacf_ax, LAGS, title="PACF of the result")
        self.loaded_series = ""

    def update(self, lam: float, d: int, series: str) -> str:
        if series != self.loaded_series:
            self._load(series)
        z = box_cox(self.y, lam)
        w = np.diff(z, d)
        self.transformed.show(self.times, (z - z.min()) / np.ptp(z))
        standardised = (w - w.mean()) / w.std()
        self.differenced.show(self.times[d:], standardised)
        self.note.count_off_scale(standardised)
        r = acf(w, LAGS)
        self.acf.show(r, n=len(w))
        self.pacf.show(pacf(w, LAGS), n=len(w))

        third = len(w) // 3
        status = (
            f"The standard deviation of the last third is {w[-third:].std() / w[:third].std():.2f} "
            f"times that of the first, and r₁ = {r[1]:.2f}."
        ).replace("-", "−")
        if d == 0:
            return status
        ratio = w.var() / np.diff(z, d - 1).var()
        if ratio < 0.1:
            return f"{status} The last difference removed over 90% of the variance."
        status += f" The last difference multiplied the variance by {ratio:.2f}"
        return Caution(f"{status}: a sign of one too many.") if ratio > MAX_RATIO else f"{status}."

    def _load(self, series: str) -> None:
        y = load(series)
        self.y, self.times, label = y.to_numpy(), np.arange(1.0, len(y) + 1), "Time t"
        if isinstance(y.index, pd.DatetimeIndex):
            self.times, label = np.array(y.index.year + (y.index.day_of_year - 1) / 366), "Year"
        for ax in self.upper, self.lower:
            ax.set(xlim=(self.times[0], self.times[-1]), xlabel=label)
            ax.locator_params(axis="x", integer=True, nbins=6, steps=[1, 2, 5, 10])
        for panel in self.acf, self.pacf:
            panel.tick_seasons(seasonal_period(y))
        self.loaded_series = series
