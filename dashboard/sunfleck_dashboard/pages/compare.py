"""Compare: each scheme's error against another, or against the exact answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.quantities import LIGHTS, QUANTITIES
from sunfleck.schemes import Scheme
from sunfleck.solving.results import mix_errors
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Cell, Chart, Form, Prose, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line
from sunfleck_dashboard.charts.style import SHARE_COLOURS
from sunfleck_dashboard.controls import button, segments, select
from sunfleck_dashboard.failures import SchemeError, blamed_on, each_scheme
from sunfleck_dashboard.pages.base import LIGHT, Equations, Page, scheme_equations
from sunfleck_dashboard.pages.explore import canopy_map
from sunfleck_dashboard.results import MAIN, Grid
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import scheme_menu
from sunfleck_dashboard.words import fixed, paragraphs, plain, signed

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
errors = sf.sweep(canopy, {first!r}, **axes) - sf.sweep(canopy, {reference!r}, **axes)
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
        scheme_menu("first", "First", "The scheme in the upper row.", "sellers"),
        scheme_menu("second", "Second", "The scheme in the lower row.", "four-stream"),
        scheme_menu("reference", "Against", "The scheme that is taken away.", "exact"),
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
        if self["view"] in ("curves", "ranking"):
            names = sf.schemes.names(live=True)
            return self.seconds_for_maps(0.6 * len(names), *names)
        return self.seconds_for_maps(
            3 if self["view"] == "edge" else 1.7, self["first"], self["second"], self["reference"]
        )

    def forms(self) -> list[Form]:
        forms = [self.form("views", "view", *_TOOLS[self["view"]])]
        if self["view"] == "maps":
            forms.append(self.form("schemes", "first", "second", "reference"))
        return forms

    def report(self) -> Report:
        scenario, reference = self.store.scenario, self["reference"]
        albedo = results.gather(results.point(scenario, reference)).under(self._fraction(scenario))[0]
        pair = [self["first"], self["second"]]
        errors, failures = each_scheme(pair, lambda name: float(self._error_here(scenario, name)[0]))
        solved = [name for name in pair if name in errors]
        sentences = [
            f"{plain(schemes.label(reference))} gives this canopy {'an' if self['light'] == 'all-sky' else 'a'} "
            f"{self['light']} albedo of **{fixed(albedo, 4)}**."
        ]
        said = [f"{plain(schemes.label(x))} is off by **{signed(errors[x], 4)}**{self._was(x)}" for x in solved]
        if said:
            sentences.append(f"{'; '.join(said)}.")
        if not failures:
            verdict = _VERDICTS[len([name for name in pair if abs(errors[name]) > MATTERS])]
            sentences.append(f"{verdict} the {MATTERS} that matters to a climate model.")
        code = _PYTHON.format(
            fraction=self._fraction(scenario),
            reference=scenario.method(reference),
            schemes=[scenario.method(name) for name in solved],
            first=scenario.method(solved[0] if solved else reference),
        )
        view = {"maps": self._maps, "curves": self._curves, "ranking": self._ranking, "edge": self._edge}
        return Report(
            " ".join(sentences + failures),
            [*self.forms(), *view[self["view"]](scenario)],
            {scenario.method(name): error for name, error in errors.items()},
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
        if not self.store.pinned:
            return ""
        try:
            return f" (pinned {signed(self._error_here(self.store.pinned, name)[0], 4)})"
        except SchemeError:
            return " (it fails on the pinned canopy)"

    def _error_maps(self, scenario: Scenario, name: str, relative: bool = False) -> Array:
        own, other = (results.maps(scenario, x).under(self._fraction(scenario)) for x in (name, self["reference"]))
        # Where the reference is all but 0, as absorptance is on bare soil, a ratio means nothing.
        return 100 * (own - other) / np.maximum(np.abs(other), 1e-6) if relative else own - other

    def _maps(self, scenario: Scenario) -> list[Card]:
        cards: list[Card] = []
        for row in ("first", "second"):
            try:
                cards += self._row_of_maps(scenario, row)
                notes = results.point(scenario, self[row]).notes
            except SchemeError as error:
                notes = (str(error),)
            if notes:
                cards.append(Prose(f"{row}-notes", paragraphs(notes, "note"), look="bare"))
        return cards

    def _row_of_maps(self, scenario: Scenario, row: str) -> list[Card]:
        label, reaches = _REACH[self["measure"]]
        errors = self._error_maps(scenario, self[row], self["measure"] == "relative")
        charts: list[Card] = []
        for name, values, wider in zip(MAIN, errors, (1, 2.5, 2.5), strict=True):
            image = build.difference_image(label, values, wider * reaches[self["range"]])
            plot = canopy_map(image, scenario, self.store.pinned)
            size = np.nanmax(np.abs(values))
            worst = f"{size:.0f}\u202f%" if self["measure"] == "relative" else fixed(size)
            title = f"{schemes.label(self[row])}: {name} · max {worst}"
            charts.append(Chart(f"{row}-{name}", plot, title=title, span=4, look="short"))
        return charts

    def _curves(self, scenario: Scenario) -> list[Card]:
        row, label = MAIN.index(self["share"]), QUANTITIES[self["share"]].axis

        def lines(case: Scenario, name: str) -> list[Line]:
            """A scheme's line in each of the three charts."""
            direct, diffuse = _along_lai(case.stand, case.mu0, case.solver(name)).values[:, row]
            by_sun = _along_sun(case.canopy, case.solver(name)).values[0, row]
            curves = ((results.LAI, direct), (results.LAI, diffuse), (results.MU0, by_sun))
            return [build.scheme_line(name, x, y) for x, y in curves]

        drawn, failures = each_scheme(sf.schemes.names(live=True), partial(lines, scenario))
        rows = list(drawn.values())
        if pinned := self.store.pinned:
            with blamed_on(self["reference"]):
                rows.insert(0, [build.ghost(line) for line in lines(pinned, self["reference"])])
        direct, diffuse, of_sun = zip(*rows, strict=True)
        by_lai, by_sun = build.axis("lai", 0, results.LAI[-1]), build.axis("mu0", 0, 1)
        plots = {
            f"Direct light, at μ₀ = {scenario.mu0:g}": build.curves(by_lai, label, direct, at=scenario.lai),
            "Diffuse light, whatever the sun": build.curves(by_lai, label, diffuse, at=scenario.lai),
            f"Direct light, at LAI {scenario.lai:.3g}": build.curves(by_sun, label, of_sun, at=scenario.mu0),
        }
        charts = [
            Chart(f"curves-{i}", x, title=title, span=4, look="full") for i, (title, x) in enumerate(plots.items())
        ]
        return [*charts, _notes(scenario, failures)]

    def _ranking(self, scenario: Scenario) -> list[Card]:
        def cell(value: float, text: str, albedo: bool = True) -> Cell:
            return Cell(float(value), text, "bad" if albedo and abs(value) > MATTERS else "")

        def worst_and_row(name: str) -> tuple[float, Row]:
            errors = self._error_maps(scenario, name)
            worst, rms = np.nanmax(np.abs(errors), axis=(1, 2)), np.sqrt(np.nanmean(errors**2, axis=(1, 2)))
            here = self._error_here(scenario, name)[0]
            cells = [cell(x[i], fixed(x[i], 4), albedo=i == 0) for i in range(len(MAIN)) for x in (worst, rms)]
            return worst[0], [schemes.label(name), cell(here, signed(here, 4)), *cells]

        others = [name for name in sf.schemes.names(live=True) if name != self["reference"]]
        ranked, failures = each_scheme(others, worst_and_row)
        table = Table(
            "ranking",
            ["Scheme", "Albedo here", *(f"{kind} {name}" for name in MAIN for kind in ("Worst", "RMS"))],
            [row for _, row in sorted(ranked.values(), key=lambda entry: entry[0])],
            f"Worst and RMS are over LAI 0 to 8 and μ₀ 0.02 to 1. Shaded albedo errors exceed {MATTERS}.",
            title=f"Errors against {schemes.label(self['reference'])}, best first",
        )
        running = self.progress("witnesses", "Running the benchmarks")
        return [table, running, *self._witnesses(scenario), _notes(scenario, failures)]

    def _run_witnesses(self) -> None:
        scenario = self.store.scenario
        steps = [partial(_witness, scenario, name) for name in sf.schemes.names(live=False)]
        self.start("witnesses", _witnessed(scenario), steps)

    def _witnesses(self, scenario: Scenario) -> list[Card]:
        done = self.finished("witnesses", _witnessed(scenario))
        if not done:
            return []
        fraction = self._fraction(scenario)
        rows = [witness.row(fraction) for witness in (_witness(scenario, "exact"), *done) if witness.shares]
        notes = ["± is one standard error.", *(note for witness in done for note in witness.notes)]
        headers = ["Scheme", *(QUANTITIES[name].label for name in MAIN)]
        return [Table("witnesses", headers, rows, " ".join(notes), title="Independent checks of Exact")]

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


