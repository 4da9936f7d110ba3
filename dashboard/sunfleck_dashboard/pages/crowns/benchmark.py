"""The photons' points on the curves, which a job traces on request."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.solving.results import mix, mix_errors
from sunfleck_dashboard.cards import Cell, Row, Table
from sunfleck_dashboard.charts.spec import Dots, Line
from sunfleck_dashboard.charts.style import crown_style
from sunfleck_dashboard.pages.crowns.methods import METHODS, PHOTONS
from sunfleck_dashboard.results import FATES, gather
from sunfleck_dashboard.state.crowns import stand_of
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed, signed
from sunfleck_dashboard.work.jobs import Step

SUNS = (0.1, 0.3, 0.5, 0.7, 0.9)
COVERS = (0.1, 0.3, 0.5, 0.7, 0.9)
_PHOTONS = 60_000
#: For one point.
SECONDS = 1.2
#: Half the width of an error bar's ends. They reach beyond the dot, which often hides the rest.
_CAP = 0.018


class Point(NamedTuple):
    cover: float
    mu0: float
    #: As (light, share), so that they serve for any sky and any share.
    photons: Array
    errors: Array
    regions: Array

    def under(self, share: str, diffuse_fraction: float) -> tuple[float, float, float]:
        """The photons' result, its standard error, and the two-region model's result."""
        photons, errors, regions = (x[:, FATES.index(share)] for x in (self.photons, self.errors, self.regions))
        error = mix_errors(errors[0], errors[1], diffuse_fraction)
        found, modelled = (mix(x[0], x[1], diffuse_fraction) for x in (photons, regions))
        return float(found), float(error), float(modelled)


def inputs(scenario: Scenario) -> object:
    """What all the points depend on. Moving the sun keeps one chart's, and moving the cover keeps the other's."""
    return replace(stand_of(scenario), cover=1.0)


def steps(scenario: Scenario, run: int) -> list[Step]:
    """Each point, in each run, has photons of its own."""
    places = [(scenario.crowns.cover, mu0) for mu0 in SUNS] + [(cover, scenario.mu0) for cover in COVERS]
    seeded = enumerate(places, start=run * len(places))
    return [partial(_trace, stand_of(scenario), cover, mu0, seed) for seed, (cover, mu0) in seeded]


def _trace(stand: sf.crowns.Stand, cover: float, mu0: float, seed: int) -> Point:
    stand = replace(stand, cover=cover)
    traced = sf.crowns.solve(stand, mu0, f"monte-carlo:{_PHOTONS},{seed}")
    errors = [[(light.standard_error or {})[name] for name in FATES] for light in (traced.direct, traced.diffuse)]
    photons, regions = (gather(result, FATES).values for result in (traced, sf.crowns.solve(stand, mu0)))
    return Point(cover, mu0, photons, np.array(errors), regions)


def still_true(points: list[Point], scenario: Scenario) -> tuple[list[Point], list[Point]]:
    """Those that belong on the chart against the sun, and on that against cover."""
    by_sun, by_cover = points[: len(SUNS)], points[len(SUNS) :]
    return [x for x in by_sun if x.cover == scenario.crowns.cover], [x for x in by_cover if x.mu0 == scenario.mu0]


def why_missing(of_sun: list[Point], of_cover: list[Point]) -> str:
    """What to say, after a check, of a chart that has lost its points."""
    if of_sun and of_cover:
        return ""
    if of_sun or of_cover:
        lost = "against cover were for another sun" if of_sun else "against the sun were for another cover"
    else:
        lost = "were for another stand"
    return f"The photons’ points {lost}. Press **Check with photons** again."


def marks(points: list[Point], along: str, share: str, fraction: float) -> tuple[list[Dots], list[Line]]:
    """The points as dots at their ``mu0`` or their ``cover``, and an error bar for each."""
    colour, _ = crown_style("monte-carlo")
    places, heights, bars = [getattr(point, along) for point in points], [], []
    for x, point in zip(places, points, strict=True):
        y, error, _ = point.under(share, fraction)
        heights.append(y)
        across = x + _CAP * np.array([-1, 1, 0, 0, -1, 1])
        bars.append(Line("", across, np.repeat([y - 2 * error, y + 2 * error], 3), colour, width=1.5, role="guide"))
    return [Dots(f"{PHOTONS.label} ± 2 standard errors", places, heights, colour, size=7)] if points else [], bars


def table(points: list[Point], share: str, fraction: float) -> Table:
    rows: list[Row] = []
    found = [point.under(share, fraction) for point in points]
    for point, (photons, error, regions) in zip(points, found, strict=True):
        cells = [Cell(x, fixed(x)) for x in (photons, error, regions)]
        gap = Cell(regions - photons, signed(regions - photons))
        rows.append([f"Cover {point.cover:g}, μ₀ = {point.mu0:g}", *cells, gap])
    widest = max(abs(regions - photons) for photons, _, regions in found)
    truth = METHODS["regions"].label
    title = f"{QUANTITIES[share].label}: “{truth}” is at most {fixed(widest)} from the photons at these points"
    return Table("benchmark", ["Point", PHOTONS.label, "Standard error", truth, "Difference"], rows, title=title)
