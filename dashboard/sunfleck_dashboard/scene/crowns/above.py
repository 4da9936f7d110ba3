"""The trees from above. A crown is always the same size here, so the view shows the same trees at any radius."""

import math
from dataclasses import replace

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.scene.crowns import tree
from sunfleck_dashboard.scene.crowns.window import FAR, NEAR, Window
from sunfleck_dashboard.scene.shapes import HEIGHT, NARROWEST, Crowd, Outline, Patch, Placed, Row, as_text, outlines

#: The picture's units in a radius.
SCALE = 17
#: This view is at least so wide, and at most as wide as the other's `NARROWEST`.
LEAST_WIDTH = 200
#: The point of the window that is in the middle of the view.
MIDDLE = (-3, (NEAR + FAR) / 2)
ORIGIN = Placed(at=(LEAST_WIDTH / 2 - SCALE * MIDDLE[0], HEIGHT / 2 + SCALE * MIDDLE[1]), drift=0.5)
_HALF_WIDTH, _HALF_HEIGHT = NARROWEST / 2 / SCALE, HEIGHT / 2 / SCALE
_MOST_SHADOWS = 340  # by then they have merged
_MOST_LEAFY = 90  # more trees than this share the same number of leaves


def project(x: Array, y: Array) -> Array:
    return np.column_stack([SCALE * x, -SCALE * y])


def _bounds(margin_x: float) -> tuple[float, float, float, float]:
    (x, y), wide, high = MIDDLE, _HALF_WIDTH + margin_x, _HALF_HEIGHT + 1
    return x - wide, x + wide, y - high, y + high


def _crowd(parts: list[Outline], centres: Array) -> Crowd:
    places = as_text(project(centres[:, 0], centres[:, 1]), 1 if len(centres) < 150 else 0)
    return Crowd(**ORIGIN, parts=parts, rows=[Row(places=places, haze=0)])


def shadows(window: Window, mu0: float, colour: str, opacity: float) -> list[Crowd]:
    if window.closed:
        shape, centres = tree.stretched(tree.circle(4), 2 * NARROWEST, 2 * NARROWEST), np.array([MIDDLE])
    else:
        shape = tree.stretched(tree.circle(40), SCALE * window.shadow(mu0)[1], SCALE)
        centres = window.shadows(mu0, *_bounds(margin_x=0))[:_MOST_SHADOWS]
    return [_crowd([outlines(shape[None], colour, opacity=opacity)], centres)]


def crowns(window: Window, foliage: tree.Foliage, mu0: float, thickness: float) -> list[Crowd]:
    """Only the top layer shows. `thickness` is a crown's mean optical depth from above."""
    top = next((layer for layer in foliage.layers if layer["share"]), foliage.layers[0]).copy()
    top["share"], top["tilts"] = 1, np.linspace(0, 90, len(top["tilts"])).tolist()  # from above, leaves point any way
    foliage = replace(foliage, layers=[top])
    centres = window.trees(*_bounds(margin_x=1))
    opacity = 1 - tree.gap_fraction(thickness)
    sunward = complex(math.sqrt(1 - mu0**2) * window.half_depth, mu0)
    lighting = tree.Lighting(complex(-sunward.real / abs(sunward)), facing=sunward.imag / abs(sunward))
    fullness = 0.7 * math.sqrt(opacity) * min(1, _MOST_LEAFY / max(len(centres), 1))
    leaves = foliage.leaves(SCALE, SCALE, lighting, fullness)
    if window.closed:
        slab = foliage.crown(2 * NARROWEST, 2 * NARROWEST, lighting._replace(across=0), opacity, crowded=True)
        return [_crowd(slab, np.array([MIDDLE])), _crowd(leaves, centres)]
    return [_crowd([*foliage.crown(SCALE, SCALE, lighting, opacity, len(centres) > 3 * _MOST_LEAFY), *leaves], centres)]


def dashes(lefts: Array, heights: Array, length: float) -> Outline:
    corners = np.array([(0, -1), (length, -1), (length, 1), (0, 1)])
    starts = np.stack(np.meshgrid(lefts, heights), axis=-1).reshape(-1, 1, 2)
    return outlines(starts + corners, "#ffffff", "#14352a", 1.4)


#: The edges of the strip that the side view shows.
STRIP_EDGES = Patch(
    **dashes(np.arange(2.0, NARROWEST, 26), -SCALE * np.array([NEAR, FAR]), 13), at=(0, ORIGIN["at"][1]), drift=0
)
