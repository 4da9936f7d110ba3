"""Explore: the drawn canopy, and maps of where its light goes."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Chart, Form, Prose, Report, Scene
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Image, Plot
from sunfleck_dashboard.charts.style import GREEN
from sunfleck_dashboard.controls import Control, button, select
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed, paragraphs, percent, signed
from sunfleck_dashboard.work.jobs import Step

_FATES = ("albedo", "absorptance", "soil_absorptance")
_HIGHEST_ALBEDO = {"visible": 0.1, "near-infrared": 0.6}
_PHOTONS = 2000
_ORDERS_SHOWN = 8
_PYTHON = """
light = sf.solve(canopy, mu0, scheme).all_sky(diffuse_fraction)
numbers = {name: float(getattr(light, name)) for name in ("albedo", "absorptance", "soil_absorptance")}
maps = sf.sweep(canopy, scheme, lai=np.linspace(0, 8, 41), mu0=np.linspace(0.02, 1, 36))
"""


def canopy_map(image: Image, scenario: Scenario, pinned: Scenario | None) -> Plot:
    """A map over LAI and μ0, marked with the present canopy. A click moves the canopy there."""
    return Plot(
        Axis("LAI (m²/m²)", results.LAI[0], results.LAI[-1]),
        build.axis("mu0", results.MU0[0], results.MU0[-1]),
        image=image,
        marker=(scenario.lai, scenario.mu0),
        pin=(pinned.lai, pinned.mu0) if pinned else None,
        click=("lai", "mu0"),
    )


class Explore(Page):
    key = "explore"
    title = "Explore"
    question = "Where does the sunlight go?"
    options = (
        button("photons", "Send photons", "Follow real Monte Carlo photons through this canopy.", "primary"),
        select(
            "range",
            "Colour range",
            "The range stays still while you drag. Values beyond it have a colour of their own.",
            {"band": "Suited to the band", "full": "0 to 1"},
        ),
        Control("check", "change", "Map the change from the pin", "This canopy less the pinned one.", False),
    )
    _runs = 0

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"photons": self._send_photons}

    def seconds(self) -> float:
        return self.seconds_for_maps(1)

    def forms(self) -> list[Form]:
        tools = ["photons", "range", "change"] if self.store.pinned else ["photons", "range"]
        return [self.form("tools", *tools, span=8)]

    def report(self) -> Report:
        scenario, pinned = self.store.scenario, self.store.pinned
        now = _fates(scenario)
        before = _fates(pinned) if pinned else None
        said = [f"**{percent(x)}**" for x in now]
        if before is not None:
            said = [f"{text} ({signed(100 * change, 1)})" for text, change in zip(said, now - before, strict=True)]
        photons, orders = self.finished("photons", _flight(scenario)) or (None, None)
        scene = Scene("scene", _scene(scenario, now, before, photons), span=8 if photons else 12)
        cards: list[Card] = [scene]
        if orders:
            cards.append(_orders_chart(orders[0]))
        hint = "Click a map to move the canopy there."
        if pinned and self["change"] and replace(pinned, lai=scenario.lai, mu0=scenario.mu0) == scenario:
            hint = "LAI and μ₀ move only the marker. Change something else."
        cards += [self.progress("photons", "Following photons"), *self.forms()]
        cards.append(Prose("hint", paragraphs([hint], "hint"), span=4, look="bare"))
        return Report(
            f"Of the {scenario.band} light, {said[0]} is reflected, {said[1]} is absorbed by leaves "
            f"and {said[2]} by the soil.",
            [*cards, *self._maps(scenario, pinned)],
            dict(zip(_FATES, now, strict=True)),
            partial(snippet, scenario, _PYTHON),
            (*results.point(scenario).notes, *(orders[1] if orders else ())),
        )

    def _maps(self, scenario: Scenario, pinned: Scenario | None) -> list[Card]:
        values = results.maps(scenario).under(scenario.diffuse_fraction)
        bright = self["range"] == "full" or self.store.preset == "snowy-conifer"
        tops = (1 if bright else _HIGHEST_ALBEDO[scenario.band], 1, 1)
        light = results.all_sky(scenario)
        charts: list[Card] = []
        for row, (name, top) in enumerate(zip(results.MAIN, tops, strict=True)):
            title = f"{QUANTITIES[name].label} · {fixed(getattr(light, name))}"
            image = build.share_image(name, values[row], 0, top)
            if pinned and self["change"]:
                change = values[row] - results.maps(pinned).under(pinned.diffuse_fraction)[row]
                image = build.difference_image(f"Change in {name}", change, build.round_up(top / 6))
                title = f"Change in {name}"
            charts.append(Chart(name, canopy_map(image, scenario, pinned), title=title, span=4))
        return charts

    def _send_photons(self) -> None:
        scenario = self.store.scenario
        self._runs += 1
        steps: list[Step] = [partial(_send, *_flight(scenario), self._runs), partial(_orders, *_flight(scenario))]
        self.start("photons", _flight(scenario), steps, seconds=self.seconds_for_maps(50))


def _flight(scenario: Scenario) -> tuple[sf.Canopy, float, float]:
    return scenario.canopy, scenario.mu0, scenario.diffuse_fraction


def _fates(scenario: Scenario) -> Array:
    light = results.all_sky(scenario)
    return np.array([getattr(light, name) for name in _FATES])


def _scene(scenario: Scenario, now: Array, before: Array | None, photons: dict[str, Any] | None) -> dict[str, Any]:
    layers = []
    for layer, stratum in zip(scenario.canopy.layers, scenario.layers, strict=True):
        layers.append(
            {
                "share": stratum.share,
                "tilts": np.round(layer.angles.quantile((np.arange(24) + 0.5) / 24)).tolist(),
                "shade": round(float(layer.angles.g_function(scenario.mu0) * layer.effective_lai) / scenario.mu0, 4),
                "clumping": stratum.clumping,
                "snow": stratum.snow,
                "label": f"LAI {layer.lai:.1f} · {layer.angles.mean_angle:.0f}°",
            }
        )
    return {
        "layers": layers,
        "lai": scenario.lai,
        "mu0": scenario.mu0,
        "diffuse": scenario.diffuse_fraction,
        "soil": scenario.soil.albedo,
        "band": scenario.band,
        "shares": np.round(now, 6).tolist(),
        "changes": None if before is None else np.round(now - before, 6).tolist(),
        "photons": photons,
    }


def _send(canopy: sf.Canopy, mu0: float, diffuse_fraction: float, seed: int) -> dict[str, Any]:
    """Photons of both lights, shuffled. Each is its fate, then x and depth in hundredths of the canopy."""
    random = np.random.default_rng(seed)
    from_sky = int(random.binomial(_PHOTONS, diffuse_fraction))
    scheme = sf.schemes.MonteCarlo(seed=seed)
    paths = scheme.paths(canopy, mu0, "direct", _PHOTONS - from_sky) + scheme.paths(canopy, mu0, "diffuse", from_sky)
    scale = 100 / max(float(canopy.lai), 1e-9)

    def text(order: int, index: int) -> str:
        path = paths[index]
        corners = np.clip(np.round(np.transpose([path.x, path.depth])[1:] * scale), -9999, 9999).astype(int)
        drawn = corners.ravel() if order < 300 else []  # the rest come too fast to see, and are only counted
        return " ".join([path.fate, *map(str, drawn)])

    return {"run": seed, "paths": ";".join(text(*pair) for pair in enumerate(random.permutation(_PHOTONS)))}


def _orders(canopy: sf.Canopy, mu0: float, diffuse_fraction: float) -> tuple[Array, list[str]]:
    orders = sf.orders(canopy, mu0)
    albedo = np.pad([1 - diffuse_fraction, diffuse_fraction] @ orders.albedo.values, (0, _ORDERS_SHOWN))
    shown = np.append(albedo[1:_ORDERS_SHOWN], albedo[_ORDERS_SHOWN:].sum())
    return shown, orders.notes.splitlines()


def _orders_chart(albedo: Array) -> Chart:
    names = (*map(str, range(1, _ORDERS_SHOWN)), f"{_ORDERS_SHOWN}+")
    once = albedo[0] / albedo.sum() if albedo.sum() > 0 else 0
    plot = Plot(
        Axis("Times scattered (–)", -0.6, _ORDERS_SHOWN - 0.4, names=names),
        build.fitted("Part of the albedo (–)", [albedo]),
        bars=(Bars("Albedo", np.arange(_ORDERS_SHOWN), albedo, GREEN),),
    )
    return Chart("orders", plot, legend=False, title=f"{percent(once, 0)} of the albedo was scattered once", span=4)
