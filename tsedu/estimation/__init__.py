"""From data to a model: the likelihood, and one file for each estimator."""
