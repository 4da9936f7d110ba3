"""The trees from the side. They are seen from a little above, so that their shadows show on the ground."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.scene.crowns import tree
from sunfleck_dashboard.scene.crowns.window import FAR, NEAR, Window
from sunfleck_dashboard.scene.shapes import Crowd, Outline, Placed, Row, as_text, outlines

#: The near edge of the ground.
FRONT = 254
#: The window's own tree stands at this x, under the arrow of what leaves absorb.
TREE_X, DRIFT = 334, 0.7
#: How far the widest picture reaches to each side of that tree.
_LEFT, _RIGHT = -810, 320
_TALLEST, _WIDEST = 128, 36  # a tree, and half a crown
_GROUND_DEPTH = 32
# Where trees are so thin that there are more than these, they hide one another, and only the first are drawn.
_MOST_TREES, _MOST_SHADOWS = 460, 220
_MOST_LEAFY = 70  # more trees than this share the same number of leaves


@dataclass(frozen=True)
class Side:
    window: Window

    @cached_property
    def scale(self) -> float:
        """The picture's units in a radius, upward and sideways alike."""
        return min(_TALLEST / (self.window.height + self.window.half_depth), _WIDEST)

    @cached_property
    def rise(self) -> float:
        """How much higher a thing is drawn for being a radius farther off."""
        return min(_GROUND_DEPTH / (FAR - NEAR + 2), 0.3 * self.scale)

    @property
    def horizon(self) -> float:
        return FRONT - self.rise * (FAR - NEAR + 2)

    @property
    def origin(self) -> Placed:
        """The foot of the window's own tree."""
        return Placed(at=(TREE_X, round(FRONT + self.rise * (NEAR - 1), 1)), drift=DRIFT)

    @property
    def crown_size(self) -> tuple[float, float]:
        """Half the width and half the height of a crown's outline."""
        return self.scale, math.hypot(self.scale * self.window.half_depth, self.rise)

    def project(self, x: Array, y: Array, z: Array | float) -> Array:
        return np.column_stack([self.scale * x, -self.scale * z - self.rise * y])

    @cached_property
    def trees(self) -> Array:
        return self.window.trees(*self._bounds(margin=1))[:_MOST_TREES]

    def _bounds(self, margin: float) -> tuple[float, float, float, float]:
        return _LEFT / self.scale - margin, _RIGHT / self.scale + margin, NEAR, FAR

    def _places(self, centres: Array, z: float) -> str:
        return as_text(self.project(centres[:, 0], centres[:, 1], z), 1 if len(centres) < 150 else 0)

    def _in_rows(self, parts: list[Outline], haze: float) -> Crowd:
        """From the back, in rows so shallow that crowns which overlap in one all but touch."""
        rows = []
        for near in np.arange(FAR - 1, NEAR - 1, -1):
            centres = self.trees[np.floor(self.trees[:, 1]) == near]
            if len(centres):
                faded = round(haze * ((near - NEAR) / (FAR - NEAR)) ** 1.4, 2)
                rows.append(Row(places=self._places(centres, self.window.height), haze=faded))
        return Crowd(**self.origin, parts=parts, rows=rows)

    def shadows(self, mu0: float, colour: str, opacity: float) -> list[Crowd]:
        if self.window.closed:
            corners = [(_LEFT, NEAR - 1), (_RIGHT, NEAR - 1), (_RIGHT, FAR + 1), (_LEFT, FAR + 1)]
            shape, centres = np.multiply(corners, (1, -self.rise)), np.zeros((1, 2))
        else:
            shape = tree.stretched(tree.circle(24), self.scale * self.window.shadow(mu0)[1], self.rise)
            centres = self.window.shadows(mu0, *self._bounds(margin=0))[:_MOST_SHADOWS]
        parts = [outlines(shape[None], colour, opacity=opacity)]
        return [Crowd(**self.origin, parts=parts, rows=[Row(places=self._places(centres, 0), haze=0)])]

    def crowns(self, foliage: tree.Foliage, mu0: float, thickness: float) -> list[Crowd]:
        """`thickness` is a crown's mean optical depth from above."""
        window, scale = self.window, self.scale
        half_depth, sine = scale * window.half_depth, math.sqrt(1 - mu0**2)
        trunk = tree.trunk(scale, half_depth, scale * window.height)
        opacity = 1 - tree.gap_fraction(thickness / window.half_depth)
        fullness = math.sqrt(opacity) * min(1, _MOST_LEAFY / max(len(self.trees), 1))
        if window.closed:
            return [self._in_rows([trunk], haze=0.15), *self._slab(foliage, fullness, thickness)]
        sunward = complex(-sine * window.half_depth, -mu0)
        lighting = tree.Lighting(sunward / abs(sunward), facing=0.25)
        size, crowded = self.crown_size, len(self.trees) > 2 * _MOST_LEAFY
        parts = [trunk, *foliage.crown(*size, lighting, opacity, crowded), *foliage.leaves(*size, lighting, fullness)]
        return [self._in_rows(parts, haze=0.62)]

    def _slab(self, foliage: tree.Foliage, fullness: float, thickness: float) -> list[Crowd]:
        window, half_depth = self.window, self.scale * self.window.half_depth
        half_top = self.rise * (FAR - NEAR) / 2
        beam_depth = -math.log(max(foliage.gap, 1e-9))
        sunlit = (half_top + half_depth / max(beam_depth, 1)) / (half_top + half_depth)
        body = foliage.slab(-_LEFT, half_depth + half_top, sunlit, 1 - math.exp(-3 * thickness))
        middle = Row(places=self._places(np.array([[0, (NEAR + FAR) / 2]]), window.height), haze=0.05)
        leaves = foliage.leaves(self.scale, half_depth, tree.Lighting(-1j, facing=-0.5), fullness, ball=False)
        scattered = Row(places=self._places(self.trees, window.height), haze=0.05)
        return [Crowd(**self.origin, parts=body, rows=[middle]), Crowd(**self.origin, parts=leaves, rows=[scattered])]
