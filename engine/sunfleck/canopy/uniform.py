"""A canopy as a simpler model would see it: with one layer, or with one-faced leaves."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from sunfleck.angles import Fixed, LeafAngles
from sunfleck.angles.mixture import Mixture
from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy.layers import Canopy, Layer
from sunfleck.canopy.leaf import Leaf


def as_uniform(canopy: Canopy) -> Canopy:
    """Reduce a canopy to the one layer of one-faced leaves that a land model would see.

    Parameters
    ----------
    canopy : Canopy
        A canopy of single numbers.

    Returns
    -------
    Canopy
        One layer with the same leaf area and effective leaf area, over the same soil. Its leaf is the mean of
        all faces, weighted by effective leaf area. Layers at fixed angles become one at their mean angle [1]_;
        other distributions are pooled. The scattering law is the top layer's.

    References
    ----------
    .. [1] Qiu et al. (2016), on the generalised radiative transfer scheme in SSiB.

    Examples
    --------
    >>> import sunfleck as sf
    >>> layers = [sf.Layer(1, sf.Leaf(0.5, 0.1), "fixed:50"), sf.Layer(3, sf.Leaf(0.1, 0.1), "fixed:10")]
    >>> sf.as_uniform(sf.Canopy(layers))
    Canopy of LAI 4 over soil of albedo 0
    layer  lai  reflectance  transmittance    angles
    1        4          0.2            0.1  fixed:20
    """
    canopy._require_single("as_uniform")
    return one_layer(one_face(canopy))


def one_face(canopy: Canopy) -> Canopy:
    """The canopy with each leaf's faces replaced by their mean."""
    if not any(layer.leaf._own_underside for layer in canopy.layers):
        return canopy
    layers = (Layer(x.lai, Leaf(*x.leaf.mean), x.angles, x.scattering, x.clumping) for x in canopy.layers)
    return Canopy(layers, canopy.soil_albedo, canopy.soil_albedo_direct)


def exactly_white(canopy: Canopy) -> Canopy:
    """The canopy with ρ + τ made 1 where only rounding keeps it from that, so that √(1 − ω) is 0 and not NaN."""

    def face(rho: Values, tau: Values) -> tuple[Values, Values]:
        white = np.abs(rho + tau - 1) < 1e-12
        return rho, np.where(white, 1 - rho, tau) if np.any(white) else tau

    def leaf(old: Leaf) -> Leaf:
        return Leaf(*face(*old.upper), *face(*old.lower)) if old._own_underside else Leaf(*face(*old.upper))

    return replace(canopy, layers=tuple(replace(x, leaf=leaf(x.leaf)) for x in canopy.layers))


def one_layer(canopy: Canopy) -> Canopy:
    """The layers merged. With arrays, that needs `merges_alike`."""
    layers = canopy.layers
    if len(layers) == 1:
        return canopy
    weights = _weights(canopy)

    def mean(values: list[Values]) -> Values:
        return np.asarray(np.minimum(sum(weight * x for weight, x in zip(weights, values, strict=True)), 1))

    optics = [mean([x.leaf.reflectance for x in layers]), mean([x.leaf.transmittance for x in layers])]
    if any(x.leaf._own_underside for x in layers):
        optics += [mean([x.leaf.lower.reflectance for x in layers]), mean([x.leaf.lower.transmittance for x in layers])]
    lai = canopy.lai
    clumping = np.minimum(sum(x.effective_lai for x in layers) / np.where(lai > 0, lai, 1), 2)
    clumping = np.where(lai > 0, clumping, layers[0].clumping)
    layer = Layer(lai, Leaf(*optics), _merged_angles(canopy), layers[0].scattering, clumping)
    return replace(canopy, layers=(layer,))


def merges_alike(canopy: Canopy) -> bool:
    """Whether merging the layers gives the same leaf angles in every cell."""
    if len({layer.angles for layer in canopy.layers}) == 1:
        return True
    return bool(np.ptp(_leafy_weights(canopy), axis=1).max() < 1e-12)


def _weights(canopy: Canopy) -> Array:
    """Each layer's share of the effective leaf area, as (layer, …). They are equal where there is none."""
    areas = np.array(np.broadcast_arrays(*(layer.effective_lai for layer in canopy.layers)))
    areas = np.where(areas.any(axis=0), areas, 1)
    return np.asarray(areas / areas.sum(axis=0))


def _leafy_weights(canopy: Canopy) -> Array:
    """The weights as (layer, cell), in the cells that have leaves. Elsewhere the angles do not matter."""
    leafy = np.asarray(sum(layer.effective_lai for layer in canopy.layers)) > 0
    count = len(canopy.layers)
    return _weights(canopy)[:, leafy] if leafy.any() else np.full((count, 1), 1 / count)


def _merged_angles(canopy: Canopy) -> LeafAngles:
    parts = [layer.angles for layer in canopy.layers]
    if len(set(parts)) == 1:
        return parts[0]
    weights = _leafy_weights(canopy)[:, 0]
    if all(isinstance(part, Fixed) for part in parts):
        return Fixed(min(float(weights @ np.array([part.mean_angle for part in parts])), 90))
    return Mixture(parts, weights)
