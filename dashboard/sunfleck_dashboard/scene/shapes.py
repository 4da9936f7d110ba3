"""What the drawn canopy is made of. `scene.js` paints these in the browser, and `exports/scene.py` on paper.

Lengths are in the picture's own units, with y downward. It is always `HEIGHT` high, and at least `NARROWEST` wide.
Places are given for that width. In a wider picture each shape moves right by its `drift` times the extra width.
"""

from typing import TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array

HEIGHT, NARROWEST = 280, 440
#: The canopy lies between these.
TOP, GROUND = 112, 242
#: Leaves and sunflecks fill a strip this wide, which is repeated across the picture.
STRIP = 600
#: The smallest lettering, which is still 11 pixels on a phone.
SMALL = 14

Point: TypeAlias = tuple[float, float]


class Outline(TypedDict):
    """A polygon, or several that are parted by ";".

    `points` is "x y x y …", since text is lighter than lists both to send and to cache.
    """

    points: str
    fill: str
    edge: str
    edge_width: float
    opacity: float


class Scatter(Outline):
    """An outline that stands at many `places` in the strip: "x y turn x y turn …", turned clockwise in degrees."""

    places: str


class Placed(TypedDict):
    at: Point
    drift: float


class Patch(Outline, Placed):
    """An outline that stands at one place."""


class Row(TypedDict):
    #: "x y x y …", from the crowd's own place.
    places: str
    #: How far its colours have faded into the sky's, from 0 to 1.
    haze: float


class Crowd(Placed):
    """One thing of several `parts`, such as a tree, at many places. Within a row, copies of a part merge."""

    parts: list[Outline]
    rows: list[Row]


class Arrow(Placed):
    to: Point
    thickness: float
    colour: str


class Label(Placed):
    """Lines of words on white, centred on their place."""

    text: str
    colour: str
    size: float


class Entry(TypedDict):
    """A part of the key. Its swatch fits in 20 by 14 units round the origin."""

    words: str
    swatch: Outline | None


class Picture(TypedDict):
    """The shapes, from back to front."""

    height: float
    narrowest: float
    top: float
    ground: float
    strip: float
    #: Its colours at the top and at the ground.
    sky: tuple[str, str]
    soil: str
    crowds: list[Crowd]
    scatters: list[Scatter]
    #: The heights of the dashed lines between layers.
    boundaries: list[float]
    patches: list[Patch]
    arrows: list[Arrow]
    labels: list[Label]
    key: list[Entry]
    #: For a screen reader.
    description: str
    #: A second view, whose key and description are in this one's. It stands to the right, or below on a phone.
    beside: "Picture | None"


def width_beside(picture: Picture, width: float) -> float:
    """The part of a whole `width` that goes to the view `beside`: a square, and some of what is left over."""
    spare = max(width - picture["narrowest"] - picture["height"], 0)
    return min(picture["height"] + 0.3 * spare, picture["narrowest"]) if picture["beside"] else 0


def as_text(rows: ArrayLike, digits: int = 0) -> str:
    rounded = np.round(np.ravel(rows), digits)
    return " ".join(map(str, (rounded if digits else rounded.astype(int)).tolist()))


def outline(points: ArrayLike, fill: str, edge: str = "none", edge_width: float = 0, opacity: float = 1) -> Outline:
    return Outline(points=as_text(points, 2), fill=fill, edge=edge, edge_width=edge_width, opacity=round(opacity, 3))


def outlines(polygons: Array, fill: str, edge: str = "none", edge_width: float = 0, opacity: float = 1) -> Outline:
    """Several polygons of as many corners each, as one outline."""
    rows = np.round(polygons, 1).reshape(len(polygons), -1).tolist()
    points = ";".join(" ".join(map(str, row)) for row in rows)
    return Outline(points=points, fill=fill, edge=edge, edge_width=edge_width, opacity=round(opacity, 3))


def mix(first: str, second: str, share: float) -> str:
    """The colour that is a `share` of the way from one ``#rrggbb`` to another."""
    pairs = zip(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex()


def shade(stops: dict[float, str], value: float) -> str:
    """The colour at `value` on a ramp through some ``#rrggbb`` colours."""
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in stops.values()), strict=True)
    return "#" + bytes(round(float(np.interp(value, list(stops), channel))) for channel in channels).hex()
