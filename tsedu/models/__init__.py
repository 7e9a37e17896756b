"""The `ts.` functions and their results. Each checks its input, calls a concept, and adds dates."""
