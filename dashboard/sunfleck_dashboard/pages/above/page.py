"""The From above page: its controls, and where its pictures and words stand."""

from collections.abc import Callable
from functools import partial

from sunfleck.directional.reflectance import notes_on
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.charts.dome import REACH
from sunfleck_dashboard.controls import button, slider
from sunfleck_dashboard.pages.above import pictures, readings, white
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.state.directions import FIRST_VIEW, View
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import EVERYTHING, idle_options
from sunfleck_dashboard.words import paragraphs
from sunfleck_dashboard.work import effort

#: A canopy's cost here, as a number of Explore's maps. A peaked law needs many more harmonics in azimuth.
_MAPS, _PEAKED_MAPS = 3, 9
_MEANING = (
    "**The maps** are of the sky above the canopy. Each point is a place to look down from: the middle is overhead, "
    f"and the faint outer ring is the horizon. They stop at {REACH}°, or a low sun would swamp the colours.",
    "**The reflectance factor** is how bright the canopy looks in the sunbeam, beside matt white ground. "
    "A satellite measures it from one direction, but a climate model needs the albedo, its mean over all views.",
    "**The hot spot** is where the viewer has the sun right behind, so that every leaf hides its own shadow. "
    "Its formula (Kuusk’s) adds light, which the albedo of the other pages does not have.",
    "**4SAIL**, the canopy of the PROSAIL model, has the first scattering exactly, and two streams for the rest. "
    "It is too bright where its map is red, and too dark where it is blue.",
)
_LIMIT = (
    "If its leaves were white, deep and scattered evenly all round, this canopy would reflect as a thick cloud does. "
    "The Thick layer page has that limit, and can bring such leaves back here."
)


class Above(Page):
    key = "above"
    title = "From above"
    question = "How does it look from each direction?"
    options = (
        slider("view_zenith", label="Viewer’s zenith (°)", high=REACH, step=1, default=FIRST_VIEW.zenith),
        slider("azimuth", label="Viewer’s azimuth (°)", low=0, step=1, default=FIRST_VIEW.azimuth),
        button("thick", "Go to Thick layer", "Open the page on an endless white layer. Your canopy stays as it is."),
    )

    @classmethod
    def prepare(cls) -> None:
        readings.numbers(Scenario(), FIRST_VIEW)

    def seconds(self) -> float:
        shown = filter(None, (self.store.scenario, self.store.pinned))
        return sum((_PEAKED_MAPS if x.scattering == "hg" else _MAPS) * effort.one_map(x) for x in shown)

    def uses(self) -> frozenset[str]:
        return EVERYTHING - idle_options() - {"scheme", "diffuse_fraction"} | {"hot_spot"}

    def forms(self) -> list[Form]:
        return [self.form("viewer", "view_zenith", "azimuth", span=8, look="bare of-above")]

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"thick": self._go_to_thick_layer}

    def report(self) -> Report:
        scenario, pinned = self.store.scenario, self.store.pinned
        viewer = View(self["view_zenith"], self["azimuth"])
        found = readings.numbers(scenario, viewer)
        cards: list[Card] = [
            *self.forms(),
            Prose("hint", paragraphs(["Click a map to look down from there."], "hint"), span=4, look="bare dome-hint"),
            pictures.brightness_map(scenario, viewer, readings.shown(found["viewer"], found)),
            *pictures.cuts(scenario, viewer, pinned),
            pictures.error_map(scenario, viewer),
            readings.table(scenario, viewer, pinned),
            Prose("meaning", paragraphs(_MEANING), title="What you are looking at", look="methods"),
            Prose(
                "limit",
                paragraphs([white.beside_its_limit(scenario) if white.is_white(scenario) else _LIMIT]),
                span=9,
                look="bare remark",
            ),
            self.form("to-thick", "thick", span=3, look="bare right"),
        ]
        return Report(
            readings.sentence(scenario, found),
            cards,
            found,
            partial(readings.program, scenario, viewer),
            (*notes_on(scenario.canopy), *readings.notes(found)),
        )

    def equations(self) -> Equations:
        return [
            (
                "**The reflectance factor**, and the albedo as its mean over all views.",
                (r"R = \frac{\pi I}{F}, \quad A = \frac{1}{\pi}\int_0^{2\pi}\int_0^1 R\,\mu\,d\mu\,d\varphi",),
            ),
            (
                "**Exact and 4SAIL** (Verhoef et al. 2007) share the light that is scattered once, by a leaf or by the "
                "soil. For the rest, 4SAIL follows two streams.",
                (r"R = \frac{w L}{\mu\mu_0}\int_0^1 P(x)\,dx + a P(1) + R_m",),
            ),
            (
                "**The hot spot** (Kuusk). Near the sun's direction, light leaves by the gap that it came in by.",
                (
                    r"P(x) = \exp\left[-(K + k)Lx + \sqrt{Kk}\,L\,\frac{1 - e^{-\alpha x}}{\alpha}\right]",
                    r"\alpha = \frac{2D}{q(K + k)}, \quad D^2 = \tan^2 Z + \tan^2 Z_0 + 2\tan Z\tan Z_0\cos\varphi",
                ),
            ),
        ]

    def _go_to_thick_layer(self) -> None:
        store = self.store
        if white.is_white(store.scenario):  # the layer that it has just been compared with
            mu0 = max(store.scenario.mu0, white.LOWEST_SUN)
            layer = {"thick.g": 0.0, "thick.shadow": 0.0, "thick.mu0": mu0}
            store.options = {**store.options, **layer, "thick.method": "isotropic"}  # PF was not made for that g
        store.param.update(page="thick", aside="")
