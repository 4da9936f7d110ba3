"""A canopy's structure, with spectra in place of its optics."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Canopy, Leaf
from sunfleck.solving.solve import require_canopy
from sunfleck.spectra.grids import own_grid, values_at
from sunfleck.spectra.shipped import as_leaf, as_soil
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum, checked_wavelengths


def with_spectra(
    canopy: Canopy,
    leaf: LeafSpectrum | str | Sequence[LeafSpectrum | str],
    soil: SoilSpectrum | str,
    wavelength: ArrayLike | None = None,
) -> Canopy:
    """Give a canopy spectra in place of its optics, for any function that takes a canopy.

    Parameters
    ----------
    canopy : Canopy
        Its layers keep their leaf area, angles, clumping and scattering law. Its leaves, with any undersides, and
        both its soil albedos are replaced.
    leaf : LeafSpectrum, str or a list of them
        A spectrum or a name in `LEAVES`, or one for each layer, top first.
    soil : SoilSpectrum or str
        A spectrum, or a name in `SOILS`.
    wavelength : array_like, optional
        One or more, in nm, that the spectra cover. By default, the leaf's, where leaf and soil overlap.

    Returns
    -------
    Canopy
        With optics along the dimension ``wavelength``. That is the last axis, so give other plain arrays, such as
        μ0, as columns. One wavelength, given as a number, makes a canopy of plain numbers.

    See Also
    --------
    solve : The fluxes, with their band means, and notes on the spectra.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.spectra.with_spectra(sf.Canopy.uniform(3, sf.Leaf(0, 0)), "green", "wet", [670, 800])
    Canopy of LAI 3 over soil of albedo ..., in wavelength 2 cells
    ...
    """
    leaves, ground = leaves_for(canopy, leaf), as_soil(soil)
    grid = own_grid([*leaves, ground]) if wavelength is None else checked_wavelengths(wavelength)
    single = wavelength is not None and not np.ndim(wavelength)

    def along(values: Array) -> Any:
        return float(values[0]) if single else xr.DataArray(values, coordinates(grid))

    optics = {x: Leaf(*map(along, values_at(x, grid))) for x in dict.fromkeys(leaves)}
    structure = canopy if single else with_room(canopy)
    return with_optics(structure, [optics[x] for x in leaves], along(*values_at(ground, grid)))


def coordinates(grid: Array) -> xr.Coordinates:
    attributes = {"long_name": QUANTITIES["wavelength"].label, "units": "nm"}
    return xr.Coordinates({"wavelength": ("wavelength", grid, attributes)})


def leaves_for(canopy: Canopy, leaf: object) -> tuple[LeafSpectrum, ...]:
    """A spectrum for each layer."""
    count = len(require_canopy(canopy).layers)
    if not isinstance(leaf, list | tuple):
        return (as_leaf(leaf),) * count
    if len(leaf) != count:
        raise ValueError(f"leaf is a list of {len(leaf)}, but must be one spectrum, or one for each layer ({count})")
    return tuple(map(as_leaf, leaf))


def with_optics(canopy: Canopy, leaves: Sequence[Leaf], soil_albedo: ArrayLike) -> Canopy:
    return Canopy([replace(x, leaf=leaf) for x, leaf in zip(canopy.layers, leaves, strict=True)], soil_albedo)


def structure_of(canopy: Canopy) -> Canopy:
    """The canopy in black, without the arrays that its optics may have had."""
    return with_optics(canopy, [Leaf(0, 0)] * len(canopy.layers), 0.0)


def with_room(canopy: Canopy) -> Canopy:
    """Its structure, with a last axis for wavelength on each array that has no labels."""
    structure = structure_of(canopy)
    return structure._with_arrays(x if getattr(x, "dims", ()) else x[..., None] for _, x in structure._arrays)


def replacement_notes(canopy: Canopy, leaves: Sequence[LeafSpectrum]) -> list[str]:
    """What the canopy had that its spectra have no counterpart for."""
    notes, top = [], canopy.layers[0].leaf.upper
    alike = all(np.array_equal(a, b) for x in canopy.layers for a, b in zip(x.leaf.upper, top, strict=True))
    if not alike and len(set(leaves)) == 1:
        notes.append("The layers' leaves differ, but one leaf spectrum takes the place of them all.")
    if any(x.leaf.two_faced for x in canopy.layers):
        notes.append("The leaves have two faces, but a leaf spectrum takes the place of both.")
    if canopy.soil_albedo_direct is not None and not np.array_equal(*canopy.soil_albedos):
        notes.append("The soil has its own albedo for the beam, but its spectrum takes the place of that too.")
    return notes
