"""Creates the plots' figures, and shows each once in a notebook, with its alt text."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from io import BytesIO

import matplotlib.pyplot as plt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tsedu.display.pictures import DPI, Picture
from tsedu.display.style import WIDTH, styled

NON_INTERACTIVE_BACKENDS = {"agg", "cairo", "pdf", "pgf", "ps", "svg", "template"}


def show(description: str) -> None:
    """Show the current figure with a text description, for readers who cannot see it.

    Use it in place of ``plt.show()``, after a tsedu plot or one of your own. In a notebook
    the description becomes the picture's alt text. Elsewhere this is ``plt.show()``.

    Parameters
    ----------
    description : str
        What the figure shows, in a sentence or two.

    Examples
    --------
    >>> ax = ts.plot_series(ts.white_noise(100, seed=1))
    >>> ts.show("White noise: 100 values scattered round zero, with no pattern.")
    """
    if not isinstance(description, str) or not description.strip():
        raise TypeError('show takes the words that describe the figure: ts.show("A line that…").')
    if not plt.get_fignums():
        raise ValueError("There is no figure to show. Draw one first, in the same cell.")
    figure = plt.gcf()
    if _is_inline():
        _display_inline(figure, " ".join(description.split()))
    elif plt.get_backend().lower() not in NON_INTERACTIVE_BACKENDS:
        plt.show()


@contextmanager
def new_figure(
    description: str, height: float, width: float = WIDTH, *, title: str | None = None
) -> Iterator[Figure]:
    """Yield a new figure in the course's style. It is closed if drawing on it raises."""
    # Created outside `styled`: a notebook configures matplotlib when its first figure is
    # created, and leaving `styled` would undo that configuration.
    figure = plt.figure(figsize=(width, height), facecolor="white")
    with styled():
        figure.set_layout_engine("constrained")
        try:
            yield figure
            if title:
                figure.suptitle(title, fontweight="bold", fontsize=11)
        except BaseException:
            plt.close(figure)
            raise
    vars(figure)["_ipython_display_"] = partial(_display_figure, figure, description)


@contextmanager
def one_panel(
    ax: Axes | None, description: str, title: str | None, height: float = 3.0, width: float = WIDTH
) -> Iterator[Axes]:
    """Yield `ax`, or the only Axes of a new figure if it is None. Then set the title, if any."""
    if not isinstance(ax, Axes | None):
        raise TypeError(
            f"ax must be one matplotlib Axes, not {type(ax).__name__}. "
            "If plt.subplots gave you several, pick one: ax=axes[0]."
        )
    with ExitStack() as stack:
        if ax is None:
            ax = stack.enter_context(new_figure(description, height, width)).add_subplot()
        yield ax
        if title:
            ax.set_title(title)
    vars(ax)["_ipython_display_"] = partial(_display_axes, ax)


def _is_inline() -> bool:
    return "inline" in plt.get_backend()


def _display_inline(figure: Figure, description: str) -> None:
    """Display the figure in the notebook as a PNG with alt text, and close it."""
    from IPython.display import display

    file = BytesIO()
    crop = None if figure.get_layout_engine() else "tight"
    figure.savefig(file, format="png", dpi=DPI, bbox_inches=crop, metadata={"Software": None})
    display(Picture(file.getvalue(), description))
    plt.close(figure)  # or the notebook would show it again when the cell ends


def _display_figure(figure: Figure, description: str) -> None:
    """Show the figure if the backend is inline. Other backends show open figures themselves."""
    if _is_inline():
        _display_inline(figure, description)


def _display_axes(ax: Axes) -> None:
    """Show the figure of an Axes that ends a cell, where IPython would print `<Axes: …>`."""
    from IPython.display import display

    figure = ax.figure.figure  # the whole figure, if the Axes is in a subfigure
    manager = figure.canvas.manager
    is_open = manager is not None and plt.fignum_exists(manager.num)
    if _is_inline() and not is_open:  # an open figure is shown anyway when the cell ends
        display(figure)
