"""Qiu et al. (2016): the generalised radiative transfer scheme."""

from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.quantities import LIGHTS
from sunfleck_dashboard.cards import Card, Chart
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Line, Plot
from sunfleck_dashboard.charts.style import BLUE, GREEN, LIGHT_COLOURS, RED
from sunfleck_dashboard.papers.figure import Claim, Computed, Data, Figure, about, claim, curves, table

CITATION = "Qiu et al. (2016)"
_FATES = {"Reflected": BLUE, "Absorbed by leaves": GREEN, "Absorbed by ground": RED}
_LAST_DIGIT = 0.01  # the paper prints two decimals, and leaves some settings open


def twelve_cases(band: str, two_stream_reflectance: float) -> Computed:
    lai, soil = np.repeat([0.5, 1, 3, 5], 3), np.tile([0.1, 0.5, 0.8], 4)
    data = {"lai": lai, "soil": soil}
    for scheme, leaf in (
        ("grts", sf.presets.paper_leaf("qiu", band)),
        ("sellers", sf.Leaf(two_stream_reflectance, 0.1)),
    ):
        result = sf.solve(sf.Canopy.uniform(lai, leaf, soil_albedo=soil), np.cos(np.radians(30)), scheme)
        data[scheme] = np.array(
            [[x.albedo, x.absorptance, x.soil_absorptance] for x in (result.direct, result.diffuse)]
        )
    return data


def layered(band: str) -> Computed:
    leaf, lai = sf.presets.paper_leaf("qiu", band), np.linspace(0.5, 8, 16)
    data = {"lai": lai}
    for name, tilts in (("30° throughout", [30]), ("50° over 10°", [50, 10])):
        canopy = sf.Canopy([sf.Layer(1, leaf, f"fixed:{tilt}") for tilt in tilts], soil_albedo=0.1)
        maps = sf.sweep(canopy, "grts", lai=lai, mu0=np.cos(np.radians(30)))
        data[name] = maps[["albedo", "absorptance"]].to_dataarray().values
        data[f"G, {name}"] = np.mean([x.angles.g_function(np.cos(np.radians([30, 20]))) for x in canopy.layers], axis=0)
    return data


def _draw_cases(data: Data) -> list[Card]:
    gaps, cases = data["grts"] - data["sellers"], np.arange(12)
    across = Axis("Case of Table 2 (–)", -0.6, 11.6, names=tuple(str(case + 1) for case in cases))
    cards: list[Card] = []
    for light, values in zip(LIGHTS, gaps, strict=True):
        bars = [
            Bars(name, cases + (i - 1) * 0.27, values[i], colour, width=0.27)
            for i, (name, colour) in enumerate(_FATES.items())
        ]
        plot = Plot(across, build.fitted("GRTS less two-stream (–)", [gaps]), bars=tuple(bars))
        cards.append(Chart("", plot, title=f"{light.capitalize()} light", span=6))
    rows = [["LAI", *(f"{x:g}" for x in data["lai"])], ["Soil albedo", *(f"{x:g}" for x in data["soil"])]]
    rows += [
        [f"{name}, {light} albedo", *data[key][i, 0]]
        for i, light in enumerate(LIGHTS)
        for name, key in (("GRTS", "grts"), ("Two-stream", "sellers"))
    ]
    return [*cards, table("The twelve cases of Table 2", ["Case", *across.names], rows)]


def _largest_gaps(data: Data) -> np.ndarray:
    return np.asarray(np.abs(data["grts"] - data["sellers"]).max(axis=-1))


def _printed(said: str, values: np.ndarray, printed: list[float]) -> Claim:
    return about(f"{said}: {' and '.join(map(str, printed))}.", values, printed, _LAST_DIGIT, 3)


def _visible_cases(data: Data) -> list[Claim]:
    gaps = _largest_gaps(data)
    return [
        _printed("Largest gap in reflectance, direct and diffuse", gaps[:, 0], [0.03, 0.05]),
        _printed("Largest gap in canopy absorption, direct and diffuse", gaps[:, 1], [0.03, 0.06]),
    ]


def _bright_cases(data: Data) -> list[Claim]:
    names = ("reflectance", "canopy absorption", "ground absorption")
    return [
        _printed(f"Largest direct gap in {name}", gap, [x])
        for name, gap, x in zip(names, _largest_gaps(data)[0], (0.06, 0.05, 0.05), strict=True)
    ]


def _draw_layered(data: Data) -> list[Card]:
    def lines(row: int) -> list[Line]:
        return [
            Line(f"{name}, {light}", data["lai"], data[name][row, i], LIGHT_COLOURS[light], dash)
            for name, dash in (("30° throughout", ()), ("50° over 10°", (7, 4)))
            for i, light in enumerate(LIGHTS)
        ]

    chart = partial(curves, x=build.axis("lai", 0, 8), span=6, look="tall")
    return [chart(name, label=f"{name} (–)", lines=lines(row)) for row, name in enumerate(("Albedo", "Absorptance"))]


def _uniform_is_brighter(data: Data) -> list[Claim]:
    gap = (data["30° throughout"] - data["50° over 10°"])[0]
    return [claim("The uniform canopy reflects more (least and most).", [gap.min(), gap.max()], gap > 0, 3)]


def _bright_layers(data: Data) -> list[Claim]:
    gap = (data["30° throughout"] - data["50° over 10°"])[0].max(axis=-1)
    g = np.array([data["G, 30° throughout"], data["G, 50° over 10°"]])
    return [
        *_uniform_is_brighter(data),
        _printed("Largest gap in reflectance, direct and diffuse", gap, [0.04, 0.03]),
        _printed("G of the two canopies, for the paper's sun at 30°", g[:, 0], [0.81, 0.76]),
        _printed("The same, if its sun was really at 20°", g[:, 1], [0.81, 0.76]),
    ]


def _cases_figure(number: int, band: str, reflectance: float) -> Figure:
    return Figure(
        f"qiu-{number}",
        f"Fig. {number}: two leaf faces, {band}",
        f"GRTS with two-faced leaves, less Sellers' two-stream with ρ = {reflectance} on both faces, for a sun at 30°. "
        "Part of the gap is the different leaves and not the scheme. The leaf "
        "angles are not stated; we chose spherical.",
        twelve_cases,
        _draw_cases,
        _visible_cases if band == "visible" else _bright_cases,
        {"band": band, "two_stream_reflectance": reflectance},
        {"preset": "qiu", "band": band, "mu0": 0.866, "soil_albedo": 0.1, "scheme": "grts", "compare.second": "grts"},
    )


def _layers_figure(number: int, band: str) -> Figure:
    return Figure(
        f"qiu-{number}",
        f"Fig. {number}: layered leaf angles, {band}",
        "Leaves at 30° against leaves at 50° over leaves at 10°, by GRTS. We chose equal layers, soil of albedo 0.1, "
        "and the 30° sun of the paper's other experiments.",
        layered,
        _draw_layered,
        _uniform_is_brighter if band == "visible" else _bright_layers,
        {"band": band},
        {"preset": "50-over-10", "band": band, "mu0": 0.866, "soil_albedo": 0.1, "scheme": "grts"},
    )


FIGURES = (
    _cases_figure(4, "visible", 0.07),
    _cases_figure(5, "near-infrared", 0.5),
    _layers_figure(6, "near-infrared"),
    _layers_figure(7, "visible"),
)
