"""Your own leaf-angle measurements: read them, fit them, and stack them into layers."""

from sunfleck.angles.observed import Measured
from sunfleck.measured.fitting import fit_ellipsoidal, fit_trigonometric
from sunfleck.measured.reading import read_leaf_angles, top_first

__all__ = ["Measured", "fit_ellipsoidal", "fit_trigonometric", "read_leaf_angles", "top_first"]
