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
from sunfleck_dashboard.cards import Card, Cell, Chart, Form, Prose, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Line, Plot
from sunfleck_dashboard.charts.style import BLUE, ORANGE, SKY, scheme_style
from sunfleck_dashboard.controls import Control, button, segments, select
from sunfleck_dashboard.failures import SchemeError, blamed_on, require_finite
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import HIGHEST_LAI, LOWEST_SUN, Scenario
from sunfleck_dashboard.words import fixed, paragraphs, plain, signed
from sunfleck_dashboard.work import effort

_SAMPLES, _SEED, _PARTS = 1024, 0, 16
_NAMES = {name: f"{QUANTITIES[name].label} {QUANTITIES[name].symbol}".strip() for name in INPUTS}
_LIMITS = {name: (QUANTITIES[name].low, QUANTITIES[name].high) for name in INPUTS}
_LIMITS |= {"lai": (0, HIGHEST_LAI), "mu0": (LOWEST_SUN, 1), "clumping": (0.2, 1.2)}
_ENDS = ("low", "high")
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


def _end(name: str, end: str) -> Control:
    low, high = _LIMITS[name]
    label = _NAMES[name] if end == "low" else f"{_NAMES[name]} to"
    return Control("number", f"{name}_{end}", label, f"The {end} end of its range.", low=low, high=high, look=end)


def _gives(scheme: str, output: str) -> bool:
    return output not in SUNLIT or schemes.can(scheme, "sunlit")


def _lacks_sunlit(scheme: str) -> str:
    return f"{plain(schemes.label(scheme))} does not tell sunlit leaves from shaded."


