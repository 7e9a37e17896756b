"""Exponential smoothing with trend and season (ETS), and the theta method."""
