"""Explore: the drawn canopy, and maps of where its light goes."""

import math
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
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.scene import scene_state
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import is_users
from sunfleck_dashboard.words import fixed, paragraphs, percent, signed
from sunfleck_dashboard.work.jobs import Step

_PHOTONS = 2000
_ORDERS_SHOWN = 8
_PYTHON = """
light = sf.solve(canopy, mu0, scheme).all_sky(diffuse_fraction)
numbers = {name: float(getattr(light, name)) for name in ("albedo", "absorptance", "soil_absorptance")}
maps = sf.sweep(canopy, scheme, lai=np.linspace(0, 8, 41), mu0=np.linspace(0.02, 1, 36))
"""
_SECTOR_EDGE = (
    "**The sector edge.** The four-stream scheme splits light into steep and shallow, and no other scheme does. "
    "The slider sets the cosine of the angle where they meet, and the drawing shows the angle: 0.5 is 60°.",
    (r"\mu_s = \cos\theta_s",),
)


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
            "Colours",
            "Fitted colours span each map's own values, and stay still while you drag.",
            {"band": "Fitted", "full": "0 to 1"},  # links know the first by this name
        ),
        Control("check", "change", "Map the change from the pin", "This canopy less the pinned one.", False),
    )
    _runs = 0

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"photons": self._send_photons}

    def seconds(self) -> float:
        return self.seconds_for_maps(1.3)  # with two more schemes at one point

    def uses(self) -> frozenset[str]:
        return super().uses() | {"mu_s"}  # a remark says what it does, whichever scheme is chosen

    def forms(self) -> list[Form]:
        tools = ["photons", "change"] if self.store.pinned else ["photons"]
        if not self._maps_change():
            tools.append("range")
        return [self.form("tools", *tools, span=6)]

    def _maps_change(self) -> bool:
        return bool(self.store.pinned and self["change"])

    def report(self) -> Report:
        scenario, pinned = self.store.scenario, self.store.pinned
        now = _fates(scenario)
        before = _fates(pinned) if pinned else None
        said = [f"**{percent(x)}**" for x in now]
        if before is not None:
            said = [f"{text} ({signed(100 * change, 1)})" for text, change in zip(said, now - before, strict=True)]
        photons, orders = self.finished("photons", _flight(scenario)) or (None, None)
        scene = Scene("scene", scene_state(scenario, now, before, photons), span=8 if photons else 12)
        cards: list[Card] = [scene]
        if orders:
            cards.append(_orders_chart(orders[0]))
        cards += [self.progress("photons", "Following photons"), *self.forms(), _sector_edge(scenario)]
        if scenario.scheme == "matched" and not is_users("matched"):
            cards.append(_streams(scenario))
        if pinned and self._maps_change():
            charts = _change_charts(scenario, pinned)
        else:
            charts = _share_charts(scenario, pinned, fitted=self["range"] != "full")
        # The pin adds a line to the maps' keys, and another to the drawing's when that is narrow.
        cards += [replace(x, look="short" if photons else "snug") for x in charts] if pinned else charts
        cards += [_sum(scenario), _hint(scenario)]
        return Report(
            f"Of the {scenario.band} light, {said[0]} is reflected, {said[1]} is absorbed by leaves "
            f"and {said[2]} by the soil.",
            cards,
            dict(zip(results.FATES, now, strict=True)),
            partial(snippet, scenario, _PYTHON),
            (*results.point(scenario).notes, *(orders[1] if orders else ())),
        )

    def equations(self) -> Equations:
        return [*super().equations(), _SECTOR_EDGE]

    def _send_photons(self) -> None:
        scenario = self.store.scenario
        self._runs += 1
        steps: list[Step] = [partial(_send, *_flight(scenario), self._runs), partial(_orders, *_flight(scenario))]
        self.start("photons", _flight(scenario), steps, seconds=self.seconds_for_maps(50))


def _flight(scenario: Scenario) -> tuple[sf.Canopy, float, float]:
    return scenario.canopy, scenario.mu0, scenario.diffuse_fraction


def _fates(scenario: Scenario) -> Array:
    return results.fates(results.point(scenario), scenario.diffuse_fraction)


def _shares(scenario: Scenario, scheme: str = "") -> Array:
    light = results.all_sky(scenario, scheme)
    return np.array([getattr(light, name) for name in results.MAIN])


def _maps(scenario: Scenario) -> Array:
    return results.maps(scenario).under(scenario.diffuse_fraction)


def _share_charts(scenario: Scenario, pinned: Scenario | None, fitted: bool) -> list[Chart]:
    charts = []
    for name, values, here in zip(results.MAIN, _maps(scenario), _shares(scenario), strict=True):
        image = build.share_image(name, values) if fitted else build.share_image(name, values, 0, 1)
        title = f"{QUANTITIES[name].label} · {fixed(here)}"
        charts.append(Chart(name, canopy_map(image, scenario, pinned), title=title, span=4))
    return charts


