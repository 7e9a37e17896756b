"""The ARIMA process and everything that follows from its coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import toeplitz

from tsedu.concepts import polynomials
from tsedu.concepts.base import Array
from tsedu.concepts.correlation import durbin_levinson
from tsedu.concepts.polynomials import Roots, lag_polynomial, multiply_out, roots_of
from tsedu.concepts.processes import arma_acvf, psi_weights
from tsedu.concepts.spectra import spectral_density
from tsedu.core import checks
from tsedu.core.api_hints import SuggestsAttributes, checks_keywords, rejects_data
from tsedu.core.checks import Seed, real_number, real_numbers, whole_number
from tsedu.core.text import equation as write


class Cycle(NamedTuple):
    """A pair of complex reciprocal AR roots r e^{±iω}: its modulus r and its period 2π/ω."""

    modulus: float
    period: float


def order_name(order: tuple[int, int, int], seasonal: tuple[int, int, int, int]) -> str:
    """The orders as R prints them, such as ARIMA(0,1,1)(0,1,1)[12]."""
    name = "ARIMA({},{},{})".format(*order)
    return name + "({},{},{})[{}]".format(*seasonal) if any(seasonal[:3]) else name


@rejects_data
@dataclass(frozen=True, repr=False)
class ARIMA(SuggestsAttributes):
    """The process φ(B) Φ(Bˢ) (w_t − μ) = θ(B) Θ(Bˢ) ε_t, with w_t = (1 − B)ᵈ (1 − Bˢ)ᴰ y_t.

    Parameters
    ----------
    ar, seasonal_ar : list of float
        The coefficients in φ(B) = 1 − φ₁B − … and Φ(Bˢ) = 1 − Φ₁Bˢ − ….
    ma, seasonal_ma : list of float
        The coefficients in θ(B) = 1 + θ₁B + … and Θ(Bˢ) = 1 + Θ₁Bˢ + …. Note the plus.
    mean : float
        μ, the mean of the differenced series.
    sigma2 : float
        The variance of the shocks ε_t.
    d, seasonal_d, period : int
        d, D and s.

    Examples
    --------
    >>> model = ts.ARIMA(ar=[0.5, 0.25], ma=[0.4], mean=1.0)
    >>> print(model)
    (1 − 0.5B − 0.25B²)(y_t − 1) = (1 + 0.4B) ε_t,  σ² = 1
    >>> model.is_stationary, model.intercept
    (True, 0.25)
    """

    ar: Sequence[float] | Array = ()
    ma: Sequence[float] | Array = ()
    mean: float = 0.0
    sigma2: float = 1.0
    d: int = 0
    seasonal_ar: Sequence[float] | Array = ()
    seasonal_ma: Sequence[float] | Array = ()
    seasonal_d: int = 0
    period: int = 1

    def __post_init__(self) -> None:
        checked = {
            "mean": real_number(self.mean, "mean"),
            "sigma2": real_number(self.sigma2, "sigma2"),
            "d": whole_number(self.d, "d", 0, checks.MAX_DIFFERENCES),
            "seasonal_d": whole_number(self.seasonal_d, "seasonal_d", 0, checks.MAX_DIFFERENCES),
            "period": whole_number(self.period, "period", 1, checks.MAX_PERIOD),
        }
        vars(self).update(checked)
        for name in ("ar", "ma", "seasonal_ar", "seasonal_ma"):
            vars(self)[name] = tuple(real_numbers(getattr(self, name), name).tolist())
        if self.sigma2 < 0:
            raise ValueError(f"sigma2 is a variance and cannot be negative, as {self.sigma2} is.")
        if self.period == 1 and any(self.seasonal_order[:3]):
            raise ValueError("Seasonal terms need a period of 2 or more, such as period=12.")

    @classmethod
    def from_roots(
        cls, ar: ArrayLike = (), ma: ArrayLike = (), *, mean: float = 0.0, sigma2: float = 1.0
    ) -> "ARIMA":
        """The ARMA model whose polynomials φ(z) and θ(z) have these roots.

        >>> ts.ARIMA.from_roots(ar=[2, -4]).ar
        (0.25, 0.125)
        """
        return cls(-polynomials.from_roots(ar)[1:], polynomials.from_roots(ma)[1:], mean, sigma2)

    @classmethod
    def from_cycle(
        cls, modulus: float, period: float, *, mean: float = 0.0, sigma2: float = 1.0
    ) -> "ARIMA":
        """The AR(2) with reciprocal roots r e^{±2πi/λ}: φ₁ = 2r cos(2π/λ) and φ₂ = −r².

        >>> np.round(ts.ARIMA.from_cycle(0.9, 6).ar, 2)
        array([ 0.9 , -0.81])
        """
        r = real_number(modulus, "modulus", above=0)
        if real_number(period, "period") < 2:
            raise ValueError(f"The shortest cycle has a period of 2 steps, not {period}.")
        return cls([2 * r * np.cos(2 * np.pi / period), -(r**2)], mean=mean, sigma2=sigma2)

    # Orders and polynomials

    @property
    def order(self) -> tuple[int, int, int]:
        """(p, d, q)."""
        return len(self.ar), self.d, len(self.ma)

    @property
    def seasonal_order(self) -> tuple[int, int, int, int]:
        """(P, D, Q, s)."""
        return len(self.seasonal_ar), self.seasonal_d, len(self.seasonal_ma), self.period

    @property
    def name(self) -> str:
        """The orders, such as "ARIMA(0,1,1)(0,1,1)[12]"."""
        return order_name(self.order, self.seasonal_order)

    @property
    def ar_polynomial(self) -> Array:
        """φ(B) Φ(Bˢ), by rising power of B."""
        return multiply_out(-np.array(self.ar), -np.array(self.seasonal_ar), self.period) + 0

    @property
    def ma_polynomial(self) -> Array:
        """θ(B) Θ(Bˢ), by rising power of B."""
        return multiply_out(np.array(self.ma), np.array(self.seasonal_ma), self.period) + 0

    @property
    def differencing_polynomial(self) -> Array:
        """(1 − B)ᵈ (1 − Bˢ)ᴰ, by rising power of B."""
        return polynomials.differencing_polynomial(self.d, self.seasonal_d, self.period)

    @property
    def full_ar_polynomial(self) -> Array:
        """φ(B) Φ(Bˢ) (1 − B)ᵈ (1 − Bˢ)ᴰ: the whole polynomial that multiplies y_t."""
        return np.convolve(self.ar_polynomial, self.differencing_polynomial)

    @property
    def intercept(self) -> float:
        """c = μ φ(1) Φ(1)."""
        return self.mean * (1 - sum(self.ar)) * (1 - sum(self.seasonal_ar))

    def differenced(self) -> "ARIMA":
        """The ARMA model that the differenced series w_t follows."""
        return replace(self, d=0, seasonal_d=0)

    # Roots

    def _roots(self, ordinary: ArrayLike, seasonal: ArrayLike) -> Roots:
        both = roots_of(ordinary), roots_of(seasonal, self.period)
        return polynomials.nearest_first(np.concatenate(both))

    @property
    def ar_roots(self) -> Roots:
        """The roots of φ(z) Φ(zˢ), smallest first. The differences' unit roots are left out."""
        return self._roots(np.negative(self.ar), np.negative(self.seasonal_ar))

    @property
    def ma_roots(self) -> Roots:
        """The roots of θ(z) Θ(zˢ), smallest first."""
        return self._roots(self.ma, self.seasonal_ma)

    @property
    def ar_reciprocal_roots(self) -> Roots:
        """1/z for each AR root z: inside the unit circle when the model is stationary."""
        return 1 / self.ar_roots

    @property
    def ma_reciprocal_roots(self) -> Roots:
        """1/z for each MA root z: inside the unit circle when the model is invertible."""
        return 1 / self.ma_roots

    @property
    def is_stationary(self) -> bool:
        """Whether there is no differencing, and every AR root lies outside the unit circle."""
        return self.d + self.seasonal_d == 0 and self._ar_is_stationary

    @property
    def is_invertible(self) -> bool:
        """Whether every MA root lies outside the unit circle."""
        return _roots_are_outside(self.ma) and _roots_are_outside(self.seasonal_ma)

    @property
    def _ar_is_stationary(self) -> bool:
        return all(_roots_are_outside(np.negative(phi)) for phi in (self.ar, self.seasonal_ar))

    @property
    def cycles(self) -> list[Cycle]:
        """The modulus and period of each complex pair of reciprocal AR roots, largest first."""
        upper = [z for z in self.ar_reciprocal_roots if z.imag > 0]
        return [Cycle(float(abs(z)), float(2 * np.pi / np.angle(z))) for z in upper]

    def common_roots(self, tolerance: float = 0.1) -> list[tuple[complex, complex]]:
        """Pairs of an AR and an MA root whose reciprocals are within `tolerance`, closest first.

        Such factors nearly cancel. Seasonal factors are compared as polynomials in Bˢ.

        >>> ts.ARIMA(ar=[0.5], ma=[-0.5]).common_roots()
        [((2+0j), (2+0j))]
        """
        tolerance = real_number(tolerance, "tolerance", above=0)
        pairs = []
        for phi, theta in (self.ar, self.ma), (self.seasonal_ar, self.seasonal_ma):
            if len(phi) and len(theta):
                a, m = roots_of(np.negative(phi)), roots_of(theta)
                distance = np.abs(1 / a[:, None] - 1 / m)
                while distance.size and distance.min() <= tolerance:
                    i, j = np.unravel_index(distance.argmin(), distance.shape)
                    pairs.append((complex(a[i]) + 0, complex(m[j]) + 0))
                    distance[i, :] = distance[:, j] = np.inf  # a root cancels only once
        return sorted(pairs, key=lambda pair: abs(1 / pair[0] - 1 / pair[1]))

    def invertible_twin(self) -> "ARIMA":
        """The model with the same autocovariances and no MA root inside the unit circle.

        >>> print(ts.ARIMA(ma=[2.0]).invertible_twin())
        y_t = (1 + 0.5B) ε_t,  σ² = 4
        """
        ma, factor = polynomials.reflect_roots(lag_polynomial(self.ma))
        seasonal, seasonal_factor = polynomials.reflect_roots(lag_polynomial(self.seasonal_ma))
        sigma2 = self.sigma2 * factor * seasonal_factor
        return replace(self, ma=ma[1:], seasonal_ma=seasonal[1:], sigma2=sigma2)

    # Weights, moments and spectrum

    @checks_keywords
    def psi_weights(self, lags: int) -> Array:
        """ψ₀ … ψ_lags in y_t = ψ(B) ε_t, where ψ(B) = θ(B) / φ(B), differences included.

        >>> ts.ARIMA(ar=[0.5], ma=[0.4]).psi_weights(3)
        array([1.   , 0.9  , 0.45 , 0.225])
        """
        return _divide_polynomials(self.ma_polynomial, self.full_ar_polynomial, lags)

    @checks_keywords
    def pi_weights(self, lags: int) -> Array:
        """π₀ … π_lags in π(B) y_t = ε_t, where π(B) = 1 / ψ(B) = 1 + π₁B + ….

        >>> ts.ARIMA(ma=[0.5]).pi_weights(3)
        array([ 1.   , -0.5  ,  0.25 , -0.125])
        """
        return _divide_polynomials(self.full_ar_polynomial, self.ma_polynomial, lags)

    def _require_stationary(self, what: str) -> None:
        if self.d + self.seasonal_d:
            raise ValueError(
                f"{self.name} is not stationary, so it has no {what}. "
                "Ask model.differenced() for that of the differenced series."
            )
        if not self.is_stationary:
            raise ValueError(
                f"This model is not stationary, so it has no {what}: an AR root has modulus "
                f"{abs(self.ar_roots[0]):.4g}, and every one must be above 1."
            )

    def _unit_autocovariances(self, lags: int, what: str) -> Array:
        self._require_stationary(what)
        phi, theta = -self.ar_polynomial[1:], self.ma_polynomial[1:]
        whole_number(len(phi), "The longest AR lag", 0, checks.MAX_PERIOD)
        return arma_acvf(phi, theta, whole_number(lags, "lags"))

    @checks_keywords
    def acvf(self, lags: int) -> Array:
        """The exact autocovariances γ₀ … γ_lags.

        >>> ts.ARIMA(ma=[0.5], sigma2=4).acvf(2)
        array([5., 2., 0.])
        """
        return self.sigma2 * self._unit_autocovariances(lags, "autocovariance function")

    @checks_keywords
    def acf(self, lags: int) -> Array:
        """The exact autocorrelations ρ_k = γ_k / γ₀, for k = 0 … lags.

        >>> ts.ARIMA(ar=[0.5]).acf(3)
        array([1.   , 0.5  , 0.25 , 0.125])
        """
        gamma = self._unit_autocovariances(lags, "autocorrelation function")
        return gamma / gamma[0]

    @checks_keywords
    def pacf(self, lags: int) -> Array:
        """The exact partial autocorrelations φ_kk, for k = 0 … lags.

        >>> ts.ARIMA(ar=[0.5, 0.25]).pacf(3).round(3)
        array([1.   , 0.667, 0.25 , 0.   ])
        """
        partial = durbin_levinson(self.acf(whole_number(lags, "lags", 0, checks.MAX_PARTIALS))).pacf
        if not (any(self.ma) or any(self.seasonal_ma)):
            partial[len(self.ar_polynomial) :] = 0  # the cut-off is exact, free of rounding
        return partial

    def spectrum(self, omega: ArrayLike) -> Array:
        """The spectral density σ² |θ(e^{−iω})|² / (2π |φ(e^{−iω})|²), for ω in radians.

        >>> 2 * np.pi * ts.ARIMA(ar=[0.5]).spectrum([0.0])
        array([4.])
        """
        self._require_stationary("spectral density")
        omega = real_numbers(np.ravel(omega), "omega").reshape(np.shape(omega))
        return spectral_density(-self.ar_polynomial[1:], self.ma_polynomial[1:], self.sigma2, omega)

    # Simulation

    @checks_keywords
    def simulate(
        self, n: int | None = None, seed: Seed = None, *, shocks: ArrayLike | None = None
    ) -> Array:
        """Draw y₁ … y_n.

        A stationary w_t starts in its stationary distribution, so no burn-in is needed. Any other
        starts with past values of μ and past shocks of 0. Differences are summed from zero.

        Parameters
        ----------
        n : int
            How many values. It may be left out when `shocks` is given.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same path.
        shocks : list of float, optional
            ε₁ … ε_n themselves, not scaled by σ. Past values are then μ, and past shocks 0.

        Examples
        --------
        >>> ts.ARIMA(ar=[0.5]).simulate(shocks=[1, 0, 0, 2])
        array([1.   , 0.5  , 0.25 , 2.125])
        """
        ar, ma, w = self.ar_polynomial, self.ma_polynomial, None
        if shocks is not None:
            checks.warn_unused("the shocks are given", seed=seed is not None)
            epsilon, sigma = real_numbers(shocks, "shocks"), 1.0
            if len(epsilon) != whole_number(len(epsilon) if n is None else n, "n", 1):
                raise ValueError(f"There are {len(epsilon)} shocks, but n is {n}.")
        else:
            rng = checks.random_generator(seed)
            epsilon, sigma = rng.standard_normal(whole_number(n, "n", 1)), np.sqrt(self.sigma2)
            if len(ar) + len(ma) > 2 and self._ar_is_stationary:
                w = _stationary_path(ar, ma, epsilon, rng)
        if w is None:  # solve φ(B) w_t = θ(B) ε_t, with zeros before t = 1
            w = polynomials.solve(ar, polynomials.apply(ma, epsilon))
        y = polynomials.solve(self.differencing_polynomial, self.mean + sigma * w)
        return _require_finite(y)

    # Display

    @checks_keywords
    def equation(self, *, ma_sign: str = "+", latex: bool = False) -> str:
        """The model's equation. `ma_sign="-"` names the MA terms as Box and Jenkins do.

        >>> print(ts.ARIMA(ma=[0.4], d=1).equation(ma_sign="-"))
        (1 − B) y_t = (1 − θ₁B) ε_t,  θ₁ = −0.4,  σ² = 1
        """
        ma_sign = checks.one_of(ma_sign, "ma_sign", ["+", "-"])
        return write.on_one_line(model_formulas(self, ma_sign=ma_sign), latex)

    def __repr__(self) -> str:
        return self.equation()

    def _repr_latex_(self) -> str:
        return f"${self.equation(latex=True)}$"


