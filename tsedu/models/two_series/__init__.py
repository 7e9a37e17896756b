"""Two series: cross-correlation, prewhitening, Granger causality and cointegration."""
