"""The canopy that ties From above to Thick layer: deep, white, and scattering evenly all round."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck_dashboard.state import directions
from sunfleck_dashboard.state.keeping import KEPT, keep_as_run
from sunfleck_dashboard.state.scenario import HIGHEST_LAI, Scenario, Soil, Stratum
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import fixed

#: Of the Thick layer page, where the paper's fits end.
LOWEST_SUN = 0.15
#: White soil sends back all that reaches it, as more leaves would, so the sidebar's LAI is as good as endless.
_WHITE = Scenario(
    layers=(Stratum(angles="spherical", leaves=(sf.Leaf(0.5, 0.5),) * 2),),
    lai=HIGHEST_LAI,
    soils=(Soil(1.0),) * 2,
    scattering="isotropic",
    hot_spot=0.0,
)


def under(mu0: float) -> Scenario:
    return replace(_WHITE, mu0=mu0)


def is_white(scenario: Scenario) -> bool:
    """At any LAI, so that a visitor can watch the canopy come to its limit."""
    return scenario.stand == _WHITE.stand and not scenario.hot_spot


def limit(mu0: float, zenith: ArrayLike) -> Array:
    """The thick layer's reflection function, which for these scatterers is the same in every azimuth."""
    return np.asarray(sf.halfspace.reflection(np.cos(np.radians(zenith)), mu0, 0, g=0))


def limit_from_overhead(mu0: float) -> str:
    layer = fixed(float(limit(mu0, 0)))
    return f"A deep canopy of these white leaves is the thick layer with g = 0, which gives **{layer}** from overhead."


def beside_its_limit(scenario: Scenario) -> str:
    canopy, layer = directions.overhead(scenario), float(limit(scenario.mu0, 0))
    return (
        f"From overhead, white leaves that scatter evenly (LAI {scenario.lai:g}, on white soil) give "
        f"**{fixed(canopy, 4)}**, and the thick layer with g = 0 gives **{fixed(layer, 4)}**."
    )


def take_up(store: Store, mu0: float) -> None:
    """Make it the visitor's canopy. Theirs is kept as a run, or if there is no room for that, nothing changes."""
    before = store.scenario
    if is_white(before):  # no run is kept, so its LAI and its other band must stay
        store.scenario = replace(before, mu0=mu0)
        return
    keep_as_run(store, "Before the white leaves", also=["hot_spot"])
    store.notify(f"The hot spot is now off. {KEPT}")
    changes = {name: getattr(_WHITE, name) for name in ("layers", "lai", "soils", "scattering", "hot_spot")}
    store.scenario = replace(before, mu0=mu0, **changes)
