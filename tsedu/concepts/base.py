"""What every chapter uses: two type names, the base class of results, and a limit on work."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, dataclass_transform

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Random: TypeAlias = np.random.Generator

MAX_WORK = 20_000_000_000  # multiplications


@dataclass_transform()
class Working(Mapping[str, Any]):
    """A result, with the intermediate values that led to it.

    Each subclass is a frozen dataclass. A field can be read as `result.name` or `result["name"]`.
    """

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)

    def _fields(self) -> dict[str, object]:
        return vars(self)

    def __getitem__(self, name: str) -> Any:
        return self._fields()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields())

    def __len__(self) -> int:
        return len(self._fields())


def limit_work(work: float, what: str) -> None:
    """Raise ValueError if `work` multiplications would take minutes. `what` names the count.

    >>> limit_work(10**11, "n × lags²")
    Traceback (most recent call last):
    ValueError: n × lags² can be at most 20,000,000,000, not 100,000,000,000. Ask for fewer.
    """
    if work > MAX_WORK:
        raise ValueError(f"{what} can be at most {MAX_WORK:,}, not {work:,}. Ask for fewer.")
