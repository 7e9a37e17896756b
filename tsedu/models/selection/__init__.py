"""Choosing a model: comparison tables, the automatic search and rolling validation."""
