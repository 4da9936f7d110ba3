"""The values that turn a blank plot into a chart, ready for JSON. `figure.js` writes them to Bokeh's models."""

import base64
import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sunfleck_dashboard.charts.blank import Structure
from sunfleck_dashboard.charts.geometry import isolines, joined, outline, rectangles
from sunfleck_dashboard.charts.ranges import figure
from sunfleck_dashboard.charts.spec import Area, Bars, Dots, Image, Line, Plot, Text
from sunfleck_dashboard.charts.style import MARKER, PIN, SHADES, THEMES, palette, shades

#: By the name of a model in `blank.py`, and then by its property or, for a layer, its column.
Values: TypeAlias = dict[str, dict[str, Any]]


class LivePlot:
    """A chart at one moment. It reuses the contours of the one `before` it, if the image is the same."""

    def __init__(self, plot: Plot, dark: bool, before: "LivePlot | None" = None) -> None:
        self.spec = plot
        self.structure = Structure.of(plot, dark)
        self.values: Values = _axes(plot) | _layers(plot, THEMES[dark])
        if plot.image is not None:
            self.values |= _image(plot, plot.image, THEMES[dark])
            if before and self._has_contours_of(before):
                self.values["contours"] = before.values["contours"]
            else:
                self.values["contours"] = _contours(plot, plot.image)
        for layer in self.structure.hovered:
            self.values[f"{layer}-hover"] = {"tooltips": _tooltips(layer, plot)}

    def _has_contours_of(self, other: "LivePlot") -> bool:
        ours, theirs = self.spec.image, other.spec.image
        if ours is None or theirs is None:
            return False
        return ours.contours == theirs.contours and self.values["image"] == other.values["image"]


def _packed(numbers: ArrayLike, dtype: str = "<f4") -> dict[str, Any]:
    """An array as little-endian bytes. That is shorter and quicker than decimals, and can hold NaN."""
    array = np.atleast_1d(np.asarray(numbers, dtype=dtype))
    return {"bytes": base64.b64encode(array.tobytes()).decode(), "bits": 8 * array.itemsize, "shape": array.shape}


def _finite(number: float) -> float:
    """JSON has no NaN, and one would spoil every chart on the page."""
    if not math.isfinite(number):
        raise ValueError(f"a chart's range or line width is {number}, but must be finite")
    return float(number)


def _axes(plot: Plot) -> Values:
    values: Values = {}
    for name, axis in (("x", plot.x), ("y", plot.y)):
        # A hair of room, so that a line along an edge keeps its full width.
        room = 0 if plot.image is not None or axis.ticks else (axis.high - axis.low) * 0.012
        values[f"{name}-range"] = {"start": _finite(axis.low - room), "end": _finite(axis.high + room)}
        if plot.polar:
            continue
        values[f"{name}-axis"] = {"axis_label": axis.label}
        if ticks := axis.ticks:
            values[f"{name}-axis"]["major_label_overrides"] = {"pairs": list(ticks.items())}
            values[f"{name}-ticks"] = {"ticks": list(ticks)}
    return values


def _image(plot: Plot, image: Image, theme: dict[str, str]) -> Values:
    """The palette has shades at each end, into which `smooth.js` squeezes whatever lies beyond the range."""
    low, high = map(_finite, image.scale.with_margin)
    (below, above), within = shades(image.scale.palette), palette(image.scale.palette)
    room = (high - low) * SHADES / len(within)
    colours, values = (*below, *within, *above), image.values
    if image.constant is not None:
        colours, values = (theme["grid"],), np.where(np.isnan(values), np.nan, image.constant)
    columns = {"x": plot.x.low, "y": plot.y.low, "dw": plot.x.high - plot.x.low, "dh": plot.y.high - plot.y.low}
    columns |= {"low": low, "high": high, "room": room}
    grids = {"image": values, **(image.dome._asdict() if image.dome else {})}
    return {
        "colours": {"palette": colours, "low": low - room, "high": high + room},
        "image": {name: [_packed(grid)] for name, grid in grids.items()}
        | {name: [float(value)] for name, value in columns.items()},
    }


