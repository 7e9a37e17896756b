"""The lag explorer: a correlogram, and the scatter plot of y_t against y_{t−k} for one lag."""

import numpy as np
from matplotlib.figure import Figure

from tsedu import ARIMA, acf, log_returns, random_walk, white_noise
from tsedu.concepts.base import Array
from tsedu.data.datasets import load
from tsedu.display.style import BLUE, GREY, INK
from tsedu.widgets.controls import checkbox, choice, slider, stepped_slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import CorrelogramPanel, Line, Note

LAGS = 20
SIZES = (50, 100, 200, 500, 2000)
SIMULATED = {
    "Gaussian white noise": "gaussian",
    "Weak white noise": "weak",
    "AR(1)": "ar",
    "MA(1)": "ma",
    "Random walk": "walk",
}
REAL = {
    "Lake Huron": "lake_huron",
    "Sea temperature": "el_nino",
    "AUD/USD price": "aud_usd",
    "AUD/USD returns": "returns",
}
NO_ACF = {
    "walk": "A random walk is not stationary, so there is no ρ for this to estimate.",
    "aud_usd": "The price wanders like a random walk, so this estimates no fixed ρ.",
    "el_nino": "The mean changes with the month, so this mostly measures the seasons.",
}


def lag_explorer(
    *,
    series: str = "ar",
    lag: int = 1,
    coefficient: float = 0.8,
    n: int = 200,
    squared: bool = False,
    seed: int = 0,
) -> Explorer:
    """Explore a series plotted against its own past, beside its correlogram.

    Parameters
    ----------
    series : str
        Simulated: "gaussian", "weak", "ar", "ma" or "walk". Real: "lake_huron", "el_nino",
        "aud_usd" or "returns", which are the log returns of "aud_usd".
    lag : int
        The lag k of the scatter plot, from 1 to 20.
    coefficient : float
        φ of the AR(1), or θ of the MA(1), from −0.95 to 0.95.
    n : {50, 100, 200, 500, 2000}
        The length of a simulated series.
    squared : bool
        Look at the squared deviations from the mean.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.lag_explorer(series="lake_huron").status
    'At lag 1 the sample autocorrelation is 0.83 (97 pairs). ...'
    """
    controls = {
        "series": choice("Series", series, SIMULATED | REAL),
        "lag": slider("Lag k", lag, 1, LAGS),
        "coefficient": slider("φ or θ", coefficient, -0.95, 0.95, 0.05),
        "n": stepped_slider("Length n", n, SIZES),
        "squared": checkbox("Square the values", squared),
    }
    return _LagExplorer(controls, seed=seed)


class _LagExplorer(Explorer):
    description = (
        "A series in standard units, a scatter plot of each value against the one k steps earlier, "
        "and the correlogram, with a ring round the spike at lag k."
    )
    height = 4.4

    def build(self, figure: Figure) -> None:
        self.real = {name: load(name).to_numpy() for name in REAL.values() if name != "returns"}
        self.real["returns"] = log_returns(self.real["aud_usd"])

        grid = figure.add_gridspec(2, 2, width_ratios=[4, 5], height_ratios=[2, 3])
        self.scatter_ax, self.time_ax, acf_ax = map(
            figure.add_subplot, [grid[:, 0], grid[0, 1], grid[1, 1]]
        )
        self.time_ax.set(title="The series", xlabel="Time t", ylabel="Standard units")
        self.path = Line(self.time_ax, color=BLUE, linewidth=0.8)

        self.scatter_ax.axhline(0, color=GREY, linewidth=0.6)
        self.scatter_ax.axvline(0, color=GREY, linewidth=0.6)
        self.scatter_ax.set(title="Against its own past", aspect="equal")
        self.scatter_ax.set_xlabel("Value at t − k (standard units)")
        self.scatter_ax.set_ylabel("Value at t (standard units)")
        self.pairs = Line(self.scatter_ax, color=BLUE, linestyle="", marker="o", markeredgewidth=0)
        self.slope = Line(self.scatter_ax, color=INK, linewidth=1)
        self.note = Note(self.scatter_ax, 0.5, 0.96)

        self.correlogram = CorrelogramPanel(acf_ax, LAGS, title="Correlogram", legend=True)
        self.ring = Line(acf_ax, color=INK, marker="o", markersize=10, mfc="none")

    def update(self, series: str, lag: int, coefficient: float, n: int, squared: bool) -> str:
        self.controls["coefficient"].disabled = series not in ("ar", "ma")
        self.controls["n"].disabled = self.controls["new_sample"].disabled = series in self.real
        y, rho = self._series(series, coefficient, n)
        if squared:
            y, rho = (y - y.mean()) ** 2, _acf_of_squares(series, rho)
        z, r, n = (y - y.mean()) / y.std(), acf(y, LAGS), len(y)

        limits = (-1, 7) if squared else (-4, 4)
        if (self.time_ax.get_xlim(), self.time_ax.get_ylim()) != ((0, n), limits):
            self.time_ax.set(xlim=(0, n), ylim=limits)
            self.scatter_ax.set(xlim=limits, ylim=limits)
        self.path.show(np.arange(1, n + 1), z)
        self.pairs.show(z[:-lag], z[lag:])
        self.pairs.artist.set(markersize=4.5 if n <= 500 else 2.5, alpha=0.6 if n <= 500 else 0.4)
        self.slope.show(limits, r[lag] * np.array(limits))
        self.note.count_off_scale(z, "value")
        self.correlogram.tick_seasons(12 if series == "el_nino" else 1)
        self.correlogram.show(r, rho, n=n)
        self.ring.show([lag], [r[lag]])

        status = f"At lag {lag} the sample autocorrelation is {r[lag]:z.2f} ({n - lag:,} pairs)"
        status += "." if rho is None else f"; theory gives {rho[lag]:z.2f}."
        status = status.replace("-", "−")
        if series in NO_ACF:
            return Caution(f"{status} {NO_ACF[series]}")
        crossings = np.sum(np.abs(r[1:]) > 1.96 / np.sqrt(n))
        return f"{status} Outside the band: {crossings} of {LAGS} spikes."

    def _series(self, series: str, coefficient: float, n: int) -> tuple[Array, Array | None]:
        """Return the values, and their theoretical ACF or None if that is unknown."""
        if series in self.real:
            return self.real[series], None
        if series == "walk":
            return random_walk(n, seed=self.rng()), None
        if series in ("gaussian", "weak"):
            return white_noise(n, seed=self.rng(), kind=series), ARIMA().acf(LAGS)
        model = ARIMA(ar=[coefficient]) if series == "ar" else ARIMA(ma=[coefficient])
        # A longer sample continues a shorter one, as both are the start of the same path.
        return model.simulate(max(SIZES), seed=self.rng())[:n], model.acf(LAGS)


def _acf_of_squares(series: str, rho: Array | None) -> Array | None:
    if series == "weak":  # for z_t² z_{t−1}², the covariance at lag 1 is 2 and the variance 8
        return np.r_[1, 0.25, np.zeros(LAGS - 1)]
    return None if rho is None else rho**2  # true of any Gaussian process
