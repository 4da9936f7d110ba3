"""Reflection by an endlessly thick layer that absorbs nothing and scatters by Henyey–Greenstein.

After Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195; equation numbers are theirs.
Results are reflectance factors: 1 is a white Lambertian surface, and they may pass 1. Inputs broadcast.

>>> import sunfleck as sf
>>> print(f"{sf.halfspace.reflection(mu=1, mu0=1, g=0.85):.3f}")
1.128
"""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.halfspace import fits, low_orders
from sunfleck.halfspace.ambartsumian import multiple_scattering

__all__ = [
    "METHODS",
    "FitRangeWarning",
    "coefficients",
    "escape",
    "harmonic",
    "notes",
    "recommended",
    "reflection",
    "shadow_from_reciprocity",
    "shadow_from_thickness",
]

METHODS = ("exact", "isotropic", "ci", "la", "pf", "ls")
_MU, _MU0 = Bounds("mu"), Bounds("mu0")
_G = Bounds("g", low=-0.95, high=0.95)
_AZIMUTH = Bounds("azimuth", low=-360, high=360)
_RADIANCE = Bounds("radiance", high=np.inf)


class FitRangeWarning(UserWarning):
    """An approximation was used outside the range that it was made for."""


def _each_g(work: Callable[..., Array], g: ArrayLike, mu: ArrayLike, mu0: ArrayLike, *others: Values) -> Values:
    """Check and broadcast the inputs, and call `work(g, mu, mu0, …)` on flat lists for each distinct g."""
    asymmetry, *inputs = np.broadcast_arrays(_G.check(g), _MU.check(mu), _MU0.check(mu0), *others)
    if np.any(inputs[0] + inputs[1] == 0):
        raise ValueError("mu and mu0 are both 0, where the reflection is infinite; one must be above 0")
    result = np.empty(asymmetry.shape)
    for value in np.unique(asymmetry):
        chosen = asymmetry == value
        result[chosen] = work(float(value), *(values[chosen] for values in inputs))
    return result[()]


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, FitRangeWarning, stacklevel=3)


def notes(mu: ArrayLike, mu0: ArrayLike, g: ArrayLike, method: str) -> list[str]:
    """How these inputs lie outside a method's range. `reflection` gives the same as warnings."""
    cosines = np.asarray(_MU.check(mu)), np.asarray(_MU0.check(mu0))
    return fits.outside_range(choose("method", method, METHODS), *cosines, np.asarray(_G.check(g)), whole=True)


def recommended(mu: float, mu0: float) -> str:
    """The paper's rule: ``ci`` if either cosine is above 0.8, and otherwise ``pf``."""
    return "ci" if max(_MU.check_one(mu), _MU0.check_one(mu0)) > fits.STEEP else "pf"


def reflection(
    mu: ArrayLike,
    mu0: ArrayLike,
    azimuth: ArrayLike = 0,
    g: ArrayLike = 0.85,
    method: str = "exact",
    shadow: ArrayLike = 0,
) -> Values:
    """The reflection function ρ(φ, μ, μ0) of eq. 1.

    Parameters
    ----------
    mu, mu0
        Cosines of the viewing and solar zenith angles.
    azimuth
        Degrees from the forward direction: at 0 the viewer faces the sun.
    g
        The asymmetry factor, from −0.95 to 0.95.
    method
        ``exact``; ``isotropic`` (eq. 4); ``ci``, corrected isotropic (eq. 5); ``la``, linear (Table 1);
        ``pf``, power fit (eq. 5 with Tables 1 and 2); or ``ls``, which adds the azimuth dependence of single
        scattering to the exact mean (eq. 9).
    shadow
        r of eq. 15: the share of the incoming light that a rough top has made diffuse.
    """
    method = choose("method", method, METHODS)

    def work(g: float, mu: Array, mu0: Array, azimuth: Array, shadow: Array) -> Array:
        if method in fits.HARMONICS:
            series, single = np.array([fits.harmonic(method, m, mu, mu0, g) for m in range(7)]), 0 * mu
        else:
            series = multiple_scattering(mu, mu0, g, harmonics=1 if method == "ls" else None)
            single = low_orders.once(mu, mu0, azimuth, g)
        waves = np.cos(np.arange(len(series))[:, None] * azimuth)
        # Under diffuse light the layer is white, so the shadowed share reflects 1.
        return np.asarray((1 - shadow) * (single + 2 * (series * waves).sum(axis=0) - series[0]) + shadow)

    result = _each_g(work, g, mu, mu0, np.radians(_AZIMUTH.check(azimuth)), QUANTITIES["shadow"].check(shadow))
    _warn(notes(mu, mu0, g, method))
    return result


