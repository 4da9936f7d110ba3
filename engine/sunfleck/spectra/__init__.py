"""Leaves, soils and canopies wavelength by wavelength, and what two bands miss.

Wavelengths are in nm, and values are shares from 0 to 1.

>>> import sunfleck as sf
>>> result = sf.spectra.solve(sf.Canopy.uniform(lai=4, leaf=sf.Leaf(0, 0)), mu0=0.7, leaf="green", soil="dry")
>>> print(f"{result.ndvi():.2f}")
0.92
"""

from sunfleck.spectra.bands import BANDS, NDVI_BANDS, RED_AND_FAR_RED, band_optics
from sunfleck.spectra.canopies import with_spectra
from sunfleck.spectra.colours import colour
from sunfleck.spectra.grids import COARSE_GRID
from sunfleck.spectra.reading import read_leaf, read_soil
from sunfleck.spectra.results import SpectralResult
from sunfleck.spectra.shipped import LEAVES, SOILS, leaf, soil
from sunfleck.spectra.solving import solve
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum
from sunfleck.spectra.sunlight import daylight

__all__ = [
    "BANDS",
    "COARSE_GRID",
    "LEAVES",
    "NDVI_BANDS",
    "RED_AND_FAR_RED",
    "SOILS",
    "LeafSpectrum",
    "SoilSpectrum",
    "SpectralResult",
    "band_optics",
    "colour",
    "daylight",
    "leaf",
    "read_leaf",
    "read_soil",
    "soil",
    "solve",
    "with_spectra",
]