def _upright(names: list[str]) -> Axis:
    return Axis("", len(names) - 0.4, -0.6, names=tuple(names))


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
        select("across", "Across", "The map's horizontal input.", _NAMES, "lai"),
        select("upward", "Upward", "The map's vertical input.", _NAMES, "chi"),
        button("run", "Run Sobol", "Vary all inputs together. It takes a few seconds.", "primary"),
        button("follow", "Default ranges", "Drop your edits, so that the ranges follow the canopy again."),
        *(_end(name, end) for name in INPUTS for end in _ENDS),
    )

    def _study(self) -> Study:
        scenario = self.store.scenario
        return Study(scenario.canopy, scenario.mu0, scenario.diffuse_fraction, scenario.solver(), self["output"])

    def _ranges(self) -> dict[str, tuple[float, float]]:
        scenario, ranges = self.store.scenario, {}
        for name, defaults in Study(scenario.canopy, scenario.mu0, scenario.diffuse_fraction).ranges().items():
            ends = [x if (own := self[f"{name}_{end}"]) == "" else own for end, x in zip(_ENDS, defaults, strict=True)]
            ranges[name] = (min(ends), max(ends))
        return ranges

    def _default_ranges(self) -> None:
        self.forget(*(f"{name}_{end}" for name in INPUTS for end in _ENDS))

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"run": self._run_sobol, "follow": self._default_ranges}

    def seconds(self) -> float:
        maps = 11 if self["view"] == "map" else 4.5
        if self["output"] in SUNLIT:
            maps *= 2
        if self.store.scenario.stand.layers[0].scattering.follows_leaf:
            maps *= 5  # varying σ or χL can sharpen the scattering peak far beyond this canopy's own
        return effort.with_schemes(maps * effort.one_map(self.store.scenario), [self.store.scenario.scheme])

    def forms(self) -> list[Form]:
        if self["view"] == "map":
            return [self.form("tools", "view", "output", "across", "upward")]
        tools = ["view", "output", "run"] if self["view"] == "sobol" else ["view", "output"]
        ranges = self._ranges()
        ends = [
            replace(self.controls[f"{name}_{end}"], default=value)
            for name in INPUTS
            for end, value in zip(_ENDS, ranges[name], strict=True)
        ]
        editor = self.form("ranges", *ends, "follow", look="pairs", title="How unsure are you?", span=4)
        return [self.form("tools", *tools), editor]

    def report(self) -> Report:
        scheme = self.store.scenario.scheme
        if not _gives(scheme, self["output"]):
            return Report(f"{_lacks_sunlit(scheme)} Choose another output, or another scheme.", self.forms())
        with blamed_on(scheme):
            return self._report(self._study(), self._ranges())

    def _report(self, study: Study, ranges: Ranges) -> Report:
        scenario = self.store.scenario
        bars = study.tornado(ranges)
        require_finite(bars["swing"].values)
        names, swings, base = bars["input"].values.tolist(), bars["swing"].values, float(bars["base"])
        # With exact chosen, the scheme that a land model would really run is the one worth weighing.
        scheme = "sellers" if scenario.scheme == "exact" else scenario.scheme
        own, exact = (getattr(results.all_sky(scenario, name), study.output) for name in (scheme, "exact"))
        spread = np.sqrt((swings**2).sum() / 12)  # of uniform inputs, if their effects were straight lines
        answer = (
            f"**{_NAMES[names[0]]}** matters most. All the ranges together spread "
            f"the result, {fixed(base, 4)}, by about "
            f"**±{fixed(spread, 4)}**. {plain(schemes.label(scheme))} is off by **{signed(own - exact, 4)}** here, "
            f"so **a better {'scheme' if abs(own - exact) > spread else 'measurement'}** is worth more."
        )
        tools, *editor = self.forms()
        more = ""
        if self["view"] == "tornado":
            cards = [tools, _tornado(bars), *editor, _slopes(study, ranges)]
        elif self["view"] == "sobol":
            first, *rest = self._sobol(study, ranges)
            cards = [tools, self.progress("sobol", "Running Sobol"), first, *editor, *rest]
            more = "indices, error = study.sobol(ranges), study.scheme_error(ranges)"
        else:
            cards = [tools, self._map(study)]
        listed = "\n".join(f"    {name!r}: {ends!r}," for name, ends in ranges.items())
        code = _PYTHON.format(output=study.output, ranges=listed, more=more)
        return Report(
            answer, cards, dict(zip(names, swings, strict=True)), partial(snippet, scenario, code), study.notes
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
        study, ranges = self._study(), self._ranges()
        steps: list[Any] = [partial(_sobol_part, study, ranges, part) for part in range(_PARTS)]
        others = [name for name in schemes.live_labels() if name != "exact"]
        steps += [partial(_scheme_error, study, ranges, scenario, name) for name in others]
        inputs = study, ranges, schemes.users_schemes()
        self.start("sobol", inputs, steps, partial(_sobol_result, study, others), seconds=5 * self.seconds())

    def _sobol(self, study: Study, ranges: Ranges) -> list[Card]:
        done = self.finished("sobol", (study, ranges, schemes.users_schemes()))
        if not done:
            text = (
                f"**Run Sobol** varies all {len(INPUTS)} inputs together over these ranges, in "
                f"{_SAMPLES * (len(INPUTS) + 2):,} runs. It shows each input's share of the spread, and sets the "
                "spread beside each scheme's own error. Run it again whenever you change the canopy or a range."
            )
            return [Prose("sobol-waiting", paragraphs([text]), span=8, look="roomy")]
        indices, by_scheme, failures = done
        spread, errors = float(indices["spread"]), list(by_scheme.values())
        names = ["Spread from the inputs", *(f"Error of {schemes.label(name)}" for name in by_scheme)]
        colours = ["muted", *(scheme_style(name)[0] for name in by_scheme)]
        bars = tuple(
            Bars(name, i, x, colour)
            for i, (name, x, colour) in enumerate(zip(names, [spread, *errors], colours, strict=True))
        )
        plot = Plot(
            build.fitted("Standard deviation, or RMS error (–)", [spread, errors], 1e-6), _upright(names), bars=bars
        )
        worse = [schemes.label(name) for name, error in by_scheme.items() if error > spread]
        verdict = (
            f"A better scheme is worth more if you run {' or '.join(worse)}"
            if worse
            else "Better measurements are worth more than any change of scheme"
        )
        return [
            _indices(indices),
            Chart("spread", plot, legend=False, title=verdict, look="short"),
            Prose("sobol-notes", paragraphs([*indices.notes.splitlines(), *failures], "note"), look="bare"),
        ]

    def _map(self, study: Study) -> Card:
        across, upward = self["across"], self["upward"]
        if across == upward:
            return Prose("same", paragraphs(["Choose two different inputs."], "note"), look="bare")
        # LAI and μ0 cost almost nothing for each further node. The others each need a new solution.
        nodes = {x: np.linspace(*_LIMITS[x], 41 if x in ("lai", "mu0") else 11) for x in (upward, across)}
        values = study.heatmap(**nodes).values
        values = np.where(np.isfinite(values), values, np.nan)
        span = build.fitted("", [values])
        image = build.share_image(study.output, values, span.low, span.high)
        axes = build.axis(across, *_LIMITS[across]), build.axis(upward, *_LIMITS[upward])
        plot = Plot(*axes, image=image, marker=(study.base[across], study.base[upward]))
        return Chart("map", plot, title=QUANTITIES[study.output].label, look="full")


def _tornado(bars: xr.Dataset) -> Chart:
    names, base = [_NAMES[name] for name in bars["input"].values], float(bars["base"])
    changes = [bars[end].values - base for end in _ENDS]
    reach = build.round_up(max(np.abs(changes).max(), 1e-6))
    plot = Plot(
        Axis("Change in the result (–)", -reach, reach),
        _upright(names),
        (build.guide([0, 0], [-0.6, len(names) - 0.4]),),
        bars=tuple(
            Bars(f"At the {end} end", np.arange(len(names)) + offset, change, colour, width=0.38)
            for end, change, colour, offset in zip(_ENDS, changes, (BLUE, ORANGE), (-0.19, 0.19), strict=True)
        ),
    )
    return Chart("tornado", plot, title="Each input alone, at the ends of its range", span=8, look="tall")


def _slopes(study: Study, ranges: Ranges) -> Table:
    slopes = list(study.derivatives().values())
    require_finite(slopes)
    rows: list[Row] = [
        ["Value", *(Cell(x, f"{x:.3g}".replace("-", "−")) for x in study.base.values())],
        ["∂ result / ∂ input", *(Cell(x, signed(x, 4)) for x in slopes)],
    ]
    return Table(
        "slopes",
        ["Input", *(QUANTITIES[x].symbol or QUANTITIES[x].label for x in ranges)],
        rows,
        title="Local derivatives",
    )


def _indices(found: xr.Dataset) -> Chart:
    found = found.sortby("total", ascending=False)
    place, bars, whiskers = np.arange(found.sizes["input"]), [], []
    for name, label, colour, offset in (("first_order", "First-order", SKY, -0.19), ("total", "Total", BLUE, 0.19)):
        bars.append(Bars(label, place + offset, found[name].values, colour, width=0.38))
        ends = np.vstack([found[f"{name}_interval"].values, np.full(len(place), np.nan)]).T.ravel()
        whiskers.append(Line("95 % interval", ends, np.repeat(place + offset, 3), width=1.5))
    plot = Plot(
        Axis("Share of the variance (–)", -0.05, 1.1),
        _upright([_NAMES[x] for x in found["input"].values]),
        tuple(whiskers),
        bars=tuple(bars),
    )
    return Chart("indices", plot, title="Sobol indices", span=8, look="tall")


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
