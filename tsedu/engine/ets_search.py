"""Maximum likelihood for the ETS models that share a kind of season, all in one search."""

from typing import Any

import numpy as np

from tsedu.concepts.base import Array
from tsedu.concepts.decomposition import classical_decomposition
from tsedu.concepts.smoothing import Parameters, ets_likelihood, ets_ma_polynomial, ets_recursion
from tsedu.engine.ets_forms import Form
from tsedu.engine.ets_optimiser import descend

# α, β/α, γ/(1 − α) and φ. The likelihood often has a peak with fixed states, and one without.
STARTS = [(0.02, 0.1, 0.0, 0.97), (0.3, 0.1, 0.6, 0.95), (0.8, 0.4, 0.1, 0.85)]
LOW, HIGH = (1e-4, 0, 0, 0.8), (1 - 1e-4, 1, 1, 0.98)


def forgets(p: Parameters) -> bool:
    """Whether old errors never gain weight: the equivalent ARIMA is invertible, or on the edge."""
    if not (p.beta and p.gamma):  # then 0 ≤ β ≤ α and 0 ≤ γ ≤ 1 − α are enough
        return True
    theta = ets_ma_polynomial(p.alpha, p.beta, p.gamma, p.phi, len(p.season))
    return bool(np.abs(np.roots(theta)).max() < 1 + 1e-6)


class Family:
    """Its models share a position: α, β/α, γ/(1 − α), φ, ℓ₀, b₀, and all the seasons but one.

    The states are measured from the first values, on the data's own scale, so units do not matter.
    """

    def __init__(self, y: Array, forms: list[Form], period: int, given: dict[str, Any]) -> None:
        self.y, self.forms, self.given = y, forms, given
        self.s = 1 if forms[0].season == "N" else period
        self.multiplicative = forms[0].season == "M"
        self.centre = float(np.nanmean(y[: max(self.s, 4)]))
        self.spread = float(np.nanstd(y)) or abs(self.centre) or 1.0
        # A series that grows a millionfold starts far below its standard deviation.
        self.scale = min(self.spread, self.centre) if np.nanmin(y) > 0 else self.spread
        self.unit = self.scale / self.centre if self.multiplicative else self.scale  # of a season
        self.relative = np.array([f.error == "M" for f in forms])
        self.trend = np.array([f.trend != "N" for f in forms])
        self.damped = np.array([f.trend == "Ad" for f in forms])

    def parameters(self, x: Array, model: Any) -> Parameters:
        """At one position, or at a row of x for each entry of `model`."""
        alpha, beta, gamma, phi, level, slope, *seasons = x.T.copy()
        free = Parameters(
            alpha,
            beta * alpha * self.trend[model],
            gamma * (1 - alpha) * (self.s > 1),
            np.where(self.damped[model], phi, 1.0),
            self.centre + self.scale * level,
            self.scale * slope * self.trend[model],
            self.multiplicative + self.unit * np.array([*seasons, 0 * alpha - sum(seasons)]),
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
        # A part that multiplies needs positive forecasts. This keeps a search from leaving them.
        e[:, (relative | self.multiplicative) & (fitted.min(axis=0) + shift <= 0)] *= 100
        return e

    def allowed(self, x: Array, model: np.ndarray) -> np.ndarray:
        p = self.parameters(x, model)
        rows = zip(*p[:6], np.transpose(p.season), strict=True)
        return np.array([forgets(Parameters(*row)) for row in rows], bool)

    def first_states(self, alpha: float, trend: bool) -> Array:
        """The seasons by decomposition, then a line. A smaller α looks further ahead for both."""
        t, present = np.arange(len(self.y)), ~np.isnan(self.y)
        y = np.interp(t, t[present], self.y[present])
        season = self.given.get("season", np.full(self.s, 1.0 * self.multiplicative))
        if self.s > 1 and "season" not in self.given:
            cycles = max(3, int(0.5 / alpha))
            season = classical_decomposition(
                y[: cycles * self.s], self.s, self.multiplicative
            ).pattern
        y = y / np.resize(season, len(y)) if self.multiplicative else y - np.resize(season, len(y))
        first = (y[: int(4 / alpha)] - self.centre) / self.scale
        line = np.linalg.lstsq(np.c_[t**0, (t + 1) * trend][: len(first)], first, rcond=None)[0]
        return np.append(line, (season[:-1] - self.multiplicative) / self.unit)

    def best(self) -> list[Parameters]:
        """The estimates of each model."""
        given, states = self.given, np.full(self.s + 1, np.inf)
        low, high = np.append(LOW, -states), np.append(HIGH, states)
        # β ≤ α ≤ 1 − γ
        least, most = given.get("alpha", given.get("beta", 0)), 1 - given.get("gamma", 0)
        low[0], high[0] = np.clip([low[0], high[0]], least, given.get("alpha", most))
        first = {(a, b): self.first_states(a, b) for a, *_ in STARTS for b in set(self.trend)}
        starts = np.array([[*w, *first[w[0], trend]] for trend in self.trend for w in STARTS])
        starts[:, 1] = starts[:, 1].clip(0, 4 / self.s**2)  # so that each start `forgets`
        model = np.arange(len(self.forms)).repeat(len(STARTS))
        x, cost = descend(self.residuals, self.allowed, starts.clip(low, high), model, low, high)
        winners = cost.reshape(-1, len(STARTS)).argmin(axis=1)
        ends = [self.parameters(x[i * len(STARTS) + w], i) for i, w in enumerate(winners)]
        return [Parameters._make([*map(float, p[:6]), p.season]) for p in ends]
