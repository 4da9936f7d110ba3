"""Charts on paper: declared in HoloViews and drawn by Matplotlib, which needs no browser."""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.cards import Chart
from sunfleck_dashboard.charts.geometry import contours, nodes, rectangles
from sunfleck_dashboard.charts.spec import Plot
from sunfleck_dashboard.charts.style import THEMES, off_scale, palette

_WIDTH, _ROW = 10.5, 3.2  # inches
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
    if plot.marker:
        layers.append(hv.Scatter([plot.marker]).opts(color="white", edgecolor="black", s=40, linewidth=1.2))
    return hv.Overlay(layers).opts(show_legend=False, aspect="auto")


def _draw(chart: Chart, figure: Any, axes: Any) -> None:
    import holoviews as hv
    from matplotlib.colors import ListedColormap
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    plot = chart.plot
    contour_points, contour_labels = contours(plot)
    hv.renderer("matplotlib").get_plot(_overlay(plot, contour_points), fig=figure, axis=axes)
    if image := plot.image:
        scale, (under, over) = image.scale, off_scale(image.scale.palette)
        colours = ListedColormap(list(palette(scale.palette))).with_extremes(under=under, over=over)
        x, y = nodes(plot, image.values)
        mesh = axes.pcolormesh(x, y, image.values, cmap=colours, shading="gouraud", rasterized=True, zorder=-1)
        mesh.set_clim(*scale.with_margin)
        figure.colorbar(mesh, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label=scale.label, extend="both")
    for text in (*plot.texts, *contour_labels):
        box = {"facecolor": "white", "linewidth": 0, "pad": 1, "alpha": 0.85}
        axes.text(text.x, text.y, text.text, ha="center", va="center", size=7.5, bbox=box, zorder=99)
    for name, axis in (("x", plot.x), ("y", plot.y)):
        if axis.names:
            getattr(axes, f"set_{name}ticks")(range(len(axis.names)), axis.names)
        axes.set(**{f"{name}lim": (axis.low, axis.high), f"{name}label": axis.label})
    axes.set(title=chart.title, aspect="equal" if plot.polar else "auto")
    if plot.polar:
        axes.set_axis_off()
    keys: dict[str, Any] = {x.label: Patch(color=_colour(x.colour)) for x in plot.bars}
    keys |= {x.label: Line2D([], [], color=_colour(x.colour), marker="o", linestyle="") for x in plot.dots}
    drawn = [x for x in axes.get_lines() if np.size(x.get_xdata())]
    keys |= {line.label: artist for line, artist in zip(plot.lines, drawn, strict=False) if line.role != "guide"}
    if chart.legend and len(keys) > 1:
        axes.legend(
            keys.values(), keys, frameon=False, fontsize=7.5, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.2)
        )


def figure_file(charts: Sequence[Chart], kind: str, description: str) -> bytes:
    """The charts as one ``svg``, ``pdf`` or ``png``, with `description` in its metadata."""
    import matplotlib as mpl

    mpl.use("agg")
    import holoviews as hv
    from matplotlib.figure import Figure

    hv.extension("matplotlib", logo=False)
    columns = min(len(charts), 2 if len(charts) == 4 else 3)
    rows = math.ceil(len(charts) / columns)
    with mpl.rc_context(_STYLE):
        figure = Figure()
        for number, chart in enumerate(charts, start=1):
            _draw(chart, figure, figure.add_subplot(rows, columns, number))
        figure.set(size_inches=(_WIDTH * (0.6 if columns == 1 else 1), _ROW * rows + 0.4), layout_engine="constrained")
        file = io.BytesIO()
        figure.savefig(
            file, format=kind, dpi=300, metadata={"Subject" if kind == "pdf" else "Description": description}
        )
    return file.getvalue()
