"""The even canopy's error in each share, mapped over LAI and the sun."""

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
from sunfleck_dashboard.charts.spec import Image
from sunfleck_dashboard.failures import blamed_on
from sunfleck_dashboard.pages.crowns.view import View
from sunfleck_dashboard.pages.explore import canopy_map
from sunfleck_dashboard.results import FATES, Grid
from sunfleck_dashboard.state import crowns
from sunfleck_dashboard.state.clumping import is_clumped, own_index
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import paragraphs, plain, signed

#: The exact scheme and the two-region model use different directions, and so differ by this much on one canopy.
_UNRESOLVED = 3e-4


class Maps(View):
    label = "Error maps"
    maps = 4
    python = """
canopies, suns = canopy.with_lai(np.linspace(0, 8, 41)), np.linspace(0.02, 1, 36)[:, None]
stands = sf.crowns.Stand(canopies, stand.cover, stand.radius, stand.depth, stand.height)
maps = shares(sf.solve(canopies, suns, scheme)) - shares(sf.crowns.solve(stands, suns))
"""

    def tools(self) -> list[str]:
        return ["clumped"] if is_clumped(self.scenario) else []

    def cards(self) -> list[Card]:
        scenario = self.scenario if self.page["clumped"] else self.scenario.with_clumping(1.0)
        images = _images(replace(scenario, lai=1, mu0=1), scenario.solver())  # those two move only the marker
        cards: list[Card] = []
        for name, image, here in zip(FATES, images, crowns.even_errors(scenario), strict=True):
            title = f"{_label(name)} · {signed(here)}"
            cards.append(
                Chart(name, canopy_map(image, scenario, self.pinned), title=title, span=4, look="snug with-remark")
            )
        index = f"your Ω = {own_index(scenario)}" if is_clumped(scenario) else "no clumping index"
        said = (
            f"Even leaves ({plain(scenario.label())}, {index}) give too much where a map is red, "
            "and too little where it is blue. Click to move the canopy."
        )
        return [*cards, Prose("colours", paragraphs([said], "footnote"), look="bare")]


@lru_cache(maxsize=32)
def _images(scenario: Scenario, _scheme: Scheme) -> tuple[Image, ...]:
    """A clumping index does not narrow the colours, so that the maps are seen to pale as it mends the error."""
    unclumped = [*map(_image, FATES, _errors(scenario.with_clumping(1.0)))]
    if not is_clumped(scenario):
        return tuple(unclumped)
    pairs = zip(map(_image, FATES, _errors(scenario)), unclumped, strict=True)
    return tuple(build.sharing_a_range(pair)[0] for pair in pairs)


def _label(name: str) -> str:
    return f"Error in {QUANTITIES[name].label.lower()}"


def _image(name: str, errors: Array) -> Image:
    if (np.abs(errors) < _UNRESOLVED).all():  # as at full cover; fitted colours would make a pattern of it
        errors = np.zeros_like(errors)
    return build.share_difference_image(_label(name), read_only(errors))


def _errors(scenario: Scenario) -> Array:
    with blamed_on(scenario.scheme):
        even = _even(scenario.stand, scenario.solver())
    return even.under(scenario.diffuse_fraction) - _in_crowns(crowns.stand_of(scenario)).under(
        scenario.diffuse_fraction
    )


@lru_cache(maxsize=64)
def _even(canopy: sf.Canopy, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(canopy.with_lai(results.LAI), results.MU0[:, None], scheme), FATES)


@lru_cache(maxsize=64)
def _in_crowns(stand: sf.crowns.Stand) -> Grid:
    stands = replace(stand, canopy=stand.canopy.with_lai(results.LAI))
    return results.gather(sf.crowns.solve(stands, results.MU0[:, None]), FATES)
