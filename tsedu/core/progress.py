"""A progress bar that appears only once the work has proved long."""

from typing import Any


def progress_bar(description: str, unit: str, total: int | None, wanted: bool) -> Any:
    from tqdm import tqdm  # the plain bar: it needs no widgets

    class Bar(tqdm):
        monitor_interval = 0  # no watching thread, which a browser cannot start

    return Bar(
        desc=description,
        unit=f" {unit}",
        total=total,
        delay=3,
        miniters=1,  # so the clock is read at every step, however uneven they are
        leave=False,
        disable=not wanted,
    )
