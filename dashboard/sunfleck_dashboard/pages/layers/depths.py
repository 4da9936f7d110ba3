"""The light by depth, and charts of it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.schemes import Scheme
from sunfleck.solving.profile import by_depth
from sunfleck.solving.results import mix
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Chart, Prose
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Dots, Line, Plot, Text
from sunfleck_dashboard.failures import blamed_on, require_finite
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import paragraphs

#: A share of the incoming light below this is the solver's rounding.
NO_LIGHT = 1e-7
# Shares of the depth. They crowd at the top, where a low sun is spent.
_STEPS = read_only(np.concatenate([np.linspace(0, 1, 33), np.geomspace(0.001, 0.05, 9)]))


@lru_cache(maxsize=256)
def _profile(canopy: sf.Canopy, mu0: float, scheme: Scheme, at: float | None) -> tuple[dict[str, Array], list[str]]:
    edges = np.cumsum([layer.lai for layer in canopy.layers])
    depth = np.unique([*edges[-1] * _STEPS, *edges, *(edges * (1 - 1e-9))]) if at is None else at
    arrays, notes = by_depth(canopy, mu0, scheme, depth)
    require_finite([arrays[name] for name in ("beam", "down", "up", "absorption")])
    return {name: read_only(values) for name, values in arrays.items()}, notes


@dataclass(frozen=True)
class Inside:
    """A canopy under one of the page's choices of light, as one scheme sees it."""

    scenario: Scenario
    light: str
    scheme: str

    @property
    def fraction(self) -> float:
        return results.fraction_for(self.light, self.scenario)

    @property
    def has_profile(self) -> bool:
        return schemes.can(self.scheme, "profile")

    @property
    def has_sunlit(self) -> bool:
        """The library calls the leaves on the sun's line sunlit even if no beam comes along it. A page must not."""
        return self.fraction < 1 and schemes.can(self.scheme, "sunlit")

    @property
    def totals(self) -> sf.Light:
        return results.point(self.scenario, self.scheme).all_sky(self.fraction)

    def profile(self, at: float | None = None) -> dict[str, Array]:
        """Both lights at one depth, or all through with a point each side of a boundary, where absorption jumps."""
        return self._solved(at)[0]

    @property
    def profile_notes(self) -> list[str]:
        """A scheme can be unphysical at some depths, though not in its totals."""
        return list(self._solved(None)[1])

    def _solved(self, at: float | None) -> tuple[dict[str, Array], list[str]]:
        with blamed_on(self.scheme):
            return _profile(self.scenario.canopy, self.scenario.mu0, self.scenario.solver(self.scheme), at)

    def __getitem__(self, name: str) -> Array:
        """One of `sf.profile`'s variables, under this light."""
        values = self.profile()[name]
        return values if values.ndim == 1 else np.asarray(mix(values[0], values[1], self.fraction))


@dataclass(frozen=True)
class DepthCharts:
    """Charts of a canopy and its pin, with depth running down."""

    now: Inside
    pin: Inside | None

    def with_ghosts(self, lines_of: Callable[[Inside], list[Line]]) -> list[Line]:
        """The canopy's lines, over those of the pin that have a match among them."""
        lines = lines_of(self.now)
        labels = {line.label for line in lines}
        return [build.ghost(line) for line in (lines_of(self.pin) if self.pin else []) if line.label in labels] + lines

    def chart(self, key: str, title: str, across: str | Axis, lines: Sequence[Line], span: int, if_none: str) -> Chart:
        """Where there is no curve to see, for want of leaves or of light, it says so."""
        scenario = self.now.scenario
        deepest = max(scenario.lai, self.pin.scenario.lai if self.pin else 0) or 1
        depth = Axis("Leaf area above (m²/m²)", deepest, 0)
        own = [line for line in lines if line.role == "data"]
        if isinstance(across, str):
            values = [np.round(np.asarray(line.x), 6) for line in lines]
            across = build.fitted(across, values, least=0.02 if any(x.any() for x in values) else 1)
        edges = np.cumsum([layer.lai for layer in scenario.canopy.layers])[:-1]
        guides = [build.guide([across.low, across.high], [edge, edge]) for edge in edges]
        dots, said = [], ""
        if not scenario.lai:
            dots, said = [Dots(line.label, line.x, line.y, line.colour) for line in own], "No leaves"
        elif not any((np.abs(line.x) > 1e-4 * across.high).any() for line in own):
            said = if_none
        texts = (Text((across.low + across.high) / 2, deepest / 2, said),) if said else ()
        plot = Plot(across, depth, (*guides, *lines), tuple(dots), texts=texts)
        return Chart(key, plot, title=title, span=span, look="tall")


def key_to_edges(scenario: Scenario) -> str:
    return " Grey lines in the charts divide the layers." if len(scenario.layers) > 1 else ""


def no_profiles(span: int) -> Prose:
    advice = "To see the light at each depth, choose a scheme that gives it, such as Exact."
    return Prose("no-profiles", paragraphs([advice]), span=span, look="roomy")
