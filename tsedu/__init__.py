"""A course in ARIMA time-series analysis, with a library to read beside the formulas.

That library is the folder `concepts`. The `ts.` names are listed in `__init__.pyi`.
"""

import sys
from typing import Any

import lazy_loader

from tsedu.core import api_hints, console

__version__ = "0.1.0"

console.install_ascii_fallback(sys.stdout)
console.install_ascii_fallback(sys.stderr)

_load, _, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name in __all__:
        globals()[name] = _load(name)
        return globals()[name]
    hint = "" if name.startswith("_") else api_hints.suggest_name(name, __dir__(), "ts.{}")
    raise AttributeError(f"module 'tsedu' has no attribute {name!r}.{hint}")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
