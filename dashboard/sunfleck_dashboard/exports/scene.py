"""The drawn canopy on paper, from the same shapes that the browser paints."""

from typing import Any

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.exports.lettering import text_width
from sunfleck_dashboard.scene.shapes import Arrow, Entry, Outline, Picture, Point, Scatter

_PER_INCH = 110  # of the picture's units
_KEY_ROW, _KEY_SIZE = 24, 8.5  # in units, and in points
_SWATCH, _GAP = 26, 18


def _numbers(text: str, columns: int) -> Array:
    return np.array(text.split(), dtype=float).reshape(-1, columns)


def _in_points(units: float) -> float:
    return 72 * units / _PER_INCH


def _fill(axes: Any, look: Outline, polygons: Any) -> None:
    from matplotlib.collections import PolyCollection

    rim = _in_points(look["edge_width"]) / 2  # in the browser the fill hides half of it
    axes.add_collection(
        PolyCollection(polygons, facecolor=(look["fill"], look["opacity"]), edgecolor=look["edge"], linewidth=rim)
    )


def _repeated(scatter: Scatter, strip: float, width: float) -> Array:
    """A polygon for each of its places, in every strip across the picture."""
    x, y, turn = _numbers(scatter["places"], 3).T
    corners = _numbers(scatter["points"], 2) @ (1, 1j) * np.exp(1j * np.radians(turn))[:, None] + (x + 1j * y)[:, None]
    corners = np.concatenate([corners + shift for shift in np.arange(0, width, strip)])
    corners = corners[corners.real.min(axis=1) < width]
    return np.stack([corners.real, corners.imag], axis=-1)


def _arrow(axes: Any, arrow: Arrow, start: Point) -> None:
    thickness = max(arrow["thickness"], 0.8)
    head = {"head_width": thickness + 12, "head_length": 0.35 * thickness + 10, "length_includes_head": True}
    step = np.subtract(arrow["to"], arrow["at"])
    for edge in ({"edgecolor": "white", "linewidth": 1.6}, {"linewidth": 0}):
        axes.arrow(*start, *step, width=thickness, facecolor=arrow["colour"], zorder=2, **head, **edge)


def _key_places(key: list[Entry], width: float) -> list[tuple[float, int]]:
    """The x and the row at which each entry starts."""
    places, x, row = [], 0.0, 0
    for entry in key:
        length = _SWATCH * bool(entry["swatch"]) + _PER_INCH * text_width(entry["words"], _KEY_SIZE)
        if x + length > width:
            x, row = 0, row + 1
        places.append((x, row))
        x += length + _GAP
    return places


def height(picture: Picture, inches: float) -> float:
    """The inches that it needs at this width, with its key."""
    _, last_row = _key_places(picture["key"], inches * _PER_INCH)[-1]
    return (picture["height"] + _KEY_ROW * (last_row + 1) + 4) / _PER_INCH


def draw(axes: Any, picture: Picture, inches: float) -> None:
    """Fill axes that are so many `inches` wide, and of the `height` that goes with that."""
    from matplotlib.colors import LinearSegmentedColormap

    width = inches * _PER_INCH

    def moved(point: Point, drift: float) -> Point:
        return point[0] + drift * (width - picture["narrowest"]), point[1]

    sky = LinearSegmentedColormap.from_list("sky", picture["sky"])
    axes.imshow(np.arange(64)[:, None], cmap=sky, extent=(0, width, picture["ground"], 0), interpolation="none")
    axes.axhspan(picture["ground"], picture["height"], color=picture["soil"], linewidth=0, zorder=0)
    for scatter in picture["scatters"]:
        _fill(axes, scatter, _repeated(scatter, picture["strip"], width))
    for y in picture["boundaries"]:
        axes.axhline(y, color="#14352a", alpha=0.6, linewidth=0.7, dashes=(6, 5), zorder=1.5)
    for patch in picture["patches"]:
        _fill(axes, patch, [_numbers(patch["points"], 2) + moved(patch["at"], patch["drift"])])
    for arrow in picture["arrows"]:
        _arrow(axes, arrow, moved(arrow["at"], arrow["drift"]))
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "linewidth": 0, "alpha": 0.93}
    for label in picture["labels"]:
        size = 0.85 * _in_points(label["size"])  # this font is wider than a browser's
        look = {"color": label["colour"], "size": size, "weight": "bold", "bbox": box}
        axes.text(*moved(label["at"], label["drift"]), label["text"], ha="center", va="center", **look)
    _draw_key(axes, picture, width)
    axes.set(xlim=(0, width), ylim=(height(picture, inches) * _PER_INCH, 0), aspect="auto")
    axes.set_axis_off()


def _draw_key(axes: Any, picture: Picture, width: float) -> None:
    for entry, (x, row) in zip(picture["key"], _key_places(picture["key"], width), strict=True):
        y = picture["height"] + 4 + _KEY_ROW * (row + 0.5)
        if swatch := entry["swatch"]:
            axes.fill_between([x, x + 22], y - 8, y + 8, color=picture["sky"][1], linewidth=0)
            _fill(axes, swatch, [_numbers(swatch["points"], 2) + np.array([x + 11, y])])
            x += _SWATCH
        axes.text(x, y, entry["words"], va="center", size=_KEY_SIZE)
