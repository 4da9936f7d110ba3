"""What the drawn canopy is made of. `scene.js` paints these in the browser, and `exports/scene.py` on paper.

Lengths are in the picture's own units, with y downward. It is always `HEIGHT` high, and at least `NARROWEST` wide.
Places are given for that width. In a wider picture each shape moves right by its `drift` times the extra width.
"""

from typing import TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

HEIGHT, NARROWEST = 280, 440
#: The canopy lies between these.
TOP, GROUND = 112, 242
#: Leaves and sunflecks fill a strip this wide, which is repeated across the picture.
STRIP = 600
#: The smallest lettering, which is still 11 pixels on a phone.
SMALL = 14

Point: TypeAlias = tuple[float, float]


class Outline(TypedDict):
    """A polygon. `points` is "x y x y …", since text is lighter than lists both to send and to cache."""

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
    scatters: list[Scatter]
    #: The heights of the dashed lines between layers.
    boundaries: list[float]
    patches: list[Patch]
    arrows: list[Arrow]
    labels: list[Label]
    key: list[Entry]
    #: For a screen reader.
    description: str


def as_text(rows: ArrayLike, digits: int = 0) -> str:
    rounded = np.round(np.ravel(rows), digits)
    return " ".join(map(str, (rounded if digits else rounded.astype(int)).tolist()))


def outline(points: ArrayLike, fill: str, edge: str = "none", edge_width: float = 0, opacity: float = 1) -> Outline:
    return Outline(points=as_text(points, 2), fill=fill, edge=edge, edge_width=edge_width, opacity=round(opacity, 3))


def shade(stops: dict[float, str], value: float) -> str:
    """The colour at `value` on a ramp through some ``#rrggbb`` colours."""
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in stops.values()), strict=True)
    return "#" + bytes(round(float(np.interp(value, list(stops), channel))) for channel in channels).hex()
