"""The course's live explorers. Each is one call, such as ``ts.widgets.ar2_explorer()``."""

from typing import Any

import lazy_loader

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"There is no widget {name!r}. The widgets are: {', '.join(__all__)}.")
    return _load(name)
