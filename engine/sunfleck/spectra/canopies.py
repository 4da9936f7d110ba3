"""A canopy's structure, with spectra in place of its optics."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.labels import unwrapped
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Canopy, Leaf
from sunfleck.solving.solve import require_canopy
from sunfleck.spectra.grids import Spectrum, overlap_notes, own_grid, sampling_notes, values_at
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
        With optics along the dimension ``wavelength``. That is the last axis, so a plain row of μ0 or of azimuths
        would pair up with it: give those as columns, or with labels. One wavelength, given as a number, makes a canopy
        of plain numbers.

    Warns
    -----
    UserWarning
        For each note that `solve` would give on the spectra, since a canopy holds no notes.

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
    albedo = along(*values_at(ground, grid))
    spectra: list[Spectrum] = [*optics, ground]
    notes = replacement_notes(canopy, leaves) + sampling_notes(spectra, grid.min(), grid.max())
    for note in dict.fromkeys(notes + (overlap_notes(spectra) if wavelength is None else [])):
        warnings.warn(note, stacklevel=2)
    return with_optics(canopy if single else with_room(canopy), [optics[x] for x in leaves], albedo)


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


def chosen_spectra(
    canopy: Canopy, leaf: object, soil: object
) -> tuple[tuple[LeafSpectrum, ...], SoilSpectrum, list[str]]:
    """Those that are given, or else the canopy's own, or else the usual ones with a note."""
    assumed = []
    if leaf is None:
        own = [_along_wavelength(*x.leaf.upper) for x in require_canopy(canopy).layers]
        leaf = [LeafSpectrum(*columns) if columns else "green" for columns in own]
        if not all(own):
            assumed.append("No leaf spectrum was given, so the green leaf takes the place of the canopy's leaves.")
    leaves = leaves_for(canopy, leaf)
    if soil is None:
        columns = _along_wavelength(canopy.soil_albedo)
        soil = SoilSpectrum(*columns) if columns else "dry"
        if not columns:
            assumed.append("No soil spectrum was given, so the dry soil takes the place of the canopy's.")
    return leaves, as_soil(soil), assumed


def _along_wavelength(*optics: Values) -> list[Any]:
    """Their wavelengths and then their values, or nothing if none has that coordinate."""
    values = [unwrapped(x) for x in optics]
    grids = [x["wavelength"].values for x in values if "wavelength" in getattr(x, "indexes", ())]
    return [grids[0], *values] if grids else []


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