def _notes(scenario: Scenario, failures: list[str]) -> Card:
    own, _ = each_scheme(sf.schemes.names(live=True), lambda name: results.point(scenario, name).notes)
    notes = dict.fromkeys([*failures, *(note for notes in own.values() for note in notes)])
    return Prose("scheme-notes", paragraphs(notes, "note"), look="bare")


def _witnessed(scenario: Scenario) -> object:
    """What the benchmarks' results depend on."""
    return scenario.canopy, scenario.mu0, schemes.users_schemes()


class _Witness(NamedTuple):
    """A slow scheme's answer as plain numbers, which can pass between processes, or a note on why it has none."""

    name: str
    shares: Grid | None
    standard_errors: Array | None
    notes: tuple[str, ...]

    def row(self, fraction: float) -> Row:
        assert self.shares
        cells = [Cell(float(share), fixed(share, 5)) for share in self.shares.under(fraction)]
        if self.standard_errors is not None:
            direct, diffuse = self.standard_errors
            spreads = np.asarray(mix_errors(direct, diffuse, fraction))
            cells = [replace(x, text=f"{x.text} ± {spread:.5f}") for x, spread in zip(cells, spreads, strict=True)]
        return [schemes.label(self.name), *cells]


def _witness(scenario: Scenario, name: str) -> _Witness:
    try:
        result = results.point(scenario, name)
    except SchemeError as error:
        return _Witness(name, None, None, (str(error),))
    sun, sky = result.direct.standard_error, result.diffuse.standard_error
    errors = np.array([[light[x] for x in MAIN] for light in (sun, sky)]) if sun and sky else None
    return _Witness(name, results.gather(result), errors, result.notes)


@lru_cache(maxsize=256)
def _along_lai(stand: sf.Canopy, mu0: float, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(stand.with_lai(results.LAI), mu0, scheme))


@lru_cache(maxsize=256)
def _along_sun(canopy: sf.Canopy, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(canopy, results.MU0, scheme))


@lru_cache(maxsize=64)
def _along_edge(canopy: sf.Canopy, mu0: float) -> Array:
    return read_only([results.gather(sf.solve(canopy, mu0, sf.schemes.FourStream(x))).values for x in _EDGES])
