"""Compare: each scheme's error against another, or against the exact answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.quantities import LIGHTS, QUANTITIES
from sunfleck.schemes import Scheme
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Cell, Chart, Form, Prose, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.ranges import figure
from sunfleck_dashboard.charts.spec import Axis, Dots, Image, Line, Plot
from sunfleck_dashboard.charts.style import SHARE_COLOURS
from sunfleck_dashboard.controls import button, segments, select
from sunfleck_dashboard.failures import SchemeError, blamed_on, each_scheme
from sunfleck_dashboard.pages import witnesses
from sunfleck_dashboard.pages.base import LIGHT, Equations, Page, scheme_equations
from sunfleck_dashboard.pages.comparison import MATTERS, Comparison, named
from sunfleck_dashboard.pages.explore import canopy_map
from sunfleck_dashboard.results import MAIN, Grid
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import scheme_menu
from sunfleck_dashboard.state.settings import EVERYTHING
from sunfleck_dashboard.words import fixed, paragraphs, signed

#: How far the colours of the fixed ranges reach, for albedo. The other shares' errors are larger.
_REACH: dict[str, dict[str, float]] = {
    "absolute": {"narrow": 0.005, "medium": MATTERS, "wide": 0.1},
    "relative": {"narrow": 4, "medium": 20, "wide": 40},
}
_WIDER = {"albedo": 1, "transmittance": 2.5, "absorptance": 2.5}
_ROWS = ("first", "second")
#: The controls of each view.
_TOOLS = {
    "maps": ("light", "measure", "range"),
    "curves": ("share", "reference"),
    "ranking": ("light", "reference", "witnesses"),
    "edge": (),
}
_FOUR_STREAM = sf.schemes.FourStream.name
_INITIALS = "CLM is the Community Land Model. GRTS is the generalised radiative transfer scheme."
_EDGES = read_only(np.linspace(0.05, 0.95, 10))
_PYTHON = """
def {share}(scheme):
    return sf.solve(canopy, mu0, scheme).all_sky({fraction!r}).{share}

