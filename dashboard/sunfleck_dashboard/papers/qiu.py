"""Qiu et al. (2016): the generalised radiative transfer scheme."""

from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import LIGHTS
from sunfleck_dashboard.cards import Card, Chart
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Bars, Line, Plot
from sunfleck_dashboard.charts.style import BLUE, GREEN, LIGHT_COLOURS, RED
from sunfleck_dashboard.papers.checks import (
    Check,
    equals,
    less,
    together,
)
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, curves, table
from sunfleck_dashboard.words import fixed

CITATION = "Qiu et al. (2016)"
_FATES = {"Reflected": BLUE, "Absorbed by leaves": GREEN, "Absorbed by ground": RED}
_CASES, _LAYERS = "Section 4.1, Fig. {}", "Section 4.2, Fig. {}"


def twelve_cases(band: str, two_stream_reflectance: float) -> Computed:
    lai, soil = np.repeat([0.5, 1, 3, 5], 3), np.tile([0.1, 0.5, 0.8], 4)
    data = {"lai": lai, "soil": soil}
    for scheme, leaf in (
        ("grts", sf.presets.paper_leaf("qiu", band)),
        ("sellers", sf.Leaf(two_stream_reflectance, 0.1)),
    ):
        for name, angles in ((scheme, "spherical"), (f"{scheme}, uniform tilts", "uniform")):
            result = sf.solve(sf.Canopy.uniform(lai, leaf, angles, soil_albedo=soil), np.cos(np.radians(30)), scheme)
            data[name] = np.array(
                [[x.albedo, x.absorptance, x.soil_absorptance] for x in (result.direct, result.diffuse)]
            )
    return data


def layered(band: str) -> Computed:
    leaf, lai = sf.presets.paper_leaf("qiu", band), np.linspace(0.5, 8, 16)
    data = {"lai": lai}
    # The share of the leaves that has each tilt, from the top down.
    stands = {"30° throughout": {30: 1.0}, "50° over 10°": {50: 0.5, 10: 0.5}}
    for name, shares in stands.items():
        canopy = sf.Canopy([sf.Layer(x, leaf, f"fixed:{tilt}") for tilt, x in shares.items()], soil_albedo=0.1)
        maps = sf.sweep(canopy, "grts", lai=lai, mu0=np.cos(np.radians(30)))
        data[name] = maps[["albedo", "absorptance"]].to_dataarray().values
        shadows = [x.angles.g_function(np.cos(np.radians([30, 20]))) for x in canopy.layers]
        data[f"G, {name}"] = np.average(shadows, axis=0, weights=list(shares.values()))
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


def _largest_gaps(data: Data, variant: str = "") -> Array:
    """Over the twelve cases, as (light, fate)."""
    return np.asarray(np.abs(data[f"grts{variant}"] - data[f"sellers{variant}"]).max(axis=-1))


def _pair(values: Array, first: str, second: str) -> Check:
    return together(equals(values[0], first), equals(values[1], second))


def _visible_cases(data: Data) -> list[Claim]:
    gaps, uniform = _largest_gaps(data), _largest_gaps(data, ", uniform tilts")
    return [
        Claim(
            _CASES.format(4),
            f"The schemes' largest gap in {name} is {direct} in direct light and {diffuse} in diffuse.",
            _pair(gaps[:, fate], direct, diffuse),
            finding="The leaf angles are not stated. We took spherical; "
            f"uniform tilts give {_pair(uniform[:, fate], direct, diffuse).shown}.",
        )
        for fate, (name, direct, diffuse) in enumerate(
            (("reflectance", "0.03", "0.05"), ("canopy absorption", "0.03", "0.06"))
        )
    ]


def _bright_cases(data: Data) -> list[Claim]:
    gaps, uniform = _largest_gaps(data)[0], _largest_gaps(data, ", uniform tilts")[0]
    printed = {"reflectance": "0.06", "canopy absorption": "0.05", "ground absorption": "0.05"}
    # One figure has one canopy, so other leaf angles must give all three gaps.
    others = [equals(gap, figure) for gap, figure in zip(uniform, printed.values(), strict=True)]
    why = (
        "The leaf angles are not stated, and we took spherical. Uniform tilts make the three gaps "
        f"{together(*others).shown}, against the paper's {', '.join(printed.values())}."
    )
    return [
        Claim(
            _CASES.format(5),
            f"In direct light, the schemes' largest gap in {name} is {figure}.",
            equals(gap, figure),
            Cause(Verdict.SETTING, why, together(*others)),
            "Leaf angles that we did not try still might.",
        )
        for gap, (name, figure) in zip(gaps, printed.items(), strict=True)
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


def _uniform_is_brighter(number: int, data: Data) -> list[Claim]:
    gap = (data["30° throughout"] - data["50° over 10°"])[0]
    check = less(0, gap.min())._replace(
        values=(gap.min(), gap.max()), shown=f"by {fixed(gap.min())} to {fixed(gap.max())}"
    )
    return [Claim(_LAYERS.format(number), "The canopy at 30° throughout reflects more than the layered one.", check)]


def _bright_layers(data: Data) -> list[Claim]:
    g = np.array([data["G, 30° throughout"], data["G, 50° over 10°"]])
    finding = (
        "The upper layer's share of the leaves is not stated. We took half, which makes the ratio of the two G values "
        f"{fixed(g[1, 0] / g[0, 0], 2)}; the paper's is {fixed(0.76 / 0.81, 2)}. We do not know why the gaps differ."
    )

    def largest_gap(row: int, name: str, direct: str, diffuse: str) -> Claim:
        gaps = np.abs(data["30° throughout"] - data["50° over 10°"])[row].max(axis=-1)
        said = f"Their largest gap in {name} is {direct} in direct light and {diffuse} in diffuse."
        return Claim(_LAYERS.format(6), said, _pair(gaps, direct, diffuse), finding=finding)

    at_30, at_20 = (_pair(values, "0.81", "0.76") for values in g.T)
    why = f"The sun is not stated here. We took the 30° of Section 4.1; 20° from the zenith gives {at_20.shown}."
    return [
        *_uniform_is_brighter(6, data),
        largest_gap(0, "reflectance", "0.04", "0.03"),
        largest_gap(1, "canopy absorption", "0.06", "0.04"),
        Claim("Section 4.2", "Their G for the beam is 0.81 and 0.76.", at_30, Cause(Verdict.SETTING, why, at_20)),
    ]


def _cases_figure(number: int, band: str, reflectance: float) -> Figure:
    return Figure(
        f"qiu-{number}",
        f"Fig. {number}: two leaf faces, {band}",
        "The generalised radiative transfer scheme (GRTS) with two-faced leaves, less Sellers' two-stream "
        f"with ρ = {reflectance} on both faces, for a sun at 30°. "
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
        f"Fig. {number}: two layers, {band}",
        "Leaves at 30° against leaves at 50° over leaves at 10°, by the paper's scheme. We chose "
        "equal layers, one tilt for all of a layer's leaves, soil of albedo 0.1, "
        "and the 30° sun of the paper's other experiments.",
        layered,
        _draw_layered,
        partial(_uniform_is_brighter, number) if band == "visible" else _bright_layers,
        {"band": band},
        {"preset": "50-over-10", "band": band, "mu0": 0.866, "soil_albedo": 0.1, "scheme": "grts"},
    )


FIGURES = (
    _cases_figure(4, "visible", 0.07),
    _cases_figure(5, "near-infrared", 0.5),
    _layers_figure(6, "near-infrared"),
    _layers_figure(7, "visible"),
)
