"""Correlograms: of data, of a model, of data with a model's values over them, or of two series."""

from dataclasses import dataclass
from textwrap import shorten
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import Locator, MaxNLocator, MultipleLocator

from tsedu import acf, pacf
from tsedu.core.api_hints import checks_keywords
from tsedu.core.calendar import seasonal_period
from tsedu.core.checks import one_of, warn_unused
from tsedu.display.figures import new_figure, one_panel
from tsedu.display.inputs import data_and_model
from tsedu.display.style import BLUE, GREY, ORANGE, ROW_LEGEND, SKY
from tsedu.models.correlation import Correlogram
from tsedu.models.two_series.cross_correlation import ccf
from tsedu.models.two_series.matching import display_names
from tsedu.models.two_series.result import CrossCorrelogram, Prewhitened

BandKind = Literal["white", "bartlett"] | None
_NAMES = {"acf": "Autocorrelation", "pacf": "Partial autocorrelation"}
_MODEL_LAGS = 20
_Y_MAX = 1.1  # the upper end of the full scale
_SMALL_CORRELATION = 0.5  # if all are below this, the scale is narrowed to fit them
_LEGEND_SHARE = 0.18  # the share of a panel's height that the legend and its margins take


@checks_keywords
def plot_correlogram(
    source: Any,
    lags: int | None = None,
    *,
    model: Any = None,
    band: BandKind = "white",
    level: float = 0.95,
    title: str | None = None,
) -> Figure:
    """Plot the ACF and the PACF side by side, on one scale, from lag 1.

    The scale reaches 1, unless the data's correlations are all below 0.5, as those of residuals
    usually are: it then fits them and their band. A seasonal series has its ticks at the season.

    Parameters
    ----------
    source : series, ARIMA or Fit
        Data give the sample values. A model, or a fit's model, gives the theoretical ones.
    lags : int, optional
        The last lag. By default that of `ts.acf` for data, and 20 for a model.
    model : ARIMA or Fit, optional
        A model whose theoretical values are drawn over those of the data.
    band : {"white", "bartlett", None}
        "white" is ±z/√n, for white noise. "bartlett" widens the ACF's band at lag k to suit
        an MA(k − 1) process; the PACF keeps ±z/√n.
    level : float
        The band's probability.
    title : str, optional

    Examples
    --------
    >>> model = ts.ARIMA(ar=[0.8])
    >>> figure = ts.plot_correlogram(model.simulate(200, seed=1), model=model)
    >>> [ax.get_ylabel() for ax in figure.axes]
    ['Autocorrelation', 'Partial autocorrelation']
    """
    panels = _make_panels(list(_NAMES), source, lags, model, band, level)
    description = f"Autocorrelations and partial autocorrelations up to lag {panels[0].lags}."
    with new_figure(description, height=3.2 if title else 3.0, title=title) as figure:
        for ax, panel in zip(figure.subplots(1, 2, sharey=True), panels, strict=True):
            panel.draw(ax)
            ax.set_title(panel.kind.upper())
            ax.tick_params(labelleft=True)
    return figure


