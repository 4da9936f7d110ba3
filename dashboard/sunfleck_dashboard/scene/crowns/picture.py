"""The two views of a stand, with their light, their scales and their key."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

import sunfleck as sf
from sunfleck_dashboard.scene import light
from sunfleck_dashboard.scene.crowns import above, rulers, tree
from sunfleck_dashboard.scene.crowns.side import DRIFT, FRONT, TREE_X, Side
from sunfleck_dashboard.scene.crowns.window import Window
from sunfleck_dashboard.scene.foliage import Layer
from sunfleck_dashboard.scene.shapes import (
    HEIGHT,
    NARROWEST,
    STRIP,
    TOP,
    Crowd,
    Entry,
    Patch,
    Picture,
    Row,
    mix,
    outline,
    shade,
)
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import percent

# Sunlit ground by its albedo: lighter than Explore's soil, so that shadows show on it.
_GROUND = {0: "#40362e", 0.1: "#9a805c", 0.3: "#d2b98c", 0.55: "#e9e9e6", 0.8: "#f6f9fd", 1: "#ffffff"}
# Shadows on snow are blue.
_SHADOW = {0: "#000000", 0.2: "#1c130c", 0.6: "#2c4570", 1: "#34558c"}
_DASHES = Entry(words="Strip seen from the side", swatch=above.dashes(np.array([-8.0, 2]), np.zeros(1), 6))


def stand_picture(
    stand: sf.crowns.Stand,
    scenario: Scenario,
    layers: Sequence[Layer],
    shares: Sequence[float],
    changes: Sequence[float] | None,
) -> Picture:
    window, mu0, diffuse = Window(stand), scenario.mu0, scenario.diffuse_fraction
    side = Side(window)
    foliage = tree.Foliage(layers, scenario.band, diffuse, _gap_in_shadow(window, layers, mu0))
    leaf_area = sum(float(layer.effective_lai) for layer in stand.canopy.layers)
    thickness = 0.5 * leaf_area / float(stand.cover) if leaf_area else 0
    soil, gloom = shade(_GROUND, scenario.soil.albedo), shade(_SHADOW, scenario.soil.albedo)
    shadow = foliage.shadow_opacity
    fates = light.fates(shares, changes, _spots(side, pinned=changes is not None))
    lights = [light.sun(mu0, diffuse), light.sky(diffuse), fates, _height_mark(side)]
    crowds = [
        *side.shadows(mu0, gloom, shadow),
        *side.crowns(foliage, mu0, thickness),
        _cut_edge(mix(soil, gloom, 0.3)),
    ]
    picture = Picture(
        height=HEIGHT,
        narrowest=NARROWEST,
        top=TOP,
        ground=round(side.horizon, 1),
        strip=STRIP,
        sky=light.sky_colours(diffuse),
        soil=soil,
        crowds=_visible(crowds),
        scatters=[],
        boundaries=[],
        patches=[patch for part in lights for patch in part.patches],
        arrows=[arrow for part in lights for arrow in part.arrows],
        labels=[rulers.caption("From the side", (60, HEIGHT - 13)), *(x for part in lights for x in part.labels)],
        key=_key(foliage, mix(soil, gloom, shadow), window.closed, leafy=leaf_area > 0, pinned=changes is not None),
        description=". ".join([_in_words(window, mu0, shadow), *(x["text"].replace("\n", " ") for x in fates.labels)]),
        beside=None,
    )
    if scenario.soil.albedo < 0.05:  # a dark rim would be lost against it
        foliage = replace(foliage, rim="#c9d2c8")
    crowds = [*above.shadows(window, mu0, gloom, shadow), *above.crowns(window, foliage, mu0, thickness)]
    picture["beside"] = _from_above(picture, _visible(crowds), float(stand.radius))
    return picture


def _gap_in_shadow(window: Window, layers: Sequence[Layer], mu0: float) -> float:
    """All the leaves shade only the ground that lies in shadow, so their optical depth is that much greater there."""
    depth = sum(layer["shade"] for layer in layers)
    if window.closed or not depth:
        return math.exp(-depth)
    in_shadow = 1 - (1 - float(window.stand.cover)) ** window.shadow(mu0)[1]
    return tree.gap_fraction(depth / in_shadow)


def _visible(crowds: Sequence[Crowd]) -> list[Crowd]:
    return [x for x in crowds if any(part["opacity"] for part in x["parts"]) and any(r["places"] for r in x["rows"])]


def _cut_edge(colour: str) -> Crowd:
    """The ground ends in front of the nearest trees, as if cut with a spade."""
    face = outline([(0, 0), (4 * STRIP, 0), (4 * STRIP, 4 * STRIP), (0, 4 * STRIP)], colour)
    return Crowd(at=(0, FRONT), drift=0, parts=[face], rows=[Row(places="0 0", haze=0)])


def _spots(side: Side, pinned: bool) -> list[light.Spot]:
    """The labels keep clear of the trees, and the leaves' arrow ends in a crown."""
    foot = side.origin["at"][1]
    crown = round(max(foot - side.scale * (side.window.height + 0.3 * side.window.half_depth), TOP + 20), 1)
    return [
        light.Spot(0.42, 250, TOP - 4, TOP - 62, (292 if pinned else 264, TOP - 87)),
        light.Spot(DRIFT, TREE_X, TOP - 18, crown, (TREE_X + 21, TOP - 38)),
        light.Spot(0.93, 406, TOP - 8, FRONT - 3, (292, HEIGHT - 13)),
    ]


