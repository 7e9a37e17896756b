"""What every other part shares: argument checks, series, the calendar, the ARIMA process, text."""
