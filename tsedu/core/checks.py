"""Checks on arguments, the library's limits, and its one kind of warning."""

import numbers
import re
import sys
import warnings
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np

from tsedu.concepts.base import Array

Seed: TypeAlias = int | np.random.Generator | None

MAX_LENGTH = 10_000_000
MAX_DIFFERENCES = 10
MAX_PERIOD = 10_000
MAX_PARTIALS = 50_000


class TseduWarning(UserWarning):
    """A result that may be unreliable, or a notice of a change made to the input."""


def warn(message: str) -> None:
    """Issue a TseduWarning, without the file and line number, which would not help a student."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("tsedu."):
        frame = frame.f_back
    caller = frame.f_globals.get("__name__", "tsedu")
    default_format = warnings.formatwarning

    def format_warning(text: Warning | str, category: type[Warning], *place: Any) -> str:
        is_ours = category is TseduWarning  # another thread may warn meanwhile
        return f"TseduWarning: {text}\n" if is_ours else default_format(text, category, *place)

    warnings.formatwarning = format_warning  # type: ignore[assignment]
    try:
        warnings.warn_explicit(message, TseduWarning, "tsedu", 0, module=caller)
    finally:
        warnings.formatwarning = default_format


def suppress_warnings() -> warnings.catch_warnings:
    """Silence tsedu's warnings for the length of a `with` block."""
    return warnings.catch_warnings(action="ignore", category=TseduWarning)


def record_warnings() -> "warnings.catch_warnings[list[warnings.WarningMessage]]":
    """Collect the warnings of a `with` block in a list, with every repeat of tsedu's."""
    return warnings.catch_warnings(record=True, action="always", category=TseduWarning)


def whole_number(value: object, name: str, least: int = 0, most: int = MAX_LENGTH) -> int:
    """Return `value` as an int from `least` to `most`, or raise an error that names `name`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}.")
    if not float(value).is_integer():
        advice = ""
        if name in ("period", "s", "lag") and 2 < float(value) < np.inf:
            advice = (
                f" Use {round(float(value))}, or keep the exact length with a regression on waves: "
                f"ts.fit(y, order, x=ts.fourier({float(value):g}, 3))."
            )
        raise ValueError(f"{name} must be a whole number, not {value}.{advice}")
    number = int(float(value))
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}.")
    if number > most:
        raise ValueError(f"{name} can be at most {most:,}, not {number:,}.")
    return number


def real_number(value: object, name: str, above: float = -np.inf) -> float:
    """Return `value` as a finite float over `above`, or raise an error that names `name`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}.")
    if not np.isfinite(float(value)):
        raise ValueError(f"{name} must be a finite number, not {value}.")
    if float(value) <= above:
        raise ValueError(f"{name} must be greater than {above:g}, not {value}.")
    return float(value)


def real_numbers(values: object, name: str) -> Array:
    """Return a number, or a flat list of numbers, as a 1-D array."""
    array = np.array(values, ndmin=1)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iuf"):
        raise TypeError(f"{name} must be a flat list of real numbers, such as [0.5, 0.25].")
    if array.size and not np.isfinite(array).all():
        position = np.argmin(np.isfinite(array))
        raise ValueError(
            f"{name} must be finite, but has {array[position]} at position {position}."
        )
    return array.astype(float, copy=False)


def probability(level: object, name: str = "level") -> float:
    """Return a confidence level, strictly between 0 and 1."""
    value = real_number(level, name)
    if not 0 < value < 1:
        raise ValueError(f"{name} must lie between 0 and 1 (write 0.95 for 95%), not {value:g}.")
    return value


def canonical_name(name: str) -> str:
    """Return the name in lower case, without spaces or punctuation, for comparing names."""
    return re.sub(r"[\W_]", "", name.lower()) or name


def one_of(value: object, name: str, choices: Collection[str]) -> str:
    """Return the choice that equals `value` apart from case and punctuation; else ValueError."""
    for choice in choices if isinstance(value, str) else ():
        if canonical_name(choice) == canonical_name(str(value)):
            return choice
    raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def warn_unused(reason: str, **given: object) -> None:
    """Warn that arguments have no effect. Each keyword is one's name, true if it was given."""
    if names := [f"{name}=" for name, was_given in given.items() if was_given]:
        warn(f"{' and '.join(names)} {'has' if len(names) == 1 else 'have'} no effect: {reason}.")


def random_generator(seed: Seed) -> np.random.Generator:
    """Return a random generator for `seed`: a whole number, a Generator or None."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"seed must be a whole number from 0 up, or a numpy Generator, not {seed!r}."
        ) from None
