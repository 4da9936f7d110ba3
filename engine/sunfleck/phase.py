"""Phase functions and asymmetry factors. Equation numbers are Zhang et al.'s (2017)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ellipe

from sunfleck import angles as families
from sunfleck.angles import LeafAngles
from sunfleck.angles.base import face_projections
from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.quantities import QUANTITIES

__all__ = ["asymmetry_exact", "asymmetry_zhang", "asymmetry_zhou", "henyey_greenstein", "spherical_leaves"]

_ANGLE = Bounds("scattering angle", low=-360, high=360)


def spherical_leaves(angle: ArrayLike, sigma: ArrayLike) -> Array:
    """The phase function of bi-Lambertian leaves with spherical angles (eq. 5, corrected).

    `angle` is the scattering angle in degrees, 0 being straight on. The mean over the sphere is 1.
    """
    cosine = np.cos(np.radians(_ANGLE.check(angle)))
    theta = np.arccos(cosine)
    lobe = 8 / (3 * np.pi) * (np.sin(theta) - theta * cosine)
    return np.asarray(lobe + 8 / 3 * QUANTITIES["sigma"].check(sigma) * cosine)


def henyey_greenstein(angle: ArrayLike, g: ArrayLike) -> Array:
    """The Henyey–Greenstein phase function (eq. 7), at scattering angles in degrees."""
    return henyey_greenstein_at(np.cos(np.radians(_ANGLE.check(angle))), QUANTITIES["g"].check(g))


def henyey_greenstein_at(cosine: Values, g: Values) -> Array:
    return np.asarray((1 - g**2) / (1 + g**2 - 2 * g * cosine) ** 1.5)


def mean_henyey_greenstein(mu: Values, mu_in: Values, g: Values) -> Array:
    """The azimuth mean of Henyey–Greenstein between two signed direction cosines."""
    e = 1 + g**2 - 2 * g * mu * mu_in
    h = 2 * np.abs(g) * np.sqrt((1 - mu**2) * (1 - mu_in**2))
    gap = np.maximum(e - h, (1 - np.abs(g)) ** 2)  # its true least value, which rounding can undercut
    return np.asarray(2 * (1 - g**2) * ellipe(1 - gap / (gap + 2 * h)) / (np.pi * gap * np.sqrt(e + h)))


def _de_ridder_cos2(chi: ArrayLike) -> Array:
    chi = QUANTITIES["chi"].check(chi)
    return np.asarray((1 + chi + np.maximum(chi, 0)) / 3)


def asymmetry_zhang(sigma: ArrayLike, chi: ArrayLike) -> Array:
    """Zhang's asymmetry factor (eq. 12), from σ = τ/ω and the Ross index."""
    return np.asarray((2 * QUANTITIES["sigma"].check(sigma) - 1) * _de_ridder_cos2(chi))


def asymmetry_zhou(sigma: ArrayLike, chi: ArrayLike) -> Array:
    """The "Zhou scheme" as eq. 14 prints it. That is the backscattered share β of eq. 8, not a g."""
    return np.asarray((1 - asymmetry_zhang(sigma, chi)) / 2)


def asymmetry_exact(sigma: ArrayLike, angles: LeafAngles | str = "spherical", mu: ArrayLike | None = None) -> Array:
    """The true mean cosine of the scattering angle for bi-Lambertian leaves.

    A Lambertian face sends light out with mean cosine ⅔ about its normal n, so light along Ω has
    g = ⅔(2σ − 1)⟨(Ω·n)²⟩/G. With `mu` None the light is isotropic, and g = (4/9)(2σ − 1) for any angles.
    """
    theta, share = families.get(angles)._classes(128)
    cosine, weights = gauss(64)
    if mu is not None:
        cosine = np.abs(np.asarray(QUANTITIES["mu"].check(mu)))
    square = cosine[..., None] ** 2
    second = (square * np.cos(theta) ** 2 + (1 - square) * np.sin(theta) ** 2 / 2) @ share
    if mu is None:
        mean = 2 * second @ weights
    else:
        first = np.add(*face_projections(cosine[..., None], theta)) @ share
        mean = second / np.maximum(first, 1e-300)
    return np.asarray(2 / 3 * (2 * QUANTITIES["sigma"].check(sigma) - 1) * mean)
