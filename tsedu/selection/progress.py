"""A progress bar that appears only once the work has proved long."""

from typing import Any


def progress_bar(description: str, unit: str, total: int | None, wanted: bool) -> Any:
    from tqdm import tqdm  # the plain bar: it needs no widgets

    return tqdm(
        desc=description, unit=f" {unit}", total=total, delay=3, leave=False, disable=not wanted
    )
