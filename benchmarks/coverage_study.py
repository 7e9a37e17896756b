"""How often 95% intervals hold the future: from a short AR(1), and from short regressions."""

import numpy as np
from scipy.stats import norm

import tsedu as ts

SERIES = 400
REGRESSIONS = [  # the errors, n and λ
    *((ts.ARIMA(), n, None) for n in (24, 36, 60)),
    (ts.ARIMA([0.6]), 24, None),
    (ts.ARIMA([0.8]), 60, None),
    (ts.ARIMA([0.5], [0.3]), 36, None),
    (ts.ARIMA(d=1), 36, None),
    (ts.ARIMA(ma=[-0.5], d=1), 36, None),
    (ts.ARIMA([0.5]), 36, 0),
]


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
    regressions()


def regressions() -> None:
    """Print the coverage of 12 steps, from a trend and 11 dummies, for each kind of error."""
    for model, n, box_cox in REGRESSIONS:
        shares: dict[str, list[float]] = {"normal": [], "t": []}
        for seed in range(SERIES):
            z = model.simulate(n + 12, seed)
            y = z if box_cox is None else np.exp(z / 10)
            x = [ts.trend(), ts.seasonal_dummies(12)]
            fit = ts.fit(y[:n], model.order, x=x, box_cox=box_cox)
            for method, found in shares.items():
                lower, upper = fit.forecast(12, method=method).interval(0.95)
                found.append(np.mean((lower < y[n:]) & (y[n:] < upper)))
        results = (
            f"{k} {np.mean(v):.1%} ± {np.std(v) / SERIES**0.5:.1%}" for k, v in shares.items()
        )
        print(f"{model.name}, {model.ar} {model.ma}, n = {n}, λ = {box_cox}:", *results, flush=True)
