"""A canopy as a one-layer land model would see it."""

from dataclasses import replace

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.angles.fixed import Fixed
from sunfleck.angles.mixture import Mixture
from sunfleck.canopy.layers import Canopy, Layer
from sunfleck.canopy.leaf import Leaf


def as_uniform(canopy: Canopy) -> Canopy:
    """One layer of one-faced leaves, with the same leaf area and the mean optics of all faces.

    Layers at fixed angles become one at their mean angle, as in Qiu et al. (2016). Other distributions
    are pooled. The scattering law is the top layer's.
    """
    canopy._require_single("as_uniform")
    layers = canopy.layers
    areas = np.array([layer.effective_lai for layer in layers])
    weights = areas / areas.sum() if areas.any() else np.full(len(layers), 1 / len(layers))
    reflectance, transmittance = np.minimum(weights @ np.array([layer.leaf.mean for layer in layers]), 1)

    angles: LeafAngles = layers[0].angles
    if len({layer.angles for layer in layers}) > 1:
        if all(isinstance(layer.angles, Fixed) for layer in layers):
            angles = Fixed(min(weights @ [layer.angles.mean_angle for layer in layers], 90))
        else:
            angles = Mixture([layer.angles for layer in layers], weights)
    clumping = min(areas.sum() / canopy.lai, 2) if len(layers) > 1 and canopy.lai else layers[0].clumping
    layer = Layer(canopy.lai, Leaf(reflectance, transmittance), angles, layers[0].scattering, clumping)
    return replace(canopy, layers=(layer,))
