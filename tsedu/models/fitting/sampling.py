"""Posterior draws around a maximum-likelihood fit.

The prior is flat over stationary, invertible coefficients and over μ and β, and 1/σ² for σ².
Then those three integrate out, and are drawn after a walk over the coefficients alone.
"""

import numpy as np
import pandas as pd

from tsedu.concepts.base import Array
from tsedu.concepts.bayesian import metropolis
from tsedu.core.checks import warn
from tsedu.engine.estimate import Estimate
from tsedu.models.fitting.posterior import Posterior

TUNING_ROUNDS, ROUND = 5, 150
FEW_EFFECTIVE = 50
RIVAL = 3  # in log-likelihood: a lower maximum this close holds real probability


def sample_posterior(estimate: Estimate, draws: int, rng: np.random.Generator) -> Posterior:
    likelihood, orders = estimate.likelihood, estimate.problem.orders
    design, free, n = estimate.problem.design, likelihood.free, estimate.nobs
    if estimate.method != "ml" or estimate.model.sigma2 == 0:
        raise ValueError("Posterior draws need a fit by method='ml' to a series with some noise.")
    df, k = n - len(design.basis), int(free.sum())

    def whole(x: Array) -> Array:
        return orders.with_held(x @ np.eye(len(free))[free])

    def log_density(x: Array) -> float:
        if not orders.is_regular(coef := whole(x)):
            return -np.inf
        # p(φ, θ | y) ∝ S^(−df/2) / (Π L_tt √det G), where Var(μ̂, β̂) = σ² G⁻¹
        at = likelihood(coef[None])
        log_det = np.linalg.slogdet(at.gram[0])[1]
        return -(df * np.log(at.sigma2[0]) + log_det) / 2 - n * at.log_sd[0]

    # Step back from a maximum on the unit circle.
    tries = 0.99 ** np.arange(100)[:, None] * orders.coefficients(estimate.model)[free]
    if not (regular := orders.is_regular(whole(tries))).any():
        raise ValueError("Posterior draws need fixed values that leave the model invertible.")
    here = tries[regular.argmax()]
    # Steps of 2.4/√k standard errors suit a normal hill. Tuning mends that, and is the warm-up.
    variances, axes = np.linalg.eigh(estimate.covariance[np.ix_(*free.nonzero() * 2)])
    L = axes * np.sqrt(variances.clip(1 / n**2, 0.25)) * 2.4 / np.sqrt(k or 1)
    for _ in range(TUNING_ROUNDS):
        trial = metropolis(log_density, here, L, ROUND, rng)
        here, L = trial.draws[-1], L * np.exp(2 * (trial.acceptance_rate - 0.3))
    chain = metropolis(log_density, here, L, draws, rng)

    at = likelihood.heights(arma := whole(chain.draws))
    # σ² = S / χ²_df, and (μ, β) ~ N((μ̂, β̂), σ² G⁻¹)
    sigma2 = n * at.sigma2 / rng.chisquare(df, draws)
    noise = np.linalg.cholesky(np.linalg.inv(at.gram)) @ rng.normal(size=(*at.shift.shape, 1))
    linear = design.coefficients(at.shift + np.sqrt(sigma2)[:, None] * noise[..., 0])
    (ar, ma), mu = orders.polynomials(arma), linear[:, : orders.constant].sum(axis=1)
    coef = pd.DataFrame(np.hstack([arma, linear]), columns=orders.labels)
    result = Posterior(-ar[:, 1:], mu * ar.sum(axis=1), sigma2, None, ma[:, 1:], coef, chain)
    if result.effective_size < FEW_EFFECTIVE:
        warn(
            f"The {draws:,} draws are worth only about {result.effective_size:.0f} independent "
            "ones. Ask for more, or fit a smaller model."
        )
    if any(other.loglik > estimate.loglik - RIVAL for other in estimate.maxima[1:]):
        warn("The likelihood has a second maximum nearly as high, which the draws may miss.")
    return result
