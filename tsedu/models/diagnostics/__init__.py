"""Hypothesis tests: for a unit root, on residuals, and for equal forecast accuracy."""
