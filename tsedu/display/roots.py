"""A model's roots in the complex plane."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from tsedu import ARIMA
from tsedu.core.api_hints import checks_keywords
from tsedu.display.figures import one_panel
from tsedu.display.inputs import as_model
from tsedu.display.style import BLUE, GREY, ORANGE

ROOT_MARKERS: dict[str, dict[str, Any]] = {
    "AR": {"marker": "x", "color": BLUE, "markersize": 8, "markeredgewidth": 2},
    "MA": {"marker": "o", "color": ORANGE, "markersize": 9, "markeredgewidth": 1.5, "mfc": "none"},
}


@checks_keywords
def plot_roots(
    model: Any, *, reciprocal: bool = False, title: str | None = None, ax: Axes | None = None
) -> Axes:
    """Plot the roots of the AR and MA polynomials, with the unit circle.

    A stationary, invertible model has every root outside the circle, and so every reciprocal
    root inside it. Seasonal terms are multiplied out. The unit roots of differencing are left out.

    Parameters
    ----------
    model : ARIMA or Fit
    reciprocal : bool
        Plot 1/z for each root z.
    title : str, optional
    ax : Axes, optional
        Where to draw. By default, on a new figure.

    Examples
    --------
    >>> ts.plot_roots(ts.ARIMA(ar=[1.0, -0.5]), reciprocal=True).get_xlabel()
    'Real part'
    """
    model = as_model(model)
    name, roots = "Reciprocal roots" if reciprocal else "Roots", ar_and_ma_roots(model, reciprocal)
    description = f"{name} of an {model.name} model, and the unit circle."
    with one_panel(ax, description, title or name, height=3.6, width=4.6) as ax:
        draw_unit_circle(ax, 1.25 * np.abs(np.concatenate([[1], *roots])).max())
        for (part, style), z in zip(ROOT_MARKERS.items(), roots, strict=True):
            if len(z):
                ax.plot(z.real, z.imag, linestyle="", label=part, **style)
                _label_multiplicities(ax, z)
        if any(len(z) for z in roots):
            legend_beside(ax)
        else:
            ax.text(0, 0.3, "no roots", ha="center", color=GREY)
    return ax


def ar_and_ma_roots(model: ARIMA, reciprocal: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the roots of the AR and of the MA polynomial, or their reciprocals."""
    if reciprocal:
        return model.ar_reciprocal_roots, model.ma_reciprocal_roots
    return model.ar_roots, model.ma_roots


def draw_unit_circle(ax: Axes, limit: float) -> None:
    """Draw the complex plane from −limit to limit on both axes, with the unit circle."""
    ax.add_patch(Circle((0, 0), 1, facecolor="#F3F4F6", edgecolor=GREY, zorder=0))
    ax.axhline(0, color=GREY, linewidth=0.5)
    ax.axvline(0, color=GREY, linewidth=0.5)
    ax.set(xlim=(-limit, limit), ylim=(-limit, limit), aspect="equal")
    ax.set(xlabel="Real part", ylabel="Imaginary part")
    ax.locator_params(nbins=5)


def legend_beside(ax: Axes) -> None:
    """Put the legend outside the Axes, where its markers cannot be mistaken for roots."""
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0.2, edgecolor=GREY)


def _label_multiplicities(ax: Axes, roots: np.ndarray) -> None:
    """Write the multiplicity beside each repeated root, which would look like a single one."""
    for z, count in zip(*np.unique(np.round(roots, 3), return_counts=True), strict=True):
        if count > 1:
            ax.annotate(f"({count})", (z.real, z.imag), (5, 6), textcoords="offset points")
