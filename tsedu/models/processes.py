"""`ts.white_noise` and `ts.random_walk`, which simulate the two simplest processes."""

import numpy as np

from tsedu.concepts import processes
from tsedu.concepts.base import Array
from tsedu.core.api_hints import checks_keywords
from tsedu.core.checks import Seed, one_of, random_generator, real_number, warn_unused, whole_number


@checks_keywords
def white_noise(
    n: int, sigma2: float = 1.0, seed: Seed = None, *, kind: str = "gaussian", df: float = 5
) -> Array:
    """Draw n uncorrelated values with mean 0 and variance σ².

    Parameters
    ----------
    n : int
        How many values.
    sigma2 : float
        The variance σ², whatever the kind.
    seed : int or numpy.random.Generator, optional
        The same seed gives the same values.
    kind : {"gaussian", "student-t", "weak"}
        The first two are independent. "weak" is σ z_t z_{t−1} for standard normal z:
        uncorrelated but dependent, as its squares show.
    df : float
        Degrees of freedom for "student-t", above 2 so that the variance exists.

    Examples
    --------
    >>> print(ts.white_noise(100_000, sigma2=4, seed=1, kind="weak").var().round())
    4.0
    """
    n, sigma = whole_number(n, "n", 1), np.sqrt(real_number(sigma2, "sigma2", above=0))
    kind = one_of(kind, "kind", ["gaussian", "student-t", "weak"])
    warn_unused("it is for kind='student-t'", df=df != 5 and kind != "student-t")
    df = real_number(df, "df", above=2) if kind == "student-t" else 0
    return processes.white_noise(n, sigma, kind, df, random_generator(seed))


@checks_keywords
def random_walk(n: int, drift: float = 0.0, seed: Seed = None, *, sigma2: float = 1.0) -> Array:
    """Draw y₁ … y_n from y_t = drift + y_{t−1} + ε_t, with y₀ = 0 and Var(ε_t) = `sigma2`.

    Examples
    --------
    >>> steps = np.diff(ts.random_walk(10_000, drift=2, seed=1))
    >>> print(steps.mean().round(1))
    2.0
    """
    return processes.random_walk(white_noise(n, sigma2, seed), real_number(drift, "drift"))
