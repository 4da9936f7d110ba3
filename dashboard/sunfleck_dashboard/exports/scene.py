"""The drawn canopy on paper, from the same shapes that the browser paints."""

from typing import Any

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.exports.lettering import text_width
from sunfleck_dashboard.scene.shapes import Arrow, Crowd, Entry, Outline, Picture, Point, Scatter, mix, width_beside

_PER_INCH = 110  # of the picture's units
_KEY_ROW, _KEY_SIZE = 24, 8.5  # in units, and in points
_SWATCH, _GAP = 26, 18
_BETWEEN = 4  # two views


def _numbers(text: str, columns: int) -> Array:
    return np.array(text.split(), dtype=float).reshape(-1, columns)


def _polygons(look: Outline) -> list[Array]:
    return [_numbers(text, 2) for text in look["points"].split(";")]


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


def _crowd(axes: Any, crowd: Crowd, origin: Point, sky: str) -> None:
    """Each part of a row is one path, so that its copies merge where they overlap."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    shapes: list[Any] = [
        Path.make_compound_path(*(Path([*polygon, polygon[0]], closed=True) for polygon in _polygons(part)))
        for part in crowd["parts"]
    ]
    for row in crowd["rows"]:
        places = _numbers(row["places"], 2) + origin
        for part, shape in zip(crowd["parts"], shapes, strict=True):
            corners = (places[:, None] + shape.vertices).reshape(-1, 2)
            fill, edge = (x if x == "none" else mix(x, sky, row["haze"]) for x in (part["fill"], part["edge"]))
            look = {"facecolor": fill, "edgecolor": edge, "linewidth": _in_points(part["edge_width"])}
            path = Path(corners, np.tile(shape.codes, len(places)))
            axes.add_artist(PathPatch(path, alpha=part["opacity"], joinstyle="round", snap=False, **look))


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
    width, whole_height = inches * _PER_INCH, height(picture, inches) * _PER_INCH
    second = width_beside(picture, width)
    views = [(picture, 0.0, width - second)]
    if picture["beside"]:
        views.append((picture["beside"], width - second + _BETWEEN, second - _BETWEEN))
    for view, left, wide in views:  # each has axes of its own, which cut off what reaches beyond it
        high = view["height"] / whole_height
        _draw_view(axes.inset_axes((left / width, 1 - high, wide / width, high)), view, wide)
    _draw_key(axes, picture, width)
    axes.set(xlim=(0, width), ylim=(whole_height, 0))
    axes.set_axis_off()


def _draw_view(axes: Any, picture: Picture, width: float) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    def moved(point: Point, drift: float) -> Point:
        return point[0] + drift * (width - picture["narrowest"]), point[1]

    if picture["ground"]:
        sky = LinearSegmentedColormap.from_list("sky", picture["sky"])
        axes.imshow(np.arange(64)[:, None], cmap=sky, extent=(0, width, picture["ground"], 0), interpolation="none")
    axes.axhspan(picture["ground"], picture["height"], color=picture["soil"], linewidth=0, zorder=0)
    for crowd in picture["crowds"]:
        _crowd(axes, crowd, moved(crowd["at"], crowd["drift"]), picture["sky"][1])
    for scatter in picture["scatters"]:
        _fill(axes, scatter, _repeated(scatter, picture["strip"], width))
    for y in picture["boundaries"]:
        axes.axhline(y, color="#14352a", alpha=0.6, linewidth=0.7, dashes=(6, 5), zorder=1.5)
    for patch in picture["patches"]:
        _fill(axes, patch, [polygon + moved(patch["at"], patch["drift"]) for polygon in _polygons(patch)])
    for arrow in picture["arrows"]:
        _arrow(axes, arrow, moved(arrow["at"], arrow["drift"]))
    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "linewidth": 0, "alpha": 0.93}
    for label in picture["labels"]:
        size = 0.85 * _in_points(label["size"])  # this font is wider than a browser's
        look = {"color": label["colour"], "size": size, "weight": "bold", "bbox": box}
        axes.text(*moved(label["at"], label["drift"]), label["text"], ha="center", va="center", **look)
    axes.set(xlim=(0, width), ylim=(picture["height"], 0), aspect="auto")
    axes.set_axis_off()


def _draw_key(axes: Any, picture: Picture, width: float) -> None:
    for entry, (x, row) in zip(picture["key"], _key_places(picture["key"], width), strict=True):
        y = picture["height"] + 4 + _KEY_ROW * (row + 0.5)
        if swatch := entry["swatch"]:
            axes.fill_between([x, x + 22], y - 8, y + 8, color=picture["sky"][1], linewidth=0)
            _fill(axes, swatch, [polygon + np.array([x + 11, y]) for polygon in _polygons(swatch)])
            x += _SWATCH
        axes.text(x, y, entry["words"], va="center", size=_KEY_SIZE)
