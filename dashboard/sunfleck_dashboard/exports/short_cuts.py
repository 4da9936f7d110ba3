"""The bars of the four short cuts on paper, from the state that `compare/short_cuts/picture.py` gives the screen."""

from collections.abc import Mapping
from typing import Any

from sunfleck_dashboard.charts.style import THEMES
from sunfleck_dashboard.exports import lettering
from sunfleck_dashboard.exports.lettering import Row

# In inches: the heights of the heading, of a short cut and of the key, and the widths of the columns.
_HEAD, _CUT, _KEY = 0.9, 1.05, 0.55
_ABOUT, _BAND, _NUMBER = 2.85, 1.25, 0.75
#: Each bar's middle, from the top of its short cut, and its thickness.
_BARS = ((0.2, 0.14), (0.46, 0.14), (0.78, 0.25))
_THEME = THEMES[False]


def height(state: Mapping[str, Any]) -> float:
    """In inches."""
    return _HEAD + _CUT * len(state["rows"]) + _KEY


class _Sheet:
    """Axes whose units are inches from the top left corner."""

    def __init__(self, axes: Any, state: Mapping[str, Any], width: float) -> None:
        self.axes, self.state, self.width = axes, state, width
        self.left, self.right = _ABOUT + _BAND, width - _NUMBER * len(state["columns"]) - 0.25
        axes.set(xlim=(0, width), ylim=(height(state), 0))
        axes.set_axis_off()

    def x(self, error: float) -> float:
        low, high = self.state["axis"]["low"], self.state["axis"]["high"]
        return float(self.left + (self.right - self.left) * (error - low) / (high - low))

    def write(self, x: float, y: float, row: Row, align: str = "left") -> None:
        look = {"size": row.size, "weight": row.weight, "color": _THEME[row.colour]}
        self.axes.text(x, y, row.text, ha=align, va="center", **look)

    def paragraph(self, x: float, y: float, row: Row, inches: float, align: str = "left", most: int = 4) -> float:
        """`y` is the middle of its first line. Returns that of the line after its last."""
        lines = list(lettering.wrapped(row, inches))
        if len(lines) > most:  # a file's name can be any length, and the caption has all of it
            lines[most - 1 :] = [row._replace(text=f"{lines[most - 1].text[:-2]}…")]
        for line in lines:
            self.write(x, y, line, align)
            y += 1.25 * row.size / 72
        return y

    def numbers(self, y: float, texts: list[str], look: Row) -> None:
        """The pinned canopy's come last, and are paler."""
        for place, text in enumerate(texts):
            row = look._replace(text=text) if place < 2 else Row(text.replace(" ", "\n"), look.size, colour="muted")
            self.write(self.width - _NUMBER * (len(texts) - 1 - place) - 0.05, y, row, "right")

    def rule(self, y: float, colour: str) -> None:
        self.axes.plot([0, self.width], [y, y], color=_THEME[colour], linewidth=0.7)

    def head(self, title: str) -> None:
        size = 11.5 * min(1, 0.98 * self.width / lettering.text_width(title, 11.5, "bold"))
        self.write(0, 0.14, Row(title, size, "bold"))
        for text, side, align in zip(self.state["sides"], (-1, 1), ("right", "left"), strict=True):
            self.write(self.x(0) + 0.12 * side, _HEAD - 0.36, Row(text, 10, "bold"), align)
        for at, text in self.state["axis"]["ticks"]:
            self.write(self.x(at), _HEAD - 0.12, Row(text, 8.5, colour="muted"), "center")
        self.numbers(_HEAD - 0.2, self.state["columns"], Row("", 10, "bold"))
        self.rule(_HEAD, "muted")

    def short_cut(self, top: float, row: Mapping[str, Any]) -> None:
        self.write(0, top + 0.22, Row(row["name"], 13, "bold"))
        below = self.paragraph(0, top + 0.45, Row(row["assumed"], 8.5, colour="muted"), _ABOUT)
        self.paragraph(0, below + 0.02, Row(row["caveat"], 8.5, "bold"), _ABOUT, most=3)
        for bar, (middle, thickness) in zip(row["bars"], _BARS, strict=True):
            look = Row(bar["name"], 10, "bold") if bar is row["bars"][-1] else Row(bar["name"], 10, colour="muted")
            self.write(self.left - 0.12, top + middle, look, "right")
            self.numbers(top + middle, bar["numbers"], look)
            if not row["why"]:
                self._bar(top + middle, thickness, bar)
        if row["why"]:
            middle, room = (self.left + self.right) / 2, self.right - self.left - 0.8
            self.paragraph(middle, top + 0.4, Row(row["why"], 9.5), room, "center")
        else:
            strip = self.x(-self.state["matters"]), self.x(self.state["matters"])
            self.axes.fill_betweenx([top, top + _CUT], *strip, color="#efefef", linewidth=0, zorder=0)
            self.axes.plot([self.x(0)] * 2, [top, top + _CUT], color=_THEME["muted"], linewidth=0.7)
        self.rule(top + _CUT, "grid")

    def _bar(self, y: float, thickness: float, bar: Mapping[str, Any]) -> None:
        colour = _THEME.get(bar["colour"], bar["colour"])
        self.axes.barh(y, self.x(bar["length"]) - self.x(0), thickness, self.x(0), color=colour, linewidth=0)
        if bar["pinned"] is not None:
            self.axes.plot(self.x(bar["pinned"]), y, "o", markerfacecolor="white", markeredgecolor=_THEME["ink"])


def draw(axes: Any, title: str, state: Mapping[str, Any], width: float) -> None:
    """Fill axes that are `width` inches wide and `height` high."""
    sheet = _Sheet(axes, state, width)
    sheet.head(title)
    for number, row in enumerate(state["rows"]):
        sheet.short_cut(_HEAD + number * _CUT, row)
    sheet.paragraph(0, height(state) - _KEY + 0.16, Row(state["key"], 8.5, colour="muted"), 0.97 * width)
