"""Which leaves lie in the sunbeam. `beam` is the unscattered share of it, and depths are effective leaf area."""

from collections.abc import Sequence

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.canopy import Canopy


def sunlit_share(clumping: Values, beam: Values) -> Array:
    """Ω e^(−KΩL). Only with that leading Ω is K times the sunlit leaf area the beam that is intercepted."""
    return np.asarray(np.minimum(clumping * beam, 1))


def all_sunlit_until(clumping: Values, beam: Values, extinction: Values, thickness: Values) -> Array:
    """How far into a uniform stretch the share stays at its cap of 1. Unless Ω > 1, that is no way at all."""
    surplus = np.log(np.maximum(clumping * beam, 1))
    return np.asarray(np.minimum(surplus / np.maximum(extinction, 1e-300), thickness))


def sunlit_lai(canopy: Canopy, extinctions: Sequence[float], depth: Array) -> Array:
    """The sunlit leaf area above each depth of a single canopy, from each layer's K. Here depths are true leaf area."""
    area, top, beam = np.zeros_like(depth), 0.0, 1.0
    for layer, K in zip(canopy.layers, extinctions, strict=True):
        if clumping := float(layer.clumping):
            within = clumping * np.clip(depth - top, 0, layer.lai)
            capped = all_sunlit_until(clumping, beam, K, within)
            rest = within - capped
            area += (capped + sunlit_share(clumping, beam) * rest * exprel(-K * rest)) / clumping
        top, beam = top + float(layer.lai), beam * np.exp(-K * float(layer.effective_lai))
    return area
