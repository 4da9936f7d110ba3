"""Scattering by real leaves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING

import numpy as np

from sunfleck.angles.base import LeafAngles, face_projections
from sunfleck.basics.arrays import Array, read_only, scaled
from sunfleck.scattering.base import Law, Spread, faces, g_on_nodes, hits, leaf_classes
from sunfleck.scattering.suns import tabled

if TYPE_CHECKING:
    from sunfleck.canopy.leaf import Leaf
    from sunfleck.transport.directions import Directions


@lru_cache(maxsize=256)
def _projections(angles: LeafAngles, directions: Directions) -> Array:
    """∫ψ⁺ dμ and ∫ψ⁻ dμ over each stream, as (face, class, stream), scaled at each node to sum to the true G.

    What a face catches from a stream and what it sends into it both follow from this, which keeps S symmetric.
    """
    theta, share = leaf_classes(angles)
    psi = np.array(face_projections(directions.mu, theta[:, None]))
    scale = g_on_nodes(angles, directions) / (share @ psi.sum(axis=0))
    return read_only(psi @ (scale[:, None] * directions.gather))


@lru_cache(maxsize=256)
def _lobes(angles: LeafAngles, directions: Directions) -> Array:
    """A Lambertian face's light by (class, stream): into the hemisphere it faces, and into the other."""
    projections = _projections(angles, directions)
    return read_only(projections / projections.sum(axis=(0, 2))[:, None])


@lru_cache(maxsize=256)
def _face_to_face(angles: LeafAngles, directions: Directions) -> Array:
    """The four geometric kernels that ρ, τ, ρ′ and τ′ multiply, as (kernel, out, in)."""
    caught = 2 * leaf_classes(angles)[1][:, None] * _projections(angles, directions) / directions.sky
    return read_only([lobe.T @ hit for hit in caught for lobe in _lobes(angles, directions)])


@lru_cache(maxsize=256)
def _sun_to_face(angles: LeafAngles, directions: Directions) -> Callable[[Array], Array]:
    """The same four for the beam, as (kernel, suns…, out)."""

    def kernels(mu0: Array) -> Array:
        return np.array([hit @ lobe for hit in hits(angles, mu0) for lobe in _lobes(angles, directions)])

    return tabled(kernels) if angles.smooth else kernels


def mix(leaf: Leaf, kernels: Array, rising: bool, axes: int) -> Spread:
    """Eqs. 19 and 25 of Qiu et al. (2016). For rising light the faces swap, which gives eqs. 20 and 26.

    With a the share of a direction that sees the near face, k the incoming direction and n the outgoing one,
    ξf = aₖaₙ, ζf = aₖ(1 − aₙ), ζb = (1 − aₖ)aₙ and ξb = (1 − aₖ)(1 − aₙ). Each kernel is one of these, times what
    leaves intercept (eq. 3) and how they spread it (eq. 5), summed over the classes of leaf.
    """
    (rho, tau), (rho_prime, tau_prime) = faces(leaf, rising, axes)
    xi_f, zeta_f, zeta_b, xi_b = kernels
    times = partial(scaled, axes=axes)
    if not leaf.two_faced:
        xi, zeta = xi_f + xi_b, zeta_f + zeta_b
        return Spread(forward=times(rho, zeta) + times(tau, xi), back=times(rho, xi) + times(tau, zeta))
    return Spread(
        forward=times(rho, zeta_f) + times(rho_prime, zeta_b) + times(tau, xi_f) + times(tau_prime, xi_b),
        back=times(rho, xi_f) + times(rho_prime, xi_b) + times(tau, zeta_f) + times(tau_prime, zeta_b),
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
        return mix(leaf, _face_to_face(angles, directions), rising, axes=2)

    def from_beam(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu0: Array) -> Spread:
        return mix(leaf, _sun_to_face(angles, directions)(mu0), rising=False, axes=1)
