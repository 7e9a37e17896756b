"""Numbers and p-values as text, rounded alike on every machine."""

from collections.abc import Callable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import numpy as np

from tsedu.core.text.equation import power

DECIMALS = 4
EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)


def decimal_places(scale: float) -> int:
    """Return the decimal places that give a number of this size four or five digits."""
    exponent = Decimal(f"{scale:.6e}").adjusted() if scale and np.isfinite(scale) else 0
    places = DECIMALS - exponent - (exponent < 0)
    return max(places, 0) if exponent < 10 else places


def to_fixed(value: float, scale: float = 1.0, extra: int = 0) -> str:
    """Round to the places that suit a number of the size `scale`, and `extra` more.

    Floating-point error is removed first, so that ties and zeros print alike on every machine.

    >>> to_fixed(0.03125 - 1e-17), to_fixed(-1e-17), to_fixed(-1234.5678, scale=500)
    ('0.0313', '0.0000', '−1234.57')
    """
    if not np.isfinite(value):
        return "undefined" if np.isnan(value) else "∞" if value > 0 else "−∞"
    places = decimal_places(scale) + extra
    clean = EXACT.quantize(Decimal(f"{value:.14e}"), Decimal(1).scaleb(-places - 6))
    rounded = EXACT.plus(EXACT.quantize(clean, Decimal(1).scaleb(-places)))
    if 0 <= decimal_places(scale) <= 9 and abs(rounded) < 1e13:
        return f"{rounded:f}".replace("-", "−")
    return f"{rounded.normalize():e}".replace("e+", "e").replace("-", "−") if rounded else "0"


def to_short(value: float, scale: float = 1.0, extra: int = 0) -> str:
    """As `to_fixed`, without the zeros at the end."""
    text = to_fixed(value, scale, extra)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def to_nonzero(value: float) -> str:
    """As `to_short`, with more places for a number that would otherwise round to 0."""
    return to_short(value, min(1, 100 * abs(value)))


def percent(share: float) -> str:
    return f"{to_short(100 * share)}%"


def pluralize(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def polynomial(coefficients: Sequence[float] | np.ndarray, letter: str, period: int = 1) -> str:
    """Write 1 + c₁Bˢ + … from the coefficients 1, c₁, …, with dots for the middle if long."""
    written = []
    for j in np.flatnonzero(coefficients)[1:]:
        sign, size = "−" if coefficients[j] < 0 else "+", to_nonzero(abs(coefficients[j]))
        written.append(f" {sign} {'' if size == '1' else size}{power(letter, j * period)}")
    return "1" + "".join(written if len(written) <= 12 else [*written[:4], " + …", written[-1]])


class CensoredPValue(float):
    """A p-value outside a table's range. It prints as "< 0.01", and compares that way too."""

    relation: str
    bound: float

    def __new__(cls, relation: str, bound: float) -> "CensoredPValue":
        self = super().__new__(cls, np.nextafter(bound, 0 if relation == "<" else 1))
        self.relation, self.bound = relation, bound
        return self

    def __format__(self, spec: str) -> str:
        return f"{self.relation} {self.bound:.{2 + (self.bound < 0.01)}f}"

    def __repr__(self) -> str:
        return format(self)

    def __reduce__(self) -> Any:
        return CensoredPValue, (self.relation, self.bound)


def p_value(
    p: float, places: int = 4, write: Callable[[float], str] | None = None, in_table: bool = False
) -> str:
    """Write a p-value, or a bound if it is censored or too small for this many decimal places.

    `write` formats a value that is not a bound. A table's cell has no "p" and no equals sign.

    >>> p_value(0.25), p_value(0.0004, 3), p_value(0.25, write=to_short, in_table=True)
    ('p = 0.2500', 'p < 0.001', '0.25')
    """
    if isinstance(p, CensoredPValue):
        relation, value = str(p).split()
    elif p < (smallest := 1 / 10**places):
        relation, value = "<", f"{smallest:.{places}f}"
    else:
        relation, value = "=", write(p) if write else f"{p:.{places}f}"
    return f"{relation} {value}".removeprefix("= ") if in_table else f"p {relation} {value}"
