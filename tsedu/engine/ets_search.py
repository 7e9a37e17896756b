"""Maximum likelihood for the ETS models that share a kind of season, all in one search."""

from typing import Any

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.decomposition import classical_decomposition
from tsedu.concepts.smoothing import Parameters, ets_likelihood, ets_ma_polynomial, ets_recursion
from tsedu.engine.ets_forms import Form
from tsedu.engine.ets_optimiser import minimise_in_bounds

# α, β/α, γ/(1 − α) and φ. There is often one maximum with weights near zero, and one elsewhere.
STARTS = [(0.02, 0.1, 0.0, 0.97), (0.3, 0.1, 0.6, 0.95), (0.8, 0.4, 0.1, 0.85)]
LOWER_BOUNDS, UPPER_BOUNDS = (1e-4, 0, 0, 0.8), (1 - 1e-4, 1, 1, 0.98)


def is_invertible(p: Parameters) -> bool:
    """Return whether the equivalent ARIMA model has no MA root inside the unit circle."""
    if not (p.beta and p.gamma):  # then 0 ≤ β ≤ α and 0 ≤ γ ≤ 1 − α are enough
        return True
    theta = ets_ma_polynomial(p.alpha, p.beta, p.gamma, p.phi, len(p.season))
    return bool(np.abs(np.roots(theta)).max() < 1 + 1e-6)


class ETSProblem:
    """ETS models with the same kind of season, which are fitted to y in one run of the optimiser.

    They share the parameter vector x: α, β/α, γ/(1 − α), φ, ℓ₀, b₀, and all the seasonal states but
    one. The states are centred on the first values and scaled, so that units do not matter.
    """

    def __init__(self, y: Array, forms: list[Form], period: int, given: dict[str, Any]) -> None:
        self.y, self.forms, self.given = y, forms, given
        self.s = 1 if forms[0].season == "N" else period
        self.multiplicative = forms[0].season == "M"
        self.neutral = 1.0 if self.multiplicative else 0.0  # the seasonal state with no effect
        self.centre = float(np.nanmean(y[: max(self.s, 4)]))
        self.spread = float(np.nanstd(y)) or abs(self.centre) or 1.0
        # In a fast-growing series, the first values are far smaller than the standard deviation.
        self.scale = min(self.spread, self.centre) if np.nanmin(y) > 0 else self.spread
        self.season_scale = self.scale / self.centre if self.multiplicative else self.scale
        self.relative = np.array([f.error == "M" for f in forms])
        self.has_trend = np.array([f.trend != "N" for f in forms])
        self.is_damped = np.array([f.trend == "Ad" for f in forms])

    def parameters(self, x: Array, model: Any) -> Parameters:
        """Convert x to Parameters: one vector for one model, or a row for each entry of `model`."""
        alpha, beta, gamma, phi, level, slope, *seasons = x.T.copy()
        free = Parameters(
            alpha,
            np.where(self.has_trend[model], beta * alpha, 0.0),
            gamma * (1 - alpha) if self.s > 1 else np.zeros_like(gamma),
            np.where(self.is_damped[model], phi, 1.0),
            self.centre + self.scale * level,
            self.scale * slope * self.has_trend[model],
            self.neutral + self.season_scale * np.array([*seasons, 0 * alpha - sum(seasons)]),
        )
        ones = np.ones_like(alpha)
        fixed = {name: np.multiply.outer(value, ones) for name, value in self.given.items()}
        return free._replace(**fixed)

    def residuals(self, x: Array, model: np.ndarray) -> Array:
        p, present = self.parameters(x, model), ~np.isnan(self.y)
        shift = 0 if self.multiplicative else self.centre  # so that a high level costs no precision
        if shift and "level" not in self.given:
            p = p._replace(level=self.scale * x[:, 4])
        else:
            p = p._replace(level=p.level - shift)
        fitted = ets_recursion(self.y - shift, p, self.multiplicative).fitted[present]
        e, relative = (self.y[present, None] - shift - fitted) / self.spread, self.relative[model]
        e[:, relative] = ets_likelihood(e[:, relative], fitted[:, relative] + shift).scaled
        # A multiplicative error or season needs positive fitted values, so penalise any others.
        e[:, (relative | self.multiplicative) & (fitted.min(axis=0) + shift <= 0)] *= 100
        return e

    def is_admissible(self, x: Array, model: np.ndarray) -> np.ndarray:
        p = self.parameters(x, model)
        rows = zip(*p[:6], np.transpose(p.season), strict=True)
        return np.array([is_invertible(Parameters(*row)) for row in rows], bool)

    def initial_states(self, alpha: float, trend: bool) -> Array:
        """Return starting ℓ₀, b₀ and seasons, scaled as in x. A smaller α uses more of the data."""
        t, present = np.arange(len(self.y)), ~np.isnan(self.y)
        y = np.interp(t, t[present], self.y[present])
        season = self.given.get("season", np.full(self.s, self.neutral))
        if self.s > 1 and "season" not in self.given:
            first_cycles = y[: max(3, int(0.5 / alpha)) * self.s]
            season = classical_decomposition(first_cycles, self.s, self.multiplicative).pattern
        y = y / np.resize(season, len(y)) if self.multiplicative else y - np.resize(season, len(y))
        first = (y[: int(4 / alpha)] - self.centre) / self.scale
        columns = np.c_[np.ones_like(t), t + 1 if trend else np.zeros_like(t)]
        line = np.linalg.lstsq(columns[: len(first)], first, rcond=None)[0]
        return np.append(line, (season[:-1] - self.neutral) / self.season_scale)

    def fit_all(self) -> list[Parameters]:
        """Return the maximum-likelihood parameters of each model, in the order of `forms`."""
        given, states = self.given, np.full(self.s + 1, np.inf)
        low, high = np.append(LOWER_BOUNDS, -states), np.append(UPPER_BOUNDS, states)
        # β ≤ α ≤ 1 − γ
        least, most = given.get("alpha", given.get("beta", 0)), 1 - given.get("gamma", 0)
        low[0], high[0] = np.clip([low[0], high[0]], least, given.get("alpha", most))
        first = {(a, b): self.initial_states(a, b) for a, *_ in STARTS for b in set(self.has_trend)}
        starts = np.array([[*w, *first[w[0], trend]] for trend in self.has_trend for w in STARTS])
        starts[:, 1] = starts[:, 1].clip(0, 4 / self.s**2)  # so that each start is invertible
        model = np.arange(len(self.forms)).repeat(len(STARTS))
        starts = starts.clip(low, high)
        x, cost = minimise_in_bounds(self.residuals, self.is_admissible, starts, model, low, high)
        best_starts = cost.reshape(-1, len(STARTS)).argmin(axis=1)
        estimates = [self.parameters(x[i * len(STARTS) + w], i) for i, w in enumerate(best_starts)]
        return [Parameters._make([*map(float, p[:6]), p.season]) for p in estimates]