def model_formulas(model: ARIMA, letter: str = "y", ma_sign: str = "+") -> list[str]:
    """Return the model's equation for the series `letter`, and then its symbols' values."""
    s, values = model.period, []
    ar = write.lag_factor(np.negative(model.ar))
    ar += write.lag_factor(np.negative(model.seasonal_ar), s)
    w = f"{write.differences(model.d, model.seasonal_d, s)} {letter}_t"
    if model.mean:
        w = w.strip() + write.signed_term(-model.mean)
    left = f"{ar}({w})" if ar and model.mean else f"{ar}{w}".strip()
    if ma_sign == "+":
        ma = write.lag_factor(model.ma) + write.lag_factor(model.seasonal_ma, s)
    else:
        ma = write.symbolic_factor("θ", len(model.ma))
        ma += write.symbolic_factor("Θ", len(model.seasonal_ma), s)
        for name, theta in ("θ", model.ma), ("Θ", model.seasonal_ma):
            values += [f"{name}_{{{j}}} = {write.coefficient(-c)}" for j, c in enumerate(theta, 1)]
    right = f"{ma} ε_t".strip()
    return [f"{left} = {right}", *values, f"σ^{{2}} = {write.coefficient(model.sigma2)}"]


def _roots_are_outside(coefficients: ArrayLike) -> bool:
    modulus = polynomials.smallest_modulus(np.array(coefficients), 1.001)
    return polynomials.outside_unit_circle(modulus)


