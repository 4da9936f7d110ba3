"""Scattering laws: where the light that a leaf intercepts goes next.

Every law is normalised on the directions it is given, so it conserves energy however few they are.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np

from sunfleck.angles.base import LeafAngles, face_projections
from sunfleck.basics.arrays import Array, Values, read_only
from sunfleck.basics.naming import Registry, text_form
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.phase import asymmetry_zhang, mean_henyey_greenstein

if TYPE_CHECKING:
    from sunfleck.canopy.leaf import Face, Leaf
    from sunfleck.transport.directions import Directions

__all__ = ["BiLambertian", "HenyeyGreenstein", "Isotropic", "Law", "Linear", "get", "names"]

_LEAF_CLASSES = 48  # moves results by under 1e-6; G itself is not taken from these


class Spread(NamedTuple):
    """Light scattered onward into the same hemisphere and back into the other, as (…, out, in)."""

    forward: Array
    back: Array


@dataclass(frozen=True)
class Law(ABC):
    """A scattering law."""

    name: ClassVar[str]

    def __str__(self) -> str:
        return self.name

    @property
    def follows_leaf(self) -> bool:
        """Whether its phase function takes g from each leaf's optics."""
        return False

    def asymmetry(self, leaf: Leaf, angles: LeafAngles) -> Values:
        """The asymmetry factor g: the law's own, or else Zhang's eq. 12."""
        return asymmetry_zhang(np.minimum(leaf.mean.sigma, 1), angles.ross_index)

    def notes(self, leaf: Leaf, angles: LeafAngles) -> list[str]:
        """What is unphysical about the law for this leaf."""
        return []

    @abstractmethod
    def from_streams(self, leaf: Leaf, angles: LeafAngles, directions: Directions, rising: bool) -> Spread:
        """Flux scattered per unit leaf area, for unit flux in each downward (or rising) stream."""

    @abstractmethod
    def from_beam(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu0: Array) -> Spread:
        """The share of the intercepted beam that each stream receives, as (…, out)."""


def _faces(leaf: Leaf, rising: bool, axes: int) -> tuple[Face, Face]:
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
def _classes(angles: LeafAngles) -> Array:
    return read_only(angles._classes(_LEAF_CLASSES))


def _hits(angles: LeafAngles, mu: Array) -> tuple[Array, Array]:
    """Where intercepted light lands: its shares on the near and far faces of each leaf class."""
    theta, share = _classes(angles)
    near, far = face_projections(mu[..., None], theta)
    scale = share / ((near + far) @ share)[..., None]
    return near * scale, far * scale


@lru_cache(maxsize=256)
def interception(angles: LeafAngles, directions: Directions) -> Array:
    """What unit leaf area catches along each node, of unit flux in each stream."""
    return read_only(angles._g_function(directions.mu)[:, None] * directions.path)


@lru_cache(maxsize=256)
def _lobes(angles: LeafAngles, directions: Directions) -> tuple[Array, Array]:
    """A Lambertian face's light by (class, stream): into the hemisphere it faces, and into the other."""
    theta, _ = _classes(angles)
    facing, away = (part @ directions.gather for part in face_projections(directions.mu, theta[:, None]))
    total = (facing + away).sum(axis=-1, keepdims=True)
    return read_only(facing / total), read_only(away / total)


