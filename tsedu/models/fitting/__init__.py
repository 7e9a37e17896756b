"""`ts.fit`, its result `Fit`, and the summary, warnings and posterior of a fit."""
