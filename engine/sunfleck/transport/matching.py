"""Streams whose shapes follow a canopy's extinction."""

from functools import lru_cache

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.basics.arrays import read_only
from sunfleck.transport.directions import Directions, ordinates


@lru_cache(maxsize=256)
def matched(angles: tuple[LeafAngles, ...], count: int, scale: float) -> Directions:
    """Polynomials in x = s/(k + s), in the basis that diagonalises x."""
    nodes = ordinates(32 if all(x.smooth for x in angles) else 144)
    x = scale / (np.mean([x._g_function(nodes.mu) for x in angles], axis=0) / nodes.mu + scale)
    root = np.sqrt(nodes.sky)
    basis = root[:, None]
    for _ in range(count - 1):
        new = x * basis[:, -1]
        for _ in range(2):
            new = new - basis @ (new @ basis)
        if (size := np.linalg.norm(new)) < 1e-7:
            break
        basis = np.column_stack([basis, new / size])
    turn = np.linalg.eigh(basis.T @ (x[:, None] * basis))[1]
    return Directions(nodes.mu, nodes.weights, read_only(basis @ turn * turn[0] / root[:, None]), galerkin=True)
