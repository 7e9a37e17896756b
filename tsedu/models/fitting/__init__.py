"""`ts.fit` and its result, where estimation, forecasting and the tests meet."""
