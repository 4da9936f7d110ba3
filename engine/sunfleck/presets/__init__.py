"""Ready-made plants, soils and leaves.

Plant types and soil colours come from the CLM5 and CTSM 5.4 technical notes (NCAR). The latter's optics
are those of Majasalmi and Bright (2019).

>>> from sunfleck import presets
>>> presets.plant_type("BDT temperate").leaf("near-infrared").reflectance
0.45
"""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from sunfleck.basics.arrays import Values
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import choose, text_form
from sunfleck.canopy import Canopy
from sunfleck.canopy.leaf import BANDS, SHORT_BANDS, Leaf, band_name

__all__ = ["PlantType", "paper_leaf", "plant_type", "plant_types", "soil_albedo"]

_SOURCES = {"clm5": "pft_optics_clm5.csv", "ctsm5.4": "pft_optics_ctsm54.csv"}
_SUFFIX = {band: short for short, band in SHORT_BANDS.items()}
_COLOUR = Bounds("soil colour", low=1, high=20)
_WATER = Bounds("soil water")
_PAPER_LEAVES = {
    "tian": (Leaf(0.05, 0.05), Leaf(0.45, 0.45)),
    "zhang": (Leaf(0.05, 0.05), Leaf(0.45, 0.45)),
    "qiu": (Leaf(0.11, 0.1, underside_reflectance=0.07), Leaf(0.5, 0.1, underside_reflectance=0.3)),
}


@dataclass(frozen=True)
class PlantType:
    """A land model's plant functional type: its Ross index, and its leaves and stems in both bands."""

    name: str
    source: str
    chi: float
    _leaves: tuple[Leaf, ...]
    _stems: tuple[Leaf, ...]

    @property
    def angles(self) -> str:
        """Its leaf angles, in text form."""
        return text_form("chi", self.chi)

    def leaf(self, band: str) -> Leaf:
        """Its leaf in the ``visible`` or ``near-infrared`` band."""
        return self._leaves[BANDS.index(band_name(band))]

    def stem(self, band: str) -> Leaf:
        """Its stems' optics in a band."""
        return self._stems[BANDS.index(band_name(band))]

    def canopy(self, band: str, lai: Values, soil_albedo: Values = 0.0) -> Canopy:
        """A uniform canopy of its leaves."""
        return Canopy.uniform(lai, self.leaf(band), self.angles, soil_albedo)


@cache
def _table(name: str) -> tuple[dict[str, str], ...]:
    return tuple(csv.DictReader((files("sunfleck.presets") / name).read_text(encoding="utf-8").splitlines()))


def plant_types(source: str = "clm5") -> tuple[PlantType, ...]:
    """All the plant types of ``clm5`` or ``ctsm5.4``, in the order of its technical note."""
    return _plant_types(choose("source", source, _SOURCES))


@cache
def _plant_types(source: str) -> tuple[PlantType, ...]:
    def optics(row: dict[str, str], part: str) -> tuple[Leaf, ...]:
        return tuple(Leaf(float(row[f"rho_{part}_{x}"]), float(row[f"tau_{part}_{x}"])) for x in _SUFFIX.values())

    return tuple(
        PlantType(row["pft"], source, float(row["chi_l"]), optics(row, "leaf"), optics(row, "stem"))
        for row in _table(_SOURCES[source])
    )


def plant_type(name: str, source: str = "clm5") -> PlantType:
    """One plant type by name, such as ``BET tropical`` or ``C3 grass``."""
    known = {plant.name: plant for plant in plant_types(source)}
    return known[choose("plant type", name, known)]


def soil_albedo(colour: int, band: str, water: Values = 0.0) -> Values:
    """The albedo of CLM's soil colour class 1 (brightest) to 20, at a surface water content in m³/m³."""
    row = _table("soil_color_clm.csv")[_COLOUR.check_whole(colour) - 1]
    dry, saturated = (float(row[f"{state}_{_SUFFIX[band_name(band)]}"]) for state in ("dry", "sat"))
    albedo: Values = np.minimum(saturated + np.maximum(0.11 - 0.40 * _WATER.check(water), 0), dry)
    return albedo


def paper_leaf(paper: str, band: str) -> Leaf:
    """The leaf that ``tian`` (2007), ``zhang`` (2017) or ``qiu`` (2016) uses in a band."""
    return _PAPER_LEAVES[choose("paper", paper, _PAPER_LEAVES)][BANDS.index(band_name(band))]
