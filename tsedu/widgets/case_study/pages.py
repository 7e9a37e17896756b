"""The workbench's picture: one page of panels for each step."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from tsedu import acf
from tsedu.display.correlograms import close_axis_limit
from tsedu.display.inputs import time_label, times, value_label
from tsedu.display.residuals import qq_points
from tsedu.display.series import is_isolated
from tsedu.display.style import AMBER, BLUE, GREEN, GREY, INK, ORANGE
from tsedu.widgets.canvas import live
from tsedu.widgets.case_study.analysis import Analysis
from tsedu.widgets.panels import Band, CorrelogramPanel, Line, Note, RootsPanel, legend_above


def _set_if_changed(ax: Axes, **properties: Any) -> None:
    """Set only the properties that differ, since setting any redraws the canvas's background."""
    for name, value in properties.items():
        if getattr(ax, f"get_{name}")() != value:
            ax.set(**{name: value})


def _x_values(series: pd.Series) -> np.ndarray:
    when = times(series)
    return date2num(when) if when.dtype.kind == "M" else when.astype(float)


def _limits(values: np.ndarray, margin: float) -> tuple[float, float]:
    low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    padding = margin * (high - low) if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 1
    return float(low - padding), float(high + padding)


class _DateTicks(AutoDateLocator):
    """Date ticks, cached for the current axis limits: one draw asks for them several times."""

    _span: tuple[float, ...] = ()

    def __call__(self) -> Any:
        if (span := tuple(self.axis.get_view_interval()) if self.axis else ()) != self._span:
            self._span, self._ticks = span, super().__call__()
        return self._ticks


class _TimePanel:
    """Series against dates or positions, on axes that fit them."""

    def __init__(self, ax: Axes, ticks: int = 9) -> None:
        self.ax, self._ticks = ax, ticks
        # Live text in place of a title, so that changing it does not redraw the background.
        self.heading = live(ax.text(0, 1.04, "", transform=ax.transAxes, weight="bold", size=10))
        self.line = Line(ax, color=BLUE, linewidth=1.1, marker=".", label="data")
        self._dated: bool | None = None
        ax.yaxis.label.set_parse_math(False)

    def show(self, y: pd.Series, heading: str, ylabel: str, *others: pd.Series) -> None:
        """Draw y, with axis limits wide enough for the other series too."""
        self.line.show(_x_values(y), y)
        self.line.artist.set_markevery(np.flatnonzero(is_isolated(y)).tolist())
        self.heading.set_text(heading)
        if self._dated != (dated := times(y).dtype.kind == "M"):
            self._dated = dated
            dates = _DateTicks(minticks=3, maxticks=self._ticks)
            self.ax.xaxis.set_major_locator(dates if dated else MaxNLocator(6, integer=True))
            self.ax.xaxis.set_major_formatter(
                ConciseDateFormatter(dates) if dated else ScalarFormatter()
            )
        _set_if_changed(
            self.ax,
            xlim=_limits(np.concatenate([_x_values(s) for s in (y, *others)]), 0.01),
            ylim=_limits(np.concatenate([y, *others]), 0.06),
            xlabel=time_label(y),
            ylabel=ylabel,
        )


def _y_label(y: pd.Series) -> str:
    lines = value_label(y).replace(r"\$", "$").splitlines()
    return "\n".join(line if len(line) <= 34 else f"{line[:33]}…" for line in lines[:2])


def _short_name(a: Analysis) -> str:
    """Return the model's name without its regressors' names, which can be long."""
    name = a.fit.estimate.problem.orders.arima_name
    return name if a.x is None else f"Errors: {name}"


def _show_lags(panel: CorrelogramPanel, season: int, sample: Any, theory: Any = None) -> None:
    """Draw as many lags as there are, with a tick at each season."""
    if sample is None:
        panel.show(note="not defined for these values")
        return
    lags = len(sample) - 1
    panel.lags = np.arange(1, lags + 1)
    _set_if_changed(panel.ax, xlim=(0, lags + 1))
    panel.tick_seasons(season)
    panel.show(sample, theory, n=sample.n)


