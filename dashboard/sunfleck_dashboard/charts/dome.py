"""Charts over the directions that a viewer can look from: a map of the sky's dome, and cuts through it.

A point of the map is where the viewer stands, so the sun has a place there too: on the left, as in the drawings.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.geometry import joined, on_dome
from sunfleck_dashboard.charts.spec import Axis, Dots, Image, Line, Plot, Text
from sunfleck_dashboard.charts.style import HOT_SPOT, PIN, RING, SUN

#: Degrees from overhead. Nearer the horizon, a low sun makes values so large that they would flatten all the rest.
REACH = 80
ZENITH = Axis("View zenith angle (°)", -REACH, REACH)
#: Where the viewer stands.
_SIDES = ("On the sun’s side", "On the far side, facing it")
_RINGS = (30, 60)
_HORIZON = 90
#: These are in degrees too: the sun's disc, and where its rays start and end.
_DISC, _RAYS = 7, (9, 12)
_EDGE = 95
_AROUND = np.linspace(0, 360, 97)


def dome_map(image: Image, sun: float, hot_spot: bool = False) -> Plot:
    """An image that has a `dome`, with rings, and the sun at its zenith angle. The sun is hollow, to hide no peak."""
    rings = [replace(_circle(radius), colour=PIN, dash=(2, 4), width=1.3) for radius in _RINGS]
    rings += [replace(_circle(REACH), width=2), replace(_circle(_HORIZON), colour="grid")]
    labels = [Text(0, -radius, f"{radius}°") for radius in (*_RINGS, REACH)]
    if sun > 2 * _RAYS[1]:  # or it would hide the sun
        labels.append(Text(0, 0, "0°"))
    across, upward = Axis("View azimuth (°)", -_EDGE, _EDGE), replace(ZENITH, low=-_EDGE, high=_EDGE)
    return Plot(
        across, upward, (*rings, *_sun(sun, hot_spot)), texts=tuple(labels), image=image, polar=True, sides=_SIDES
    )


def in_suns_plane(upward: Axis, lines: Iterable[Line], dots: Iterable[Dots] = ()) -> Plot:
    """Curves from the left of the map to its right."""
    across = replace(ZENITH, saved_as="View zenith angle, forward positive (°)")
    return replace(build.curves(across, upward, lines, dots), sides=_SIDES)


def cut(zenith: Array, left: Array, right: Array) -> tuple[Array, Array]:
    """A line from rim to rim through the middle, from the values along two opposite spokes."""
    return np.concatenate([-zenith[:0:-1], zenith]), np.concatenate([left[:0:-1], right])


def _circle(radius: float) -> Line:
    return build.guide(*on_dome(radius, _AROUND))


def _sun(zenith: float, hot_spot: bool) -> list[Line]:
    disc = np.transpose(on_dome(_DISC, _AROUND[::4]))
    rays = [np.transpose(on_dome(_RAYS, turn)) for turn in np.arange(22.5, 360, 45)]
    size = min(1, (_EDGE - zenith) / _RAYS[1])  # on the horizon it shrinks, to stay on the chart

    def emblem(label: str, pieces: list[Array], colour: str, width: float = 1.8) -> Line:
        x, y = size * joined(pieces).T
        return Line(label, x - zenith, y, colour, width=width, role="guide", emblem=True)

    marks = [emblem("", [disc, *rays], RING, 3.4), emblem("Sun", [disc, *rays], SUN)]
    return [*marks, emblem("Hot spot", [disc], HOT_SPOT)] if hot_spot else marks