def _height_mark(side: Side) -> light.Shapes:
    per_metre, foot = side.scale / float(side.window.stand.radius), side.origin["at"][1]
    metres = rulers.round_length(105 / per_metre)
    bar = Patch(**rulers.bar(metres * per_metre, upright=True), at=(12, foot), drift=0)
    return light.Shapes([bar], labels=[rulers.caption(f"{metres:g} m", (30, round(foot - metres * per_metre - 12, 1)))])


def _from_above(side: Picture, crowds: list[Crowd], radius: float) -> Picture:
    per_metre = above.SCALE / radius
    metres = rulers.round_length(90 / per_metre)
    bar = Patch(**rulers.bar(metres * per_metre, upright=False), at=(10, 14), drift=0)
    length = rulers.caption(f"{metres:g} m", (round(40 + metres * per_metre, 1), 14))
    view = side.copy()
    view.update(
        {
            "narrowest": above.LEAST_WIDTH,
            "ground": 0,
            "crowds": crowds,
            "patches": [above.STRIP_EDGES, bar],
            "arrows": [],
            "labels": [rulers.caption("From the air", (54, HEIGHT - 13)), length],
            "key": [],
            "description": "",
        }
    )
    return view


def _key(foliage: tree.Foliage, shadow: str, closed: bool, leafy: bool, pinned: bool) -> list[Entry]:
    tones, beam = foliage.tones[0], foliage.diffuse < 1
    disc, oval = (tree.stretched(tree.circle(16), *size) for size in ((6, 6), (9, 4.5)))
    swatches = (
        ("Sunlit leaves", outline(disc, tones.bright, "#55705f", 1), leafy and beam),
        ("Shaded leaves" if beam else "Leaves", outline(disc, tones.shaded, "#55705f", 1), leafy),
        ("Crown with no leaves", outline(disc, "none", "#55705f", 1), not leafy),
        ("Snow", outline(oval, tree.SNOW, tree.SNOW_RIM, 1.5), leafy and any(x["snow"] for x in foliage.layers)),
        ("Shadow", outline(oval, shadow), leafy and beam),
    )
    remarks = {
        "Paler trees are farther": not closed,
        "Bands of colour are layers": leafy and len(set(foliage.tones)) > 1,
        "Near-infrared in false colour": leafy and foliage.band != "visible",
        "(±): change from the pin": pinned,
    }
    return [
        *(Entry(words=words, swatch=swatch) for words, swatch, applies in swatches if applies),
        _DASHES,
        light.ARROW_KEY,
        *(Entry(words=words, swatch=None) for words, applies in remarks.items() if applies),
    ]


def _in_words(window: Window, mu0: float, shadow_opacity: float) -> str:
    stand = window.stand
    radius, depth, height = float(stand.radius), float(stand.depth), float(stand.height)
    where = f"{depth:.3g} m deep, centred {height:.3g} m above the ground"
    if window.closed:
        return f"A closed canopy from the side and from above, {where}"
    said = [
        f"Trees from the side and from above, covering {percent(float(stand.cover), 0)} of the ground",
        f"Their crowns are {2 * radius:.3g} m wide and {where}",
    ]
    if shadow_opacity:
        said.append(f"Each shadow is {2 * radius * window.shadow(mu0)[1]:.1f} m long")
    return ". ".join(said)
