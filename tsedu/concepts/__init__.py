"""The small library: every concept of the course as a plain function on NumPy arrays.

Each file is one topic, and reads from top to bottom. The folder imports only NumPy, SciPy and
itself, so you can copy it into your own work. The functions do not check their input or keep
dates. The `ts.` functions do both, and then call these.

A concept's docstring gives its lesson and its name in `ts.source`, then its formula, what goes in
and comes out, and an example. In a formula, [ ] groups the terms of a fraction.

>>> import numpy as np
>>> estimation.yule_walker(np.array([-1.5, -0.5, 0.5, 1.5]), p=1).phi
array([0.25])
"""

from . import (
    bayesian,
    correlation,
    decomposition,
    diagnostics,
    estimation,
    forecasting,
    polynomials,
    processes,
    regression,
    selection,
    smoothing,
    spectra,
    transforms,
    two_series,
)

# The order in which to read them
CHAPTERS = (
    polynomials,
    processes,
    correlation,
    estimation,
    forecasting,
    transforms,
    diagnostics,
    selection,
    spectra,
    bayesian,
    regression,
    two_series,
    decomposition,
    smoothing,
)
