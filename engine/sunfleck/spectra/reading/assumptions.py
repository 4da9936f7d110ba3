"""What a leaf's transmittance may be taken to be, where only its reflectance was measured."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.spectra.reading.cleaning import Curve, where

_PLATEAU = (780, 1300)  # nm, where a leaf absorbs least
# Round figures for the shipped leaves: what the surface alone reflects, and ρ + τ on the plateau.
_SURFACE, _SCATTERED = 0.03, 0.93


class Assumption(NamedTuple):
    #: As it follows "assumed to be".
    meaning: str
    transmittance: Callable[[Curve], Array]
    #: The largest error in a canopy's near-infrared albedo over the shipped leaves, rounded up.
    cost: float


def _typical(reflectance: Curve) -> Array:
    """Light that enters a leaf leaves by both faces, in a ratio that its thickness sets.

    A thick leaf reflects more and transmits less, while their sum on the plateau stays much the same. That gives
    the ratio.
    """
    wavelength, rho, _ = reflectance
    plateau = rho[(wavelength >= _PLATEAU[0]) & (wavelength <= _PLATEAU[1])]
    top = np.quantile(plateau, 0.9) if plateau.size else np.nan  # not the largest, which may be noise
    if not 0.25 <= top <= 0.85:
        found = f"it is {top:.2f}" if plateau.size else "the file has none"
        raise ValueError(
            f"a typical transmittance needs a leaf's reflectance from 780 to 1300 nm, of 0.25 to 0.85, but {found}; "
            "give the transmittance in another way"
        )
    return np.asarray((rho - _SURFACE).clip(0) * (_SCATTERED - top) / (top - _SURFACE))


ASSUMPTIONS = {
    "typical": Assumption("shaped like the reflectance, with a typical leaf's absorption", _typical, 0.08),
    "equal": Assumption("the same as the reflectance", lambda reflectance: reflectance.values, 0.18),
}


def assumed(reflectance: Curve, assumption: str | float) -> Curve:
    """By an assumption's name, or one number for every wavelength."""
    wavelength, room = reflectance.wavelength, 1 - reflectance.values
    if isinstance(assumption, str):
        meaning, transmittance, cost = ASSUMPTIONS[assumption]
        meaning += f", which can move a canopy's near-infrared albedo by {cost}"
        values = transmittance(reflectance)
    else:
        meaning, values = f"{assumption:g} at every wavelength", np.full(wavelength.size, assumption)
    note = f"The transmittance was not measured, but assumed to be {meaning}."
    if (over := values > room + 1e-9).any():
        note += f" It was lowered {where(wavelength, over)}, so that the two sum to no more than 1."
    return Curve(wavelength, np.minimum(values, room), (note,))
