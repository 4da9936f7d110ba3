"""The reflection and escape functions, exact or fitted. Equation numbers are those of Melnikova et al. (2000)."""

from __future__ import annotations

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.cells import Cells
from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.halfspace import fits, low_orders
from sunfleck.halfspace.ambartsumian import multiple_scattering

METHODS = ("exact", "isotropic", "ci", "la", "pf", "ls")
_MU, _MU0 = Bounds("mu"), Bounds("mu0")
ASYMMETRY = Bounds("g", low=-0.95, high=0.95)
_AZIMUTH = Bounds("azimuth", low=-360, high=360)


class FitRangeWarning(UserWarning):
    """An approximation was used outside the range that it was made for."""


def _cells(g: ArrayLike, mu: ArrayLike, mu0: ArrayLike, **checked: Values) -> Cells:
    inputs = {"mu": _MU.check_cells(mu), "mu0": _MU0.check_cells(mu0), "g": ASYMMETRY.check_cells(g)}
    return Cells(list((inputs | checked).items()))


def _each_g(work: Callable[..., Array], cells: Cells) -> Values:
    """Call `work(g, mu, mu0, …)` on flat lists of the known cells, for each distinct g."""
    mu, mu0, g, *others = np.broadcast_arrays(*cells.known)
    if np.any(mu + mu0 == 0):
        raise ValueError("mu and mu0 are both 0, where the reflection is infinite; one must be above 0")
    result = np.empty(g.shape)
    for value in np.unique(g):
        chosen = g == value
        result[chosen] = work(float(value), *(values[chosen] for values in (mu, mu0, *others)))
    return cells.restore(result)[()]


def _outside_range(method: str, cells: Cells, whole: bool) -> list[str]:
    mu, mu0, g, *_ = map(np.asarray, cells.known)
    return fits.outside_range(method, mu, mu0, g, whole)


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, FitRangeWarning, stacklevel=3)


def notes(mu: ArrayLike, mu0: ArrayLike, g: ArrayLike, method: str) -> list[str]:
    """Say how inputs lie outside a method's range. `reflection` gives the same as warnings.

    Parameters
    ----------
    mu, mu0 : array_like
        Cosines of the viewing and solar zenith angles, from 0 to 1.
    g : array_like
        The asymmetry factor, from −0.95 to 0.95.
    method : str
        One of `METHODS`.

    Returns
    -------
    list of str
        A sentence for each limit that is passed.
    """
    return _outside_range(choose("method", method, METHODS), _cells(g, mu, mu0), whole=True)


def recommended(mu: float, mu0: float) -> str:
    """Pick an approximation by the paper's rule.

    Parameters
    ----------
    mu, mu0 : float
        Cosines of the viewing and solar zenith angles, from 0 to 1.

    Returns
    -------
    str
        ``ci`` if either cosine is above 0.8, and otherwise ``pf``.

    References
    ----------
    .. [1] Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195.
    """
    return "ci" if max(_MU.check_one(mu), _MU0.check_one(mu0)) > fits.STEEP else "pf"


def reflection(
    mu: ArrayLike,
    mu0: ArrayLike,
    azimuth: ArrayLike = 0,
    g: ArrayLike = 0.85,
    method: str = "exact",
    shadow: ArrayLike = 0,
) -> Values:
    """Find the reflection function ρ(φ, μ, μ0) of an endlessly thick layer that absorbs nothing.

    Parameters
    ----------
    mu, mu0 : array_like
        Cosines of the viewing and solar zenith angles, from 0 to 1.
    azimuth : array_like, default 0
        Degrees from the forward direction: at 0 the viewer faces the sun.
    g : array_like, default 0.85
        The asymmetry factor, from −0.95 to 0.95.
    method : str, default "exact"
        Or ``isotropic`` (eq. 4); ``ci``, corrected isotropic (eq. 5); ``la``, linear (Table 1); ``pf``, power fit
        (eq. 5 with Tables 1 and 2); or ``ls``, which adds the azimuth dependence of single scattering to the exact
        mean (eq. 9).
    shadow : array_like, default 0
        The shadow parameter r of eq. 15: the share of the incoming light that a rough top has made diffuse.

    Returns
    -------
    float or ndarray
        The reflectance factor: 1 is a white Lambertian surface, and it may pass 1.

    Warns
    -----
    FitRangeWarning
        If an approximation is used outside the range that it was made for.

    References
    ----------
    .. [1] Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195, eq. 1.

    Examples
    --------
    >>> import sunfleck as sf
    >>> print(f"{sf.halfspace.reflection(mu=1, mu0=1, g=0.85):.3f}")
    1.128
    """
    method = choose("method", method, METHODS)

    def work(g: float, mu: Array, mu0: Array, degrees: Array, shadow: Array) -> Array:
        azimuth = np.radians(degrees)
        if method in fits.HARMONICS:
            series, single = np.array([fits.harmonic(method, m, mu, mu0, g) for m in range(7)]), np.zeros_like(mu)
        else:
            series = multiple_scattering(mu, mu0, g, harmonics=1 if method == "ls" else None)
            single = low_orders.once(mu, mu0, azimuth, g)
        waves = np.cos(np.arange(len(series))[:, None] * azimuth)
        # Under diffuse light the layer is white, so the shadowed share reflects 1.
        return np.asarray((1 - shadow) * (single + 2 * (series * waves).sum(axis=0) - series[0]) + shadow)

    cells = _cells(g, mu, mu0, azimuth=_AZIMUTH.check_cells(azimuth), shadow=QUANTITIES["shadow"].check_cells(shadow))
    result = _each_g(work, cells)
    _warn(_outside_range(method, cells, whole=True))
    return result


