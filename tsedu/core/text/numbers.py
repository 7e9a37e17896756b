"""Numbers in print, rounded alike on every machine."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np

from tsedu.core.text.notation import SIGNS

DECIMALS = 4
EXACT = Context(prec=1000, rounding=ROUND_HALF_UP)


def decimals(like: float) -> int:
    """Enough places to give a number of this size four or five digits."""
    exponent = Decimal(f"{like:.6e}").adjusted() if like and np.isfinite(like) else 0
    places = DECIMALS - exponent - (exponent < 0)
    return max(places, 0) if exponent < 10 else places


def fixed(value: float, like: float = 1.0, extra: int = 0) -> str:
    """Round to the places that suit a number of the size `like`, and `extra` more.

    Rounding error goes first, so that neither a tie nor a zero depends on the machine.

    >>> fixed(0.03125 - 1e-17), fixed(-1e-17), fixed(-1234.5678, like=500)
    ('0.0313', '0.0000', '−1234.57')
    """
    if not np.isfinite(value):
        return "undefined" if np.isnan(value) else "∞" if value > 0 else "−∞"
    places = decimals(like) + extra
    clean = EXACT.quantize(Decimal(f"{value:.14e}"), Decimal(1).scaleb(-places - 6))
    rounded = EXACT.plus(EXACT.quantize(clean, Decimal(1).scaleb(-places)))
    if 0 <= decimals(like) <= 9 and abs(rounded) < 1e13:
        return f"{rounded:f}".replace("-", "−")
    return f"{rounded.normalize():e}".replace("e+", "e").replace("-", "−") if rounded else "0"


def short(value: float, like: float = 1.0, extra: int = 0) -> str:
    """As `fixed`, without the zeros at the end."""
    text = fixed(value, like, extra)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def nonzero(value: float) -> str:
    """As `short`, with more places for a number that would otherwise vanish."""
    return short(value, min(1, 100 * abs(value)))


def percent(share: float) -> str:
    return f"{short(100 * share)}%"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def polynomial(coefficients: Sequence[float] | np.ndarray, letter: str, period: int = 1) -> str:
    """1 + c₁Bˢ + …, from the coefficients by rising power, which start with that 1."""
    written = []
    for j in np.flatnonzero(coefficients)[1:]:
        c, power = coefficients[j], j * period
        size = nonzero(abs(c))
        symbol = letter if power == 1 else f"{letter}^{{{power}}}"
        written.append(f"{SIGNS[int(c < 0)]}{'' if size == '1' else size}{symbol}")
    return "1" + "".join(written if len(written) <= 12 else [*written[:4], " + …", written[-1]])
