"""The likelihood explorer: guess an ARMA(1,1), and follow the optimiser from that guess."""

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from tsedu import ARIMA
from tsedu.concepts.base import Array
from tsedu.data.datasets import load
from tsedu.display.style import BLUE, GREY, INK, ORANGE, SKY
from tsedu.engine.likelihood import ConditionalLikelihood, Likelihood
from tsedu.engine.maxima import find_maxima
from tsedu.engine.orders import Orders
from tsedu.engine.problem import Problem
from tsedu.widgets.controls import choice, slider, stepped_slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import Line, legend_above

SERIES = {
    "Nile": "nile",
    "Lake Huron": "lake_huron",
    "Lake Huron, changes": "huron_changes",
    "simulated: φ = 0.6, θ = 0.4": "arma",
    "simulated: white noise": "noise",
}
UNITS = {"nile": "10⁸ m³", "lake_huron": "feet", "huron_changes": "feet"}
SIMULATED = {"arma": ARIMA(ar=[0.6], ma=[0.4]), "noise": ARIMA()}
SURFACES = {"sum of squares": "css", "exact likelihood": "ml"}

GRID = 0.995 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 51))  # finer where the surface is steep
LEVELS = [0.5, 1, 2, 3, 5, 10, 20, 40, 80]  # of the contours: log-likelihood below the maximum
TOLERANCE = 0.01  # a log-likelihood this close to the maximum counts as the maximum


def likelihood_explorer(
    *,
    series: str = "nile",
    surface: str = "css",
    phi: float = 0.0,
    theta: float = 0.0,
    steps: int | str = 0,
    seed: int = 0,
) -> Explorer:
    """Fit an ARMA(1,1) by hand on a contour map of its criterion, and follow the optimiser.

    At each point σ², and the mean if there is one, take their best values.

    Parameters
    ----------
    series : {"nile", "lake_huron", "huron_changes", "arma", "noise"}
        The first two are fitted with a mean. The last two are simulated.
    surface : {"css", "ml"}
        The conditional sum of squares, or the exact log-likelihood.
    phi, theta : float
        Your guess, each from −0.99 to 0.99. The optimiser starts there.
    steps : {0, 1, 2, 3, 4, 5, "all"}
        How many of the optimiser's steps to show.
    seed : int
        The first simulated sample.

    Examples
    --------
    >>> ts.widgets.likelihood_explorer(surface="ml", phi=0.86, theta=-0.52).status
    'Your guess: log L = −637.04. That is as good as the best fit.'
    """
    controls = {
        "phi": slider("φ", phi, -0.99, 0.99, 0.01),
        "theta": slider("θ", theta, -0.99, 0.99, 0.01),
        "series": choice("Series", series, SERIES),
        "surface": choice("Surface", surface, SURFACES),
        "steps": stepped_slider("Optimiser steps", steps, [0, 1, 2, 3, 4, 5, "all"]),
    }
    return _LikelihoodExplorer(controls, seed=seed)


class LikelihoodSurface:
    """The exact or conditional log-likelihood of a series, on a grid of (φ, θ) in (−1, 1)²."""

    def __init__(self, y: Array, *, exact: bool, constant: bool) -> None:
        self.y, self.exact = y, exact
        problem = Problem(y, Orders(p=1, q=1, constant=constant))
        self.likelihood = (Likelihood if exact else ConditionalLikelihood)(problem)
        points = np.stack(np.meshgrid(GRID, GRID), axis=-1).reshape(-1, 2)
        self.loglik = self.likelihood.evaluate_in_batches(points).loglik.reshape(
            len(GRID), len(GRID)
        )
        best = find_maxima(self.likelihood, None, [points[self.loglik.argmax()]])[0]
        self.max_loglik, self.optimum = best.loglik, best.path[-1]

    def optimizer_path(self, start: Array) -> Array:
        """Return the optimiser's successive distinct (φ, θ), with the start first."""
        path = find_maxima(self.likelihood, 0, [start])[0].path
        path[:, 1] /= np.maximum(path[:, 1] ** 2, 1)  # if |θ| > 1, use the equivalent 1/θ
        return path[np.append(True, np.abs(np.diff(path, axis=0)).max(axis=1) > 1e-9)]

    def assess(self, point: Array) -> tuple[float, str]:
        """Return the maximum log-likelihood minus that at the point, and its criterion as text."""
        at = self.likelihood(point[None])
        loglik, squares = at.loglik[0], at.e[0] @ at.e[0]
        decimals = 0 if squares > 1e4 else 2
        text = f"log L = {loglik:.2f}" if self.exact else f"S = {squares:,.{decimals}f}"
        return self.max_loglik - loglik, text.replace("-", "−")

    def errors(self, point: Array) -> Array:
        """Return the unscaled one-step prediction errors, at the times in the likelihood."""
        phi, theta = point
        ar, ma, x = np.array([[1, -phi]]), np.array([[1, theta]]), self.likelihood.problem.x
        _, sd = self.likelihood.innovations(ar, ma, x[None])
        return self.likelihood(point[None]).e[0] * sd[0]


