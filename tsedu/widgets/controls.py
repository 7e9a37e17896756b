"""Sliders, menus, tick boxes and buttons of one size, so that they wrap into tidy rows."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import ipywidgets as ipw
from traitlets import observe

_SLIDERS = (ipw.IntSlider, ipw.FloatSlider, ipw.FloatLogSlider)
_MENUS = (ipw.Dropdown, ipw.SelectionSlider, ipw.ToggleButtons, ipw.RadioButtons, ipw.Select)


def slider(label: str, value: float, low: float, high: float, step: float = 1) -> ipw.Widget:
    """Return a slider. It takes whole numbers if `low`, `high` and `step` are all ints."""
    if all(isinstance(number, int) for number in (low, high, step)):
        control = ipw.IntSlider(min=low, max=high, step=step, **_label_and_size(label))
    else:
        decimals = max(2, len(f"{step:f}".rstrip("0").partition(".")[2]))
        control = ipw.FloatSlider(
            min=low, max=high, step=step, readout_format=f".{decimals}f", **_label_and_size(label)
        )
    return _with_value(control, value)


def stepped_slider(label: str, value: Any, options: Iterable[Any]) -> ipw.Widget:
    """A slider over a few chosen values, such as sample sizes of 25, 50, 100 and 400."""
    return _with_value(ipw.SelectionSlider(options=list(options), **_label_and_size(label)), value)


def choice(label: str, value: Any, options: Iterable[Any] | Mapping[str, Any]) -> ipw.Widget:
    """A menu of values, or of ``{text shown: value}``."""
    entries = list(options.items() if isinstance(options, Mapping) else options)
    return _with_value(Menu(options=entries, **_label_and_size(label)), value)


def checkbox(label: str, value: bool) -> ipw.Widget:
    """A tick box."""
    layout = ipw.Layout(width="auto", margin="2px 12px")
    return _with_value(ipw.Checkbox(description=label, indent=False, layout=layout), value)


class Menu(ipw.Dropdown):
    """A menu that can offer None. A plain Dropdown goes blank when that is chosen."""

    @observe("value")
    def _propagate_value(self, change: Any) -> None:
        if change.new is None and None in allowed_values(self):
            self.index = allowed_values(self).index(None)
        else:
            super()._propagate_value(change)


class Action(ipw.Button):
    """A button among an explorer's controls: a click calls `action`, then draws a frame."""

    def __init__(self, label: str, action: Callable[[], None]) -> None:
        super().__init__(description=label, layout=ipw.Layout(width="auto", margin="2px 6px"))
        self.action = action


def allowed_values(control: ipw.Widget) -> list[Any]:
    """Return a slider's two ends, all values of a menu or tick box, or [] for other controls."""
    if isinstance(control, ipw.FloatLogSlider):
        return [control.base**control.min, control.base**control.max]
    if isinstance(control, _SLIDERS):
        return [control.min, control.max]
    if isinstance(control, _MENUS):
        labelled = all(isinstance(x, list | tuple) and len(x) == 2 for x in control.options)
        return [entry[1] if labelled else entry for entry in control.options]
    if isinstance(control, ipw.Checkbox | ipw.ToggleButton):
        return [False, True]
    return []


def check_value(control: ipw.Widget, value: Any) -> None:
    """Raise if the control cannot take the value. ipywidgets would clip it silently."""
    label, allowed = getattr(control, "description", ""), allowed_values(control)
    if isinstance(control, _SLIDERS):
        is_integer = isinstance(control, ipw.IntSlider)
        expected = f"a {'whole ' if is_integer else ''}number from {allowed[0]} to {allowed[1]}"
        if not isinstance(value, Integral if is_integer else Real):
            raise TypeError(f"{label} must be {expected}, not {value!r}.")
        if not allowed[0] <= value <= allowed[1]:
            raise ValueError(f"{label} must be {expected}, not {value!r}.")
    elif allowed and value not in allowed:
        raise ValueError(f"{label} must be one of {', '.join(map(repr, allowed))}, not {value!r}.")


def describe_setting(control: ipw.Widget) -> str:
    """Return the control's setting as text, or "" if it is disabled, hidden or free-form."""
    if not allowed_values(control) or control.disabled or control.layout.display == "none":
        return ""
    if isinstance(control, _MENUS):
        return f"{control.description}: {control.label}"
    if isinstance(control, _SLIDERS):
        return f"{control.description} = {control.value:g}".replace("= -", "= −")
    return f"{control.description}: {'on' if control.value else 'off'}"


def _label_and_size(label: str) -> dict[str, Any]:
    return {
        "description": label,
        "layout": ipw.Layout(width="310px"),
        "style": {"description_width": "initial" if len(label) > 11 else "84px"},
    }


def _with_value(control: ipw.Widget, value: Any) -> ipw.Widget:
    check_value(control, value)
    control.value = value
    return control
