"""A progress bar that appears only after three seconds."""

from typing import Any


def progress_bar(description: str, unit: str, total: int | None, wanted: bool) -> Any:
    from tqdm import tqdm  # the plain bar: it needs no widgets

    class Bar(tqdm):
        monitor_interval = 0  # no monitor thread: Python in a browser cannot start one

    return Bar(
        desc=description,
        unit=f" {unit}",
        total=total,
        delay=3,
        miniters=1,  # check the time at every step, as steps vary greatly in length
        leave=False,
        disable=not wanted,
    )
