"""Legends, colour bars and tables as HTML, which is crisper and far cheaper than drawing them in a plot."""

from functools import cache

import numpy as np
from markupsafe import Markup

from sunfleck_dashboard.cards import Cell, Table
from sunfleck_dashboard.charts.spec import Bars, Dots, Image, Line, Plot
from sunfleck_dashboard.charts.style import off_scale, palette

_THEME = {"ink": "currentColor", "muted": "var(--m)"}


def key(plot: Plot, legend: bool) -> Markup:
    """What goes under a chart."""
    html = _colour_bar(plot.image) if plot.image else Markup()
    items: list[Line | Dots | Bars] = [*(x for x in plot.lines if x.role == "data"), *plot.dots, *plot.bars]
    entries = {item.label: _swatch(item) for item in items if item.label}
    if ghosts := [line for line in plot.lines if line.role == "ghost"]:
        entries["Pinned"] = _swatch(ghosts[0])
    if legend and entries:
        spans = (
            Markup("<span><svg viewBox='0 0 28 10'>{}</svg>{}</span>").format(x, label) for label, x in entries.items()
        )
        html += Markup("<div class='legend'>{}</div>").format(Markup().join(spans))
    return html


def _swatch(item: Line | Dots | Bars) -> Markup:
    colour = _THEME.get(item.colour, item.colour)
    if isinstance(item, Line):
        look = (
            "stroke-width='6' opacity='.25'"
            if item.role == "ghost"
            else f"stroke-width='2.5' stroke-dasharray='{' '.join(map(str, item.dash))}'"
        )
        return Markup("<path d='M0 5H28' style='stroke:{}' {}/>").format(colour, Markup(look))
    shape = "circle cx='20' cy='5' r='4.5'" if isinstance(item, Dots) else "rect x='10' width='18' height='10'"
    return Markup("<{} style='fill:{}'/>").format(Markup(shape), colour)


@cache
def _gradient(name: str) -> str:
    colours = palette(name)
    return ",".join(colours[i] for i in np.linspace(0, len(colours) - 1, 11).round().astype(int))


def _colour_bar(image: Image) -> Markup:
    scale = image.scale
    least, most = scale.with_margin
    unit = "\u202f%" if scale.label.endswith("(%)") else ""
    beyond = (image.values < least).any(), (image.values > most).any()
    low, high = (
        Markup("<span class='off' style='background:{}'></span>{}").format(colour, word) if off else ""
        for colour, word, off in zip(off_scale(scale.palette), ("below", "above"), beyond, strict=True)
    )
    ends = [f"{end:g}{unit}".replace("-", "−") for end in (scale.low, scale.high)]
    return Markup(
        "<div class='bar' title='{}'>{} {}<span class='ramp' "
        "style='background:linear-gradient(90deg,{})'></span>{} {}</div>"
    ).format(scale.label, low, ends[0], _gradient(scale.palette), ends[1], high)


def table(card: Table) -> Markup:
    def cell(item: Cell | str) -> Markup:
        item = item if isinstance(item, Cell) else Cell(item, item)
        return Markup("<td class='{}'>{}</td>").format(item.look, item.text)

    head = Markup().join(Markup("<th scope='col'>{}</th>").format(header) for header in card.headers)
    body = Markup().join(Markup("<tr>{}</tr>").format(Markup().join(map(cell, row))) for row in card.rows)
    footnote = Markup("<p class='footnote'>{}</p>").format(card.footnote) if card.footnote else ""
    return Markup("<table><tr>{}</tr>{}</table>{}").format(head, body, footnote)
