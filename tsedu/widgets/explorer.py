"""The base class of the explorers: controls, a status line, and a picture that follows them."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from html import escape
from threading import RLock
from typing import Any, Self

import ipywidgets as ipw
import numpy as np
from matplotlib.figure import Figure

from tsedu import TseduWarning
from tsedu.core.checks import whole_number
from tsedu.display.pictures import CSS_DPI, Picture
from tsedu.display.style import BLUE, ORANGE, WIDTH, styled
from tsedu.widgets.canvas import Canvas, to_png, with_caption
from tsedu.widgets.controls import Action, check_value, describe_setting

# JupyterLab delivers slider moves on a thread of their own, and matplotlib is not thread-safe.
_DRAWING_LOCK = RLock()


class Caution(str):
    """A status line that is marked as a caution: ``return Caution("Not stationary: …")``."""


class Explorer(ABC):
    """A live figure. A subclass sets `description`, and writes `build` and `update`.

    The browser sends a control's next value only when the kernel has dealt with the last one,
    and skips those in between, so frames never queue up.

    Parameters
    ----------
    controls : dict
        The controls by name, in the order shown. `update` gets their values by these names.
    seed : int or None
        The first sample. None for an explorer with nothing random, and no "New sample" button.

    Attributes
    ----------
    status : str
        The line of text above the picture.
    error : Exception or None
        The exception raised in the last frame. The status line shows its message.
    """

    description: str  # what the picture shows, for a reader who cannot see it
    height = 4.6  # inches; keep controls and picture together on a laptop's screen

    def __init__(self, controls: dict[str, ipw.Widget], *, seed: int | None) -> None:
        self.seed = None if seed is None else whole_number(seed, "seed", 0, 2**53)
        self.controls = dict(controls)
        if seed is not None:
            self.controls["new_sample"] = Action("New sample", self.new_sample)
        self.status = ""
        self.error: Exception | None = None
        self._is_drawing = False
        self._status_line = ipw.HTML()
        self._image = ipw.Image(layout=ipw.Layout(width="100%", height="auto", margin="0"))
        # An Image widget takes no alt text, so screen readers get the description beside it.
        hidden_style = "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)"
        alt_text = ipw.HTML(f'<span style="{hidden_style}">{escape(self.description)}</span>')
        rows = ipw.Box(list(self.controls.values()), layout=ipw.Layout(flex_flow="row wrap"))
        self.view = ipw.VBox(
            [rows, self._status_line, self._image, alt_text],
            layout=ipw.Layout(width="100%", max_width=f"{WIDTH * CSS_DPI:.0f}px"),
        )
        self.rebuild()
        for control in self.controls.values():
            if isinstance(control, Action):
                control.on_click(partial(self._handle_event, control.action))
            else:
                control.observe(partial(self._handle_event, None), names="value")

    @abstractmethod
    def build(self, figure: Figure) -> None:
        """Make the axes and artists, once. Mark those that `update` changes with `live`."""

    @abstractmethod
    def update(self, *args: Any, **settings: Any) -> str:
        """Give the artists their data for these settings, and return the status line."""

    def rng(self) -> np.random.Generator:
        """Return a generator that gives the same numbers in every frame, until "New sample"."""
        return np.random.default_rng(self.seed)

    def new_sample(self) -> None:
        """Move on to the next seed. Extend this to clear what belonged to the old sample."""
        self.seed = (self.seed or 0) + 1

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control, by name."""
        return {  # a slider may send 0.30000000000000004, or 5e-17 for zero
            name: round(c.value, 10) + 0 if type(c) is ipw.FloatSlider else c.value
            for name, c in self.controls.items()
            if not isinstance(c, Action)
        }

    @property
    def png(self) -> bytes:
        """The current picture, as the bytes of a PNG file."""
        return bytes(self._image.value)

    def set(self, **settings: Any) -> Self:
        """Move controls from code, and draw one frame. Unlike a slider move, this can raise."""
        for name, value in settings.items():
            if name not in self.settings:
                raise TypeError(f"There is no setting {name!r}. Try: {', '.join(self.settings)}.")
            check_value(self.controls[name], value)
        with self._redrawing():
            for name, value in settings.items():
                self.controls[name].value = value
        return self

    def still(self, description: str | None = None) -> Picture:
        """Return the current picture, with its settings and status written under it."""
        settings = ",   ".join(filter(None, map(describe_setting, self.controls.values())))
        with _DRAWING_LOCK, styled():
            picture = with_caption(self.canvas.frame(), [settings, self.status])
        return Picture(to_png(picture), description or self.description)

    def rebuild(self) -> None:
        """Create the figure again and draw it. Moving a control does not need this."""
        with self._redrawing():
            self.canvas = Canvas(self.height)
            self.build(self.canvas.figure)

    @contextmanager
    def _redrawing(self) -> Iterator[None]:
        """Run the block, then draw one frame. Controls changed meanwhile trigger no other frame."""
        with _DRAWING_LOCK, styled(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TseduWarning)
            self._is_drawing = True
            try:
                yield
                status = self.update(**self.settings)
                self._image.value = to_png(self.canvas.frame())
            finally:
                self._is_drawing = False
        messages = {str(w.message): None for w in caught if isinstance(w.message, TseduWarning)}
        self.error = None
        self._report(Caution(" ".join([status, *messages])) if messages else status)

    def _handle_event(self, action: Callable[[], None] | None, _event: Any) -> None:
        """Handle a click or a changed value: redraw, and put any error in the status line."""
        with _DRAWING_LOCK:
            if self._is_drawing:
                return
            try:
                with self._redrawing():
                    if action:
                        action()
            except Exception as error:
                self.error = error
                self._report(Caution(f"The picture is not up to date with this setting. {error}"))

    def _report(self, status: str) -> None:
        self.status = status
        colour = ORANGE if isinstance(status, Caution) else BLUE
        # Two lines high at least, so that the picture does not jump as the words change.
        self._status_line.value = (
            f'<div role="status" style="border-left:4px solid {colour};padding:2px 8px;'
            f'line-height:1.4;min-height:2.8em">{escape(status)}</div>'
        )

    def __repr__(self) -> str:
        return self.description

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        # A viewer that cannot run widgets shows the still picture in their place.
        data, metadata = self.still()._repr_mimebundle_()
        # Written out, since Colab has ipywidgets 7, whose widgets lack this method.
        live = {"version_major": 2, "version_minor": 0, "model_id": self.view.model_id}
        return {"application/vnd.jupyter.widget-view+json": live} | data, metadata
