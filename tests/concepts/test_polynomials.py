"""Solving a lag polynomial's recursion."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter, lfiltic

from tsedu.concepts.polynomials import solve


@pytest.mark.parametrize(("p", "n"), [(0, 5), (3, 2), (2, 150_000), (700, 2_000)])
def test_a_recursion_in_blocks_is_scipy_s_filter(p, n):
    rng = np.random.default_rng(p)
    polynomial = np.append(1, rng.uniform(-1, 1, p) / max(p, 1))
    x, past = rng.normal(size=(2, n)), rng.normal(size=p)
    assert_allclose(solve(polynomial, x), lfilter([1], polynomial, x), atol=1e-10)
    if p:
        state = lfiltic([1], polynomial, past[::-1])
        expected = lfilter([1], polynomial, x[0], zi=state)[0]
        assert_allclose(solve(polynomial, x[0], past), expected, atol=1e-10)
