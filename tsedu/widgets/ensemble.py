"""The ensemble explorer: many paths of one process, and their distribution at one time."""

import numpy as np
from matplotlib.figure import Figure
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from tsedu import ARIMA, white_noise
from tsedu.concepts.base import Array
from tsedu.display.style import BLUE, GREY, INK, ORANGE, SKY
from tsedu.widgets.controls import choice, slider
from tsedu.widgets.explorer import Caution, Explorer
from tsedu.widgets.panels import Band, Line, Note, histogram_density, legend_above

PATHS, N_DRAWN, N, BINS = 2000, 25, 100, 51
TIMES = np.arange(1, N + 1)

# By name: the text in the menu, the limit of the vertical axis, and the sliders that apply.
PROCESSES = {
    "gaussian": ("Gaussian white noise", 6, ()),
    "student-t": ("Student-t white noise", 6, ()),
    "weak": ("Weak white noise", 6, ()),
    "walk": ("Random walk", 45, ("drift",)),
    "ar": ("AR(1)", 12, ("phi",)),
    "ma": ("MA(1)", 6, ("theta",)),
    "arma": ("ARMA(1,1)", 12, ("phi", "theta")),
}


def ensemble_explorer(
    *,
    process: str = "walk",
    t: int = 25,
    drift: float = 0.0,
    phi: float = 0.8,
    theta: float = 0.8,
    seed: int = 0,
) -> Explorer:
    """Explore 2,000 paths of a process that starts from 0, and their distribution at time t.

    Parameters
    ----------
    process : {"gaussian", "student-t", "weak", "walk", "ar", "ma", "arma"}
        The first three are kinds of white noise. The shocks always have variance 1.
    t : int
        The time at which the paths are compared, from 1 to 100.
    drift, phi, theta : float
        Where the sliders start: the walk's drift from −0.3 to 0.3, and φ and θ from −1 to 1.
    seed : int
        The first sample of shocks.

    Examples
    --------
    >>> ts.widgets.ensemble_explorer(t=64, drift=0.25).status
    'At t = 64, theory gives mean 16.00 and standard deviation 8.00. ...'
    """
    controls = {
        "process": choice("Process", process, {v[0]: name for name, v in PROCESSES.items()}),
        "t": slider("Time t", t, 1, N),
        "phi": slider("φ", phi, -1.0, 1.0, 0.05),
        "theta": slider("θ", theta, -1.0, 1.0, 0.05),
        "drift": slider("Drift", drift, -0.3, 0.3, 0.05),
    }
    return _EnsembleExplorer(controls, seed=seed)


class _EnsembleExplorer(Explorer):
    description = (
        "Many paths of one process, with a line across them at time t. Beside them is a histogram "
        "of their values at that time, and below is the correlation of that time with every other."
    )
    height = 4.4

    def build(self, figure: Figure) -> None:
        axes = figure.subplots(2, 2, width_ratios=[3, 1], height_ratios=[5, 2])
        (paths, histogram), (lower, corner) = axes
        histogram.sharey(paths)
        self.ax = paths

        paths.set(xlim=(0, N + 1), title=f"{N_DRAWN} of the paths", xlabel="Time", ylabel="Value")
        self.other_paths = Line(paths, color=SKY, linewidth=0.6, alpha=0.8)
        self.first_path = Line(paths, color=BLUE, linewidth=1.5, label="one path")
        self.limits = Line(paths, color=ORANGE, linestyle="--", label="mean, and ± 2 s.d.")
        self.cursor = Line(paths, color=INK, linewidth=1, marker="o", markevery=[1])
        self.note = Note(paths, 0.02, 0.95, ha="left")
        legend_above(paths)

        histogram.set(xlim=(0, 1.05), xticks=[], title="All, at time t", xlabel="Share of paths")
        self.histogram = Band(histogram, alpha=0.7, label=f"{PATHS:,} paths")
        self.normal = Line(histogram, color=ORANGE, linestyle="--", label="normal curve")
        corner.axis("off")
        corner.legend(handles=[self.histogram.artist, self.normal.artist], loc="upper left")

        lower.axhline(0, color=GREY, linewidth=0.6)
        lower.set(xlim=(0, N + 1), ylim=(-1.1, 1.1), xlabel="Other time s", ylabel="Correlation")
        lower.set_title("Correlation of time t with time s")
        self.sample = Line(lower, color=BLUE, label="the paths")
        self.theory = Line(lower, color=ORANGE, linestyle="--", linewidth=1.1, label="theory")
        legend_above(lower)

    def update(self, process: str, t: int, **sliders: float) -> str:
        _, limit, in_use = PROCESSES[process]
        for name in sliders:
            self.controls[name].disabled = name not in in_use
        phi, theta, drift = (sliders[x] if x in in_use else 0.0 for x in ("phi", "theta", "drift"))
        if self.ax.get_ylim() != (-limit, limit):
            self.ax.set_ylim(-limit, limit)
            self.canvas.lay_out_again()

        model = ARIMA(ar=[1.0 if process == "walk" else phi], ma=[theta])
        kind = "gaussian" if in_use else process
        shocks = white_noise(PATHS * N, seed=self.rng(), kind=kind).reshape(PATHS, N)
        y = lfilter(model.ma_polynomial, model.ar_polynomial, drift + shocks)
        # Starting from 0, y = Ψε, where row t of Ψ holds ψ_{t−1} … ψ₀. So the covariances are ΨΨ′.
        weights = np.tril(toeplitz(model.psi_weights(N - 1)))
        mean, sd = drift * TIMES, np.linalg.norm(weights, axis=1)
        now = t - 1

        self._draw_paths(y, mean, sd, t, limit)
        self._draw_distribution(y[:, now], mean[now], sd[now], limit)
        z = (y - y.mean(axis=0)) / y.std(axis=0)
        self.sample.show(TIMES, z[:, now] @ z / PATHS)
        self.theory.show(TIMES, weights @ weights[now] / (sd * sd[now]))

        status = (
            f"At t = {t}, theory gives mean {mean[now]:z.2f} and standard deviation {sd[now]:.2f}. "
            f"The {PATHS:,} paths give {y[:, now].mean():z.2f} and {y[:, now].std():.2f}."
        ).replace("-", "−")
        if abs(phi) == 1 and phi != -theta:
            return Caution(f"{status} With |φ| = 1 shocks never fade, so the spread keeps growing.")
        return status

    def _draw_paths(self, y: Array, mean: np.ndarray, sd: Array, t: int, limit: float) -> None:
        self.other_paths.show_rows(TIMES, y[1:N_DRAWN])
        self.first_path.show(TIMES, y[0])
        self.limits.show_rows(TIMES, mean + np.outer([-2, 0, 2], sd))
        self.cursor.show([t, t, t], [-limit, y[0, t - 1], limit])
        self.note.show("some paths leave the scale" if np.abs(y[:N_DRAWN]).max() > limit else "")

    def _draw_distribution(self, values: Array, mean: float, sd: float, limit: float) -> None:
        edges = np.linspace(-limit, limit, BINS + 1)
        density = histogram_density(values, edges)
        grid = np.linspace(-limit, limit, 401)
        normal = np.exp(-(((grid - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
        peak = max(density.max(), normal.max())
        outline = np.column_stack([np.r_[0, np.repeat(density / peak, 2), 0], edges.repeat(2)])
        self.histogram.artist.set_xy(outline)
        self.normal.show(normal / peak, grid)
