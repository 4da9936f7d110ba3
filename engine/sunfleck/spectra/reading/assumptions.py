"""What a leaf's transmittance may be taken to be, where only its reflectance was measured."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.spectra.reading.cleaning import Curve, where


class Assumption(NamedTuple):
    #: As it follows "assumed to be".
    meaning: str
    transmittance: Callable[[Curve], Array]


ASSUMPTIONS = {
    "equal": Assumption("the same as the reflectance", lambda reflectance: reflectance.values),
}


def assumed(reflectance: Curve, assumption: str | float) -> Curve:
    """By an assumption's name, or one number for every wavelength."""
    wavelength, room = reflectance.wavelength, 1 - reflectance.values
    if isinstance(assumption, str):
        meaning, values = ASSUMPTIONS[assumption].meaning, ASSUMPTIONS[assumption].transmittance(reflectance)
    else:
        meaning, values = f"{assumption:g} at every wavelength", np.full(wavelength.size, assumption)
    note = f"The transmittance was not measured, but assumed to be {meaning}."
    if (over := values > room + 1e-9).any():
        note += f" It was lowered {where(wavelength, over)}, so that the two sum to no more than 1."
    return Curve(wavelength, np.minimum(values, room), (note,))
