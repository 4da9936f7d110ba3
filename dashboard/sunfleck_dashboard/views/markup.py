"""Legends, colour bars and tables as HTML, which is crisper and far cheaper than drawing them in a plot."""

from functools import cache

import numpy as np
from markupsafe import Markup, escape

from sunfleck_dashboard.cards import Cell, Table
from sunfleck_dashboard.charts.geometry import strokes
from sunfleck_dashboard.charts.ranges import constant, figure
from sunfleck_dashboard.charts.spec import Area, Bars, Dots, Image, Line, Plot
from sunfleck_dashboard.charts.style import MARKER, PIN, RING, palette, shades

_THEME = {"ink": "currentColor", "muted": "var(--m)"}


def _html(template: str, *values: object) -> Markup:
    """As `Markup.format`, whose formatter is written in Python and took a tenth of a slider's move."""
    return Markup(template.format(*map(escape, values)))


def key(plot: Plot, legend: bool) -> Markup:
    """What goes under a chart."""
    html = _html("<div class='sides'><span>← {}</span><span>{} →</span></div>", *plot.sides) if plot.sides else Markup()
    html += _colour_bar(plot.image) if plot.image else _flatness(plot)
    lines = [x for x in plot.lines if x.role == "data"]
    dots = () if plot.names_on_dots else plot.dots
    guides = [x for x in plot.lines if x.role == "guide"]
    items: list[Line | Dots | Bars | Area] = [*lines, *dots, *plot.bars, *plot.areas, *guides]
    entries = {item.label: _swatch(item) for item in items if item.label}
    if ghosts := [line for line in plot.lines if line.role == "ghost"]:
        entries["Pinned"] = _swatch(ghosts[0])
    keys = [swatch + label for label, swatch in entries.items()]
    if plot.marker:
        keys.append(_mark(MARKER, 6, plot.marker_label))
        if plot.pin:
            keys.append(_mark(PIN, 4.5, "Pinned"))
    if _runs_off(plot):
        keys.append(Markup("<i>Some lines run off the chart</i>"))
    if legend and keys:
        html += _html("<div class='legend'>{}</div>", Markup().join(_html("<span>{}</span>", x) for x in keys))
    return html


def description(plot: Plot) -> str:
    """What a chart draws, for someone who cannot see it."""
    if image := plot.image:
        colours = f"with colours from {figure(image.scale.low)} to {figure(image.scale.high)}"
        said = f"Map of {image.scale.label} over {plot.x.label} and {plot.y.label}, {image.remark or colours}"
        return f"{said}. {' '.join(image.reason.split())}" if image.reason else said
    if plot.y.names:
        return f"Chart of {plot.x.label} for {', '.join(plot.y.names)}"
    return f"Chart of {plot.y.label} against {plot.x.label}"


def _mark(colour: str, radius: float, label: str) -> Markup:
    return _html(
        "<svg class='mark' viewBox='-7 -7 14 14'><circle r='{}' fill='{}' stroke='{}' stroke-width='2'/></svg>{}",
        radius,
        colour,
        RING,
        label,
    )


def _runs_off(plot: Plot) -> bool:
    low, high = sorted((plot.y.low, plot.y.high))
    slack = 0.02 * (high - low)
    heights = (np.asarray(line.y) for line in plot.lines if line.role == "data")
    return any(((y < low - slack) | (y > high + slack)).any() for y in heights)


def _flatness(plot: Plot) -> Markup:
    """Words for a chart whose lines all lie along zero, or whose bars have no length. Some bring their own."""
    drawn = [line.y for line in plot.lines if line.role != "guide"]
    drawn += [*(dots.y for dots in plot.dots), *(np.subtract(bars.end, bars.start) for bars in plot.bars)]
    if plot.polar or plot.texts or not drawn or constant(np.concatenate([np.ravel(x) for x in drawn])) != 0:
        return Markup()
    return Markup("<div class='bar constant'>0 everywhere</div>")


def _swatch(item: Line | Dots | Bars | Area) -> Markup:
    if isinstance(item, Line) and item.emblem:
        path = " ".join("M" + " ".join(f"{x:.1f}" for x in 7 * piece.ravel()) for piece in strokes(item))
        svg = "<svg class='mark' viewBox='-8 -8 16 16'><path d='{}' fill='none' stroke='{}' stroke-width='1.8'/></svg>"
        return _html(svg, path, item.colour)
    return _html("<svg viewBox='0 0 28 10'>{}</svg>", _sample(item))


def _sample(item: Line | Dots | Bars | Area) -> Markup:
    colour = _THEME.get(item.colour, item.colour)
    if isinstance(item, Line):
        look = (
            "stroke-width='6' opacity='.25'"
            if item.role == "ghost"
            else f"stroke-width='{min(item.width, 2.5):g}' stroke-dasharray='{' '.join(map(str, item.dash))}'"
        )
        return _html("<path d='M0 5H28' style='stroke:{}' {}/>", colour, Markup(look))
    shape = "circle cx='20' cy='5' r='4.5'" if isinstance(item, Dots) else "rect x='10' width='18' height='10'"
    return _html("<{} style='fill:{}'/>", Markup(shape), colour)


@cache
def _gradient(name: str) -> str:
    colours = palette(name)
    return ",".join(colours[i] for i in np.linspace(0, len(colours) - 1, 11).round().astype(int))


def _colour_bar(image: Image) -> Markup:
    if image.remark:
        return _html("<div class='bar constant'>{}</div>", image.remark)
    scale = image.scale
    least, most = scale.with_margin
    beyond = (image.values < least).any(), (image.values > most).any()
    swatch = "<span class='off' style='background:linear-gradient(90deg,{},{})'></span>{}"
    low, high = (
        _html(swatch, colours[0], colours[-1], word) if off else ""
        for colours, word, off in zip(shades(scale.palette), ("below", "above"), beyond, strict=True)
    )
    ends = [figure(end) + image.unit for end in (scale.low, scale.high)]
    return _html(
        "<div class='bar' title='{}'>{} {}<span class='ramp' "
        "style='background:linear-gradient(90deg,{})'></span>{} {}</div>",
        scale.label,
        low,
        ends[0],
        _gradient(scale.palette),
        ends[1],
        high,
    )


def table(card: Table) -> Markup:
    def cell(item: Cell | str) -> Markup:
        item = item if isinstance(item, Cell) else Cell(item, item)
        return _html("<td class='{}'>{}</td>", item.look, item.text)

    head = Markup().join(_html("<th scope='col'>{}</th>", header) for header in card.headers)
    body = Markup().join(_html("<tr>{}</tr>", Markup().join(map(cell, row))) for row in card.rows)
    footnote = _html("<p class='footnote'>{}</p>", card.footnote) if card.footnote else ""
    return _html("<table><tr>{}</tr>{}</table>{}", head, body, footnote)
