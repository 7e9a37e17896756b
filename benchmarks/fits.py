"""Six fits from one start, standard errors included, against R, statsforecast and statsmodels."""

from functools import partial
from statistics import geometric_mean, median

import numpy as np
from peers import cpu_seconds, r_seconds, statsforecast_fit, statsmodels_fit

import tsedu as ts

NONE = (0, 0, 0, 1)
WEEKLY = ts.ARIMA([0.6], [0.3], seasonal_ma=[-0.6], seasonal_d=1, period=52)
ROUNDS = 3


def cases() -> list[tuple[np.ndarray, tuple[int, ...], tuple[int, ...], int]]:
    """Each series, its orders, and how often to repeat the fit within a round."""
    return [
        (ts.ARIMA([0.6]).simulate(100, seed=1), (1, 0, 0), NONE, 100),
        (ts.ARIMA([0.7], [0.4]).simulate(500, seed=1), (1, 0, 1), NONE, 20),
        (ts.ARIMA(ma=[0.5, 0.25], mean=1).simulate(2500, seed=1), (0, 0, 2), NONE, 10),
        (np.log(ts.datasets.load("air_passengers").to_numpy()), (0, 1, 1), (0, 1, 1, 12), 10),
        (WEEKLY.simulate(520, seed=1), (1, 0, 1), (0, 1, 1, 52), 1),
        (ts.ARIMA([0.5, 0.25], [0.4]).simulate(100_000, seed=1), (2, 0, 1), NONE, 1),
    ]


def tsedu_fit(y: np.ndarray, order: tuple[int, ...], seasonal: tuple[int, ...]) -> object:
    return ts.fit(y, order, seasonal, starts=1).se


def main() -> None:
    print(f"{'':38}{'tsedu ms':>9}   times as long: R, statsforecast, statsmodels")
    against_r = []
    for y, order, seasonal, repeats in cases():
        case = {"y": y.tolist(), "order": order, "seasonal": seasonal}
        rounds = []
        for _ in range(ROUNDS):  # in turn, so that a change in the machine's load reaches all
            ours, *others = (
                cpu_seconds(partial(fit, y, order, seasonal), repeats)
                for fit in (tsedu_fit, statsforecast_fit, statsmodels_fit)
            )
            rounds.append([ours, r_seconds("fit", [case], repeats), *others])
        ours, *others = map(median, zip(*rounds, strict=True))
        name = f"{ts.fit(y, order, seasonal, starts=1).model.name}, n = {len(y):,}"
        print(f"{name:38}{1000 * ours:9.2f}", *(f"{other / ours:8.1f}" for other in others))
        against_r.append(others[0] / ours)
    print(f"R takes {geometric_mean(against_r):.1f} times as long, as a geometric mean")
