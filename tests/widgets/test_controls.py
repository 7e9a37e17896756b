"""Every widget, driven as a reader would drive it. Pick one with ``-k ar2_explorer``."""

import warnings

import ipywidgets as ipw
import matplotlib.pyplot as plt
import pytest
from matplotlib.artist import Artist

from tsedu import widgets
from tsedu.widgets.controls import Action, allowed_values

pytestmark = pytest.mark.parametrize("name", widgets.__all__)


def in_use(control):
    return not control.disabled and control.layout.display != "none"


def move(explorer, key, value):
    """Move a control as the browser does, and return the picture."""
    explorer.controls[key].value = value
    check(explorer)
    return explorer.png


def check(explorer):
    if explorer.error:
        raise AssertionError(f"failed at {explorer.settings}") from explorer.error
    assert explorer.status, f"no status line at {explorer.settings}"


def drive(explorer, key, waiting):
    """Take one control to its ends and back. On the way, drive those that this wakes."""
    control = explorer.controls[key]
    if isinstance(control, Action):
        before = explorer.png, explorer.status
        control.click()
        check(explorer)
        assert (explorer.png, explorer.status) != before, f"{key} does nothing"
        assert key != "new_sample" or explorer.png != before[0], "the sample is not new"
        return
    asleep = [other for other in waiting if not in_use(explorer.controls[other])]
    start, values = control.value, allowed_values(control)
    if isinstance(control, ipw.SelectionSlider):
        values = [values[0], values[-1]]
    pictures = []
    for value in values:
        pictures.append(move(explorer, key, value))
        for other in asleep:
            if other in waiting and in_use(explorer.controls[other]):
                waiting.remove(other)
                drive(explorer, other, waiting)
    assert len(set(pictures)) > 1, f"{key} does not change the picture"
    move(explorer, key, start)


@pytest.mark.slow
def test_every_control_changes_the_picture(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)  # an overflow or a NaN is a fault
        warnings.simplefilter("error", UserWarning)  # so is a missing glyph or a failed layout
        explorer = getattr(widgets, name)()
        controls = explorer.controls
        waiting = [
            k for k, c in controls.items() if isinstance(c, Action) or len(allowed_values(c)) > 1
        ]
        assert waiting
        while ready := [key for key in waiting if in_use(controls[key])]:
            waiting.remove(ready[0])
            drive(explorer, ready[0], waiting)
        assert not waiting, "these controls never came into use"

        for end in (0, -1):  # the corners: every control at one end together
            for key, control in controls.items():
                if in_use(control) and allowed_values(control):
                    move(explorer, key, allowed_values(control)[end])


def test_two_on_a_page_share_nothing(name):
    figures = plt.get_fignums()
    first, second = getattr(widgets, name)(), getattr(widgets, name)()
    assert plt.get_fignums() == figures, "a widget must keep its figure out of pyplot"
    assert first.png == second.png, "a widget must open the same way each time"
    before = second.png, second.status, second.settings

    key = next(k for k, c in first.controls.items() if in_use(c) and len(allowed_values(c)) > 1)
    move(
        first, key, next(v for v in allowed_values(first.controls[key]) if v != first.settings[key])
    )
    if first.seed is not None:
        first.controls["new_sample"].click()
    second.set()  # draws again, from whatever state it has now

    assert (second.png, second.status, second.settings) == before
    for attribute, value in vars(first).items():
        if isinstance(value, list | dict | set | Artist | ipw.Widget):
            assert value is not vars(second).get(attribute), f"{attribute} is shared"
