"""Bokeh plots with no data in them, as JSON. Each kind is built once, and every visitor's browser gets a copy.

Building a plot and tracking it in a Bokeh document cost far more than the physics that it shows. So the server keeps
none. `live.py` works out the values, and `figure.js` writes them to the models that have names here.
"""

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from bokeh import models
from bokeh.document import Document
from bokeh.embed import json_item
from bokeh.models.renderers import GlyphRenderer

from sunfleck_dashboard.charts.spec import Plot
from sunfleck_dashboard.charts.style import RING, THEMES

_FONT = "Arial, Helvetica, sans-serif"
_RING_TAG = THEMES[False]["muted"]
_HOVERED = ("image", "bars", "lines", "dots")
_COLUMNS = {
    "image": ("x", "y", "dw", "dh", "smooth"),
    "contours": ("xs", "ys"),
    "levels": ("x", "y", "text"),
    "areas": ("xs", "ys", "colour"),
    "bars": ("left", "bottom", "right", "top", "colour"),
    "lines": ("xs", "ys", "colour", "dash", "width", "alpha"),
    "dots": ("x", "y", "size", "colour"),
    "texts": ("x", "y", "text"),
    "threads": ("xs", "ys", "colour"),
    "names": ("x", "y", "text"),
    "marker": ("x", "y", "size", "colour"),
}
Options = dict[str, Any]


@dataclass(frozen=True)
class Structure:
    """What cannot be changed in a live plot. A chart that comes to differ in this starts from another blank."""

    #: From the bottom to the top.
    layers: tuple[str, ...]
    #: Whether the x and the y axis have names for ticks.
    named_axes: tuple[bool, bool]
    log_axes: tuple[bool, bool]
    polar: bool
    dome: bool
    clickable: bool
    #: Whether the image is pale about its middle, and so needs dark contours.
    diverging: bool
    dark: bool

    @property
    def hovered(self) -> list[str]:
        """The layers that have tooltips. A dome's lines are only its rings and marks."""
        return ["image"] if self.dome else [layer for layer in self.layers if layer in _HOVERED]

    @classmethod
    def of(cls, plot: Plot, dark: bool) -> "Structure":
        layers = [layer for layer in ("areas", "bars", "lines", "dots", "texts", "marker") if getattr(plot, layer)]
        if plot.image is not None:
            layers = ["image", "contours", *layers, "levels"]
        if plot.names_on_dots:
            layers = ["threads", *layers, "names"]
        return cls(
            layers=tuple(layers),
            named_axes=(bool(plot.x.names), bool(plot.y.names)),
            log_axes=(plot.x.log, plot.y.log),
            polar=plot.polar,
            dome=plot.dome is not None,
            clickable=bool(plot.click),
            diverging=plot.image is not None and plot.image.scale.palette == "diverging",
            dark=dark,
        )


@cache
def blank(structure: Structure) -> str:
    """The JSON that `Bokeh.embed.embed_item` takes."""
    plot = _plot(structure)
    document = Document()
    document.config.notifications = None  # the page's own document shows them
    document.add_root(plot)
    item = json_item(plot)
    item["doc"].pop("defs", None)  # the definitions of all Panel's components, which no plot needs
    return json.dumps(item, separators=(",", ":"))


def _plot(structure: Structure) -> models.Plot:
    renderers = {layer: _renderer(layer, structure) for layer in structure.layers}
    plot = models.Plot(
        x_range=models.Range1d(name="x-range"),
        y_range=models.Range1d(name="y-range"),
        renderers=list(renderers.values()),
        toolbar=models.Toolbar(tools=[_hover(layer, renderers[layer]) for layer in structure.hovered]),
        toolbar_location=None,
        title=None,
        context_menu=None,
        sizing_mode="stretch_both",
        background_fill_color=None,
        border_fill_color=None,
        outline_line_color=None,
        min_border=0 if structure.polar else 8,
        # Bokeh never quite clears the top row of pixels, so the highest tick's number must not reach it.
        min_border_top=0 if structure.polar else 11,
        min_border_right=0 if structure.polar else 14,
    )
    for name, log in zip("xy", structure.log_axes, strict=True):
        if log:
            setattr(plot, f"{name}_scale", models.LogScale(name=f"{name}-log"))
            getattr(plot, f"{name}_range").update(start=1, end=10)  # it cannot start at 0, even while it is blank
    if not structure.polar:
        _add_axes(plot, structure)
    if structure.clickable:
        plot.js_on_event("tap", models.CustomJS(name="tap", code="tapped(cb_obj.x, cb_obj.y)"))
    if {"contours", "names"} & set(structure.layers):
        resized = models.CustomJS(name="frame", args={"resized": None}, code="resized?.()")
        plot.js_on_change("inner_width", resized)
        plot.js_on_change("inner_height", resized)
    return plot


