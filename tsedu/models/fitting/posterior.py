"""Posterior draws: exact for an AR(p) (`ts.ar_posterior`), by Metropolis for `fit.posterior`."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from tsedu.concepts import bayesian
from tsedu.concepts.base import Array, limit_work
from tsedu.concepts.bayesian import Chain, effective_size, metropolis
from tsedu.concepts.polynomials import lag_polynomial
from tsedu.concepts.regression import Regression
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import Seed, probability, random_generator, real_numbers, warn, whole_number
from tsedu.core.series import SeriesLike, as_values, require_variation
from tsedu.engine.dispatch import fit_ar_by_ols
from tsedu.engine.estimate import Estimate
from tsedu.engine.orders import MAX_ORDER, Orders
from tsedu.engine.problem import Problem

TUNING_ROUNDS, DRAWS_PER_ROUND = 5, 150
MIN_EFFECTIVE_SIZE = 50
NEAR_MAXIMUM = 3  # a second maximum within this log-likelihood has non-negligible probability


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
        From `fit.posterior`: the Metropolis chain.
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
        """The share of Metropolis proposals that were accepted, or 1 for exact draws."""
        return 1.0 if self.chain is None else self.chain.acceptance_rate

    @cached_property
    def effective_size(self) -> float:
        """The equivalent number of independent draws, for the coefficient that mixes worst."""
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
        """Whether each draw is stationary. The prior of `ts.ar_posterior` does not require it."""
        if self.chain is not None:
            return np.ones(len(self.ar), dtype=bool)
        return (np.abs(self.reciprocal_roots) < 1).all(axis=1)

    @property
    def cycles(self) -> pd.DataFrame:
        """The modulus and period of each draw's largest complex reciprocal root, if it has one."""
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
        share = self.is_stationary.mean()
        return f"{draws:,} posterior draws of an AR({p}), {share:.1%} stationary"


@checks_keywords
def ar_posterior(
    y: SeriesLike, p: int, draws: int = 1000, seed: Seed = None, *, constant: bool = True
) -> Posterior:
    """Draw from the posterior of an AR(p), given its first p values.

    The prior is p(c, φ, σ²) ∝ 1/σ². With b, s² and df from the least-squares regression,
    σ² = df s² / χ²_df, and then (φ, c) is normal with mean b and covariance σ² (XᵀX)⁻¹.

    Examples
    --------
    >>> posterior = ts.ar_posterior(ts.datasets.load("sunspots"), 2, seed=1)
    >>> print(posterior.cycles["period"].median().round())
    11.0
    """
    p, draws = whole_number(p, "p", 1, MAX_ORDER), whole_number(draws, "draws", 1, 100_000)
    limit_work(draws * p**3, "draws × p³")
    values, rng = as_values(y), random_generator(seed)
    require_variation(values, "an autoregression")
    problem = Problem(values, Orders.from_arguments((p, 0, 0), None, constant))
    regression = fit_ar_by_ols(problem).regression
    drawn = bayesian.ar_posterior(values, p, regression, draws, rng)
    coef = pd.DataFrame(drawn.ar, columns=[f"ar{j + 1}" for j in range(p)])
    if problem.orders.constant:
        coef["mean"] = drawn.intercept / (1 - drawn.ar.sum(axis=1))
    no_ma = np.zeros((draws, 0))
    return Posterior(drawn.ar, drawn.intercept, drawn.sigma2, regression, no_ma, coef)


def sample_posterior(estimate: Estimate, draws: int, rng: np.random.Generator) -> Posterior:
    """Return Metropolis draws from the posterior of a model fitted by maximum likelihood.

    The prior is flat over stationary, invertible coefficients and over μ and β, and 1/σ² for σ².
    μ, β and σ² integrate out, so the chain samples the coefficients, and those are drawn after.
    """
    likelihood, orders = estimate.likelihood, estimate.problem.orders
    design, free, n = estimate.problem.design, likelihood.free, estimate.nobs
    if estimate.method != "ml" or estimate.model.sigma2 == 0:
        raise ValueError("Posterior draws need a fit by method='ml' to a series with some noise.")
    df, k = n - len(design.basis), int(free.sum())

    def log_density(x: Array) -> float:
        if not orders.is_stationary_and_invertible(coef := orders.insert_fixed(x)):
            return -np.inf
        # p(φ, θ | y) ∝ S^(−df/2) / (Π L_tt √det G), where Var(μ̂, β̂) = σ² G⁻¹
        value = likelihood(coef[None])
        log_det = np.linalg.slogdet(value.gram[0])[1]
        return -(df * np.log(value.sigma2[0]) + log_det) / 2 - n * value.log_sd[0]

    # Start at the estimate, shrunk towards zero if it has a root on the unit circle.
    starts = 0.99 ** np.arange(100)[:, None] * orders.coefficients(estimate.model)[free]
    if not (regular := orders.is_stationary_and_invertible(orders.insert_fixed(starts))).any():
        raise ValueError("Posterior draws need fixed values that leave the model invertible.")
    position = starts[regular.argmax()]
    # Steps of 2.4/√k standard errors suit a normal posterior. The warm-up rounds then rescale
    # them towards an acceptance rate of 0.3.
    variances, axes = np.linalg.eigh(estimate.covariance[np.ix_(free, free)])
    L = axes * np.sqrt(variances.clip(1 / n**2, 0.25)) * 2.4 / np.sqrt(k or 1)
    for _ in range(TUNING_ROUNDS):
        trial = metropolis(log_density, position, L, DRAWS_PER_ROUND, rng)
        position, L = trial.draws[-1], L * np.exp(2 * (trial.acceptance_rate - 0.3))
    chain = metropolis(log_density, position, L, draws, rng)

    value = likelihood.evaluate_in_batches(arma := orders.insert_fixed(chain.draws))
    # σ² = S / χ²_df, and (μ, β) ~ N((μ̂, β̂), σ² G⁻¹)
    sigma2 = n * value.sigma2 / rng.chisquare(df, draws)
    noise = np.linalg.cholesky(np.linalg.inv(value.gram)) @ rng.normal(size=(*value.shift.shape, 1))
    linear = design.coefficients(value.shift + np.sqrt(sigma2)[:, None] * noise[..., 0])
    (ar, ma), mu = orders.polynomials(arma), linear[:, : orders.constant].sum(axis=1)
    coef = pd.DataFrame(np.hstack([arma, linear]), columns=orders.labels)
    result = Posterior(-ar[:, 1:], mu * ar.sum(axis=1), sigma2, None, ma[:, 1:], coef, chain)
    if result.effective_size < MIN_EFFECTIVE_SIZE:
        warn(
            f"The {draws:,} draws are worth only about {result.effective_size:.0f} independent "
            "ones. Ask for more, or fit a smaller model."
        )
    if any(other.loglik > estimate.loglik - NEAR_MAXIMUM for other in estimate.maxima[1:]):
        warn("The likelihood has a second maximum nearly as high, which the draws may miss.")
    return result
