"""Basics: one leaf's shadow, a sensor under many leaves, and Beer's law, for someone who has never heard of LAI."""

import math
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

import sunfleck as sf
from sunfleck_dashboard.cards import Card, Chart, Drawing, Form, Prose, Report
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Dots, Line, Plot
from sunfleck_dashboard.charts.style import BLUE, ORANGE
from sunfleck_dashboard.controls import Control, button
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.pages.basics_equation import worked_equation
from sunfleck_dashboard.pages.onward import TO_LESSONS
from sunfleck_dashboard.snippets import IMPORTS, canopy_code
from sunfleck_dashboard.state.beam import FIRST_DEPTH, FIRST_TILT, crossings, leaf_g, unstopped
from sunfleck_dashboard.state.scenario import HIGHEST_LAI, LOWEST_SUN, Scenario
from sunfleck_dashboard.state.settings import ANGLES, SETTINGS
from sunfleck_dashboard.words import percent

#: The canopy's controls as a beginner meets them: a label, and the help.
_PLAIN_WORDS = {
    "lai": ("Leaf area", "The leaf area index: square metres of leaf over each square metre of ground."),
    "mu0": ("Sun height", "1 is overhead and 0 is on the horizon. It is the cosine of the angle from overhead."),
    "chi": ("Leaves’ tilt", "−1 is all upright, 0 is facing every way alike, and +1 is all flat."),
    "inclination": ("Leaves’ tilt", "0° is all flat, and 90° is all upright."),
    "clumping": ("Bunching", "1 is scattered at random. Below 1, leaves bunch together and hide behind each other."),
}
_RESET = button("reset", "Reset", "Go back to the starting canopy, and drop the pin.")
_OVERCAST = "Your sky is overcast: all its light is diffuse. This page imagines a sunbeam all the same."
_SOIL = "#a0693c"
_TILTS_DRAWN = 24
_PYTHON = """mu0, tilt, depth = {mu0!r}, {tilt!r}, {depth!r}

leaf_g = abs(np.cos(np.arccos(mu0) - np.radians(tilt)))  # one leaf, tilted towards the sun
inside = sf.profile(canopy, mu0, depth=[depth * canopy.lai, canopy.lai])
sensor, sunflecks = inside.beam.sel(light="direct").values.tolist()
numbers = {{"sensor": sensor, "sunflecks": sunflecks, "leaf_G": float(leaf_g), "leaf_shadow": float(leaf_g / mu0)}}
print(numbers)
"""


class Basics(Page):
    key = "basics"
    title = "Basics"
    question = "How do leaves stop light?"
    onward = TO_LESSONS
    options = (
        Control(
            "slider", "tilt", "One leaf’s tilt (°)", "0° is flat, and 90° is upright.", FIRST_TILT, high=90, step=1
        ),
        Control("slider", "depth", "Sensor depth", "0 is the top of the leaves, and 1 is the ground.", FIRST_DEPTH),
    )

    def seconds(self) -> float:
        return 0.002 * len(self.store.scenario.layers)  # no scheme is solved

    def uses(self) -> frozenset[str]:
        return ANGLES | {"lai", "layer_lai", "mu0", "clumping", "pin"}

    def forms(self) -> list[Form]:
        return [self.form("tilt", "tilt", span=5), self.form("depth", "depth", span=7)]

    def controls_in_sidebar(self) -> list[Card]:
        store = self.store
        shape = "inclination" if store.get("family") == "fixed" else "chi"
        keys = ("lai", "mu0", shape, "clumping")
        controls = [replace(SETTINGS[x].control, label=_PLAIN_WORDS[x][0], help=_PLAIN_WORDS[x][1]) for x in keys]
        hints = {"lai": "m² per m²", "mu0": f"cos {math.degrees(math.acos(store.scenario.mu0)):.0f}°"}
        if store.scenario.lai == 0:
            hints |= {shape: "no leaves", "clumping": "no leaves"}
        elif len(store.scenario.layers) > 1:
            which = f"layer {store.chosen_layer}" if store.chosen_layer else "sets all layers"
            hints |= {shape: which, "clumping": which}
        else:
            clumping = store.scenario.layers[0].clumping
            hints["chi"] = f"mean {store.scenario.stand.layers[0].angles.mean_angle:.0f}°"
            hints["clumping"] = "bunched" if clumping < 1 else "spaced out" if clumping > 1 else "none: random"
        return [
            Form("canopy", controls, {key: store.get(key) for key in keys}, hints, look="bare stack spacious"),
            Form("buttons", [_RESET], look="bare even"),
        ]

    def report(self) -> Report:
        scenario, tilt, depth = self.store.scenario, self["tilt"], self["depth"]
        sensor, sunflecks, g = unstopped(scenario, depth), unstopped(scenario, 1), leaf_g(tilt, scenario.mu0)
        sun = {"mu0": scenario.mu0, "lowestSun": LOWEST_SUN}
        stand = sun | {"depth": depth, "lai": scenario.lai, "layers": _drawn_layers(scenario)}
        equation = worked_equation(crossings(scenario, depth), scenario.mu0)
        cards = [
            Drawing("one-leaf", "one-leaf", sun | {"tilt": tilt}, ("mu0", "basics.tilt"), title="One leaf", span=5),
            Drawing("stand", "stand", stand, ("mu0", "basics.depth"), title="Many leaves", span=7),
            *self.forms(),
            Chart("beer", _beer(scenario, self.store.pinned, depth), title="Beer’s law", span=5, look="short"),
            Prose("equation", equation, title="Beer’s law, with your numbers", span=7, look="worked"),
        ]
        return Report(
            f"**{percent(sensor)}** of a sunbeam gets down to the sensor without touching a leaf, "
            f"and **{percent(sunflecks)}** gets right through to the ground.",
            cards,
            {"sensor": sensor, "sunflecks": sunflecks, "leaf_G": g, "leaf_shadow": g / scenario.mu0},
            partial(_python, scenario, tilt, depth),
            [_OVERCAST] if scenario.diffuse_fraction == 1 else [],
        )

    def equations(self) -> Equations:
        return [
            (
                "**One leaf,** tilted towards the sun. Both areas are given as shares of the leaf’s own.",
                (r"G_1 = |\cos(\theta_0 - \theta)|, \qquad S = G_1 / \mu_0, \qquad \mu_0 = \cos\theta_0",),
            ),
            (
                "**Many leaves.** A low sun’s beam takes a longer way through them. Their stopping power is also "
                "called the extinction coefficient.",
                (
                    r"G = \langle\, |\cos\theta_0 \cos\theta + \sin\theta_0 \sin\theta \cos\varphi| \,\rangle,"
                    r" \qquad K = G\,\Omega / \mu_0",
                ),
            ),
            (
                "**Beer’s law,** for one layer and for several. At the ground, the leaf area above is the whole leaf "
                "area index, LAI.",
                (r"T = \exp(-K L), \qquad T = \exp(-\sum_i K_i L_i)",),
            ),
        ]