def _contours(plot: Plot, image: Image) -> dict[str, Any]:
    """A row for each level. `contour-labels.js` writes its text on one of its points."""
    lines = {figure(level): joined(pieces) for level, pieces in isolines(plot, image).items()}
    if image.inscription:  # lone points draw nothing, but give the words somewhere to stand
        across, upward = (np.linspace(axis.low, axis.high, 13) for axis in (plot.x, plot.y))
        middle_first = sorted(across, key=lambda x: abs(x - across.mean()))
        lines[image.inscription] = joined(np.array([[x, y]]) for x in middle_first for y in upward)
    return {
        "xs": [_packed(points[:, 0]) for points in lines.values()],
        "ys": [_packed(points[:, 1]) for points in lines.values()],
        "text": list(lines),
    }


def _layers(plot: Plot, theme: dict[str, str]) -> Values:
    """All that is drawn, but for an image."""
    layers: Values = {}
    if plot.areas:
        xs, ys = zip(*map(outline, plot.areas), strict=True)
        layers["areas"] = _series(plot.areas, [1] * len(plot.areas), theme)
        layers["areas"] |= {"xs": list(map(_packed, xs)), "ys": list(map(_packed, ys))}
    if plot.bars:
        boxes = [rectangles(plot, bars) for bars in plot.bars]
        layers["bars"] = _series(plot.bars, [len(box[0]) for box in boxes], theme)
        layers["bars"] |= zip(("left", "bottom", "right", "top"), map(_packed, np.hstack(boxes)), strict=True)
    if plot.lines:
        layers["lines"] = _series(plot.lines, [1] * len(plot.lines), theme) | {
            "xs": [_packed(line.x) for line in plot.lines],
            "ys": [_packed(line.y) for line in plot.lines],
            "dash": [() if line.role == "ghost" else line.dash for line in plot.lines],
            "width": [_finite(2 * line.width if line.role == "ghost" else line.width) for line in plot.lines],
            "alpha": [0.25 if line.role == "ghost" else 1 for line in plot.lines],
        }
    if plot.dots:
        counts = [np.size(dots.x) for dots in plot.dots]
        layers["dots"] = _series(plot.dots, counts, theme) | {
            "x": _packed(np.hstack([dots.x for dots in plot.dots])),
            "y": _packed(np.hstack([dots.y for dots in plot.dots])),
            "size": _packed(np.repeat([dots.size for dots in plot.dots], counts)),
        }
    if plot.texts:
        layers["texts"] = _words(plot.texts)
    if plot.marker:
        x, y = zip(plot.pin or plot.marker, plot.marker, strict=True)
        layers["marker"] = {
            "x": _packed(x, "<f8"),
            "y": _packed(y, "<f8"),
            "size": [9, 13],
            "colour": [PIN, MARKER],
        }
    return layers


def _series(items: Sequence[Area | Bars | Line | Dots], counts: Sequence[int], theme: dict[str, str]) -> dict[str, Any]:
    """Each item's label and colour, repeated for each of its rows."""
    rows = [item for item, count in zip(items, counts, strict=True) for _ in range(count)]
    return {"label": [row.label for row in rows], "colour": [theme.get(row.colour, row.colour) for row in rows]}


def _words(texts: Sequence[Text]) -> dict[str, Any]:
    return {
        "x": _packed([text.x for text in texts]),
        "y": _packed([text.y for text in texts]),
        "text": [text.text for text in texts],
    }


def _tooltips(layer: str, plot: Plot) -> list[tuple[str, str]]:
    """Rows of a name and a value. `hover.js` works out each value from the word in braces."""
    x, y = ("angle", "radius") if plot.polar else ("x", "y")
    rows = [(plot.x.label, f"$x{{{x}}}"), (plot.y.label, f"$x{{{y}}}")]
    if plot.image is not None and layer == "image":
        return [*rows, (plot.image.scale.label, "$x{value}")]
    if layer == "bars":
        rows = [(plot.x.label, "$x{across}")] if plot.y.names else [(plot.y.label, "$x{upward}")]
    return [("Series", "@label"), *rows]
