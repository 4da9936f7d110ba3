"""Sets of directions: how a scheme cuts one hemisphere into streams."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sunfleck.arrays import Array, gauss, read_only


@dataclass(frozen=True, eq=False)
class Directions:
    """Quadrature nodes on μ in (0, 1), pooled in equal runs into streams of one intensity each."""

    mu: Array
    weights: Array
    streams: int

    def pool(self, values: Array, axis: int = -1) -> Array:
        """Sum the nodes of each stream, along the last axis or the one before it."""
        if self.streams == len(self.mu):
            return values
        return np.asarray(values @ self._members if axis == -1 else self._members.T @ values)

    @cached_property
    def _members(self) -> Array:
        return np.repeat(np.eye(self.streams), len(self.mu) // self.streams, axis=0)

    @cached_property
    def sky(self) -> Array:
        """Each stream's share of an isotropic flux."""
        return read_only(self.pool(2 * self.mu * self.weights))

    @cached_property
    def path(self) -> Array:
        """Each node's part in the path that its stream's flux travels through unit depth."""
        return read_only(2 * self.weights / np.repeat(self.sky, len(self.mu) // self.streams))


def _from_elevations(elevation: Array, weights: Array, streams: int) -> Directions:
    mu = np.sin(elevation)
    weights = weights * np.cos(elevation)
    return Directions(read_only(mu), read_only(weights / (2 * mu @ weights)), streams)


@lru_cache(maxsize=32)
def ordinates(count: int) -> Directions:
    """Gauss nodes in elevation, drawn towards the horizon, where a thin canopy's light changes fastest."""
    t, weights = gauss(count)
    linear = 0.25
    elevation = np.pi / 2 * t * (linear + (1 - linear) * t)
    return _from_elevations(elevation, weights * (linear + 2 * (1 - linear) * t), count)


@lru_cache(maxsize=256)
def sectors(*edges: float, nodes: int = 32) -> Directions:
    """Streams of constant intensity between the given values of μ."""
    return _from_elevations(*gauss(nodes, *np.arcsin(edges)), streams=len(edges) - 1)


@lru_cache(maxsize=4)
def elevation_classes(count: int) -> Directions:
    """Equal classes of elevation at their mid-angles, each with its true share Δ(sin²β) of the sky."""
    return _from_elevations((np.arange(count) + 0.5) * np.pi / (2 * count), np.ones(count), count)
