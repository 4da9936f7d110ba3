"""Each method's result against the sun and against cover, and what each does."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.schemes import Scheme
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Chart, Prose
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line, Plot
from sunfleck_dashboard.charts.style import crown_style
from sunfleck_dashboard.failures import blamed_on
from sunfleck_dashboard.pages.crowns import benchmark
from sunfleck_dashboard.pages.crowns.methods import METHODS, explained
from sunfleck_dashboard.pages.crowns.view import View
from sunfleck_dashboard.results import FATES, Grid
from sunfleck_dashboard.state.clumping import is_clumped, own_index
from sunfleck_dashboard.state.crowns import stand_of
from sunfleck_dashboard.state.scenario import LOWEST_COVER, Scenario
from sunfleck_dashboard.words import paragraphs

#: Each costs a new solution, so they are few, and closest where the curves bend most.
COVERS = read_only(np.array([LOWEST_COVER, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.55, 0.6, 0.7, 0.8, 0.9, 1]))
_INDEX_ACTS = "Your clumping index moves only its own line. The trees, which it stands in for, take no notice of it."


class Curves(View):
    label = "Curves"
    buttons = ("check",)
    maps = 4
    python = """
methods = ("regions", "uniform", "tiles", "clumping", "recollision")  # "monte-carlo" traces photons
by_sun = {x: shares(sf.crowns.solve(stand, np.linspace(0.02, 1, 36), x, scheme=scheme)) for x in methods}
stands = sf.crowns.Stand(canopy, np.linspace(0.1, 1, 10), stand.radius, stand.depth, stand.height)
by_cover = {x: shares(sf.crowns.solve(stands, mu0, x, scheme=scheme)) for x in methods}
"""

    def tools(self) -> list[str]:
        return ["share"]

    def cards(self) -> list[Card]:
        scenario, share, cover = self.scenario, self.page["share"], self.scenario.crowns.cover
        pairs = [self._lines(scenario, method) for method in METHODS]
        if is_clumped(scenario):
            yours = self._even_lines(scenario, f"Your index, Ω = {own_index(scenario)}", "yours")
            pairs.insert(list(METHODS).index("uniform") + 1, yours)  # beside the line that it mends
        if self.pinned:
            pairs.insert(0, [build.ghost(line) for line in self._lines(self.pinned, "regions")])
        by_sun, by_cover = zip(*pairs, strict=True)
        points = self.page.finished("check", benchmark.inputs(scenario)) or []
        of_sun, of_cover = benchmark.still_true(points, scenario)
        # With a fixed number of digits, so that no title wraps in a drag.
        plots = {
            "by-sun": (f"From low sun to high, at cover {cover:.2f}", self._plot("mu0", scenario.mu0, by_sun, of_sun)),
            "by-cover": (
                f"The same leaves in more trees, at μ₀ = {scenario.mu0:.2f}",
                self._plot("cover", cover, by_cover, of_cover),
            ),
        }
        missing = benchmark.why_missing(of_sun, of_cover) if self.page.has_run("check") else ""
        cards: list[Card] = [
            Chart(key, x, title=title, span=6, look="snug steady") for key, (title, x) in plots.items()
        ]
        if missing:
            cards.append(Prose("check-again", paragraphs([missing], "footnote"), look="bare"))
        if is_clumped(scenario):
            cards.append(Prose("index-acts", paragraphs([_INDEX_ACTS], "footnote"), look="bare"))
        cards.append(Prose("methods", explained(scenario), title="What the lines are", look="methods"))
        if of_sun or of_cover:
            cards.append(benchmark.table(of_sun + of_cover, share, scenario.diffuse_fraction))
        return cards

    def _plot(self, along: str, here: float, lines: Sequence[Line], points: list[benchmark.Point]) -> Plot:
        dots, bars = benchmark.marks(points, along, self.page["share"], self.scenario.diffuse_fraction)
        heights = [line.y for line in (*lines, *bars)]
        y = build.closely_fitted(QUANTITIES[self.page["share"]].axis, heights, heights)
        return build.curves(build.axis(along, 0, 1), y, [*lines, *bars], dots, here)

    def _of(self, grid: Grid, case: Scenario) -> Array:
        return np.asarray(grid.under(case.diffuse_fraction)[FATES.index(self.page["share"])])

    def _lines(self, case: Scenario, method: str) -> list[Line]:
        """A method's line in each chart."""
        if method == "uniform":
            return self._even_lines(case.with_clumping(1.0), METHODS[method].label, method)
        stand, name = stand_of(case), "exact" if method == "regions" else case.scheme  # that one takes no scheme
        with blamed_on(name):
            by_sun = _along_sun(stand, method, case.solver(name))
            by_cover = _along_cover(replace(stand, cover=1.0), case.mu0, method, case.solver(name))
        width = 4 if method == "regions" else 2.2
        return [
            Line(METHODS[method].label, x, self._of(grid, case), *crown_style(method), width=width)
            for x, grid in ((results.MU0, by_sun), (COVERS, by_cover))
        ]

    def _even_lines(self, case: Scenario, label: str, style: str) -> list[Line]:
        """The same for an even canopy, which no crown changes."""
        with blamed_on(case.scheme):
            by_sun = self._of(_even_along_sun(case.canopy, case.solver()), case)
        by_cover = np.full(COVERS.shape, getattr(results.all_sky(case), self.page["share"]))
        return [Line(label, x, y, *crown_style(style), width=3) for x, y in ((results.MU0, by_sun), (COVERS, by_cover))]


@lru_cache(maxsize=256)
def _along_sun(stand: sf.crowns.Stand, method: str, scheme: Scheme) -> Grid:
    return results.gather(sf.crowns.solve(stand, results.MU0, method, scheme=scheme), FATES)


@lru_cache(maxsize=256)
def _along_cover(closed: sf.crowns.Stand, mu0: float, method: str, scheme: Scheme) -> Grid:
    return results.gather(sf.crowns.solve(replace(closed, cover=COVERS), mu0, method, scheme=scheme), FATES)


@lru_cache(maxsize=256)
def _even_along_sun(canopy: sf.Canopy, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(canopy, results.MU0, scheme), FATES)
