"""A page on paper. Its charts are declared in HoloViews, and all is drawn by Matplotlib, which needs no browser."""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.cards import Chart, Drawing, Report, Scene, Swatches
from sunfleck_dashboard.charts import dot_labels
from sunfleck_dashboard.charts.geometry import contours, mesh, outline, rectangles, strokes
from sunfleck_dashboard.charts.spec import Area, Bars, Image, Plot
from sunfleck_dashboard.charts.style import MARKER, PIN, RING, THEMES, off_scale, palette
from sunfleck_dashboard.exports import lettering, scene, short_cuts
from sunfleck_dashboard.exports.caption import Caption

_WIDTH, _ROW, _MARGIN = 10.5, 3.2, 0.12  # inches
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "text.parse_math": False,
}


def _colour(name: str) -> str:
    return THEMES[False].get(name, name)


def _overlay(plot: Plot, contour_points: Array) -> Any:
    import holoviews as hv

    layers = []
    for bars in plot.bars:
        layers.append(hv.Rectangles(rectangles(plot, bars)).opts(facecolor=_colour(bars.colour), linewidth=0))
    for line in plot.lines:
        dash = (0, tuple(x / 2 for x in line.dash)) if line.dash and line.role != "ghost" else "solid"
        look = {
            "linewidth": line.width * (1.2 if line.role == "ghost" else 0.6),
            "alpha": 0.25 if line.role == "ghost" else 1,
        }
        layers.append(hv.Curve((line.x, line.y)).opts(color=_colour(line.colour), linestyle=dash, **look))
    for dots in plot.dots:
        layers.append(hv.Scatter((dots.x, dots.y)).opts(color=_colour(dots.colour), s=dots.size**2 / 3))
    if plot.image is not None:
        colour = _colour("ink") if plot.image.scale.palette == "diverging" else "white"
        layers.append(hv.Curve(contour_points).opts(color=colour, linewidth=0.6))
    if plot.pin:
        layers.append(hv.Scatter([plot.pin]).opts(color=PIN, edgecolor=RING, s=24, linewidth=1))
    if plot.marker:
        layers.append(hv.Scatter([plot.marker]).opts(color=MARKER, edgecolor=RING, s=40, linewidth=1.2))
    return hv.Overlay(layers).opts(show_legend=False, aspect="auto")


def _colour_in(plot: Plot, image: Image, figure: Any, axes: Any) -> None:
    from matplotlib.colors import ListedColormap

    if image.constant is not None:  # its one value is written on it
        axes.set_facecolor(_colour("grid"))
        return
    scale, (under, over) = image.scale, off_scale(image.scale.palette)
    colours = ListedColormap(list(palette(scale.palette))).with_extremes(under=under, over=over)
    drawn = axes.pcolormesh(*mesh(plot, image), cmap=colours, shading="gouraud", rasterized=True, zorder=-1)
    low, high = scale.with_margin
    drawn.set_clim(low, high)
    ends = ("neither", "min", "max", "both")[int((image.values < low).any()) + 2 * int((image.values > high).any())]
    figure.colorbar(drawn, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label=scale.label, extend=ends)


def _keys(plot: Plot, axes: Any) -> dict[str, Any]:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch
    from matplotlib.path import Path

    dots = () if plot.names_on_dots else plot.dots
    filled: list[Bars | Area] = [*plot.bars, *plot.areas]
    keys: dict[str, Any] = {x.label: Patch(color=_colour(x.colour)) for x in filled}
    keys |= {x.label: Line2D([], [], color=_colour(x.colour), marker="o", linestyle="") for x in dots}
    drawn = [x for x in axes.get_lines() if np.size(x.get_xdata())]
    keys |= {line.label: artist for line, artist in zip(plot.lines, drawn, strict=False)}
    for line in (x for x in plot.lines if x.emblem):
        shape = Path.make_compound_path(*map(Path, strokes(line)))
        keys[line.label] = Line2D([], [], color=line.colour, marker=shape, fillstyle="none", markersize=9, linestyle="")
    for label, place, fill in ((plot.marker_label, plot.marker, MARKER), ("Pinned", plot.pin, PIN)):
        if place:
            keys[label] = Line2D([], [], marker="o", linestyle="", markerfacecolor=fill, markeredgecolor=RING)
    return {label: artist for label, artist in keys.items() if label}


