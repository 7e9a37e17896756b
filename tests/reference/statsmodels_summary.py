"""Write statsmodels_summary.txt, which lesson 11 quotes. Run it with statsmodels installed."""

from pathlib import Path

import numpy as np
import pandas as pd

if __name__ == "__main__":
    import statsmodels
    from statsmodels.tsa.arima.model import ARIMA
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    here = Path(__file__).parent

    def load(name, freq):
        path = here.parents[2] / "tsedu/data/series" / f"{name}.csv"
        return pd.read_csv(path, index_col="date", parse_dates=True)["value"].asfreq(freq)

    gdp = 100 * np.log(load("us_gdp", "QS")).rename("gdp")
    model = ARIMA(gdp, order=(2, 1, 0), trend="t")
    lynx = ARIMA(np.log10(load("lynx", "YS")), order=(2, 0, 0)).fit()
    others = {
        'std err, cov_type="approx"': model.fit(cov_type="approx").bse,
        'std err, cov_type="robust"': model.fit(cov_type="robust").bse,
        "coef, SARIMAX": SARIMAX(gdp, order=(2, 1, 0), trend="c").fit(disp=False).params,
        "Q and Prob(Q), lynx": lynx.test_serial_correlation("ljungbox", lags=1).ravel(),
    }
    lines = [line.rstrip() for line in str(model.fit().summary()).splitlines()]
    lines += ["", f"statsmodels {statsmodels.__version__}"]
    lines += [f"{name}: {' '.join(f'{x:.4f}' for x in row)}" for name, row in others.items()]
    (here / "statsmodels_summary.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
