"""Example stands for the Crowns page. Each sets the crowns, the leaf area, the leaves and the soil."""

from dataclasses import replace
from typing import NamedTuple

import sunfleck as sf
from sunfleck_dashboard.state.presets import PRESETS
from sunfleck_dashboard.state.scenario import Crowns, Scenario, Soil, Stratum


class Example(NamedTuple):
    label: str
    group: str
    crowns: Crowns
    lai: float
    layers: tuple[Stratum, ...]
    soils: tuple[Soil, ...]
    #: The plant type that its leaves come from, if any. Several have the same numbers.
    plant: str = ""

    @property
    def options(self) -> dict[str, str]:
        """The page's options that go with it. Over snow, the error that tells is in the albedo."""
        return {"crowns.share": "albedo"} if self.soils[0].albedo > 0.5 else {}

    def apply(self, scenario: Scenario) -> Scenario:
        return replace(scenario, crowns=self.crowns, lai=self.lai, layers=self.layers, soils=self.soils)


def _made_up(label: str, crowns: Crowns, lai: float, plant: str, soils: tuple[Soil, ...]) -> Example:
    return Example(
        label, "Examples, not real sites", crowns, lai, PRESETS[plant].apply(Scenario()).layers, soils, plant
    )


def _benchmark(label: str, cover: float, lai: float, soils: tuple[Soil, ...]) -> Example:
    leaves = Stratum(angles="spherical", leaves=(sf.Leaf(0.0735, 0.0566), sf.Leaf(0.3912, 0.4146)))
    return Example(
        f"{label} (RAMI4PILPS)",
        "Examples from the RAMI4PILPS benchmark",
        Crowns(cover, 5.0, 10.0, 9.0),
        lai,
        (leaves,),
        soils,
    )


_SOIL, _SNOW = (Soil(0.1217), Soil(0.2142)), (Soil(0.964), Soil(0.5568))
STANDS = {
    "savanna": _made_up("Savanna", Crowns(0.15, 5.0, 4.0, 7.0), 0.6, "clm5/BDT tropical", (Soil(0.2), Soil(0.35))),
    "orchard": _made_up("Orchard", Crowns(0.4, 2.0, 3.0, 2.5), 1.6, "clm5/BDT temperate", (Soil(0.12), Soil(0.25))),
    "boreal": _made_up(
        "Boreal forest over snow", Crowns(0.25, 1.5, 7.0, 6.0), 1.5, "clm5/NET Boreal", (Soil(0.9), Soil(0.6))
    ),
    "sparse": _benchmark("Sparse forest", 0.1, 0.5, _SOIL),
    "medium": _benchmark("Medium forest", 0.3, 1.5, _SOIL),
    "dense": _benchmark("Dense forest", 0.5, 2.5, _SOIL),
    "sparse-snow": _benchmark("Sparse forest over snow", 0.1, 0.5, _SNOW),
    "medium-snow": _benchmark("Medium forest over snow", 0.3, 1.5, _SNOW),
    "dense-snow": _benchmark("Dense forest over snow", 0.5, 2.5, _SNOW),
}


def matching_stand(scenario: Scenario) -> str:
    """The example that this is, or ``custom``. Crowns take the place of a clumping index, so that does not count."""
    own = scenario.crowns, scenario.lai, scenario.with_clumping(1.0).layers, scenario.soils
    return next((key for key, x in STANDS.items() if (x.crowns, x.lai, x.layers, x.soils) == own), "custom")
