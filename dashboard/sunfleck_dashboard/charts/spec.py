"""What a chart shows, as plain data. It is drawn live in the browser, and on paper for export."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.charts import ranges

Dash: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Axis:
    """`low` may exceed `high`, for an axis that runs downward. `names` label the ticks 0, 1, 2…"""

    label: str
    low: float
    high: float
    names: tuple[str, ...] = ()
    #: Whether it is logarithmic, and then the tick at which all smaller values are drawn, if there is one.
    log: bool = False
    floor: float | None = None
    #: Its name in a file of numbers, if that must say what the chart's `sides` do.
    saved_as: str = ""

    @property
    def ticks(self) -> dict[float, str]:
        """Its ticks with their words, or none if any round numbers will do."""
        if not self.log:
            return dict(enumerate(self.names))
        powers = range(math.ceil(math.log10(self.low)), math.floor(math.log10(self.high)) + 1)
        ticks = [float(f"1e{power}") for power in powers][:: 1 + len(powers) // 8]
        return {tick: "≤ " * (tick == self.floor) + ranges.figure(tick) for tick in ticks}


@dataclass(frozen=True)
class Line:
    """A colour is a hex code or one of the theme's: ``ink``, ``muted``, ``grid``, ``paper``.

    A ``ghost`` is the pinned baseline's line. A ``guide`` is no data, and is left out of exported numbers.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str = "ink"
    dash: Dash = ()
    width: float = 2.5
    role: Literal["data", "ghost", "guide"] = "data"
    #: Whether it is a small drawing, such as the sun, which stands for itself in the key.
    emblem: bool = False


@dataclass(frozen=True)
class Dots:
    """A ``guide`` only marks points of a line, and is left out of exported numbers."""

    label: str
    x: ArrayLike
    y: ArrayLike
    colour: str = "ink"
    size: float = 9
    role: Literal["data", "guide"] = "data"


@dataclass(frozen=True)
class Bars:
    """Bars at positions `at`, from `start` to `end`. They lie flat if the chart's y axis has names."""

    label: str
    at: ArrayLike
    end: ArrayLike
    colour: str
    start: ArrayLike = 0.0
    width: float = 0.8


@dataclass(frozen=True)
class Area:
    """The ground from `start` up to `end`, filled, under all else. Exported numbers give its height, unless a guide."""

    label: str
    x: ArrayLike
    end: ArrayLike
    colour: str
    start: ArrayLike = 0.0
    role: Literal["data", "guide"] = "data"


@dataclass(frozen=True)
class Scale:
    """A colour range. Values beyond it take a colour of their own."""

    label: str
    palette: str
    low: float
    high: float

    @property
    def with_margin(self) -> tuple[float, float]:
        """The range, so slightly widened that rounding cannot push a limit off the scale."""
        margin = (self.high - self.low) * 1e-4
        return self.low - margin, self.high + margin


class Dome(NamedTuple):
    """The rings and spokes of a map over view directions, in degrees. Neither need be evenly spaced.

    The spokes run from 0 on the right to 180 on the left, and the lower half of the map mirrors the upper.
    """

    zenith: Array
    azimuth: Array


@dataclass(frozen=True)
class Image:
    """Values as (y, x), on evenly spaced nodes that span the chart's axes, or as (ring, spoke) of a `dome`."""

    values: Array
    scale: Scale
    contours: tuple[float, ...] = ()
    #: Why it is constant, in a few short lines.
    reason: str = ""
    dome: Dome | None = None

    @cached_property
    def constant(self) -> float | None:
        """The one value that it has everywhere, if all else is rounding."""
        return ranges.constant(self.values)

    @property
    def unit(self) -> str:
        return "\u202f%" if self.scale.label.endswith("(%)") else ""

    @property
    def remark(self) -> str:
        """What to say of a map that has no shape to show."""
        return "" if self.constant is None else f"{ranges.figure(self.constant)}{self.unit} everywhere"

    @property
    def inscription(self) -> str:
        """What is written on such a map. The remark stands in its key."""
        return self.remark and (self.reason or self.remark)


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str


@dataclass(frozen=True)
class Plot:
    """One chart. On a `polar` one the axes' labels name the angle (from the top, or a dome's) and the radius."""

    x: Axis
    y: Axis
    lines: tuple[Line, ...] = ()
    dots: tuple[Dots, ...] = ()
    bars: tuple[Bars, ...] = ()
    texts: tuple[Text, ...] = ()
    image: Image | None = None
    #: The present canopy, and the pinned one.
    marker: tuple[float, float] | None = None
    pin: tuple[float, float] | None = None
    #: What the marker is, if it is not the canopy.
    marker_label: str = "This canopy"
    #: The settings that a click sets from x and y, or from a dome's azimuth and zenith angle.
    click: tuple[str, str] | None = None
    polar: bool = False
    #: Whether each of the `dots` is one point, with its label beside it and not in the key.
    names_on_dots: bool = False
    areas: tuple[Area, ...] = ()
    #: Words for its left and its right, which stand under it.
    sides: tuple[str, str] | None = None

    @property
    def dome(self) -> Dome | None:
        return self.image.dome if self.image else None
