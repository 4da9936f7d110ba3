"""The chosen schemes' results against LAI and the sun."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Chart, Form
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Line, Plot
from sunfleck_dashboard.charts.style import scheme_style
from sunfleck_dashboard.failures import blamed_on, each_scheme
from sunfleck_dashboard.pages.compare.comparison import Comparison, along_lai, along_sun, named
from sunfleck_dashboard.pages.compare.view import SchemesView
from sunfleck_dashboard.results import MAIN
from sunfleck_dashboard.state import drawn, schemes
from sunfleck_dashboard.state.scenario import Scenario


class Curves(SchemesView):
    label = "Curves"
    tools = ("share", "reference")

    def comparison(self) -> Comparison:
        return Comparison.of(drawn.names(self.page["drawn"]), self.page["reference"], "direct", self.page["share"])

    def seconds(self) -> float:
        names = self.comparison().everyone
        return self.page.seconds_for_maps(0.6 * len(names), *names)

    def forms(self) -> list[Form]:
        # The reference is always drawn, so it has no chip.
        chips = [x for x in drawn.CONTROL.current().choices if x.value != self.page["reference"]]
        control = replace(
            drawn.CONTROL.current(),
            default=",".join(drawn.names(self.page["drawn"])),
            choices=tuple(chips),
            strokes=tuple(scheme_style(chip.value) for chip in chips),
        )
        return [*super().forms(), self.page.form("drawn", control)]

    def sentences(self, errors: Mapping[str, float]) -> list[str]:
        if self.comparison().names:
            return super().sentences(errors)
        return [f"Choose a scheme to draw beside {named(self.page['reference'])}."]

    def cards(self) -> list[Card]:
        scenario, reference = self.scenario, self.page["reference"]
        found, failures = each_scheme(self.comparison().everyone, partial(self._lines, scenario))
        rows = list(found.values())
        if self.pinned:
            with blamed_on(reference):
                rows.insert(0, [build.ghost(line) for line in self._lines(self.pinned, reference)])

        def plot(x: Axis, lines: Sequence[Line], at: float) -> Plot:
            whole = [line.y for line in lines if line.role == "ghost" or line.label == schemes.label(reference)]
            y = build.closely_fitted(QUANTITIES[self.page["share"]].axis, whole, [line.y for line in lines])
            return build.curves(x, y, lines, at=at)

        direct, diffuse, of_sun = zip(*rows, strict=True)
        by_lai, by_sun = build.axis("lai", 0, results.LAI[-1]), build.axis("mu0", 0, 1)
        plots = {  # with a fixed number of digits, so that no title wraps in a drag
            f"Direct light, at μ₀ = {scenario.mu0:.2f}": plot(by_lai, direct, scenario.lai),
            "Diffuse light, whatever the sun": plot(by_lai, diffuse, scenario.lai),
            f"Direct light, at LAI {scenario.lai:.2f}": plot(by_sun, of_sun, scenario.mu0),
        }
        charts = [
            Chart(f"curves-{i}", x, title=title, span=4, look="tall") for i, (title, x) in enumerate(plots.items())
        ]
        return [*charts, self.notes(failures)]

    def _lines(self, case: Scenario, name: str) -> list[Line]:
        """A scheme's line in each of the three charts."""
        row = MAIN.index(self.page["share"])
        direct, diffuse = along_lai(case.stand, case.mu0, case.solver(name)).values[:, row]
        by_sun = along_sun(case.canopy, case.solver(name)).values[0, row]
        curves = ((results.LAI, direct), (results.LAI, diffuse), (results.MU0, by_sun))
        return [build.scheme_line(name, x, y) for x, y in curves]
