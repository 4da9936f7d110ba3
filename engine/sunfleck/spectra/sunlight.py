"""The spectra of the sun and the sky, and the weights that they give to a grid of wavelengths."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, read_only
from sunfleck.spectra.spectrum import rising_wavelengths


class Daylight(NamedTuple):
    """The light of the sunbeam and of the sky, in W/m²/nm, at each wavelength in nm."""

    wavelength: Array
    sun: Array
    sky: Array


def daylight(wavelength: ArrayLike | None = None) -> Daylight:
    """Give the spectra of the sun and the sky by which bands are averaged.

    They are pvlib's copy of the standard ASTM G173-03: a clear day at air mass 1.5, on a slope that faces the sun.
    The sun is its direct light, and the sky is its global less its direct. Only their shapes matter to a band's mean.

    Parameters
    ----------
    wavelength : array_like, optional
        Two or more, rising, from 280 to 4000 nm. By default, 400 to 2500 nm by 1 nm.

    Returns
    -------
    named tuple
        ``wavelength``, ``sun`` and ``sky``, in W/m²/nm. Each value is a mean over the stretch that its wavelength
        stands for, so the trapezium rule gives the true energy on any grid.

    Examples
    --------
    >>> import numpy as np, sunfleck as sf
    >>> wavelength, sun, sky = sf.spectra.daylight([400, 550, 700])
    >>> print(f"{np.trapezoid(sun + sky, wavelength):.0f} W/m²")
    430 W/m²
    """
    grid = read_only(np.arange(400, 2501)) if wavelength is None else rising_wavelengths(wavelength)
    require_daylight("wavelength", grid[0], grid[-1])
    steps = np.diff(grid, prepend=grid[0], append=grid[-1])
    sun, sky = gathered(grid, grid[0], grid[-1]) / ((steps[:-1] + steps[1:]) / 2)
    return Daylight(grid, sun, sky)


def require_daylight(name: str, low: float, high: float) -> None:
    first, last = _standard().wavelength[[0, -1]]
    if low < first or high > last:
        raise ValueError(f"{name} runs from {low:g} to {high:g} nm, but daylight is known from {first:g} to {last:g}")


def gathered(grid: Array, low: float, high: float, photons: bool = False) -> Array:
    """The light from `low` to `high` nm, both within the grid, that each wavelength stands for, as (light, grid).

    A sum with these weights is the integral of daylight times a spectrum that is straight between its samples.
    Daylight's lines are far finer than a coarse grid, so to sample it there would hit or miss them by chance.
    With `photons`, the weights count those, in no particular unit, and not energy.
    """
    fine, *lights = _standard()
    edges = np.unique(np.concatenate([fine, grid]).clip(low, high))
    start, width = edges[:-1], np.diff(edges)
    # Between edges both are straight, so two Gauss points integrate their product exactly.
    points = np.concatenate([start + width * (1 + side / np.sqrt(3)) / 2 for side in (-1, 1)])
    left = np.tile(np.searchsorted(grid, start, side="right") - 1, 2)
    along = (points - grid[left]) / (grid[left + 1] - grid[left])
    weights = np.zeros((len(lights), len(grid)))
    for row, light in zip(weights, lights, strict=True):
        amount = np.interp(points, fine, light) * np.tile(width / 2, 2) * (points if photons else 1)
        row += np.bincount(left, amount * (1 - along), len(grid)) + np.bincount(left + 1, amount * along, len(grid))
    return weights


def energy(low: float, high: float) -> Array:
    """The sun's and the sky's, in W/m²."""
    return np.asarray(gathered(np.array([low, high]), low, high).sum(axis=-1))


@cache
def _standard() -> Daylight:
    from pvlib.spectrum import get_reference_spectra  # slow to import

    table = get_reference_spectra(standard="ASTM G173-03")
    sky = np.maximum(table["global"] - table["direct"], 0)  # rounding, in the darkest lines
    return Daylight(read_only(table.index), read_only(table["direct"]), read_only(sky))
