"""One tree's parts, round its crown's centre, in the picture's units."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.crowns.geometry import interception
from sunfleck_dashboard.scene.foliage import Layer, leaf_colour
from sunfleck_dashboard.scene.shapes import Outline, mix, outlines

SNOW, SNOW_RIM = "#ffffff", "#6f9cc4"
BARK = "#4d3623"
_RIM, _GLOOM = "#14352a", "#0d1f3f"
_LOBES = 13
_LEAF = np.array([-1, -0.1 - 0.48j, 1, 0.1 + 0.48j])
_MOST_LEAVES = 44
# Leaves lie as a sunflower's seeds do, but in an order that fills the crown evenly however few are drawn.
_COUNT = np.arange(_MOST_LEAVES)
_SPREAD = np.sqrt((0.3 + 0.7549 * _COUNT) % 1) * np.exp(2j * np.pi * 0.5698 * _COUNT)
_LUCK = np.random.default_rng(0).random((3, _MOST_LEAVES))


class Tones(NamedTuple):
    shaded: str
    sunlit: str
    bright: str
    shaded_leaf: str
    sunlit_leaf: str


class Lighting(NamedTuple):
    """The way to the sun from a crown that has been squeezed into a ball."""

    #: Its part in the picture's plane, as x + iy.
    across: complex
    #: Its part towards the viewer.
    facing: float


def gap_fraction(depth: float) -> float:
    """The share of a beam that passes a spheroid, for its mean optical depth."""
    return 1 - float(interception(depth)[0])


def circle(corners: int) -> Array:
    """As x + iy."""
    return np.exp(2j * np.pi * np.arange(corners) / corners)


def stretched(points: Array, half_width: float, half_height: float) -> Array:
    return np.stack([half_width * points.real, half_height * points.imag], axis=-1)


def trunk(radius: float, half_depth: float, height: float) -> Outline:
    """It forks inside the crown, which shows as the leaves thin out."""
    wide = max(min(0.085 * radius, 0.06 * (height + half_depth)), 0.35)
    stem = [
        (-1.25 * wide, height),
        (-0.3 * wide, -0.6 * half_depth),
        (0.3 * wide, -0.6 * half_depth),
        (1.25 * wide, height),
    ]
    boughs = [
        [
            (-0.6 * wide, fork),
            (tip - 0.15 * wide, rise),
            (tip + 0.15 * wide, rise),
            (0.6 * wide, fork + 0.1 * half_depth),
        ]
        for fork, tip, rise in (
            (0.6 * half_depth, -0.55 * radius, -0.2 * half_depth),
            (0.35 * half_depth, 0.5 * radius, -0.4 * half_depth),
        )
    ]
    return outlines(np.array([stem, *boughs] if radius > 6 else [stem]), BARK)


@dataclass(frozen=True)
class Foliage:
    """What fills the crowns, and the light on it."""

    layers: Sequence[Layer]
    band: str
    diffuse: float
    #: The share of the beam that gets through the crowns, where they are in its way.
    gap: float
    rim: str = _RIM

    @cached_property
    def tones(self) -> list[Tones]:
        """For each layer. Under cloud the sunlit side is no brighter than the other."""
        tones = []
        for layer in self.layers:
            shaded, sunlit = (leaf_colour(self.band, layer["omega"], lit) for lit in (False, True))
            shaded, sunlit = mix(shaded, "#c3d6ea", 0.7 * layer["snow"]), mix(sunlit, SNOW, 0.8 * layer["snow"])
            sunlit = mix(shaded, mix(sunlit, "#ffe9a0", 0.12), math.sqrt(1 - self.diffuse))
            dark = mix(shaded, _GLOOM, 0.12 + 0.18 * (1 - self.diffuse))
            glint = mix(sunlit, "#fffbe0", 0.22)
            tones.append(Tones(dark, mix(dark, sunlit, 0.55), mix(dark, sunlit, 0.9), mix(shaded, sunlit, 0.12), glint))
        return tones

    @property
    def shadow_opacity(self) -> float:
        """In proportion to the light that the crowns take from the ground. Full shade still shows the soil."""
        return 0.6 * (1 - self.diffuse) * (1 - self.gap)

    def _edges(self, ball: bool) -> Array:
        """Where layers meet, from −1 at the top to 1. Each has its share of the volume."""
        edges: Array = np.clip(2 * np.cumsum([0, *(layer["share"] for layer in self.layers)]) - 1, -1, 1)
        return 2 * np.sin(np.arcsin(edges) / 3) if ball else edges

    def _storeys(self, ball: bool) -> Iterator[tuple[Tones, float, float]]:
        """Neighbouring layers of one colour are drawn as one."""
        edges = [-math.inf, *self._edges(ball)[1:-1], math.inf]
        for tones, run in groupby(range(len(self.layers)), self.tones.__getitem__):
            numbers = list(run)
            yield tones, edges[numbers[0]], edges[numbers[-1] + 1]

    def _terminator(self, lighting: Lighting) -> float:
        """How far past the centre the sunlit side reaches. The beam lights a thin crown right through."""
        return lighting.facing + (1 - lighting.facing) * self.gap

    def crown(
        self, half_width: float, half_height: float, lighting: Lighting, opacity: float, crowded: bool
    ) -> list[Outline]:
        """A rim, the shaded side, the sunlit side and its brightest part. A `crowded` crown is plainer, for speed."""
        if half_width < 6:  # too thin for a rim, without which a sparse one would be lost
            crowded, opacity = True, math.sqrt(opacity)
        plain = crowded and half_width < 24
        smooth = circle(18 if plain else 4 * _LOBES)
        lobes = 0 if plain else 0.09 * (np.abs(np.sin(_LOBES * np.angle(smooth) / 2)) - 0.6)
        whole = smooth * (1 + lobes)
        sunward = np.exp(1j * np.angle(lighting.across))
        turned, rough = smooth / sunward, whole / sunward
        behind = self._terminator(lighting) * turned.real + (rough - turned).real + 1j * rough.imag
        sunlit = sunward * np.where(turned.real < 0, behind, rough)
        bright = smooth * (0.58 + 1.3 * lobes) + 0.36 * lighting.across

        rim = outlines(stretched(whole, half_width, half_height)[None], "none", self.rim, min(1.3, half_width / 4), 0.6)
        parts = [] if crowded and opacity > 0.05 else [rim]
        for tones, upper, lower in self._storeys(ball=True) if opacity > 0 else ():
            for shape, colour, strength in (
                (whole, tones.shaded, opacity),
                (sunlit, tones.sunlit, opacity**2),
                (bright, tones.bright, opacity**3),
            )[: 3 if self.diffuse < 1 else 1]:
                if (piece := _between(shape, upper, lower)).size:
                    parts.append(outlines(stretched(piece, half_width, half_height)[None], colour, opacity=strength))
        return parts

    def slab(self, half_width: float, half_height: float, sunlit: float, opacity: float) -> list[Outline]:
        """The crowns merged into one, of which the top share `sunlit` is in the sun."""

        def band(upper: float, lower: float) -> Array:
            upper, lower = max(upper, -1), min(lower, 1)
            corners = np.array([[-1 + 1j * upper, 1 + 1j * upper, 1 + 1j * lower, -1 + 1j * lower]])
            return stretched(corners, half_width, half_height)

        parts = [outlines(band(-1, 1), "none", self.rim, 1.3, 0.6)]
        for tones, upper, lower in self._storeys(ball=False):
            parts.append(outlines(band(upper, lower), tones.shaded, opacity=opacity))
            for reach in sunlit * np.linspace(1.6, 0.4, 7):  # veils, which add up to a gradual brightening
                if 2 * reach - 1 > upper and self.diffuse < 1:
                    parts.append(outlines(band(upper, min(lower, 2 * reach - 1)), tones.bright, opacity=opacity / 4))
        return parts

    def leaves(
        self, half_width: float, half_height: float, lighting: Lighting, fullness: float, ball: bool = True
    ) -> list[Outline]:
        """A crown's texture: leaves with their layers' tilts, colours and snow. `fullness` runs from 0 to 1."""
        size = min(3.2, 0.16 * math.sqrt(half_width * half_height), 0.4 * half_width, 0.4 * half_height)
        if size < 1.2:  # too small to see
            return []
        count = math.ceil(fullness * min(_MOST_LEAVES, 0.75 * half_width * half_height / size**2))
        places, (side, light, snowy) = 0.88 * _SPREAD[:count], _LUCK[:, :count]
        if not ball:
            places = places.real + 0.9j * (2 * (0.618 * _COUNT[:count] % 1) - 1)
        turned = places * np.exp(-1j * np.angle(lighting.across))
        sunlit = turned.real + 0.6 * (light - 0.5) > -self._terminator(lighting) * np.sqrt(np.abs(1 - turned.imag**2))
        storey = np.searchsorted(self._edges(ball)[1:-1], places.imag)
        tilts = np.array([layer["tilts"] for layer in self.layers])[storey, 7 * _COUNT[:count] % 24]
        turns = np.exp(1j * np.radians(np.where(side < 0.5, tilts, -tilts)))
        shapes = stretched(places, half_width, half_height)[:, None] + stretched(turns[:, None] * _LEAF, size, size)
        chosen: dict[str, list[int]] = {}
        for leaf, number in enumerate(storey):
            colour = self.tones[number].sunlit_leaf if sunlit[leaf] else self.tones[number].shaded_leaf
            chosen.setdefault(SNOW if snowy[leaf] < self.layers[number]["snow"] else colour, []).append(leaf)
        return [outlines(shapes[leaves], colour) for colour, leaves in chosen.items()]


def _between(shape: Array, upper: float, lower: float) -> Array:
    """The part of a rounded polygon that lies between two heights."""
    for level, side in ((upper, 1), (lower, -1)):
        if math.isfinite(level) and shape.size:
            inside, following = side * (shape.imag - level) >= 0, np.roll(shape, -1)
            crosses = inside != np.roll(inside, -1)
            step = following - shape
            crossing = shape + step * (level - shape.imag) / np.where(crosses, step.imag, 1)
            shape = np.column_stack([shape, crossing])[np.column_stack([inside, crosses])]
    return shape
