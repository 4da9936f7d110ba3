"""What a scattering law is, and how light meets the faces of leaves."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from sunfleck.angles.base import LeafAngles, face_projections
from sunfleck.basics.arrays import Array, Values, read_only
from sunfleck.phase import asymmetry_zhang

if TYPE_CHECKING:
    from sunfleck.canopy.leaf import Face, Leaf
    from sunfleck.transport.directions import Directions

_LEAF_CLASSES = 48  # moves results by under 1e-6; G itself is not taken from these


class Spread(NamedTuple):
    """Light scattered onward into the same hemisphere and back into the other, as (…, out, in)."""

    forward: Array
    back: Array


@dataclass(frozen=True)
class Law(ABC):
    """A scattering law: where the light that leaves intercept goes next.

    Attributes
    ----------
    name : str
        Its name in a text form.
    """

    name: ClassVar[str]

    def __str__(self) -> str:
        return self.name

    @property
    def follows_leaf(self) -> bool:
        """Whether its phase function takes g from each leaf's optics."""
        return False

    def asymmetry(self, leaf: Leaf, angles: LeafAngles) -> Values:
        """Find the asymmetry factor g: the law's own, or else that of eq. 12 in [1]_.

        Parameters
        ----------
        leaf : Leaf
            The leaves' optics.
        angles : LeafAngles
            Their angles.

        Returns
        -------
        float or ndarray
            The mean cosine of the scattering angle, from −1 to 1.

        References
        ----------
        .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2.
        """
        return asymmetry_zhang(np.minimum(leaf.mean.sigma, 1), angles.effective_chi)

    def notes(self, leaf: Leaf, angles: LeafAngles) -> list[str]:
        """Say what is unphysical about the law for these leaves.

        Parameters
        ----------
        leaf : Leaf
            The leaves' optics.
        angles : LeafAngles
            Their angles.

        Returns
        -------
        list of str
            Sentences for a result's notes.
        """
        return []

    @abstractmethod
    def from_streams(self, leaf: Leaf, angles: LeafAngles, directions: Directions, rising: bool) -> Spread:
        """Find the flux that unit leaf area scatters from each stream into each other.

        Parameters
        ----------
        leaf : Leaf
            The leaves' optics.
        angles : LeafAngles
            Their angles.
        directions : Directions
            A scheme's streams.
        rising : bool
            Whether the light comes from the upward streams, and not the downward ones.

        Returns
        -------
        tuple of two ndarray
            What goes ``forward`` into the same hemisphere and ``back`` into the other, as (…, out, in).
        """

    @abstractmethod
    def from_beam(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu0: Array) -> Spread:
        """Find the share of the intercepted beam that each stream receives.

        Parameters
        ----------
        leaf : Leaf
            The leaves' optics.
        angles : LeafAngles
            Their angles.
        directions : Directions
            A scheme's streams.
        mu0 : ndarray
            Cosine of the solar zenith angle.

        Returns
        -------
        tuple of two ndarray
            What goes ``forward`` (down) and ``back`` (up), as (…, out).
        """


def faces(leaf: Leaf, rising: bool, axes: int) -> tuple[Face, Face]:
    """The face turned towards the light, then the one turned away, with room for stream axes."""
    room = (..., *[None] * axes)
    upper, lower = (
        face._replace(
            reflectance=np.asarray(face.reflectance)[room], transmittance=np.asarray(face.transmittance)[room]
        )
        for face in (leaf.upper, leaf.lower)
    )
    return (lower, upper) if rising else (upper, lower)


@lru_cache(maxsize=256)
def leaf_classes(angles: LeafAngles) -> Array:
    return read_only(angles._classes(_LEAF_CLASSES))


def hits(angles: LeafAngles, mu: Array) -> tuple[Array, Array]:
    """Where intercepted light lands: its shares on the near and far faces of each leaf class."""
    theta, share = leaf_classes(angles)
    near, far = face_projections(mu[..., None], theta)
    scale = share / ((near + far) @ share)[..., None]
    return near * scale, far * scale


@lru_cache(maxsize=256)
def g_on_nodes(angles: LeafAngles, directions: Directions) -> Array:
    return read_only(angles._g_function(directions.mu))


@lru_cache(maxsize=256)
def interception(angles: LeafAngles, directions: Directions) -> Array:
    """What unit leaf area catches along each node, of unit flux in each stream."""
    return read_only(g_on_nodes(angles, directions)[:, None] * directions.path)