@lru_cache(maxsize=256)
def _face_to_face(angles: LeafAngles, directions: Directions) -> Array:
    """The four geometric kernels that ρ, τ, ρ′ and τ′ multiply."""
    caught = interception(angles, directions)
    return read_only(
        [(hits @ lobe).T @ caught for hits in _hits(angles, directions.mu) for lobe in _lobes(angles, directions)]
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
    """Real leaves: each face reflects and transmits with a cosine lobe about its normal."""

    name = "bi-lambertian"

    def from_streams(self, leaf: Leaf, angles: LeafAngles, directions: Directions, rising: bool) -> Spread:
        return _mix(*_faces(leaf, rising, axes=2), _face_to_face(angles, directions))

    def from_beam(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu0: Array) -> Spread:
        kernels = [hits @ lobe for hits in _hits(angles, mu0) for lobe in _lobes(angles, directions)]
        return _mix(*_faces(leaf, rising=False, axes=1), kernels)


@dataclass(frozen=True)
class _PhaseLaw(Law):
    """A law that depends on the scattering angle alone, and not on the leaf that was hit."""

    @abstractmethod
    def mean_phase(self, mu: Array, mu_in: Array, g: Array) -> Array:
        """The azimuth mean of the phase function."""

    def _spread(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu_in: Array, rising: bool) -> Spread:
        near, far = _faces(leaf, rising, axes=1)
        on_far_face = _hits(angles, mu_in)[1].sum(axis=-1) if leaf.two_faced else 0
        omega = near.omega + (far.omega - near.omega) * on_far_face
        g = np.asarray(self.asymmetry(leaf, angles))[..., None, None]
        forward, back = (
            directions.gather.T @ self.mean_phase(mu[:, None], mu_in[..., None, :], g)
            for mu in (directions.mu, -directions.mu)
        )
        scale = (omega / (forward + back).sum(axis=-2))[..., None, :]
        return Spread(forward * scale, back * scale)

    def from_streams(self, leaf: Leaf, angles: LeafAngles, directions: Directions, rising: bool) -> Spread:
        spread = self._spread(leaf, angles, directions, directions.mu, rising)
        return Spread(*(part @ interception(angles, directions) for part in spread))

    def from_beam(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu0: Array) -> Spread:
        spread = self._spread(leaf, angles, directions, mu0[..., None], rising=False)
        return Spread(*(part[..., 0] for part in spread))


@dataclass(frozen=True)
class Isotropic(_PhaseLaw):
    """Scattered light leaves in every direction alike."""

    name = "isotropic"

    def asymmetry(self, leaf: Leaf, angles: LeafAngles) -> Values:
        return 0.0

    def mean_phase(self, mu: Array, mu_in: Array, g: Array) -> Array:
        return np.ones(np.broadcast_shapes(mu.shape, mu_in.shape))


@dataclass(frozen=True)
class _AsymmetricLaw(_PhaseLaw):
    g: float | None = None

    def __post_init__(self) -> None:
        if self.g is not None:
            object.__setattr__(self, "g", QUANTITIES["g"].check_one(self.g))

    def __str__(self) -> str:
        return self.name if self.g is None else text_form(self.name, self.g)

    @property
    def follows_leaf(self) -> bool:
        return self.g is None

    def asymmetry(self, leaf: Leaf, angles: LeafAngles) -> Values:
        return super().asymmetry(leaf, angles) if self.g is None else self.g


@dataclass(frozen=True)
class HenyeyGreenstein(_AsymmetricLaw):
    """The Henyey–Greenstein phase function. With no `g`, it takes Zhang's eq. 12."""

    name = "hg"

    def mean_phase(self, mu: Array, mu_in: Array, g: Array) -> Array:
        # Eq. 12 reaches ±1 for flat leaves, where the function is a spike. This stands in for the limit.
        return mean_henyey_greenstein(mu, mu_in, np.clip(g, -1 + 1e-6, 1 - 1e-6))

    def notes(self, leaf: Leaf, angles: LeafAngles) -> list[str]:
        if np.any(np.abs(self.asymmetry(leaf, angles)) > 0.95):
            return ["With |g| above 0.95 the scattering peak is narrower than the directions can resolve."]
        return []


@dataclass(frozen=True)
class Linear(_AsymmetricLaw):
    """The phase function 1 + 3g cos Θ. With no `g`, it takes Zhang's eq. 12."""

    name = "linear"

    def mean_phase(self, mu: Array, mu_in: Array, g: Array) -> Array:
        return np.asarray(1 + 3 * g * mu * mu_in)

    def notes(self, leaf: Leaf, angles: LeafAngles) -> list[str]:
        if np.any(np.abs(self.asymmetry(leaf, angles)) > 1 / 3 + 1e-12):
            return ["With |g| above 1/3 the linear phase function is negative in some directions."]
        return []


_LAWS = Registry[Law]("scattering", Law, {law.name: law for law in (BiLambertian, Isotropic, HenyeyGreenstein, Linear)})


def get(law: Law | str) -> Law:
    """The law that a text form such as ``hg:0.3`` stands for. An object passes through."""
    return _LAWS.get(law)


def names() -> tuple[str, ...]:
    """The laws' names."""
    return tuple(_LAWS)
