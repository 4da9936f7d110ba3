"""The columns for stems, snow, the sky and PROSAIL's angles, whose names a table may well use for something else."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.files.cells import ERROR, MISSING, NUMBER
from sunfleck.files.table import Table


class Extra(NamedTuple):
    #: Other names, in order of precedence.
    aliases: tuple[str, ...] = ()
    low: float = 0
    high: float = 1


EXTRAS = {
    "stem_area": Extra(("stem_area_index", "sai"), high=100),
    "stem_reflectance": Extra(),
    "stem_transmittance": Extra(),
    "snow": Extra(("canopy_snow",)),
    "snow_reflectance": Extra(),
    "band": Extra(),
    "diffuse_fraction": Extra(),
    "ALA": Extra(("ALA_deg", "ALA_degrees"), high=90),
    "LIDFa": Extra(low=-1, high=90),
    "LIDFb": Extra(low=-1),
    "TypeLidf": Extra(low=1, high=2),
}
PERCENT, RADIANS = ("%", "percent", "per cent"), ("rad", "radian", "radians")
# Depths, masses, snowfall, a stem's cross-section and a stand's basal area.
_OTHER_UNIT = re.compile(r"[mc]?m\^?[2²]?|in(ch(es)?)?|(kg|mm)\W.*|.*\b(swe|ha)\b.*")


def bounds(role: str) -> Bounds:
    return Bounds(role, low=EXTRAS[role].low, high=EXTRAS[role].high)


def values_in(table: Table, column: int, role: str) -> Array:
    values = table.numbers(column)
    return np.degrees(values) if role == "ALA" and table.unit(column) in RADIANS else values


def something_else(table: Table, column: int, role: str) -> str:
    """What shows that a column holds another quantity than its role's, if anything plainly does."""
    if _OTHER_UNIT.fullmatch(unit := table.unit(column)):
        return f"it is in {unit}"
    filled = [cell for cell in table.columns[column] if cell.casefold() not in MISSING]
    text = [cell for cell in filled if not (NUMBER.fullmatch(cell) or ERROR.fullmatch(cell))]
    if 2 * len(text) > len(filled):
        return f"it holds text, such as {text[0][:40]!r}"
    numerals = [cell if NUMBER.fullmatch(cell) else "" for cell in table.columns[column]]
    without_text = replace(table, columns=[*table.columns[:column], numerals, *table.columns[column + 1 :]])
    values = values_in(without_text, column, role)
    values = values[~np.isnan(values)]
    outside = values[~bounds(role).allows(values)]
    # Zeros show nothing, since a depth of snow is 0 for most of the year.
    if len(values) > 1 and 2 * len(outside) > np.count_nonzero(values):
        return f"it holds values such as {outside[0]:.12g}, but {role} must be {bounds(role).limits}"
    return ""


def likely_slip(name: str, value: float) -> str:
    """The end of a refusal, for a value that would fit in another unit."""
    if name == "mu0" and 1 < value <= 180:
        cosine = np.cos(np.radians(value))
        return f"; it is the cosine of the zenith angle, and a zenith angle of {value:g}° has a mu0 of {cosine:.3f}"
    shares = ("reflectance", "transmittance", "albedo", "albedo_direct", "fraction", "snow", "cover")
    if name.endswith(shares) and 2 <= value <= 100:
        return f"; for percentages, write {value:g}% or end the header with (%)"
    return ""
