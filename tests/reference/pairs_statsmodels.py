"""Write pairs_statsmodels.json: MacKinnon's values for the Engle–Granger test."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

if __name__ == "__main__":
    from statsmodels.tsa.stattools import coint

    here, cases = Path(__file__).parent, []
    x, y = (
        np.log(pd.read_csv(here.parents[2] / "tsedu/data/series" / f"{name}.csv")["value"])
        for name in ("us_gdp", "us_consumption")
    )
    for n, lags in (25, 0), (50, 1), (100, 2), (203, 0), (203, 1), (203, 5):
        for trend in "c", "ct":
            statistic, p, limits = coint(y[:n], x[:n], trend, maxlag=lags, autolag=None)
            cases.append([n, lags, trend, statistic, p, limits.tolist()])
    (here / "pairs_statsmodels.json").write_text(json.dumps(cases) + "\n", encoding="utf-8")
