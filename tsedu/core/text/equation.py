"""Write a model as its equation, in plain text or LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
LATEX = str.maketrans(
    {"−": "-", "ε": r"\varepsilon", "σ": r"\sigma", "θ": r"\theta", "Θ": r"\Theta", ",": r",\quad"}
)


@dataclass(frozen=True)
class Notation:
    """The pieces of an equation."""

    latex: bool = False

    def number(self, value: float) -> str:
        """Four significant digits, and every digit before the point up to a billion."""
        text = f"{value:.0f}" if 9999 < abs(value) < 1e9 else f"{value + 0:.4g}"
        mantissa, _, exponent = text.partition("e")
        if self.latex:
            return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else text
        return text.replace("-", "−")

    def power(self, k: int) -> str:
        return "" if k == 1 else f"^{{{k}}}" if self.latex else str(k).translate(SUPERSCRIPTS)

    def index(self, k: int) -> str:
        return f"_{{{k}}}" if self.latex else str(k).translate(SUBSCRIPTS)

    def plus(self, value: float, symbol: str = "") -> str:
        """One more term of a sum, such as " − 0.5B"; nothing if it is zero."""
        size = self.number(abs(value))
        if symbol and size == "1":
            size = "" if abs(value) == 1 else "1.000"  # rounded to 1, which is not exactly 1
        return f" {'+' if value > 0 else '−'} {size}{symbol}" if value else ""

    def factor(self, coefficients: Sequence[float], period: int = 1, power: int = 1) -> str:
        """(1 + c₁Bˢ + c₂B²ˢ + …) to a power; nothing if that is 1."""
        terms = (self.plus(c, "B" + self.power(j * period)) for j, c in enumerate(coefficients, 1))
        return f"(1{''.join(terms)}){self.power(power)}" if power and any(coefficients) else ""

    def minus_factor(
        self, letter: str, coefficients: Sequence[float], period: int = 1
    ) -> tuple[str, list[str]]:
        """(1 − θ₁Bˢ − …) in letters, and the value that each letter then has."""
        terms, values = "", []
        for j, c in enumerate(coefficients, 1):
            terms += f" − {letter}{self.index(j)}B{self.power(j * period)}"
            values.append(f"{letter}{self.index(j)} = {self.number(-c)}")
        return f"(1{terms})" if terms else "", values

    def equation(self, ar: str, delta: str, mean: float, ma: str, values: Sequence[str]) -> str:
        """ar (delta y_t − μ) = ma ε_t, and then the values."""
        if not mean:
            left = f"{ar}{delta} y_t"
        else:
            centred = f"{delta} y_t{self.plus(-mean)}".strip()
            left = f"{ar}({centred})" if ar else centred
        text = ",  ".join([f"{left.strip()} = " + f"{ma} ε_t".strip(), *values])
        return text.translate(LATEX) if self.latex else text
