"""Read an answer out of a notebook's variables. This runs beside the student's code.

An answer is `{"value": ...}`, `{"error": message}`, `{"library": name}` or `{}` for none.
"""

import contextlib
import io
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import FrameType
from typing import Any

from tsedu.grading.checking.values import leaves, plain, unpack, with_interval
from tsedu.grading.errors import describe

LIBRARIES = ("tsedu", "statsmodels", "statsforecast", "pmdarima")
_WRAPPERS = (
    "tsedu.core.api_hints"  # its frames only check arguments, on the way to the real function
)

Answer = dict[str, Any]


class _Discard(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextlib.contextmanager
def silence() -> Iterator[None]:
    """Drop printed text and warnings."""
    sink: Any = _Discard()
    with (
        contextlib.redirect_stdout(sink),
        contextlib.redirect_stderr(sink),
        warnings.catch_warnings(action="ignore"),
    ):
        yield


def read_answer(
    variables: Mapping[str, Any],
    name: str,
    inputs: Sequence[Any] = (),
    allow: Sequence[str] = (),
    forbid: Sequence[str] = (),
    level: float = 0,
) -> Answer:
    """The variable `name` or, given packed `inputs`, what that function returns for each."""
    value = variables.get(name)
    if value is None or value is ...:
        return {}
    if inputs:
        return _call(value, inputs, allow, forbid)
    value = plain(with_interval(value, level) if level else value)
    if isinstance(value, str) and not value.strip(" .…\n\t"):
        return {}
    return {} if all(item is None for item in leaves(value)) else {"value": value}


def _call(
    function: Callable[..., Any], inputs: Sequence[Any], allow: Sequence[str], forbid: Sequence[str]
) -> Answer:
    if not callable(function):
        return {"error": f"This should be a function, but it is a {type(function).__name__}."}
    results: list[Any] = []
    for arguments in map(unpack, inputs):
        try:
            with silence(), _library_calls(allow, forbid) as borrowed:
                result = function(*arguments)
        except NotImplementedError:
            return {}
        except (Exception, SystemExit) as error:
            results.append({"raised": describe(error)})
            continue
        if borrowed:
            return {"library": borrowed[0]}
        if result is ...:
            return {}
        results.append(plain(result))
    return {"value": results}


@contextlib.contextmanager
def _library_calls(allow: Sequence[str], forbid: Sequence[str]) -> Iterator[list[str]]:
    """List the ready-made functions that get called. Watching calls sees through any alias."""
    borrowed: list[str] = []
    inside: list[FrameType] = []  # the library call under way: what it calls is its own affair

    def watch(frame: FrameType, event: str, argument: Any) -> None:
        if inside:
            if event == "return" and frame is inside[0]:
                inside.clear()
        elif event == "call":
            module = str(frame.f_globals.get("__name__"))
            name = frame.f_code.co_qualname.partition(".<locals>")[0]
            if module.partition(".")[0] in LIBRARIES and module not in (__name__, _WRAPPERS):
                inside.append(frame)
                if frame.f_code.co_name == "__init__":
                    name = type(frame.f_locals.get("self")).__name__
                # Importing, or indexing an allowed function's result, computes nothing.
                if not name.endswith(("<module>", "__")) and not set(name.split(".")) & set(allow):
                    borrowed.append(name)
            elif name in forbid and module != "__main__":
                borrowed.append(name)
        elif event == "c_call" and getattr(argument, "__name__", None) in forbid:
            borrowed.append(argument.__name__)

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield borrowed
    finally:
        sys.setprofile(previous)
