"""The best clumping index for each band and sun, and the error that it leaves."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.canopy.leaf import BANDS
from sunfleck.schemes import Scheme
from sunfleck_dashboard.cards import Card, Chart, Prose
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Dots, Line
from sunfleck_dashboard.charts.style import BAND_COLOURS
from sunfleck_dashboard.failures import blamed_on
from sunfleck_dashboard.pages.crowns.view import View
from sunfleck_dashboard.state import crowns
from sunfleck_dashboard.state.scenario import LOWEST_SUN, Scenario
from sunfleck_dashboard.words import paragraphs, plain

SUNS = read_only(np.array([LOWEST_SUN, 0.06, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1]))


class _Fits(NamedTuple):
    """Each has a value for the beam of each of the `SUNS`, and last for the sky."""

    clumping: Array
    error: Array


class Indices(View):
    label = "Best clumping"
    maps = 4
    python = """
for_the_beam = sf.crowns.best_clumping(stand, np.linspace(0.02, 1, 21), scheme)  # in this band
for_the_sky = sf.crowns.best_clumping(stand, mu0, scheme, diffuse_fraction=1)
"""

    def cards(self) -> list[Card]:
        scenario, best = self.scenario, crowns.best_index(self.scenario)
        rows = [row for band in BANDS for row in _lines(replace(scenario, band=band))]
        if self.pinned:
            rows.insert(0, [build.ghost(line) for line in _lines(replace(self.pinned, band=scenario.band))[0]])
        indices, errors = zip(*rows, strict=True)

        def chart(key: str, title: str, y: Axis, lines: tuple[Line, ...], here: float) -> Chart:
            plot = build.curves(build.axis("mu0", 0, 1), y, lines, [Dots("Here", [scenario.mu0], [here])])
            return Chart(key, plot, title=title, span=6, look="snug")

        of_error = build.fitted("Largest error (–)", [best.error, *(line.y for line in errors)], 0.01)
        said = (
            f"The best index, up to 1, brings the even canopy, solved by {plain(scenario.label())}, closest to "
            "the leaves in crowns, by least squares in the three shares. A model with one index for every band "
            "and sun does worse. Under a low sun, light finds few gaps, and the best index rises to 1. "
            "The dot is for the sidebar’s band, with its sun and sky together."
        )
        return [
            chart(
                "best", "The best clumping index, by band and sun", build.axis("clumping", 0, 1), indices, best.value
            ),
            chart("left", "The error that it leaves", of_error, errors, best.error),
            Prose("best-means", paragraphs([said], "footnote"), look="bare"),
        ]


def _lines(scenario: Scenario) -> list[list[Line]]:
    """For the beam and then the sky, in the scenario's band: a line for each chart."""
    with blamed_on(scenario.scheme):
        fits = _fits(crowns.stand_of(scenario), scenario.solver())
    band, colour = scenario.band.capitalize(), BAND_COLOURS[scenario.band_index]
    return [
        [Line(f"{band}, sun", SUNS, values[:-1], colour) for values in fits],
        [Line(f"{band}, sky", SUNS[[0, -1]], values[[-1, -1]], colour, (4, 4), width=2) for values in fits],
    ]


@lru_cache(maxsize=128)
def _fits(stand: sf.crowns.Stand, scheme: Scheme) -> _Fits:
    fractions = np.append(np.zeros(SUNS.size), 1)
    fit = sf.crowns.best_clumping(stand, np.append(SUNS, 1), scheme, diffuse_fraction=fractions)
    return _Fits(read_only(np.asarray(fit.clumping)), read_only(np.abs(np.array(list(fit.error.values()))).max(axis=0)))
