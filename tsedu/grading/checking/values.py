"""Convert Python values to and from JSON, which is all that passes between processes.

`as_plain` turns an answer into a "plain value", which keeps only what marking needs. `pack` and
`unpack` are for data that the key gives to a student, which must keep its type and its dates.
"""

import datetime
import numbers
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

MAX_VALUES = 100_000
MAX_TEXT = 20_000


def as_plain(value: Any, depth: int = 0) -> Any:
    """Return an answer as nested lists of numbers and text. Other types become {"type": name}."""
    if _is_forecast(value):
        value = value.mean  # a Forecast stands for its point forecasts
    if isinstance(value, datetime.date | np.datetime64 | pd.Period):
        return str(value)[:10]
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, np.ndarray | pd.Series | pd.DataFrame | pd.Index | np.generic):
        if value.size > MAX_VALUES:
            return {"type": "very large array"}
        value = np.asarray(value).tolist()
    if value is None or value is ... or value is pd.NA:
        return None
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value)[:MAX_TEXT]
    if isinstance(value, list | tuple | set | frozenset | range):
        if len(value) > MAX_VALUES or depth > 4:
            return {"type": "very large list"}
        return [as_plain(item, depth + 1) for item in value]
    if isinstance(value, numbers.Integral) and abs(int(value)) < 2**53:
        return int(value)
    if isinstance(value, complex):
        return {"real": value.real, "imag": value.imag}
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return {"type": type(value).__name__}


def _is_forecast(value: Any) -> bool:
    return hasattr(value, "lower") and isinstance(getattr(value, "mean", None), pd.Series)


def with_interval(value: Any, level: float) -> Any:
    """Return a Forecast, or its table, as [mean, lower, upper], and anything else unchanged."""
    if _is_forecast(value):
        return [value.mean, *value.interval(level)]
    if isinstance(value, pd.DataFrame) and {"mean", "lower", "upper"} <= set(value):
        return [value["mean"], value["lower"], value["upper"]]
    return value


def flatten(value: Any) -> Iterator[Any]:
    """Yield the items of a plain value, however deeply its lists are nested."""
    if isinstance(value, list):
        for item in value:
            yield from flatten(item)
    else:
        yield value


def as_numbers(value: Any) -> np.ndarray | None:
    """Return a plain value as a flat complex array, or None if any item is not a number."""
    try:
        return np.array([_as_complex(item) for item in flatten(value)], dtype=complex)
    except (TypeError, ValueError, KeyError, ArithmeticError):
        return None


def _as_complex(item: Any) -> complex:
    if isinstance(item, dict):
        return complex(item["real"], item["imag"])
    if isinstance(item, str):
        item = item.replace("−", "-").replace(" ", "")
        if re.fullmatch(r"-?\d+/\d+", item):
            return complex(Fraction(item))
        if item.endswith("%"):
            return complex(item[:-1]) / 100
    return complex(np.nan if item is None else item)


def as_words(value: Any) -> list[str]:
    """Return each item of a plain value as text, in lower case and without spaces."""
    return ["".join(str(item).split()).casefold() for item in flatten(value)]


def round_floats(value: Any, digits: int) -> Any:
    """Return nested lists and dictionaries with each float rounded to significant digits."""
    if isinstance(value, dict):
        return {name: round_floats(item, digits) for name, item in value.items()}
    if isinstance(value, list):
        return [round_floats(item, digits) for item in value]
    return float(f"{value:.{digits}g}") if isinstance(value, float) else value


def as_order(value: Any, size: int | None = None) -> list[int]:
    """Return the whole numbers of a model order, or [] if `value` is not one.

    Text such as "(1,0,1)" is accepted. "MA(2)" is (0, 2) if `size` is 2, and (0, 0, 2) if it is 3.
    A date gives its first `size` parts, so that a Timestamp can answer for (year, month).
    """
    if isinstance(value, str):
        parts = [int(digits) for digits in re.findall(r"\d{1,6}", value)]
        if size in (2, 3) and (pure := re.fullmatch(r"(AR|MA)\W*\d+\W*", value.strip().upper())):
            zeros = [0] * (size - 1)
            return parts + zeros if pure[1] == "AR" else zeros + parts
        return parts[:size] if re.fullmatch(r"\d{4}-\d\d-\d\d", value) else parts
    found = as_numbers(value)
    if found is None or not np.isfinite(found).all() or (found != found.real.round()).any():
        return []
    return [int(number) for number in found.real]