def harmonic(
    m: int, mu: ArrayLike, mu0: ArrayLike, g: ArrayLike = 0.85, method: str = "exact", order: int | None = None
) -> Values:
    """The harmonic ρᵐ(μ, μ0) of eq. 1. An `order` of 1 or 2 gives the exact part scattered that many times."""
    method = choose("method", method, METHODS)
    m = Bounds("m", high=200).check_whole(m)
    if order is not None:
        order = Bounds("order", low=1, high=2).check_whole(order)
        if method != "exact":
            raise ValueError(f"order belongs to the exact method, but the method is {method}")

    def work(g: float, mu: Array, mu0: Array) -> Array:
        if method in fits.HARMONICS:
            return fits.harmonic(method, m, mu, mu0, g)
        if order == 2:
            return low_orders.twice_harmonic(m, mu, mu0, g)
        single = low_orders.once_harmonic(m, mu, mu0, g)
        if order or (m and method == "ls"):
            return single
        return np.asarray(single + multiple_scattering(mu, mu0, g, harmonics=m + 1)[m:].sum(axis=0))

    result = _each_g(work, g, mu, mu0)
    _warn(fits.outside_range(method, np.asarray(mu), np.asarray(mu0), np.asarray(g), whole=False))
    return result


def coefficients(m: int, g: float, method: str = "exact") -> Array:
    """a, b and c of eq. 3 for a harmonic from 0 to 6.

    ``pf`` or ``la`` gives Tables 1 and 2. ``exact`` gives the least-squares fit to the exact harmonic,
    for cosines from 0.15 up to that harmonic's limit in the tables.
    """
    m, g = Bounds("m", high=6).check_whole(m), _G.check_one(g)
    if choose("method", method, ("exact", "la", "pf")) != "exact":
        return fits.coefficients(m, g)
    mu, mu0 = (grid.ravel() for grid in np.meshgrid(*[np.linspace(fits.LOWEST_COSINE, fits.TABLE[m][3], 9)] * 2))
    return np.asarray(np.linalg.lstsq(fits.terms(mu, mu0), harmonic(m, mu, mu0, g))[0])


def escape(mu: ArrayLike, g: ArrayLike = 0.85, method: str = "exact", shadow: ArrayLike = 0) -> Values:
    """The escape function K0(μ): ``exact`` (eq. 6), ``la`` (eq. 7) or ``ci`` (eq. 8), with eq. 15's shadow."""
    method = choose("method", method, ("exact", "la", "ci"))

    def work(g: float, mu: Array, _: Array, shadow: Array) -> Array:
        if method != "exact":
            return np.asarray((1 - shadow) * fits.escape(method, mu, g) + shadow)
        nodes, weights = gauss(48)
        mean = harmonic(0, mu[:, None], nodes, g)
        return np.asarray((1 - shadow) * 1.5 * ((mean * (mu[:, None] + nodes)) @ (nodes * weights)) + shadow)

    result = _each_g(work, g, mu, 1, QUANTITIES["shadow"].check(shadow))
    _warn(fits.outside_range(method, np.asarray(mu), np.ones(1), np.asarray(g), whole=False))
    return result


def shadow_from_reciprocity(
    radiance: ArrayLike, swapped: ArrayLike, reference: ArrayLike, mu1: ArrayLike, mu2: ArrayLike, g: ArrayLike = 0.85
) -> Values:
    """The shadow parameter by eq. 17, to first order in r, from a thick but finite layer.

    `radiance` is seen from `mu2` with the sun at `mu1`, and `swapped` the other way round.
    `reference` is seen from μ = 0.67 with the sun at `mu1`. All three are reflectance factors.
    """
    first, second = escape(mu1, g), escape(mu2, g)
    lost = 1 - _RADIANCE.check(reference)
    if np.any(first == second) or np.any(lost == 0):
        raise ValueError("eq. 17 needs two different cosines, and a reference radiance other than 1")
    return (_RADIANCE.check(radiance) - _RADIANCE.check(swapped)) / lost * first / (first - second)


def shadow_from_thickness(thickness: ArrayLike) -> Values:
    """The shadow parameter by eq. 18, from optical thicknesses retrieved in several views (the last axis)."""
    tau = np.atleast_1d(Bounds("optical thickness", high=np.inf, open_ends=True).check(thickness))
    if tau.shape[-1] < 2:
        raise ValueError(f"eq. 18 needs 2 or more views, but has {tau.shape[-1]}")
    return np.abs(tau / tau.mean(axis=-1, keepdims=True) - 1).mean(axis=-1)[()]  # type: ignore[no-any-return]
