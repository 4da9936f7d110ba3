"""Every way to change a scenario, by name. Sliders, links and lessons all go through this table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.angles.trigonometric import lowest_point
from sunfleck.basics.naming import text_form
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy.leaf import BANDS, LEAF_FIELDS
from sunfleck_dashboard.controls import Choice, Control, Value, segments, select, slider
from sunfleck_dashboard.state import geometry
from sunfleck_dashboard.state.families import families, family_choice
from sunfleck_dashboard.state.presets import PRESETS
from sunfleck_dashboard.state.scenario import (
    HIGHEST_CLUMPING,
    HIGHEST_LAI,
    LOWEST_CLUMPING,
    LOWEST_SUN,
    SCHEME_OPTIONS,
    Scenario,
    Soil,
    Stratum,
    takes_option,
)
from sunfleck_dashboard.state.schemes import scheme_menu
from sunfleck_dashboard.state.shapes import SHAPE_KEYS, SLIDERS, numbers_of, with_number
from sunfleck_dashboard.state.stands import STANDS, matching_stand
from sunfleck_dashboard.state.sun import ZENITH, with_zenith, zenith_of


class Setting(NamedTuple):
    """`get` and `put` also take the chosen layer: its number from 1, or 0 for all."""

    control: Control
    get: Callable[[Scenario, int], Value]
    put: Callable[[Scenario, int, Any], Scenario]


_LONGEST_ANGLES = 1500
_SAME_FACE = {
    "leaf_reflectance": "leaf_transmittance",
    "leaf_transmittance": "leaf_reflectance",
    "underside_reflectance": "underside_transmittance",
    "underside_transmittance": "underside_reflectance",
}
COEFFICIENTS = tuple(f"trigonometric_{letter}" for letter in "abcdefg")


def stratum(scenario: Scenario, layer: int) -> Stratum:
    """The layer whose values the controls show."""
    return scenario.layers[max(layer - 1, 0)]


def layer_choice(scenario: Scenario) -> Control:
    numbers = {str(number): str(number) for number in range(1, len(scenario.layers) + 1)}
    help = "The layer that the leaf controls change. Layer 1 is the top."
    return replace(segments("layer", "Edit layer", help, {"0": "All", **numbers}), look="named")


def _replaced(items: tuple[Any, ...], index: int, item: object) -> tuple[Any, ...]:
    return (*items[:index], item, *items[index + 1 :])


def _whole(control: Control) -> Setting:
    key = control.key
    return Setting(control, lambda s, _: getattr(s, key), lambda s, _, value: replace(s, **{key: value}))


def _of_layer(control: Control, get: Callable[[Stratum], Value], put: Callable[[Stratum, Any], Stratum]) -> Setting:
    return Setting(
        control,
        lambda s, layer: get(stratum(s, layer)),
        lambda s, layer, value: s.with_layers(layer, lambda x: put(x, value)),
    )


def _layer_field(control: Control) -> Setting:
    key = control.key
    return _of_layer(control, lambda x: getattr(x, key), lambda x, value: replace(x, **{key: value}))


def _with_leaves(scenario: Scenario, layer: int, change: Callable[[sf.Leaf], sf.Leaf]) -> Scenario:
    band = scenario.band_index
    return scenario.with_layers(layer, lambda x: replace(x, leaves=_replaced(x.leaves, band, change(x.leaves[band]))))


def _leaf(scenario: Scenario, layer: int) -> sf.Leaf:
    return stratum(scenario, layer).leaves[scenario.band_index]


def _optics(name: str) -> Setting:
    """The slider for ρ, τ, ρ′ or τ′. The other of the face's two gives way, to keep their sum within 1."""
    field, partner = LEAF_FIELDS[name], LEAF_FIELDS[_SAME_FACE[name]]

    def both_faces(leaf: sf.Leaf) -> dict[str, float]:
        return dict(zip(LEAF_FIELDS.values(), map(float, (*leaf.upper, *leaf.lower)), strict=True))

    def change(leaf: sf.Leaf, value: float) -> sf.Leaf:
        values = both_faces(leaf)
        values[field] = value
        values[partner] = min(values[partner], round(1 - value, 14))
        if name.startswith("underside") or leaf._own_underside:
            return sf.Leaf(**values)
        return sf.Leaf(values["reflectance"], values["transmittance"])

    return Setting(
        slider(name, step=0.005),
        lambda s, layer: both_faces(_leaf(s, layer))[field],
        lambda s, layer, value: _with_leaves(s, layer, lambda leaf: change(leaf, value)),
    )


