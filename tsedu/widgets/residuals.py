"""Fit any order to a known process, and see the checks of its residuals."""

import numpy as np
from matplotlib.figure import Figure
from scipy.special import chdtrc, ndtri

from tsedu import ARIMA, Fit, acf, fit, jarque_bera, ljung_box, variance_test
from tsedu.concepts.base import Array
from tsedu.concepts.diagnostics import ljung_box_test
from tsedu.core.text.numbers import p_value
from tsedu.display.style import BLUE, GREY, ORANGE
from tsedu.widgets.controls import choice, slider, stepped_slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import CorrelogramPanel, Line, Note, PathPanel, legend_above

PROCESSES = {
    "AR(2)": ARIMA(ar=[1.0, -0.5]),
    "MA(1)": ARIMA(ma=[0.8]),
    "ARMA(1,1)": ARIMA(ar=[0.7], ma=[0.5]),
}
SHOCKS = ("normal", "heavy tails", "growing variance")
SIZES = (50, 100, 200, 500)
LAGS, TESTED_LAGS, BURN_IN, Y_LIMIT = 20, 10, 50, 6


def residual_explorer(
    *,
    truth: str = "AR(2)",
    shocks: str = "normal",
    p: int = 1,
    q: int = 0,
    n: int = 200,
    seed: int = 0,
) -> Explorer:
    """Fit an ARMA(p, q) to a simulated series, and see four checks of its residuals.

    Parameters
    ----------
    truth : {"AR(2)", "MA(1)", "ARMA(1,1)"}
        The process: φ = (1, −0.5); θ = 0.8; or φ = 0.7 with θ = 0.5.
    shocks : {"normal", "heavy tails", "growing variance"}
        Heavy tails are Student's t on 3 degrees of freedom. A growing standard deviation triples.
    p, q : int
        The order to fit: p up to 4, and q up to 2.
    n : {50, 100, 200, 500}
        The length of the series.
    seed : int
        The first sample.

    Examples
    --------
    >>> ts.widgets.residual_explorer(p=1).status
    'Autocorrelation is left over...'
    """
    controls = {
        "truth": choice("True process", truth, list(PROCESSES)),
        "shocks": choice("Shocks", shocks, SHOCKS),
        "p": slider("Fitted p", p, 0, 4),
        "q": slider("Fitted q", q, 0, 2),
        "n": stepped_slider("Length n", n, SIZES),
    }
    return _ResidualExplorer(controls, seed=seed)


class _ResidualExplorer(Explorer):
    description = (
        "The residuals of a fitted ARMA model in four panels: against time, their ACF, a normal "
        "Q–Q plot, and Ljung–Box p-values with the right degrees of freedom and with too many."
    )
    height = 4.4

    def build(self, figure: Figure) -> None:
        (path, correlogram), (quantiles, tests) = figure.subplots(2, 2)
        self.path = PathPanel(path, 100, (-Y_LIMIT, Y_LIMIT), title="Standardised residuals")
        path.set(xlabel="Time, as % of n", ylabel="Standard deviations")
        self.correlogram = CorrelogramPanel(correlogram, LAGS, title="Their ACF", ylim=(-0.9, 0.9))

        quantiles.axline((0, 0), slope=1, color=ORANGE, linewidth=1)
        quantiles.set(xlim=(-3.3, 3.3), ylim=(-Y_LIMIT, Y_LIMIT), title="Normal Q–Q plot")
        quantiles.set(xlabel="Normal quantile", ylabel="Residual quantile")
        self.quantiles = Line(quantiles, color=BLUE, linestyle="", marker="o", markersize=3)
        self.off_scale = Note(quantiles, 0.02, 0.9, ha="left")

        tests.axhline(0.05, color=ORANGE, linestyle="--", linewidth=1)
        tests.set(xlim=(0, LAGS + 1), ylim=(-0.06, 1.06), xticks=range(0, LAGS + 1, 5))
        tests.set(title="Ljung–Box", xlabel="Lags tested, K", ylabel="p-value")
        self.correct_df = Line(tests, color=BLUE, linestyle="", marker="o", label="df K − p − q")
        self.uncorrected_df = Line(
            tests, color=GREY, linestyle="", marker="x", label="df K (wrong)"
        )
        legend_above(tests)

    def series(self, truth: str, shocks: str, n: int) -> Array:
        """Simulate n values. All choices use the same noise, so a larger n extends the sample."""
        rng = self.rng()
        noise = rng.standard_normal(BURN_IN + max(SIZES))
        if shocks == "heavy tails":
            noise /= np.sqrt(rng.chisquare(3, len(noise)))  # Student's t, scaled to variance 1
        noise = noise[: BURN_IN + n]
        if shocks == "growing variance":
            noise[BURN_IN:] *= np.linspace(1, 3, n)
        return PROCESSES[truth].simulate(shocks=noise)[BURN_IN:]

    def update(self, truth: str, shocks: str, p: int, q: int, n: int) -> str:
        fitted = fit(self.series(truth, shocks, n), (p, 0, q), starts=1)
        z = fitted.standardized_residuals.to_numpy()
        self.path.show(z)
        self.path.line.show(100 * np.arange(1, n + 1) / n, z)
        self.correlogram.show(acf(z, LAGS), n=n)
        self.quantiles.show(ndtri((np.arange(n) + 0.5) / n), np.sort(z))
        n_outside = np.sum(abs(z) > Y_LIMIT)
        self.off_scale.show(f"{n_outside} off the scale" if n_outside else "")

        K, Q = np.arange(1, LAGS + 1), np.cumsum(ljung_box_test(z, LAGS, p + q).terms)
        self.correct_df.show(K[p + q :], chdtrc(K[p + q :] - p - q, Q[p + q :]))
        self.uncorrected_df.show(K, chdtrc(K, Q))
        return _status(fitted)


def _status(fitted: Fit) -> str:
    correlation = ljung_box(fitted, TESTED_LAGS)
    tests = [
        (f"Ljung–Box at K = {TESTED_LAGS}", correlation, "Autocorrelation is left over."),
        ("Jarque–Bera", jarque_bera(fitted), "The residuals are not normal."),
        ("variance", variance_test(fitted), "The variance changes."),
    ]
    p_values = "; ".join(f"{name}: {p_value(test.pvalue, 3)}" for name, test, _ in tests)
    if faults := [fault for _, test, fault in tests if test.rejects()]:
        return Caution(f"{' '.join(faults)} {p_values}.")
    return f"No test finds a fault. {p_values}."
