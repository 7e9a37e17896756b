"""Two series: cross-correlation, prewhitening, prediction and cointegration."""
