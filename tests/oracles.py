"""Expected values that owe nothing to tsedu."""

import json
from pathlib import Path

import numpy as np
from scipy.linalg import toeplitz
from scipy.signal import lfilter


def _read(name):
    return json.loads((Path(__file__).parent / "reference" / name).read_text(encoding="utf-8"))


R = _read("r_values.json")
STATSMODELS = _read("statsmodels_values.json")["series"]
WORKED = _read("worked_series.json")  # from R 4.2's arima.sim, with seeds 1234 and 2020


def dense_covariance(model, n):
    """The covariance of n differenced values, summed from a long run of ψ weights."""
    psi = lfilter(model.ma_polynomial, model.ar_polynomial, np.eye(1, 6000)[0])
    return model.sigma2 * toeplitz([psi[k:] @ psi[: len(psi) - k] for k in range(n)])
