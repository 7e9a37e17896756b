"""Data, with no model: input checks, correlograms, transforms and the periodogram."""
