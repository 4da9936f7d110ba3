"""Colours and dashes, the same wherever they are used."""

import colorsys
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import count

import numpy as np
from bokeh import palettes

import sunfleck as sf
from sunfleck.schemes.registry import BUILT_IN
from sunfleck_dashboard.charts.spec import Dash
from sunfleck_dashboard.state.schemes import users_schemes

THEMES = {
    False: {"ink": "#1d2a24", "muted": "#5a6961", "grid": "#e2e7e1", "paper": "#ffffff"},
    True: {"ink": "#eaf0ec", "muted": "#a3b3aa", "grid": "#33403a", "paper": "#1b2420"},
}
# After Okabe and Ito: told apart by colour-blind readers, and visible on light and dark.
ORANGE, SKY, GREEN, BLUE, RED, PINK, OLIVE = (
    "#e69f00",
    "#56b4e9",
    "#009e73",
    "#2b7fd0",
    "#d55e00",
    "#cc79a7",
    "#9a9a20",
)
SERIES = (BLUE, RED, GREEN, ORANGE, PINK, SKY, OLIVE)
# These are as far from those, and from each other, as red- and green-blind eyes and both backgrounds allow.
VIOLET, MAGENTA, BROWN, MINT, LILAC = "#7445ff", "#c81499", "#8f614f", "#78c378", "#c378ff"
_FURTHER_COLOURS = ("#708090", "#d2001e")  # slate and crimson
_DASHES: tuple[Dash, ...] = ((9, 4), (2, 4), (10, 4, 2, 4), (15, 4), (5, 3), (1, 3), (7, 3, 2, 3, 2, 3))
#: A thin violet line passes for Sellers' blue, so violet goes to a scheme that is never a line.
_BUILT_IN: dict[str, tuple[str, Dash]] = {
    "exact": ("ink", ()),
    "sellers": (BLUE, (9, 4)),
    "hemispheric": (RED, (2, 4)),
    "eddington": (MINT, (10, 4, 2, 4)),
    "four-stream": (ORANGE, (15, 4)),
    "grts": (PINK, (5, 3)),
    "matched": (GREEN, (22, 3, 3, 3)),
    "norman": (SKY, (3, 2)),
    "goudriaan": (MAGENTA, (12, 8)),
    "pinty": (OLIVE, (6, 3, 6, 9)),
    "beer": (BROWN, (12, 2)),
    "sosa": (LILAC, (1, 3)),
    "monte-carlo": (VIOLET, (7, 3, 2, 3, 2, 3)),
}
#: The Crowns page's methods, and the visitor's own even canopy among them.
_OF_CROWNS: dict[str, tuple[str, Dash]] = {
    "regions": ("#0b9aa6", ()),
    "monte-carlo": ("muted", ()),
    "uniform": ("#ee4b3e", (13, 5)),
    "tiles": ("#b5892b", (2, 5)),
    "clumping": ("#7080f5", (6, 5)),
    "recollision": ("#dd66c4", (11, 4, 3, 4)),
    "yours": ("#62a812", (4, 3)),
}
#: For albedo, transmittance and absorptance, as the drawn canopy's arrows have them.
SHARE_COLOURS = (BLUE, RED, GREEN)
#: Where daylight goes, in those colours too.
FATE_COLOURS = {"Incoming": "ink", "Reflected": BLUE, "Leaves": GREEN, "Soil": RED}
#: Shaded leaves. No scheme's line is like it, since the two stand side by side.
SHADE: tuple[str, Dash] = ("muted", (6, 3))
#: Visible, then near-infrared.
BAND_COLOURS = (BLUE, RED)
LIGHT_COLOURS = {"direct": ORANGE, "diffuse": BLUE}
#: The dots that mark the present canopy and the pinned one on a map, and the ring round each.
MARKER, PIN, RING = "#ffffff", "#9aa8a0", "#101512"
#: 4SAIL, which is no scheme of the menu. It is a hemispheric two-stream, and so has that scheme's colour.
SAIL: tuple[str, Dash] = (RED, (7, 4))
#: The marks on a map over view directions.
SUN, HOT_SPOT = "#f2a900", "#19c3e6"
#: The colours of values below and above a palette's range.
OFF_SCALE = {"diverging": ("#7b52b5", "#e0a030")}
_OFF_SEQUENTIAL = ("#9c8d7c", "#667c8b")
#: What those fade to at the farthest value, so that a map keeps its shape when it leaves its range.
_FAR_OFF_SCALE = {"diverging": ("#ddcff2", "#fbeec4")}
_FAR_OFF_SEQUENTIAL = ("#453a2e", "#c3d1da")
SHADES = 16


