"""Operations on a stack of lag polynomials, one in each row, for trying many models at once."""

import numpy as np

from tsedu.concepts.base import Array


def multiply(a: Array, b: Array, period: int = 1) -> Array:
    """a(B) b(Bˢ), along the last axis.

    >>> multiply(np.array([1, 0.5]), np.array([1, 0.4]), period=4)
    array([1. , 0.5, 0. , 0. , 0.4, 0.2])
    """
    width, terms = a.shape[-1], b.shape[-1]
    product = np.zeros((*b.shape[:-1], width + (terms - 1) * period))
    for j in range(terms):
        product[..., j * period : j * period + width] += b[..., j : j + 1] * a
    return product


def ar_from_partials(partials: Array) -> Array:
    """φ₁ … φ_p from φ₁₁ … φ_pp, along the last axis. Partials in (−1, 1) give a stationary model.

    >>> ar_from_partials(np.array([0.8, -0.5]))
    array([ 1.2, -0.5])
    """
    phi = partials.copy()
    for k in range(1, phi.shape[-1]):
        phi[..., :k] -= phi[..., k : k + 1] * phi[..., k - 1 :: -1]
    return phi


@np.errstate(all="ignore")  # a long polynomial that is far from stationary gives NaN
def partials_from_ar(phi: Array) -> Array:
    """The inverse of `ar_from_partials`. Each partial is clipped to just inside (−1, 1)."""
    partials = phi.copy()
    for k in reversed(range(phi.shape[-1])):
        last = partials[..., k : k + 1] = partials[..., k : k + 1].clip(-1 + 1e-9, 1 - 1e-9)
        earlier = partials[..., :k]
        partials[..., :k] = (earlier + last * earlier[..., ::-1]) / (1 - last**2)
    return partials
