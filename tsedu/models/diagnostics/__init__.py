"""Tests for a unit root, and tests on residuals."""
