"""How often 95% intervals hold the value 10 steps ahead, for an AR(1) with φ = 0.9 and n = 40."""

import numpy as np
from scipy.stats import norm

import tsedu as ts

SERIES = 400


def main() -> None:
    model = ts.ARIMA([0.9])
    shares: dict[str, list[float]] = {"normal": [], "bootstrap": []}
    for seed in range(1000, 1000 + SERIES):
        y = model.simulate(40, seed)
        # The future's true law is known, so each interval's chance of covering it is exact.
        fit, future = ts.fit(y, (1, 0, 0)), norm(0.9**10 * y[-1], np.sqrt((1 - 0.9**20) / 0.19))
        for method, found in shares.items():
            forecast = fit.forecast(10, method=method, seed=seed + SERIES)
            found.append(future.cdf(forecast.upper.iloc[-1]) - future.cdf(forecast.lower.iloc[-1]))
    for method, found in shares.items():
        print(f"{method}: {np.mean(found):.1%} ± {np.std(found) / np.sqrt(SERIES):.1%}")
