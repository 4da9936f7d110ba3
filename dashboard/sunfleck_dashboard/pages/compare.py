"""Compare: each scheme's error against another, or against the exact answer."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.quantities import LIGHTS, QUANTITIES
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Cell, Chart, Form, Prose, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line
from sunfleck_dashboard.charts.style import SHARE_COLOURS
from sunfleck_dashboard.controls import button, segments, select
from sunfleck_dashboard.pages.base import LIGHT, Equations, Page, scheme_equations
from sunfleck_dashboard.pages.explore import canopy_map
from sunfleck_dashboard.results import MAIN, Grid
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import SCHEME_LABELS
from sunfleck_dashboard.words import fixed, paragraphs, signed

#: The albedo error that moves a climate model (Qiu et al. 2016, after Xue et al. 2010).
MATTERS = 0.02
_REACH: dict[str, tuple[str, dict[str, float]]] = {
    "absolute": ("Difference", {"narrow": 0.005, "medium": MATTERS, "wide": 0.1}),
    "relative": ("Difference (%)", {"narrow": 4, "medium": 20, "wide": 40}),
}
#: The controls of each view.
_TOOLS = {
    "maps": ("light", "measure", "range"),
    "curves": ("share",),
    "ranking": ("light", "reference", "witnesses"),
    "edge": (),
}
_VERDICTS = {0: "Neither error exceeds", 1: "One error exceeds", 2: "Both errors exceed"}
_EDGES = read_only(np.linspace(0.05, 0.95, 10))
_PYTHON = """
def albedo(scheme):
    return sf.solve(canopy, mu0, scheme).all_sky({fraction!r}).albedo