def _with_soil(scenario: Scenario, **changes: Any) -> Scenario:
    return replace(scenario, soils=_replaced(scenario.soils, scenario.band_index, replace(scenario.soil, **changes)))


def _coloured(colour: str) -> tuple[Soil, ...]:
    return tuple(Soil(float(sf.presets.soil_albedo(int(colour), band))) for band in BANDS)


_COLOURS = {_coloured(str(number)): str(number) for number in range(1, 21)}


def _shape(family: str, place: int) -> Setting:
    return _of_layer(
        SLIDERS[family][place],
        lambda x: numbers_of(x.angles, family)[place],
        lambda x, value: replace(x, angles=with_number(x.angles, family, place, value)),
    )


def _coefficient(place: int) -> Setting:
    def put(layer: Stratum, value: float) -> Stratum:
        numbers = np.array(numbers_of(layer.angles, "trigonometric"))
        numbers[place] = value
        # The constant term gives way, to keep the distribution from going negative or vanishing.
        numbers[0] = np.ceil(round((numbers[0] - min(lowest_point(numbers)[0], 0)) * 1e4, 9)) / 1e4
        if not numbers.any():
            numbers[0] = 0.05
        return replace(layer, angles=text_form("trigonometric", *numbers))

    letter = "abcdefg"[place]
    term = {0: "Constant", 1: "cos θ"}.get(place, f"cos {place}θ")
    control = Control(
        "slider",
        COEFFICIENTS[place],
        term,
        f"Coefficient {letter} of the sum of cosines that shapes the leaf angles. "
        "The constant rises if the share of leaves at any tilt would go negative.",
        symbol=letter,
        low=-2 if place else 0,
        high=2 if place else 12,
        step=0.05,
    )
    return _of_layer(control, lambda x: numbers_of(x.angles, "trigonometric")[place], put)


def _put_family(layer: Stratum, name: str) -> Stratum:
    if name == "chi":
        return replace(layer, angles=text_form("chi", round(sf.angles.get(layer.angles).effective_chi, 2)))
    if name == "mean":
        return replace(layer, angles=text_form("mean", round(sf.angles.get(layer.angles).mean_angle)))
    return replace(layer, angles=families().get(name, layer.angles))


def _put_layer_lai(scenario: Scenario, layer: int, lai: float) -> Scenario:
    areas = [x.share * scenario.lai for x in scenario.layers]
    index = max(layer - 1, 0)
    others = sum(areas) - areas[index]
    squeeze = min(1, (HIGHEST_LAI - lai) / others) if others > 0 else 1  # the other layers give way
    areas = [lai if i == index else area * squeeze for i, area in enumerate(areas)]
    stacked = scenario.stacked([replace(x, share=area) for x, area in zip(scenario.layers, areas, strict=True)])
    return replace(stacked, lai=round(sum(areas), 10))


def _of_crowns(control: Control) -> Setting:
    field = control.key.removeprefix("crown_")
    return Setting(control, lambda s, _: getattr(s.crowns, field), lambda s, _, x: geometry.with_size(s, field, x))


class _AnglesText(Control):
    def read(self, given: object) -> Value:
        if len(str(given)) > _LONGEST_ANGLES:
            raise ValueError(f"{self.key} has {len(str(given))} characters, but may have {_LONGEST_ANGLES}")
        angles = sf.angles.get(str(given))
        # χL = ±1 is a fixed angle, as is a mean of 0° or 90°, but the slider that set it should stay.
        if str(given).startswith("mean"):
            return text_form("mean", angles.mean_angle)
        return text_form("chi", angles.ross_index) if str(given).startswith("chi") else str(angles)


class _EvenNumber(Control):
    def read(self, given: object) -> Value:
        number = float(super().read(given))
        if number % 2:
            raise ValueError(f"{self.key} is {number:g}, but must be an even number from {self.low:g} to {self.high:g}")
        return int(number)


