"""Photons among explicit crowns. Positions and headings are (3, photon), in metres, with z up from the ground.

A photon flies as if crowns' leaves were everywhere, and passes through any leaf that is not in a crown (Woodcock's
tracking). Before each step it skips the distance to the nearest crown, so open air costs little. Both are exact.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from sunfleck.basics.arrays import Array
from sunfleck.crowns.planting import wood
from sunfleck.crowns.stand import Planted
from sunfleck.transport.collisions import Leaves, lambertian, meet_leaves

LOWEST_SUN = 1e-3  # a lower beam skims the treetops for too long
MOST_STEPS = 3000  # a photon among white leaves can wander without end


class Step(NamedTuple):
    """One straight step of every photon still alive."""

    photon: Array
    weight: Array
    #: Whether the photon had not been scattered before this step.
    fresh: Array
    end: Array
    #: How the step ended. One that ends in none of these goes on in the same direction.
    escaped: Array
    on_soil: Array
    on_leaf: Array
    absorbed: Array


class Forest:
    """A stand of single numbers, ready for photons."""

    def __init__(self, stand: Planted) -> None:
        cover, radius, depth, height = map(float, stand.crowns)
        self._wood, self.leaves = wood(cover), Leaves(stand)
        self._soils = stand.soil_albedos
        self._centre, self._unit = np.array([[0], [0], [height]]), np.array([[radius], [radius], [depth / 2]])
        self.side, self.top, self._bottom = self._wood.side * radius, height + depth / 2, height - depth / 2

        lai, volume = float(stand.lai), self._wood.volume_above
        self._density = lai / (volume[-1] * depth / 2) if lai else 0.0  # leaf area in a cubic metre of crown
        shares_above = np.cumsum([layer.lai for layer in stand.layers])[:-1] / (lai or 1)
        self._between_layers = height + depth / 2 * np.interp(shares_above * volume[-1], volume, self._wood.levels)

    def layer_at(self, position: Array) -> Array:
        return np.asarray(np.searchsorted(-self._between_layers, -position[2]))

    def fly(self, position: Array, heading: Array, direct: bool, random: Generator) -> Iterator[Step]:
        """Follow photons until none is left.

        Leaves absorb a photon whole. Soil takes its share of the photon's weight and sends the rest back.
        """
        count = position.shape[1]
        photon, weight, fresh, clear = np.arange(count), np.ones(count), np.ones(count, bool), np.zeros(count)
        heading = heading.copy()
        while len(photon):
            rising, mu = heading[2] > 0, np.maximum(np.abs(heading[2]), 1e-100)
            most = np.max([self.leaves.rate(layer, heading) for layer in range(len(self.leaves.faces))], axis=0)
            length = random.exponential(size=len(photon)) / np.maximum(most * self._density, 1e-200)
            length += clear / np.linalg.norm(heading / self._unit, axis=0)
            crossed = length * mu >= np.where(rising, self.top - position[2], position[2] - self._bottom)
            escaped, on_soil = crossed & rising, crossed & ~rising
            position = position + heading * np.where(crossed, np.abs(rising * self.top - position[2]) / mu, length)
            position[2, on_soil] = 0

            clear = np.zeros(len(photon))
            clear[~crossed] = self._wood.clearance((position[:, ~crossed] - self._centre) / self._unit)
            met = np.flatnonzero(~crossed & (clear == 0))
            layer = self.layer_at(position[:, met])
            if len(self._between_layers):  # not every layer offers as many leaves as the most
                offered = random.random(len(met)) * most[met] < self.leaves.rate(layer, heading[:, met])
                met, layer = met[offered], layer[offered]
            on_leaf, absorbed = np.zeros((2, len(photon)), dtype=bool)
            on_leaf[met], absorbed[met], heading[:, met] = meet_leaves(self.leaves, layer, heading[:, met], random)
            yield Step(photon, weight, fresh, position, escaped, on_soil, on_leaf, absorbed)

            weight = weight * np.where(on_soil, np.where(fresh & direct, *self._soils), 1)
            alive = np.flatnonzero(~escaped & ~absorbed & (weight > 1e-12))
            fresh = (fresh & ~on_leaf & ~on_soil)[alive]
            photon, weight, clear, on_soil = photon[alive], weight[alive], clear[alive], on_soil[alive]
            position, heading = position[:, alive], heading[:, alive]
            heading[:, on_soil] = off_soil = lambertian(1, int(on_soil.sum()), random)
            position[:, on_soil] += off_soil * (self._bottom / off_soil[2])


def from_sun(mu0: float, azimuth: Array) -> Array:
    across = np.sqrt(1 - mu0**2)
    return np.array([across * np.cos(azimuth), across * np.sin(azimuth), np.full(len(azimuth), -mu0)])
