"""Sets of directions: how a scheme cuts one hemisphere into streams."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, gauss, read_only
from sunfleck.basics.bounds import Bounds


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

    def loss(self, caught: Array) -> Array:
        """What each stream loses, as (stream, stream), when this is `caught` along each node of unit flux in each."""
        return np.diag(caught.sum(axis=0))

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


def sectors(*edges: float, smooth: bool = False) -> Directions:
    """Make streams within each of which the intensity is constant.

    Parameters
    ----------
    *edges : float
        The direction cosines that bound the sectors, rising from 0 to 1.
    smooth : bool, default False
        Whether G is known to have no kinks, so that fewer nodes can integrate it.

    Returns
    -------
    Directions
        For `StreamScheme.directions` to return.

    References
    ----------
    .. [1] Tian, Dickinson and Zhou (2007), J. Geophys. Res. 112, D04107, doi:10.1029/2006JD007545, eq. 2.
    """
    if (
        len(edges) < 2
        or np.ndim(edges[0])
        or edges[0] != 0
        or edges[-1] != 1
        or not all(a < b for a, b in pairwise(edges))
    ):
        raise ValueError(f"the edges are {edges}, but must be numbers that rise from 0 to 1, as in sectors(0, 0.5, 1)")
    return _sectors(edges, 32 if smooth else 144)


@lru_cache(maxsize=256)
def _sectors(edges: tuple[float, ...], nodes: int) -> Directions:
    return _from_elevations(*gauss(nodes, *np.arcsin(edges)), np.repeat(np.eye(len(edges) - 1), nodes, axis=0))


def quadrature(mu: ArrayLike, weights: ArrayLike) -> Directions:
    """Make streams that each run along one direction, as discrete ordinates do.

    Parameters
    ----------
    mu : array_like
        The streams' direction cosines, each above 0 and at most 1.
    weights : array_like
        Their weights in an integral over μ. They are scaled so that an even sky has unit flux: 2 Σ wμ = 1.

    Returns
    -------
    Directions
        For `StreamScheme.directions` to return.
    """
    cosines = np.ravel(Bounds("mu", low=1e-9).check(mu))
    shares = np.ravel(Bounds("weight", high=np.inf, open_ends=True).check(weights))
    if len(cosines) != len(shares) or not len(cosines):
        raise ValueError(
            f"there are {len(cosines)} cosines and {len(shares)} weights, but each stream needs one of both"
        )
    order = np.argsort(cosines)
    return _quadrature(tuple(cosines[order]), tuple(shares[order]))


@lru_cache(maxsize=64)
def _quadrature(cosines: tuple[float, ...], shares: tuple[float, ...]) -> Directions:
    mu, weights = np.array([cosines, shares])
    return Directions(read_only(mu), read_only(weights / (2 * mu @ weights)), read_only(np.eye(len(mu))))


@lru_cache(maxsize=4)
def elevation_classes(count: int) -> Directions:
    """Equal classes of elevation at their mid-angles, each with its true share Δ(sin²β) of the sky."""
    return _from_elevations((np.arange(count) + 0.5) * np.pi / (2 * count), np.ones(count), np.eye(count))
