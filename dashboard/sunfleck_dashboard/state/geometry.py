"""The crowns' sliders, and the rule that keeps crowns above the ground."""

from dataclasses import replace

from sunfleck_dashboard.controls import Control, slider
from sunfleck_dashboard.state.scenario import LOWEST_COVER, Scenario


def _in_metres(name: str, low: float, high: float, step: float, more: str = "", **changes: str) -> Control:
    control = slider(name, low=low, high=high, step=step, **changes)
    return replace(control, label=f"{control.label} (m)", help=f"{control.help} {more}".strip())


SLIDERS = (
    slider("cover", low=LOWEST_COVER),
    _in_metres("crown_radius", 0.5, 10, 0.1),
    _in_metres("crown_depth", 1, 20, 0.5, "Crowns rise if they would reach below the ground."),
    _in_metres("crown_height", 0.5, 25, 0.25, "It stops at half the depth.", label="Crown centre height"),
)


def with_size(scenario: Scenario, field: str, value: float) -> Scenario:
    """A crown may not reach below the ground. A deeper one is lifted, and a lower one is refused."""
    crowns = replace(scenario.crowns, **{field: value})
    if field == "height" and value < crowns.lowest:
        raise ValueError(
            f"crown_height is {value:g}, but must be at least {crowns.lowest:g}, half the crown_depth, "
            "or the crowns would reach below the ground"
        )
    return replace(scenario, crowns=replace(crowns, height=max(crowns.height, crowns.lowest)))
