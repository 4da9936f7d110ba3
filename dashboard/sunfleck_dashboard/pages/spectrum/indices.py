"""NDVI above the canopy and the red to far-red ratio below it, each against leaf area."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, Values, read_only
from sunfleck.schemes import Scheme
from sunfleck.spectra import SpectralResult
from sunfleck.spectra.canopies import structure_of
from sunfleck_dashboard.cards import Card, Chart, Prose
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Dots, Line
from sunfleck_dashboard.charts.style import GREEN, RED
from sunfleck_dashboard.failures import blamed_on
from sunfleck_dashboard.pages.spectrum.solution import Solution
from sunfleck_dashboard.state import spectra
from sunfleck_dashboard.state.scenario import HIGHEST_LAI
from sunfleck_dashboard.words import fixed, paragraphs

#: Closest where the curves bend most.
LAI = read_only(HIGHEST_LAI * np.linspace(0, 1, 17) ** 1.5)
_ROOM = 0.25  # for the whole of a dot at either end
NDVI_IN_WORDS = (
    "**NDVI**, the normalised difference vegetation index, sets the near-infrared albedo (841 to 876 nm) against the "
    "red (620 to 670 nm). It saturates, since the first leaves hide the soil and the rest add little."
)
RATIO_IN_WORDS = (
    "**Red to far-red** counts photons near 660 nm over those near 730 nm. Green leaves take the red and pass the "
    "far-red, so a low ratio tells a seedling that it is under other plants."
)


class _Index(NamedTuple):
    name: str
    bands: tuple[tuple[int, int], tuple[int, int]]
    of: Callable[[SpectralResult, float], Values]

    @property
    def span(self) -> tuple[int, int]:
        return self.bands[0][0], self.bands[1][1]


NDVI = _Index("NDVI", sf.spectra.NDVI_BANDS, SpectralResult.ndvi)
RATIO = _Index("Red to far-red", sf.spectra.RED_AND_FAR_RED, SpectralResult.red_to_far_red)


@spectra.cached
def _by_lai(chosen: spectra.Spectra, stand: sf.Canopy, mu0: float, scheme: Scheme) -> SpectralResult:
    """Only at the wavelengths that bear on the indices, so that each is as on the whole grid."""
    grid = chosen.grid
    before, after = np.append(grid[0], grid[:-1]), np.append(grid[1:], grid[-1])
    needed = np.any([(after > low) & (before < high) for low, high in (*NDVI.bands, *RATIO.bands)], axis=0)
    return sf.spectra.solve(
        stand.with_lai(LAI), mu0, scheme, leaf=chosen.leaf, soil=chosen.soil, wavelength=grid[needed]
    )


class Indices(NamedTuple):
    """A canopy's values, and its curves along `LAI`. An index that its spectra cannot give is in neither."""

    solution: Solution
    values: dict[_Index, float]
    curves: dict[_Index, Array]

    @classmethod
    def of(cls, solution: Solution) -> "Indices":
        scenario, diffuse = solution.scenario, solution.scenario.diffuse_fraction
        covered = [index for index in (NDVI, RATIO) if solution.covers(*index.span)]
        values = {index: float(index.of(solution.result, diffuse)) for index in covered}
        if not (values := {index: value for index, value in values.items() if np.isfinite(value)}):
            return cls(solution, {}, {})
        with blamed_on(scenario.scheme):
            swept = _by_lai(spectra.spectra_of(scenario), structure_of(scenario.stand), scenario.mu0, scenario.solver())
            return cls(solution, values, {index: np.asarray(index.of(swept, diffuse)) for index in values})

    def numbers(self) -> dict[str, float]:
        return {index.name: value for index, value in self.values.items()}

    def cards(self, pinned: "Indices | None") -> list[Card]:
        return [self._ndvi(pinned), self._ratio(pinned)]

    def _ndvi(self, pinned: "Indices | None") -> Card:
        if NDVI not in self.values:
            return self._missing("ndvi", NDVI)
        title = f"Canopy’s NDVI: {fixed(self.values[NDVI], 2)}"
        return self._chart("ndvi", title, NDVI, Line("", LAI, self.curves[NDVI], GREEN), pinned)

    def _ratio(self, pinned: "Indices | None") -> Card:
        if RATIO not in self.values:
            return self._missing("far-red", RATIO)
        open_ground = float(self.curves[RATIO][0])
        title = f"Floor’s red to far-red: {fixed(self.values[RATIO], 2)}"
        level = Line(f"No leaves: {fixed(open_ground, 2)}", LAI[[0, -1]], [open_ground] * 2, "muted", (5, 3), 1.5)
        return self._chart("far-red", title, RATIO, Line("", LAI, self.curves[RATIO], RED), pinned, level)

    def _chart(self, key: str, title: str, index: _Index, curve: Line, pinned: "Indices | None", *more: Line) -> Chart:
        lines = [curve, *more]
        dots = [Dots("This canopy", [self.solution.scenario.lai], [self.values[index]], size=12)]
        if pinned and index in pinned.values:
            lines.insert(0, build.ghost(Line(index.name, LAI, pinned.curves[index], curve.colour)))
            dots.insert(
                0, Dots("Pinned", [pinned.solution.scenario.lai], [pinned.values[index]], "muted", role="guide")
            )
        y = build.fitted(f"{index.name} (–)", [[1], *(line.y for line in lines)])
        plot = build.curves(Axis("Leaf area index (m²/m²)", -_ROOM, HIGHEST_LAI + _ROOM), y, lines, dots)
        return Chart(key, plot, title=title, span=3, look="low live-title")

    def _missing(self, key: str, index: _Index) -> Card:
        why = "There is no light in its bands, so it has no value."
        said = why if self.solution.covers(*index.span) else self.solution.lacks("It", *index.span)
        return Prose(key, paragraphs([said], "footnote"), title=index.name, span=3)
