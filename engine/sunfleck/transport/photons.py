"""Photons in three dimensions, on explicit leaf normals. Nothing here uses G or a scattering kernel."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy
from sunfleck.transport.turning import turning

_TABLE = 8192  # leaves in each layer's table of inclinations


class Flights(NamedTuple):
    """One straight flight of every photon still alive. Depths are leaf area from the top."""

    photon: Array
    weight: Array
    #: Whether the photon had not been scattered before this flight.
    fresh: Array
    start: Array
    end: Array
    sideways: Array
    rising: Array
    off_soil: Array
    #: How the flight ended. One that ends in none of these goes on in the same direction.
    escaped: Array
    on_soil: Array
    on_leaf: Array
    absorbed: Array


class _Stand:
    """The canopy as flat tables, a row a layer."""

    def __init__(self, canopy: Canopy) -> None:
        layers = canopy.layers
        self.edges = np.cumsum([0, *(layer.lai for layer in layers)])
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


def _about(axis: Array, cosine: Array, random: Generator) -> Array:
    """Unit vectors at a given cosine from each axis, at a random azimuth. Vectors are (3, photon)."""
    across = random.standard_normal(axis.shape)
    across -= axis * (across * axis).sum(axis=0)
    across *= np.sqrt(np.maximum(1 - cosine**2, 0) / (across**2).sum(axis=0))
    return np.asarray(axis * cosine + across)


def _lambertian(vertical: float, count: int, random: Generator) -> Array:
    axis = np.repeat([[0.0], [0.0], [vertical]], count, axis=1)
    return _about(axis, np.sqrt(1 - random.random(count)), random)


def _meet_leaves(stand: _Stand, layer: Array, heading: Array, random: Generator) -> tuple[Array, Array, Array]:
    """Offer each photon a leaf. Returns whether it hit, whether it was absorbed, and its new heading."""
    count, mu, across = len(layer), np.abs(heading[2]), np.hypot(heading[0], heading[1])
    by_cos, by_sin = mu * stand.mean_cos[layer], across * stand.mean_sin[layer]
    table = (random.random(count) * (by_cos + by_sin) >= by_cos).astype(int)
    theta = stand.theta[table, layer, random.integers(_TABLE, size=count)]
    azimuth, sine = random.uniform(0, 2 * np.pi, count), np.sin(theta)
    normal = np.array([sine * np.cos(azimuth), sine * np.sin(azimuth), np.cos(theta)])
    facing = (heading * normal).sum(axis=0)
    hit = random.random(count) * (mu * normal[2] + across * sine) < np.abs(facing)

    reflectance, transmittance = stand.faces[layer, (facing > 0).astype(int)].T
    fate = random.random(count)
    absorbed = hit & (fate >= reflectance + transmittance)
    axis = normal * (np.sign(facing) * np.where(fate < reflectance, -1, 1))
    cosine = np.sqrt(1 - random.random(count))
    if any(stand.turns):
        uniform = random.uniform(-1, 1, count)
        for number, turn in enumerate(stand.turns):
            if turn is not None:  # it turns from its own heading, and not about the leaf's normal
                here = layer == number
                axis[:, here], cosine[here] = heading[:, here], turn(uniform[here])
    return hit, absorbed, np.where(hit, _about(axis, cosine, random), heading)


def fly(canopy: Canopy, mu0: float | None, count: int, random: Generator) -> Iterator[Flights]:
    """Follow photons from the sun at `mu0`, or from the whole sky if it is None, until none is left.

    Leaves absorb a photon whole. Soil takes its share of the photon's weight and sends the rest back.
    """
    stand = _Stand(canopy)
    soil_direct, soil = canopy.soil_albedos
    if mu0 is None:
        heading = _lambertian(-1, count, random)
    else:
        heading = np.repeat([[np.sqrt(1 - mu0**2)], [0], [-mu0]], count, axis=1)
    photon, weight, depth = np.arange(count), np.ones(count), np.zeros(count)
    layer, fresh, off_soil = np.zeros(count, int), np.ones(count, bool), np.zeros(count, bool)

    while len(photon):
        rising, mu = heading[2] > 0, np.maximum(np.abs(heading[2]), 1e-300)
        rate = mu * stand.mean_cos[layer] + np.hypot(heading[0], heading[1]) * stand.mean_sin[layer]
        boundary = np.where(rising, stand.edges[layer], stand.edges[layer + 1])
        room = np.abs(boundary - depth)
        drop = random.exponential(size=len(photon)) * mu / np.maximum(rate * stand.clumping[layer], 1e-200)
        crossed = drop >= room
        end = np.where(crossed, boundary, np.where(rising, depth - drop, depth + drop))
        sideways = np.minimum(drop, room) / mu * heading[0]
        layer = np.where(crossed, layer + np.where(rising, -1, 1), layer)
        escaped, on_soil = layer < 0, layer == len(stand.clumping)

        on_leaf, absorbed = np.zeros((2, len(photon)), dtype=bool)
        met = np.flatnonzero(~crossed)
        on_leaf[met], absorbed[met], heading[:, met] = _meet_leaves(stand, layer[met], heading[:, met], random)
        yield Flights(
            photon, weight, fresh, depth, end, sideways, rising, off_soil, escaped, on_soil, on_leaf, absorbed
        )

        heading[:, on_soil] = _lambertian(1, int(on_soil.sum()), random)
        weight = weight * np.where(on_soil, np.where(fresh & (mu0 is not None), soil_direct, soil), 1)
        alive = np.flatnonzero(~escaped & ~absorbed & (weight > 1e-12))
        fresh = (fresh & ~on_leaf & ~on_soil)[alive]
        photon, weight, depth, layer = photon[alive], weight[alive], end[alive], (layer - on_soil)[alive]
        heading, off_soil = heading[:, alive], on_soil[alive]