def _name_dots(plot: Plot, axes: Any) -> None:
    for dot, place in zip(plot.dots, dot_labels.places(plot), strict=True):
        thread = {"arrowstyle": "-", "color": _colour(dot.colour), "linewidth": 0.6, "shrinkA": 0, "patchB": None}
        box = {"facecolor": "white", "linewidth": 0, "pad": 0.5, "alpha": 0.7}
        look = {"ha": "center", "va": "center", "size": 7.5, "arrowprops": thread, "bbox": box}
        axes.annotate(dot.label, np.ravel([dot.x, dot.y]), place, textcoords="axes fraction", **look)


def _name_sides(sides: tuple[str, str], axes: Any, polar: bool) -> None:
    """They stand below the chart's corners, or run outward from the middle of a round map, which is too narrow."""
    drop = 2 if polar else 29
    look = {"xytext": (0, -drop), "xycoords": "axes fraction", "textcoords": "offset points", "va": "top", "size": 7.5}
    axes.annotate(f"← {sides[0]}", (0.44 if polar else 0, 0), ha="right" if polar else "left", **look)
    axes.annotate(f"{sides[1]} →", (0.56 if polar else 1, 0), ha="left" if polar else "right", **look)


def _draw(chart: Chart, figure: Any, axes: Any) -> None:
    import holoviews as hv

    plot = chart.plot
    contour_points, contour_labels = contours(plot)
    hv.renderer("matplotlib").get_plot(_overlay(plot, contour_points), fig=figure, axis=axes)
    for area in plot.areas:
        axes.fill(*outline(area), color=_colour(area.colour), linewidth=0.3, zorder=-1)
    if plot.image:
        _colour_in(plot, plot.image, figure, axes)
    for text in (*plot.texts, *contour_labels):
        box = {"facecolor": "white", "linewidth": 0, "pad": 1, "alpha": 0.85}
        axes.text(text.x, text.y, text.text, ha="center", va="center", size=7.5, bbox=box, zorder=99)
    for name, axis in (("x", plot.x), ("y", plot.y)):
        if axis.log:
            getattr(axes, f"set_{name}scale")("log")
            getattr(axes, f"set_{name}ticks")([], minor=True)
        if ticks := axis.ticks:
            getattr(axes, f"set_{name}ticks")(list(ticks), list(ticks.values()))
        axes.set(**{f"{name}lim": (axis.low, axis.high), f"{name}label": axis.label})
    if plot.names_on_dots:
        _name_dots(plot, axes)
    axes.set(title=chart.title, aspect="equal" if plot.polar else "auto")
    if plot.polar:
        axes.set_axis_off()
    if plot.sides:
        _name_sides(plot.sides, axes, plot.polar)
    if chart.legend and (keys := _keys(plot, axes)):
        under_the_axis = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.2}
        if plot.sides:
            under_the_axis["borderaxespad"] = 1.6 if plot.polar else 5.4
        axes.legend(keys.values(), keys, frameon=False, fontsize=7.5, ncols=2, **under_the_axis)


def _draw_swatches(swatches: Swatches, axes: Any) -> None:
    from matplotlib.patches import Rectangle

    centred = {"ha": "center", "va": "center"}
    box = {"facecolor": "white", "linewidth": 0, "pad": 1.5, "alpha": 0.85}
    for column, header in enumerate(swatches.headers):
        axes.text(column + 0.5, -0.3, header, size=7.5, **centred)
    for row, (name, chips) in enumerate(swatches.rows.items()):
        axes.text(-0.08, row + 0.5, name, ha="right", va="center")
        for column, (colour, words) in enumerate(chips):
            axes.add_patch(Rectangle((column + 0.03, row + 0.05), 0.94, 0.9, fc=colour, ec=_colour("muted"), lw=0.4))
            axes.text(column + 0.5, row + 0.5, words, size=7.5, bbox=box, **centred)
    columns, rows = len(swatches.headers), len(swatches.rows)
    axes.text(columns, rows + 0.3, swatches.key, ha="right", va="center", size=7.5)
    # The rows' names stand inside its frame, or they would widen the margin of the chart below.
    axes.set(title=swatches.title, xlim=(-0.8 * columns, columns), ylim=(rows, -0.6))
    axes.set_axis_off()


