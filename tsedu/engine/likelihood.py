"""The exact Gaussian log-likelihood, maximised over μ, β and σ² for given ARMA coefficients.

    log L = −(n/2) log(2πσ²) − Σ log L_tt − Σ e_t² / (2σ²)

At its maximum, σ² = Σ e_t² / n. So log L = −(n/2) (log(2π S/n) + 1), where S is the sum of
squares of e_t × (Π L_tt)^(1/n). Maximum likelihood is thus a least-squares problem.

The plain definitions, to which these results are equal, are in concepts/.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import CELLS_AT_ONCE
from tsedu.engine import banded
from tsedu.engine.orders import KINDS
from tsedu.engine.problem import Problem

PENALTY_RESIDUAL = 1e120  # the residual of a model that cannot be evaluated


class Evaluation(NamedTuple):
    """The likelihood's parts, with a row for each model."""

    e: Array  # standardised innovations
    log_sd: Array  # the average of log L_tt
    shift: Array  # μ and β, in the coordinates of the problem's design
    gram: Array  # Var(shift) = σ² gram⁻¹, if the ARMA coefficients are known

    @property
    def scaled(self) -> Array:
        """The residuals whose sum of squares is S."""
        return self.e * np.exp(self.log_sd)[:, None]

    @property
    def restricted(self) -> Array:
        """The same for the restricted likelihood, which has the further term −½ log |gram|."""
        n, k = self.e.shape[1], self.gram.shape[1]
        log_scale = (n * self.log_sd + np.linalg.slogdet(self.gram)[1] / 2) / (n - k)
        return self.e * np.exp(log_scale)[:, None]

    @property
    def sigma2(self) -> Array:
        return np.einsum("mt,mt->m", self.e, self.e) / self.e.shape[1] + 1e-300

    @property
    def loglik(self) -> Array:
        return -self.e.shape[1] * ((np.log(2 * np.pi * self.sigma2) + 1) / 2 + self.log_sd)


class EvaluationSummary(NamedTuple):
    """An Evaluation without its residuals, which take much memory for many models."""

    loglik: Array
    sigma2: Array
    shift: Array
    gram: Array


