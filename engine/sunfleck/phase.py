"""Phase functions and asymmetry factors. Equation numbers are Zhang et al.'s (2017)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ellipe

from sunfleck import angles as families
from sunfleck.angles import LeafAngles
from sunfleck.angles.base import face_projections
from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.cells import cell_by_cell
from sunfleck.basics.quantities import QUANTITIES

__all__ = ["asymmetry_exact", "asymmetry_zhang", "asymmetry_zhou", "henyey_greenstein", "spherical_leaves"]

_ANGLE = Bounds("scattering angle", low=-360, high=360)


def spherical_leaves(angle: ArrayLike, sigma: ArrayLike) -> Array:
    """Find the phase function of bi-Lambertian leaves with spherical angles.

    Parameters
    ----------
    angle : array_like
        The scattering angle Θ in degrees, 0 being straight on.
    sigma : array_like
        σ = τ/ω, the transmitted share of a leaf's scattered light.

    Returns
    -------
    ndarray
        P(Θ), whose mean over the sphere is 1.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eq. 5, whose 8σ/π is a
       misprint for 8σ/3.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.phase.spherical_leaves([0, 180], sigma=0.5).round(3)
    array([1.333, 1.333])
    """

    def eq_5(degrees: Values, sigma: Values) -> Values:
        cosine = np.cos(np.radians(degrees))
        theta = np.arccos(cosine)
        return np.asarray(8 / (3 * np.pi) * (np.sin(theta) - theta * cosine) + 8 / 3 * sigma * cosine)

    return cell_by_cell(eq_5, angle=_ANGLE.check_cells(angle), sigma=QUANTITIES["sigma"].check_cells(sigma))


def henyey_greenstein(angle: ArrayLike, g: ArrayLike) -> Array:
    """Find the Henyey–Greenstein phase function.

    Parameters
    ----------
    angle : array_like
        The scattering angle Θ in degrees, 0 being straight on.
    g : array_like
        The asymmetry factor, above −1 and below 1.

    Returns
    -------
    ndarray
        P(Θ), whose mean over the sphere is 1.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eq. 7.
    """
    return cell_by_cell(
        lambda degrees, g: henyey_greenstein_at(np.cos(np.radians(degrees)), g),
        angle=_ANGLE.check_cells(angle),
        g=QUANTITIES["g"].check_cells(g),
    )


def henyey_greenstein_at(cosine: Values, g: Values) -> Array:
    return np.asarray((1 - g**2) / (1 + g**2 - 2 * g * cosine) ** 1.5)


def mean_henyey_greenstein(mu: Values, mu_in: Values, g: Values) -> Array:
    """The azimuth mean of Henyey–Greenstein between two signed direction cosines."""
    e = 1 + g**2 - 2 * g * mu * mu_in
    h = 2 * np.abs(g) * np.sqrt((1 - mu**2) * (1 - mu_in**2))
    gap = np.maximum(e - h, (1 - np.abs(g)) ** 2)  # its true least value, which rounding can undercut
    return np.asarray(2 * (1 - g**2) * ellipe(1 - gap / (gap + 2 * h)) / (np.pi * gap * np.sqrt(e + h)))


def asymmetry_zhang(sigma: ArrayLike, chi: ArrayLike) -> Array:
    """Find Zhang's asymmetry factor, from a leaf's optics and the Ross index.

    Parameters
    ----------
    sigma : array_like
        σ = τ/ω, the transmitted share of a leaf's scattered light.
    chi : array_like
        The Ross index χL, from −1 to 1.

    Returns
    -------
    ndarray
        g, from −1 (all back) to 1 (all forward).

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eqs. 10 to 12.

    Examples
    --------
    >>> import sunfleck as sf
    >>> float(sf.phase.asymmetry_zhang(sigma=0, chi=1))  # flat, opaque leaves
    -1.0
    """

    def eq_12(sigma: Values, chi: Values) -> Values:
        cos2 = np.where(chi < 0, 1 + chi, 1 + 2 * chi) / 3  # eq. 11
        return (2 * sigma - 1) * cos2  # eq. 10

    return cell_by_cell(eq_12, sigma=QUANTITIES["sigma"].check_cells(sigma), chi=QUANTITIES["chi"].check_cells(chi))


def asymmetry_zhou(sigma: ArrayLike, chi: ArrayLike) -> Array:
    """Find the asymmetry factor of the "Zhou scheme", as Zhang prints it.

    Parameters
    ----------
    sigma : array_like
        σ = τ/ω, the transmitted share of a leaf's scattered light.
    chi : array_like
        The Ross index χL, from −1 to 1.

    Returns
    -------
    ndarray
        The value of eq. 14. That equals the backscattered share β of eq. 8, and so is not really a g.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eq. 14.
    """
    return np.asarray((1 - asymmetry_zhang(sigma, chi)) / 2)


def asymmetry_exact(sigma: ArrayLike, angles: LeafAngles | str = "spherical", mu: ArrayLike | None = None) -> Array:
    """Find the true mean cosine of the scattering angle, for bi-Lambertian leaves.

    A Lambertian face sends light out with mean cosine ⅔ about its normal n, so light along Ω has
    g = ⅔(2σ − 1)⟨(Ω·n)²⟩/G.

    Parameters
    ----------
    sigma : array_like
        σ = τ/ω, the transmitted share of a leaf's scattered light.
    angles : LeafAngles or str, default "spherical"
        The leaf angles.
    mu : array_like, optional
        The zenith cosine of the incoming light. By default the light is isotropic, and g = (4/9)(2σ − 1) for
        any angles.

    Returns
    -------
    ndarray
        g, from −⅔ to ⅔.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eq. 6, corrected.
    """
    theta, share = families.get(angles)._classes(128)

    def mean_square(cosine: Array) -> Array:
        """⟨(Ω·n)²⟩."""
        square = cosine[..., None] ** 2
        return np.asarray((square * np.cos(theta) ** 2 + (1 - square) * np.sin(theta) ** 2 / 2) @ share)

    def of_sky(sigma: Values) -> Array:
        cosines, weights = gauss(64)
        return np.asarray(2 / 3 * (2 * sigma - 1) * (mean_square(cosines) @ weights) / 0.5)  # G averages ½

    def of_beam(sigma: Values, mu: Values) -> Array:
        cosine = np.abs(np.asarray(mu))
        G = np.add(*face_projections(cosine[..., None], theta)) @ share
        return np.asarray(2 / 3 * (2 * sigma - 1) * mean_square(cosine) / np.maximum(G, 1e-300))

    checked = QUANTITIES["sigma"].check_cells(sigma)
    if mu is None:
        return cell_by_cell(of_sky, sigma=checked)
    return cell_by_cell(of_beam, sigma=checked, mu=QUANTITIES["mu"].check_cells(mu))
