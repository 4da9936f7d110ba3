"""A photon meets a leaf with an explicit normal. Nothing here uses G or a scattering kernel."""

import numpy as np
from numpy.random import Generator

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy
from sunfleck.transport.turning import turning

_TABLE = 8192  # leaves in each layer's table of inclinations


class Leaves:
    """A canopy's leaves as flat tables, a row a layer."""

    def __init__(self, canopy: Canopy) -> None:
        layers = canopy.layers
        self.clumping = np.array([layer.clumping for layer in layers])
        self.faces = np.array([(layer.leaf.upper, layer.leaf.lower) for layer in layers])
        self.turns = [turning(layer) for layer in layers]

        # A leaf shows at most |μ| cos θ + √(1 − μ²) sin θ of its area. Candidates are drawn at that rate,
        # from one table weighted by cos θ and one by sin θ, and kept in proportion to the true area.
        shares = (np.arange(_TABLE) + 0.5) / _TABLE
        theta = np.radians([layer.angles.quantile(shares) for layer in layers])
        sums = np.cumsum([np.cos(theta), np.sin(theta)], axis=-1)
        self.mean_cos, self.mean_sin = sums[..., -1] / _TABLE
        self.theta = np.array(
            [[row[np.searchsorted(x, shares * x[-1])] for row, x in zip(theta, by, strict=True)] for by in sums]
        )

    def rate(self, layer: Array | int, heading: Array) -> Array:
        """How many leaves a photon is offered, for unit leaf area along its path."""
        upright = np.hypot(heading[0], heading[1]) * self.mean_sin[layer]
        return np.asarray((np.abs(heading[2]) * self.mean_cos[layer] + upright) * self.clumping[layer])


def _about(axis: Array, cosine: Array, random: Generator) -> Array:
    """Unit vectors at a given cosine from each axis, at a random azimuth. Vectors are (3, photon)."""
    across = random.standard_normal(axis.shape)
    across -= axis * (across * axis).sum(axis=0)
    across *= np.sqrt(np.maximum(1 - cosine**2, 0) / (across**2).sum(axis=0))
    return np.asarray(axis * cosine + across)


def lambertian(vertical: float, count: int, random: Generator) -> Array:
    """Headings from a matt level surface: up if `vertical` is 1, and down if it is −1."""
    axis = np.repeat([[0.0], [0.0], [vertical]], count, axis=1)
    return _about(axis, np.sqrt(1 - random.random(count)), random)


def meet_leaves(leaves: Leaves, layer: Array, heading: Array, random: Generator) -> tuple[Array, Array, Array]:
    """Offer each photon a leaf. Returns whether it hit, whether it was absorbed, and its new heading."""
    count, mu, across = len(layer), np.abs(heading[2]), np.hypot(heading[0], heading[1])
    by_cos, by_sin = mu * leaves.mean_cos[layer], across * leaves.mean_sin[layer]
    table = (random.random(count) * (by_cos + by_sin) >= by_cos).astype(int)
    theta = leaves.theta[table, layer, random.integers(_TABLE, size=count)]
    azimuth, sine = random.uniform(0, 2 * np.pi, count), np.sin(theta)
    normal = np.array([sine * np.cos(azimuth), sine * np.sin(azimuth), np.cos(theta)])
    facing = (heading * normal).sum(axis=0)
    hit = random.random(count) * (mu * normal[2] + across * sine) < np.abs(facing)

    reflectance, transmittance = leaves.faces[layer, (facing > 0).astype(int)].T
    fate = random.random(count)
    absorbed = hit & (fate >= reflectance + transmittance)
    axis = normal * (np.sign(facing) * np.where(fate < reflectance, -1, 1))
    cosine = np.sqrt(1 - random.random(count))
    if any(leaves.turns):
        uniform = random.uniform(-1, 1, count)
        for number, turn in enumerate(leaves.turns):
            if turn is not None:  # it turns from its own heading, and not about the leaf's normal
                here = layer == number
                axis[:, here], cosine[here] = heading[:, here], turn(uniform[here])
    return hit, absorbed, np.where(hit, _about(axis, cosine, random), heading)
