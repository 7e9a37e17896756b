"""Explain a model's roots: stationarity, cycles, invertibility and common factors."""

from dataclasses import replace

import numpy as np

from tsedu import ARIMA
from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import Roots, outside_unit_circle
from tsedu.core.arima import model_formulas
from tsedu.core.text import equation as write
from tsedu.core.text.arithmetic import TWO_PI, number
from tsedu.core.text.blocks import Blocks, Equation, Explanation, Math, Step
from tsedu.core.text.numbers import pluralize, polynomial, to_fixed, to_short
from tsedu.core.text.tables import table

LONGEST_EQUATION = 100


def explain_model(model: ARIMA) -> Explanation:
    return Explanation(f"The roots of an {model.name}", _steps(model), "roots")


def equation(model: ARIMA, box_cox: float | None = None, errors: str = "") -> Blocks:
    """Yield the model's equation or, if that is too long for a line, each of its polynomials."""
    letter = "y" if box_cox is None else "z"
    if errors:  # the letter of a regression's errors
        yield Math(f"{letter}_{{t}} = β^{{T}} x_{{t}} + {errors}_{{t}}")
        letter = errors
    if len(model.equation()) <= LONGEST_EQUATION:
        yield Equation(model_formulas(model, letter))
        return
    centred = f"{differences(model)} {letter}_{{t}}".strip()
    lines = [
        f"φ(B) ({centred} − μ) = θ(B) ε_{{t}}" if model.mean else f"φ(B) {centred} = θ(B) ε_{{t}}",
        f"φ(B) = {polynomial(model.ar_polynomial, 'B')}",
        f"θ(B) = {polynomial(model.ma_polynomial, 'B')}",
        *([f"μ = {to_short(model.mean, model.mean)}"] if model.mean else []),
    ]
    yield Math(*lines, f"σ^{{2}} = {to_short(model.sigma2, model.sigma2)}")


def differences(model: ARIMA) -> str:
    return write.differences(model.d, model.seasonal_d, model.period)


def _complex_text(z: complex) -> str:
    real, imaginary = to_short(z.real), to_short(abs(z.imag))
    return real if imaginary == "0" else f"{real} {'+' if z.imag > 0 else '−'} {imaginary}i"


def _position(z: complex) -> str:
    """Say where z lies in relation to the unit circle."""
    just = "just " if to_short(abs(z)) == "1" else ""
    if outside_unit_circle(np.array([z])):
        return f"{just}outside"
    return f"{just}inside" if outside_unit_circle(np.array([1 / z])) else "on the circle"


def _steps(model: ARIMA) -> Blocks:
    yield Step(
        "The model",
        "$B$ steps back one period. Put a number $z$ in its place, and each side has a polynomial. "
        "What matters is whether its roots lie outside the unit circle: modulus above 1.",
    )
    yield from equation(model)
    ordinary = replace(model, seasonal_ar=(), seasonal_ma=())
    seasonal = ARIMA(model.seasonal_ar, model.seasonal_ma)  # as polynomials in zˢ
    yield from _seasonal_products(model, ordinary, seasonal)

    what = "the differenced series" if differences(model) else "the model"
    if len(model.ar_roots):
        yield Step("The AR roots", "They decide whether the effect of a shock dies away.")
        yield from _roots("φ", ordinary.ar_polynomial, ordinary.ar_roots)
        yield from _roots("Φ", seasonal.ar_polynomial, seasonal.ar_roots, model.period)
        yield _stationarity(model, what)
    else:
        yield Step("The AR roots", f"There are no AR terms and so no roots: {what} is stationary.")
    if factors := differences(model):
        count = pluralize(len(model.differencing_polynomial) - 1, "root")
        yield Step(
            "The differences",
            f"${factors}$ adds {count} on the unit circle, so $y_{{t}}$ itself is not stationary. "
            "Multiplied out, all that acts on $y_{t}$ is:",
        )
        yield Math(f"a(B) = {polynomial(model.full_ar_polynomial, 'B')}")
    yield from _cycles(ordinary)

    if len(model.ma_roots):
        yield Step("The MA roots", "They decide whether past values reveal the shocks.")
        yield from _roots("θ", ordinary.ma_polynomial, ordinary.ma_roots)
        yield from _roots("Θ", seasonal.ma_polynomial, seasonal.ma_roots, model.period)
        yield from _invertibility(model)
    else:
        words = "There are no MA terms and so no roots: the model is invertible."
        yield Step("The MA roots", words)
    if len(model.ar_roots) and len(model.ma_roots):
        yield from _common_roots(model)