def format_value(value: Any) -> str:
    """Return a plain value as short text for feedback: at most 12 items, to 6 digits."""
    if isinstance(value, list):
        return "[" + ", ".join(map(format_value, value[:12])) + (", …]" if len(value) > 12 else "]")
    if isinstance(value, dict):
        number = as_numbers(value)
        return f"a {str(value.get('type'))[:60]}" if number is None else f"{number[0]:.6g}"
    return f"{value:z.6g}" if isinstance(value, float) else str(value)[:200]


def call_text(name: str, arguments: Any, limit: int = 12) -> str:
    """Return the code that calls `name` on packed arguments. Lists are cut to `limit` items."""

    def code(value: Any) -> str:
        if isinstance(value, np.ndarray | pd.Series):
            constructor = "np.array" if isinstance(value, np.ndarray) else "pd.Series"
            return f"{constructor}({code(value.tolist())})"
        if isinstance(value, list | tuple):
            more = ", …" if len(value) > limit else ""
            return f"[{', '.join(map(code, value[:limit]))}{more}]"
        if isinstance(value, float):
            return repr(float(f"{value:.6g}")).replace("nan", "np.nan")
        return repr(value)

    return f"{name}({', '.join(map(code, unpack(arguments)))})"


def pack(value: Any) -> Any:
    """Return numbers, text, lists, tuples, arrays or Series as JSON that `unpack` restores."""
    if isinstance(value, pd.Series):
        return {
            "series": pack(value.to_numpy()),
            "index": _pack_index(value.index),
            "name": None if value.name is None else str(value.name),
            "attrs": {k: v for k, v in value.attrs.items() if isinstance(v, str | int | float)},
        }
    if isinstance(value, np.ndarray):
        return {"array": pack(value.tolist())}
    if isinstance(value, np.generic):
        return pack(value.item())
    if isinstance(value, tuple):
        return {"tuple": [pack(item) for item in value]}
    if isinstance(value, list):
        return [pack(item) for item in value]
    if isinstance(value, complex):
        return {"complex": [value.real, value.imag]}
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(
        f"A {type(value).__name__} cannot be given to a student. "
        "Use numbers, text, lists, tuples, arrays or Series."
    )


def unpack(value: Any) -> Any:
    """Return a new copy of the value that was given to `pack`."""
    match value:
        case list():
            return [unpack(item) for item in value]
        case {"series": values, "index": index, "name": name, "attrs": attrs}:
            series = pd.Series(unpack(values), index=_unpack_index(index), name=name)
            series.attrs.update(attrs)
            return series
        case {"array": items}:
            return np.array(unpack(items))
        case {"tuple": items}:
            return tuple(unpack(items))
        case {"complex": [real, imag]}:
            return complex(real, imag)
    return value


def _pack_index(index: pd.Index) -> dict[str, Any]:
    if isinstance(index, pd.PeriodIndex):
        return {"periods": [str(period) for period in index], "freq": index.freqstr}
    if isinstance(index, pd.DatetimeIndex):
        return {"dates": [date.isoformat() for date in index], "freq": index.freqstr}
    if isinstance(index, pd.RangeIndex):
        return {"range": [index.start, index.stop, index.step]}
    return {"labels": pack(index.tolist())}


def _unpack_index(index: dict[str, Any]) -> pd.Index:
    if "periods" in index:
        return pd.PeriodIndex(index["periods"], freq=index["freq"])
    if "dates" in index:
        return pd.DatetimeIndex(index["dates"], freq=index["freq"])
    if "range" in index:
        return pd.RangeIndex(*index["range"])
    return pd.Index(unpack(index["labels"]))