def harmonic(
    m: int, mu: ArrayLike, mu0: ArrayLike, g: ArrayLike = 0.85, method: str = "exact", order: int | None = None
) -> Values:
    """Find a harmonic ρᵐ(μ, μ0) of the reflection function, which is ρ⁰ + 2 Σ ρᵐ cos mφ.

    Parameters
    ----------
    m : int
        The harmonic, from 0 to 200.
    mu, mu0 : array_like
        Cosines of the viewing and solar zenith angles, from 0 to 1.
    g : array_like, default 0.85
        The asymmetry factor, from −0.95 to 0.95.
    method : str, default "exact"
        One of `METHODS`, as for `reflection`.
    order : {1, 2}, optional
        Give only the exact part that was scattered this many times.

    Returns
    -------
    float or ndarray
        The harmonic, as a reflectance factor.

    References
    ----------
    .. [1] Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195, eqs. 1 and 3.
    """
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

    cells = _cells(g, mu, mu0)
    result = _each_g(work, cells)
    _warn(_outside_range(method, cells, whole=False))
    return result


def coefficients(m: int, g: float, method: str = "exact") -> Array:
    """Find a, b and c of the fit ρᵐ = [a μ μ0 + b (μ + μ0) + c]/(μ + μ0).

    Parameters
    ----------
    m : int
        The harmonic, from 0 to 6.
    g : float
        The asymmetry factor, from −0.95 to 0.95.
    method : {"exact", "la", "pf"}, default "exact"
        ``la`` or ``pf`` gives Tables 1 and 2. ``exact`` gives the least-squares fit to the exact harmonic, for
        cosines from 0.15 up to that harmonic's limit in the tables.

    Returns
    -------
    ndarray
        The three coefficients.

    References
    ----------
    .. [1] Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195, eq. 3.
    """
    m, g = Bounds("m", high=6).check_whole(m), ASYMMETRY.check_one(g)
    if choose("method", method, ("exact", "la", "pf")) != "exact":
        return fits.coefficients(m, g)
    mu, mu0 = (grid.ravel() for grid in np.meshgrid(*[np.linspace(fits.LOWEST_COSINE, fits.TABLE[m][3], 9)] * 2))
    return np.asarray(np.linalg.lstsq(fits.terms(mu, mu0), harmonic(m, mu, mu0, g))[0])


def escape(mu: ArrayLike, g: ArrayLike = 0.85, method: str = "exact", shadow: ArrayLike = 0) -> Values:
    """Find the escape function K0(μ): how light from deep in the layer leaves it, by direction.

    Parameters
    ----------
    mu : array_like
        Cosine of the viewing zenith angle, from 0 to 1.
    g : array_like, default 0.85
        The asymmetry factor, from −0.95 to 0.95.
    method : {"exact", "la", "ci"}, default "exact"
        Eq. 6, 7 or 8.
    shadow : array_like, default 0
        The shadow parameter r of eq. 15: the share of the incoming light that a rough top has made diffuse.

    Returns
    -------
    float or ndarray
        K0, for which 2∫ K0 μ dμ = 1.

    References
    ----------
    .. [1] Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195, eqs. 6 to 8.
    """
    method = choose("method", method, ("exact", "la", "ci"))

    def work(g: float, mu: Array, _: Array, shadow: Array) -> Array:
        if method != "exact":
            return np.asarray((1 - shadow) * fits.escape(method, mu, g) + shadow)
        nodes, weights = gauss(48)
        mean = harmonic(0, mu[:, None], nodes, g)
        return np.asarray((1 - shadow) * 1.5 * ((mean * (mu[:, None] + nodes)) @ (nodes * weights)) + shadow)

    cells = _cells(g, mu, 1, shadow=QUANTITIES["shadow"].check_cells(shadow))
    result = _each_g(work, cells)
    _warn(_outside_range(method, cells, whole=False))
    return result
