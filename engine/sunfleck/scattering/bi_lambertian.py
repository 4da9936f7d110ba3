"""Scattering by real leaves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from sunfleck.angles.base import LeafAngles, face_projections
from sunfleck.basics.arrays import Array, read_only
from sunfleck.scattering.base import Law, Spread, faces, hits, interception, leaf_classes

if TYPE_CHECKING:
    from sunfleck.canopy.leaf import Face, Leaf
    from sunfleck.transport.directions import Directions


@lru_cache(maxsize=256)
def _lobes(angles: LeafAngles, directions: Directions) -> tuple[Array, Array]:
    """A Lambertian face's light by (class, stream): into the hemisphere it faces, and into the other."""
    theta, _ = leaf_classes(angles)
    facing, away = (part @ directions.gather for part in face_projections(directions.mu, theta[:, None]))
    total = (facing + away).sum(axis=-1, keepdims=True)
    return read_only(facing / total), read_only(away / total)


@lru_cache(maxsize=256)
def _face_to_face(angles: LeafAngles, directions: Directions) -> Array:
    """The four geometric kernels that ρ, τ, ρ′ and τ′ multiply."""
    caught = interception(angles, directions)
    return read_only(
        [(hit @ lobe).T @ caught for hit in hits(angles, directions.mu) for lobe in _lobes(angles, directions)]
    )


def _mix(near: Face, far: Face, kernels: Array | list[Array]) -> Spread:
    near_facing, near_away, far_facing, far_away = kernels
    return Spread(
        near.reflectance * near_away
        + near.transmittance * near_facing
        + far.reflectance * far_facing
        + far.transmittance * far_away,
        near.reflectance * near_facing
        + near.transmittance * near_away
        + far.reflectance * far_away
        + far.transmittance * far_facing,
    )


@dataclass(frozen=True)
class BiLambertian(Law):
    """Real leaves: each face reflects and transmits with a cosine lobe about its normal.

    References
    ----------
    .. [1] Shultis and Myneni (1988), J. Quant. Spectrosc. Radiat. Transfer 39, 115.
    """

    name = "bi-lambertian"

    def from_streams(self, leaf: Leaf, angles: LeafAngles, directions: Directions, rising: bool) -> Spread:
        return _mix(*faces(leaf, rising, axes=2), _face_to_face(angles, directions))

    def from_beam(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu0: Array) -> Spread:
        kernels = [hit @ lobe for hit in hits(angles, mu0) for lobe in _lobes(angles, directions)]
        return _mix(*faces(leaf, rising=False, axes=1), kernels)
