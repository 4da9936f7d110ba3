"""Every scheme's error over all LAI and suns, against the time that it takes."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Cell, Chart, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.ranges import figure
from sunfleck_dashboard.charts.spec import Dots, Line, Plot
from sunfleck_dashboard.charts.style import scheme_style
from sunfleck_dashboard.failures import each_scheme
from sunfleck_dashboard.pages.base import Equations, scheme_equations
from sunfleck_dashboard.pages.compare import costs, witnesses
from sunfleck_dashboard.pages.compare.comparison import DIGITS, MATTERS, Comparison, error_maps, named, off_by
from sunfleck_dashboard.pages.compare.view import SchemesView
from sunfleck_dashboard.results import MAIN
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed

#: The exact scheme is good to this, so a smaller error means nothing. It is drawn here, and so is 0.
_FLOOR = 1e-4
_FRONT = "Best trade-offs: none is both quicker and closer"
_TIME, _TIME_AXIS = "Time", "Time for a case (Sellers = 1)"
#: On the page, a cost is an error. Scripts that read the download know the time by that name.
_SAVED_AS = {
    _TIME: "Cost",
    _TIME_AXIS: "Cost of a case (Sellers = 1)",
    _FRONT: "Best trade-offs: none is both cheaper and closer",
}


class _Standing(NamedTuple):
    """A scheme's cost, its error in this canopy's albedo, and its errors over the map in each of the main shares."""

    cost: float
    here: float
    worst: Array
    rms: Array

    @property
    def order(self) -> tuple[float, float]:
        """By the worst albedo, and by cost among those that are as good as exact."""
        return max(self.worst[0], _FLOOR), self.cost


class Ranking(SchemesView):
    label = "Ranking"
    tools = ("light", "reference")

    def comparison(self) -> Comparison:
        return Comparison.of(sf.schemes.names(live=True), self.page["reference"], self.page["light"])

    def seconds(self) -> float:
        names = self.comparison().everyone
        return self.page.seconds_for_maps(0.6 * len(names), *names)

    def equations(self) -> Equations:
        return scheme_equations(*sf.schemes.names())  # the benchmarks' too

    def timings(self) -> Mapping[str, float]:
        # A user's scheme never runs on the event loop, so the worker that ranks it times it.
        ours = (name for name in sf.schemes.names(live=True) if not schemes.is_users(name))
        cases = [case for case in (self.scenario, self.pinned) if case]
        return {case.method(name): costs.relative(case.solver(name)) for name in ours for case in cases}

    def sentences(self, errors: Mapping[str, float]) -> list[str]:
        standings, reference = self._standings[0], self.page["reference"]
        others = {name: x for name, x in standings.items() if name != reference}
        if not others:
            return super().sentences(errors)
        best = min(others, key=lambda name: others[name].order)
        said = f"Over LAI 0 to 8 and all suns, {named(best)} keeps "
        said += "the albedo" if others[best].worst[0] < _FLOOR else "closest in albedo,"
        bound = max(np.ceil(others[best].worst[0] / _FLOOR), 1) * _FLOOR  # rounded down, it would be no bound
        said += f" within **{fixed(bound, DIGITS)}**"
        if best != "sellers":
            times = _rounded(others[best].cost)
            said += (
                f", at about **{times}** times Sellers’ run time" if times != "1" else ", in about Sellers’ run time"
            )
        return [*super().sentences(errors), f"{said}."]

    def cards(self) -> list[Card]:
        page, (standings, failures) = self.page, self._standings
        charts = [
            self._chart("cost-albedo", "in albedo", slice(0, 1)),
            self._chart("cost-others", "in transmittance or absorptance", slice(1, None)),
        ]
        order = sorted(standings, key=lambda name: (name != page["reference"], standings[name].order))
        rows = [self._row(name) for name in order]
        table = Table(
            "ranking",
            ["Scheme", "Albedo here", *(f"{kind} {name}" for name in MAIN for kind in ("Worst", "RMS")), _TIME],
            rows,
            "Worst and RMS (root mean square) are over LAI 0 to 8 and μ₀ 0.02 to 1. The order is by the worst albedo. "
            f"Shaded albedo errors exceed {MATTERS}. {costs.METHOD}",
            title=f"Errors against {schemes.label(page['reference'])}, best first",
            saved_as=_SAVED_AS,
        )
        running = page.progress("witnesses", "Running the benchmarks")
        done = page.finished("witnesses", witnesses.inputs(self.scenario))
        fraction = results.fraction_for(page["light"], self.scenario)
        checks = [witnesses.table(self.scenario, done, fraction)] if done else []
        return [
            *(charts if standings else ()),
            table,
            page.form("checks", "witnesses"),
            running,
            *checks,
            self.notes(failures),
        ]

    @cached_property
    def _standings(self) -> tuple[dict[str, _Standing], list[str]]:
        """Those of the schemes that give one, and a sentence on each that does not."""
        return self._standings_of(self.scenario)

    @cached_property
    def _pinned_standings(self) -> dict[str, _Standing]:
        return self._standings_of(self.pinned)[0] if self.pinned else {}

    def _standings_of(self, case: Scenario) -> tuple[dict[str, _Standing], list[str]]:
        return each_scheme(self.comparison().everyone, partial(self._standing, case))

    def _standing(self, case: Scenario, name: str) -> _Standing:
        errors = error_maps(case, name, self.page["reference"], self.page["light"])
        worst, rms = np.nanmax(np.abs(errors), axis=(1, 2)), np.sqrt(np.nanmean(errors**2, axis=(1, 2)))
        here = self.comparison().error(case, name)
        cost = self.page.timed.get(case.method(name)) or costs.relative(case.solver(name))
        return _Standing(cost, here, worst, rms)

    def _row(self, name: str) -> Row:
        def cell(value: float, text: str, albedo: bool = True) -> Cell:
            return Cell(float(value), text, "bad" if albedo and abs(value) > MATTERS else "")

        cost, here, worst, rms = self._standings[0][name]
        cells = [cell(x[i], fixed(x[i], DIGITS), albedo=i == 0) for i in range(len(MAIN)) for x in (worst, rms)]
        return [schemes.label(name), cell(here, off_by(here)), *cells, Cell(cost, _rounded(cost))]

    def _chart(self, key: str, what: str, shares: slice) -> Chart:
        noun = "error" if self.page["reference"] == "exact" else "difference"
        points, pinned = (
            {name: (x.cost, max(x.worst[shares].max(), _FLOOR)) for name, x in standings.items()}
            for standings in (self._standings[0], self._pinned_standings)
        )
        all_costs, errors = zip(*points.values(), *pinned.values(), strict=True)
        # The cheapest schemes crowd together, and need room for their names on the left.
        x = build.decades(_TIME_AXIS, [min(all_costs) / 4, *all_costs])
        y = replace(build.decades(f"Worst {noun} (–)", [_FLOOR, 2 * MATTERS, *errors]), floor=_FLOOR)
        dots = [
            Dots(schemes.label(name).removesuffix(" (CLM)"), [cost], [error], scheme_style(name)[0], 13)
            for name, (cost, error) in points.items()
        ]
        lines = [Line(_FRONT, *staircase(points, x.high, y.high), "muted", (5, 3), 1.5)]
        if pinned:
            lines.insert(0, build.ghost(Line("Best trade-offs", *staircase(pinned, x.high, y.high), "muted")))
        return Chart(
            key,
            Plot(x, y, tuple(lines), tuple(dots), names_on_dots=True),
            title=f"Worst {noun} {what}",
            span=6,
            look="tall named",
            saved_as=_SAVED_AS,
        )


def staircase(points: Mapping[str, tuple[float, float]], right: float, top: float) -> tuple[list[float], list[float]]:
    """The least error that each cost can buy, as a line through the points that no other beats in both."""
    across, upward = list[float](), [top]
    for cost, error in sorted(points.values()):
        if error < upward[-1]:
            across += [cost, cost]
            upward += [error, error]
    return [*across, right], upward


def _rounded(cost: float) -> str:
    """A clock deserves no more than two figures."""
    return figure(float(f"{cost:.2g}"))