class Page:
    """A group of panels. Margins are fixed, as laying them out for each new series is slow."""

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        self.axes: list[Axes] = []
        self.build()

    def add(self, left: float, right: float) -> Axes:
        self.axes.append(self.figure.add_axes((left, 0.16, right - left, 0.73)))
        return self.axes[-1]

    def set_visible(self, visible: bool) -> None:
        for ax in self.axes:
            _set_if_changed(ax, visible=visible)

    def build(self) -> None: ...
    def draw(self, a: Analysis) -> None: ...


class DataPage(Page):
    def build(self) -> None:
        ax = self.add(0.125, 0.98)
        self.path = _TimePanel(ax)
        self.skipped = Line(ax, color=GREY, linewidth=0.8, linestyle=":", label="skipped")
        self.test = Band(ax, color=GREY, alpha=0.2, label="held back")
        self.gaps = Line(ax, color=AMBER, linestyle="", marker="|", mew=1.5, label="missing")
        self.gaps.artist.set_transform(ax.get_xaxis_transform())
        legend_above(ax)

    def draw(self, a: Analysis) -> None:
        y = a.source.y.copy()
        y.iloc[len(y) - a.hold_back :] = np.nan  # so the y limits do not reveal them
        self.path.show(a.train, "The series", _y_label(y), y)
        self.skipped.show(_x_values(y)[: a.skip + 1], y.iloc[: a.skip + 1])
        low, high = self.path.ax.get_ylim()
        self.test.show(_x_values(y)[[-a.hold_back - 1, -1]], low, high if a.hold_back else None)
        missing = _x_values(a.train)[a.train.isna()]
        self.gaps.show(missing, np.full(len(missing), 0.03))


class TransformPage(Page):
    def build(self) -> None:
        self.path = _TimePanel(self.add(0.11, 0.6), ticks=6)
        self.acf = CorrelogramPanel(self.add(0.695, 0.98), 1, title="ACF of w")

    def draw(self, a: Analysis) -> None:
        scale = {None: "y", 0.0: "log y"}.get(a.box_cox, f"Box–Cox({a.box_cox}) of y")
        scale = scale if a.x is None else f"({scale} − βx)"
        power = str(a.season).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
        seasonal = f"(1 − B{power}) " if a.D else ""
        self.path.show(a.w, f"w = {['', '(1 − B) ', '(1 − B)² '][a.d]}{seasonal}{scale}", "w")
        _show_lags(self.acf, a.season, a.correlograms[0])


class IdentifyPage(Page):
    def build(self) -> None:
        self.acf = CorrelogramPanel(self.add(0.085, 0.49), 1, title="ACF of w", legend=True)
        self.pacf = CorrelogramPanel(self.add(0.58, 0.98), 1, title="PACF of w")
        self.name = live(self.acf.ax.text(0.02, 0.03, "", transform=self.acf.ax.transAxes))
        self.name.set(color=ORANGE, size=9)

    def draw(self, a: Analysis) -> None:
        (r, partial), rho, phi_kk = a.correlograms, None, None
        self.name.set_text("")
        with suppress(ValueError):  # draw the sample even if the model cannot be fitted
            model = a.fit.model.differenced()
            rho, phi_kk = model.acf(a.lags), model.pacf(a.lags)
            self.name.set_text(_short_name(a))
        _show_lags(self.acf, a.season, r, rho)
        _show_lags(self.pacf, a.season, partial, phi_kk)


class FitPage(Page):
    def build(self) -> None:
        ax = self.add(0.125, 0.64)
        self.path = _TimePanel(ax, ticks=6)
        self.fitted = Line(ax, color=ORANGE, linewidth=0.9, linestyle="--", label="one step ahead")
        self.search = live(ax.text(0.02, 0.92, "", transform=ax.transAxes, size=9, color=GREY))
        legend_above(ax)
        self.roots = RootsPanel(self.add(0.73, 0.98), limit=1.25)
        self.roots.ax.set_title("Reciprocal roots: × AR, ○ MA", size=9)

    def draw(self, a: Analysis) -> None:
        fit = a.fit
        self.path.show(fit.y, "The fit", _y_label(fit.y))
        self.fitted.show(_x_values(fit.y), fit.one_step)
        self.search.set_text(f"{_short_name(a)}, {'thorough' if a.thorough else 'quick'} search")
        self.roots.show(fit.model.differenced())