numbers = {{name: float(albedo(name) - albedo({reference!r})) for name in {schemes!r}}}
axes = dict(lai=np.linspace(0, 8, 41), mu0=np.linspace(0.02, 1, 36))
errors = sf.sweep(canopy, {schemes[0]!r}, **axes) - sf.sweep(canopy, {reference!r}, **axes)
"""


class Compare(Page):
    key = "compare"
    title = "Compare"
    question = "How wrong is each scheme here?"
    options = (
        segments(
            "view",
            "View",
            "Maps of two schemes, curves of all, a ranking, or the four-stream's error against its sector edge.",
            {"maps": "Maps", "curves": "Curves", "ranking": "Ranking", "edge": "Sector edge μs"},
        ),
        LIGHT,
        select("first", "First", "The scheme in the upper row.", SCHEME_LABELS, "sellers"),
        select("second", "Second", "The scheme in the lower row.", SCHEME_LABELS, "four-stream"),
        select("reference", "Against", "The scheme that is taken away.", SCHEME_LABELS, "exact"),
        select("measure", "Difference", "In shares of the light, or in per cent.", {x: x.capitalize() for x in _REACH}),
        select(
            "range",
            "Range",
            "How far the colours reach. Values beyond it have a colour of their own.",
            {"narrow": "Narrow", "medium": "Medium", "wide": "Wide"},
            "medium",
        ),
        select("share", "Quantity", "The result to draw.", {name: QUANTITIES[name].label for name in MAIN}),
        button("witnesses", "Check with the benchmarks", "Run the slow, independent schemes on this canopy."),
    )

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"witnesses": self._run_witnesses}

    def seconds(self) -> float:
        every_scheme = 0.6 * len(SCHEME_LABELS)
        maps = {"maps": 1.7, "curves": every_scheme, "ranking": every_scheme, "edge": 3}
        return self.seconds_for_maps(maps[self["view"]])

    def forms(self) -> list[Form]:
        forms = [self.form("views", "view", *_TOOLS[self["view"]])]
        if self["view"] == "maps":
            forms.append(self.form("schemes", "first", "second", "reference"))
        return forms

    def report(self) -> Report:
        scenario, reference = self.store.scenario, self["reference"]
        pair = [self["first"], self["second"]]
        errors = [float(self._error_here(scenario, name)[0]) for name in pair]
        said = [
            f"{SCHEME_LABELS[name]} is off by **{signed(error, 4)}**{self._was(name)}"
            for name, error in zip(pair, errors, strict=True)
        ]
        albedo = results.gather(results.point(scenario, reference)).under(self._fraction(scenario))[0]
        verdict = _VERDICTS[len([error for error in errors if abs(error) > MATTERS])]
        methods = [scenario.method(name) for name in pair]
        code = _PYTHON.format(fraction=self._fraction(scenario), reference=scenario.method(reference), schemes=methods)
        view = {"maps": self._maps, "curves": self._curves, "ranking": self._ranking, "edge": self._edge}
        return Report(
            f"{SCHEME_LABELS[reference]} gives this canopy {'an' if self['light'] == 'all-sky' else 'a'} "
            f"{self['light']} albedo of **{fixed(albedo, 4)}**. {said[0]}; {said[1]}. "
            f"{verdict} the {MATTERS} that matters to a climate model.",
            [*self.forms(), *view[self["view"]](scenario)],
            dict(zip(methods, errors, strict=True)),
            partial(snippet, scenario, code),
            [] if reference == "exact" else results.point(scenario, reference).notes,
        )

    def equations(self) -> Equations:
        return scheme_equations(*sf.schemes.names())

    def _fraction(self, scenario: Scenario) -> float:
        return results.fraction_for(self["light"], scenario)

    def _error_here(self, scenario: Scenario, name: str) -> Array:
        own, other = (results.gather(results.point(scenario, x)) for x in (name, self["reference"]))
        return own.under(self._fraction(scenario)) - other.under(self._fraction(scenario))

    def _was(self, name: str) -> str:
        return f" (pinned {signed(self._error_here(self.store.pinned, name)[0], 4)})" if self.store.pinned else ""

    def _error_maps(self, scenario: Scenario, name: str, relative: bool = False) -> Array:
        own, other = (results.maps(scenario, x).under(self._fraction(scenario)) for x in (name, self["reference"]))
        # Where the reference is all but 0, as absorptance is on bare soil, a ratio means nothing.
        return 100 * (own - other) / np.maximum(np.abs(other), 1e-6) if relative else own - other

    def _maps(self, scenario: Scenario) -> list[Card]:
        label, reaches = _REACH[self["measure"]]
        cards: list[Card] = []
        for row in ("first", "second"):
            errors = self._error_maps(scenario, self[row], self["measure"] == "relative")
            for name, values, wider in zip(MAIN, errors, (1, 2.5, 2.5), strict=True):
                image = build.difference_image(label, values, wider * reaches[self["range"]])
                plot = canopy_map(image, scenario, self.store.pinned)
                size = np.abs(values).max()
                worst = f"{size:.0f}\u202f%" if self["measure"] == "relative" else fixed(size)
                title = f"{SCHEME_LABELS[self[row]]}: {name} · max {worst}"
                cards.append(Chart(f"{row}-{name}", plot, title=title, span=4, look="short"))
            if notes := results.point(scenario, self[row]).notes:
                cards.append(Prose(f"{row}-notes", paragraphs(notes, "note"), look="bare"))
        return cards

    def _curves(self, scenario: Scenario) -> list[Card]:
        row, label = MAIN.index(self["share"]), QUANTITIES[self["share"]].axis
        pinned = self.store.pinned

        def lines(along: str, light: int) -> list[Line]:
            def line(case: Scenario, name: str) -> Line:
                if along == "mu0":
                    return build.scheme_line(
                        name, results.MU0, _along_sun(case.canopy, case.method(name)).values[0, row]
                    )
                values = _along_lai(case.stand, case.mu0, case.method(name)).values
                return build.scheme_line(name, results.LAI, values[light, row])

            ghosts = [build.ghost(line(pinned, self["reference"]))] if pinned else []
            return [*ghosts, *(line(scenario, name) for name in SCHEME_LABELS)]

        by_lai, by_sun = build.axis("lai", 0, results.LAI[-1]), build.axis("mu0", 0, 1)
        plots = {
            f"Direct light, at μ₀ = {scenario.mu0:g}": build.curves(by_lai, label, lines("lai", 0), at=scenario.lai),
            "Diffuse light, whatever the sun": build.curves(by_lai, label, lines("lai", 1), at=scenario.lai),
            f"Direct light, at LAI {scenario.lai:.3g}": build.curves(by_sun, label, lines("mu0", 0), at=scenario.mu0),
        }
        charts = [
            Chart(f"curves-{i}", x, title=title, span=4, look="full") for i, (title, x) in enumerate(plots.items())
        ]
        return [*charts, *_notes(scenario)]

    def _ranking(self, scenario: Scenario) -> list[Card]:
        def cell(value: float, text: str, albedo: bool = True) -> Cell:
            return Cell(float(value), text, "bad" if albedo and abs(value) > MATTERS else "")

        ranked: list[tuple[float, Row]] = []
        for name in (name for name in SCHEME_LABELS if name != self["reference"]):
            errors = self._error_maps(scenario, name)
            worst, rms = np.abs(errors).max(axis=(1, 2)), np.sqrt((errors**2).mean(axis=(1, 2)))
            here = self._error_here(scenario, name)[0]
            cells = [cell(x[i], fixed(x[i], 4), albedo=i == 0) for i in range(len(MAIN)) for x in (worst, rms)]
            ranked.append((worst[0], [SCHEME_LABELS[name], cell(here, signed(here, 4)), *cells]))
        table = Table(
            "ranking",
            ["Scheme", "Albedo here", *(f"{kind} {name}" for name in MAIN for kind in ("Worst", "RMS"))],
            [row for _, row in sorted(ranked, key=lambda entry: entry[0])],
            f"Worst and RMS are over LAI 0 to 8 and μ₀ 0.02 to 1. Shaded albedo errors exceed {MATTERS}.",
            title=f"Errors against {SCHEME_LABELS[self['reference']]}, best first",
        )
        running = self.progress("witnesses", "Running the benchmarks")
        return [table, running, *self._witnesses(scenario), *_notes(scenario)]

    def _run_witnesses(self) -> None:
        inputs = self.store.scenario.canopy, self.store.scenario.mu0
        self.start("witnesses", inputs, [partial(sf.solve, *inputs, name) for name in sf.schemes.names(live=False)])

    def _witnesses(self, scenario: Scenario) -> list[Card]:
        solved = self.finished("witnesses", (scenario.canopy, scenario.mu0))
        if not solved:
            return []
        rows: list[Row] = []
        for name, result in zip(
            ("exact", *sf.schemes.names(live=False)), (results.point(scenario, "exact"), *solved), strict=True
        ):
            light = result.all_sky(self._fraction(scenario))
            spread = {x: f" ± {light.standard_error[x]:.5f}" if light.standard_error else "" for x in MAIN}
            cells = [Cell(float(getattr(light, x)), fixed(getattr(light, x), 5) + spread[x]) for x in MAIN]
            rows.append([sf.schemes.get(name).label, *cells])
        notes = " ".join(note for result in solved for note in result.notes)
        headers = ["Scheme", *(QUANTITIES[name].label for name in MAIN)]
        return [
            Table("witnesses", headers, rows, f"± is one standard error. {notes}", title="Independent checks of Exact")
        ]

    def _edge(self, scenario: Scenario) -> list[Card]:
        charts: list[Card] = []
        for index, light in enumerate(LIGHTS):

            def lines(case: Scenario, index: int = index) -> list[Line]:
                exact = results.gather(results.point(case, "exact")).values[index]
                errors = _along_edge(case.canopy, case.mu0)[:, index] - exact
                return [Line(QUANTITIES[x].label, _EDGES, errors[:, i], SHARE_COLOURS[i]) for i, x in enumerate(MAIN)]

            ghosts = map(build.ghost, lines(self.store.pinned)) if self.store.pinned else ()
            plot = build.curves(
                build.axis("mu_s", 0, 1), "Four-stream less exact (–)", [*ghosts, *lines(scenario)], at=scenario.mu_s
            )
            charts.append(Chart(f"edge-{light}", plot, title=f"{light.capitalize()} light", span=6, look="full"))
        return charts


def _notes(scenario: Scenario) -> list[Card]:
    notes = dict.fromkeys(note for name in SCHEME_LABELS for note in results.point(scenario, name).notes)
    return [Prose("scheme-notes", paragraphs(notes, "note"), look="bare")]


@lru_cache(maxsize=256)
def _along_lai(stand: sf.Canopy, mu0: float, scheme: str) -> Grid:
    return results.gather(sf.solve(stand.with_lai(results.LAI), mu0, scheme))


@lru_cache(maxsize=256)
def _along_sun(canopy: sf.Canopy, scheme: str) -> Grid:
    return results.gather(sf.solve(canopy, results.MU0, scheme))


@lru_cache(maxsize=64)
def _along_edge(canopy: sf.Canopy, mu0: float) -> Array:
    return read_only([results.gather(sf.solve(canopy, mu0, sf.schemes.FourStream(x))).values for x in _EDGES])
