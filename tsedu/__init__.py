"""A course in ARIMA time-series analysis."""

__version__ = "0.1.0"
