"""The course's plot style: Okabe and Ito's colour-blind safe palette, on a white background.

The background is opaque so that a figure looks the same in a light and in a dark theme.
"""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
from cycler import cycler

BLUE = "#0072B2"  # C0: data, and what is estimated from data
ORANGE = "#D55E00"  # C1: theory, and the true value
GREEN = "#009E73"  # C2
PURPLE = "#CC79A7"  # C3
AMBER = "#E69F00"  # C4
SKY = "#56B4E9"  # C5: bands and regions
GREY = "#6B7280"  # reference lines
INK = "#1F2937"  # text

WIDTH = 8.0  # inches: 768 CSS pixels, which fits a notebook on a laptop
ROW_LEGEND: Any = {"ncols": 6, "columnspacing": 0.8, "handlelength": 1.2, "handletextpad": 0.4}

STYLE: dict[Any, Any] = {
    "figure.figsize": (WIDTH, 3.0),
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.07,
    "savefig.facecolor": "white",
    "font.size": 10,
    "text.color": INK,
    "axes.facecolor": "white",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.labelsize": 10,
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": False,
    "axes.xmargin": 0.02,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, PURPLE, AMBER, SKY]),
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "legend.fontsize": 9,
    "legend.facecolor": "white",
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "image.cmap": "cividis",
    "date.converter": "concise",
}


def use_style() -> None:
    """Give your own matplotlib figures the look of the course, from now on.

    The colours ``"C0"`` to ``"C5"`` become blue, orange, green, purple, amber and sky blue.
    The library's plots have this look already, and leave matplotlib's settings alone.

    Examples
    --------
    >>> import matplotlib
    >>> with matplotlib.rc_context():
    ...     ts.use_style()
    ...     matplotlib.colors.to_hex("C0")
    '#0072b2'
    """
    mpl.rcParams.update(STYLE)


def styled() -> AbstractContextManager[None]:
    """Return a context manager that applies the course's style inside a ``with`` block."""
    return mpl.rc_context(STYLE)
