"""The functions that split a phase function into harmonics of azimuth."""

import numpy as np

from sunfleck.basics.arrays import Array


def legendre(harmonics: int, degrees: int, mu: Array) -> Array:
    """Y = √((l − m)!/(l + m)!) Pₗᵐ(μ), as (m, l, μ)."""
    table = np.zeros((degrees + 1, harmonics, len(mu)))
    m = np.arange(harmonics)[:, None]
    diagonal = np.cumprod(np.where(m, np.sqrt((1 - 0.5 / np.maximum(m, 1)) * (1 - mu**2)), 1), axis=0)
    for degree in range(degrees):
        low = m[:degree]
        older = np.sqrt((degree - 1) ** 2 - low**2) * table[degree - 2, : len(low)]
        table[degree, : len(low)] = ((2 * degree - 1) * mu * table[degree - 1, : len(low)] - older) / np.sqrt(
            degree**2 - low**2
        )
        if degree < harmonics:
            table[degree, degree] = diagonal[degree]
    return np.ascontiguousarray(table[:degrees].swapaxes(0, 1))
