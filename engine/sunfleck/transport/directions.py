"""Sets of directions: how a scheme cuts one hemisphere into streams."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander

from sunfleck.basics.arrays import Array, gauss, read_only


@dataclass(frozen=True, eq=False)
class Directions:
    """Quadrature nodes on μ in (0, 1), and the streams that are made of them.

    `shapes` holds each stream's intensity at each node, as (node, stream). Its rows sum to 1.
    """

    mu: Array
    weights: Array
    shapes: Array

    @property
    def streams(self) -> int:
        return int(self.shapes.shape[1])

    @cached_property
    def sky(self) -> Array:
        """Each stream's share of an isotropic flux."""
        return read_only(2 * self.mu @ self.gather)

    @cached_property
    def gather(self) -> Array:
        """Integrates what is scattered towards the nodes into each stream."""
        return read_only(self.weights[:, None] * self.shapes)

    @cached_property
    def path(self) -> Array:
        """The path that unit flux in each stream travels along each node, through unit depth."""
        return read_only(2 * self.gather / self.sky)

    @cached_property
    def centres(self) -> Array:
        """Each stream's μ."""
        return read_only(self.mu @ self.gather / self.gather.sum(axis=0))


def _from_elevations(elevation: Array, weights: Array, shapes: Array) -> Directions:
    mu = np.sin(elevation)
    weights = weights * np.cos(elevation)
    return Directions(read_only(mu), read_only(weights / (2 * mu @ weights)), read_only(shapes))


@lru_cache(maxsize=32)
def ordinates(count: int, nodes: int | None = None) -> Directions:
    """Gauss nodes in elevation, drawn towards the horizon, where a thin canopy's light changes fastest.

    With more `nodes` than streams, each stream is its Lagrange polynomial on the finer rule. A kink in G
    is then integrated well wherever it falls, so layers with different kinks can share their streams.
    """
    t, weights = gauss(nodes or count)
    shapes = np.eye(count)
    if nodes:
        coarse, fine = (legvander(2 * x - 1, count - 1) for x in (gauss(count)[0], t))
        shapes = np.linalg.solve(coarse.T, fine.T).T
    linear = 0.05
    elevation = np.pi / 2 * t * (linear + (1 - linear) * t)
    return _from_elevations(elevation, weights * (linear + 2 * (1 - linear) * t), shapes)


@lru_cache(maxsize=256)
def sectors(*edges: float, smooth: bool = False) -> Directions:
    """Streams of constant intensity between the given values of μ. A `smooth` G needs fewer nodes."""
    nodes = 32 if smooth else 144
    return _from_elevations(*gauss(nodes, *np.arcsin(edges)), np.repeat(np.eye(len(edges) - 1), nodes, axis=0))


@lru_cache(maxsize=4)
def elevation_classes(count: int) -> Directions:
    """Equal classes of elevation at their mid-angles, each with its true share Δ(sin²β) of the sky."""
    return _from_elevations((np.arange(count) + 0.5) * np.pi / (2 * count), np.ones(count), np.eye(count))
