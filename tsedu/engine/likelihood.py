"""The exact Gaussian log-likelihood, with μ, β and σ² at their best for the given coefficients.

    log L = −(n/2) log(2πσ²) − Σ log L_tt − Σ e_t² / (2σ²)

The best σ² is Σ e_t² / n. That leaves log L = −(n/2) (log(2π S/n) + 1), where S is the sum of
squares of e_t × (Π L_tt)^(1/n): so maximum likelihood is a least-squares problem.

These are the fast routes to maximum_likelihood.py, css.py and gls.py in estimation/.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tsedu.concepts.base import Array
from tsedu.concepts.polynomials import CELLS_AT_ONCE
from tsedu.engine import banded
from tsedu.engine.orders import KINDS
from tsedu.engine.problem import Problem

IMPOSSIBLE = 1e120  # the residual of a model that cannot be evaluated


class Evaluation(NamedTuple):
    """The likelihood's parts, with a row for each model."""

    e: Array  # standardised innovations
    log_sd: Array  # the average of log L_tt
    shift: Array  # μ and β, in the coordinates of the problem's design
    gram: Array  # Var(shift) = σ² gram⁻¹, were the ARMA coefficients known

    @property
    def scaled(self) -> Array:
        """The residuals whose sum of squares is S."""
        return self.e * np.exp(self.log_sd)[:, None]

    @property
    def sigma2(self) -> Array:
        return np.einsum("mt,mt->m", self.e, self.e) / self.e.shape[1] + 1e-300

    @property
    def loglik(self) -> Array:
        return -self.e.shape[1] * ((np.log(2 * np.pi * self.sigma2) + 1) / 2 + self.log_sd)


class Heights(NamedTuple):
    """An evaluation without its e_t."""

    loglik: Array
    sigma2: Array
    shift: Array
    gram: Array


class Likelihood:
    """Call it on a stack of coefficient vectors to evaluate them all."""

    # The optimiser moves freely, and reaches an AR part through its partial autocorrelations,
    # tanh(x). An MA part needs no such fence, as a non-invertible model has the likelihood of its
    # invertible twin. So a maximum on the unit circle can be reached.
    # A part with a fixed coefficient has no such coordinates, and is simply barred from crossing.
    fenced = "ar"

    def __init__(self, problem: Problem) -> None:
        self.problem, self.n, self.gaps, o = problem, problem.n, problem.gaps, problem.orders
        kinds, self.free = np.repeat(KINDS, o.sizes), o.free[: o.n_arma]
        fenced = {self.fenced, f"s{self.fenced}"}
        self._mapped = fenced - set(kinds[~self.free])
        self._is_mapped = np.array([kind in self._mapped for kind in kinds], bool)
        self._is_barred = np.array([kind in fenced for kind in kinds], bool) & ~self._is_mapped
        self._at_once = max(
            1, CELLS_AT_ONCE // (len(problem.y) * (problem.reach + len(problem.X) + 2))
        )

    def __call__(self, coef: Array, x: Array | None = None) -> Evaluation:
        """Evaluate each row of coef, for the problem's series and columns or for those in x."""
        x = self.problem.design.series if x is None else x
        step = 1 if self.gaps else self._at_once
        if len(coef) <= step:
            try:
                return self._evaluate(coef, x)
            except np.linalg.LinAlgError:
                if len(coef) == 1:  # so near a unit root that rounding wins: as bad as can be
                    e, k = np.full((1, self.n), IMPOSSIBLE), len(x) - 1
                    return Evaluation(e, np.zeros(1), np.zeros((1, k)), np.eye(k)[None])
                step = (len(coef) + 1) // 2
        parts = [self(coef[i : i + step], x) for i in range(0, len(coef), step)]
        return Evaluation(*map(np.concatenate, zip(*parts, strict=True)))

    def nudged(self, coef: Array) -> Array:
        """The scaled residuals of the optimiser's stack: each point, and then its nudges.

        The best β moves S only to second order. So a long regression keeps each point's β for its
        nudges, which leaves the gradient exact and whitens one series in place of them all.
        """
        series, group = self.problem.design.series, int(self.free.sum()) + 1
        if len(series) <= 2 or self._at_once > 2 * group:
            return self(coef).scaled
        points, rows = self(coef[::group]), []
        for i, (own, shift) in enumerate(zip(points.scaled, points.shift, strict=True)):
            errors = series[:1] - shift @ series[1:]
            rows += [own, *self(coef[i * group + 1 : (i + 1) * group], errors).scaled]
        return np.array(rows)

    def heights(self, coef: Array) -> Heights:
        parts = (self(coef[i : i + self._at_once]) for i in range(0, len(coef), self._at_once))
        kept = [(part.loglik, part.sigma2, part.shift, part.gram) for part in parts]
        return Heights(*map(np.concatenate, zip(*kept, strict=True)))

    @property
    def times(self) -> NDArray[np.intp]:
        """The positions in y of the n values that count."""
        if self.gaps:
            return self.problem.orders.lost + np.flatnonzero(self.gaps.counted)
        return np.arange(len(self.problem.y) - self.n, len(self.problem.y))

    def from_free(self, x: Array) -> Array:
        """The coefficients at the optimiser's position x."""
        o = self.problem.orders
        if o.fixed:
            x = o.with_held(x @ np.eye(o.n_arma)[self.free])
        partials = np.where(self._is_mapped, np.tanh(x) * (1 - 1e-10), x)
        return o.from_partials(partials, self._mapped)

    def to_free(self, coef: Array) -> Array:
        partials = self.problem.orders.to_partials(coef, self._mapped)
        x = np.where(self._is_mapped, np.arctanh(partials.clip(-1 + 1e-9, 1 - 1e-9)), partials)
        return x[..., self.free]

    def allows(self, coef: Array) -> NDArray[np.bool_]:
        """Whether each model is on the right side of the bar."""
        return self.problem.orders.is_regular(coef * self._is_barred)

    def innovations(self, ar: Array, ma: Array, x: Array) -> tuple[Array, Array]:
        """e[series, model] for the rows of x, and L_tt, at the n times that count."""
        if not self.gaps:
            return banded.innovations(ar, ma, x)
        e, sd = self.gaps.innovations(ar[0], ma[0], x)
        return e[:, None, self.gaps.counted], sd[None, self.gaps.counted]

    def _evaluate(self, coef: Array, x: Array) -> Evaluation:
        o = self.problem.orders
        if o.fixed and not self.allows(coef).all():
            raise np.linalg.LinAlgError("The model is barred.")
        e, sd = self.innovations(*o.polynomials(coef), x)
        log_sd = np.log(sd).sum(axis=1) / sd.shape[1]
        if len(e) == 1:
            return Evaluation(e[0], log_sd, np.zeros((len(coef), 0)), np.zeros((len(coef), 0, 0)))
        # Generalised least squares: regress the series' innovations on those of the columns.
        if len(e) == 2:  # the mean alone, which is quicker without matrices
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

    fenced = "ma"  # the recursion below needs invertibility, but not stationarity

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.skipped = problem.orders.ar_lags
        self.n -= self.skipped

    def innovations(self, ar: Array, ma: Array, x: Array) -> tuple[Array, Array]:
        # e_t = x_t − φ₁x_{t−1} − … − φ_p x_{t−p} − θ₁e_{t−1} − … − θ_q e_{t−q}
        z = banded.ar_filtered(ar, x)
        return banded.shocks(ma, z[..., self.skipped :]), np.ones((len(ma), self.n))
