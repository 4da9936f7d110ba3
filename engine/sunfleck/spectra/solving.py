"""`solve`: a canopy, a sun and spectra in, a result at each wavelength out."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import partial
from math import prod
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from sunfleck import schemes
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.cells import Cells
from sunfleck.basics.labels import Labels
from sunfleck.basics.quantities import LIGHTS, QUANTITIES, SHARES
from sunfleck.canopy import Canopy, Leaf
from sunfleck.schemes import Scheme
from sunfleck.solving.results import Light, Result
from sunfleck.solving.solve import NIGHT, solve_shares
from sunfleck.spectra.bands import coverage_notes
from sunfleck.spectra.canopies import (
    chosen_spectra,
    coordinates,
    replacement_notes,
    structure_of,
    with_optics,
    with_room,
)
from sunfleck.spectra.grids import coarser, overlap, overlap_notes, own_grid, sampling_notes, values_at
from sunfleck.spectra.results import Problem, SpectralResult
from sunfleck.spectra.shortcut import quick_shares
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum, rising_wavelengths

_PATIENCE = 10  # seconds


def solve(
    canopy: Canopy,
    mu0: ArrayLike = 0.5,
    scheme: Scheme | str = "exact",
    *,
    leaf: LeafSpectrum | str | Sequence[LeafSpectrum | str] | None = None,
    soil: SoilSpectrum | str | None = None,
    wavelength: ArrayLike | None = None,
) -> SpectralResult:
    """Work out where the light goes at each wavelength.

    Parameters
    ----------
    canopy : Canopy
        The structure: layers, leaf area, angles, clumping and scattering law. The spectra take the place of its
        optics. Leaf area and clumping may be arrays.
    mu0 : array_like, default 0.5
        Cosine of the solar zenith angle. It pairs up with the canopy's arrays as in `sunfleck.solve`.
    scheme : Scheme or str, default "exact"
        Any scheme or its text form.
    leaf : LeafSpectrum, str or a list of them, optional
        A spectrum or a name in `LEAVES`, or one for each layer, top first. By default, the canopy's own if its leaves
        have the dimension ``wavelength``, as from `with_spectra`, and otherwise ``green``, with a note.
    soil : SoilSpectrum or str, optional
        A spectrum, or a name in `SOILS`. By default, likewise the canopy's own, or else ``dry``.
    wavelength : array_like, optional
        A rising grid in nm that the spectra cover. By default it is the leaf's, where leaf and soil overlap, with
        the soil's in any gaps. A slow scheme, such as ``monte-carlo``, takes `COARSE_GRID` if that is shorter.

    Returns
    -------
    SpectralResult
        The shares, with wavelength on the last axis, their means over bands, and notes.

    Warns
    -----
    UserWarning
        Before it starts, if a slow scheme will take over 10 seconds.

    Examples
    --------
    >>> import sunfleck as sf
    >>> result = sf.spectra.solve(sf.Canopy.uniform(4, sf.Leaf(0, 0)), mu0=0.7, leaf="green", soil="wet")
    >>> print(f"{result.band('near-infrared').albedo:.2f} {result.averaged_first('near-infrared').albedo:.2f}")
    0.35 0.31
    """
    method, (leaves, ground, assumed) = schemes.get(scheme), chosen_spectra(canopy, leaf, soil)
    spectra: list[LeafSpectrum | SoilSpectrum] = [*dict.fromkeys(leaves), ground]
    sun = QUANTITIES["mu0"].check_cells(mu0)
    cells, known, known_sun = structure_of(canopy)._known_cells(sun)
    if "wavelength" in cells.labels.sizes:
        raise ValueError("an input has the dimension wavelength, which the spectra need; rename it")

    grid = own_grid(spectra) if wavelength is None else rising_wavelengths(wavelength)
    notes = [*assumed, *replacement_notes(canopy, leaves), *sampling_notes(spectra, grid[0], grid[-1])]
    notes += [*(overlap_notes(spectra) if wavelength is None else []), *coverage_notes(*overlap(spectra))]
    problem = Problem(canopy, sun, method, leaves, ground, cells.labels, tuple(dict.fromkeys(notes)))
    if wavelength is None and not method.live and len(few := coarser(grid)) < len(grid):
        notes.append(f"{method.label} is slow, so it solves {len(few)} wavelengths in place of {len(grid)}.")
        grid = few

    optics = {x: Leaf(*values_at(x, grid)) for x in dict.fromkeys(leaves)}
    spectral = with_optics(with_room(known), [optics[x] for x in leaves], *values_at(ground, grid))
    suns = np.asarray(known_sun)[..., None] if np.ndim(known_sun) else known_sun
    result = _at_each_wavelength(spectral, suns, method)

    said = tuple(dict.fromkeys([*notes, *result.notes, *cells.notes]))
    labels = Labels({**cells.labels.sizes, "wavelength": len(grid)}, cells.labels.coords.assign(coordinates(grid)))

    def restored(light: Light) -> Light:
        albedo, transmittance, absorptance, soil = (_restored(cells, getattr(light, name)) for name in SHARES)
        errors = light.standard_error and {name: _restored(cells, x) for name, x in light.standard_error.items()}
        sunlit = partial(_restored_sunlit, cells, light)
        return Light(albedo, transmittance, absorptance, soil, sunlit, errors, said, labels)

    return SpectralResult(grid, restored(result.direct), restored(result.diffuse), said, _problem=problem)


def _at_each_wavelength(canopy: Canopy, mu0: Values, method: Scheme) -> Result:
    if (shares := quick_shares(canopy, mu0, method)) is None:
        _warn_if_slow(canopy, mu0, method)
        return solve_shares(canopy, mu0, method)[0]

    def light(row: int) -> Light:
        albedo, transmittance, absorptance, soil = shares[row]
        return Light(albedo, transmittance, absorptance, soil, partial(_sunlit, canopy, mu0, method, LIGHTS[row]))

    return Result(light(0), light(1), (*method._notes(canopy), *([NIGHT] if np.any(mu0 <= 0) else [])))


def _sunlit(canopy: Canopy, mu0: Values, method: Scheme, light: str) -> Array:
    return np.asarray(getattr(solve_shares(canopy, mu0, method)[0], light).absorbed_sunlit)


def _restored(cells: Cells, values: Values) -> Array:
    """Results for the known cells, in the inputs' shape, with wavelength still last."""
    return np.moveaxis(cells.restore(np.moveaxis(np.asarray(values), -1, 0), leading=1), 0, -1)


def _restored_sunlit(cells: Cells, light: Light) -> Array:
    return _restored(cells, light.absorbed_sunlit)


def _warn_if_slow(canopy: Canopy, mu0: Values, method: Scheme) -> None:
    """Time one case of a scheme that takes them one by one, and say if all will take long."""
    cases = prod(canopy._shape(mu0=mu0))
    if not cases or (method.live and method._block_width(canopy)):
        return
    typical = canopy._with_arrays(float(np.mean(values)) for _, values in canopy._arrays)
    started = perf_counter()
    solve_shares(typical, float(np.max(mu0)), method)
    if (seconds := cases * (perf_counter() - started)) > _PATIENCE:
        wait = f"{seconds:.0f} seconds" if seconds < 120 else f"{seconds / 60:.0f} minutes"
        message = f"{method.label} has {cases} cases to solve, which may take {wait}. Fewer wavelengths are quicker."
        warnings.warn(message, stacklevel=4)
