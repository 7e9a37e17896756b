"""The `x=` argument of a regression: terms computed from the dates, and tables of data."""