def _python(scenario: Scenario, tilt: float, depth: float) -> str:
    return IMPORTS + canopy_code(scenario) + _PYTHON.format(mu0=scenario.mu0, tilt=tilt, depth=depth)


@lru_cache(maxsize=64)
def _typical_tilts(angles: str) -> tuple[float, ...]:
    return tuple(np.round(sf.angles.get(angles).quantile((np.arange(_TILTS_DRAWN) + 0.5) / _TILTS_DRAWN)).tolist())


def _drawn_layers(scenario: Scenario) -> list[dict[str, Any]]:
    """As `foliage.js` describes them."""
    return [
        {"share": x.share, "tilts": _typical_tilts(x.angles), "clumping": x.clumping, "shade": whole.k * whole.area}
        for x, whole in zip(scenario.layers, crossings(scenario, 1), strict=True)
    ]


def _curve(scenario: Scenario) -> Line:
    layers = crossings(scenario, 1)
    edges = np.cumsum([0, *(layer.area for layer in layers)])
    shade = np.cumsum([0, *(layer.k * layer.area for layer in layers)])
    # The points crowd towards the top of each layer, where a low sun makes the line steep.
    area = np.ravel(edges[:-1, None] + np.diff(edges)[:, None] * np.linspace(0, 1, 61) ** 2)
    return Line("Beam", area, 100 * np.exp(-np.interp(area, edges, shade)), ORANGE, width=3.5)


def _beer(scenario: Scenario, pinned: Scenario | None, depth: float) -> Plot:
    # The axis has only two lengths, so that the line is seen to grow as leaves are added.
    most = max(scenario.lai, pinned.lai if pinned else 0)
    reach = HIGHEST_LAI if most > HIGHEST_LAI / 2 else HIGHEST_LAI / 2
    ground, more = 100 * unstopped(scenario, 1), (reach - scenario.lai) * np.linspace(0, 1, 61) ** 2
    beyond = ground * np.exp(-crossings(scenario, 1)[-1].k * more)
    above, sensor = depth * scenario.lai, 100 * unstopped(scenario, depth)
    lines = [
        build.guide([-reach, above, above], [sensor, sensor, -100], BLUE),
        *([build.ghost(_curve(pinned))] if pinned else []),
        _curve(scenario),
    ]
    if scenario.lai < reach:
        lines.append(Line("More leaves", scenario.lai + more, beyond, "muted", (3, 4), width=1.5))
    dots = (Dots("Ground", [scenario.lai], [ground], _SOIL), Dots("Sensor", [above], [sensor], BLUE, size=14))
    # Both axes leave room for a whole dot at each end.
    x = Axis("Leaf area above the sensor, L (m²/m²)", -0.015 * reach, 1.015 * reach)
    return Plot(x, Axis("Sunbeam (%)", -5, 105), tuple(lines), dots)
