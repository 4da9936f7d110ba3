"""Two schemes' errors, mapped over LAI and the sun."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sunfleck.basics.arrays import Array, read_only
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Chart, Form, Prose
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.ranges import figure
from sunfleck_dashboard.charts.spec import Image
from sunfleck_dashboard.failures import SchemeError
from sunfleck_dashboard.notes import gathered
from sunfleck_dashboard.pages.compare.comparison import MATTERS, Comparison, error_maps, named
from sunfleck_dashboard.pages.compare.view import SchemesView
from sunfleck_dashboard.pages.explore import canopy_map
from sunfleck_dashboard.results import MAIN
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import paragraphs

#: How far the colours of the fixed ranges reach, for albedo. The other shares' errors are larger.
REACH: dict[str, dict[str, float]] = {
    "absolute": {"narrow": 0.005, "medium": MATTERS, "wide": 0.1},
    "relative": {"narrow": 4, "medium": 20, "wide": 40},
}
_WIDER = {"albedo": 1, "transmittance": 2.5, "absorptance": 2.5}
_ROWS = ("first", "second")


class Maps(SchemesView):
    label = "Maps"
    tools = ("light",)

    def comparison(self) -> Comparison:
        return Comparison.of((self.page[row] for row in _ROWS), self.page["reference"], self.page["light"])

    def seconds(self) -> float:
        return self.page.seconds_for_maps(1.7, *self.comparison().everyone)

    def uses(self) -> frozenset[str]:
        return super().uses() | {"mu0"}  # even in diffuse light, it moves the marker

    def forms(self) -> list[Form]:
        scaled = bool(self.comparison().names)
        forms = [*super().forms(), self.page.form("schemes", *_ROWS, "reference", span=8 if scaled else 12)]
        return [*forms, self.page.form("scale", "measure", "range", span=4, look="bare right")] if scaled else forms

    def sentences(self, errors: Mapping[str, float]) -> list[str]:
        reference, sentences = self.page["reference"], super().sentences(errors)
        if reference in (self.page[row] for row in _ROWS):
            sentences.append(f"{named(reference)} against itself is 0 everywhere.")
        return sentences

    def cards(self) -> list[Card]:
        page, scenario, images, notes = self.page, self.scenario, {}, {}
        unmarked = replace(scenario, lai=1, mu0=1)  # those two move only the marker
        options = page["reference"], page["light"], page["measure"], page["range"], schemes.users_schemes()
        for row in _ROWS:
            try:
                notes[row] = results.point(scenario, page[row]).notes
                images[row] = _images(unmarked, page[row], *options)
            except SchemeError as error:
                notes[row] = (str(error),)
        columns = [build.sharing_a_range(column) for column in zip(*images.values(), strict=True)]
        rows = dict(zip(images, zip(*columns, strict=True), strict=True))
        hint = f"Red is more than {named(page['reference'])} gives, and blue is less. "
        hint += "Each quantity has one range for both schemes, so darker is further off."
        cards: list[Card] = []
        for row in _ROWS:
            for name, image in zip(MAIN, rows.get(row, ()), strict=False):
                title = f"{schemes.label(page[row])}: {name}{_worst(image)}"
                plot = canopy_map(image, scenario, self.pinned)
                cards.append(Chart(f"{row}-{name}", plot, title=title, span=4, look="short live-title paired"))
            if notes[row]:
                cards.append(Prose(f"{row}-notes", paragraphs(gathered(notes[row]), "note"), look="bare"))
        return [*cards, Prose("colours", paragraphs([hint], "footnote"), look="bare")]


@lru_cache(maxsize=32)
def _images(
    scenario: Scenario, name: str, reference: str, light: str, measure: str, extent: str, _registered: object
) -> tuple[Image, ...]:
    """A row of maps. They are kept so that moving the marker fits nothing again."""

    def image(share: str, errors: Array) -> Image:
        label = f"Difference in {share}" + (" (%)" if measure == "relative" else "")
        if (measure, extent) == ("absolute", "fit"):
            return build.share_difference_image(label, read_only(errors))
        reach = None if extent == "fit" else _WIDER[share] * REACH[measure][extent]
        return build.difference_image(label, read_only(errors), reach)

    return tuple(map(image, MAIN, error_maps(scenario, name, reference, light, measure)))


def _worst(image: Image) -> str:
    if image.constant is not None:
        return ""
    size = float(f"{np.nanmax(np.abs(image.values)):.2g}")
    return f" · max {figure(size) if size < 1000 else '≥1000'}{image.unit}"
