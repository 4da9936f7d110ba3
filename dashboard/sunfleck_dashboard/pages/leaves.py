"""Leaves: how the leaf-angle distribution shapes interception and scattering."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np

import sunfleck as sf
from sunfleck.angles import LeafAngles
from sunfleck.basics.arrays import Array, read_only
from sunfleck.schemes.sellers import ross_goudriaan
from sunfleck_dashboard.cards import Card, Chart, Prose, Report
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Line, Plot
from sunfleck_dashboard.charts.style import GREEN, RED, scheme_style, series
from sunfleck_dashboard.controls import Control
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import COEFFICIENTS, families, family_label
from sunfleck_dashboard.words import fixed, paragraphs

_THETA = read_only(np.linspace(0.5, 89.5, 90))
_MU = read_only(np.linspace(0.02, 1, 50))
_AROUND = read_only(np.linspace(0, 360, 73))
_OVERLAID = [name for name in families() if name not in ("chi", "fixed")]
_PYTHON = """
angles = canopy.layers[{layer}].angles
numbers = {{"mean_angle": angles.mean_angle, "ross_index": angles.ross_index, "G": float(angles.g_function(mu0))}}
density, lndf = angles.density(np.arange(1, 90)), angles.lndf(np.arange(1, 90))
"""


def _overlay_label(name: str) -> str:
    number = families()[name].partition(":")[2]
    if name == "cosine":
        return f"Spherical-{number}"
    if number and "," not in number:
        return f"{family_label(name)} {number}"
    return family_label(name)


@cache
def asymmetry_map() -> Plot:
    """Zhang's g over σ and χL."""
    g = sf.phase.asymmetry_zhang(np.linspace(0, 1, 21), np.linspace(-1, 1, 21)[:, None])
    image = build.difference_image("Asymmetry factor g", read_only(g), 1)
    image = replace(image, contours=(-0.6, -0.3, -0.1, 0.1, 0.3, 0.6))
    return Plot(build.axis("sigma", 0, 1), build.axis("chi", -1, 1), image=image)


