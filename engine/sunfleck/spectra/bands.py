"""Bands, and the means of leaves and soils over them."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.labels import combine
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Leaf
from sunfleck.canopy.leaf import band_name
from sunfleck.spectra.grids import EDGE, Spectrum, corners, overlap
from sunfleck.spectra.shipped import as_leaf, as_soil
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum, checked_wavelengths
from sunfleck.spectra.sunlight import energy, gathered, require_daylight

#: The edges of the two bands of land models, in nm.
BANDS = {"visible": (400, EDGE), "near-infrared": (EDGE, 2500)}
#: Red and near-infrared for NDVI: MODIS's bands 1 and 2.
NDVI_BANDS = ((620, 670), (841, 876))
#: Red and far-red: 10 nm about each of the two wavelengths that plants compare.
RED_AND_FAR_RED = ((655, 665), (725, 735))


class Band(NamedTuple):
    """The part of a band that a mean is taken over, in nm, and a note if that is not all of it."""

    low: float
    high: float
    notes: tuple[str, ...] = ()

    @classmethod
    def within(cls, given: str | Sequence[float], first: float, last: float) -> Band:
        """What wavelengths from `first` to `last` cover of a band."""
        low, high = _edges(given)
        name = f"the {band_name(given)} band" if isinstance(given, str) else "the band"
        name += f" ({low:g} to {high:g} nm)"
        require_daylight("band", low, high)
        start, end = max(low, first), min(high, last)
        if start >= end:
            raise ValueError(f"{name} lies outside the wavelengths, which run from {first:g} to {last:g} nm")
        if not (covered := energy(start, end)).all():
            raise ValueError(f"no daylight gets through the air from {start:g} to {end:g} nm, so that has no mean")
        if (start, end) == (low, high):
            return cls(low, high)
        sun, sky = (_percent(share) for share in 1 - covered / energy(low, high))
        note = (
            f"Of {name}, only {start:g} to {end:g} nm is covered and averaged. "
            f"That leaves out {sun} of its sunlight and {sky} of its sky light."
        )
        return cls(start, end, (note,))

    def widest_step(self, grid: Array) -> float:
        """Between the wavelengths that its mean draws on, in nm."""
        return float(np.diff(grid)[(grid[1:] > self.low) & (grid[:-1] < self.high)].max())

    def weights(self, grid: Array) -> Array:
        """Each wavelength's share of the band's sunlight, and of its sky light, as (light, wavelength)."""
        amounts = gathered(grid, self.low, self.high)
        return np.asarray(amounts / amounts.sum(axis=-1, keepdims=True))

    def means(self, spectrum: Spectrum, diffuse_fraction: Values) -> list[Values]:
        """The mean of each of a spectrum's columns, on its own wavelengths."""
        wavelength, values = corners(spectrum)

        def mixed(sun: float, sky: float) -> Values:
            # Weights can sum to a hair over 1, and a white soil's mean with them.
            return combine(lambda f: np.minimum((1 - f) * sun + f * sky, 1), diffuse_fraction=diffuse_fraction)

        return [mixed(sun, sky) for sun, sky in values @ self.weights(wavelength).T]


def band_optics(
    leaf: LeafSpectrum | str, soil: SoilSpectrum | str, band: str | Sequence[float], diffuse_fraction: ArrayLike = 0.0
) -> tuple[Leaf, Values]:
    """Average a leaf and a soil over a band, weighted by daylight, as a land model's inputs are.

    Parameters
    ----------
    leaf : LeafSpectrum or str
        A spectrum, or a name in `LEAVES`.
    soil : SoilSpectrum or str
        A spectrum, or a name in `SOILS`.
    band : {"visible", "near-infrared"} or (float, float)
        400 to 700 nm, 700 to 2500 nm, or edges of your own in nm.
    diffuse_fraction : array_like, default 0
        f, the share of the band's light that is diffuse. The weights are (1 − f) of the sun's and f of the sky's.

    Returns
    -------
    leaf : Leaf
        The mean reflectance and transmittance.
    soil_albedo : float or ndarray
        The mean albedo.

    Warns
    -----
    UserWarning
        If the two spectra cover only part of the band. It says how much of the light is left out.

    Examples
    --------
    >>> import sunfleck as sf
    >>> leaf, soil = sf.spectra.band_optics("green", "dry", "near-infrared")
    >>> print(f"{leaf.reflectance:.2f} {leaf.transmittance:.2f} {soil:.2f}")
    0.38 0.42 0.44
    """
    spectra = as_leaf(leaf), as_soil(soil)
    fraction = QUANTITIES["diffuse_fraction"].check_cells(diffuse_fraction)
    covered = Band.within(band, *overlap(spectra))
    for note in covered.notes:
        warnings.warn(note, stacklevel=2)
    (albedo,) = covered.means(spectra[1], fraction)
    return Leaf(*covered.means(spectra[0], fraction)), QUANTITIES["soil_albedo"].check_cells(albedo)


def coverage_notes(first: float, last: float) -> list[str]:
    """What spectra from `first` to `last` nm leave out of the two bands."""
    notes: list[str] = []
    for name, (low, high) in BANDS.items():
        if first >= high or last <= low:
            notes.append(f"The spectra do not reach the {name} band ({low} to {high} nm).")
        elif first > low or last < high:
            notes += Band.within(name, first, last).notes
    return notes


def _edges(band: Any) -> tuple[float, float]:
    if isinstance(band, str):
        return BANDS[band_name(band)]
    edges = checked_wavelengths(band) if np.shape(band) == (2,) else None
    if edges is None or edges[0] >= edges[1]:
        raise ValueError(f"band is {band!r:.60}, but must be visible, near-infrared or (low, high) in nm")
    return float(edges[0]), float(edges[1])


def _percent(share: float) -> str:
    if share > 0.99:
        return "over 99 %"
    return "under 0.1 %" if share < 0.001 else f"{100 * share:.2g} %"
