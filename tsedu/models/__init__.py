"""The `ts.` functions and their results: they check input, call `concepts`, and add dates."""
