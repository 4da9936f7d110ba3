"""Ready-made canopies for the menus."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sunfleck as sf
from sunfleck.canopy.leaf import BANDS
from sunfleck_dashboard.state.scenario import Scenario, Soil, Stratum


class Preset(NamedTuple):
    label: str
    group: str
    apply: Callable[[Scenario], Scenario]


_SOURCES = {"clm5": ("CLM5", "Community Land Model 5"), "ctsm5.4": ("CTSM 5.4", "Its successor, CTSM 5.4")}
_CODE = ({"N": "Needleleaf", "B": "Broadleaf"}, {"E": "evergreen", "D": "deciduous"}, {"T": "tree", "S": "shrub"})
_PATHWAYS = {
    "C3 arctic grass": "Arctic grass",
    "C3 grass": "Cool-season grass",
    "C4 grass": "Warm-season grass",
    "C3 Crop": "Generic crop",
}


def _plain_name(name: str, source: str) -> str:
    """A plant type spelt out, with the land model's code and the source after it."""
    first, _, rest = name.partition(" ")
    if name in _PATHWAYS:
        return f"{_PATHWAYS[name]} ({first}, {source})"
    if first.isupper():
        words = " ".join(meanings[letter] for meanings, letter in zip(_CODE, first, strict=True))
        return f"{words}, {rest.lower()} ({first}, {source})"
    if climate := {"Temp": "temperate", "Tropical": "tropical"}.get(first):
        return f"{rest}, {climate} ({source})"
    return f"{name.capitalize()} ({source})"


def _of_plant(plant: sf.presets.PlantType) -> Stratum:
    return Stratum(angles=plant.angles, leaves=tuple(plant.leaf(band) for band in BANDS))


def _of_paper(paper: str, angles: str = "spherical") -> Stratum:
    return Stratum(angles=angles, leaves=tuple(sf.presets.paper_leaf(paper, band) for band in BANDS))


def _stack(layers: list[Stratum], changes: dict[str, object], scenario: Scenario) -> Scenario:
    return replace(scenario.stacked(layers), **changes)  # type: ignore[arg-type]


def _preset(label: str, group: str, *layers: Stratum, **changes: object) -> Preset:
    return Preset(label, group, partial(_stack, list(layers), changes))


_TROPICAL = _of_plant(sf.presets.plant_type("BET tropical"))
_CONIFER = replace(_of_plant(sf.presets.plant_type("NET boreal")), clumping=0.6)

LAYERED = {
    "rainforest": _preset(
        "Rainforest: leaves tilted 40°, 20°, 10°",
        "Layered",
        *(replace(_TROPICAL, angles=f"fixed:{angle}") for angle in (40, 20, 10)),
        lai=6.0,
    ),
    "50-over-10": _preset(
        "Leaves tilted 50° over 10°", "Layered", *(_of_paper("qiu", f"fixed:{x}") for x in (50, 10)), lai=4.0
    ),
    "snowy-conifer": _preset(
        "Snowy conifer",
        "Layered",
        *(replace(_CONIFER, snow=snow) for snow in (0.6, 0.3, 0.1)),
        lai=3.0,
        soils=(Soil(0.9), Soil(0.6)),
    ),
}
PRESETS = {
    **{
        f"{source}/{plant.name}": _preset(_plain_name(plant.name, short), title, _of_plant(plant))
        for source, (short, title) in _SOURCES.items()
        for plant in sf.presets.plant_types(source)
    },
    "tian": _preset(
        "Leaves that reflect as they transmit (Tian 2007, Zhang 2017)", "From the papers", _of_paper("tian")
    ),
    "qiu": _preset("Leaves with two faces (Qiu 2016)", "From the papers", _of_paper("qiu")),
    **LAYERED,
}
_LAYERS_OF = {key: preset.apply(Scenario()).layers for key, preset in PRESETS.items()}


def matching(scenario: Scenario, preferred: str) -> str:
    """The preset that has this scenario's layers. Many share their numbers, so the last one chosen wins."""
    if _LAYERS_OF.get(preferred) == scenario.layers:
        return preferred
    return next((key for key, layers in _LAYERS_OF.items() if layers == scenario.layers), "custom")