_LAWS = {
    "bi-lambertian": "Matt leaves (bi-Lambertian)",
    "isotropic": "Even all round (isotropic)",
    "hg": "Peaked (Henyey–Greenstein)",
    "linear": "Lopsided (linear)",
}
_CUSTOM = Choice("custom", "Custom")
_SECTOR_EDGE = "The four-stream scheme splits light into steep and shallow. This cosine marks where they meet."
_CLUMPING = f"{QUANTITIES['clumping'].help} It acts on even leaves: the trees of the Crowns page take no notice of it."
_STREAMS = "How many streams of diffuse light the matched scheme follows: half go up, and half go down."
_LEAVES = {
    "green": "Green (summer)",
    "young": "Young (spring)",
    "dark": "Dark (evergreen)",
    "yellow": "Yellow (autumn)",
    "red": "Red (autumn)",
    "dry": "Dry (dead)",
}
_LEAF_SPECTRUM = "The leaves’ reflectance and transmittance at each wavelength, in every layer and on both faces."
_SOIL_SPECTRUM = "The soil’s albedo at each wavelength."

_TABLE = (
    Setting(
        Control(
            "select",
            "preset",
            "Plant type",
            "Ready-made leaf optics and angles: from the Community Land Model (CLM5), "
            "from its successor (CTSM 5.4), or from the papers.",
            choices=(_CUSTOM, *(Choice(key, x.label, x.group) for key, x in PRESETS.items())),
            look="wide",
        ),
        lambda *_: "custom",
        lambda s, _, key: PRESETS[key].apply(s) if key in PRESETS else s,
    ),
    _whole(
        segments(
            "band", "Band", "Each band keeps its own leaf and soil values.", {band: band.capitalize() for band in BANDS}
        )
    ),
    Setting(
        Control("check", "two_faced", "Underside differs", "Let lower faces reflect and transmit in their own way."),
        lambda s, layer: _leaf(s, layer)._own_underside,
        lambda s, layer, on: _with_leaves(s, layer, lambda x: sf.Leaf(*x.upper, *(x.lower if on else ()))),
    ),
    *map(_optics, LEAF_FIELDS),
    _of_layer(
        Control(
            "select",
            "family",
            "Leaf angles",
            "How the leaves are tilted. The Leaves page draws each kind.",
            choices=tuple(map(family_choice, families())),
            look="two-lines",
        ),
        lambda x: x.angles.partition(":")[0],
        _put_family,
    ),
    _layer_field(
        _AnglesText("text", "angles", "Leaf angles", "The distribution's text form, such as chi:0.25 or fixed:40.")
    ),
    _of_layer(
        slider(
            "chi",
            help="How far the leaves are from random: −1 is upright, 0 is random and +1 is flat. "
            "Fixed, measured, Verhoef and beta leaves show the χL of ellipsoidal ones with their mean tilt. "
            "Moving this replaces other kinds of leaf angles.",
        ),
        lambda x: round(sf.angles.get(x.angles).effective_chi, 4),
        lambda x, value: replace(x, angles=text_form("chi", value)),
    ),
    *(_shape(family, place) for family, sliders in SLIDERS.items() for place in range(len(sliders))),
    *map(_coefficient, range(len(COEFFICIENTS))),
    _whole(slider("lai", high=HIGHEST_LAI, step=0.05)),
    Setting(
        slider("lai", key="layer_lai", label="This layer's", high=HIGHEST_LAI, step=0.05),
        lambda s, layer: round(stratum(s, layer).share * s.lai, 4),
        _put_layer_lai,
    ),
    _whole(slider("mu0", low=LOWEST_SUN)),
    Setting(ZENITH, lambda s, _: zenith_of(s.mu0), lambda s, _, zenith: with_zenith(s, zenith)),
    _whole(slider("diffuse_fraction")),
    Setting(
        select(
            "soil_colour",
            "Soil colour",
            "The Community Land Model's dry soils, from 1 (brightest) to 20 (darkest). It sets both bands.",
            {"custom": "Custom"} | {number: f"Class {number}" for number in _COLOURS.values()},
        ),
        lambda s, _: _COLOURS.get(s.soils, "custom"),
        lambda s, _, colour: s if colour == "custom" else replace(s, soils=_coloured(colour)),
    ),
    Setting(slider("soil_albedo"), lambda s, _: s.soil.albedo, lambda s, _, value: _with_soil(s, albedo=value)),
    Setting(
        Control("check", "two_soils", "Soil differs for the beam", "Give the soil a second albedo, for the sunbeam."),
        lambda s, _: s.soil.direct is not None,
        lambda s, _, on: _with_soil(s, direct=s.soil.albedo if on else None),
    ),
    Setting(
        slider("soil_albedo_direct"),
        lambda s, _: float(s.stand.soil_albedos[0]),
        lambda s, _, value: _with_soil(s, direct=value),
    ),
    _whole(
        scheme_menu(
            "scheme", "Scheme", "How the light is worked out: exactly, or by a land model's short cut.", Scenario.scheme
        )
    ),
    _whole(slider("mu_s", help=_SECTOR_EDGE, low=0.05, high=0.95, step=0.001)),
    _whole(_EvenNumber("slider", "streams", "Matched streams", _STREAMS, low=2, high=16, step=2)),
    _whole(
        select(
            "scattering",
            "Scattering",
            "Which way light goes after it meets a leaf. The peaked and lopsided laws lean forward or back "
            "as much as matt leaves do (Zhang et al. 2017, equation 12).",
            {name: _LAWS.get(name, name.capitalize()) for name in sf.scattering.names()},
        )
    ),
    _layer_field(slider("clumping", low=LOWEST_CLUMPING, high=HIGHEST_CLUMPING, help=_CLUMPING)),
    _layer_field(slider("snow")),
    Setting(
        Control(
            "select",
            "stand",
            "Example stand",
            "A ready-made stand. It sets the crowns, the leaf area, the leaves and the soil.",
            choices=(_CUSTOM, *(Choice(key, x.label, x.group) for key, x in STANDS.items())),
            look="two-lines short-label",
        ),
        lambda s, _: matching_stand(s),
        lambda s, _, key: STANDS[key].apply(s) if key in STANDS else s,
    ),
    *map(_of_crowns, geometry.SLIDERS),
    Setting(
        select(
            "leaf_spectrum",
            "Leaf spectrum",
            _LEAF_SPECTRUM,
            {x: _LEAVES.get(x, x.capitalize()) for x in sf.spectra.LEAVES},
        ),
        lambda s, _: s.leaf_spectrum,
        lambda s, _, name: replace(s, leaf_spectrum=name, own_leaf=None),
    ),
    Setting(
        select("soil_spectrum", "Soil spectrum", _SOIL_SPECTRUM, {x: x.capitalize() for x in sf.spectra.SOILS}),
        lambda s, _: s.soil_spectrum,
        lambda s, _, name: replace(s, soil_spectrum=name, own_soil=None),
    ),
    _whole(slider("hot_spot", high=0.5, step=0.005)),
)
SETTINGS = {setting.control.key: setting for setting in _TABLE}

