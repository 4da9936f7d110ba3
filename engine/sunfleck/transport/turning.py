"""The angle through which a leaf turns a photon, drawn by the layer's scattering law."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy.integrate import cumulative_trapezoid

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Layer
from sunfleck.scattering import BiLambertian, HenyeyGreenstein, Isotropic, Law, Linear
from sunfleck.scattering.phase_laws import PhaseLaw

#: From numbers that are uniform on −1 to 1, to cosines of the scattering angle.
Turn: TypeAlias = Callable[[Array], Array]
_COSINES = np.cos(np.linspace(np.pi, 0, 4001))


def turning(layer: Layer) -> Turn | None:
    """How a layer's photons turn, or None if they leave each face in a cosine lobe."""
    law = as_phase_law(layer.scattering, "Monte Carlo cannot draw from")
    if law is None:
        return None
    g = float(law.asymmetry(layer.leaf, layer.angles))
    if _does_as(law, Isotropic, "mean_phase"):
        return partial(_linear, 0.0)
    if _does_as(law, Linear, "mean_phase"):
        return partial(_linear, g)
    if _does_as(law, HenyeyGreenstein, "mean_phase"):
        return partial(_henyey_greenstein, g)
    return _tabled(law, g)


def as_phase_law(law: Law, refusal: str) -> PhaseLaw | None:
    """The law if it is a phase function, or None if it is bi-Lambertian. No other says where in azimuth light goes.

    A law is known by what it does and not by its class, so that a user's subclass is never taken for another law.
    """
    if _does_as(law, BiLambertian, "from_streams", "from_beam"):
        return None
    if isinstance(law, PhaseLaw) and _does_as(law, PhaseLaw, "from_streams", "from_beam"):
        return law
    raise ValueError(
        f"{refusal} the scattering law {type(law).__name__}, which has its own from_streams or from_beam; "
        "it takes bi-Lambertian leaves, and any law that is a phase function"
    )


def is_linear(law: Law) -> bool:
    """Whether the law is drawn as 1 + 3g cos Θ, with g clamped to keep that from going negative."""
    return _does_as(law, Linear, "mean_phase")


def _does_as(law: Law, kind: type, *methods: str) -> bool:
    return all(getattr(type(law), method, None) is getattr(kind, method) for method in methods)


def _linear(g: float, u: Array) -> Array:
    slope = np.clip(3 * g, -1, 1)
    return np.asarray((2 * u + slope) / (1 + np.sqrt(np.maximum(1 + slope * (2 * u + slope), 0))))


def _henyey_greenstein(g: float, u: Array) -> Array:
    turned = (u + g) / (1 + g * u)
    return turned + g * (1 - turned**2) / 2


def _tabled(law: PhaseLaw, g: float) -> Turn:
    """The inverse of the law's cumulative phase function."""
    phase = law.mean_phase(_COSINES, np.ones(1), np.asarray(g))
    if not (np.isfinite(phase).all() and phase.min() >= 0 and phase.max() > 0):
        raise ValueError(f"Monte Carlo cannot draw from {type(law).__name__}, whose phase function is not positive")
    cumulative = cumulative_trapezoid(phase, _COSINES, initial=0)
    return lambda u: np.interp(u, 2 * cumulative / cumulative[-1] - 1, _COSINES)