class Likelihood:
    """The exact likelihood of a problem. Call it with one model's coefficients in each row."""

    # The kind of polynomial whose roots must stay outside the unit circle. Its partial
    # autocorrelations are tanh(x) for an unconstrained x, unless it has a fixed coefficient: then
    # `is_feasible` checks it. MA parts are unconstrained, so that a maximum on the circle can be
    # reached: a non-invertible model has the same likelihood as its invertible equivalent.
    constrained_kind = "ar"

    def __init__(self, problem: Problem) -> None:
        self.problem, self.n, self.gaps, o = problem, problem.n, problem.gaps, problem.orders
        kinds, self.free = np.repeat(KINDS, o.sizes), o.free[: o.n_arma]
        is_constrained = np.array([kind.endswith(self.constrained_kind) for kind in kinds], bool)
        self._transformed = set(kinds[is_constrained]) - set(kinds[~self.free])
        self._is_transformed = np.array([kind in self._transformed for kind in kinds], bool)
        self._is_checked = is_constrained & ~self._is_transformed
        cells_per_model = len(problem.y) * (problem.max_lag + len(problem.X) + 2)
        self._batch_size = max(1, CELLS_AT_ONCE // cells_per_model)

    def __call__(self, coef: Array, x: Array | None = None) -> Evaluation:
        """Evaluate each row of coef. `x` replaces the rows of `problem.design.series`."""
        x = self.problem.design.series if x is None else x
        step = 1 if self.gaps else self._batch_size
        if len(coef) <= step:
            try:
                return self._evaluate(coef, x)
            except np.linalg.LinAlgError:
                if len(coef) == 1:  # the model is not allowed, or is singular to rounding
                    e, k = np.full((1, self.n), PENALTY_RESIDUAL), len(x) - 1
                    return Evaluation(e, np.zeros(1), np.zeros((1, k)), np.eye(k)[None])
                step = (len(coef) + 1) // 2
        parts = [self(coef[i : i + step], x) for i in range(0, len(coef), step)]
        return Evaluation(*map(np.concatenate, zip(*parts, strict=True)))

    def perturbed_residuals(self, coef: Array) -> Array:
        """Return the scaled residuals, where coef has each point followed by its perturbed copies.

        Re-estimating β changes S only to second order. So in a long regression the copies reuse
        their point's β: the gradient is unchanged, and the regressors need not be whitened again.
        """
        series, group = self.problem.design.series, int(self.free.sum()) + 1
        if len(series) <= 2 or self._batch_size > 2 * group:
            return self(coef).scaled
        points, rows = self(coef[::group]), []
        for i, (residuals, shift) in enumerate(zip(points.scaled, points.shift, strict=True)):
            errors = series[:1] - shift @ series[1:]
            rows += [residuals, *self(coef[i * group + 1 : (i + 1) * group], errors).scaled]
        return np.array(rows)

    def evaluate_in_batches(self, coef: Array) -> EvaluationSummary:
        """Evaluate each row of coef in batches, without keeping the residuals."""
        step = self._batch_size
        parts = (self(coef[i : i + step]) for i in range(0, len(coef), step))
        summaries = [(part.loglik, part.sigma2, part.shift, part.gram) for part in parts]
        return EvaluationSummary(*map(np.concatenate, zip(*summaries, strict=True)))

    @property
    def times(self) -> NDArray[np.intp]:
        """The positions in y of the n observations in the likelihood."""
        if self.gaps:
            return self.problem.orders.n_lost + np.flatnonzero(self.gaps.counted)
        return np.arange(len(self.problem.y) - self.n, len(self.problem.y))

    def from_unconstrained(self, x: Array) -> Array:
        """Convert the optimiser's unconstrained parameters x to ARMA coefficients."""
        o = self.problem.orders
        x = o.insert_fixed(x) if o.fixed else x
        partials = np.where(self._is_transformed, np.tanh(x) * (1 - 1e-10), x)
        return o.from_partials(partials, self._transformed)

    def to_unconstrained(self, coef: Array) -> Array:
        partials = self.problem.orders.to_partials(coef, self._transformed)
        x = np.where(self._is_transformed, np.arctanh(partials.clip(-1 + 1e-9, 1 - 1e-9)), partials)
        return x[..., self.free]

    def is_feasible(self, coef: Array) -> NDArray[np.bool_]:
        """Whether each model meets the constraints that `from_unconstrained` does not enforce."""
        return self.problem.orders.is_stationary_and_invertible(coef * self._is_checked)

    def innovations(self, ar: Array, ma: Array, x: Array) -> tuple[Array, Array]:
        """Return e[series, model, t] for the rows of x, and L_tt, at each of `times`."""
        if not self.gaps:
            return banded.innovations(ar, ma, x)
        e, sd = self.gaps.innovations(ar[0], ma[0], x)
        return e[:, None, self.gaps.counted], sd[None, self.gaps.counted]

    def _evaluate(self, coef: Array, x: Array) -> Evaluation:
        o = self.problem.orders
        if o.fixed and not self.is_feasible(coef).all():
            raise np.linalg.LinAlgError("The model is outside the allowed region.")
        e, sd = self.innovations(*o.polynomials(coef), x)
        log_sd = np.log(sd).sum(axis=1) / sd.shape[1]
        if len(e) == 1:
            return Evaluation(e[0], log_sd, np.zeros((len(coef), 0)), np.zeros((len(coef), 0, 0)))
        # Generalised least squares: regress the series' innovations on those of the columns.
        if len(e) == 2:  # one column, such as the mean, is faster without matrices
            cross, weight = np.einsum("imt,mt->im", e, e[1])[..., None]
            shift = cross / (weight := weight + 1e-300)
            return Evaluation(e[0] - shift * e[1], log_sd, shift, weight[..., None])
        columns = e[1:].transpose(1, 0, 2)
        products = columns @ e.transpose(1, 2, 0)
        gram = products[..., 1:]
        shift = np.linalg.solve(gram, products[..., :1])[..., 0].astype(float)
        return Evaluation(e[0] - (shift[:, None] @ columns)[:, 0], log_sd, shift, gram)


class ConditionalLikelihood(Likelihood):
    """The likelihood given the first p values, with the shocks before them taken as zero.

    Every L_tt is then 1, so S is the conditional sum of squares.
    """

    constrained_kind = "ma"  # the recursion below needs invertibility, but not stationarity

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.skipped = problem.orders.ar_lags
        self.n -= self.skipped

    def innovations(self, ar: Array, ma: Array, x: Array) -> tuple[Array, Array]:
        # e_t = x_t − φ₁x_{t−1} − … − φ_p x_{t−p} − θ₁e_{t−1} − … − θ_q e_{t−q}
        z = banded.ar_filtered(ar, x)
        return banded.shocks(ma, z[..., self.skipped :]), np.ones((len(ma), self.n))
