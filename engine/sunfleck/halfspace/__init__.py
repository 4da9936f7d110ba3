"""Reflection by an endlessly thick layer that absorbs nothing and scatters by Henyey–Greenstein.

After Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195; equation numbers are theirs.
Results are reflectance factors: 1 is a white Lambertian surface, and they may pass 1. Inputs broadcast.

>>> import sunfleck as sf
>>> print(f"{sf.halfspace.reflection(mu=1, mu0=1, g=0.85):.3f}")
1.128
"""

from sunfleck.halfspace.functions import (
    METHODS,
    FitRangeWarning,
    coefficients,
    escape,
    harmonic,
    notes,
    recommended,
    reflection,
)
from sunfleck.halfspace.shadow import shadow_from_reciprocity, shadow_from_thickness

__all__ = [
    "METHODS",
    "FitRangeWarning",
    "coefficients",
    "escape",
    "harmonic",
    "notes",
    "recommended",
    "reflection",
    "shadow_from_reciprocity",
    "shadow_from_thickness",
]
