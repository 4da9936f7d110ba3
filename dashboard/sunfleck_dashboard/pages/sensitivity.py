"""Sensitivity: which input matters most, and whether it matters more than the scheme."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES, SUNLIT
from sunfleck.sensitivity.sobol import Ranges
from sunfleck.sensitivity.study import INPUTS, OUTPUTS, Study
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.controls import Control, button, segments, select
from sunfleck_dashboard.failures import SchemeError, blamed_on, each_scheme, require_finite
from sunfleck_dashboard.pages import sensitivity_charts as charts
from sunfleck_dashboard.pages.base import EVERY_SCHEME, Equations, Page
from sunfleck_dashboard.pages.sensitivity_charts import ENDS, LIMITS, NAMES, RESULTS
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import EVERYTHING, idle_options
from sunfleck_dashboard.words import fixed, paragraphs, plain, signed, unmarked
from sunfleck_dashboard.work import effort

_SAMPLES, _SEED, _PARTS = 1024, 0, 16
_NOISE = 1e-12
_NONE_SUNLIT = "With no beam no leaf is sunlit, so **sunlit leaves absorb nothing**."
_RANGE_OPTIONS = tuple(f"{name}_{end}" for name in INPUTS for end in ENDS)
_PYTHON = """
study = sf.sensitivity.Study(canopy, mu0, diffuse_fraction, scheme, output={output!r})
ranges = {{
{ranges}
}}
tornado = study.tornado(ranges)
numbers = dict(zip(tornado.input.values.tolist(), tornado.swing.values.tolist()))
slopes = study.derivatives()
{more}
"""
_MAP_PYTHON = """
study = sf.sensitivity.Study(canopy, mu0, diffuse_fraction, scheme, output={output!r})
values, here = study.heatmap({axes}), float(study.evaluate())
numbers = {{"here": here, "least": min(here, float(values.min())), "most": max(here, float(values.max()))}}
"""


def _end(name: str, end: str) -> Control:
    low, high = LIMITS[name]
    label = NAMES[name] if end == "low" else f"{NAMES[name]} to"
    return Control("number", f"{name}_{end}", label, f"The {end} end of its range.", low=low, high=high, look=end)


def _gives(scheme: str, output: str) -> bool:
    return output not in SUNLIT or schemes.can(scheme, "sunlit")


def _lacks_sunlit(scheme: str) -> str:
    return f"{plain(schemes.label(scheme))} does not tell sunlit leaves from shaded."


class Sensitivity(Page):
    key = "sensitivity"
    title = "Sensitivity"
    question = "What matters most?"
    options = (
        segments(
            "view",
            "View",
            "Each input alone, all at once, or a map of two.",
            {"tornado": "One at a time", "sobol": "All at once (Sobol)", "map": "Map of two"},
        ),
        select("output", "Output", "The all-sky result to study.", {x: QUANTITIES[x].label for x in OUTPUTS}),
        select("across", "Across", "The map's horizontal input.", NAMES, "lai"),
        select("upward", "Upward", "The map's vertical input.", NAMES, "chi"),
        button("run", "Run Sobol", "Vary all inputs together. It takes a few seconds.", "primary"),
        EVERY_SCHEME,
        button("follow", "Default ranges", "Drop your edits, so that the ranges follow the canopy again."),
        *(_end(name, end) for name in INPUTS for end in ENDS),
    )

    def _output(self) -> str:
        """The chosen one. With no beam, the shaded leaves are all the leaves."""
        no_beam = self.store.scenario.diffuse_fraction == 1
        return "absorptance" if no_beam and self["output"] == "absorbed_shaded" else str(self["output"])

    def _none_sunlit(self) -> bool:
        """The library calls the leaves on the sun's line sunlit even if no beam comes along it. A page must not."""
        return bool(self["output"] == "absorbed_sunlit" and self.store.scenario.diffuse_fraction == 1)

    def _study(self) -> Study:
        scenario = self.store.scenario
        return Study(scenario.canopy, scenario.mu0, scenario.diffuse_fraction, scenario.solver(), self._output())

    def _ranges(self) -> dict[str, tuple[float, float]]:
        scenario, ranges = self.store.scenario, {}
        for name, defaults in Study(scenario.canopy, scenario.mu0, scenario.diffuse_fraction).ranges().items():
            ends = [x if (own := self[f"{name}_{end}"]) == "" else own for end, x in zip(ENDS, defaults, strict=True)]
            ranges[name] = (min(ends), max(ends))
        return ranges

    def _approximations(self) -> list[str]:
        return [name for name in schemes.weighed(self.store.scenario.scheme, self["every_scheme"]) if name != "exact"]

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"run": self._run_sobol, "follow": partial(self.forget, *_RANGE_OPTIONS)}

    def uses(self) -> frozenset[str]:
        scheme = self.store.scenario.scheme
        if not _gives(scheme, self["output"]):
            return frozenset({"scheme"})
        return EVERYTHING - {"pin"} - idle_options(scheme, *(self._approximations() if self["view"] == "sobol" else ()))

    def seconds(self) -> float:
        maps = 11 if self["view"] == "map" else 4.5
        if self["output"] in SUNLIT:
            maps *= 2
        if self.store.scenario.stand.layers[0].scattering.follows_leaf:
            maps *= 5  # varying σ or χL can sharpen the scattering peak far beyond this canopy's own
        names = [self.store.scenario.scheme]
        if self["view"] == "sobol":
            maps, names = maps + 1, [*names, *self._approximations()]
        return effort.with_schemes(maps * effort.one_map(self.store.scenario), names)

    def forms(self) -> list[Form]:
        if not _gives(self.store.scenario.scheme, self["output"]):
            return [self.form("tools", "output")]
        if self["view"] == "map":
            return [self.form("tools", "view", "output", "across", "upward", look="bare narrow")]
        tools = ["view", "output", "every_scheme", "run"] if self["view"] == "sobol" else ["view", "output"]
        ranges = self._ranges()
        ends = [
            replace(self.controls[f"{name}_{end}"], default=value)
            for name in INPUTS
            for end, value in zip(ENDS, ranges[name], strict=True)
        ]
        undo = ["follow"] if any(self[option] != "" for option in _RANGE_OPTIONS) else []
        editor = self.form("ranges", *ends, *undo, look="pairs", title="How unsure are you?", span=4)
        return [self.form("tools", *tools), editor]

    def report(self) -> Report:
        scheme = self.store.scenario.scheme
        if not _gives(scheme, self["output"]):
            return Report(f"{_lacks_sunlit(scheme)} Choose another output, or another scheme.", self.forms())
        if self._none_sunlit():
            tools, *editor = self.forms()  # they stay, so that nothing moves under a drag
            advice = paragraphs(["There is nothing to draw. Lower the diffuse fraction, or choose another output."])
            return Report(_NONE_SUNLIT, [tools, Prose("nothing", advice, span=8 if editor else 12), *editor])
        with blamed_on(scheme):
            study = self._study()
            report = self._map_report(study) if self["view"] == "map" else self._report(study, self._ranges())
        if study.output == self["output"]:
            return report
        no_beam = "With no beam every leaf is in shade, so this is what all the leaves absorb."
        return replace(report, notes=(no_beam, *report.notes))

    def _report(self, study: Study, ranges: Ranges) -> Report:
        scenario = self.store.scenario
        bars = study.tornado(ranges)
        require_finite(bars["swing"].values)
        names, swings, base = bars["input"].values.tolist(), bars["swing"].values, float(bars["base"])
        # With exact chosen, the scheme that a land model would really run is the one worth weighing.
        scheme = "sellers" if scenario.scheme == "exact" else scenario.scheme
        error = _error_here(scenario, study.output, scheme)
        spread = float(np.sqrt((swings**2).sum() / 12))  # of uniform inputs, if their effects were straight lines
        first = f"**{NAMES[names[0]]}** matters most" if swings[0] > _NOISE else "**No input** matters here"
        worth = ", so **better measurements** are worth more than a better scheme"
        if abs(error) > spread:
            worth = ", so **a better scheme** is worth more than better measurements"
        answer = (
            f"{first} in the {scenario.band}. "
            f"All the ranges together spread the {RESULTS[study.output]}, {fixed(base, 4)}, "
            f"by about **±{fixed(spread, 4)}**. "
            f"{plain(scenario.label(scheme))} is off by **{signed(error, 4)}** here"
            f"{worth if fixed(abs(error), 4) != fixed(spread, 4) else ''}."
        )
        tools, editor = self.forms()
        more = ""
        if self["view"] == "tornado":
            cards = [tools, charts.tornado(bars, study.output), editor, charts.slopes_table(study, ranges)]
        else:
            done = self.finished("sobol", self._sobol_inputs())
            cards = [tools, self.progress("sobol", "Running Sobol")]
            cards += _after_sobol(editor, study.output, *done) if done else self._before_sobol(bars, spread, editor)
            more = "indices, error = study.sobol(ranges), study.scheme_error(ranges)"
        listed = "\n".join(f"    {name!r}: {ends!r}," for name, ends in ranges.items())
        code = _PYTHON.format(output=study.output, ranges=listed, more=more)
        return Report(
            answer, cards, dict(zip(names, swings, strict=True)), partial(snippet, scenario, code), study.notes
        )

    def _before_sobol(self, bars: xr.Dataset, spread: float, editor: Form) -> list[Card]:
        """Quick estimates stand where the run's results will, so that all that goes into it has an effect on show."""
        text = (
            f"These are quick estimates. **Run Sobol** varies all {len(INPUTS)} inputs together, in "
            f"{_SAMPLES * (len(INPUTS) + 2):,} runs. Run it again whenever you change the canopy or a range."
        )
        scenario, output = self.store.scenario, self._output()
        names = [name for name in self._approximations() if _gives(name, output)]
        errors, failures = each_scheme(names, lambda name: abs(_error_here(scenario, output, name)))
        title = "The spread, beside each scheme's error for this one canopy"
        return [
            Prose("sobol-waiting", paragraphs([text]), look="bare"),
            charts.tornado(bars, output),
            editor,
            charts.spread_chart("errors-here", title, f"Spread or error, {RESULTS[output]} (–)", spread, errors),
            Prose("sobol-notes", paragraphs(failures, "note"), look="bare"),
        ]

    def _map_report(self, study: Study) -> Report:
        nodes = {name: charts.map_nodes(name, study.output) for name in (self["upward"], self["across"])}
        here, values = float(study.evaluate()), study.heatmap(**nodes).values
        values = np.where(np.isfinite(values), values, np.nan)
        require_finite(here)
        both = np.append(values, here)
        numbers = {"here": here, "least": float(np.nanmin(both)), "most": float(np.nanmax(both))}
        said = [f"**{fixed(x, 4)}**" for x in numbers.values()]
        span = f"stays at {said[1]}" if said[1] == said[2] else f"runs from {said[1]} to {said[2]}"
        limits = QUANTITIES[study.output]
        if numbers["least"] < limits.low - 1e-4 or numbers["most"] > limits.high + 1e-4:
            span += ". Part of that is impossible, so the scheme fails there"
        # The study's own notes add one on leaves that stand in for these where χL varies.
        notes = study.notes if "chi" in nodes else results.point(self.store.scenario).notes
        axes = ", ".join(f"{name}=np.linspace({x[0]:g}, {x[-1]:g}, {len(x)})" for name, x in nodes.items())
        return Report(
            f"In the {self.store.scenario.band}, the {RESULTS[study.output]} is {said[0]} for this canopy. "
            f"Across the {'map' if len(nodes) > 1 else 'chart'}, it {span}.",
            [*self.forms(), charts.map_chart(study, nodes, values)],
            numbers,
            partial(snippet, self.store.scenario, _MAP_PYTHON.format(output=study.output, axes=axes)),
            (*notes, *charts.map_notes(study, nodes)),
        )

    def equations(self) -> Equations:
        return [
            (
                "**Sobol indices** share out the variance of a result Y. The first-order index is what an input does "
                "alone, and the total adds what it does with others.",
                (
                    r"S_i = \mathrm{Var}(E[Y|X_i])/\mathrm{Var}(Y), \quad T_i = 1 - "
                    r"\mathrm{Var}(E[Y|X_{\sim i}])/\mathrm{Var}(Y)",
                ),
            ),
            (
                "**Leaves** vary by ω and σ, which are independent and keep ρ + τ ≤ 1.",
                (r"\rho = \omega(1 - \sigma), \quad \tau = \omega\sigma",),
            ),
        ]

    def _run_sobol(self) -> None:
        scenario = self.store.scenario
        if not _gives(scenario.scheme, self["output"]):
            raise ValueError(_lacks_sunlit(scenario.scheme).removesuffix("."))
        if self._none_sunlit():
            raise ValueError(unmarked(_NONE_SUNLIT).removesuffix("."))
        study, ranges = self._study(), self._ranges()
        steps: list[Any] = [partial(_sobol_part, study, ranges, part) for part in range(_PARTS)]
        others = self._approximations()
        steps += [partial(_scheme_error, study, ranges, scenario, name) for name in others]
        finish = partial(_sobol_result, study, others)
        self.start("sobol", self._sobol_inputs(), steps, finish, seconds=5 * self.seconds())

    def _sobol_inputs(self) -> object:
        """All that a run depends on. It weighs several schemes, whose options count whichever is chosen."""
        return self._study(), self._ranges(), tuple(map(self.store.scenario.solver, self._approximations()))


