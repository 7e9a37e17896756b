"""Arithmetic written out with rounded numbers, so that a calculator gives the printed result.

The result is always the value that the library computed. The numbers on the left of the equals
sign get as many digits as they need to give that result too.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add, mul, sub, truediv
from typing import Any

import numpy as np

from tsedu.core.text.notation import add_brackets
from tsedu.core.text.numbers import decimal_places, to_short

EXTRA_DIGITS = 3  # beyond these, an optimiser's digits differ from one machine to the next
LONGEST_SUM = 6


def _operand(text: str) -> str:
    """Put a negative number or a sum in brackets."""
    return f"({text})" if text.startswith("−") else add_brackets(text)


@dataclass(frozen=True)
class Expression:
    """Arithmetic on rounded numbers.

    `evaluate(extra)` returns its text, with that many extra digits, and the value of that text.
    """

    evaluate: Callable[[int], tuple[str, Any]]

    def _combine(
        self, other: "Expression | int", write: Callable[..., str], compute: Callable[..., Any]
    ) -> "Expression":
        right = other if isinstance(other, Expression) else number(other)

        def evaluate(extra: int) -> tuple[str, Any]:
            (a, x), (b, y) = self.evaluate(extra), right.evaluate(extra)
            return write(a, b), compute(x, y)

        return Expression(evaluate)

    def __add__(self, other: "Expression | int") -> "Expression":
        def write(a: str, b: str) -> str:
            return f"{a} − {b[1:]}" if b.startswith("−") else f"{a} + {b}"

        return self._combine(other, write, add)

    def __sub__(self, other: "Expression | int") -> "Expression":
        return self._combine(other, lambda a, b: f"{a} − {_operand(b)}", sub)

    def __radd__(self, other: int) -> "Expression":
        return number(other) + self

    def __rsub__(self, other: int) -> "Expression":
        return number(other) - self

    def __rmul__(self, other: int) -> "Expression":
        return number(other) * self

    def __neg__(self) -> "Expression":
        return self._combine(0, lambda a, _: f"−{_operand(a)}", lambda x, _: -x)

    def __mul__(self, other: "Expression | int") -> "Expression":
        return self._combine(other, lambda a, b: f"{add_brackets(a)} × {_operand(b)}", mul)

    def __truediv__(self, other: "Expression | int") -> "Expression":
        return self._combine(other, lambda a, b: f"⟦{a}¦{b}⟧", truediv)

    def __pow__(self, other: "Expression | int") -> "Expression":
        def write(a: str, b: str) -> str:
            return f"{a}^{{{b}}}" if a.replace(".", "").isdigit() else f"({a})^{{{b}}}"

        return self._combine(other, write, pow)

    def apply(self, pattern: str, function: Callable[[Any], Any]) -> "Expression":
        """Apply a function to this expression. The pattern, such as "log({})", writes it."""
        return self._combine(0, lambda a, _: pattern.format(a), lambda x, _: function(x))

    def sqrt(self) -> "Expression":
        return self.apply("√⟨{}⟩", np.sqrt)

    def log(self) -> "Expression":
        return self.apply("log({})", np.log)

    def equate(self, result: float, scale: float = 1.0) -> str:
        """Write "expression = result", or "≈" if the last digit differs even with extra digits.

        >>> (number(1 / 3) * 30).equate(10.0)
        '0.333333 × 30 = 10'
        """
        answer, unit = to_short(result, scale), 10.0 ** -decimal_places(scale)
        with np.errstate(all="ignore"):
            for extra in range(EXTRA_DIGITS + 1):
                text, value = self.evaluate(extra)
                if "…" in text or to_short(value, scale) == answer:
                    return answer if text == answer else f"{text} = {answer}"
            for extra in range(12):
                text, value = self.evaluate(extra)
                if abs(value - result) <= unit:
                    break
        return f"{text} {'=' if to_short(value, scale) == answer else '≈'} {answer}"


def number(value: float, scale: float = 1.0) -> Expression:
    """Return a number, rounded to the decimal places that suit one of the size `scale`."""

    def evaluate(extra: int) -> tuple[str, Any]:
        text = to_short(value, scale, extra)
        return text, np.float64(text.replace("−", "-") if np.isfinite(value) else value)

    return Expression(evaluate)


def significant(value: float) -> Expression:
    """Return a number, such as a variance, rounded to four or five significant digits."""
    return number(value, value)


TWO_PI = Expression(lambda extra: ("2π", 2 * np.pi))
DOTS = Expression(lambda extra: ("…", np.nan))


def terms(
    term: Callable[[Any], Expression], over: Sequence[Any] | np.ndarray, most: int = LONGEST_SUM
) -> list[Expression]:
    """Return `term(item)` for each item. Dots replace the middle if there are more than `most`."""
    if len(over) <= most:
        return [term(i) for i in over]
    return [*(term(i) for i in over[: min(3, most - 1)]), DOTS, term(over[-1])]


def subtract(first: Expression, parts: Sequence[Expression]) -> Expression:
    return reduce(sub, parts, first)


def total(parts: Sequence[Expression]) -> Expression:
    return reduce(add, parts) if parts else number(0)


def equate_all(sums: Iterable[tuple[str, Expression, float]], scale: float = 1.0) -> list[str]:
    """Write each "name = expression = result", with the same digits on every line.

    The lines share numbers, so all get extra digits at once, and only if a result would otherwise
    be wrong by more than 1 in its last place. "≈" marks a result that is wrong by 1.

    >>> third = number(1 / 3)
    >>> equate_all([("a", third * 1, 1 / 3), ("b", third * 2, 2 / 3)])
    ['a = 0.3333 × 1 = 0.3333', 'b = 0.3333 × 2 ≈ 0.6667']
    """
    sums, unit = list(sums), 10.0 ** -decimal_places(scale)
    for extra in range(12):
        lines, close = [], True
        for name, expression, result in sums:
            answer, rounded = number(result, scale).evaluate(0)
            with np.errstate(all="ignore"):
                text, value = expression.evaluate(extra)
                exact = "…" in text or to_short(value, scale) == answer
                close &= exact or abs(value - rounded) < 1.5 * unit
            working = "" if text == answer else f"{text} {'=' if exact else '≈'} "
            lines.append(f"{name} = {working}{answer}")
        if close:
            break
    return lines
