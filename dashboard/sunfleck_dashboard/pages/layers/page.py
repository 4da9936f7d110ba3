"""The page itself: its controls, its sentence and its numbers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import sunfleck as sf
from sunfleck.basics.quantities import SUNLIT
from sunfleck.site.light import PHOTONS_PER_JOULE
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Form, Report
from sunfleck_dashboard.controls import Control, button, segments
from sunfleck_dashboard.failures import blamed_on, each_scheme, require_finite
from sunfleck_dashboard.pages.base import LIGHT, Equations, scheme_equations
from sunfleck_dashboard.pages.layers import overview
from sunfleck_dashboard.pages.layers.by_height import PROFILE, PROFILE_OPTIONS, ByHeight
from sunfleck_dashboard.pages.layers.depths import Inside
from sunfleck_dashboard.pages.layers.sun_and_shade import UNITS, SunAndShade
from sunfleck_dashboard.pages.onward import TO_SHORT_CUTS
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.presets import LAYERED
from sunfleck_dashboard.state.scenario import MOST_LAYERS
from sunfleck_dashboard.state.schemes import scheme_menu
from sunfleck_dashboard.state.settings import EVERYTHING, idle_options
from sunfleck_dashboard.words import percent, plain, signed

_PYTHON = """
light = sf.solve(canopy, mu0, scheme).all_sky({fraction!r})
simple = sf.solve(sf.as_uniform(canopy), mu0, scheme).all_sky({fraction!r})
{profile}numbers = {{}}
"""
_PYTHON_PROFILE = "profile = sf.profile(canopy, mu0, scheme)\n"
_FOR_THE_BEAM = frozenset({"mu0", "two_soils", "soil_albedo_direct"})


class Layers(ByHeight):
    key = "layers"
    title = "Layers"
    question = "What happens inside the canopy?"
    onward = TO_SHORT_CUTS
    options = (
        *(button(key, preset.label, "Replace the canopy with this one.") for key, preset in LAYERED.items()),
        button("add", "Add a layer", "Split the chosen layer, or the lowest, in two.", "primary"),
        button("remove", "Remove", "Take away the chosen layer, or the lowest."),
        segments(
            "view",
            "View",
            "Two schemes side by side, or beam and diffuse light apart with what each leaf absorbs.",
            {"overview": "Overview", "sun-and-shade": "Sun and shade"},
        ),
        replace(LIGHT, default="all-sky"),
        scheme_menu("beside", "Beside", "A second scheme to draw beside the sidebar's.", "sellers"),
        Control("slider", "depth", "Depth of the polar plot", "0 is the top and 1 is the soil.", 0.3),
        Control(
            "slider",
            "flux",
            "This band's flux on level ground (W/m²)",
            "The incoming flux: sun and sky together, above the canopy, in this band alone. "
            "A clear summer noon brings about 400 W/m² of visible light, and a little more near-infrared.",
            400.0,
            low=1,
            high=1200,
            step=1,
        ),
        segments("unit", "Unit", f"Energy, or photons at {PHOTONS_PER_JOULE} micromoles to the joule.", UNITS),
        *PROFILE_OPTIONS,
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
        return {"add": self._add_layer, "remove": self._remove_layer, **super().buttons()}

    @property
    def _overview(self) -> bool:
        return bool(self["view"] == "overview")

    @property
    def _now(self) -> Inside:
        return Inside(self.store.scenario, self["light"], self.store.scenario.scheme)

    def uses(self) -> frozenset[str]:
        idle = set[str]()
        if self["light"] != "all-sky":
            idle.add("diffuse_fraction")
        # A diffuse fraction of 1 folds nothing, or its slider would move from under the mouse.
        if self["light"] == "diffuse":
            idle |= _FOR_THE_BEAM
        # The overview's polar plot has the four-stream and matched schemes, whichever is chosen.
        if not self._overview:
            idle |= idle_options(self.store.scenario.scheme)
        return EVERYTHING - idle

    def forms(self) -> list[Form]:
        scenario, names = self.store.scenario, [*LAYERED, "add"]
        if len(scenario.layers) > 1:
            names.append("remove")
        if self.store.chosen_layer:
            names.append("layer_lai")
        names.append(PROFILE.key)
        tools = ["beside", "depth"] if self._overview else ["flux", *(["unit"] if scenario.band == "visible" else [])]
        return [self.form("editor", *names), self.form("tools", "view", "light", *tools, look="bare narrow")]

    def seconds(self) -> float:
        return self.seconds_for_maps(2, *([self["beside"]] if self._overview else []))

    def report(self) -> Report:
        now, scenario, pinned = self._now, self.store.scenario, self.store.pinned
        simple = results.uniform_point(scenario).all_sky(now.fraction)
        numbers = _numbers(now, simple)
        drawn, notes = _with_profiles(now, [scenario.scheme, *([self["beside"]] if self._overview else [])])
        pin = Inside(pinned, now.light, pinned.scheme) if pinned else None
        if pin and not pin.has_profile:
            pin = None
            notes.append("The pinned canopy's scheme gives only totals, so the pin has no line in these charts.")
        (editor, tools), (above, below) = self.forms(), self.profile_cards()
        cards: list[Card] = [editor, *above, tools]
        if self._overview:
            answer = _who_absorbs(now) + _cost_of_uniform(now, simple)
            cards += overview.profiles(now, drawn, pin)
            cards.append(overview.intensity(now, self["depth"]))
            cards += [overview.stack_table(scenario, self.store.chosen_layer), overview.uniform_table(now, simple)]
        else:
            view = SunAndShade(now, pin, self["flux"], self["unit"] if scenario.band == "visible" else "watts")
            answer = view.answer()
            cards += view.cards()
            numbers |= view.numbers()
            notes += view.notes()
        cards += below
        code = _PYTHON.format(fraction=now.fraction, profile=_PYTHON_PROFILE if now.has_profile else "")
        code += "".join(f'numbers["{name}"] = {python}\n' for name, (_, python) in numbers.items())
        return Report(
            answer if scenario.lai else "There are **no leaves**, so all the light reaches the soil.",
            cards,
            {name: value for name, (value, _) in numbers.items()},
            partial(snippet, scenario, code),
            notes,
        )

    def equations(self) -> Equations:
        groups: Equations = []
        if self._now.has_sunlit:
            groups.append(_SUNLIT_LEAVES)
        if not self._overview:
            groups.append(_IN_WATTS)
        return groups + scheme_equations(self.store.scenario.scheme, *([self["beside"]] if self._overview else []))


_SUNLIT_LEAVES = (
    "**Sunlit leaves** absorb all that is absorbed of the beam, and as much diffuse light as a shaded leaf beside "
    "them. This is for one layer. In a stack, KΩL is summed over the layers above. Where Ω would lift the "
    "share past 1, every leaf is sunlit, and they share the beam. K is the scheme’s own. Beer’s scheme has ρ in "
    "place of ω, and Norman’s takes each slice at its middle.",
    (
        r"f_{sun} = \Omega\,e^{-K\Omega L}, \quad L_{sun} = \int_0^{\mathrm{LAI}} f_{sun}\,dL",
        r"a_{sun} = a_{shade} + (1 - \omega)(1 - f)\,K",
    ),
)
_IN_WATTS = (
    "**In watts and in photons.** The mean for a group of leaves is what they absorb, over their area.",
    (rf"W = F_0\,A/L_A, \quad Q = {PHOTONS_PER_JOULE}\,W",),
)


def _numbers(now: Inside, simple: sf.Light) -> dict[str, tuple[float, str]]:
    """Each number that both views give, with the Python that gives it."""
    light, names = now.totals, (*SUNLIT, "absorptance") if now.has_sunlit else ("absorptance",)
    with blamed_on(now.scheme):
        numbers = {name: (float(getattr(light, name)), f"float(light.{name})") for name in names}
        require_finite([value for value, _ in numbers.values()])
    numbers["albedo_error_if_uniform"] = float(simple.albedo - light.albedo), "float(simple.albedo - light.albedo)"
    if now.has_sunlit and now.has_profile:
        sunlit = float(now["sunlit_lai"][-1])
        numbers["sunlit_lai"] = sunlit, "float(profile.sunlit_lai[-1])"
        numbers["shaded_lai"] = now.scenario.lai - sunlit, 'canopy.lai - numbers["sunlit_lai"]'
    return numbers


def _who_absorbs(now: Inside) -> str:
    light, band = now.totals, now.scenario.band
    if now.has_sunlit:
        sunlit, shaded = (percent(float(getattr(light, name))) for name in SUNLIT)
        return f"Sunlit leaves absorb **{sunlit}** of the {band} light and shaded leaves **{shaded}**. "
    # If it is the scheme that cannot tell sun from shade, the result's own note says so.
    who = "With no sunbeam, every leaf is in shade. They" if now.fraction == 1 else "Leaves"
    return f"{who} absorb **{percent(float(light.absorptance))}** of the {band} light. "


def _cost_of_uniform(now: Inside, simple: sf.Light) -> str:
    if sf.as_uniform(now.scenario.canopy) == now.scenario.canopy:
        return "This canopy is uniform: add a layer, or try a preset."
    layers = now.scenario.canopy.layers
    if len({replace(layer, lai=1) for layer in layers}) == 1 < len(layers) and not layers[0].leaf.two_faced:
        return "Its layers are alike, so they act as one."
    if not schemes.can(now.scheme, "layers"):
        return "This scheme treats every canopy as uniform, so it cannot say what that costs."
    error = signed(float(simple.albedo - now.totals.albedo), 4)
    return f"Treated as uniform, with one-faced leaves, its albedo would be off by **{error}**."


def _with_profiles(now: Inside, names: list[str]) -> tuple[list[Inside], list[str]]:
    """Those of the schemes that give the light by depth, and what there is to say of them all."""

    def notes_on(name: str) -> list[str]:
        notes, inside = list(results.point(now.scenario, name).notes), replace(now, scheme=name)
        if inside.has_profile:
            notes += inside.profile_notes  # and to learn now if it fails
        else:
            notes.append(f"{plain(schemes.label(name))} does not give the light by depth, so it has no line here.")
        return notes

    found, failures = each_scheme(names, notes_on)
    notes = dict.fromkeys([*failures, *(note for own in found.values() for note in own)])
    return [replace(now, scheme=name) for name in found if schemes.can(name, "profile")], list(notes)
