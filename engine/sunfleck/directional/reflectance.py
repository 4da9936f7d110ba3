"""`reflectance`: how bright a canopy looks from one direction."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import xarray as xr
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import QUANTITIES, describe
from sunfleck.canopy import Canopy
from sunfleck.directional.gaps import sunlit_and_seen
from sunfleck.directional.harmonics import multiply_scattered
from sunfleck.directional.kernels import Kernels
from sunfleck.directional.leaves import LeafKernels
from sunfleck.directional.phases import PhaseKernels
from sunfleck.schemes import Hemispheric
from sunfleck.schemes.exact import enough_ordinates
from sunfleck.solving.blocks import blocks, take
from sunfleck.solving.solve import require_canopy, sun_and_night
from sunfleck.transport.directions import Directions
from sunfleck.transport.turning import as_phase_law

METHODS = ("exact", "sail")
_MU = Bounds("mu")
_LOWEST_VIEW = 1e-50  # keeps G/μ finite, and changes no result
_CASES_AT_ONCE = 4000
_VALUES_AT_ONCE = 1_000_000


def reflectance(
    canopy: Canopy,
    mu0: ArrayLike = 0.5,
    mu: ArrayLike = 0.8,
    azimuth: ArrayLike = 180,
    method: str = "exact",
    hot_spot: ArrayLike = 0,
) -> Values:
    """Find how bright a canopy looks from one direction, in the direct beam.

    Parameters
    ----------
    canopy : Canopy
        The leaves and the soil. Its arrays pair up with all the others, as in `solve`.
    mu0 : array_like, default 0.5
        Cosine of the solar zenith angle, from −1 to 1. At 0 or below there is no beam, and the result is NaN.
    mu : array_like, default 0.8
        Cosine of the viewer's zenith angle, from 0 to 1. At 1 the viewer looks straight down.
    azimuth : array_like, default 180
        Which way the viewer faces, in degrees from −360 to 360: 0 is towards the sun, and 180 has the sun behind.
        PROSAIL's relative azimuth is 180 less this.
    method : {"exact", "sail"}, default "exact"
        Both take the light that is scattered once in closed form. For the rest, ``exact`` solves the transfer
        equation, and ``sail`` takes the two streams of 4SAIL [1]_.
    hot_spot : array_like, default 0
        Leaf size over canopy height, from 0 to 1. Above 0 it adds Kuusk's hot spot, as in [1]_, to the light that is
        scattered once. That light is taken from nowhere else.

    Returns
    -------
    float, ndarray or xarray.DataArray
        The reflectance factor πI/F, which is 1 for matt white ground and can pass 1. It has the inputs' labels, if
        any have them, and is NaN where they have a missing cell.

    Raises
    ------
    ValueError
        If an input is impossible, or arrays cannot be paired.

    Warns
    -----
    UserWarning
        If a phase function is negative in some directions, or if |g| is above 0.95 and is taken as 0.95.

    See Also
    --------
    solve : The albedo, which is the mean of this over all views, weighted by μ.
    sunfleck.halfspace.reflection : Its limit for an endless depth of white scatterers.

    References
    ----------
    .. [1] Verhoef, Jia, Xiao and Su (2007), IEEE Trans. Geosci. Remote Sens. 45, 1808, doi:10.1109/TGRS.2007.895844.

    Examples
    --------
    >>> import sunfleck as sf
    >>> canopy = sf.Canopy.uniform(lai=3, leaf=sf.Leaf(0.45, 0.45), soil_albedo=0.2)
    >>> for method in ("exact", "sail"):
    ...     print(method, sf.reflectance(canopy, mu0=0.7, mu=0.7, azimuth=[0, 90, 180], method=method).round(3))
    exact [0.382 0.399 0.461]
    sail [0.363 0.38  0.44 ]
    """
    method = choose("method", method, METHODS)
    if hot_spot is True:
        raise ValueError("hot_spot is True, but must be leaf size over canopy height, from 0 to 1, such as 0.05")
    cells, known, sun = require_canopy(canopy)._known_cells(
        QUANTITIES["mu0"].check_cells(mu0),
        mu=_MU.check_cells(mu),
        azimuth=QUANTITIES["azimuth"].check_cells(azimuth),
        hot_spot=QUANTITIES["hot_spot"].check_cells(hot_spot),
    )
    view, degrees, size = map(np.asarray, cells.known[-3:])
    sun, night = sun_and_night(sun)
    view, apart = np.maximum(view, _LOWEST_VIEW), np.radians(np.abs(180 - np.abs(degrees)))
    notes = notes_on(known)
    for note in notes:
        warnings.warn(note, stacklevel=2)

    total = np.empty(known._shape(mu0=sun, mu=view, azimuth=apart, hot_spot=size))
    if total.size:
        once = _in_blocks(_scattered_once, known, (sun, view, apart, size), 1, _CASES_AT_ONCE)
        total[...] = np.where(night, np.nan, once + _scattered_more(known, method, sun, view, apart))
    values = cells.restore(total)
    if not cells.labels.sizes:
        return values[()]
    attributes = {**describe("reflectance_factor"), "method": method, "notes": " ".join(notes + cells.notes)}
    labelled: xr.DataArray = cells.labels.attach(values).rename("reflectance_factor").assign_attrs(attributes)
    return labelled  # type: ignore[return-value]


def notes_on(canopy: Canopy) -> list[str]:
    """What `reflectance` warns of."""
    return list(dict.fromkeys(note for own in _kernels(canopy) for note in own.notes()))


def _kernels(canopy: Canopy) -> list[Kernels]:
    laws = [as_phase_law(layer.scattering, "reflectance cannot follow") for layer in canopy.layers]
    return [PhaseKernels(x, law) if law else LeafKernels(x) for x, law in zip(canopy.layers, laws, strict=True)]


def _scattered_once(canopy: Canopy, mu0: Array, mu: Array, apart: Array, hot_spot: Array) -> Array:
    areas, soil = sunlit_and_seen(canopy, mu0, mu, apart, hot_spot)
    leaves = sum(area * own.once(mu0, mu, apart) for area, own in zip(areas, _kernels(canopy), strict=True))
    return np.asarray(leaves + soil * canopy.soil_albedos[0])


def _scattered_more(canopy: Canopy, method: str, mu0: Array, mu: Array, apart: Array) -> Array:
    if method == "sail":  # one even stream each way, with the true G and scattering, is just what 4SAIL has
        directions, harmonics = Hemispheric().directions(canopy), 1
    else:
        directions, harmonics = enough_ordinates(canopy), max(own.harmonics for own in _kernels(canopy))
    work = partial(_harmonics, directions, harmonics)
    width = int(directions.streams * harmonics**0.5)
    most_cases = min(_CASES_AT_ONCE, _VALUES_AT_ONCE // (harmonics * directions.streams))
    terms = np.moveaxis(_in_blocks(work, canopy, (mu0, mu), width, most_cases, harmonics), -1, 0)
    terms[1:] *= 2
    return np.asarray(chebval(np.cos(apart), terms, tensor=False))  # Σ terms · cos(m · apart)


def _harmonics(directions: Directions, harmonics: int, canopy: Canopy, mu0: Array, mu: Array) -> Array:
    return multiply_scattered(canopy, _kernels(canopy), directions, harmonics, mu0, mu)


def _in_blocks(
    work: Callable[..., Array], canopy: Canopy, inputs: tuple[Array, ...], width: int, most_cases: int, *last_axes: int
) -> Array:
    """`work(canopy, *inputs)`, a few cases at a time. Its results may have `last_axes` of their own."""
    cases = np.broadcast_to(0.0, np.broadcast_shapes(*(x.shape for x in inputs)))
    results = np.empty((*canopy._shape(views=cases), *last_axes))
    for block, part, _ in blocks(canopy, cases, width, most_cases):
        results[block] = work(part, *(take(x, block) for x in inputs))
    return results