def series(index: int) -> tuple[str, Dash]:
    """A colour and a dash for the n-th of several lines."""
    return SERIES[index % len(SERIES)], _DASHES[(index + index // len(SERIES)) % len(_DASHES)]


def _further_styles() -> Iterator[tuple[str, Dash]]:
    """Colours and dashes without end, none of them in the table of built-in schemes."""
    for number in count():
        if number < len(_FURTHER_COLOURS):
            colour = _FURTHER_COLOURS[number]
        else:  # steps of the golden ratio round the colour wheel never come back to a hue
            red, green, blue = (round(255 * part) for part in colorsys.hls_to_rgb(0.618034 * number % 1, 0.5, 0.55))
            colour = f"#{red:02x}{green:02x}{blue:02x}"
        yield colour, (8 + 4 * number, 3, 4, 3)


@lru_cache(maxsize=8)
def _scheme_styles(users: tuple[type[sf.schemes.Scheme], ...]) -> dict[str, tuple[str, Dash]]:
    spare = _further_styles()
    styles = {scheme.name: _BUILT_IN.get(scheme.name) or next(spare) for scheme in BUILT_IN}
    wished = {scheme.colour.lower() for scheme in users}
    for scheme in users:
        colour, dash = next(style for style in spare if style[0] not in wished)
        taken = {theme["ink"] for theme in THEMES.values()} | {colour for colour, _ in styles.values()}
        if scheme.colour and scheme.colour.lower() not in taken:
            colour = scheme.colour.lower()
        styles[scheme.name] = colour, dash
    return styles


def scheme_style(name: str) -> tuple[str, Dash]:
    """A colour and a dash that no other scheme has. `exact` is solid ink, and a user's may name its own colour."""
    return _scheme_styles(users_schemes())[name]


def crown_style(method: str) -> tuple[str, Dash]:
    return _OF_CROWNS[method]


METHOD_LABELS = {name: name.upper() if len(name) == 2 else name.capitalize() for name in sf.halfspace.METHODS}


def method_style(name: str) -> tuple[str, Dash]:
    """A colour and a dash for a method of the thick layer. The first, `exact`, is solid ink."""
    index = sf.halfspace.METHODS.index(name)
    return series(index - 1) if index else ("ink", ())


@cache
def palette(name: str) -> tuple[str, ...]:
    """``viridis``, ``plasma`` or ``inferno``, which are perceptually uniform, or ``diverging``."""
    if name == "diverging":
        return tuple(palettes.interp_palette(palettes.RdBu11, 65))
    full = getattr(palettes, f"{name.capitalize()}256")
    return tuple(full[i] for i in np.linspace(8, 250, 64).astype(int))


def off_scale(name: str) -> tuple[str, str]:
    return OFF_SCALE.get(name, _OFF_SEQUENTIAL)


@cache
def shades(name: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The colours below and above a palette's range, each from the lowest value to the highest."""
    (below, above), (lowest, highest) = off_scale(name), _FAR_OFF_SCALE.get(name, _FAR_OFF_SEQUENTIAL)
    return palettes.interp_palette((lowest, below), SHADES), palettes.interp_palette((above, highest), SHADES)
