"""The canopy's own clumping index, as the pages speak of it."""

from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed


def is_clumped(scenario: Scenario) -> bool:
    return any(layer.clumping != 1 for layer in scenario.layers)


def own_index(scenario: Scenario) -> str:
    """The canopy's clumping index, or its layers' range of them."""
    indices = sorted(layer.clumping for layer in scenario.layers)
    return " to ".join(
        dict.fromkeys(fixed(x, 2) if x == round(x, 2) else f"{x:.4g}" for x in (indices[0], indices[-1]))
    )
