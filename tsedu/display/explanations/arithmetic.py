"""Printed sums that come out right on a calculator.

A result is always the value that the computation kept. What leads up to it is given as many
digits as it takes for the rounded numbers to give that result too.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from tsedu.core.text.notation import bracketed
from tsedu.core.text.numbers import decimals, short

SPARE_DIGITS = 3  # beyond these, an optimiser's digits differ from one machine to the next
LONGEST_SUM = 6


def _factor(text: str) -> str:
    return f"({text})" if text.startswith("−") else bracketed(text)


@dataclass(frozen=True)
class Expression:
    """Arithmetic on rounded numbers. `at(extra)` gives its text, and what that text comes to."""

    at: Callable[[int], tuple[str, Any]]

    def _with(
        self, other: "Expression | int", write: Callable[[str, str], str], apply: Callable[..., Any]
    ) -> "Expression":
        right = other if isinstance(other, Expression) else number(other)

        def at(extra: int) -> tuple[str, Any]:
            (a, x), (b, y) = self.at(extra), right.at(extra)
            return write(a, b), apply(x, y)

        return Expression(at)

    def __add__(self, other: "Expression | int") -> "Expression":
        def write(a: str, b: str) -> str:
            return f"{a} − {b[1:]}" if b.startswith("−") else f"{a} + {b}"

        return self._with(other, write, operator.add)

    def __sub__(self, other: "Expression | int") -> "Expression":
        return self._with(other, lambda a, b: f"{a} − {_factor(b)}", operator.sub)

    def __neg__(self) -> "Expression":
        return self._with(0, lambda a, _: f"−{_factor(a)}", lambda x, _: -x)

    def __mul__(self, other: "Expression | int") -> "Expression":
        return self._with(other, lambda a, b: f"{bracketed(a)} × {_factor(b)}", operator.mul)

    def __truediv__(self, other: "Expression | int") -> "Expression":
        return self._with(other, lambda a, b: f"⟦{a}¦{b}⟧", operator.truediv)

    def __pow__(self, other: "Expression | int") -> "Expression":
        def write(a: str, b: str) -> str:
            return f"{a}^{{{b}}}" if a.replace(".", "").isdigit() else f"({a})^{{{b}}}"

        return self._with(other, write, operator.pow)

    def under(self, pattern: str, function: Callable[[Any], Any]) -> "Expression":
        """A function of this expression, written as in "log({})"."""

        return self._with(0, lambda a, _: pattern.format(a), lambda x, _: function(x))

    def sqrt(self) -> "Expression":
        return self.under("√⟨{}⟩", np.sqrt)

    def log(self) -> "Expression":
        return self.under("log({})", np.log)


def number(value: float, like: float = 1.0) -> Expression:
    """One rounded number. See `fixed`."""

    def at(extra: int) -> tuple[str, Any]:
        text = short(value, like, extra)
        return text, np.float64(text.replace("−", "-") if np.isfinite(value) else value)

    return Expression(at)


def sized(value: float) -> Expression:
    """A number, such as a variance, that is its own measure of size."""
    return number(value, value)


ONE, TWO = number(1), number(2)
TWO_PI = Expression(lambda extra: ("2π", 2 * np.pi))
DOTS = Expression(lambda extra: ("…", np.nan))


def terms(
    term: Callable[[Any], Expression], over: Sequence[Any] | np.ndarray, most: int = LONGEST_SUM
) -> list[Expression]:
    """The terms of a sum, with dots for the middle of one that has more than `most`."""
    if len(over) <= most:
        return [term(i) for i in over]
    return [*(term(i) for i in over[: min(3, most - 1)]), DOTS, term(over[-1])]


def total(parts: Sequence[Expression]) -> Expression:
    return reduce(operator.add, parts) if parts else number(0)


def less(first: Expression, parts: Sequence[Expression]) -> Expression:
    return reduce(operator.sub, parts, first)


def worked(expression: Expression, result: float, like: float = 1.0) -> str:
    """Write "expression = result", or "≈" if the spare digits do not settle the last place.

    >>> worked(number(1 / 3) * 30, 10.0)
    '0.333333 × 30 = 10'
    """
    answer, unit = short(result, like), 10.0 ** -decimals(like)
    with np.errstate(all="ignore"):
        for extra in range(SPARE_DIGITS + 1):
            text, value = expression.at(extra)
            if "…" in text or short(value, like) == answer:
                return answer if text == answer else f"{text} = {answer}"
        for extra in range(12):
            text, value = expression.at(extra)
            if abs(value - result) <= unit:
                break
    return f"{text} {'=' if short(value, like) == answer else '≈'} {answer}"


def together(sums: Iterable[tuple[str, Expression, float]], like: float = 1.0) -> list[str]:
    """Write each "name = expression = result", with the same digits on every line.

    These lines share numbers, so they gain digits all at once, and only if a result would
    otherwise be out by more than 1 in its last place. "≈" marks one that is out by 1.

    >>> third = number(1 / 3)
    >>> together([("a", third * 1, 1 / 3), ("b", third * 2, 2 / 3)])
    ['a = 0.3333 × 1 = 0.3333', 'b = 0.3333 × 2 ≈ 0.6667']
    """
    sums, unit = list(sums), 10.0 ** -decimals(like)
    for extra in range(12):
        lines, close = [], True
        for name, expression, result in sums:
            with np.errstate(all="ignore"):
                (text, value), (answer, rounded) = expression.at(extra), number(result, like).at(0)
                exact = "…" in text or short(value, like) == answer
                close &= exact or abs(value - rounded) < 1.5 * unit
            working = "" if text == answer else f"{text} {'=' if exact else '≈'} "
            lines.append(f"{name} = {working}{answer}")
        if close:
            break
    return lines