class Leaves(Page):
    key = "leaves"
    title = "Leaves"
    question = "How do leaf angles shape the light?"
    options = tuple(
        Control("check", name, _overlay_label(name), f"Draw {families()[name]} as well.", name == "spherical")
        for name in _OVERLAID
    )

    def seconds(self) -> float:
        return 0.01  # it solves nothing

    def report(self) -> Report:
        scenario = self.store.scenario
        index = max(self.store.chosen_layer - 1, 0)
        layer = scenario.canopy.layers[index]
        angles, g_sun = layer.angles, float(layer.angles.g_function(scenario.mu0))
        cards: list[Card] = [
            self.form("overlays", *_OVERLAID, look="bare chips"),
            *self._distribution(angles),
            *self._interception(scenario, angles),
            *self._scattering(layer),
            self.form("editor", *COEFFICIENTS, look="columns", title="Shape your own: the trigonometric LNDF"),
        ]
        if angles.text.startswith("fixed"):
            note = "All these leaves share one angle, so their distribution is a spike, and their Ross index is ±1."
            cards.insert(1, Prose("spike", paragraphs([note], "note"), look="bare"))
        whose = f"Layer {index + 1}'s leaves" if len(scenario.layers) > 1 else "These leaves"
        return Report(
            f"{whose} tilt **{angles.mean_angle:.0f}°** on average (χL = {fixed(angles.ross_index, 2)}, "
            f"⟨cos²θ⟩ = {angles.mean_cos2:.2f}). They turn **G = {g_sun:.3f}** of their area to this sun, "
            f"so the beam's extinction is **K = {g_sun / scenario.mu0:.2f}** for each unit of LAI.",
            cards,
            {"mean_angle": angles.mean_angle, "ross_index": angles.ross_index, "G": g_sun},
            partial(snippet, scenario, _PYTHON.format(layer=index)),
        )

    def equations(self) -> Equations:
        return [
            (
                "**Leaf angles.** f is the density of inclination. The papers' LNDF is f/sin θ.",
                (
                    r"\int_0^{\pi/2} f\,d\theta = 1, \quad \chi_L = "
                    r"\pm\frac{1}{2}\int_0^{\pi/2}|\sin\theta - f|\,d\theta",
                ),
            ),
            (
                "**Projection.** G is the mean shadow of a leaf with normal n. Sellers uses a straight line instead.",
                (
                    r"G(\mu) = \langle|\Omega\cdot n|\rangle, \quad K = G(\mu_0)/\mu_0",
                    r"G \approx \phi_1 + 0.877(1 - 2\phi_1)\mu, \quad \phi_1 = 0.5 - 0.633\chi_L - 0.33\chi_L^2",
                ),
            ),
            (
                "**Scattering** by spherical leaves, and Zhang's asymmetry factor (equations 5 and 12).",
                (
                    r"P(\Theta) = \frac{8}{3\pi}(\sin\Theta - \Theta\cos\Theta) + \frac{8\sigma}{3}\cos\Theta",
                    r"g = \frac{1}{3}(2\sigma - 1)\,[1 + \chi_L + \max(\chi_L, 0)]",
                ),
            ),
        ]

    def _lines(self, angles: LeafAngles, x: Array, curve: Callable[[LeafAngles], Array]) -> list[Line]:
        def line(label: str, family: LeafAngles, colour: str = "ink", dash: tuple[int, ...] = ()) -> Line:
            if x is _THETA and family.text.startswith("fixed"):
                return Line(label, [family.mean_angle] * 2, [0, 6], colour, dash)
            return Line(label, x, curve(family), colour, dash)

        lines = [
            line(_overlay_label(name), sf.angles.get(families()[name]), *series(i + 2))
            for i, name in enumerate(_OVERLAID)
            if self[name]
        ]
        if pinned := self.store.pinned:
            layer = pinned.canopy.layers[min(max(self.store.chosen_layer, 1), len(pinned.layers)) - 1]
            lines.insert(0, build.ghost(line("Leaves", layer.angles)))
        return [*lines, line("These leaves", angles)]

    def _distribution(self, angles: LeafAngles) -> list[Card]:
        def chart(key: str, title: str, label: str, top: float, curve: Callable[[LeafAngles], Array]) -> Chart:
            plot = Plot(
                build.axis("inclination", 0, 90), Axis(label, 0, top), tuple(self._lines(angles, _THETA, curve))
            )
            return Chart(key, plot, title=title, span=4, look="short")

        return [
            chart("density", "How the leaves tilt", "Density f (per rad)", 3, lambda x: x.density(_THETA)),
            chart("lndf", "The papers' LNDF", "f / sin θ (–)", 6, lambda x: x.lndf(_THETA)),
        ]

    def _interception(self, scenario: Scenario, angles: LeafAngles) -> list[Card]:
        intercept, slope = ross_goudriaan(angles.ross_index)
        fit = Line("Ross–Goudriaan", [0, 1], [intercept, intercept + slope], *scheme_style("sellers"))
        sun, across = build.guide([scenario.mu0] * 2, [0, 4]), build.axis("mu", 0, 1)
        shadows = self._lines(angles, _MU, lambda x: x.g_function(_MU))
        extinctions = self._lines(angles, _MU, lambda x: x.g_function(_MU) / _MU)
        return [
            Chart(
                "g-function",
                Plot(across, Axis("G (–)", 0, 1), (sun, fit, *shadows)),
                title="The shadow they cast",
                span=4,
                look="short",
            ),
            Chart(
                "extinction",
                Plot(across, Axis("G / μ (per LAI)", 0, 4), (sun, *extinctions)),
                title="How fast a beam fades",
                span=4,
                look="short",
            ),
        ]

    def _scattering(self, layer: sf.Layer) -> list[Card]:
        sigma, chi = min(float(layer.leaf.mean.sigma), 1), layer.angles.ross_index
        g = float(sf.phase.asymmetry_zhang(sigma, chi))
        lines = [
            Line("Spherical leaves", _AROUND, sf.phase.spherical_leaves(_AROUND, sigma), GREEN),
            Line(
                f"Henyey–Greenstein, g = {fixed(g, 2)}",
                _AROUND,
                sf.phase.henyey_greenstein(_AROUND, np.clip(g, -0.99, 0.99)),
                RED,
                (6, 4),
            ),
        ]
        reach = min(build.fitted("", [line.y for line in lines]).high, 4)
        phase = build.polar("Scattering angle (°)", "Phase function (–)", reach, lines, ("forward", "back"))
        marked = replace(asymmetry_map(), marker=(sigma, chi))
        return [
            Chart("phase", phase, title="Which way light scatters", span=4, look="short"),
            Chart("asymmetry", marked, title=f"Zhang's asymmetry factor · {fixed(g, 2)}", span=4, look="short"),
        ]
