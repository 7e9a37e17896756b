"""Write statsmodels_values.json, for what R lacks. Run it with statsmodels installed."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

if __name__ == "__main__":
    import statsmodels
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.stattools import breakvar_heteroskedasticity_test, pacf

    here, values = Path(__file__).parent, {}
    for name in "lh", "lynx", "nile":
        y = pd.read_csv(here.parents[2] / "tsedu/data/series" / f"{name}.csv")["value"].to_numpy()
        values[name] = {
            "pacf": pacf(y, 8, method="ols").tolist(),
            "variance_test": np.array(breakvar_heteroskedasticity_test(y - y.mean())).tolist(),
            "hqic": ARIMA(y, order=(2, 0, 0)).fit(method="innovations_mle").hqic,
        }
    text = json.dumps({"version": statsmodels.__version__, "series": values}, indent=1)
    (here / "statsmodels_values.json").write_text(text + "\n", encoding="utf-8")