class _LikelihoodExplorer(Explorer):
    description = (
        "A contour map of how well each ARMA(1,1) fits a series, with your guess, the best fit and "
        "the optimiser's path. Beside it are the one-step predictions and their errors."
    )
    height = 4.0

    def build(self, figure: Figure) -> None:
        axes = figure.subplot_mosaic("MP;ME", width_ratios=[1, 1.15])
        self.map, self.top, self.bottom = axes["M"], axes["P"], axes["E"]
        self.map.set(xlim=(-1.06, 1.06), ylim=(-1.06, 1.06), xlabel="φ", ylabel="θ")
        self.map.set(title="Darker is better", xticks=[-1, 0, 1], yticks=[-1, 0, 1])
        self.map.plot([-1, 1], [1, -1], ":", color=INK, linewidth=1.1, zorder=3)
        dot = {"linestyle": "", "markeredgecolor": "white"}
        self.optimum = Line(self.map, marker="*", markersize=14, color=INK, label="best", **dot)
        self.path = Line(self.map, marker=".", color=ORANGE)
        self.guess = Line(self.map, marker="o", markersize=8, color=ORANGE, label="guess", **dot)
        self.endpoint = Line(self.map, marker="X", markersize=9, color=ORANGE, zorder=2.5, **dot)
        legend_above(self.map)
        self.data = Line(self.top, color=BLUE, linewidth=1, label="data")
        self.predicted = Line(self.top, color=ORANGE, linestyle="--", label="predicted")
        self.top.set_title("One step ahead")
        legend_above(self.top)
        self.bottom.axhline(0, color=GREY, linewidth=0.6)
        self.bottom.set(title="Prediction errors", xlabel="Time t")
        self.errors = Line(self.bottom, color=BLUE, linewidth=1)
        self.surface_key: tuple[Any, ...] = ()
        self.contours: list[Any] = []

    def update(self, phi: float, theta: float, series: str, surface: str, steps: int | str) -> str:
        self.controls["new_sample"].disabled = series not in SIMULATED
        if self.surface_key != (key := (series, surface, self.seed)):
            y, constant = self._values(series), series in ("nile", "lake_huron")
            self.surface = LikelihoodSurface(y, exact=surface == "ml", constant=constant)
            self._draw_surface(UNITS.get(series))
            self.surface_key = key
        start = np.array([phi, theta])
        path = self.surface.optimizer_path(start) if steps else start[None]
        visited = path if isinstance(steps, str) else path[: steps + 1]
        self.guess.show([phi], [theta])
        self.path.show(*visited.T)
        self.endpoint.show(visited[-1, :1], visited[-1, 1:] if steps else None)
        errors, times = self.surface.errors(visited[-1]), self.surface.likelihood.times
        self.predicted.show(times + 1, self.surface.y[times] - errors)
        self.errors.show(times + 1, errors)
        return self._describe(visited, finished=bool(steps) and len(visited) == len(path))

    def _values(self, series: str) -> Array:
        if series in SIMULATED:
            return SIMULATED[series].simulate(100, seed=self.rng())
        if series == "huron_changes":
            return np.diff(load("lake_huron"))
        return load(series).to_numpy()

    def _draw_surface(self, units: str | None) -> None:
        for contours in self.contours:
            contours.remove()
        y, gap = self.surface.y, self.surface.max_loglik - self.surface.loglik
        shades = LinearSegmentedColormap.from_list("", [BLUE, SKY, "white"], len(LEVELS) + 1)
        colours = shades(np.arange(len(LEVELS)))
        self.contours = [
            self.map.contourf(GRID, GRID, gap, [-1, *LEVELS], colors=colours),
            self.map.contour(GRID, GRID, gap, LEVELS, colors="white", linewidths=0.5),
        ]
        self.optimum.show(*self.surface.optimum[:, None])
        self.data.show(np.arange(1, len(y) + 1), y)
        limits, unit = np.array([-3.8, 3.8]) * y.std(), f" ({units})" if units else ""
        self.top.set(xlim=(0, len(y) + 1), ylim=y.mean() + limits, ylabel=f"Value{unit}")
        self.bottom.set(xlim=(0, len(y) + 1), ylim=limits, ylabel=f"Error{unit}")
        self.canvas.lay_out_again()

    def _describe(self, visited: Array, finished: bool) -> str:
        guess_gap, guess = self.surface.assess(visited[0])
        best = self.surface.assess(self.surface.optimum)[1]
        if len(visited) == 1 and not finished:
            if guess_gap < TOLERANCE:
                return f"Your guess: {guess}. That is as good as the best fit."
            return f"Your guess: {guess}. The best fit has {best}."
        gap, reached = self.surface.assess(visited[-1])
        phi, theta = visited[-1]
        where = f"φ = {phi:.2f}, θ = {theta:.2f}, with {reached}".replace("-", "−")
        if not finished:
            return f"Your guess: {guess}. The optimiser has reached {where}, and is still going."
        stopped = f"Your guess: {guess}. The optimiser stopped at {where}"
        if gap > TOLERANCE:
            return Caution(f"{stopped}. That is only a local optimum: the best has {best}.")
        if abs(theta) > 0.999:
            return Caution(f"{stopped}: the best fit, but its MA root is on the unit circle.")
        return f"{stopped}: the best fit."
