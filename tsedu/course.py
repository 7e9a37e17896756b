"""Where the course's notebooks are kept, and how a student gets a copy to work in."""

from pathlib import Path
from typing import Literal, get_args

Part = Literal["lessons", "exercises", "solutions"]

_PACKAGE = Path(__file__).resolve().parent


def folder(part: Part) -> Path:
    """The folder that holds one part of the course, as it was shipped.

    Parameters
    ----------
    part : {"lessons", "exercises", "solutions"}

    Examples
    --------
    >>> folder("lessons").name
    'lessons'
    """
    if part not in get_args(Part):
        raise ValueError(f"The course has no part {part!r}. Choose one of {get_args(Part)}.")
    # A wheel carries the notebooks inside the package; a checkout keeps them beside it.
    in_wheel = _PACKAGE / "_course"
    return (in_wheel if in_wheel.is_dir() else _PACKAGE.parent) / part
