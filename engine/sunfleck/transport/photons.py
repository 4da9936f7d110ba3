"""Photons in three dimensions, through level layers of leaves."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy
from sunfleck.transport.collisions import Leaves, lambertian, meet_leaves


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
    #: The way that it goes on, as (3, photon), unless it is on the soil.
    heading: Array


def fly(canopy: Canopy, mu0: float | None, count: int, random: Generator) -> Iterator[Flights]:
    """Follow photons from the sun at `mu0`, or from the whole sky if it is None, until none is left.

    Leaves absorb a photon whole. Soil takes its share of the photon's weight and sends the rest back.
    """
    leaves, edges = Leaves(canopy), np.cumsum([0, *(layer.lai for layer in canopy.layers)])
    soil_direct, soil = canopy.soil_albedos
    if mu0 is None:
        heading = lambertian(-1, count, random)
    else:
        heading = np.repeat([[np.sqrt(1 - mu0**2)], [0], [-mu0]], count, axis=1)
    photon, weight, depth = np.arange(count), np.ones(count), np.zeros(count)
    layer, fresh, off_soil = np.zeros(count, int), np.ones(count, bool), np.zeros(count, bool)

    while len(photon):
        rising, mu = heading[2] > 0, np.maximum(np.abs(heading[2]), 1e-300)
        boundary = np.where(rising, edges[layer], edges[layer + 1])
        room = np.abs(boundary - depth)
        drop = random.exponential(size=len(photon)) * mu / np.maximum(leaves.rate(layer, heading), 1e-200)
        crossed = drop >= room
        end = np.where(crossed, boundary, np.where(rising, depth - drop, depth + drop))
        sideways = np.minimum(drop, room) / mu * heading[0]
        layer = np.where(crossed, layer + np.where(rising, -1, 1), layer)
        escaped, on_soil = layer < 0, layer == len(canopy.layers)

        on_leaf, absorbed = np.zeros((2, len(photon)), dtype=bool)
        met = np.flatnonzero(~crossed)
        on_leaf[met], absorbed[met], heading[:, met] = meet_leaves(leaves, layer[met], heading[:, met], random)
        yield Flights(
            photon, weight, fresh, depth, end, sideways, rising, off_soil, escaped, on_soil, on_leaf, absorbed, heading
        )

        heading[:, on_soil] = lambertian(1, int(on_soil.sum()), random)
        weight = weight * np.where(on_soil, np.where(fresh & (mu0 is not None), soil_direct, soil), 1)
        alive = np.flatnonzero(~escaped & ~absorbed & (weight > 1e-12))
        fresh = (fresh & ~on_leaf & ~on_soil)[alive]
        photon, weight, depth, layer = photon[alive], weight[alive], end[alive], (layer - on_soil)[alive]
        heading, off_soil = heading[:, alive], on_soil[alive]
