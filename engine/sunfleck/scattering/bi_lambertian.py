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
    """Eqs. 19 and 25 of Qiu et al. (2016). For rising light the faces swap, which gives eqs. 20 and 26.

    With a the share of a direction that sees the near face, k the incoming direction and n the outgoing one,
    ξf = aₖaₙ, ζf = aₖ(1 − aₙ), ζb = (1 − aₖ)aₙ and ξb = (1 − aₖ)(1 − aₙ). Each kernel is one of these, times what
    leaves intercept (eq. 3) and how they spread it (eq. 5), summed over the classes of leaf.
    """
    (rho, tau), (rho_prime, tau_prime) = near, far
    xi_f, zeta_f, zeta_b, xi_b = kernels
    return Spread(
        forward=rho * zeta_f + rho_prime * zeta_b + tau * xi_f + tau_prime * xi_b,
        back=rho * xi_f + rho_prime * xi_b + tau * zeta_f + tau_prime * zeta_b,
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
