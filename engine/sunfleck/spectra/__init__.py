"""Leaves, soils and canopies wavelength by wavelength, and what two bands miss."""

from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum

__all__ = ["LeafSpectrum", "SoilSpectrum"]