def _seasonal_products(model: ARIMA, ordinary: ARIMA, seasonal: ARIMA) -> Blocks:
    sides = [
        ("φ", "Φ", ordinary.ar_polynomial, seasonal.ar_polynomial, model.ar_polynomial),
        ("θ", "Θ", ordinary.ma_polynomial, seasonal.ma_polynomial, model.ma_polynomial),
    ]
    lines = [
        f"{small}(B) {capital}(B^{{{model.period}}}) = ({polynomial(a, 'B')})"
        f"({polynomial(b, 'B', model.period)}) = {polynomial(product, 'B')}"
        for small, capital, a, b, product in sides
        if a[1:].any() and b[1:].any()
    ]
    if lines:
        yield Step(
            "Multiply out the seasonal terms",
            "The product has cross terms, at lags that neither factor has alone. Its roots are "
            "those of the two factors together.",
        )
        yield Math(*lines)


def _roots(name: str, coefficients: Array, z: Roots, period: int = 1) -> Blocks:
    if not len(z):
        return
    letter = "z" if period == 1 else "u"
    if period > 1:
        yield (
            f"The seasonal factor is a polynomial in $u = z^{{{period}}}$. Each root $u$ stands "
            f"for {period} roots $z$, all on the same side of the circle as $u$."
        )
    lines = [f"{name}({letter}) = {polynomial(coefficients, letter)} = 0"]
    if len(z) == 1:
        solution = number(-np.sign(coefficients[1])) / number(abs(coefficients[1]))
        lines.append(f"{letter} = {solution.equate(z[0].real, max(abs(z[0]), 1))}")
    elif len(z) == 2:
        b, a = coefficients[1:3]
        discriminant = (number(b) ** 2 - number(4) * number(a)).evaluate(1)[0]
        denominator = (2 * number(a)).evaluate(1)[0]
        lines.append(f"{letter} = ⟦{to_short(-b, 1, 1)} ± √⟨{discriminant}⟩¦{denominator}⟧")
    yield Math(*lines)
    yield table(
        [f"root ${letter}$", "modulus", "unit circle", f"reciprocal $1/{letter}$"],
        lambda x: [_complex_text(x), to_fixed(abs(x)), _position(x), _complex_text(1 / x)],
        z.tolist(),
    )


def _stationarity(model: ARIMA, what: str) -> str:
    if model.differenced().is_stationary:
        return f"Every AR root lies outside the unit circle, so {what} is stationary."
    if "inside" in _position(model.ar_roots[0]):
        return f"An AR root lies inside the unit circle, so {what} is not stationary: it explodes."
    return f"An AR root lies on the unit circle, so {what} is not stationary: shocks never fade."


def _invertibility(model: ARIMA) -> Blocks:
    if model.is_invertible:
        yield "Every MA root lies outside the unit circle, so the model is invertible."
    elif "inside" in _position(model.ma_roots[0]):
        yield (
            "An MA root lies inside the unit circle, so the model is not invertible. Swapping each "
            "such root for its reciprocal gives a twin with the same autocovariances:"
        )
        yield from equation(model.invertible_twin())
    else:
        yield "An MA root lies on the unit circle, so the model is not invertible."


def _cycles(ordinary: ARIMA) -> Blocks:
    if not (cycles := ordinary.cycles):
        return
    yield Step(
        "Cycles",
        "A complex pair of AR roots makes the series swing. The reciprocal root's angle $ω$ gives "
        "the period, and its modulus is the factor by which a swing changes in size at each step.",
    )
    period = cycles[0].period
    angle = number(2 * np.pi / period)
    yield Math(f"period = ⟦2π¦ω⟧ = {(TWO_PI / angle).equate(period, 100)}")
    yield table(
        ["modulus", "angle $ω$", "period"],
        lambda c: [to_fixed(c.modulus), to_fixed(2 * np.pi / c.period), to_fixed(c.period, 100)],
        cycles,
    )


def _common_roots(model: ARIMA) -> Blocks:
    if not (pairs := model.common_roots()):
        yield Step("Common roots", "No AR root is close to an MA root, so no factors cancel.")
        return
    distance = {pair: abs(1 / pair[0] - 1 / pair[1]) for pair in pairs}
    cancel = "cancel" if to_short(distance[pairs[0]]) == "0" else "nearly cancel"
    yield Step(
        "Common roots",
        f"An AR factor and an MA factor {cancel}, so a model without both behaves much the same, "
        "and data can hardly tell what their coefficients are.",
    )
    yield table(
        ["AR root", "MA root", "distance between reciprocals"],
        lambda pair: [*map(_complex_text, pair), to_fixed(distance[pair])],
        pairs,
    )
