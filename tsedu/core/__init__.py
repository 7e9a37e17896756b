"""Shared code: argument checks, series, calendars, text output and the ARIMA process class."""
