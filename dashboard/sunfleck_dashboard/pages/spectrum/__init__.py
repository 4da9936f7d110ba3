"""Spectrum: the canopy wavelength by wavelength, and what two bands miss."""

from sunfleck_dashboard.pages.spectrum.page import Spectrum

__all__ = ["Spectrum"]
