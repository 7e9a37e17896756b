"""The x of a regression: terms that follow from the calendar, and tables matched to y."""
