"""Contrasting layers for a canopy that has none, and the way back. Only the leaf angles change."""

from dataclasses import replace

import sunfleck as sf
from sunfleck.basics.naming import text_form
from sunfleck_dashboard.controls import button
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import SETTINGS

TRY = button("layered", "Try layers", "Put steeper leaves over flatter ones, and keep all else as it is.")
UNDO = button("unlayered", "Undo layers", "Go back to one layer, with the leaf angles that it had.")
#: It is never on show. As an option it is in the page's address, so the way back outlasts a reload.
ANGLES_BEFORE = replace(SETTINGS["angles"].control, key="angles_before")
#: In degrees: how far each layer's mean tilt is from the canopy's, and the nearest that it comes to flat or upright.
_CONTRAST, _MARGIN = 30, 10


def _tilts(angles: str) -> tuple[int, int]:
    """The upper layer's mean tilt and the lower's. Where there is room, they average to that of `angles`."""
    mean = round(sf.angles.get(angles).mean_angle)
    contrast = max(min(_CONTRAST, mean - _MARGIN, 90 - _MARGIN - mean), _MARGIN)
    return min(mean + contrast, 90), max(mean - contrast, 0)


def _layered(scenario: Scenario) -> Scenario:
    (layer,) = scenario.layers
    return scenario.stacked([replace(layer, share=0.5, angles=text_form("mean", x)) for x in _tilts(layer.angles)])


def way_back(page: Page) -> Scenario | None:
    """The canopy as one layer again, unless its layers have since been given differences that this would lose."""
    scenario, angles = page.store.scenario, page[ANGLES_BEFORE.key]
    if not angles:
        return None
    single = scenario.stacked([replace(scenario.layers[0], share=1.0, angles=angles)])
    return single if _layered(single) == scenario else None


def try_layers(page: Page) -> None:
    store = page.store
    if len(store.scenario.layers) > 1:  # a second press may come before the button has gone
        return
    angles = page[ANGLES_BEFORE.key] = store.scenario.layers[0].angles
    store.param.update(scenario=_layered(store.scenario), layer=0)
    upper, lower = _tilts(angles)
    store.notify(
        f"The upper half of the leaves is now tilted **{upper}°** on average, and the lower half **{lower}°**. "
        "The leaf area, optics, soil and sun are as they were. The other rows feel the new angles too. "
        f"“{UNDO.label}” goes back."
    )


def undo_layers(page: Page) -> None:
    if single := way_back(page):
        page.store.scenario = single
        page.forget(ANGLES_BEFORE.key)
