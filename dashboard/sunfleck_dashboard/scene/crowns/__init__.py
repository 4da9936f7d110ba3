"""The drawn stand: its trees from the side and from above, and photons among them."""

from typing import Any

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck_dashboard.scene import what_is_shown
from sunfleck_dashboard.scene.crowns.photons import send_photons
from sunfleck_dashboard.scene.crowns.picture import stand_picture
from sunfleck_dashboard.scene.foliage import layers_of
from sunfleck_dashboard.state.scenario import Scenario

__all__ = ["send_photons", "stand_state"]


def stand_state(
    stand: sf.crowns.Stand, scenario: Scenario, shares: Array, before: Array | None, photons: dict[str, Any] | None
) -> dict[str, Any]:
    """A `Scene`'s state, as `scene_state` gives it for even leaves. `photons` are from `send_photons`."""
    state, layers = what_is_shown(scenario, shares, before, photons), layers_of(stand.canopy, scenario)
    return state | {"picture": stand_picture(stand, scenario, layers, shares.tolist(), state["changes"])}
