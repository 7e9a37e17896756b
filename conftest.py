"""Settings shared by the unit tests, the doctests and the notebook tests."""

import os

import pytest

# The matrices are small and the tests run side by side, so more threads only get in each other's
# way. BLAS reads these when numpy is first imported; notebook kernels inherit them.
for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
    os.environ[variable] = "1"

# A kernel that inherits MPLBACKEND draws no inline figures, so Agg is chosen by a call below.
os.environ.pop("MPLBACKEND", None)


def pytest_configure():
    import matplotlib

    matplotlib.use("Agg")


@pytest.fixture(autouse=True, scope="session")
def _doctest_names(doctest_namespace):
    import numpy

    import tsedu

    doctest_namespace.update(np=numpy, ts=tsedu)
