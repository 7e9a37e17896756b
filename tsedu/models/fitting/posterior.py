"""Posterior draws, and an AR(p)'s in closed form under the reference prior p(c, φ, σ²) ∝ 1/σ²."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from tsedu.concepts.base import Array
from tsedu.concepts.bayesian import Chain, effective_size
from tsedu.concepts.polynomials import lag_polynomial
from tsedu.concepts.regression import Regression
from tsedu.core.checks import probability, real_numbers


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    """Draws of a model, one in each row of `ar`, `ma`, `intercept` and `sigma2`.

    Seasonal terms are multiplied out, and any differences left out.

    Attributes
    ----------
    coef : DataFrame
        The draws under the names of `fit.coef`.
    regression : Regression or None
        From `ts.ar_posterior`: the least-squares fit on which the draws are centred.
    chain : Chain or None
        From `fit.posterior`: the Metropolis sampler's walk.
    """

    ar: Array
    intercept: Array
    sigma2: Array
    regression: Regression | None
    ma: Array
    coef: pd.DataFrame
    chain: Chain | None = None

    @property
    def acceptance_rate(self) -> float:
        """The share of proposed steps that the sampler took. Exact draws are all taken."""
        return 1.0 if self.chain is None else self.chain.acceptance_rate

    @cached_property
    def effective_size(self) -> float:
        """How many independent draws these are worth, for the coefficient that mixes worst."""
        columns = () if self.chain is None else self.chain.draws.T
        return min(map(effective_size, columns), default=len(self.sigma2))

    @cached_property
    def reciprocal_roots(self) -> np.ndarray:
        """For each draw, the eigenvalues of its companion matrix."""
        draws, p = self.ar.shape
        companion = np.tile(np.eye(p, k=-1), (draws, 1, 1))
        companion[:, :1] = self.ar[:, None]
        return np.linalg.eigvals(companion).astype(complex)

    @property
    def is_stationary(self) -> np.ndarray:
        """For each draw. The prior of `ts.ar_posterior` does not insist on it."""
        if self.chain is not None:
            return np.ones(len(self.ar), dtype=bool)
        return (np.abs(self.reciprocal_roots) < 1).all(axis=1)

    @property
    def cycles(self) -> pd.DataFrame:
        """The modulus and period of the strongest complex pair, for each draw that has one."""
        upper = np.where(self.reciprocal_roots.imag > 0, self.reciprocal_roots, 0)
        upper = np.pad(upper, [(0, 0), (0, 1)])  # a pure MA has no root at all
        z = pd.Series(upper[np.arange(len(upper)), np.abs(upper).argmax(axis=1)])
        z = z[z != 0]
        return pd.DataFrame({"modulus": z.abs(), "period": 2 * np.pi / np.angle(z)})

    def spectra(self, omega: ArrayLike) -> Array:
        """The spectral density σ² |θ(e^{−iω})|² / (2π |φ(e^{−iω})|²) of each stationary draw."""
        keep, z = self.is_stationary, np.exp(-1j * real_numbers(omega, "omega"))
        if not keep.any():
            raise ValueError(
                "No draw is stationary, so none has a spectrum. Difference the series."
            )
        phi, theta = (polyval(z, lag_polynomial(c[keep]).T) for c in (-self.ar, self.ma))
        return self.sigma2[keep, None] * np.abs(theta) ** 2 / (2 * np.pi * np.abs(phi) ** 2)

    def spectrum_band(self, omega: ArrayLike, level: float = 0.95) -> tuple[Array, Array]:
        """The lower and upper ends, at each ω, of the central `level` of `spectra`."""
        tail = (1 - probability(level)) / 2
        lower, upper = np.quantile(self.spectra(omega), [tail, 1 - tail], axis=0)
        return lower, upper

    def __repr__(self) -> str:
        draws, p = self.ar.shape
        if self.chain is not None:
            return (
                f"{draws:,} Metropolis draws of {', '.join([*self.coef, 'σ²'])}: acceptance rate "
                f"{self.acceptance_rate:.0%}, effective sample size {self.effective_size:,.0f}"
            )
        return (
            f"{draws:,} posterior draws of an AR({p}), {self.is_stationary.mean():.1%} stationary"
        )
