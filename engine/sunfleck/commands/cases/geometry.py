"""The four columns that put a canopy's leaves into crowns: their names and their units."""

import re
import unicodedata

from sunfleck.basics.arrays import Array
from sunfleck.commands.cases.extras import PERCENT
from sunfleck.files.cells import METRES, UNIT_IN_HEADER, key
from sunfleck.files.table import Table

#: Each one's names, in order of precedence. The bare word comes last, since `height` beside `centre_height` is the top.
GEOMETRY = {
    "cover": ("crown_cover", "canopy_cover", "tree_cover", "cover_fraction", "cover"),
    "radius": ("crown_radius", "radius"),
    "depth": ("crown_depth", "crown_length", "depth"),
    "height": (
        *("crown_centre_height", "crown_center_height", "centre_height", "center_height"),
        *("crown_height", "height"),
    ),
}
#: What each is, and what it is easily taken for.
MEANINGS = {
    "cover": "the share of the ground under crowns",
    "radius": "half a crown's width",
    "depth": "a crown's full depth, from its top to its base",
    "height": "the height of a crown's centre, not of its top or its base",
}
_LENGTHS = METRES | {"": 1.0, "metre": 1.0, "meter": 1.0, "in": 0.0254, "inches": 0.0254}
_SHARES = dict.fromkeys(("", "-", "–", "1", "0-1", "0–1", "fraction", "unitless", "m2/m2", "m2 m-2"), 1.0)
_SHARES |= dict.fromkeys((*PERCENT, "pct"), 0.01)
_UNIT_AT_END = re.compile(rf"(?:[\W_]+in)?[\W_]+({'|'.join([*METRES, *PERCENT, 'in', 'pct'])})$|\s*(%)$", re.IGNORECASE)
_ANOTHER_LENGTH = {
    "radius": re.compile(r"diam|width|spread"),
    "height": re.compile(r"top|base|bottom|(tree|canopy|stand|total|max)(height|ht|h$)"),
}


def _split(header: str) -> tuple[str, list[str]]:
    """A header's key and its units, as in ``radius (cm)`` or ``radius_cm``. A row of units may give it both."""
    name, units = unicodedata.normalize("NFKC", header), []  # full-width brackets become plain ones
    for pattern in (UNIT_IN_HEADER, _UNIT_AT_END):
        if found := pattern.search(name):
            name = name[: found.start()].rstrip()
            units.append("".join(found.groups("")).strip().casefold())
    return key(name), units or [""]


def columns_for(role: str, headers: list[str]) -> list[int]:
    """The columns that are named as one of the four, in order of precedence."""
    keys = [_split(header)[0] for header in headers]
    return [i for name in GEOMETRY[role] for i, own in enumerate(keys) if own == key(name)]


def names_another_length(role: str, header: str) -> bool:
    """Whether a header names a diameter in place of the radius, or a top or a base in place of the centre."""
    return role in _ANOTHER_LENGTH and bool(_ANOTHER_LENGTH[role].search(key(header)))


def unit_in(header: str) -> str:
    return _split(header)[1][0]


def scale(role: str, header: str) -> float:
    """What turns a column's numbers into metres, or into a share."""
    units, known = _split(header)[1], _SHARES if role == "cover" else _LENGTHS
    for unit in (unit for unit in units if unit not in known):
        wanted = "a share, or in (%)" if role == "cover" else "in m, dm, cm, mm, ft or inches"
        raise ValueError(
            f"the header {header!r} gives {unit!r} as its unit, but {role} is {MEANINGS[role]}, and must be {wanted}"
        )
    if known[units[0]] != known[units[-1]]:
        raise ValueError(f"the header {header!r} gives two units, {units[1]} and {units[0]}; keep one")
    return known[units[0]]


def measures(table: Table, column: int, role: str) -> Array:
    """A column in metres, or as shares."""
    header, cells = table.headers[column], table.columns[column]
    factor, values = scale(role, header), table.numbers(column)
    if role == "cover":
        # The table has itself divided whatever has a per cent sign in its cell, or in brackets in its header.
        return values * [1 if x.endswith("%") or table.unit(column) in PERCENT else factor for x in cells]
    for row, cell in zip(table.rows, cells, strict=True):
        if cell.endswith(("%", "°")):
            raise ValueError(f"row {row}: {header} is {cell[:40]!r}, but must be a length")
    return values * factor
