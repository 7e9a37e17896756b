"""Settings shared by the tests of the models."""

import warnings

import pytest

import tsedu as ts


@pytest.fixture(autouse=True)
def _allow_short_regressions():
    """Most regressions here are short, so they get this notice. test_estimation_error tests it."""
    warnings.filterwarnings("ignore", "The interval takes β as known", ts.TseduWarning)
