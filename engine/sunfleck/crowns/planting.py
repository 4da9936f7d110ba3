"""Where the trees stand. There is one square plot, which repeats without end, and lengths are in crown radii."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sunfleck.basics.arrays import Array, read_only
from sunfleck.crowns.geometry import MOST_APART, apart_and_scattered

_SIDE = 200.0
_FEWEST = 64
_ALL_APART = int(np.ceil(MOST_APART * _SIDE**2 / np.pi))
_PROBES = 300  # points along each side, at which the plot's cover is measured
_MEASURED_UP_TO = 0.999  # beyond this cover, too few probes lie in the open to measure it


class Plot(NamedTuple):
    """The crowns' centres, as (tree, 2). At cover 1 there are none, and leaves are everywhere."""

    centres: Array
    side: float


def plant(cover: float) -> Plot:
    """The plot at some cover. As that rises, trees are added and the others stay where they are."""
    if cover == 1:
        return Plot(np.empty((0, 2)), _SIDE)
    if cover <= MOST_APART:  # the plot is stretched, so that a whole number of trees gives just this cover
        count = max(int(np.ceil(cover * _SIDE**2 / np.pi)), _FEWEST)
        side = float(np.sqrt(count * np.pi / max(cover, 1e-9)))
        return Plot(_apart()[:count] * (side / _SIDE), side)
    count = int(_first_over_probes()[int(cover * _PROBES**2)]) + 1 if cover < _MEASURED_UP_TO else _expected(cover)
    return Plot(_sequence(max(count, _ALL_APART)), _SIDE)


def _expected(cover: float) -> int:
    return _ALL_APART + round(float(apart_and_scattered(cover)[1]) * _SIDE**2 / np.pi)


def _sequence(count: int) -> Array:
    return np.vstack([_apart(), np.random.default_rng(1).uniform(0, _SIDE, (count - _ALL_APART, 2))])


@cache
def _apart() -> Array:
    """Trees are offered places at random, and refuse those where they would touch an earlier tree."""
    random, centres = np.random.default_rng(0), np.empty((0, 2))
    while len(centres) < _ALL_APART:
        offered = random.uniform(0, _SIDE, (200 + 2 * len(centres), 2))
        offered = offered[KDTree(centres, boxsize=np.full(2, _SIDE)).query(offered, distance_upper_bound=2)[0] > 2]
        kept = np.ones(len(offered), dtype=bool)
        for earlier, later in sorted(KDTree(offered, boxsize=np.full(2, _SIDE)).query_pairs(2)):
            kept[later] &= not kept[earlier]
        centres = np.vstack([centres, offered[kept]])
    return read_only(centres[:_ALL_APART])


def _probes(side: float) -> Array:
    along = (np.arange(_PROBES) + 0.5) * side / _PROBES
    return np.stack(np.meshgrid(along, along), axis=-1).reshape(-1, 2)


@cache
def _first_over_probes() -> Array:
    """The place in the sequence of the first tree over each probe, in rising order."""
    trees = _sequence(_expected(1 - (1 - _MEASURED_UP_TO) / 3))
    probes, crowns = (KDTree(x, boxsize=np.full(2, _SIDE)) for x in (_probes(_SIDE), trees))
    pairs = probes.sparse_distance_matrix(crowns, 1, output_type="ndarray")
    first = np.full(_PROBES**2, len(trees))
    np.minimum.at(first, pairs["i"], pairs["j"])
    return read_only(np.sort(first))


class Wood:
    """The plot in three dimensions, with heights in half depths, so that every crown is a sphere of radius 1."""

    def __init__(self, cover: float) -> None:
        centres, self.side = plant(cover)
        self._centres = KDTree(centres, boxsize=np.full(2, self.side)) if len(centres) else None
        #: Levels from the top down, and the crowns' volume above each, on unit ground.
        self.levels = np.linspace(1, -1, 401)
        if cover <= MOST_APART:
            self.volume_above = cover * (2 / 3 - self.levels + self.levels**3 / 3)
        else:  # measured, so that the plot holds just the canopy's leaf area
            tops = np.sort(np.sqrt(np.maximum(1 - self._to_trunk(_probes(self.side)) ** 2, 0)))
            middles = np.abs(self.levels[1:] + self.levels[:-1]) / 2
            filled = 1 - np.searchsorted(tops, middles) / len(tops)
            self.volume_above = np.cumsum([0, *filled]) * 2 / len(middles)

    def _to_trunk(self, places: Array) -> Array:
        return np.zeros(len(places)) if self._centres is None else np.asarray(self._centres.query(places)[0])

    def clearance(self, position: Array) -> Array:
        """How far each point, of (3, point), lies from the nearest crown. It is 0 within one."""
        return np.asarray(np.maximum(np.hypot(self._to_trunk(position[:2].T), position[2]) - 1, 0))


@lru_cache(maxsize=4)
def wood(cover: float) -> Wood:
    return Wood(cover)
