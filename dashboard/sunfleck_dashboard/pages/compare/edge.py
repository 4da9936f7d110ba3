"""The four-stream's error against its sector edge."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.quantities import LIGHTS, QUANTITIES
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Chart
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Dots, Line
from sunfleck_dashboard.charts.style import SHARE_COLOURS
from sunfleck_dashboard.pages.compare.comparison import Comparison
from sunfleck_dashboard.pages.compare.view import SchemesView
from sunfleck_dashboard.results import MAIN
from sunfleck_dashboard.state.scenario import Scenario

_FOUR_STREAM = sf.schemes.FourStream.name
_EDGES = read_only(np.linspace(0.05, 0.95, 10))


class Edge(SchemesView):
    label = "Sector edge μs"

    def comparison(self) -> Comparison:
        return Comparison([_FOUR_STREAM], "exact", "direct")

    def seconds(self) -> float:
        return self.page.seconds_for_maps(3)

    def sentences(self, errors: Mapping[str, float]) -> list[str]:
        return [f"The sector edge is at μs = {self.scenario.mu_s:.3g}.", *super().sentences(errors)]

    def cards(self) -> list[Card]:
        charts: list[Card] = []
        for index, light in enumerate(LIGHTS):
            ghosts = map(build.ghost, _lines(self.pinned, index)) if self.pinned else ()
            now, at = _lines(self.scenario, index), self.scenario.mu_s
            dots = [Dots("", [at], [np.interp(at, np.asarray(x.x), np.asarray(x.y))], x.colour, 11) for x in now]
            plot = build.curves(build.axis("mu_s", 0, 1), "Four-stream less exact (–)", [*ghosts, *now], dots, at)
            charts.append(Chart(f"edge-{light}", plot, title=f"{light.capitalize()} light", span=6, look="full"))
        return charts


def _lines(case: Scenario, light: int) -> list[Line]:
    """Each share's error at some sector edges, with the case's own among them."""
    own, exact = (results.gather(results.point(case, name)).values for name in (_FOUR_STREAM, "exact"))
    edges, first = np.unique([case.mu_s, *_EDGES], return_index=True)
    errors = np.concatenate([[own], _along_edge(case.canopy, case.mu0)])[first] - exact
    return [Line(QUANTITIES[x].label, edges, errors[:, light, i], SHARE_COLOURS[i]) for i, x in enumerate(MAIN)]


@lru_cache(maxsize=64)
def _along_edge(canopy: sf.Canopy, mu0: float) -> Array:
    return read_only([results.gather(sf.solve(canopy, mu0, sf.schemes.FourStream(x))).values for x in _EDGES])