@checks_keywords
def plot_acf(
    source: Any,
    lags: int | None = None,
    *,
    model: Any = None,
    band: BandKind = "white",
    level: float = 0.95,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the ACF alone, on `ax` if given. The arguments are those of `plot_correlogram`.

    Examples
    --------
    >>> ts.plot_acf(ts.ARIMA(ma=[0.5]), lags=10).get_ylabel()
    'Autocorrelation'
    """
    return _plot_one(_make_panels(["acf"], source, lags, model, band, level)[0], title, ax)


@checks_keywords
def plot_pacf(
    source: Any,
    lags: int | None = None,
    *,
    model: Any = None,
    band: BandKind = "white",
    level: float = 0.95,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the PACF alone, on `ax` if given. The arguments are those of `plot_correlogram`.

    Examples
    --------
    >>> ts.plot_pacf(ts.ARIMA(ar=[0.5]), lags=10).get_ylabel()
    'Partial autocorrelation'
    """
    return _plot_one(_make_panels(["pacf"], source, lags, model, band, level)[0], title, ax)


@checks_keywords
def plot_ccf(
    x: Any,
    y: Any = None,
    lags: int | None = None,
    *,
    prewhiten: Any = False,
    band: BandKind = "white",
    level: float = 0.95,
    title: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot the cross-correlations corr(x[t+k], y[t]), with each side marked by who leads.

    Parameters
    ----------
    x, y, lags, prewhiten
        As for `ts.ccf`. Or give the result of `ts.ccf` alone.
    band : {"white", "bartlett", None}
        For unrelated series. "white" is ±z/√n, which holds only if one of them is white noise.
        "bartlett" allows for their autocorrelations.
    level : float
        The band's probability.
    title : str, optional
    ax : Axes, optional

    Examples
    --------
    >>> ax = ts.plot_ccf(ts.datasets.load("bj_lead"), ts.datasets.load("bj_sales"), prewhiten=True)
    >>> [text.get_text().splitlines() for text in ax.texts]
    [['← x leads', 'x = Leading indicator'], ['y leads →', 'y = Sales']]
    """
    if isinstance(x, CrossCorrelogram) and y is None:
        warn_unused(
            "these are correlations", lags=lags is not None, prewhiten=prewhiten is not False
        )
        r = x
    elif y is None or isinstance(x, CrossCorrelogram | Prewhitened):
        raise TypeError("Give two series, as in ts.plot_ccf(x, y), or the result of ts.ccf alone.")
    else:
        r = ccf(x, y, lags, prewhiten=prewhiten)
    kind = _check_band(band)
    warn_unused("no band is drawn", level=level != 0.95 and not kind)
    last, width = len(r) // 2, r.band(level, kind)[0] if kind else 0.0
    period = seasonal_period(r.pair[1])
    low, high = min(r.min(), -width), max(r.max(), width, 0.01)
    low, high = low - 0.25 * (high - low), high + 0.35 * (high - low)  # room for the labels
    with one_panel(ax, f"Cross-correlations at lags −{last} to {last}.", None) as ax:
        _set_shared_ylim(ax, low, high)
        ax.set(xlim=(-last - 1, last + 1), title=title or ax.get_title())
        label_leading_series(ax, *display_names(*r.pair))
        ax.set_ylabel("Cross-correlation" if r.model is None else "Prewhitened CCF")
        ax.xaxis.set_major_locator(lag_ticks(last, period, 3 if 1 < period <= last else 8))
        ax.vlines(r.index, 0, r.to_numpy(), color=BLUE, linewidth=1.5)
        ax.plot(r.index, r.to_numpy(), "o", color=BLUE, markersize=4.0 if last <= 15 else 2.5)
        if kind:
            white_label = "band, if x or y is white noise" if r.model is None else "band"
            label = f"{100 * level:g}% {white_label if kind == 'white' else 'Bartlett band'}"
            ax.axhspan(-width, width, color=SKY, alpha=0.25, linewidth=0, zorder=0, label=label)
            ax.legend(loc="lower right", borderaxespad=0.1, **ROW_LEGEND)
    return ax


def label_leading_series(ax: Axes, x_name: str = "", y_name: str = "") -> None:
    """Draw the axes of a cross-correlogram, and say on each side which series leads."""
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.axvline(0, color=GREY, linewidth=0.8, linestyle=":")
    ax.set_xlabel("Lag k, in corr(x[t+k], y[t])")
    style: dict[str, Any] = {"transform": ax.transAxes, "va": "top", "size": 9, "parse_math": False}
    x_name = shorten(f"x = {x_name}", 26, placeholder="…") if x_name else ""
    y_name = shorten(f"y = {y_name}", 26, placeholder="…") if y_name else ""
    ax.text(0.48, 0.99, f"← x leads\n{x_name}", ha="right", in_layout=False, **style)
    ax.text(0.52, 0.99, f"y leads →\n{y_name}", ha="left", in_layout=False, **style)


def lag_ticks(lags: int, period: int, max_ticks: int = 7) -> Locator:
    """Return ticks at whole seasons (half seasons, if only one fits), or else round numbers."""
    if not 1 < period <= lags:
        return MaxNLocator(max_ticks, integer=True, steps=[1, 2, 5, 10])
    if lags < 2 * period and period % 2 == 0:
        return MultipleLocator(period // 2)
    return MultipleLocator(period * int(np.ceil(lags // period / max_ticks)))


def close_axis_limit(values: np.ndarray, half_width: float) -> float:
    """Return L such that an axis from −L to L fits the correlations and their band closely."""
    return min(_Y_MAX, 1.6 * max(float(np.abs(values).max()), 1.25 * half_width))


def _set_shared_ylim(ax: Axes, low: float, high: float) -> None:
    """Set the y limits, widened to include any that an Axes which shares them has already set."""
    if len(ax.get_shared_y_axes().get_siblings(ax)) > 1 and not ax.get_autoscaley_on():
        low, high = min(low, ax.get_ylim()[0]), max(high, ax.get_ylim()[1])
    ax.set_ylim(low, high)


@dataclass
class _Panel:
    """The values that one ACF or PACF panel shows. Each array starts at lag 1."""

    kind: str
    lags: int
    period: int = 1
    sample: np.ndarray | None = None
    theory: np.ndarray | None = None
    half_width: np.ndarray | None = None
    band_label: str = ""

    @property
    def has_legend(self) -> bool:
        return self.sample is not None and (self.theory is not None or self.half_width is not None)

    @property
    def heights(self) -> np.ndarray:
        """The heights of the stems, with a row for the sample and a row for the theory."""
        return np.array([row for row in (self.sample, self.theory) if row is not None])

    @property
    def lowest(self) -> float:
        band = 0 if self.half_width is None else self.half_width.max()
        return float(min(self.heights.min(), -band))

    @property
    def legend_below(self) -> bool:
        """Whether the legend must go at the bottom, because stems fill the top right."""
        legend_bottom = _Y_MAX - _LEGEND_SHARE * (_Y_MAX - min(-0.25, self.lowest - 0.1))
        return self.has_legend and bool(self.heights[:, self.lags // 5 :].max() > legend_bottom)

    @property
    def limits(self) -> tuple[float, float]:
        """The ends of the scale, with room for the legend."""
        if self.half_width is not None and np.abs(self.heights).max() < _SMALL_CORRELATION:
            limit = close_axis_limit(self.heights, self.half_width.max())
            return min(-0.7 * limit, self.lowest - 0.15 * limit), limit
        if self.legend_below:
            return min(-0.25, _Y_MAX - (_Y_MAX - self.lowest) / (1 - _LEGEND_SHARE)), _Y_MAX
        return min(-0.25, self.lowest - 0.1), _Y_MAX

    def draw(self, ax: Axes) -> None:
        lag = np.arange(1, self.lags + 1)
        size = 4.0 if self.lags <= 30 else 2.5
        _set_shared_ylim(ax, *self.limits)
        ax.axhline(0, color=GREY, linewidth=0.8)
        if self.sample is not None:
            ax.vlines(lag, 0, self.sample, color=BLUE, linewidth=1.5)
            ax.plot(lag, self.sample, "o", color=BLUE, markersize=size, label="sample")
        if self.theory is not None:
            if self.sample is None:
                ax.vlines(lag, 0, self.theory, color=ORANGE, linewidth=1.5)
            fill = ORANGE if self.sample is None else "none"
            ax.plot(lag, self.theory, "D", color=ORANGE, mfc=fill, markersize=size, label="theory")
        if self.half_width is not None:
            edges = np.arange(self.lags + 1) + 0.5
            top = np.append(self.half_width, self.half_width[-1])
            style: dict[str, Any] = {"color": SKY, "alpha": 0.25, "linewidth": 0, "zorder": 0}
            ax.fill_between(edges, -top, top, step="post", label=self.band_label, **style)
        ax.set(xlabel="Lag", ylabel=_NAMES[self.kind], xlim=(0, self.lags + 1))
        ax.xaxis.set_major_locator(lag_ticks(self.lags, self.period))
        if self.has_legend:
            place: Literal["lower right", "best"] = "lower right" if self.legend_below else "best"
            ax.legend(loc=place, **ROW_LEGEND)


def _check_band(band: str | None) -> str | None:
    if band is None:
        return None
    return one_of(band, "band, when it is not None,", ["white", "bartlett"])


def _make_panels(
    kinds: list[str], source: Any, lags: int | None, model: Any, band: str | None, level: float
) -> list[_Panel]:
    band = _check_band(band)
    if isinstance(source, Correlogram | CrossCorrelogram):
        raise TypeError("These are correlations already. Give the plot the series itself.")
    data, model = data_and_model(source, model)
    bartlett, has_band = band == "bartlett", band is not None and data is not None
    warn_unused(
        "no band is drawn", band=bartlett and not has_band, level=level != 0.95 and not has_band
    )
    warn_unused("Bartlett's band is for the ACF", band=bartlett and has_band and "acf" not in kinds)
    panels = [_Panel(kind, _MODEL_LAGS if lags is None else lags) for kind in kinds]
    for panel in panels:
        if data is not None:
            sample = (acf if panel.kind == "acf" else pacf)(data, lags)
            panel.lags, panel.sample = len(sample) - 1, np.asarray(sample)[1:]
            panel.period = seasonal_period(data)
            if band:
                kind = band if panel.kind == "acf" else "white"
                panel.half_width = np.asarray(sample.band(level=level, kind=kind))[1:]
                name = "band" if kind == "white" else "Bartlett band"
                panel.band_label = f"{100 * level:g}% {name}"
        if model is not None:
            panel.theory = getattr(model, panel.kind)(panel.lags)[1:]
            if model.period > 1:
                panel.period = model.period
        if panel.lags < 1:
            raise ValueError("lags must be 1 or more: the plot starts at lag 1.")
    return panels


def _plot_one(panel: _Panel, title: str | None, ax: Axes | None) -> Axes:
    with one_panel(ax, f"{_NAMES[panel.kind]}s up to lag {panel.lags}.", title) as ax:
        panel.draw(ax)
    return ax
