"""The page itself: its controls, its sentence and its equations."""

from functools import partial

import sunfleck as sf
from sunfleck.angles import LeafAngles
from sunfleck_dashboard.cards import Card, Form, Report
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line
from sunfleck_dashboard.charts.style import series
from sunfleck_dashboard.controls import Control
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.pages.leaves import by_hand, pictures
from sunfleck_dashboard.pages.leaves.pictures import Family
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state.families import families, family_in_plain_words, family_label
from sunfleck_dashboard.state.settings import ANGLES, COEFFICIENTS, OPTICS
from sunfleck_dashboard.words import fixed

#: The others have no one typical shape. A pin keeps any of them on show.
_OVERLAID = [name for name in families() if name not in ("chi", "fixed", "mean", "verhoef", "beta")]


def _overlay_label(name: str) -> str:
    """In plain words, and then as the books have it."""
    number = families()[name].partition(":")[2]
    family = family_label(name)
    in_books = f"{family} {number}" if number and "," not in number else family
    return f"{family_in_plain_words(name)} ({in_books.lower()})"


class Leaves(Page):
    key = "leaves"
    title = "Leaves"
    question = "How do leaf angles shape the light?"
    options = tuple(
        Control(
            "check",
            name,
            family_in_plain_words(name),
            f"{_overlay_label(name)}: draw this family as well.",
            name == "spherical",
        )
        for name in _OVERLAID
    )

    def seconds(self) -> float:
        return 0.01  # it solves nothing

    def uses(self) -> frozenset[str]:
        return ANGLES | OPTICS | {"lai", "layer_lai", "clumping", "mu0", "pin"}

    def forms(self) -> list[Form]:
        title = "Shape your own leaf normal distribution function (LNDF), as a sum of cosines"
        return [
            self.form("overlays", *_OVERLAID, look="bare chips"),
            self.form("editor", *COEFFICIENTS, look="columns", title=title),
        ]

    def report(self) -> Report:
        scenario = self.store.scenario
        index, layered = max(self.store.chosen_layer - 1, 0), len(scenario.layers) > 1
        layer, mu0 = scenario.canopy.layers[index], scenario.mu0
        angles, numbers = layer.angles, by_hand.numbers(layer, mu0)
        drawn, (overlays, editor) = self._families(angles), self.forms()
        area = f"{'that layer’s' if layered else 'a'} leaf area index (LAI) of {round(float(layer.lai), 4):g}"
        phase, asymmetry = pictures.scattering(layer)
        extinction = "Their extinction" if layer.clumping == 1 else "Before clumping, their extinction"
        counts = "" if angles.effective_chi == angles.ross_index else "a tilt which counts as "
        cards: list[Card] = [
            overlays,
            pictures.density(drawn),
            *pictures.interception(drawn, mu0),
            by_hand.table(layer, mu0, f"layer {index + 1} alone" if layered else "the canopy"),
            phase,
            editor,
            pictures.lndf(drawn),
            asymmetry,
        ]
        return Report(
            f"{f'Layer {index + 1}’s' if layered else 'These'} leaves tilt **{angles.mean_angle:.0f}°** on average "
            f"({counts}χL = {fixed(angles.effective_chi, 2)}). "
            f"Across this sun’s beam they show **G = {numbers['G']:.3f}** of "
            f"their area; the Ross–Goudriaan line gives **{numbers['G_ross_goudriaan']:.3f}**. {extinction} is "
            f"**K = {numbers['K']:.2f}** for the beam, and **Kd = {numbers['Kd']:.2f}** for the sky at {area}.",
            cards,
            numbers,
            partial(snippet, scenario, by_hand.PYTHON.format(layer=index)),
        )

    def _families(self, angles: LeafAngles) -> list[Family]:
        """The pin's leaves, the overlaid families, and last the canopy's own."""
        drawn = [
            Family(sf.angles.get(families()[name]), Line(_overlay_label(name), (), (), *series(i + 2)))
            for i, name in enumerate(_OVERLAID)
            if self[name]
        ]
        if pinned := self.store.pinned:
            layer = pinned.canopy.layers[min(max(self.store.chosen_layer, 1), len(pinned.layers)) - 1]
            drawn.insert(0, Family(layer.angles, build.ghost(Line("Leaves", (), ()))))
        return [*drawn, Family(angles, Line("These leaves", (), ()))]

    def equations(self) -> Equations:
        return [
            (
                "**Leaf angles.** The leaf normal distribution function (LNDF) of the papers is f/sin θ. "
                "The Ross index is positive if the mean tilt is under 57.3°.",
                (
                    r"\int_0^{\pi/2} f\,d\theta = 1, \quad \chi_L = "
                    r"\pm\frac{1}{2}\int_0^{\pi/2}|\sin\theta - f|\,d\theta",
                ),
            ),
            (
                "**The squashed ball** (ellipsoidal). Setting χL or the mean tilt picks the x that gives it.",
                (r"f \propto \frac{\sin\theta}{(\cos^2\theta + x^2\sin^2\theta)^2}",),
            ),
            (
                "**Verhoef's leaves**, with |a| + |b| at most 1, and **beta leaves**. Like fixed and measured "
                "leaves, they can be so alike that the Ross index says little. So all four kinds take the χL of the "
                "squashed ball with the same mean tilt.",
                (
                    r"F = \frac{2(\theta + y)}{\pi}, \quad y = a\sin u + \frac{b}{2}\sin 2u, \quad u = 2\theta + y",
                    r"f \propto (1 - t)^{p - 1}\,t^{q - 1}, \quad t = 2\theta/\pi",
                ),
            ),
            (
                "**Projection.** G is the leaves' area across the beam, and their shadow on level ground is G/μ₀.",
                (
                    r"G(\mu) = \langle|\hat{s}\cdot\hat{n}|\rangle, \quad K = G(\mu_0)/\mu_0,"
                    r" \quad \tau_b = e^{-K\Omega L}",
                ),
            ),
            (
                "**The Ross–Goudriaan line**, which Sellers' scheme uses. χL is first kept within −0.4 to 0.6.",
                (
                    r"G \approx \varphi_1 + \varphi_2\mu, \quad \varphi_1 = 0.5 - 0.633\chi_L - 0.33\chi_L^2,"
                    r" \quad \varphi_2 = 0.877(1 - 2\varphi_1)",
                ),
            ),
            (
                "**An even sky.** By hand it is a sum over nine angles. A textbook that does not divide by the sum of "
                "the weights gets a τd that is 1.005 times this one. With the true G, Kd tends to 1 as leaf area "
                "falls to 0.",
                (
                    r"\tau_d = 2\int_0^1 e^{-G(\mu)\Omega L/\mu}\,\mu\,d\mu, \quad K_d = -\frac{\ln\tau_d}{\Omega L}",
                    r"\tau_d \approx \frac{\sum_j \sin 2Z_j\,\exp[-(\varphi_1/\cos Z_j + \varphi_2)\,\Omega L]}"
                    r"{\sum_j \sin 2Z_j}",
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