numbers = {{name{suffix}: float({share}(name) - {share}({reference!r})) for name in {schemes!r}}}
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
            {"fit": "Fit the errors", "narrow": "Narrow", "medium": "Medium", "wide": "Wide"},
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

    def uses(self) -> frozenset[str]:
        names, reference, light, _ = self._comparison()
        unused = {"scheme"}
        if _FOUR_STREAM not in (*names, reference):
            unused.add("mu_s")
        if light != "all-sky":
            unused.add("diffuse_fraction")
        if light == "diffuse":
            unused |= {"two_soils", "soil_albedo_direct"}
            if self["view"] != "maps":  # there it moves the marker
                unused.add("mu0")
        return EVERYTHING - unused

    def forms(self) -> list[Form]:
        if self["view"] != "maps":
            return [self.form("views", "view", *_TOOLS[self["view"]])]
        tools = _TOOLS["maps"] if self._comparison().names else ("light",)
        return [self.form("views", "view", *tools), self.form("schemes", *_ROWS, "reference", span=7)]

    def report(self) -> Report:
        scenario, comparison = self.store.scenario, self._comparison()
        names, reference, light, share = comparison
        sentences = [comparison.opening(scenario)]
        errors, failures = each_scheme(names, partial(comparison.error, scenario))
        if self["view"] == "edge":
            sentences.append(f"The sector edge is at μs = {scenario.mu_s:.3g}.")
        sentences += comparison.in_words(errors, self.store.pinned)
        if self["view"] == "maps" and reference in (self[row] for row in _ROWS):
            sentences.append(f"{named(reference)} against itself is 0 everywhere.")
        suffix = "" if share == "albedo" else f" {share}"  # in a download, a scheme's bare name is its error in albedo
        code = _PYTHON.format(
            suffix=f" + {suffix!r}" if suffix else "",
            share=share,
            fraction=results.fraction_for(light, scenario),
            reference=scenario.method(reference),
            schemes=[scenario.method(name) for name in errors],
            first=scenario.method(next(iter(errors), reference)),
        )
        view = {"maps": self._maps, "curves": self._curves, "ranking": self._ranking, "edge": self._edge}
        return Report(
            " ".join(sentences + failures),
            [*self.forms(), *view[self["view"]](scenario)],
            {scenario.method(name) + suffix: error for name, error in errors.items()},
            partial(snippet, scenario, code),
            [] if reference == "exact" else results.point(scenario, reference).notes,
        )

    def equations(self) -> Equations:
        return scheme_equations(*sf.schemes.names())

    def _comparison(self) -> Comparison:
        view, reference = self["view"], self["reference"]
        if view == "edge":
            return Comparison([_FOUR_STREAM], "exact", "direct")
        names = dict.fromkeys(self[row] for row in _ROWS) if view == "maps" else sf.schemes.names(live=True)
        others = [name for name in names if name != reference]
        if view == "curves":
            return Comparison(others, reference, "direct", self["share"])
        return Comparison(others, reference, self["light"])

    def _maps(self, scenario: Scenario) -> list[Card]:
        images, notes = {}, {}
        unmarked = replace(scenario, lai=1, mu0=1)  # those two move only the marker
        options = self["reference"], self["light"], self["measure"], self["range"], schemes.users_schemes()
        for row in _ROWS:
            try:
                notes[row] = results.point(scenario, self[row]).notes
                images[row] = _images(unmarked, self[row], *options)
            except SchemeError as error:
                notes[row] = (str(error),)
        columns = [build.sharing_a_range(column) for column in zip(*images.values(), strict=True)]
        rows = dict(zip(images, zip(*columns, strict=True), strict=True))
        hint = f"Red is more than {named(self['reference'])} gives, and blue is less. "
        hint += "Each quantity has one range for both schemes, so darker is further off."
        cards: list[Card] = [Prose("colours", paragraphs([hint], "hint"), span=5, look="bare")]
        for row in _ROWS:
            for name, image in zip(MAIN, rows.get(row, ()), strict=False):
                title = f"{schemes.label(self[row])}: {name}{_worst(image)}"
                plot = canopy_map(image, scenario, self.store.pinned)
                cards.append(Chart(f"{row}-{name}", plot, title=title, span=4, look="short live-title"))
            if notes[row]:
                cards.append(Prose(f"{row}-notes", paragraphs(notes[row], "note"), look="bare"))
        return cards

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

        def plot(x: Axis, lines: Sequence[Line], at: float) -> Plot:
            whole = [line.y for line in lines if line.label.startswith(schemes.label(self["reference"]))]
            return build.curves(x, build.closely_fitted(label, whole, [line.y for line in lines]), lines, at=at)

        direct, diffuse, of_sun = zip(*rows, strict=True)
        by_lai, by_sun = build.axis("lai", 0, results.LAI[-1]), build.axis("mu0", 0, 1)
        plots = {  # with a fixed number of digits, so that no title wraps in a drag
            f"Direct light, at μ₀ = {scenario.mu0:.2f}": plot(by_lai, direct, scenario.lai),
            "Diffuse light, whatever the sun": plot(by_lai, diffuse, scenario.lai),
            f"Direct light, at LAI {scenario.lai:.2f}": plot(by_sun, of_sun, scenario.mu0),
        }
        charts = [
            Chart(f"curves-{i}", x, title=title, span=4, look="full") for i, (title, x) in enumerate(plots.items())
        ]
        return [*charts, _notes(scenario, failures)]

    def _ranking(self, scenario: Scenario) -> list[Card]:
        comparison = self._comparison()

        def cell(value: float, text: str, albedo: bool = True) -> Cell:
            return Cell(float(value), text, "bad" if albedo and abs(value) > MATTERS else "")

        def worst_and_row(name: str) -> tuple[float, Row]:
            errors = _error_maps(scenario, name, self["reference"], self["light"])
            worst, rms = np.nanmax(np.abs(errors), axis=(1, 2)), np.sqrt(np.nanmean(errors**2, axis=(1, 2)))
            here = comparison.error(scenario, name)
            cells = [cell(x[i], fixed(x[i], 4), albedo=i == 0) for i in range(len(MAIN)) for x in (worst, rms)]
            return worst[0], [schemes.label(name), cell(here, signed(here, 4)), *cells]

        ranked, failures = each_scheme(comparison.names, worst_and_row)
        table = Table(
            "ranking",
            ["Scheme", "Albedo here", *(f"{kind} {name}" for name in MAIN for kind in ("Worst", "RMS"))],
            [row for _, row in sorted(ranked.values(), key=lambda entry: entry[0])],
            "Worst and RMS (root mean square) are over LAI 0 to 8 and μ₀ 0.02 to 1. The order is by the worst albedo. "
            f"Shaded albedo errors exceed {MATTERS}.",
            title=f"Errors against {schemes.label(self['reference'])}, best first",
        )
        running = self.progress("witnesses", "Running the benchmarks")
        done = self.finished("witnesses", witnesses.inputs(scenario))
        checks = [witnesses.table(scenario, done, results.fraction_for(self["light"], scenario))] if done else []
        return [table, running, *checks, _notes(scenario, failures)]

    def _run_witnesses(self) -> None:
        scenario = self.store.scenario
        self.start("witnesses", witnesses.inputs(scenario), witnesses.steps(scenario))

    def _edge(self, scenario: Scenario) -> list[Card]:
        def errors(case: Scenario) -> tuple[Array, Array]:
            """Some sector edges with the case's own among them, and the errors as (edge, light, share)."""
            own, exact = (results.gather(results.point(case, name)).values for name in (_FOUR_STREAM, "exact"))
            edges, first = np.unique([case.mu_s, *_EDGES], return_index=True)
            return edges, np.concatenate([[own], _along_edge(case.canopy, case.mu0)])[first] - exact

        def lines(case: Scenario, light: int) -> list[Line]:
            edges, values = errors(case)
            return [Line(QUANTITIES[x].label, edges, values[:, light, i], SHARE_COLOURS[i]) for i, x in enumerate(MAIN)]

        charts: list[Card] = []
        for index, light in enumerate(LIGHTS):
            ghosts = map(build.ghost, lines(self.store.pinned, index)) if self.store.pinned else ()
            now, at = lines(scenario, index), scenario.mu_s
            dots = [Dots("", [at], [np.interp(at, np.asarray(x.x), np.asarray(x.y))], x.colour, 11) for x in now]
            plot = build.curves(build.axis("mu_s", 0, 1), "Four-stream less exact (–)", [*ghosts, *now], dots, at)
            charts.append(Chart(f"edge-{light}", plot, title=f"{light.capitalize()} light", span=6, look="full"))
        return charts


