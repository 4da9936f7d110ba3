"""The chance that the sun and the viewer both see a leaf or the soil, with the hot spot of Kuusk (1985).

Near the hot spot their two paths run through the same gaps. Down through leaf area y, the chance changes as
d ln P/dy = −(K + k) + c √(Kk). The paths' correlation c is e^(−αx), at a share x of the depth.
"""

from collections.abc import Sequence

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.canopy import Canopy

_TERMS = 34  # each is at most half the one before


def sunlit_and_seen(
    canopy: Canopy, mu0: Array, mu: Array, apart: Array, hot_spot: Array
) -> tuple[Sequence[Array], Values]:
    """The leaf area of each layer that both see, and the share of the soil."""
    tan0, tan = (np.sqrt((1 - x) * (1 + x)) / x for x in (mu0, mu))
    D = np.sqrt((tan - tan0) ** 2 + 4 * tan * tan0 * np.sin(apart / 2) ** 2)
    correlation: Values = np.where(hot_spot > 0, 1.0, 0.0)
    gap: Values = 1.0
    areas = []
    for layer in canopy.layers:
        K, k = (layer.angles._g_function(x) / x for x in (mu0, mu))
        thickness = layer.effective_lai
        # α times the layer's share of the depth. Leaves are taken to be equally dense at all heights.
        decay = 2 * D / (np.maximum(hot_spot, 1e-100) * (K + k)) * layer.lai / np.maximum(canopy.lai, 1e-100)
        shared = correlation * np.sqrt(K * k)
        passed = np.exp(thickness * (shared * exprel(-decay) - (K + k)))
        if hot_spot.any():
            rate = decay / np.maximum(thickness, 1e-100)
            area = _all_below(K + k, shared, rate) - passed * _all_below(K + k, shared * np.exp(-decay), rate)
            area = np.where(thickness * (K + k) < 1e-5, thickness, area)  # where that difference is all rounding
        else:
            area = thickness * exprel(-(K + k) * thickness)
        areas.append(gap * area)
        gap, correlation = gap * passed, correlation * np.exp(-decay)
    return areas, gap


def _all_below(both: Array, shared: Array, rate: Array) -> Array:
    """∫ exp[−both · y + shared (1 − e^(−rate · y))/rate] dy to endless depth, by the incomplete gamma's series."""
    total = np.ones(())
    for n in range(_TERMS, 0, -1):
        total = 1 + total * shared / (both + n * rate)
    return np.asarray(total / both)
