"""Read an answer out of a notebook's variables. This runs in the student's process.

An answer is `{"value": ...}`, `{"error": message}`, `{"library": name}` or `{}` for none. A
function that raised also has `"exceptions"`, which maps each description to the class's name.
"""

import contextlib
import io
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import FrameType
from typing import Any

from tsedu.grading.checking.values import as_plain, flatten, unpack, with_interval
from tsedu.grading.errors import describe_error

LIBRARIES = ("tsedu", "statsmodels", "statsforecast", "pmdarima")
_API_HINTS = "tsedu.core.api_hints"  # its wrappers only check arguments, so they are not counted

Answer = dict[str, Any]


class _NullStream(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextlib.contextmanager
def suppress_output() -> Iterator[None]:
    """Discard printed text and warnings."""
    sink: Any = _NullStream()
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
    """Return the variable `name` as an answer. With packed `inputs`, call it on each of them."""
    value = variables.get(name)
    if value is None or value is ...:
        return {}
    if inputs:
        return _call_on_inputs(value, inputs, allow, forbid)
    value = as_plain(with_interval(value, level) if level else value)
    if isinstance(value, str) and not value.strip(" .…\n\t"):
        return {}
    return {} if all(item is None for item in flatten(value)) else {"value": value}


def _call_on_inputs(
    function: Callable[..., Any], inputs: Sequence[Any], allow: Sequence[str], forbid: Sequence[str]
) -> Answer:
    if not callable(function):
        return {"error": f"This should be a function, but it is a {type(function).__name__}."}
    results: list[Any] = []
    exceptions = {}
    for arguments in map(unpack, inputs):
        try:
            with suppress_output(), _watch_calls(allow, forbid) as violations:
                result = function(*arguments)
        except NotImplementedError:
            return {}
        except (Exception, SystemExit) as error:
            results.append({"raised": describe_error(error)})
            exceptions[describe_error(error)] = type(error).__name__
            continue
        if violations:
            return {"library": violations[0]}
        if result is ...:
            return {}
        results.append(as_plain(result))
    # The classes are kept outside "value", since stored marks are linked to a digest of that.
    return {"value": results, "exceptions": exceptions} if exceptions else {"value": results}


@contextlib.contextmanager
def _watch_calls(allow: Sequence[str], forbid: Sequence[str]) -> Iterator[list[str]]:
    """Yield a list that collects calls to `forbid`, and to `LIBRARIES` except for `allow`.

    A profiler sees the calls themselves, so importing a function under another name does not help.
    """
    violations: list[str] = []
    library_frame: list[FrameType] = []  # the library call in progress, whose own calls are ignored

    def watch(frame: FrameType, event: str, argument: Any) -> None:
        if library_frame:
            if event == "return" and frame is library_frame[0]:
                library_frame.clear()
        elif event == "call":
            module = str(frame.f_globals.get("__name__"))
            name = frame.f_code.co_qualname.partition(".<locals>")[0]
            if module.partition(".")[0] in LIBRARIES and module not in (__name__, _API_HINTS):
                library_frame.append(frame)
                if frame.f_code.co_name == "__init__":
                    name = type(frame.f_locals.get("self")).__name__
                # Importing, or indexing an allowed function's result, computes nothing.
                if not name.endswith(("<module>", "__")) and not set(name.split(".")) & set(allow):
                    violations.append(name)
            elif name in forbid and module != "__main__":
                violations.append(name)
        elif event == "c_call" and getattr(argument, "__name__", None) in forbid:
            violations.append(argument.__name__)

    previous = sys.getprofile()
    sys.setprofile(watch)
    try:
        yield violations
    finally:
        sys.setprofile(previous)
