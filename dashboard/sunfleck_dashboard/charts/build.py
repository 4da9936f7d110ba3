"""Axes, scales and lines that several pages need."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard.charts.spec import Axis, Dots, Image, Line, Plot, Scale, Text
from sunfleck_dashboard.charts.style import scheme_style
from sunfleck_dashboard.state import schemes

_PALETTES = {"albedo": "plasma", "transmittance": "inferno"}
_ROUND = (1, 1.2, 1.5, 2, 3, 4, 5, 6, 8, 10)


def axis(name: str, low: float, high: float) -> Axis:
    return Axis(QUANTITIES[name].axis, float(low), float(high))


def round_up(value: float) -> float:
    """The next round number. Axes fitted with it move rarely during a drag."""
    if not value > 1e-9:
        return 0.0
    decade = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{step * decade:.3g}") for step in _ROUND if step * decade >= value * (1 - 1e-9))


def fitted(label: str, values: Iterable[ArrayLike], least: float = 1e-3) -> Axis:
    """An axis with round ends that holds 0 and all the values."""
    flat = np.concatenate([np.ravel(x) for x in values] + [np.zeros(1)])
    flat = flat[np.isfinite(flat)]
    low, high = 0.0 - round_up(-flat.min()), round_up(flat.max())
    return Axis(label, low, high if high - low >= least else low + least)


def curves(x: Axis, label: str, lines: Iterable[Line], dots: Iterable[Dots] = (), at: float | None = None) -> Plot:
    """Lines on a fitted y axis, with an upright guide `at` the present value of x."""
    lines, dots = tuple(lines), tuple(dots)
    y = fitted(label, [*(line.y for line in lines), *(dot.y for dot in dots)])
    guides = [] if at is None else [guide([at, at], [y.low, y.high])]
    if y.low < 0:
        guides.append(guide([x.low, x.high], [0, 0]))
    return Plot(x, y, (*guides, *lines), dots)


def guide(x: ArrayLike, y: ArrayLike, colour: str = "muted") -> Line:
    return Line("", x, y, colour, width=1, role="guide")


def ghost(line: Line) -> Line:
    return replace(line, label=f"{line.label} (pinned)", role="ghost")


def scheme_line(name: str, x: ArrayLike, y: ArrayLike) -> Line:
    return Line(schemes.label(name), x, y, *scheme_style(name))


def levels(low: float, high: float, most: int = 6) -> tuple[float, ...]:
    """Round contour levels strictly inside a range."""
    decade = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(x * decade for x in (1, 2, 5, 10) if (high - low) / (x * decade) <= most + 1e-9)
    return tuple(
        float(f"{i * step:.6g}") for i in range(math.floor(low / step + 1e-9) + 1, math.ceil(high / step - 1e-9))
    )


def share_image(name: str, values: Array, low: float | None = None, high: float | None = None) -> Image:
    """A map of albedo, transmittance or another share, in that share's colours. With no range, it fits the values."""
    if low is None or high is None:
        span = fitted("", [values])
        low, high = span.low, span.high
    contours = (0.01, 0.05, 0.1, *levels(low, high)) if name == "transmittance" else levels(low, high, 12)
    return Image(values, Scale(QUANTITIES[name].label, _PALETTES.get(name, "viridis"), low, high), contours)


def difference_image(label: str, values: Array, reach: float | None = None, contours: int = 8) -> Image:
    """A map that diverges about zero. With no `reach`, it fits the values."""
    if reach is None:
        reach = fitted("", [np.abs(values)]).high
    steps = (-reach, *(level for level in levels(-reach, reach, contours) if level), reach)
    return Image(values, Scale(label, "diverging", -reach, reach), steps)


def polar_line(line: Line) -> Line:
    """A line given as (degrees clockwise from the top, radius), placed on the plane."""
    angle, radius = np.radians(line.x), np.asarray(line.y)
    return replace(line, x=radius * np.sin(angle), y=radius * np.cos(angle))


def polar(angle: str, radius: str, reach: float, lines: Iterable[Line], ends: tuple[str, str]) -> Plot:
    """A polar chart with rings out to `reach`, and words at its top and bottom."""
    around, rings = np.linspace(0, 360, 61), (reach / 2, reach)
    grid = [guide(around, np.full(61, ring), "grid") for ring in rings]
    grid += [guide([spoke, spoke + 180], [reach, reach], "grid") for spoke in range(0, 180, 45)]
    texts = [Text(reach * 0.86, reach * 0.8, f"{reach:g}")]
    texts += [Text(0, side * 1.09 * reach, word) for side, word in zip((1, -1), ends, strict=True)]
    edge = 1.18 * reach
    placed = tuple(map(polar_line, (*grid, *lines)))
    return Plot(Axis(angle, -edge, edge), Axis(radius, -edge, edge), placed, texts=tuple(texts), polar=True)
