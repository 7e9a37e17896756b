"""Parse and evaluate a formula as a student writes it. The text is never run as Python code."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from tsedu.grading.notebooks.markup import greek_letter

MAX_LENGTH = 300
FUNCTIONS: dict[str, Any] = {
    name: getattr(np, name) for name in ("sqrt", "exp", "log", "abs", "cos", "sin", "arccos")
} | {"ln": np.log, "acos": np.arccos, "√": np.sqrt}
_ESCAPES = str.maketrans({"\a": "a", "\b": "b", "\f": "f", "\r": r"\r", "\t": r"\t", "\v": "v"})
_SIGNS = str.maketrans("−–×·⋅÷[]{}", "--***/()()", "$")


class FormulaError(ValueError):
    """A formula cannot be parsed. The message tells the student why."""


def evaluate(text: str, parameters: Mapping[str, Any]) -> np.ndarray:
    """Return the formula's value at each point. `parameters` has each name's values there.

    >>> evaluate("2φ / (1 − phi²)", {"phi": [0.0, 0.5]}).round(3).tolist()
    [0.0, 1.333]
    """
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"A formula may have at most {MAX_LENGTH} characters.")
    values = {_normalise(name): np.array(value, dtype=float) for name, value in parameters.items()}
    shape = np.broadcast_shapes(*(value.shape for value in values.values()))
    with np.errstate(all="ignore"):
        if "σ" in values or "σ2" in values:  # given one of σ and σ2, the other may be used too
            variance = values["σ2"] if "σ2" in values else values["σ"] ** 2
            values = {"σ2": variance, "σ": np.sqrt(variance)} | values
        values = {"π": np.array(np.pi), "e": np.array(np.e)} | values
        try:
            return np.broadcast_to(_FormulaParser(text, values, list(parameters)).parse(), shape)
        except RecursionError:
            raise FormulaError("The formula has too many brackets inside one another.") from None


def _normalise(text: str) -> str:
    """Return the formula with ^ for powers, Greek letters for their names, and no underscores."""
    # Without r"…", Python turns the \t of \theta, \f of \frac and \r of \rho into control codes.
    text = text.strip(" \n").translate(_ESCAPES)
    text = re.sub("[⁰¹²³⁴-⁹⁺⁻ⁿⁱʰʲᵏᵗ]+", r"^(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).replace("**", "^")
    text = re.sub(r"\\(left|right|[,;!])|\b(np|numpy|math)\.", " ", text)
    text = re.sub(r"\\(cdot|times)", "*", text).replace("\\", " ")
    text = re.sub(r"_\{(\w+)\}|_", r"\1", text).translate(_SIGNS)
    names = "phi|theta|sigma|rho|gamma|psi|mu|alpha|beta|omega|lambda|delta|tau|pi"
    return re.sub(f"(?i)(?:var)?({names})", lambda match: greek_letter(match[1]), text)


class _FormulaParser:
    """Evaluates by recursive descent, with Python's precedence. Adjacent factors multiply."""

    def __init__(self, text: str, values: dict[str, np.ndarray], names: list[str]) -> None:
        self.values = values
        known = "|".join(sorted([*values, *FUNCTIONS, "frac"], key=len, reverse=True))
        text = _normalise(text).rpartition("=")[2]
        self.tokens: list[str] = []
        pattern = rf"((?:{known})(?!\d)|(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?(?![\d.])|[-+*/^()])|(\w+|\S)"
        for token, unknown in re.findall(pattern, text):
            if unknown:
                raise FormulaError(
                    f"“{unknown}” cannot be read. Use {', '.join(names)}, numbers, brackets, "
                    "+ - * / ^, and functions such as sqrt, abs, log and cos."
                )
            self.tokens.append(token)
        if self.tokens.count("(") != self.tokens.count(")"):
            raise FormulaError("The brackets do not pair up.")

    def take(self, *wanted: str) -> str:
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in wanted else ""

    def parse(self) -> Any:
        value = self.sum()
        if self.tokens:
            raise FormulaError("The brackets do not pair up.")
        return value

    def sum(self) -> Any:
        value = self.product()
        while sign := self.take("+", "-"):
            value = value + self.product() if sign == "+" else value - self.product()
        return value

    def product(self) -> Any:
        value, sign = self.power(), ""
        while self.tokens and self.tokens[0] not in "+-)":
            previous, sign = sign, self.take("*", "/")
            if previous == "/" and not sign:
                raise FormulaError("a/bc can mean two things. Write a/(b*c) or (a/b)*c.")
            value = value / self.power() if sign == "/" else value * self.power()
        return value

    def power(self) -> Any:
        if sign := self.take("+", "-"):
            return self.power() if sign == "+" else -self.power()
        base = self.atom()
        return base ** self.power() if self.take("^") else base

    def atom(self) -> Any:
        token = self.tokens.pop(0) if self.tokens else ""
        if token == "(":
            value = self.sum()
            self.take(")")
            return value
        if token == "frac":
            return self.atom() / self.atom()
        if token in FUNCTIONS:
            if token != "√" and self.tokens[:1] != ["("]:
                raise FormulaError(f"Put brackets after {token}, as in {token}(x).")
            return FUNCTIONS[token](self.atom())
        if token in self.values:
            return self.values[token]
        if token in "+-*/^)":
            place = f"before “{token}”" if token else "at the end"
            raise FormulaError(f"A number or a name is missing {place}.")
        return np.float64(token)