def _change_charts(scenario: Scenario, pinned: Scenario) -> list[Chart]:
    change, charts = _maps(scenario) - _maps(pinned), []
    if (np.abs(change) > 1e-12).any():
        reason = ""
    elif (scenario.lai, scenario.mu0) != (pinned.lai, pinned.mu0):
        reason = "LAI and the sun only\nmove the marker. Change\nthe leaves or the soil."
    else:
        reason = "No change from the pin.\nChange the leaves\nor the soil."
    for name, values in zip(results.MAIN, change, strict=True):
        image = replace(build.share_difference_image(f"Change in {name}", values), reason=reason)
        charts.append(Chart(name, canopy_map(image, scenario, pinned), title=f"Change in {name}", span=4))
    return charts


def _sector_edge(scenario: Scenario) -> Prose:
    """What μs does. Only the four-stream scheme has it, so that is solved here whichever scheme is chosen."""
    errors = _shares(scenario, "four-stream") - _shares(scenario, "exact")
    listed = ", ".join(f"{name}\u00a0**{signed(x, 4)}**" for name, x in zip(results.MAIN, errors, strict=True))
    degrees = math.degrees(math.acos(scenario.mu_s))
    said = [
        f"Sector edge μs: the four-stream scheme splits light at **{degrees:.1f}°** from vertical.",
        f"Its error here: {listed}." if np.round(errors, 4).any() else "Here that scheme is exact to four decimals.",
    ]
    return Prose("edge", paragraphs(said), span=6, look="bare remark edge")


def _streams(scenario: Scenario) -> Prose:
    """What more streams buy, which is soon too little to see in the maps."""
    error = float(np.abs(_shares(scenario) - _shares(scenario, "exact")).max())
    size = f"**{fixed(error, 4)}**" if round(error, 4) else "under **0.0001**"
    said = f"With **{scenario.streams}** matched streams, the largest error in the three shares below is {size} here."
    return Prose("streams", paragraphs([said]), look="bare remark")


def _hint(scenario: Scenario) -> Prose:
    """How to use the maps or, if it needs saying, how more than all the light can reach the soil."""
    most = max(np.nanmax(_maps(scenario)[results.MAIN.index("transmittance")]), results.all_sky(scenario).transmittance)
    if round(float(most), 3) > 1 and (scenario.soil.albedo or scenario.soil.direct):
        why = "Transmittance can pass 1: light that bounces counts each time it lands."
        return Prose("hint", paragraphs([why]), span=3, look="bare remark")
    return Prose("hint", paragraphs(["Click a map to move the canopy."], "hint"), span=3, look="bare")


def _sent_up(scenario: Scenario) -> list[float]:
    """The least and the most that a real soil would reflect. Of the sun's light, only the beam has its own albedo."""
    result, f, albedos = results.point(scenario), scenario.diffuse_fraction, scenario.canopy.soil_albedos
    from_sky = f * scenario.soil.albedo * result.diffuse.transmittance
    return sorted(float(from_sky + (1 - f) * albedo * result.direct.transmittance) for albedo in albedos)


def _sum(scenario: Scenario) -> Prose:
    """Why the three maps do not sum to 1. The excess is the light that reaches the soil and is not absorbed there."""
    light, total = results.all_sky(scenario), float(_shares(scenario).sum())
    said = f"Albedo, transmittance and absorptance sum to **{fixed(total)}**"
    soil = fixed(float(light.soil_absorptance))
    if round(budget := float(_fates(scenario).sum()), 3) != 1:
        flaw = f"Albedo + absorptance + the share that the soil absorbs (**{soil}**) must make 1, but this scheme gives"
        return Prose("sum", paragraphs([f"{said}.", f"{flaw} **{fixed(budget)}**."]), span=9, look="bare remark")
    least, most = _sent_up(scenario)
    if not least - 5e-4 < total - 1 < most + 5e-4:
        real = " to ".join(dict.fromkeys([fixed(least), fixed(most)]))
        said += f". This scheme has the soil send **{fixed(total - 1)}** back up, where its albedo would send {real}."
    elif not (scenario.soil.albedo or scenario.soil.direct):
        said += ", since black soil sends no light back up to be counted again."
    elif round(total, 3) == 1:
        said += ", since here the soil sends little or no light back up to be counted again."
    elif total > 1:
        said += f", not 1: the soil sends **{fixed(total - 1)}** of the light back up, to be counted again."
    else:
        said += ", not 1: this scheme has the soil send back less than no light, which cannot happen."
    identity = f"What always makes 1 is albedo + absorptance + the share that the soil absorbs (**{soil}**)."
    return Prose("sum", paragraphs([said, identity]), span=9, look="bare remark")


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
