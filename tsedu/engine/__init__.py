"""Fast likelihoods and optimisers for ARIMA and ETS. The plain definitions are in concepts/."""