def _divide_polynomials(numerator: Array, denominator: Array, lags: int) -> Array:
    with np.errstate(all="ignore"):
        weights = psi_weights(-denominator[1:], numerator[1:], whole_number(lags, "lags"))
    return _require_finite(weights)


def _stationary_path(ar: Array, ma: Array, epsilon: Array, rng: np.random.Generator) -> Array:
    """Return w_t = θ(B) x_t, where φ(B) x_t = ε_t, drawing x before t = 1 as stationary."""
    before = max(len(ar), len(ma)) - 1
    whole_number(before, "The longest lag of a path that starts in its stationary law", 0, 4_000)
    covariance = toeplitz(arma_acvf(-ar[1:], np.zeros(0), before - 1))
    # The symmetric square root is unique, so a seed gives the same path on every machine.
    values, vectors = np.linalg.eigh(covariance)
    past = (vectors * np.sqrt(values.clip(0))) @ vectors.T @ rng.standard_normal(before)
    x = polynomials.solve(ar, epsilon, past[before - len(ar) + 1 :])
    return polynomials.apply(ma, np.concatenate([past, x]))[before:]


def _require_finite(values: Array) -> Array:
    if not np.isfinite(values).all():
        raise ValueError(
            f"This model explodes past the largest number a computer holds after "
            f"{np.argmin(np.isfinite(values)):,} steps. Ask for fewer."
        )
    return values
