"""Number the states of an explorer, and put the real explorer into any of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from typing import Any, NamedTuple

import ipywidgets as ipw

from tools.sliders.cells import WidgetCell
from tools.sliders.renderer import RecordingCanvas
from tsedu.widgets.controls import Action, allowed_values
from tsedu.widgets.explorer import Caution

# The position of each control in turn, then the number of the sample, then the button whose result
# is shown, or 0 for none.
State = tuple[int, ...]
SAMPLE, PRESSED = -2, -1


def moved(state: State, axis: int, position: int) -> State:
    positions = list(state)
    positions[axis] = position
    return tuple(positions)


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    kind: str  # "slider", "menu" or "checkbox"
    values: list[Any]
    texts: list[str]  # each value as it is shown

    def position(self, value: Any) -> int:
        value = round(value, 10) if isinstance(value, float) else value
        if value not in self.values:
            raise ValueError(f"The control {self.name} has no position at {value!r}.")
        return self.values.index(value)


def describe(name: str, widget: ipw.Widget) -> Control:
    if isinstance(widget, ipw.IntSlider | ipw.FloatSlider):
        count = round((widget.max - widget.min) / widget.step) + 1
        values = {round(widget.min + i * widget.step, 10) + 0 for i in range(count)}
        values = sorted(values | {round(widget.value, 10) + 0})  # a cell may open between steps
        kind, texts = "slider", [format(value, widget.readout_format) for value in values]
    elif isinstance(widget, ipw.SelectionSlider | ipw.Dropdown):
        kind = "menu" if isinstance(widget, ipw.Dropdown) else "slider"
        values = allowed_values(widget)
        texts = [str(x[0] if isinstance(x, tuple) else x) for x in widget.options]
    elif isinstance(widget, ipw.Checkbox):
        kind, values, texts = "checkbox", [False, True], ["off", "on"]
    else:
        raise TypeError(f"The control {name} is a {type(widget).__name__}, which is not recorded.")
    if kind == "slider":
        texts = [text.replace("-", "−") for text in texts]
    return Control(name, widget.description, kind, values, texts)


class Frame(NamedTuple):
    background: int
    shapes: list[str]
    status: str
    is_caution: bool
    disabled: list[str]


class Recorder:
    """The explorer of one cell, drawing on a `RecordingCanvas`."""

    def __init__(self, cell: WidgetCell) -> None:
        self.cell, self.explorer = cell, cell.run()
        self.canvas = self.explorer.canvas = RecordingCanvas(self.explorer.canvas.figure)
        widgets = self.explorer.controls
        self.controls = [describe(name, widgets[name]) for name in self.explorer.settings]
        self.buttons = {name: w for name, w in widgets.items() if isinstance(w, Action)}
        # A button draws a new sample, or moves the controls, or adds a result to the picture.
        self.moving_buttons: dict[str, list[str]] = cell.options.get("moving_buttons", {})
        others = {"new_sample", *self.moving_buttons}
        self.result_buttons = [name for name in self.buttons if name not in others]
        self.opening: State = (*self.positions(), 0, 0)
        self.first_seed = self.explorer.seed

    def positions(self) -> State:
        settings = self.explorer.settings
        return tuple(control.position(settings[control.name]) for control in self.controls)

    def settings(self, state: State) -> dict[str, Any]:
        return {c.name: c.values[i] for c, i in zip(self.controls, state, strict=False)}

    def frame(self, state: State) -> Frame:
        """What Python shows in this state, when no other button has been pressed."""
        explorer = self.explorer
        with self.forgetting_buttons(), explorer._redrawing():
            self.move_to(state)
            if state[PRESSED]:
                self.buttons[self.result_buttons[state[PRESSED] - 1]].action()
        disabled = [name for name, widget in explorer.controls.items() if widget.disabled]
        status, canvas = explorer.status, self.canvas
        if self.positions() != state[:SAMPLE]:
            raise RuntimeError(f"{self.cell.name}: list its button under moving_buttons.")
        return Frame(
            canvas.background, canvas.shapes, str(status), isinstance(status, Caution), disabled
        )

    def after_pressing(self, button: str, state: State) -> State:
        """Where one of the `moving_buttons` leaves the controls."""
        self.frame(state)  # a button may use what the last frame loaded
        with self.explorer._redrawing():
            self.buttons[button].action()
        return (*self.positions(), state[SAMPLE], 0)

    def move_to(self, state: State) -> None:
        for name, value in self.settings(state).items():
            self.explorer.controls[name].value = value
        if self.first_seed is not None:
            self.explorer.seed = self.first_seed + state[SAMPLE]
        if "rounds" in self.cell.options:
            self.explorer.round = state[SAMPLE]

    @contextmanager
    def forgetting_buttons(self) -> Iterator[None]:
        """Afterwards, restore the attributes in which the explorer keeps its buttons' results."""
        names = self.cell.options.get("history", [])
        if self.result_buttons and not names:
            raise RuntimeError(f"{self.cell.name}: say where its buttons keep their history.")
        before = {name: copy(getattr(self.explorer, name)) for name in names}
        try:
            yield
        finally:
            vars(self.explorer).update(before)
