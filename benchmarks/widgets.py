"""CPU time from a control's move to the new PNG: ``python benchmarks/widgets.py [NAME ...]``.

The peer is the same widget with its figure rebuilt for the frame, as `ipywidgets.interact` does.
The targets are medians of 100 ms, and 250 ms for a six-panel explorer.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from statistics import median
from time import process_time

import ipywidgets as ipw
import numpy as np

from tsedu import widgets
from tsedu.widgets.controls import allowed_values
from tsedu.widgets.explorer import Explorer

STEPS = 7


def milliseconds(action: Callable[[], object]) -> float:
    start = process_time()
    action()
    return 1000 * (process_time() - start)


def positions(control: ipw.Widget) -> list:
    """Values spread over the control's range."""
    if isinstance(control, ipw.IntSlider | ipw.FloatSlider):
        steps = np.unique(np.linspace(0, (control.max - control.min) / control.step, STEPS).round())
        return [min(control.min + int(step) * control.step, control.max) for step in steps]
    return allowed_values(control)


def move_times(explorer: Explorer) -> Iterator[float]:
    for name, start in explorer.settings.items():
        control = explorer.controls[name]
        for value in [] if control.disabled else [*positions(control), start]:
            if value != control.value:
                yield milliseconds(partial(explorer.set, **{name: value}))


def main(names: Sequence[str] = ()) -> None:
    print(f"{'CPU ms a move':<22}{'median':>8}{'worst':>8}{'rebuilt':>9}{'ratio':>7}")
    for name in names or widgets.__all__:
        explorer = getattr(widgets, name)()
        times = list(move_times(explorer))
        rebuilt = median(milliseconds(explorer.rebuild) for _ in range(3))
        typical = median(times)
        print(f"{name:<22}{typical:8.0f}{max(times):8.0f}{rebuilt:9.0f}{rebuilt / typical:6.1f}x")


if __name__ == "__main__":
    main(sys.argv[1:])
