"""Hypothesis settings and strategies for the property tests."""

import numpy as np
from hypothesis import settings, strategies as st

import tsedu as ts
from tsedu.engine.polynomials import ar_from_partials

seeded = settings(derandomize=True, deadline=None, max_examples=40, database=None)
seeds = st.integers(0, 10**6)


def stationary(most):
    partials = st.lists(st.integers(-7, 7), max_size=most)
    return partials.map(lambda r: ar_from_partials(np.array(r) / 10))


def models(d=0):
    return st.builds(
        ts.ARIMA,
        ar=stationary(3),
        ma=st.lists(st.integers(-12, 12).map(lambda k: k / 10), max_size=3),
        mean=st.sampled_from([0, 2.5]),
        sigma2=st.sampled_from([1, 0.3]),
        d=st.integers(0, d),
        seasonal_ar=stationary(1),
        seasonal_ma=stationary(2),
        seasonal_d=st.integers(0, min(d, 1)),
        period=st.sampled_from([2, 4]),
    )
