"""A course in ARIMA time-series analysis, with a library to read beside the formulas."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tsedu.processes.arima import ARIMA
from tsedu.processes.checks import TseduWarning
from tsedu.processes.noise import random_walk, white_noise
from tsedu.sample.correlogram import acf, acvf, pacf
from tsedu.sample.periodogram import periodogram
from tsedu.sample.transforms import box_cox, box_cox_lambda, diff, inv_box_cox, log_returns, undiff

__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    """Load plots, widgets and data on first use, so that `import tsedu` stays light."""
    if name == "widgets":
        return import_module("tsedu.widgets")
    if name == "datasets":
        return import_module("tsedu.data.datasets")
    if name == "read_series":
        return import_module("tsedu.data").read_series
    if not name.startswith("_") and name in (display := import_module("tsedu.display")).__all__:
        return getattr(display, name)
    raise AttributeError(f"module 'tsedu' has no attribute {name!r}")
