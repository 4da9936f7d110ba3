"""Layers: edit the stack, and see the light inside it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.quantities import QUANTITIES, SUNLIT
from sunfleck.schemes import Scheme
from sunfleck.solving.profile import by_depth
from sunfleck.solving.results import mix
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Cell, Chart, Form, Prose, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Line, Plot
from sunfleck_dashboard.charts.style import BLUE, GREEN, ORANGE
from sunfleck_dashboard.controls import Control, button
from sunfleck_dashboard.failures import blamed_on, each_scheme, require_finite
from sunfleck_dashboard.pages.base import LIGHT, Equations, Page, scheme_equations
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.presets import LAYERED
from sunfleck_dashboard.state.scenario import MOST_LAYERS, Scenario
from sunfleck_dashboard.state.schemes import scheme_menu
from sunfleck_dashboard.words import fixed, paragraphs, percent, plain, signed

_ABSORBERS = {
    "absorption_sunlit": ("Sunlit", ORANGE),
    "absorption_shaded": ("Shaded", BLUE),
    "absorption": ("All", GREEN),
}
_PYTHON = """
light = sf.solve(canopy, mu0, scheme).all_sky({fraction!r})
simple = sf.solve(sf.as_uniform(canopy), mu0, scheme).all_sky({fraction!r})
numbers = {{name: float(getattr(light, name)) for name in {absorbed!r}}}
numbers["albedo_error_if_uniform"] = float(simple.albedo - light.albedo)
"""
_PYTHON_PROFILE = "profile = sf.profile(canopy, mu0, scheme)"


@lru_cache(maxsize=256)
def _profile(canopy: sf.Canopy, mu0: float, scheme: Scheme, at: float | None = None) -> dict[str, Array]:
    """At one depth, or all through with a point each side of a boundary, where absorption jumps."""
    edges = np.cumsum([layer.lai for layer in canopy.layers])
    depth = np.unique([*np.linspace(0, edges[-1], 33), *edges, *(edges * (1 - 1e-9))]) if at is None else at
    arrays, _ = by_depth(canopy, mu0, scheme, depth)
    require_finite([arrays[name] for name in ("beam", "down", "up", "absorption")])
    return {name: read_only(values) for name, values in arrays.items()}


class Layers(Page):
    key = "layers"
    title = "Layers"
    question = "What happens inside the canopy?"
    options = (
        *(button(key, preset.label, "Replace the canopy with this one.") for key, preset in LAYERED.items()),
        button("add", "Add a layer", "Split the chosen layer, or the lowest, in two.", "primary"),
        button("remove", "Remove", "Take away the chosen layer, or the lowest."),
        replace(LIGHT, default="all-sky"),
        scheme_menu("beside", "Beside", "A second scheme to draw beside the sidebar's.", "sellers"),
        Control("slider", "depth", "Depth of the polar plot", "0 is the top and 1 is the soil.", 0.3),
    )

    def handle(self, option: str, value: object) -> None:
        if option in LAYERED:
            self.store.set("preset", option)
        super().handle(option, value)

    def _add_layer(self) -> None:
        layers = list(self.store.scenario.layers)
        if len(layers) == MOST_LAYERS:
            raise ValueError(f"the dashboard holds {MOST_LAYERS} layers; the library takes up to 200")
        index = (self.store.chosen_layer or len(layers)) - 1
        layers[index : index + 1] = [replace(layers[index], share=layers[index].share / 2)] * 2
        self.store.scenario, self.store.layer = self.store.scenario.stacked(layers), index + 2

    def _remove_layer(self) -> None:
        scenario = self.store.scenario
        if len(layers := list(scenario.layers)) > 1:
            gone = layers.pop((self.store.chosen_layer or len(layers)) - 1)
            self.store.scenario = replace(scenario.stacked(layers), lai=round(scenario.lai * (1 - gone.share), 10))
            self.store.layer = min(self.store.layer, len(layers))

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"add": self._add_layer, "remove": self._remove_layer}

    def report(self) -> Report:
        scenario = self.store.scenario
        fraction = results.fraction_for(self["light"], scenario)
        light, simple = results.point(scenario).all_sky(fraction), results.uniform_point(scenario).all_sky(fraction)
        splits = schemes.can(scenario.scheme, "sunlit")
        names = SUNLIT if splits else ("absorptance",)
        with blamed_on(scenario.scheme):
            absorbed = {name: float(getattr(light, name)) for name in names}
            require_finite(list(absorbed.values()))
            uniform = _uniform_table(light, simple, (*results.MAIN, "absorbed_sunlit") if splits else results.MAIN)
        said = [f"**{percent(share)}**" for share in absorbed.values()]
        if splits:
            answer = f"Sunlit leaves absorb {said[0]} of the light and shaded leaves {said[1]}. "
        else:
            answer = f"Leaves absorb {said[0]} of the light. "  # the result's own note says why there is no more
        error = float(simple.albedo - light.albedo)
        if sf.as_uniform(scenario.canopy) == scenario.canopy:
            answer += "This canopy is uniform: add a layer, or try a preset."
        elif not schemes.can(scenario.scheme, "layers"):
            answer += "This scheme treats every canopy as uniform, so it cannot say what that costs."
        else:
            answer += f"Treated as uniform, with one-faced leaves, its albedo would be off by **{signed(error, 4)}**."
        code = _PYTHON.format(fraction=fraction, absorbed=names)
        if schemes.can(scenario.scheme, "profile"):
            code += _PYTHON_PROFILE
        drawn, notes = self._with_profiles(scenario)
        return Report(
            answer,
            [
                *self.forms(),
                *self._profiles(scenario, drawn, fraction),
                self._intensity(scenario, fraction),
                _stack_table(scenario, self.store.chosen_layer),
                uniform,
            ],
            absorbed | {"albedo_error_if_uniform": error},
            partial(snippet, scenario, code),
            notes,
        )

    def _with_profiles(self, scenario: Scenario) -> tuple[list[str], list[str]]:
        """Those of the two schemes that give the light by depth, and what there is to say of both."""

        def notes_on(name: str) -> list[str]:
            notes = list(results.point(scenario, name).notes)
            if schemes.can(name, "profile"):
                _profile(scenario.canopy, scenario.mu0, scenario.solver(name))  # to learn now if it fails
            else:
                notes.append(f"{plain(schemes.label(name))} does not give the light by depth, so it has no line here.")
            return notes

        found, failures = each_scheme([scenario.scheme, self["beside"]], notes_on)
        if self.store.pinned and not schemes.can(self.store.pinned.scheme, "profile"):
            failures.append("The pinned canopy's scheme gives only totals, so the pin has no line in these charts.")
        notes = dict.fromkeys([*failures, *(note for own in found.values() for note in own)])
        return [name for name in found if schemes.can(name, "profile")], list(notes)

    def equations(self) -> Equations:
        sunlit = (
            "**Sunlit leaves** absorb all that is absorbed of the beam, and their share of the diffuse absorption.",
            (r"f_{sun}(L) = e^{-K\Omega L}, \quad a_{sun} = a_{beam} + f_{sun}\,a_{diffuse}",),
        )
        return [sunlit, *scheme_equations(self.store.scenario.scheme, self["beside"])]

    def seconds(self) -> float:
        return self.seconds_for_maps(2, self["beside"])

    def forms(self) -> list[Form]:
        names = [*LAYERED, "add"]
        if len(self.store.scenario.layers) > 1:
            names.append("remove")
        if self.store.chosen_layer:
            names.append("layer_lai")
        return [self.form("editor", *names), self.form("tools", "light", "beside", "depth")]

    def _profiles(self, scenario: Scenario, drawn: list[str], fraction: float) -> list[Card]:
        if not drawn:
            advice = "To see the light at each depth, choose a scheme that gives it, such as Exact."
            return [Prose("no-profiles", paragraphs([advice]), span=9, look="roomy")]
        pinned = self.store.pinned
        if pinned and not schemes.can(pinned.scheme, "profile"):
            pinned = None
        deepest = max(scenario.lai, pinned.lai if pinned else 0, 0.05)
        depth = Axis("Leaf area above (m²/m²)", deepest, 0)
        edges = np.cumsum([layer.lai for layer in scenario.canopy.layers])[:-1]

        def summed(case: Scenario, scheme: str, *names: str) -> Line:
            with blamed_on(scheme):
                profile = _profile(case.canopy, case.mu0, case.solver(scheme))
            direct, diffuse = np.sum([profile[name] for name in names], axis=0)
            return build.scheme_line(scheme, mix(direct, diffuse, fraction), profile["depth"])

        def flux(*names: str) -> list[Line]:
            ghosts = [build.ghost(summed(pinned, pinned.scheme, *names))] if pinned else []
            return ghosts + [summed(scenario, scheme, *names) for scheme in drawn]

        def absorbers(case: Scenario, scheme: str) -> list[Line]:
            return [
                replace(summed(case, scheme, name), label=label, colour=colour)
                for name, (label, colour) in _ABSORBERS.items()
                if name == "absorption" or schemes.can(scheme, "sunlit")
            ]

        def chart(key: str, title: str, label: str, lines: list[Line]) -> Chart:
            across = build.fitted(label, [line.x for line in lines])
            guides = [build.guide([across.low, across.high], [edge, edge]) for edge in edges]
            return Chart(key, Plot(across, depth, (*guides, *lines)), title=title, span=3, look="tall")

        before = [build.ghost(line) for line in absorbers(pinned, pinned.scheme)] if pinned else []
        who = "Who absorbs it" if drawn[0] == scenario.scheme else f"Who absorbs it, by {schemes.label(drawn[0])}"
        return [
            chart("down", "Light going down", "Beam + diffuse flux (–)", flux("beam", "down")),
            chart("up", "Light going up", "Flux (–)", flux("up")),
            chart("absorption", who, "Absorption (per LAI)", before + absorbers(scenario, drawn[0])),
        ]

    def _intensity(self, scenario: Scenario, fraction: float) -> Chart:
        depth, lines = self["depth"] * scenario.canopy.lai, []
        for name, edges in (("exact", None), ("hemispheric", [0]), ("four-stream", [-scenario.mu_s, 0, scenario.mu_s])):
            profile = _profile(scenario.canopy, scenario.mu0, scenario.solver(name), depth)
            direct, diffuse = profile["intensity"][:, 0]
            angle, radius = np.degrees(np.arccos(profile["mu"])), np.asarray(mix(direct, diffuse, fraction))
            if edges is not None:  # an arc for each sector
                bounds = np.degrees(np.arccos([-1, *edges, 1]))
                angle, radius = np.linspace(bounds[:-1], bounds[1:], 12).T.ravel(), np.repeat(radius, 12)
            around, radius = (
                np.concatenate([angle, -angle[::-1], angle[:1]]),
                np.concatenate([radius, radius[::-1], radius[:1]]),
            )
            lines.append(build.scheme_line(name, around, radius))
        reach = build.fitted("", [line.y for line in lines]).high or 1
        plot = build.polar(
            "Angle from straight up (°)", QUANTITIES["intensity"].axis, reach, lines, ("going up", "going down")
        )
        return Chart("intensity", plot, title=f"Diffuse light at L = {depth:.2f}", span=3, look="tall")


def _stack_table(scenario: Scenario, chosen: int) -> Table:
    rows: list[Row] = []
    for number, (layer, stratum) in enumerate(zip(scenario.canopy.layers, scenario.layers, strict=True), start=1):
        leaf = stratum.leaves[scenario.band_index]
        optics = [f"{face.reflectance:.2f}, {face.transmittance:.2f}" for face in (leaf.upper, leaf.lower)]
        name = Cell(number, f"{number}←", "good") if number == chosen else Cell(number, str(number))
        tilt = Cell(layer.angles.mean_angle, f"{layer.angles.mean_angle:.0f}°")
        rows.append([name, f"{layer.lai:.2f}", tilt, *optics, f"{stratum.clumping:.2f}", f"{stratum.snow:.2f}"])
    headers = ["Layer", "LAI", "Mean tilt", "ρ, τ", "ρ′, τ′", "Clumping", "Snow"]
    return Table("stack", headers, rows, title="The layers, top first", span=6)


def _uniform_table(light: sf.Light, simple: sf.Light, names: Sequence[str]) -> Table:
    rows: list[Row] = []
    for name in names:
        true, flat = float(getattr(light, name)), float(getattr(simple, name))
        cells = (Cell(true, fixed(true, 4)), Cell(flat, fixed(flat, 4)), Cell(flat - true, signed(flat - true, 4)))
        rows.append([QUANTITIES[name].label, *cells])
    return Table(
        "uniform", ["Result", "As it is", "Uniform", "Error"], rows, title="What a uniform canopy loses", span=6
    )
