"""Simulate the table in tsedu/models/two_series/cointegration.py, which takes about a minute.

    python -m tools.engle_granger_table

Each quantile of the statistic is fitted as b₀ + b₁/T + b₂/T², as MacKinnon (2010) does.
"""

import numpy as np

from tsedu.concepts.base import Array, Random
from tsedu.models.diagnostics.unit_roots import dickey_fuller_statistics
from tsedu.models.two_series.cointegration import PROBABILITIES

DRAWS = {12: 10**6, 16: 10**6, 25: 10**6, 50: 10**6, 100: 10**6, 300: 500_000}


def statistics(n: int, draws: int, rng: Random) -> dict[str, Array]:
    """The statistic, with no lags, of `draws` pairs of independent random walks."""
    walks = rng.standard_normal((2, draws, n)).cumsum(axis=2)
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, n), 2, increasing=True))[0]
    found = {}
    for trend, terms in ("c", basis[:, :1]), ("ct", basis):
        x, y = walks - walks @ terms @ terms.T
        slope = np.einsum("ij,ij->i", x, y) / np.einsum("ij,ij->i", x, x)
        found[trend] = dickey_fuller_statistics(y - slope[:, None] * x)["n"]
    return found


def main() -> None:
    rng, T = np.random.default_rng(1987), np.array([*DRAWS]) - 1
    quantiles: dict[str, list[Array]] = {"c": [], "ct": []}
    for n, draws in DRAWS.items():
        blocks = [statistics(n, 500, rng) for _ in range(draws // 500)]
        for trend, rows in quantiles.items():
            rows.append(np.quantile([block[trend] for block in blocks], PROBABILITIES))
    for trend, rows in quantiles.items():
        surface = np.polynomial.polynomial.polyfit(1 / T, np.array(rows), 2)
        print(trend, *(b.round(3 - j).tolist() for j, b in enumerate(surface)), sep="\n")


if __name__ == "__main__":
    main()