class CheckPage(Page):
    def build(self) -> None:
        self.path = _TimePanel(self.add(0.085, 0.41), ticks=5)
        self.acf = CorrelogramPanel(self.add(0.5, 0.73), 1, title="Their ACF")
        self.quantiles = ax = self.add(0.8, 0.98)
        ax.axline((0, 0), slope=1, color=ORANGE, linewidth=1)
        ax.set(title="Q–Q plot", xlabel="Normal quantile", xlim=(-4, 4))
        self.points = Line(ax, color=BLUE, linestyle="", marker=".", markersize=4)

    def draw(self, a: Analysis) -> None:
        z = a.fit.standardized_residuals
        known = z.dropna().to_numpy()
        limit = max(4.0, 2 * np.ceil(np.abs(known).max() / 2))
        extent = pd.Series([-limit, limit], z.index[[0, -1]])
        self.path.show(z, "Residuals", "Standard deviations", extent)
        _set_if_changed(self.quantiles, ylim=self.path.ax.get_ylim())
        self.points.show(*qq_points(known))
        r = acf(z, a.residual_lags) if a.residual_lags else None
        if r is not None:
            top = np.ceil(5 * close_axis_limit(r[1:], r.band()[1])) / 5  # rounded: fewer redraws
            _set_if_changed(self.acf.ax, ylim=(-top, top))
        _show_lags(self.acf, a.season, r)


class ForecastPage(Page):
    def build(self) -> None:
        ax = self.add(0.125, 0.98)
        self.path = _TimePanel(ax)
        self.mean = Line(ax, color=ORANGE, linewidth=1.5, label="forecast")
        self.band = Band(ax, color=ORANGE, alpha=0.2, label="interval")
        self.test = Line(ax, color=INK, linestyle="", marker=".", markersize=4, label="held back")
        legend_above(ax)
        self.combined = Line(ax, color=GREEN, linestyle="--", linewidth=1.5)
        self.limits = Line(ax, color=GREEN, linestyle=":", linewidth=1.2)
        self.note = Note(ax, 0.01, 0.95, ha="left", color=GREEN)

    def draw(self, a: Analysis) -> None:
        forecast, actual, combined = a.forecast, a.actual, a.combination
        past = forecast.history.dropna().iloc[-max(60, 4 * a.steps) :]
        mean, lower, upper = forecast.mean, forecast.lower, forecast.upper
        parts = [combined.mean, combined.lower, combined.upper] if combined else []
        others = [part.iloc[: a.steps] for part in parts]
        shown = forecast.history.loc[past.index[0] :]
        heading = a.fit.name if a.x is None else "The regression"
        self.path.show(shown, heading, _y_label(shown), mean, lower, upper, actual, *others)
        x, top = _x_values(mean), self.path.ax.get_ylim()[1]
        for line, values in (self.mean, mean), (self.combined, others[0] if combined else None):
            line.show(x, values)
            line.artist.set_marker("o" if a.steps <= 3 else "")
        if a.steps == 1:  # one step has no width to shade
            x = x + np.array([-0.004, 0.004]) * np.ptp(self.path.ax.get_xlim())
        self.band.show(x, lower.clip(upper=top), upper.clip(upper=top))
        self.limits.show_rows(x, np.reshape(others[1:], (-1, a.steps)))
        self.test.show(_x_values(actual), actual)
        self.note.show("– – combination, ··· its interval" if combined else "")


PAGES = {
    "Data": DataPage,
    "Transform": TransformPage,
    "Identify": IdentifyPage,
    "Fit": FitPage,
    "Check": CheckPage,
    "Forecast": ForecastPage,
}