# The settings by subject, for a page to say which it uses. It adds "pin" if it shows the pinned canopy.
# The zenith angle goes with "mu0", and the plant type and "layer" go with the leaves, so these need no naming.
GEOMETRY = tuple(control.key for control in geometry.SLIDERS)
CROWNS = frozenset({"stand", *GEOMETRY})
SPECTRA = frozenset({"leaf_spectrum", "soil_spectrum"})
#: Only the pages that name these in `uses` show them, or record them in a download.
EXTRAS = CROWNS | SPECTRA | {"hot_spot"}
#: All that the fluxes of an even canopy in one band depend on.
EVERYTHING = frozenset({*SETTINGS, "pin"}) - EXTRAS
OPTICS = frozenset({"band", "two_faced", "snow", *LEAF_FIELDS})
ANGLES = frozenset({"family", "angles", "chi", *SHAPE_KEYS, *COEFFICIENTS})
#: The settings that a scheme takes no notice of, by its name. Its notes say so too.
IGNORED = {"beer": frozenset({"leaf_transmittance"}), "pinty": ANGLES - {"family"}}
SOIL = frozenset({"soil_colour", "soil_albedo", "two_soils", "soil_albedo_direct"})


def idle_options(*running: str) -> frozenset[str]:
    """The schemes' options, such as μs, that have no effect where only these schemes run."""
    return frozenset(option for scheme, option in SCHEME_OPTIONS.items() if scheme not in filter(takes_option, running))


def changed(scenario: Scenario, layer: int = 0, /, **values: object) -> Scenario:
    """The scenario with some settings changed, in the order given."""
    for key, value in values.items():
        scenario = SETTINGS[key].put(scenario, layer, SETTINGS[key].control.read(value))
    return scenario
