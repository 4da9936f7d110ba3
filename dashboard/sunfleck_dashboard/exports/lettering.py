"""A caption on paper: broken into lines that are measured to fit."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sunfleck import __version__
from sunfleck_dashboard.charts.style import THEMES
from sunfleck_dashboard.exports.caption import Caption

_LEADING = 1.4


class Row(NamedTuple):
    """A line of text. Its size is in points."""

    text: str
    size: float
    weight: str = "normal"
    colour: str = "ink"


def text_width(text: str, size: float, weight: str = "normal") -> float:
    """In inches."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=size, weight=weight)
    return float(text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]) / 72


def wrapped(paragraph: Row, inches: float) -> Iterator[Row]:
    """Lines break at spaces, and inside a word only if it is longer than a whole line."""
    rest = paragraph.text
    while rest:
        end = min(len(rest), 400)
        while (width := text_width(rest[:end], paragraph.size, paragraph.weight)) > inches and end > 1:
            end = max(min(end - 1, int(end * inches / width)), 1)
        if end < len(rest) and (space := rest.rfind(" ", 0, end + 1)) > 0:
            end = space
        yield paragraph._replace(text=rest[:end])
        rest = rest[end:].lstrip(" ")


def rows(caption: Caption, inches: float) -> list[Row]:
    paragraphs = [
        Row(caption.question, 11, "bold"),
        Row(caption.answer, 10),
        *(Row(f"{heading}: {text}", 8.5) for heading, text in caption.details.items()),
        Row(f"Made with Sunfleck {__version__}.", 7.5, colour="muted"),
    ]
    return [row for paragraph in paragraphs for row in wrapped(paragraph, inches)]


def height(lines: list[Row]) -> float:
    """In inches."""
    return _LEADING * sum(row.size for row in lines) / 72


def write(figure: Any, lines: list[Row], left: float, bottom: float) -> None:
    """The block's lower left corner is in inches."""
    bottom += height(lines)
    for row in lines:
        bottom -= height([row])
        look = {"size": row.size, "weight": row.weight, "color": THEMES[False][row.colour]}
        figure.text(left, bottom + 0.3 * row.size / 72, row.text, transform=figure.dpi_scale_trans, **look)
