"""Array types, and the few numerical helpers that every stage shares."""

from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import roots_legendre

# Any, because the solver's arrays turn complex when a layer's modes do.
Array: TypeAlias = NDArray[Any]
# A canopy's own fields may also be labelled or masked arrays. `solve` makes them plain before any scheme sees them.
Values: TypeAlias = float | Array

#: From this many cases on, arithmetic costs more than the calls that ask for it.
MANY = 200


def read_only(values: ArrayLike) -> Array:
    """A float copy that cannot be changed, and so is safe to cache and share."""
    array = np.array(values, dtype=float)
    array.flags.writeable = False
    return array


def empty_stack(shape: tuple[int, ...], axes: int) -> Array:
    """Room for many small vectors or matrices, in the last `axes` axes, with each entry's cases side by side.

    NumPy's inner loops then run over the cases, and not over two entries. Arithmetic keeps that layout.
    """
    cases = len(shape) - axes
    return np.empty(shape[cases:] + shape[:cases]).transpose(*range(axes, len(shape)), *range(axes))


def scaled(factor: Values, stack: Array, axes: int) -> Array:
    """A product, laid out by `empty_stack` if its vectors or matrices are of two or three streams."""
    if stack.shape[-1] not in (2, 3) or np.size(factor) < MANY:
        return np.asarray(factor * stack)
    return np.multiply(factor, stack, out=empty_stack(np.broadcast_shapes(np.shape(factor), stack.shape), axes))


def exprel(x: Values) -> Array:
    """(eˣ − 1)/x with its limit at 0. Unlike SciPy's, it takes complex numbers."""
    safe = np.where(np.abs(x) < 1e-20, 1e-20, x)
    return np.asarray(np.expm1(safe) / safe)


@lru_cache(maxsize=64)
def _unit_gauss(count: int) -> tuple[Array, Array]:
    nodes, weights = roots_legendre(count)
    return read_only((nodes + 1) / 2), read_only(weights / 2)


def gauss(count: int, *edges: float) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights: `count` between each pair of edges, by default on [0, 1]."""
    nodes, weights = _unit_gauss(count)
    if not edges:
        return nodes, weights
    spans = list(pairwise(edges))
    return (
        np.concatenate([low + (high - low) * nodes for low, high in spans]),
        np.concatenate([(high - low) * weights for low, high in spans]),
    )
