"""Axes, scales and lines that several pages need."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard.charts import ranges
from sunfleck_dashboard.charts.ranges import levels as levels
from sunfleck_dashboard.charts.ranges import round_up as round_up
from sunfleck_dashboard.charts.spec import Axis, Dots, Image, Line, Plot, Scale, Text
from sunfleck_dashboard.charts.style import scheme_style
from sunfleck_dashboard.state import schemes

_PALETTES = {"albedo": "plasma", "transmittance": "inferno"}
#: How far the colours of a constant difference reach, as a share and in per cent. A drag that starts there keeps them.
_ROOM, _ROOM_IN_PER_CENT = 0.2, 40
#: Its contours, as parts of that reach. They crowd near zero, where the drag begins.
_ROOMY_LEVELS = (0.025, 0.1, 0.25, 0.5, 0.75, 1)


def axis(name: str, low: float, high: float) -> Axis:
    return Axis(QUANTITIES[name].axis, float(low), float(high))


def fitted(label: str, values: Iterable[ArrayLike], least: float = 1e-3) -> Axis:
    """An axis with round ends that holds 0 and all the values."""
    flat = np.concatenate([np.ravel(x) for x in values] + [np.zeros(1)])
    flat = flat[np.isfinite(flat)]
    low, high = 0.0 - round_up(-flat.min()), round_up(flat.max())
    return Axis(label, low, high if high - low >= least else low + least)


def closely_fitted(label: str, whole: Iterable[ArrayLike], others: Iterable[ArrayLike]) -> Axis:
    """An axis that need not hold 0. It holds all of some lines, and the `others` but for a wild few values."""
    rest = ranges.extent(np.concatenate([np.ravel(x) for x in others]))
    held = ranges.finite(np.concatenate([*(np.ravel(x) for x in whole), rest]))
    if ranges.constant(held) is not None:
        return fitted(label, [1.2 * held])  # so that a level line is not lost along the edge
    return Axis(label, *ranges.round_ends(held.min(), held.max()))


def decades(label: str, values: Sequence[float]) -> Axis:
    """A logarithmic axis that holds some positive values. Its ends are half decades, with room for a dot's name."""
    low, high = math.floor(2 * math.log10(min(values)) - 0.3), math.ceil(2 * math.log10(max(values)) + 0.3)
    return Axis(label, 10 ** (low / 2), 10 ** (high / 2), log=True)


def curves(
    x: Axis, label: str | Axis, lines: Iterable[Line], dots: Iterable[Dots] = (), at: float | None = None
) -> Plot:
    """Lines with an upright guide `at` the present value of x. Given only a `label`, the y axis is fitted."""
    lines, dots = tuple(lines), tuple(dots)
    y = label if isinstance(label, Axis) else fitted(label, [*(line.y for line in lines), *(dot.y for dot in dots)])
    guides = [] if at is None else [replace(guide([at, at], [y.low, y.high]), label="Present value")]
    if y.low < 0 <= y.high:
        guides.append(guide([x.low, x.high], [0, 0]))
    return Plot(x, y, (*guides, *lines), dots)


def guide(x: ArrayLike, y: ArrayLike, colour: str = "muted") -> Line:
    return Line("", x, y, colour, width=1, role="guide")


def ghost(line: Line) -> Line:
    return replace(line, label=f"{line.label} (pinned)", role="ghost")


def scheme_line(name: str, x: ArrayLike, y: ArrayLike) -> Line:
    return Line(schemes.label(name), x, y, *scheme_style(name))


def fitted_image(label: str, palette: str, values: Array) -> Image:
    """A map whose colours and contours fit its values."""
    low, high = ranges.extent(values)
    if ranges.constant([low, high]) is None:
        low, high = ranges.round_ends(low, high)
    else:  # there is nothing to fit, and the chart will say so
        low, high = min(0.0, round(low, 4)), max(1, round_up(round(high, 4)))
    return Image(values, Scale(label, palette, low, high), levels(low, high, 10))


def share_image(name: str, values: Array, low: float | None = None, high: float | None = None) -> Image:
    """A map of albedo, transmittance or another share, in that share's colours. With no range, it fits the values."""
    label, palette = QUANTITIES[name].label, _PALETTES.get(name, "viridis")
    if low is None or high is None:
        scale = fitted_image(label, palette, values).scale
        low, high = scale.low, scale.high
    contours = levels(low, high, 12)
    if name == "transmittance":  # it falls exponentially, so most of the map may lie below the first even level
        even = levels(low, high, 8)
        contours = (*(level for level in (0.01, 0.05, 0.1) if low < level < even[0]), *even)
    return Image(values, Scale(label, palette, low, high), contours)


def difference_image(label: str, values: Array, reach: float | None = None, contours: int = 8) -> Image:
    """A map that diverges about zero. With no `reach`, it fits the values, but for a wild few."""
    if reach is not None:
        steps = (-reach, *(level for level in levels(-reach, reach, contours) if level), reach)
        return Image(values, Scale(label, "diverging", -reach, reach), steps)
    low, high = ranges.extent(values)
    if ranges.constant([low, high]) is not None:
        reach = max(round_up(abs(round(high, 4))), _ROOM_IN_PER_CENT if label.endswith("(%)") else _ROOM)
        steps = tuple(sorted(round(sign * part * reach, 9) for sign in (-1, 1) for part in _ROOMY_LEVELS))
    else:
        reach = ranges.reach(values)
        # The levels follow the values and not the colours, since an error often has one sign and varies little.
        steps = tuple(level for level in levels(low, high, contours) if level)
    return Image(values, Scale(label, "diverging", -reach, reach), steps)


def share_difference_image(label: str, values: Array) -> Image:
    """A difference of two shares of the light, with its largest on the scale.

    One of more than all the light is a scheme's failure, and is not allowed to flatten the rest.
    """
    image, known = difference_image(label, values), ranges.finite(values)
    if not known.size or image.constant is not None or np.abs(known).max() > 1:
        return image
    low, high = ranges.extent(values)
    peaks = (level for level in levels(known.min(), known.max()) if level and not low <= level <= high)
    image = replace(image, contours=tuple(sorted({*image.contours, *peaks})))
    return _reaching(image, round_up(np.abs(known).max()))


def sharing_a_range(differences: Sequence[Image]) -> list[Image]:
    """Maps of differences in the widest of their ranges, so that darker is larger. Each keeps its own contours."""
    varying = [image for image in differences if image.constant is None]
    widest = max(image.scale.high for image in varying or differences)
    return [_reaching(image, widest) for image in differences]


def _reaching(image: Image, reach: float) -> Image:
    return replace(image, scale=replace(image.scale, low=-reach, high=reach))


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
