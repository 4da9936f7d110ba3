"""The sidebar: the canopy's controls."""

from dataclasses import replace

from sunfleck_dashboard.cards import Card, Form
from sunfleck_dashboard.controls import button
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.views.forms import SHAPES, settings_form
from sunfleck_dashboard.views.lesson import lesson_cards

_PIN = button("pin", "Pin", "Keep this canopy as a baseline to compare with.", "primary")
_UNPIN = button("pin", "Unpin", "Drop the baseline.")
_RESET = button("reset", "Reset", "Go back to the starting canopy, and drop the pin.")


def sidebar(page: Page) -> list[Card]:
    """The page's own controls or the canopy's. In a lesson, only those that its step names."""
    store = page.store
    layered = ["layer"] if len(store.scenario.layers) > 1 else []
    if store.lesson:
        return lesson_cards(page, store.lesson)
    if not page.uses_canopy:
        return page.controls_in_sidebar()
    buttons = Form("buttons", [_UNPIN if store.pinned else _PIN, _RESET], look="bare even")
    shape = SHAPES.get(str(store.get("family")), "chi")
    main = ["preset", "band", *layered, "leaf_reflectance", "leaf_transmittance", "family", shape]
    main += ["lai", "mu0", "diffuse_fraction", "soil_albedo", "scheme", "mu_s"]
    more = ["clumping", "snow", "two_faced"]
    if store.get("two_faced"):
        more += ["underside_reflectance", "underside_transmittance"]
    more += ["scattering", "soil_colour", "two_soils"]
    if store.get("two_soils"):
        more.append("soil_albedo_direct")
    return [
        buttons,
        settings_form(store, "canopy", main),
        replace(settings_form(store, "more", more), title="More", folded=True),
    ]
