"""The sidebar: the canopy's controls."""

import math
from dataclasses import replace

from sunfleck_dashboard.cards import Card, Form
from sunfleck_dashboard.controls import Choice, Control, button
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.presets import matching
from sunfleck_dashboard.state.settings import SETTINGS, family_label, layer_choice
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.views.lesson import lesson_cards

_SHAPES = {"fixed": "inclination", "cosine": "cosine_power", "ellipsoidal": "axis_ratio"}
_OF_A_LAYER = ("leaf_reflectance", "leaf_transmittance", "chi", *_SHAPES.values(), "clumping", "snow")
_PIN = button("pin", "Pin", "Keep this canopy as a baseline to compare with.", "primary")
_UNPIN = button("pin", "Unpin", "Drop the baseline.")
_RESET = button("reset", "Reset", "Go back to the starting canopy, and drop the pin.")


def sidebar(page: Page) -> list[Card]:
    """The page's own controls or the canopy's. In a lesson, only those that its step names."""
    store = page.store
    layered = ["layer"] if len(store.scenario.layers) > 1 else []
    if store.lesson:
        names = list(store.lesson.steps[store.step].controls)
        if set(names) & {*_OF_A_LAYER, "layer_lai"}:
            names = layered + names
        return lesson_cards(
            page, store.lesson, [_form(store, "canopy", names)] if page.uses_canopy else page.controls_in_sidebar()
        )
    if not page.uses_canopy:
        return page.controls_in_sidebar()
    buttons = Form("buttons", [_UNPIN if store.pinned else _PIN, _RESET], look="bare even")
    shape = _SHAPES.get(str(store.get("family")), "chi")
    main = ["preset", "band", *layered, "leaf_reflectance", "leaf_transmittance", "family", shape]
    main += ["lai", "mu0", "diffuse_fraction", "soil_albedo", "scheme", "mu_s"]
    more = ["clumping", "snow", "two_faced"]
    if store.get("two_faced"):
        more += ["underside_reflectance", "underside_transmittance"]
    more += ["scattering", "soil_colour", "two_soils"]
    if store.get("two_soils"):
        more.append("soil_albedo_direct")
    return [buttons, _form(store, "canopy", main), replace(_form(store, "more", more), title="More", folded=True)]


def _form(store: Store, key: str, names: list[str]) -> Form:
    scenario, chosen = store.scenario, store.chosen_layer
    values = {name: store.get(name) for name in names if name != "layer"}
    values |= {"preset": matching(scenario, store.preset), "layer": str(chosen)}
    hints = {"mu0": f"zenith {math.degrees(math.acos(scenario.mu0)):.0f}°"}
    if len(scenario.layers) > 1:
        hints["lai"] = "total"
        for name in set(_OF_A_LAYER).intersection(names):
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
