"""The parts of a model's equation, as formulas in the notation of notation.py."""

from collections.abc import Iterable, Sequence

from tsedu.core.text.notation import latex, plain


def coefficient(value: float) -> str:
    """Write four significant digits, or every digit before the point up to a billion."""
    text = f"{value:.0f}" if 9999 < abs(value) < 1e9 else f"{value + 0:.4g}"
    return text.replace("-", "−")


def power(base: str, k: int) -> str:
    """Write base^k. That is the base alone if k is 1, and nothing if k is 0."""
    return "" if k == 0 else base if k == 1 else f"{base}^{{{k}}}"


def signed_term(value: float, symbol: str = "") -> str:
    """Write a term to append to a sum, such as " − 0.5B", or nothing if the value is zero."""
    size = coefficient(abs(value))
    if symbol and size == "1":
        size = "" if abs(value) == 1 else "1.000"  # rounded to 1, which is not exactly 1
    return f" {'+' if value > 0 else '−'} {size}{symbol}" if value else ""


def lag_factor(coefficients: Iterable[float], period: int = 1) -> str:
    """Write (1 + c₁Bˢ + c₂B²ˢ + …), or nothing if every coefficient is zero."""
    terms = "".join(signed_term(c, power("B", j * period)) for j, c in enumerate(coefficients, 1))
    return f"(1{terms})" if terms else ""


def symbolic_factor(letter: str, order: int, period: int = 1) -> str:
    """Write (1 − θ₁Bˢ − …) with this letter for θ, or nothing if the order is 0."""
    terms = "".join(f" − {letter}_{{{j}}}{power('B', j * period)}" for j in range(1, order + 1))
    return f"(1{terms})" if terms else ""


def differences(d: int, seasonal_d: int, period: int) -> str:
    """Write (1 − B)ᵈ (1 − Bˢ)ᴰ, or nothing if there are no differences."""
    return power("(1 − B)", d) + power(lag_factor([-1], period), seasonal_d)


def on_one_line(formulas: Sequence[str], as_latex: bool = False) -> str:
    """Write formulas side by side, with a comma and a wide space between them."""
    return r",\quad  ".join(map(latex, formulas)) if as_latex else ",  ".join(map(plain, formulas))


def with_regression(errors: Sequence[str], as_latex: bool = False) -> str:
    """Write a regression's equation, and then the formulas for its errors n_t."""
    first, rest = "y_t = β′x_t + n_t", on_one_line(errors, as_latex)
    return rf"{latex(first)},\qquad {rest}" if as_latex else f"{plain(first)}\n{rest}"
