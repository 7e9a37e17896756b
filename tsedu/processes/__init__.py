"""Theory, with no data: lag polynomials, noise and the ARIMA process."""
