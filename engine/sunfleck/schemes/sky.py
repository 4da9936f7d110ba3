"""What Beer's, Norman's and Goudriaan's schemes share: Sellers' straight-line G, and a sky of nine angles."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy, Layer
from sunfleck.canopy.uniform import merges_alike, one_layer
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.sellers import clamp_notes, clamped, ross_goudriaan

TEXTBOOK_WEIGHTS = Bounds("textbook_weights")
EQUATION = (
    r"K(\mu) = \varphi_1/\mu + \varphi_2, \quad K_b = K(\mu_0), \quad K_j = K(\cos Z_j),"
    r" \quad T_d(L) = \sum_j W_j\,e^{-K_j\Omega L}"
)

_ZENITHS = np.radians(np.arange(5, 90, 10))
_PRINTED = np.pi / 18 * np.sin(2 * _ZENITHS)


def extinction(layer: Layer, mu: Values) -> Values:
    """K(μ), from the clamped χL."""
    phi1, phi2 = ross_goudriaan(layer.angles.effective_chi)
    return phi1 / mu + phi2


class Sky(NamedTuple):
    """Each direction's K, least first, and its weight. The weights sum to 1 + `excess`."""

    K: Array
    weights: Array
    excess: float = 0.0

    def caught(self, area: Values) -> Array:
        """1 − Td: the share of this light that so much effective leaf area catches."""
        return np.asarray(-np.expm1(np.multiply.outer(area, -self.K)) @ self.weights - self.excess)

    def mean_extinction(self, area: Values) -> Array:
        """Kd = −ln Td/(ΩL), in a form that holds with no leaves, and where Td underflows."""
        area = np.maximum(area, 1e-12)
        return np.asarray(self.K[0] - np.log1p(-self._replace(K=self.K - self.K[0]).caught(area)) / area)


def nine_angles(layer: Layer, textbook_weights: int) -> Sky:
    """The sky at zenith angles of 5°, 15° … 85°."""
    K = np.asarray(extinction(layer, np.cos(_ZENITHS)))
    return Sky(K, _PRINTED, _PRINTED.sum() - 1) if textbook_weights else Sky(K, _PRINTED / _PRINTED.sum())


def sky_notes(scheme: Scheme, canopy: Canopy, textbook_weights: int) -> list[str]:
    """What is said of the clamp on χL, in the layers that the scheme sees, and of the textbook's weights."""
    label = scheme.label
    if "layers" in scheme.abilities:
        notes = clamp_notes(label, canopy)
    elif merges_alike(canopy):
        notes = clamp_notes(label, one_layer(canopy))
    else:  # each cell has its own χL
        notes = [f"{label} clamps the merged layer’s χL wherever it is outside {clamped(-1)} to {clamped(1)}."]
    if textbook_weights:
        notes.append(f"{label} has the textbook’s sky weights, which sum to {_PRINTED.sum():.3f} and not to 1.")
    return notes
