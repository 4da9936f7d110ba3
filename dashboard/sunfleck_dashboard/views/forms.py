"""Some of the canopy's settings as a form."""

from collections.abc import Collection
from dataclasses import replace

from sunfleck_dashboard.cards import Form
from sunfleck_dashboard.controls import Choice, Control
from sunfleck_dashboard.state.families import family_choice
from sunfleck_dashboard.state.presets import matching
from sunfleck_dashboard.state.schemes import is_users, run_by
from sunfleck_dashboard.state.settings import IGNORED, SETTINGS, layer_choice
from sunfleck_dashboard.state.shapes import SHAPE_KEYS
from sunfleck_dashboard.state.store import Store

_FACES = ("leaf_reflectance", "leaf_transmittance", "underside_reflectance", "underside_transmittance")
#: The sliders that act on the chosen layer.
OF_A_LAYER = (*_FACES, "chi", *SHAPE_KEYS, "clumping", "snow")
_UPLOADED, _LONGEST_NAME = "uploaded", 18


def settings_form(store: Store, key: str, names: list[str], in_use: Collection[str] = ()) -> Form:
    """The sun's slider brings its zenith angle. `in_use` names any other settings that act on the page."""
    if "mu0" in names:
        names = [name for name in names if name != "zenith"]
        names.insert(names.index("mu0") + 1, "zenith")
    values = {name: store.get(name) for name in names if name != "layer"}
    values |= {"preset": matching(store.scenario, store.preset), "layer": str(store.chosen_layer)}
    values |= dict.fromkeys(_uploaded(store), _UPLOADED)
    if "chi" in values and store.get("family") != "chi":  # a derived Ross index has more digits than its box holds
        values["chi"] = round(float(values["chi"]), 3)
    idle = _idle_hints(store, {*names, *in_use})
    hints = _layer_hints(store, names) | idle
    if "chi" in names and _by_tilt(store) and "chi" not in idle:
        hints["chi"] = (
            f"{hints['chi']}, by tilt" if len(store.scenario.layers) > 1 else hints.get("chi", "by mean tilt")
        )
    if "scheme" in names:
        hints["scheme"] = run_by(store.scenario.scheme)
    hints = {name: hint for name, hint in hints.items() if not name.startswith("underside")}  # no room beside these
    return Form(key, [_control(store, name, names) for name in names], values, hints, look="bare stack")


def _uploaded(store: Store) -> dict[str, str]:
    """The files that stand in for a menu's spectrum, by that menu."""
    own = {"leaf_spectrum": store.scenario.own_leaf, "soil_spectrum": store.scenario.own_soil}
    return {name: spectrum.name for name, spectrum in own.items() if spectrum}


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _by_tilt(store: Store) -> bool:
    """Whether the χL on show is not the leaves' own Ross index."""
    layer = store.scenario.stand.layers[max(store.chosen_layer - 1, 0)]
    return layer.angles.effective_chi != layer.angles.ross_index


def _layer_hints(store: Store, names: list[str]) -> dict[str, str]:
    scenario, chosen = store.scenario, store.chosen_layer
    if len(scenario.layers) == 1:
        return {}
    hints = {"lai": "total"}
    for name in set(OF_A_LAYER).intersection(names):
        if chosen:
            hints[name] = f"layer {chosen}"
        else:
            alike = len({SETTINGS[name].get(scenario, i + 1) for i in range(len(scenario.layers))}) == 1
            hints[name] = "all" if alike else "all (vary)"
    return hints


def _idle_hints(store: Store, in_use: set[str]) -> dict[str, str]:
    """Why a slider does nothing, in this scheme or with another at its end. It stays, or it would jump in a drag."""
    scenario, hints = store.scenario, dict[str, str]()
    edited = [x for number, x in enumerate(scenario.layers, start=1) if store.chosen_layer in (0, number)]
    if "scheme" in in_use and not is_users(scenario.scheme):
        hints |= dict.fromkeys(IGNORED.get(scenario.scheme, ()), "ignored")
    if "snow" in in_use and all(layer.snow == 1 for layer in edited):
        hints |= dict.fromkeys(("leaf_reflectance", "leaf_transmittance"), "buried")
    if "lai" in in_use and scenario.lai == 0:
        hints |= dict.fromkeys(OF_A_LAYER, "no leaves")
    if "diffuse_fraction" in in_use and scenario.diffuse_fraction == 1:
        hints |= dict.fromkeys(("mu0", "soil_albedo_direct"), "no beam")
    return hints


def _control(store: Store, name: str, names: list[str]) -> Control:
    if name == "layer":
        return layer_choice(store.scenario)
    control = SETTINGS[name].control.current()
    if name == "family" and (family := str(store.get(name))) not in (choice.value for choice in control.choices):
        return replace(control, choices=(*control.choices, family_choice(family)))
    if name == "preset" and "leaf_spectrum" in names and "soil_albedo" not in names:  # the spectra replace its optics
        control = replace(control, label=f"{control.label} (structure only)")
    if file := _uploaded(store).get(name):
        return replace(control, choices=(*control.choices, Choice(_UPLOADED, _shortened(file))))
    if name == "zenith" and "mu0" not in names:  # it has no slider to stand beside
        return replace(control, look="")
    return control
