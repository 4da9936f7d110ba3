"""The part of the photons' plot that is drawn. Lengths are in crown radii, from one tree that is there at any cover.

The sun is towards −x, and the side view looks towards +y.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.crowns.planting import Plot, plant

#: This tree is in even the smallest plot, and its neighbours' cover follows the whole stand's.
_ANCHOR = 63
#: Beyond this cover no gap could be seen, and the crowns are drawn as the slab that they become.
_CLOSED = 0.995
#: A slab has no trees, so it borrows the trunks and the leaves of this cover.
_UNDER_A_SLAB = 0.7
#: The side view shows the trees whose y lies between these.
NEAR, FAR = -3.0, 5.0
_BAND = 12


@dataclass(frozen=True)
class Window:
    stand: sf.crowns.Stand

    @property
    def closed(self) -> bool:
        return float(self.stand.cover) > _CLOSED

    @property
    def half_depth(self) -> float:
        return float(self.stand.depth) / 2 / float(self.stand.radius)

    @property
    def height(self) -> float:
        return float(self.stand.height) / float(self.stand.radius)

    @cached_property
    def plot(self) -> Plot:
        """That of `sf.crowns.trees`, with the length after which it repeats."""
        return plant(_UNDER_A_SLAB if self.closed else float(self.stand.cover))

    @property
    def anchor(self) -> Array:
        """The origin's place in the plot."""
        return np.asarray(self.plot.centres[_ANCHOR])

    def from_anchor(self, places: Array) -> Array:
        """Places in the plot, at those of their repeats that are nearest the origin."""
        offsets = places - self.anchor
        return np.asarray(offsets - self.plot.side * np.round(offsets / self.plot.side))

    @cached_property
    def _trees(self) -> Array:
        """Those of a band across the whole plot, deeper than either view."""
        apart = np.abs(self.plot.centres[:, 1] - self.anchor[1])
        return self.from_anchor(self.plot.centres[(apart < _BAND) | (apart > self.plot.side - _BAND)])

    def trees(self, left: float, right: float, near: float, far: float) -> Array:
        """The centres within these bounds, in the order in which a rising cover adds them."""
        band = self._trees[(self._trees[:, 1] >= near) & (self._trees[:, 1] < far)]
        repeats = np.arange(round(left / self.plot.side), round(right / self.plot.side) + 1)
        centres: Array = (band[:, None] + np.outer(repeats, (self.plot.side, 0))).reshape(-1, 2)
        return centres[(centres[:, 0] >= left) & (centres[:, 0] <= right)]

    def shadow(self, mu0: float) -> tuple[float, float]:
        """How far a shadow's centre lies from its tree, and half its length. Its half width is 1."""
        slope = math.sqrt(1 - mu0**2) / mu0
        return self.height * slope, math.hypot(1, self.half_depth * slope)

    def shadows(self, mu0: float, left: float, right: float, near: float, far: float) -> Array:
        """The centres of the shadows that reach between `left` and `right`, however far off their trees stand."""
        offset, half_length = self.shadow(mu0)
        reach = min(half_length, self.plot.side / 2)  # a tree's farther repeats add nothing to its nearest's shadow
        trees = self.trees(left - reach - offset, right + reach - offset, near, far)
        return np.column_stack([trees[:, 0] + offset, trees[:, 1]])
