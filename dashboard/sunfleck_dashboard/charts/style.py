"""Colours and dashes, the same wherever they are used."""

from functools import cache

import numpy as np
from bokeh import palettes

import sunfleck as sf
from sunfleck_dashboard.charts.spec import Dash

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
_DASHES: tuple[Dash, ...] = ((9, 4), (2, 4), (10, 4, 2, 4), (15, 4), (5, 3), (1, 3), (7, 3, 2, 3, 2, 3))
#: For albedo, transmittance and absorptance, as the drawn canopy's arrows have them.
SHARE_COLOURS = (BLUE, RED, GREEN)
LIGHT_COLOURS = {"direct": ORANGE, "diffuse": BLUE}
#: The colours of values below and above a palette's range.
OFF_SCALE = {"diverging": ("#7b52b5", "#e0a030")}
_OFF_SEQUENTIAL = ("#6f6f6f", "#c9d6dd")


def series(index: int) -> tuple[str, Dash]:
    """A colour and a dash for the n-th of several lines."""
    return SERIES[index % len(SERIES)], _DASHES[(index + index // len(SERIES)) % len(_DASHES)]


def _by_place(name: str, names: tuple[str, ...]) -> tuple[str, Dash]:
    index = names.index(name)
    return series(index - 1) if index else ("ink", ())


def scheme_style(name: str) -> tuple[str, Dash]:
    """A scheme's colour and dash, from its place in the registry. The first, `exact`, is solid ink."""
    return _by_place(name, sf.schemes.names())


METHOD_LABELS = {name: name.upper() if len(name) == 2 else name.capitalize() for name in sf.halfspace.METHODS}


def method_style(name: str) -> tuple[str, Dash]:
    """The same for a method of the thick layer."""
    return _by_place(name, sf.halfspace.METHODS)


@cache
def palette(name: str) -> tuple[str, ...]:
    """``viridis``, ``plasma`` or ``inferno``, which are perceptually uniform, or ``diverging``."""
    if name == "diverging":
        return tuple(palettes.interp_palette(palettes.RdBu11, 65))
    full = getattr(palettes, f"{name.capitalize()}256")
    return tuple(full[i] for i in np.linspace(8, 250, 64).astype(int))


def off_scale(name: str) -> tuple[str, str]:
    return OFF_SCALE.get(name, _OFF_SEQUENTIAL)
