"""The drawn canopy's leaves, snow and sunflecks."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple, TypedDict

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck_dashboard.scene.shapes import GROUND, SMALL, STRIP, TOP, Label, Outline, Scatter, as_text, outline, shade
from sunfleck_dashboard.state.scenario import Scenario

_INK = "#14352a"
# From black leaves, through those of a real plant, to white ones, by the leaf albedo ω.
_SHADED = {
    "visible": {0: "#000000", 0.05: "#1f4d2d", 0.15: "#3f8f55", 0.5: "#86bb92", 1: "#eef2ef"},
    "near-infrared": {0: "#000000", 0.3: "#682a3c", 0.7: "#b0556b", 1: "#f2e9ec"},
}
_SUNLIT = {
    "visible": {0: "#000000", 0.05: "#55822a", 0.15: "#a5d64f", 0.5: "#d6efa0", 1: "#fffef0"},
    "near-infrared": {0: "#000000", 0.3: "#ad554c", 0.7: "#f59d8d", 1: "#fffaf0"},
}
_ALONG = np.array([-8, -5.5, -2, 2, 5.5, 8])
_BULGE = 1 - (_ALONG / 8) ** 2
_LEAF = np.column_stack([[*_ALONG, *_ALONG[-2:0:-1]], 2.1 * np.array([*-_BULGE, *_BULGE[-2:0:-1]])])
_SNOW = outline(np.column_stack([_ALONG, -4 * _BULGE]), "#ffffff", "#6f9cc4", 0.9)
_LEAVES_PER_LAI = 180
_BUNCHES = 6  # in the strip; clumping draws each leaf towards the middle of its bunch
_SUNFLECKS = 13
_FIRST, _DEPTH = TOP + 6, GROUND - TOP - 14


class Layer(TypedDict):
    #: Of the whole leaf area.
    share: float
    #: Leaf inclinations in degrees, each as likely as the next.
    tilts: list[float]
    #: The optical depth along the beam.
    shade: float
    #: The leaf albedo, without snow.
    omega: float
    clumping: float
    snow: float
    label: str


class Named(NamedTuple):
    """A scatter with what the key calls it, and shows for it."""

    name: str
    scatter: Scatter
    swatch: Outline


def layers_of(canopy: sf.Canopy, scenario: Scenario) -> list[Layer]:
    """The canopy's layers. The scenario adds what a canopy does not record: their shares, and snow apart from leaf."""
    layers = []
    for layer, stratum in zip(canopy.layers, scenario.layers, strict=True):
        bare = stratum.leaves[scenario.band_index]
        layers.append(
            Layer(
                share=stratum.share,
                tilts=np.round(layer.angles.quantile((np.arange(24) + 0.5) / 24)).tolist(),
                shade=round(float(layer.angles.g_function(scenario.mu0) * layer.effective_lai) / scenario.mu0, 4),
                omega=sum(map(float, (*bare.upper, *bare.lower))) / 2,
                clumping=float(layer.clumping),
                snow=stratum.snow,
                label=f"LAI {layer.lai:.1f} · {layer.angles.mean_angle:.0f}°",
            )
        )
    return layers


def leaf_colour(band: str, omega: float, sunlit: bool) -> str:
    return shade((_SUNLIT if sunlit else _SHADED)[band], omega)


@cache
def _randoms(seed: int) -> Array:
    """The same every time, so that leaves stay where they are while a slider moves."""
    return read_only(np.random.default_rng(seed).random((10 * _LEAVES_PER_LAI, 5)))


def _leaf(band: str, omega: float, sunlit: bool) -> Outline:
    fill = leaf_colour(band, omega, sunlit)
    if sunlit:  # a golden rim tells it from a shaded leaf, and is wider where both are nearly black
        return outline(_LEAF, fill, "#f2b616", round(1.2 + 1.2 * max(1 - omega / 0.1, 0), 2))
    rim = shade({0.5: "#55705f", 1: _INK}, omega)  # a pale leaf needs a darker one, to stand out from the sky
    return outline(_LEAF, fill, rim, 0.9)


def leaves(layers: Sequence[Layer], lai: float, band: str, beam: bool) -> Iterator[Named]:
    """A leaf is sunlit with the chance Ω e^(−KΩL) at its depth, and never if there is no `beam`."""
    share_above = shade_above = 0.0
    for number, layer in enumerate(layers):
        count = int(np.ceil(lai * layer["share"] * _LEAVES_PER_LAI))
        across, down, side, luck, snowy = _randoms(number)[:count].T
        bunch = (np.floor(across * _BUNCHES) + 0.5) / _BUNCHES
        x = STRIP * (bunch + (across - bunch) * min(layer["clumping"], 1))
        y = _FIRST + _DEPTH * (share_above + down * layer["share"])
        tilts = np.take(layer["tilts"], 7 * np.arange(across.size), mode="wrap")
        places = np.column_stack([x, y, np.where(side < 0.5, tilts, -tilts)])
        sunlit = beam & (luck < layer["clumping"] * np.exp(-shade_above - down * layer["shade"]))
        for name, look, chosen in (
            ("Shaded leaf" if beam else "Leaf", _leaf(band, layer["omega"], sunlit=False), ~sunlit),
            ("Sunlit leaf", _leaf(band, layer["omega"], sunlit=True), sunlit),
            ("Snow", _SNOW, snowy < layer["snow"]),
        ):
            if chosen.any():
                yield Named(name, Scatter(**look, places=as_text(places[chosen])), look)
        share_above += layer["share"]
        shade_above += layer["shade"]


def sunflecks(layers: Sequence[Layer], diffuse: float) -> Iterator[Named]:
    """They cover the share of the soil that the beam reaches."""
    plot = STRIP / _SUNFLECKS
    lit = plot * np.exp(-sum(layer["shade"] for layer in layers))
    if diffuse >= 1 or lit < 0.2:  # any narrower could not be seen
        return

    def fleck(width: float) -> Outline:
        corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width / 2, 2.5)
        return outline(corners, "#ffc933", opacity=1 - 0.5 * diffuse)

    x = plot * np.arange(_SUNFLECKS) + lit / 2 + _randoms(99)[:_SUNFLECKS, 0] * (plot - lit)
    places = np.column_stack([x, np.full(_SUNFLECKS, GROUND + 2.5), np.zeros(_SUNFLECKS)])
    yield Named("Sunfleck", Scatter(**fleck(lit), places=as_text(places, 1)), fleck(12))


def storeys(layers: Sequence[Layer]) -> tuple[list[float], list[Label]]:
    """The heights at which layers meet, and a label for each layer that has room for one."""
    if len(layers) == 1:
        return [], []
    edges = (_FIRST + _DEPTH * np.cumsum([0, *(layer["share"] for layer in layers)])).round(1).tolist()
    labels = [
        Label(at=(59, (upper + lower) / 2), drift=0, text=layer["label"], colour=_INK, size=SMALL)
        for layer, upper, lower in zip(layers, edges, edges[1:], strict=False)
        if lower - upper >= 1.35 * SMALL
    ]
    return edges[1:-1], labels
