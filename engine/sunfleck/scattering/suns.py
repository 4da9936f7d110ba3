"""A smooth function of the sun's height, worked out once for a few suns and interpolated for all."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from sunfleck.basics.arrays import MANY, Array, read_only

_TERMS = 24
_POINTS = chebpts1(_TERMS)
_SUNS = read_only(np.sin((_POINTS + 1) * np.pi / 4))
_TO_SERIES = read_only(np.linalg.inv(chebvander(_POINTS, _TERMS - 1)))


def tabled(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """A Chebyshev series in elevation that stands for a function of μ0, whose values are (part, suns…, stream).

    It keeps any sum that is the same for all suns, and so conserves energy if the function does.
    """
    series = function(_SUNS).swapaxes(-1, -2) @ _TO_SERIES.T
    rows = series.reshape(-1, _TERMS)

    def interpolate(mu0: Array) -> Array:
        x = np.arcsin(mu0.ravel()) * (4 / np.pi) - 1
        values = (rows @ _polynomials(x)).reshape(series.shape[:-1] + mu0.shape)
        return np.asarray(values.transpose(0, *range(2, values.ndim), 1))

    return interpolate


def _polynomials(x: Array) -> Array:
    """Chebyshev's, as (term, sun). Cosines take fewer calls, and the recurrence less arithmetic."""
    if x.size < MANY:
        return np.asarray(np.cos(np.arange(_TERMS)[:, None] * np.arccos(np.clip(x, -1, 1))))
    return np.asarray(chebvander(x, _TERMS - 1).T)
