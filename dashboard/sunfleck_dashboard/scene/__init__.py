"""The drawn canopy. Its geometry is all here, so that the page and a downloaded figure show the same picture."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck_dashboard.scene import foliage, light
from sunfleck_dashboard.scene.shapes import GROUND, HEIGHT, NARROWEST, STRIP, TOP, Entry, Picture, shade
from sunfleck_dashboard.state.clumping import is_clumped, own_index
from sunfleck_dashboard.state.scenario import Scenario

_SECTORS = Entry(words="Sector edge μs", swatch=light.SECTOR_SWATCH)
_KEY_ORDER = ("Sunlit leaf", "Shaded leaf", "Leaf", "Sunfleck", "Snow")


def scene_state(
    scenario: Scenario, shares: Array, before: Array | None, photons: dict[str, Any] | None
) -> dict[str, Any]:
    """A `Scene`'s state: what is shown, and its picture.

    `shares` are those reflected, absorbed by leaves and absorbed by the soil. `before` are the pin's.
    """
    state, layers = what_is_shown(scenario, shares, before, photons), foliage.layers_of(scenario.canopy, scenario)
    picture = _picture(scenario, layers, shares.tolist(), state["changes"])
    return state | {"layers": layers, "mu_s": scenario.mu_s, "picture": picture}


def what_is_shown(
    scenario: Scenario, shares: Array, before: Array | None, photons: dict[str, Any] | None
) -> dict[str, Any]:
    """All of a `Scene`'s state but its picture, and the layers and sector edge that only Explore sends."""
    return {
        "lai": scenario.lai,
        "mu0": scenario.mu0,
        "diffuse": scenario.diffuse_fraction,
        "soil": scenario.soil.albedo,
        "band": scenario.band,
        "shares": np.round(shares, 6).tolist(),
        "changes": None if before is None else np.round(shares - before, 6).tolist(),
        "photons": photons,
    }


def without_sectors(state: Mapping[str, Any]) -> dict[str, Any]:
    """A scene with no sign of μs, for a lesson that does not talk about it."""
    sectors, picture = light.sectors(state["mu_s"]), state["picture"]
    theirs = [*sectors.patches, *sectors.labels, _SECTORS]
    kept = {part: [item for item in picture[part] if item not in theirs] for part in ("patches", "labels", "key")}
    return {**state, "picture": picture | kept}


def _clumping(scenario: Scenario) -> str:
    bunched = any(layer.clumping < 1 for layer in scenario.layers)
    return f"{'Bunched' if bunched else 'Well-spaced'} leaves: clumping index {own_index(scenario)}"


def _picture(
    scenario: Scenario, layers: Sequence[foliage.Layer], shares: Sequence[float], changes: Sequence[float] | None
) -> Picture:
    diffuse = scenario.diffuse_fraction
    leaves = list(foliage.leaves(layers, scenario.lai, scenario.band, beam=diffuse < 1))
    scattered = [*foliage.sunflecks(layers, diffuse), *leaves]
    boundaries, layer_labels = foliage.storeys(layers if leaves else layers[:1])
    fates = light.fates(shares, changes)
    lights = [light.sectors(scenario.mu_s), light.sun(scenario.mu0, diffuse), light.sky(diffuse), fates]

    swatches = {item.name: item.swatch for item in reversed(scattered)}  # the top layer's leaves stand for all
    key = [Entry(words=name, swatch=swatches[name]) for name in _KEY_ORDER if name in swatches]
    key.append(light.ARROW_KEY)
    key.append(_SECTORS)
    remarks = {
        _clumping(scenario): leaves and is_clumped(scenario),
        "Near-infrared in false colour": leaves and scenario.band != "visible",
        "Dashes part the layers": boundaries and not layer_labels,
        "Layers: leaf area · mean tilt": layer_labels,
        "(±): change from the pin": changes is not None,
    }
    key += [Entry(words=words, swatch=None) for words, applies in remarks.items() if applies]

    return Picture(
        height=HEIGHT,
        narrowest=NARROWEST,
        top=TOP,
        ground=GROUND,
        strip=STRIP,
        sky=light.sky_colours(diffuse),
        soil=shade({0: "#1a0f06", 1: "#fffaf0"}, scenario.soil.albedo**0.75),
        crowds=[],
        scatters=[item.scatter for item in scattered],
        boundaries=boundaries,
        patches=[patch for part in lights for patch in part.patches],
        arrows=[arrow for part in lights for arrow in part.arrows],
        labels=[*layer_labels, *(label for part in lights for label in part.labels)],
        key=key,
        description=". ".join(label["text"].replace("\n", " ") for label in fates.labels),
        beside=None,
    )
