"""Shapes that both the live and the exported chart need: contours and bars."""

from collections.abc import Iterable

import numpy as np
from contourpy import FillType, LineType, SerialContourGenerator, ZInterp
from numpy.typing import ArrayLike
from scipy.interpolate import RegularGridInterpolator

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.charts.ranges import figure
from sunfleck_dashboard.charts.spec import Area, Bars, Dome, Image, Line, Plot, Text

_GAP = np.full((1, 2), np.nan)
#: Half the width and the height of a label on paper, as shares of its map.
_HALF_LABEL = (0.055, 0.03)


def nodes(plot: Plot, values: Array) -> tuple[Array, Array]:
    """The x and y of an image's columns and rows, or the azimuth and zenith angle of a dome's."""
    if plot.dome:
        return plot.dome.azimuth, plot.dome.zenith
    rows, columns = values.shape
    return np.linspace(plot.x.low, plot.x.high, columns), np.linspace(plot.y.low, plot.y.high, rows)


def on_dome(zenith: ArrayLike, azimuth: ArrayLike) -> tuple[Array, Array]:
    """The x and y of view directions on their map."""
    turn = np.radians(azimuth)
    return np.multiply(zenith, np.cos(turn)), np.multiply(zenith, np.sin(turn))


def on_square(dome: Dome, values: Array) -> tuple[Array, Array, Array]:
    """A dome's values interpolated to an even square, as x, y and (y, x). Forward is up, and beyond the rim is NaN."""
    side = np.linspace(-dome.zenith[-1], dome.zenith[-1], 81)
    x, y = np.meshgrid(side, side)
    between = RegularGridInterpolator(tuple(dome), values, bounds_error=False)
    return side, side, between((np.hypot(x, y), np.degrees(np.arctan2(np.abs(x), y))))


def mesh(plot: Plot, image: Image) -> tuple[Array, Array, Array]:
    """The x, y and value of every node as it is drawn, which on a dome is all the way round."""
    if not image.dome:
        x, y = np.meshgrid(*nodes(plot, image.values))
        return x, y, image.values
    zenith, azimuth = image.dome
    x, y = on_dome(zenith[:, None], np.concatenate([azimuth, 360 - azimuth[-2::-1]]))
    return x, y, np.hstack([image.values, image.values[:, -2::-1]])


def clicked(plot: Plot, x: float, y: float) -> tuple[float, float]:
    """The values that a click stands for, kept within the map."""
    if plot.dome:
        azimuth, zenith = np.degrees(np.arctan2(y, x)) % 360, np.minimum(np.hypot(x, y), plot.dome.zenith[-1])
        return float(azimuth.round()), float(zenith.round())
    return round(min(max(x, plot.x.low), plot.x.high), 2), round(min(max(y, plot.y.low), plot.y.high), 2)


def isolines(plot: Plot, image: Image) -> dict[float, list[Array]]:
    """The pieces of each contour level that the image reaches."""
    if image.constant is not None:
        return {}
    x, y, values = mesh(plot, image)
    # The class itself, because contourpy's friendlier function takes five times as long as the contouring.
    kinds = {"line_type": LineType.Separate, "fill_type": FillType.OuterCode, "z_interp": ZInterp.Linear}
    generator = SerialContourGenerator(x, y, values, np.isnan(values), corner_mask=True, quad_as_tri=False, **kinds)  # type: ignore[arg-type]
    least, most = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    reached = [level for level in image.contours if least < level < most]
    found = {level: [np.asarray(piece) for piece in generator.lines(level)] for level in reached}
    return {level: pieces for level, pieces in found.items() if pieces}


def joined(pieces: Iterable[Array]) -> Array:
    """Runs of points as one, with gaps between them."""
    return np.concatenate([_GAP, *(part for piece in pieces for part in (piece, _GAP))])


def strokes(emblem: Line) -> list[Array]:
    """The runs of points that make up a small drawing, centred and scaled to lie within ±1, for its key."""
    points = np.column_stack([emblem.x, emblem.y])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    scaled = (2 * points - low - high) / (high - low).max()
    runs = np.split(scaled, np.flatnonzero(np.isnan(points[:, 0])))
    return [run[~np.isnan(run[:, 0])] for run in runs if len(run) > 1]


def contours(plot: Plot) -> tuple[Array, list[Text]]:
    """For paper: an image's contour lines as one run of points with gaps, and a label for each that has room.

    On screen `contour-labels.js` places the labels, since only the browser knows the chart's size.
    """
    if plot.image is None:
        return _GAP, []
    corner, size = np.array([plot.x.low, plot.y.low]), np.array([plot.x.high - plot.x.low, plot.y.high - plot.y.low])
    if plot.image.inscription:
        height = 0.25 if plot.marker and plot.marker[1] > corner[1] + size[1] / 2 else 0.75
        x, y = corner + size * (0.5, height)
        return _GAP, [Text(x, y, plot.image.inscription)]
    lines, labels = isolines(plot, plot.image), []
    marks = [*filter(None, (plot.marker, plot.pin)), *((text.x, text.y) for text in plot.texts)]
    marks += [(np.nanmean(np.asarray(x.x)), np.nanmean(np.asarray(x.y))) for x in plot.lines if x.emblem]
    taken = (np.reshape(marks, (-1, 2)) - corner) / size
    for level, pieces in lines.items():
        points = max(pieces, key=len)
        place = (points - corner) / size
        from_edge = np.minimum(place, 1 - place).min(axis=1)
        clear = (np.abs(place[:, None] - taken) > (0.17, 0.11)).any(axis=2).all(axis=1)
        others = [(np.vstack(x) - corner) / size for other, x in lines.items() if other != level]
        hidden = sum((np.abs(place[:, None] - x) < _HALF_LABEL).all(axis=2).any(axis=1) for x in others)
        clear &= hidden <= 1  # over more lines than that, nobody could tell which is meant
        best = int(np.argmax(from_edge * clear))
        if clear[best] and from_edge[best] > 0.07:
            labels.append(Text(points[best, 0], points[best, 1], figure(level)))
            taken = np.vstack([taken, place[best]])
    return joined(piece for pieces in lines.values() for piece in pieces), labels


def rectangles(plot: Plot, bars: Bars) -> tuple[Array, Array, Array, Array]:
    """Left, bottom, right and top."""
    at, start, end = np.broadcast_arrays(*(np.atleast_1d(x).astype(float) for x in (bars.at, bars.start, bars.end)))
    near, far = at - bars.width / 2, at + bars.width / 2
    return (start, near, end, far) if plot.y.names else (near, start, far, end)


def outline(area: Area) -> tuple[Array, Array]:
    """The x and y of its corners: along the top, and back along the bottom."""
    x, start, end = np.broadcast_arrays(*(np.asarray(part, dtype=float) for part in (area.x, area.start, area.end)))
    return np.concatenate([x, x[::-1]]), np.concatenate([end, start[::-1]])
