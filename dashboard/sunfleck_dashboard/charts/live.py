"""A Bokeh plot that is built once and then has only its changed data written to it.

Building a plot costs about a hundred times as much as updating one, on the server and in the browser.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from bokeh import models
from bokeh.models.renderers import GlyphRenderer

from sunfleck_dashboard.charts.geometry import contours, rectangles
from sunfleck_dashboard.charts.spec import Axis, Plot
from sunfleck_dashboard.charts.style import THEMES, off_scale, palette
from sunfleck_dashboard.resources import asset

_FONT = "Arial, Helvetica, sans-serif"
_TAP = "window.dispatchEvent(new CustomEvent('sunfleck-tap', {detail: [cb_obj.origin.id, cb_obj.x, cb_obj.y]}))"
Columns = dict[str, Any]


def structure(plot: Plot) -> object:
    """What cannot be changed in a live plot. One that differs in this is built anew."""
    axes = [bool(axis.names) for axis in (plot.x, plot.y)]
    layers = map(bool, (plot.lines, plot.dots, plot.bars, plot.texts, plot.marker, plot.click))
    return (*axes, *layers, plot.image is None, plot.polar)


def _floats(values: object) -> Any:
    return np.atleast_1d(np.asarray(values, dtype=np.float32))


def _same(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return bool(old.shape == new.shape and old.tobytes() == new.tobytes())
    if isinstance(new, list):
        return len(old) == len(new) and all(map(_same, old, new))
    return bool(old == new)


class LivePlot:
    def __init__(self, name: str, plot: Plot, dark: bool) -> None:
        self.structure = structure(plot), dark
        self.spec = plot
        self._theme = THEMES[dark]
        self._sources: dict[str, models.ColumnDataSource] = {}
        self._hovers: dict[str, models.HoverTool] = {}
        self._axes: list[Any] = []
        self._mapper: Any = None
        self._contoured: tuple[object, ...] = ()
        self._written: dict[tuple[int, str], object] = {}
        self.model = self._build(name, plot)
        self.update(plot)

    def _font(self, prefix: str, size: str, colour: str = "ink") -> dict[str, Any]:
        # A glyph, which has no prefix, would take a bare font name for a column.
        font = {"font": _FONT if prefix else {"value": _FONT}, "font_size": size, "color": self._theme[colour]}
        return {f"{prefix}text_{name}": setting for name, setting in font.items()}

    def _build(self, name: str, plot: Plot) -> Any:
        renderers = self._renderers(plot)
        sides = {} if plot.polar else self._sides(plot)
        figure = models.Plot(
            name=name,
            x_range=models.Range1d(),
            y_range=models.Range1d(),
            renderers=renderers,
            toolbar=models.Toolbar(tools=list(self._hovers.values())),
            toolbar_location=None,
            title=None,
            context_menu=None,
            sizing_mode="stretch_both",
            background_fill_color=None,
            border_fill_color=None,
            outline_line_color=None,
            min_border=0 if plot.polar else 8,
            min_border_right=0 if plot.polar else 14,
            **sides,
        )
        if plot.click:
            figure.js_on_event("tap", models.CustomJS(code=_TAP))
        return figure

    def _sides(self, plot: Plot) -> dict[str, Any]:
        self._axes = [self._axis(plot.x, 4), self._axis(plot.y, 4)]
        grids = [
            models.Grid(dimension=1 if i else 0, ticker=drawn.ticker, grid_line_color=self._theme["grid"])
            for i, (drawn, axis) in enumerate(zip(self._axes, (plot.x, plot.y), strict=True))
            if plot.image is None and not axis.names
        ]
        return {"below": self._axes[:1], "left": self._axes[1:], "center": grids}

    def _axis(self, axis: Axis, ticks: int) -> Any:
        ticker: Any = (
            models.FixedTicker() if axis.names else models.BasicTicker(desired_num_ticks=ticks, num_minor_ticks=0)
        )
        return models.LinearAxis(
            ticker=ticker,
            formatter=models.BasicTickFormatter(use_scientific=False),
            axis_line_color=self._theme["muted"],
            major_tick_line_color=self._theme["muted"],
            major_tick_in=0,
            major_tick_out=4,
            major_label_standoff=3,
            axis_label_standoff=4,
            axis_label_text_font_style="normal",
            **self._font("axis_label_", "0.9rem"),
            **self._font("major_label_", "0.85rem", "ink" if axis.names else "muted"),
        )

    def _renderers(self, plot: Plot) -> list[Any]:
        renderers, paper = list[Any](), self._theme["paper"]

        def draw(layer: str, glyph: Any, hover: Any = None, **options: Any) -> None:
            self._sources[layer] = source = models.ColumnDataSource(name=layer)
            renderers.append(GlyphRenderer(data_source=source, glyph=glyph, **options))
            if hover is not None:
                formatters: Columns = {
                    "$x": models.CustomJSHover(args={"source": source}, code=asset("scripts/hover.js"))
                }
                self._hovers[layer] = models.HoverTool(renderers=renderers[-1:], formatters=formatters, **hover)

        words: Columns = {"x": "x", "y": "y", "text": "text", "text_align": "center", "text_baseline": "middle"}
        if plot.image is not None:
            self._mapper = models.LinearColorMapper(palette=[paper], nan_color=(0, 0, 0, 0))
            smooth: Any = {
                "field": "image",
                "transform": models.CustomJSTransform(v_func=asset("scripts/smooth.js")),
            }
            draw("image", models.Image(image=smooth, x="x", y="y", dw="dw", dh="dh", color_mapper=self._mapper), {})
            line = "#1d2a24" if plot.image.scale.palette == "diverging" else "#ffffff"
            draw("contours", models.Line(x="x", y="y", line_color=line, line_alpha=0.6))
            tag: Columns = {
                "background_fill_color": paper,
                "background_fill_alpha": 0.95,
                "padding": (2, 3),
                "border_radius": 3,
            }
            draw("levels", models.Text(**words, **tag, **self._font("", "0.8rem")))
        if plot.bars:
            sides: Columns = {side: side for side in ("left", "bottom", "right", "top")}
            draw("bars", models.Quad(**sides, fill_color="colour", line_color=None), {})
        if plot.lines:
            look: Columns = {"line_color": "colour", "line_width": "width", "line_alpha": "alpha", "line_join": "round"}
            draw(
                "lines",
                models.MultiLine(xs="xs", ys="ys", line_dash={"field": "dash"}, **look),
                {"line_policy": "nearest"},
            )
        if plot.dots:
            draw("dots", models.Scatter(x="x", y="y", size="size", fill_color="colour", line_color=paper), {})
        if plot.texts:
            draw("texts", models.Text(**words, **self._font("", "0.85rem", "muted" if plot.image is None else "ink")))
        if plot.marker:
            ring: Columns = {"fill_color": "colour", "line_color": "#101512", "line_width": 2}
            draw("marker", models.Scatter(x="x", y="y", size="size", **ring), level="overlay")
        return renderers

    def update(self, plot: Plot) -> None:
        self.spec = plot
        for axis, span in ((plot.x, self.model.x_range), (plot.y, self.model.y_range)):
            # A hair of room, so that a line along an edge keeps its full width.
            room = 0 if plot.image is not None or axis.names else (axis.high - axis.low) * 0.012
            self._set(span, start=axis.low - room, end=axis.high + room)
        for axis, drawn in zip((plot.x, plot.y), self._axes, strict=False):
            self._set(drawn, axis_label=axis.label)
            if axis.names:
                self._set(drawn.ticker, ticks=list(range(len(axis.names))))
                self._set(drawn, major_label_overrides=dict(enumerate(axis.names)))
        if plot.image is not None:
            scale = plot.image.scale
            low, high = off_scale(scale.palette)
            self._set(self._mapper, palette=palette(scale.palette), low_color=low, high_color=high)
            self._set(self._mapper, low=scale.with_margin[0], high=scale.with_margin[1])
        for layer, hover in self._hovers.items():
            self._set(hover, tooltips=_tooltips(layer, plot))
        for layer, columns in self._columns(plot).items():
            self._write(self._sources[layer], columns)

    def _set(self, model: Any, **values: object) -> None:
        for name, value in values.items():
            if self._written.get((id(model), name), self) != value:
                self._written[id(model), name] = value
                setattr(model, name, value)

    def _write(self, source: Any, columns: Columns) -> None:
        old = source.data
        changed = {name: new for name, new in columns.items() if name not in old or not _same(old[name], new)}
        if changed and len(changed) < len(columns) and all(len(old[x]) == len(new) for x, new in changed.items()):
            old.update(changed)
        elif changed:
            source.data = columns

    def _colours(self, items: Sequence[Any], counts: Sequence[int] | None = None) -> Columns:
        """Each item's label and colour, repeated for each of its points."""
        each = [item for item, count in zip(items, counts or [1] * len(items), strict=True) for _ in range(count)]
        return {"label": [x.label for x in each], "colour": [self._theme.get(x.colour, x.colour) for x in each]}

    def _columns(self, plot: Plot) -> dict[str, Columns]:
        layers: dict[str, Columns] = {}
        if plot.image is not None:
            image = _floats(plot.image.values)
            state = (image.tobytes(), plot.image.contours, plot.x, plot.y)
            if state != self._contoured:
                self._contoured = state
                points, labels = contours(plot)
                place = {
                    "x": plot.x.low,
                    "y": plot.y.low,
                    "dw": plot.x.high - plot.x.low,
                    "dh": plot.y.high - plot.y.low,
                }
                layers["image"] = {"image": [image]} | {name: [value] for name, value in place.items()}
                layers["contours"] = {"x": _floats(points[:, 0]), "y": _floats(points[:, 1])}
                layers["levels"] = _words(labels)
        if plot.bars:
            boxes = [rectangles(plot, bars) for bars in plot.bars]
            layers["bars"] = self._colours(plot.bars, [len(box[0]) for box in boxes])
            layers["bars"] |= zip(("left", "bottom", "right", "top"), _floats(np.hstack(boxes)), strict=True)
        if plot.lines:
            layers["lines"] = self._colours(plot.lines) | {
                "xs": [_floats(line.x) for line in plot.lines],
                "ys": [_floats(line.y) for line in plot.lines],
                "dash": [[] if line.role == "ghost" else list(line.dash) for line in plot.lines],
                "width": [line.width * (2 if line.role == "ghost" else 1) for line in plot.lines],
                "alpha": [0.25 if line.role == "ghost" else 1 for line in plot.lines],
            }
        if plot.dots:
            counts = [np.size(dots.x) for dots in plot.dots]
            layers["dots"] = self._colours(plot.dots, counts) | {
                "x": _floats(np.hstack([dots.x for dots in plot.dots])),
                "y": _floats(np.hstack([dots.y for dots in plot.dots])),
                "size": _floats(np.repeat([dots.size for dots in plot.dots], counts)),
            }
        if plot.texts:
            layers["texts"] = _words(plot.texts)
        if plot.marker:
            x, y = zip(plot.pin or plot.marker, plot.marker, strict=True)
            layers["marker"] = {"x": list(x), "y": list(y), "size": [9, 13], "colour": ["#9aa8a0", "#ffffff"]}
        return layers


def _words(texts: Sequence[Any]) -> Columns:
    return {"x": [float(x.x) for x in texts], "y": [float(x.y) for x in texts], "text": [x.text for x in texts]}


def _tooltips(layer: str, plot: Plot) -> list[tuple[str, str]]:
    """Rows of a name and a value. `hover.js` works out each value from the word in braces."""
    x, y = ("angle", "radius") if plot.polar else ("x", "y")
    rows = [(plot.x.label, f"$x{{{x}}}"), (plot.y.label, f"$x{{{y}}}")]
    if plot.image is not None and layer == "image":
        return [*rows, (plot.image.scale.label, "$x{value}")]
    if layer == "bars":
        rows = [(plot.x.label, "$x{across}")] if plot.y.names else [(plot.y.label, "$x{upward}")]
    return [("Series", "@label"), *rows]