def _figure(report: Report, caption: Caption) -> Any:
    """A Matplotlib figure: from the top, the drawn canopy if there is one, the charts, and the caption."""
    import holoviews as hv
    from matplotlib.figure import Figure

    hv.extension("matplotlib", logo=False)
    charts = report.charts
    picture = next((card.state["picture"] for card in report.cards if isinstance(card, Scene)), None)
    columns = min(len(charts), 2 if len(charts) == 4 else 3)
    if picture:  # the three maps lead, and keep their row
        charts, columns = sorted(charts, key=lambda chart: chart.plot.image is None), min(len(charts), 3)
    places: list[Any] = list(range(1, len(charts) + 1))
    if report.swatches:  # they share the top row with the first chart
        columns, places = 3, [(1, 2), *range(4, len(charts) + 3)]
    rows = math.ceil(np.max(places[-1]) / columns)
    width = _WIDTH * (0.6 if columns == 1 else 1)
    inside = width - 2 * _MARGIN
    lines = lettering.rows(caption, 0.97 * inside)  # a viewer's font may be a little wider
    below = lettering.height(lines) + 2 * _MARGIN
    between = _ROW * rows + 0.4
    above = scene.height(picture, inside) + _MARGIN if picture else 0
    height = below + between + above

    figure = Figure()
    for cells, chart in zip(places, charts, strict=True):
        _draw(chart, figure, figure.add_subplot(rows, columns, cells))
    if report.swatches:
        _draw_swatches(report.swatches, figure.add_subplot(rows, columns, 3))
    figure.set_size_inches(width, height)
    figure.set_layout_engine("constrained", rect=(0, below / height, 1, between / height), h_pad=0.08, w_pad=0.08)
    if picture:
        place = (_MARGIN / width, (below + between) / height, inside / width, (above - _MARGIN) / height)
        scene.draw(figure.add_axes(place), picture, inside)
    lettering.write(figure, lines, _MARGIN, _MARGIN)
    return figure


def _of_short_cuts(bars: Drawing, caption: Caption, notes: Sequence[str]) -> Any:
    """The page keeps its notes under the bars, so the caption does not have them yet."""
    from matplotlib.figure import Figure

    if notes:
        caption = caption._replace(details=caption.details | {"Notes": " ".join(notes)})
    inside = _WIDTH - 2 * _MARGIN
    lines = lettering.rows(caption, 0.97 * inside)
    below, above = lettering.height(lines) + 2 * _MARGIN, short_cuts.height(bars.state)
    height = below + above + _MARGIN
    figure = Figure(figsize=(_WIDTH, height))
    place = (_MARGIN / _WIDTH, below / height, inside / _WIDTH, above / height)
    short_cuts.draw(figure.add_axes(place), bars.title, bars.state, inside)
    lettering.write(figure, lines, _MARGIN, _MARGIN)
    return figure


def figure_file(report: Report, caption: Caption, kind: str, description: str) -> bytes:
    """The report's pictures as one ``svg``, ``pdf`` or ``png``, with `description` in its metadata."""
    import matplotlib as mpl

    mpl.use("agg")
    file = io.BytesIO()
    with mpl.rc_context(_STYLE):
        metadata = {"Subject" if kind == "pdf" else "Description": description}
        bars = report.short_cuts
        figure = _of_short_cuts(bars, caption, report.remarks) if bars else _figure(report, caption)
        figure.savefig(file, format=kind, dpi=300, metadata=metadata)
    return file.getvalue()
