"""The drawn canopy's light: the sun, the sky, where their light goes, and the four-stream's sectors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.scene.shapes import (
    GROUND,
    HEIGHT,
    SMALL,
    TOP,
    Arrow,
    Entry,
    Label,
    Patch,
    Point,
    outline,
    shade,
)
from sunfleck_dashboard.words import percent, signed

_ALL_THE_LIGHT = 44  # an arrow's thickness
_LARGE = 15.5
_VIOLET = "#6a3fb5"
_HAZE = "#cfd6dc"
_FATES = (("Reflected\n", "#1f6fbd"), ("Absorbed by leaves\n", "#0f6b3a"), ("Absorbed by soil ", "#a3470f"))
ARROW_KEY = Entry(
    words="Arrow width: share of the light",
    swatch=outline([(-9, -2.5), (2, -2.5), (2, -6), (9, 0), (2, 6), (2, 2.5), (-9, 2.5)], "#7d8fa3"),
)


class Spot(NamedTuple):
    """Where a share's upright arrow and its label stand."""

    drift: float
    x: float
    start: float
    end: float
    label: Point


_MIDDLE = (TOP + GROUND) / 2
_AMONG_LEAVES = (
    Spot(0.56, 292, TOP, TOP - 60, (292, TOP - 85)),
    Spot(0.4, 212, TOP - 4, _MIDDLE, (212, _MIDDLE + 25)),
    Spot(0.76, 330, TOP + 4, GROUND + 7, (292, HEIGHT - 18)),
)


@dataclass
class Shapes:
    patches: list[Patch] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


def _arc(radius: float, degrees: float) -> Array:
    """Round the origin, so many degrees to each side of straight up."""
    angles = np.radians(np.linspace(-degrees, degrees, 33))
    return np.column_stack([radius * np.sin(angles), -radius * np.cos(angles)])


def _arrow(start: Point, end: Point, drift: float, share: float, colour: str) -> Arrow:
    return Arrow(at=start, to=end, drift=drift, thickness=_ALL_THE_LIGHT * max(share, 0), colour=colour)


def sun(mu0: float, diffuse: float) -> Shapes:
    drift, sine = 0.14, math.sqrt(1 - mu0**2)
    x, y = 116, TOP - 0.6 * _ALL_THE_LIGHT * sine**4  # a low beam is lifted clear of the leaves
    reach = min((y - 25) / mu0, (x - 25) / max(sine, 0.01))

    def up_the_beam(distance: float) -> Point:
        return round(x - distance * sine, 1), round(y - distance * mu0, 1)

    discs = [
        Patch(**outline(_arc(radius, 180), colour, opacity=opacity), at=up_the_beam(reach), drift=drift)
        for radius, colour, opacity in ((24, "#ffe28a", 0.55 * (1 - diffuse)), (16, "#f9b316", 1 - 0.8 * diffuse))
    ]
    beam = _arrow(up_the_beam(reach - 20), up_the_beam(0), drift, 1 - diffuse, "#f2a516")
    return Shapes(discs, [beam] if diffuse < 1 else [])


def sky(diffuse: float) -> Shapes:
    if diffuse <= 0:
        return Shapes()
    x, drift = 182, 0.2
    arrows = [
        _arrow((x + 32 * lean, TOP - 58), (x + 19 * lean, TOP - 12), drift, diffuse / 3, "#7d8fa3")
        for lean in (-1, 0, 1)
    ]
    label = Label(at=(x - 5, TOP - 76), drift=drift, text=f"Sky {percent(diffuse, 0)}", colour="#4a5b6e", size=SMALL)
    return Shapes(arrows=arrows, labels=[label])


def sky_colours(diffuse: float) -> tuple[str, str]:
    return shade({0: "#a9d6f5", 1: _HAZE}, diffuse), shade({0: "#f0f8ee", 1: _HAZE}, diffuse)


def fates(shares: Sequence[float], changes: Sequence[float] | None, spots: Sequence[Spot] = _AMONG_LEAVES) -> Shapes:
    """What is reflected and absorbed, each with its change from the pin. Photons land in the same colours."""
    numbers = [percent(share) for share in shares]
    if changes is not None:
        numbers = [f"{text} ({signed(100 * change, 1)})" for text, change in zip(numbers, changes, strict=True)]
    shapes = Shapes()
    for share, number, (words, colour), spot in zip(shares, numbers, _FATES, spots, strict=True):
        shapes.arrows.append(_arrow((spot.x, spot.start), (spot.x, spot.end), spot.drift, share, colour))
        shapes.labels.append(Label(at=spot.label, drift=spot.drift, text=words + number, colour=colour, size=_LARGE))
    return shapes


def _steep_sector(radius: float, degrees: float) -> Array:
    return np.vstack([(0, 0), _arc(radius, degrees)])


SECTOR_SWATCH = outline(_steep_sector(11, 55) + np.array([0, 5.5]), "#c9b5ee", _VIOLET, 2)


def sectors(mu_s: float) -> Shapes:
    """The sky as the four-stream scheme sees it: a steep sector, and a shallow one beyond the edge."""
    degrees, radius, drift = math.degrees(math.acos(mu_s)), 41, 0.96
    at = (392, TOP - 1)
    dome = outline(_arc(radius, 90), "#ffffff", "#7d8fa3", 1.2, opacity=0.6)
    steep = outline(_steep_sector(radius, degrees), "#c9b5ee", _VIOLET, 3)
    label = Label(at=(376, TOP - 54), drift=drift, text=f"Sector edge {degrees:.0f}°", colour=_VIOLET, size=SMALL)
    return Shapes([Patch(**look, at=at, drift=drift) for look in (dome, steep)], labels=[label])
