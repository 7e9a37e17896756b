"""The name and the ACF and PACF pattern of each ARMA(p, q), and samples that show the pattern."""

import numpy as np

from tsedu import ARIMA, acf, fit, pacf
from tsedu.concepts.base import Array
from tsedu.core.checks import suppress_warnings
from tsedu.engine.polynomials import ar_from_partials
from tsedu.models.correlation import Correlogram

LAGS = 12  # the last lag that `clear_sample` checks


def order_name(p: int, q: int) -> str:
    """Return the name of the order, such as "AR(2)" or "white noise"."""
    if p and q:
        return f"ARMA({p},{q})"
    return f"AR({p})" if p else f"MA({q})" if q else "white noise"


def name_with_article(p: int, q: int) -> str:
    """Return the name as it stands in a sentence: "an AR(2)", but "white noise"."""
    return f"an {order_name(p, q)}" if p or q else order_name(p, q)


def signature(p: int, q: int) -> str:
    """Return a clause that says where this order's ACF and PACF cut off or tail off."""
    if p and q:
        return "the ACF and the PACF both tail off"
    if p:
        return f"the ACF tails off, and the PACF cuts off after lag {p}"
    if q:
        return f"the ACF cuts off after lag {q}, and the PACF tails off"
    return "the ACF and the PACF are zero at every lag"


def format_coefs(model: ARIMA) -> str:
    """Return text such as "φ₁ = 0.70, θ₁ = −0.25", for orders up to 2."""
    return ", ".join(
        f"{letter}{index} = {round(value, 2) + 0:.2f}".replace("-", "−")
        for letter, values in (("φ", model.ar), ("θ", model.ma))
        for index, value in zip("₁₂", values, strict=False)
    )


def quick_fit(y: Array, p: int, q: int) -> ARIMA:
    """Return the ARMA(p, q) fitted from one starting point, with its warnings suppressed."""
    with suppress_warnings():
        return fit(y, (p, 0, q), starts=1).model


def clear_sample(p: int, q: int, n: int, rng: np.random.Generator) -> tuple[ARIMA, Array]:
    """Return a random ARMA(p, q), p + q ≤ 2, and a path whose ACF and PACF show its pattern."""
    while True:
        model = _random_model(p, q, rng)
        y = model.simulate(n, seed=rng)
        if (_tails_off(acf(y, LAGS)) if p else _cuts_off(acf(y, LAGS), q)) and (
            _tails_off(pacf(y, LAGS)) if q else _cuts_off(pacf(y, LAGS), p)
        ):
            return model, y


def _random_model(p: int, q: int, rng: np.random.Generator) -> ARIMA:
    # Partial autocorrelations inside (−1, 1) give roots outside the unit circle.
    partials = rng.uniform(0.45, 0.9, p + q) * rng.choice([-1, 1], p + q)
    if p and q:  # with opposite signs, φ and θ would nearly cancel
        partials[1] = -np.copysign(partials[1], partials[0])
    ar, ma = ar_from_partials(partials[:p]), -ar_from_partials(partials[p:])
    return ARIMA(ar.round(2), ma.round(2))


def _relative_to_band(correlogram: Correlogram) -> Array:
    """Return the absolute correlations by lag, divided by the half-width of the 95% band."""
    return np.abs(correlogram) / correlogram.band()[1]


def _cuts_off(correlogram: Correlogram, lag: int) -> bool:
    """Whether `lag` is well outside the band, later lags to 5 inside, and the rest nearly so."""
    size = _relative_to_band(correlogram)
    near, far = size[lag + 1 : 6], size[6:]
    return bool(size[lag] > 1.5 and near.max() < 0.9 and far.max() < 1.2 and sum(far > 1) <= 1)


def _tails_off(correlogram: Correlogram) -> bool:
    """Whether three of lags 1 to 6 are outside the band, and lag 3 or 4 is well outside it."""
    size = _relative_to_band(correlogram)
    return bool(size[3:5].max() > 1.4 and sum(size[1:7] > 1) >= 3)
