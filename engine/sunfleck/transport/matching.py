"""Streams whose shapes follow a canopy's own extinction, k = G(μ)/μ. The method is in docs/matched.md."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.basics.arrays import Array, read_only
from sunfleck.canopy import Canopy
from sunfleck.scattering import BiLambertian, Isotropic
from sunfleck.transport.directions import Directions, ordinates

_NOTHING_NEW = 1e-7  # a shape that differs from those before it by less than this is rounding error
_SPHERE = 0.2


@lru_cache(maxsize=256)
def overhead_shadow(angles: LeafAngles) -> float:
    """G(1), the mean cosine of the inclination."""
    return float(angles._g_function(np.ones(())))


@dataclass(frozen=True)
class Guide:
    """The extinction that places a canopy's streams: a mean over its kinds of leaf angles."""

    angles: tuple[LeafAngles, ...]
    #: Flat leaves dim all directions alike, but a phase function tells them apart, and so must the streams.
    with_sphere: bool = False

    @classmethod
    def of(cls, canopy: Canopy) -> Guide:
        # Each distribution counts once, so that cutting a layer in two changes nothing.
        angles = tuple(dict.fromkeys(layer.angles for layer in canopy.layers))
        return cls(angles, any(type(layer.scattering) not in (BiLambertian, Isotropic) for layer in canopy.layers))

    def extinction(self, mu: Array) -> Array:
        """k, which never rises with μ."""
        if len(self.angles) == 1:
            G = self.angles[0]._g_function(mu)
        else:  # flat leaves are right on any streams, so the more upright ones have more say
            says = np.array([1 + 1e-9 - overhead_shadow(angles) for angles in self.angles])
            G = np.tensordot(says / says.sum(), [angles._g_function(mu) for angles in self.angles], axes=1)
        return np.asarray(((1 - _SPHERE) * G + _SPHERE / 2 if self.with_sphere else G) / mu)


@dataclass(frozen=True, eq=False)
class MatchedDirections(Directions):
    """Streams that overlap. Each one's shape is 1 where k is its own `rate`, and 0 where k is another's."""

    guide: Guide
    poles: Array
    rates: Array

    def loss(self, caught: Array) -> Array:
        return np.asarray(self.shapes.T @ caught)  # Galerkin's projection

    @cached_property
    def centres(self) -> Array:
        """The μ at which k is each stream's own. One stream alone has no such place, and takes its mean."""
        if self.streams == 1:
            return read_only(self.mu @ self.gather / self.gather.sum(axis=0))
        mu = ordinates(512).mu
        return read_only(np.interp(1 / self.rates, np.maximum.accumulate(1 / self.guide.extinction(mu)), mu))

    def shapes_at(self, mu: Array) -> Array:
        """Each stream's intensity along any directions, as (direction, stream), by Lagrange's formula."""
        k, shapes = self.guide.extinction(mu)[:, None], []
        for stream, rate in enumerate(self.rates):
            others = np.delete(self.rates, stream)
            shapes.append(np.prod((k - others) / (rate - others) * (rate + self.poles) / (k + self.poles), axis=-1))
        return np.stack(shapes, axis=-1)

    def around(self, mu: Array, by_stream: Array) -> tuple[Array, Array]:
        """Cosines from straight down to straight up, and the intensity along each, from that of the streams."""
        shapes, (down, up) = self.shapes_at(mu), np.split(by_stream, 2, axis=-1)
        along = [down @ shapes[::-1, ::-1].T, up @ shapes.T]
        return np.concatenate([-mu[::-1], mu]), np.concatenate(along, axis=-1)


@lru_cache(maxsize=256)
def matched(guide: Guide, relative_poles: tuple[float, ...]) -> MatchedDirections:
    """Streams made of a constant and of 1/(k + s) for each pole s. The poles are in units of the canopy's own scale."""
    count = len(relative_poles) + 1
    nodes = ordinates(max(32 if all(angles.smooth for angles in guide.angles) else 144, 3 * count))
    k = guide.extinction(nodes.mu)
    scale = 0.5 + 0.7 * k[-1]  # upright leaves let steep light far down, and need a stream for it
    poles = scale * np.array(relative_poles)

    # Gram and Schmidt, with the weight μ dμ. One pass would leave errors that the next shape multiplies.
    weight = np.sqrt(nodes.sky)
    basis = np.empty((count, len(k)))
    basis[0], found = weight, 1
    for pole in poles:
        shape, before = basis[found - 1] * (k[-1] + pole) / (k + pole), basis[:found]
        for _ in range(2):
            shape -= before @ shape @ before
        if (size := np.sqrt(shape @ shape)) < _NOTHING_NEW:  # flat leaves have one k, and so one stream
            break
        basis[found], found = shape / size, found + 1
    basis = basis[:found]

    rates, turn = np.linalg.eigh(basis * k @ basis.T)
    rates, turn = rates[::-1], turn[:, ::-1]  # from the horizon up, as all directions are
    shapes = basis.T @ turn * turn[0] / weight[:, None]
    return MatchedDirections(nodes.mu, nodes.weights, read_only(shapes), guide, poles[: found - 1], rates)