def _error_here(scenario: Scenario, output: str, scheme: str) -> float:
    own, exact = (getattr(results.all_sky(scenario, name), output) for name in (scheme, "exact"))
    require_finite(own)
    return float(own - exact)


def _after_sobol(
    editor: Form, output: str, indices: xr.Dataset, errors: dict[str, float], failures: list[str]
) -> list[Card]:
    spread = float(indices["spread"])
    worse = [schemes.label(name) for name, error in errors.items() if error > spread]
    which = " or ".join(worse) if len(worse) <= 3 else f"any of the {len(worse)} with longer bars"
    verdict = (
        f"A better scheme is worth more than better measurements if you run {which}"
        if worse
        else "Better measurements are worth more than any change among these schemes"
    )
    notes = paragraphs([*indices.notes.splitlines(), *failures], "note")
    notes += paragraphs(["The spread is a standard deviation, and each error is a root mean square."], "footnote")
    return [
        charts.indices_chart(indices, output),
        editor,
        charts.spread_chart("spread", verdict, f"Spread or error, {RESULTS[output]} (–)", spread, errors),
        Prose("sobol-notes", notes, look="bare"),
    ]


def _sobol_part(study: Study, ranges: Ranges, part: int) -> tuple[Array, Array]:
    """Some of the runs. They are dealt out in order of χL, so that each part needs few geometries."""
    points = {name: values.ravel() for name, values in study._design(ranges, _SAMPLES, _SEED).items()}
    own = np.array_split(np.argsort(points["chi"], kind="stable"), _PARTS)[part]
    return own, study.evaluate(**{name: values[own] for name, values in points.items()})


def _scheme_error(study: Study, ranges: Ranges, scenario: Scenario, name: str) -> float | str:
    """A scheme's RMS error, or a sentence on why it has none."""
    if not _gives(name, study.output):
        return _lacks_sunlit(name)
    try:
        with blamed_on(name):
            error = replace(study, scheme=scenario.solver(name)).scheme_error(ranges)
            require_finite(error)
    except SchemeError as failure:
        return str(failure)
    return error


def _sobol_result(study: Study, names: list[str], done: list[Any]) -> tuple[xr.Dataset, dict[str, float], list[str]]:
    """The indices, the errors of the schemes that gave one, and sentences on the others."""
    places, parts = (np.concatenate(column) for column in zip(*done[:_PARTS], strict=True))
    indices = study._indices(list(INPUTS), parts[np.argsort(places)].reshape(-1, _SAMPLES), _SEED)
    found = dict(zip(names, done[_PARTS:], strict=True))
    errors = {name: error for name, error in found.items() if not isinstance(error, str)}
    return indices, errors, [sentence for sentence in found.values() if isinstance(sentence, str)]
