"""Point forecasts, intervals, simulated futures and accuracy."""
