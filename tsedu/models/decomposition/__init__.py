"""A series as trend, season and remainder: by moving averages, or by loess."""
