"""Laws that depend on the scattering angle alone."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.basics.arrays import Array, Values, scaled
from sunfleck.basics.naming import text_form
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.phase import mean_henyey_greenstein
from sunfleck.scattering.base import Law, Spread, faces, hits, interception
from sunfleck.scattering.suns import tabled

if TYPE_CHECKING:
    from sunfleck.canopy.leaf import Leaf
    from sunfleck.transport.directions import Directions


@dataclass(frozen=True)
class PhaseLaw(Law):
    """A law that depends on the scattering angle alone, and not on the leaf that was hit."""

    @abstractmethod
    def mean_phase(self, mu: Array, mu_in: Array, g: Array) -> Array:
        """Find the azimuth mean of the phase function, whose mean over the sphere is 1.

        Parameters
        ----------
        mu, mu_in : ndarray
            Signed direction cosines of the scattered and the incoming light.
        g : ndarray
            The asymmetry factor.

        Returns
        -------
        ndarray
            P(μ, μ′). With `mu_in` 1, that is the phase function itself at cos Θ = μ.
        """

    @property
    def _gentle(self) -> bool:
        """Whether its phase function is the same for all leaves, and has no peak that a short series would miss."""
        if type(self).__module__ != __name__:  # a user's subclass may have any phase function
            return False
        return not isinstance(self, _AsymmetricLaw) or (self.g is not None and abs(self.g) <= 0.5)

    def _shares(self, g: Values, directions: Directions, mu_in: Array) -> Array:
        """Where light that is scattered from some directions goes, as (forward or back, …, out, in)."""
        g = np.asarray(g)[..., None, None]
        sides = (directions.mu, -directions.mu)
        both = np.array([directions.gather.T @ self.mean_phase(mu[:, None], mu_in[..., None, :], g) for mu in sides])
        return np.asarray(both / both.sum(axis=(0, -2))[..., None, :])

    def from_streams(self, leaf: Leaf, angles: LeafAngles, directions: Directions, rising: bool) -> Spread:
        shares = self._shares(self.asymmetry(leaf, angles), directions, directions.mu)
        caught, (near, far) = interception(angles, directions), faces(leaf, rising, axes=2)
        spread = [scaled(near.omega, part @ caught, axes=2) for part in shares]
        if leaf.two_faced:
            on_far_face = _on_far_face(angles, directions.mu)[:, None] * caught
            spread = [
                x + (far.omega - near.omega) * (part @ on_far_face) for x, part in zip(spread, shares, strict=True)
            ]
        return Spread(*spread)

    def from_beam(self, leaf: Leaf, angles: LeafAngles, directions: Directions, mu0: Array) -> Spread:
        omega = scattered_share(leaf, angles, mu0[..., None], rising=False, axes=1)
        g = self.asymmetry(leaf, angles)
        if self._gentle:
            shares = _tabled_shares(self, float(g), directions)(mu0)
        else:
            shares = self._shares(g, directions, mu0[..., None])[..., 0]
        return Spread(*(scaled(omega, part, axes=1) for part in shares))


def scattered_share(leaf: Leaf, angles: LeafAngles, mu: Array, rising: bool, axes: int) -> Values:
    """ω for the light that is caught along some directions, whose last `axes` axes are not cases."""
    near, far = faces(leaf, rising, axes)
    return near.omega + (far.omega - near.omega) * _on_far_face(angles, mu) if leaf.two_faced else near.omega


def _on_far_face(angles: LeafAngles, mu: Array) -> Array:
    """The share of the light caught along each direction that lands on the face turned away from it."""
    return np.asarray(hits(angles, mu)[1].sum(axis=-1))


@lru_cache(maxsize=64)
def _tabled_shares(law: PhaseLaw, g: float, directions: Directions) -> Callable[[Array], Array]:
    return tabled(lambda mu0: law._shares(g, directions, mu0[..., None])[..., 0])


@dataclass(frozen=True)
class Isotropic(PhaseLaw):
    """Scattered light leaves in every direction alike."""

    name = "isotropic"

    def asymmetry(self, leaf: Leaf, angles: LeafAngles) -> Values:
        return 0.0

    def mean_phase(self, mu: Array, mu_in: Array, g: Array) -> Array:
        return np.ones(np.broadcast_shapes(mu.shape, mu_in.shape))


@dataclass(frozen=True)
class _AsymmetricLaw(PhaseLaw):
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
    """The Henyey–Greenstein phase function.

    Parameters
    ----------
    g : float, optional
        The asymmetry factor, above −1 and below 1. By default it follows the leaf, by eq. 12 of [1]_.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eqs. 7 and 12.
    """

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
    """The phase function 1 + 3g cos Θ. It is negative in some directions if g passes ±1/3.

    Parameters
    ----------
    g : float, optional
        The asymmetry factor, above −1 and below 1. By default it follows the leaf, by eq. 12 of [1]_.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2.
    """

    name = "linear"

    def mean_phase(self, mu: Array, mu_in: Array, g: Array) -> Array:
        return np.asarray(1 + 3 * g * mu * mu_in)

    def notes(self, leaf: Leaf, angles: LeafAngles) -> list[str]:
        if np.any(np.abs(self.asymmetry(leaf, angles)) > 1 / 3 + 1e-12):
            return ["With |g| above 1/3 the linear phase function is negative in some directions."]
        return []