def _error_maps(scenario: Scenario, name: str, reference: str, light: str, measure: str = "absolute") -> Array:
    own, other = (results.maps(scenario, x).under(results.fraction_for(light, scenario)) for x in (name, reference))
    if measure == "absolute":
        return own - other
    # Where the reference is all but 0, as absorptance is on bare soil, a ratio would magnify mere rounding.
    return np.where(np.abs(own - other) < 1e-9, 0, 100 * (own - other) / np.maximum(np.abs(other), 1e-6))


@lru_cache(maxsize=32)
def _images(
    scenario: Scenario, name: str, reference: str, light: str, measure: str, extent: str, _registered: object
) -> tuple[Image, ...]:
    """A row of maps. They are kept so that moving the marker fits nothing again."""

    def image(share: str, errors: Array) -> Image:
        label = f"Difference in {share}" + (" (%)" if measure == "relative" else "")
        if (measure, extent) == ("absolute", "fit"):
            return build.share_difference_image(label, read_only(errors))
        reach = None if extent == "fit" else _WIDER[share] * _REACH[measure][extent]
        return build.difference_image(label, read_only(errors), reach)

    return tuple(map(image, MAIN, _error_maps(scenario, name, reference, light, measure)))


def _worst(image: Image) -> str:
    if image.constant is not None:
        return ""
    size = float(f"{np.nanmax(np.abs(image.values)):.2g}")
    return f" · max {figure(size) if size < 1000 else '≥1000'}{image.unit}"


def _notes(scenario: Scenario, failures: list[str]) -> Card:
    own, _ = each_scheme(sf.schemes.names(live=True), lambda name: results.point(scenario, name).notes)
    notes = dict.fromkeys([*failures, *(note for notes in own.values() for note in notes)])
    return Prose("scheme-notes", paragraphs(notes, "note") + paragraphs([_INITIALS], "footnote"), look="bare")


@lru_cache(maxsize=256)
def _along_lai(stand: sf.Canopy, mu0: float, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(stand.with_lai(results.LAI), mu0, scheme))


@lru_cache(maxsize=256)
def _along_sun(canopy: sf.Canopy, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(canopy, results.MU0, scheme))


@lru_cache(maxsize=64)
def _along_edge(canopy: sf.Canopy, mu0: float) -> Array:
    return read_only([results.gather(sf.solve(canopy, mu0, sf.schemes.FourStream(x))).values for x in _EDGES])
