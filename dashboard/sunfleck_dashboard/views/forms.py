"""Some of the canopy's settings as a form."""

import math
from dataclasses import replace

from sunfleck_dashboard.cards import Form
from sunfleck_dashboard.controls import Choice, Control
from sunfleck_dashboard.state.presets import matching
from sunfleck_dashboard.state.settings import SETTINGS, family_label, layer_choice
from sunfleck_dashboard.state.store import Store

SHAPES = {"fixed": "inclination", "cosine": "cosine_power", "ellipsoidal": "axis_ratio"}
OF_A_LAYER = ("leaf_reflectance", "leaf_transmittance", "chi", *SHAPES.values(), "clumping", "snow")


def settings_form(store: Store, key: str, names: list[str]) -> Form:
    scenario, chosen = store.scenario, store.chosen_layer
    values = {name: store.get(name) for name in names if name != "layer"}
    values |= {"preset": matching(scenario, store.preset), "layer": str(chosen)}
    hints = {"mu0": f"zenith {math.degrees(math.acos(scenario.mu0)):.0f}°"}
    if len(scenario.layers) > 1:
        hints["lai"] = "total"
        for name in set(OF_A_LAYER).intersection(names):
            alike = len({SETTINGS[name].get(scenario, i + 1) for i in range(len(scenario.layers))}) == 1
            if chosen:
                hints[name] = f"layer {chosen}"
            else:
                hints[name] = "all" if alike else "all (vary)"
    return Form(key, [_control(store, name) for name in names], values, hints, look="bare stack")


def _control(store: Store, name: str) -> Control:
    if name == "layer":
        return layer_choice(store.scenario)
    control = SETTINGS[name].control.current()
    if name == "family" and (family := str(store.get(name))) not in (choice.value for choice in control.choices):
        return replace(control, choices=(*control.choices, Choice(family, family_label(family))))
    return control
