"""The four diagnostic plots of a fit's residuals."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri

from tsedu import ljung_box
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import seasonal_period
from tsedu.core.checks import whole_number
from tsedu.display.correlograms import lag_ticks, plot_acf
from tsedu.display.figures import new_figure
from tsedu.display.series import draw_series
from tsedu.display.style import BLUE, GREY, ORANGE
from tsedu.models.fitting.base import FittedModel


@checks_keywords
def plot_diagnostics(
    fit: FittedModel, lags: int | None = None, *, title: str | None = None
) -> Figure:
    """Plot a fit's standardised residuals, their ACF and Q–Q plot, and Ljung–Box p-values.

    A good model leaves residuals with no pattern, correlations inside the band, points along
    the line, and p-values above 0.05. Residuals that do not exist, at the start of a differenced
    series or in a gap, are left out.

    Parameters
    ----------
    fit : any fitted model
    lags : int, optional
        The last lag of the ACF and of the tests. By default 20, or two seasons if that is more.
    title : str, optional

    Examples
    --------
    >>> fit = ts.fit(ts.datasets.load("lake_huron"), (2, 0, 0))
    >>> len(ts.plot_diagnostics(fit).axes)
    4
    """
    if not isinstance(fit, FittedModel):
        raise TypeError(
            "plot_diagnostics needs a fitted model, such as the result of ts.fit or ts.ets, "
            f"not {type(fit).__name__}."
        )
    season, residuals = fit._period, fit.standardized_residuals
    known = residuals.dropna().to_numpy()
    if lags is None:
        lags = min(max(20, 2 * season, fit.n_arma + 5), len(known) - 1)
    lags = whole_number(lags, "lags")
    if not fit.n_arma < lags < len(known):
        raise ValueError(
            f"lags must be above the {fit.n_arma} fitted AR and MA coefficients "
            f"and below the {len(known)} residuals, not {lags!r}."
        )
    description = f"Residuals of {fit.name}: time plot, ACF, Q–Q plot and Ljung–Box p-values."
    with new_figure(description, height=5.2, title=title or fit.name) as figure:
        path, correlations, quantiles, tests = figure.subplots(2, 2).flat
        path.axhline(0, color=GREY, linewidth=0.8)
        draw_series(path, residuals, color=BLUE)
        path.set(title="Standardised residuals", ylabel="Standard deviations")
        plot_acf(residuals, lags, title="ACF of the residuals", ax=correlations)
        _draw_quantiles(quantiles, known)
        _draw_ljung_box(tests, fit, lags)
        period = season if season > 1 else seasonal_period(residuals)
        for ax in correlations, tests:
            ax.xaxis.set_major_locator(lag_ticks(lags, period))
    return figure


def qq_points(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the x and y of a normal Q–Q plot: Φ⁻¹((i − ½) / n), and the sorted values."""
    return ndtri((np.arange(len(values)) + 0.5) / len(values)), np.sort(values)


def _draw_quantiles(ax: Axes, residuals: np.ndarray) -> None:
    ax.plot(*qq_points(residuals), "o", color=BLUE, markersize=3)
    ax.axline((0, 0), slope=1, color=ORANGE, linewidth=1)
    ax.set(title="Normal Q–Q plot", xlabel="Normal quantile", ylabel="Residual quantile")


def _draw_ljung_box(ax: Axes, fit: FittedModel, lags: int) -> None:
    tested = range(fit.n_arma + 1, lags + 1)  # fewer lags would leave no degrees of freedom
    ax.plot(tested, [ljung_box(fit, lags=k).pvalue for k in tested], "o", color=BLUE, markersize=4)
    ax.axhline(0.05, color=ORANGE, linestyle="--", linewidth=1, label="0.05")
    ax.set(title="Ljung–Box tests", xlabel="Lags tested", ylabel="p-value")
    ax.set(xlim=(0, lags + 1), ylim=(-0.04, 1.04))
    ax.legend()