def _add_axes(plot: models.Plot, structure: Structure) -> None:
    theme = THEMES[structure.dark]
    x, y = (_axis(*axis, theme) for axis in zip("xy", structure.named_axes, structure.log_axes, strict=True))
    plot.add_layout(x, "below")
    plot.add_layout(y, "left")
    if "image" in structure.layers:
        return
    if not structure.named_axes[0]:
        plot.add_layout(models.Grid(dimension=0, ticker=x.ticker, grid_line_color=theme["grid"]))
    if not structure.named_axes[1]:
        plot.add_layout(models.Grid(dimension=1, ticker=y.ticker, grid_line_color=theme["grid"]))


def _axis(name: str, named: bool, log: bool, theme: dict[str, str]) -> models.LinearAxis:
    ticker: Any
    if named or log:
        ticker = models.FixedTicker(name=f"{name}-ticks")
    else:
        ticker = models.BasicTicker(desired_num_ticks=4, num_minor_ticks=0)
    return models.LinearAxis(
        name=f"{name}-axis",
        ticker=ticker,
        formatter=models.BasicTickFormatter(use_scientific=False),
        axis_line_color=theme["muted"],
        major_tick_line_color=theme["muted"],
        major_tick_in=0,
        major_tick_out=4,
        major_label_standoff=3,
        major_label_text_font=_FONT,
        major_label_text_font_size="0.85rem",
        major_label_text_color=theme["ink" if named else "muted"],
        axis_label_standoff=4,
        axis_label_text_font=_FONT,
        axis_label_text_font_size="0.9rem",
        axis_label_text_font_style="normal",
        axis_label_text_color=theme["ink"],
    )


def _hover(layer: str, renderer: Any) -> models.HoverTool:
    formatters: Options = {
        "$x": models.CustomJSHover(name=f"{layer}-words", code="return describe(format, special_vars)")
    }
    return models.HoverTool(name=f"{layer}-hover", renderers=[renderer], formatters=formatters, line_policy="nearest")


def _renderer(layer: str, structure: Structure) -> Any:
    source = models.ColumnDataSource(name=layer, data={column: [] for column in _COLUMNS[layer]})
    if layer == "image":
        source.tags = [np.zeros((1, 1), np.float32)]  # a sample of Bokeh's kind of array: see internals.js
    level: Any = "overlay" if layer == "marker" else "glyph"
    return GlyphRenderer(data_source=source, glyph=_glyph(layer, structure), level=level)


def _glyph(layer: str, structure: Structure) -> Any:
    theme = THEMES[structure.dark]
    paper = theme["paper"]
    tag: Options = {"background_fill_color": paper, "background_fill_alpha": 0.95, "border_radius": 3}
    match layer:
        case "image":
            colours = models.LinearColorMapper(name="colours", palette=[paper], nan_color=(0, 0, 0, 0))
            return models.Image(image="smooth", x="x", y="y", dw="dw", dh="dh", color_mapper=colours)
        case "contours":
            colour = "#1d2a24" if structure.diverging else "#ffffff"
            return models.MultiLine(name="contour-lines", xs="xs", ys="ys", line_color=colour, line_alpha=0.6)
        case "levels":
            return _text("0.8rem", theme["ink"], padding=(2, 3), **tag)
        case "areas":
            patches: Any = models.Patches  # Bokeh's stubs give it no keywords
            return patches(xs="xs", ys="ys", fill_color="colour", line_color="colour", line_width=0.5)
        case "bars":
            return models.Quad(
                left="left", bottom="bottom", right="right", top="top", fill_color="colour", line_color=None
            )
        case "lines":
            look: Options = {"line_color": "colour", "line_width": "width", "line_alpha": "alpha"}
            return models.MultiLine(xs="xs", ys="ys", line_dash={"field": "dash"}, line_join="round", **look)
        case "dots":
            return models.Scatter(x="x", y="y", size="size", fill_color="colour", line_color=paper)
        case "texts" if structure.dome:  # dark tags, so that no ring is taken for a contour
            return _text("0.75rem", "#ffffff", padding=(1, 3), **tag | {"background_fill_color": _RING_TAG})
        case "texts":
            return _text("0.85rem", theme["ink" if "image" in structure.layers else "muted"])
        case "threads":
            return models.MultiLine(xs="xs", ys="ys", line_color="colour", line_width=1.5)
        case "names":
            return _text("0.8rem", theme["ink"], background_fill_color=paper)
        case "marker":
            return models.Scatter(x="x", y="y", size="size", fill_color="colour", line_color=RING, line_width=2)


def _text(size: str, colour: str, **more: Any) -> models.Text:
    font: Any = {"value": _FONT}  # a bare name would be taken for a column's
    place: Options = {"x": "x", "y": "y", "text_align": "center", "text_baseline": "middle"}
    return models.Text(text="text", text_font=font, text_font_size=size, text_color=colour, **place, **more)
