"""Tian, Dickinson and Zhou (2007): the four-stream isosector scheme."""

from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Line
from sunfleck_dashboard.charts.style import SHARE_COLOURS, scheme_style, series
from sunfleck_dashboard.papers.figure import Claim, Computed, Data, Figure, about, claim, curves, heatmap, worst
from sunfleck_dashboard.results import MAIN

CITATION = "Tian et al. (2007)"
_SETTING = (
    "As in the paper, the schemes scatter isotropically and the benchmark has bi-Lambertian leaves. "
    "We take its two-stream to be the hemispheric scheme."
)
_LAI = np.linspace(0.1, 8, 80)
_BY_LAI = build.axis("lai", 0, 8)
_SCHEMES = ("four-stream", "hemispheric")


def schemes(band: str, soil: float, light: str) -> Computed:
    lai, leaf = np.linspace(0.1, 8, 80), sf.presets.paper_leaf("tian", band)
    mu0 = np.linspace(0.1, 1, 19)[:, None] if light == "direct" else 0.5
    data = {}
    for scheme, law in (("exact", "bi-lambertian"), ("four-stream", "isotropic"), ("hemispheric", "isotropic")):
        result = sf.solve(sf.Canopy.uniform(lai, leaf, soil_albedo=soil, scattering=law), mu0, scheme)
        data[scheme] = np.array(
            [getattr(getattr(result, light), x) for x in ("albedo", "transmittance", "absorptance")]
        )
        data[f"{scheme} error"] = 100 * (data[scheme] / data["exact"] - 1)
    return data


def gains() -> Computed:
    data = {}
    for band in ("visible", "near-infrared"):
        lai, leaf, shares = (
            np.linspace(0.1, 8, 80),
            sf.presets.paper_leaf("tian", band),
            ["albedo", "transmittance", "absorptance"],
        )
        exact = sf.sweep(sf.Canopy.uniform(1, leaf), lai=lai)
        isotropic = sf.Canopy.uniform(1, leaf, scattering="isotropic")
        two, four = (abs(sf.sweep(isotropic, x, lai=lai) / exact - 1) for x in ("hemispheric", "four-stream"))
        data[band] = 100 * (two - four)[shares].sel(light="diffuse").to_dataarray().values
    return data


def sixty_degrees() -> Computed:
    data = {}
    for scheme in ("exact", "four-stream", "hemispheric", "sellers"):
        law = "bi-lambertian" if scheme == "exact" else "isotropic"
        canopy = sf.Canopy.uniform(1, sf.presets.paper_leaf("tian", "visible"), scattering=law)
        maps = sf.sweep(canopy, scheme, lai=np.linspace(0.1, 8, 80), mu0=0.5)
        data[scheme] = maps[["albedo", "transmittance", "absorptance"]].to_dataarray().values
    return data


def single_scattering() -> Computed:
    omega, mu0 = 0.001, np.linspace(0.05, 1, 20)
    data: Computed = {"mu0": mu0, "limit": omega / 2 * (1 - mu0 * np.log(1 + 1 / mu0))}
    for scheme, law in (("exact", "bi-lambertian"), ("four-stream", "isotropic")):
        result = sf.solve(sf.Canopy.uniform(4.85, sf.Leaf(omega / 2, omega / 2), scattering=law), mu0, scheme)
        data |= {scheme: result.direct.albedo, f"{scheme} diffuse": result.diffuse.albedo}
    return data


def sector_edges() -> Computed:
    edges = np.array([0.2, 0.3, 0.33998, 0.4, 0.45, 0.501, 0.55, 0.6, 0.7, 0.8, 0.86114, 0.9])
    lai, mu0 = np.linspace(0.1, 8, 20), np.linspace(0.1, 1, 10)
    data = {"edges": edges}
    for band in ("visible", "near-infrared"):
        leaf = sf.presets.paper_leaf("tian", band)
        four = sf.sweep(sf.Canopy.uniform(1, leaf, scattering="isotropic"), "four-stream", mu_s=edges, lai=lai, mu0=mu0)
        error = (
            abs(four / sf.sweep(sf.Canopy.uniform(1, leaf), lai=lai, mu0=mu0) - 1)
            .sel(light="direct")
            .mean(["lai", "mu0"])
        )
        data[band] = 100 * error[["albedo", "transmittance", "absorptance"]].to_dataarray().values
    return data


def _draw_maps(data: Data) -> list[Card]:
    axes = Axis("LAI (m²/m²)", 0.1, 8), build.axis("mu0", 0.1, 1)
    return [
        heatmap(f"{scheme.capitalize()}: error in {name}", *axes, build.difference_image("Error (%)", values, reach))
        for scheme in _SCHEMES
        for name, values, reach in zip(MAIN, data[f"{scheme} error"], (15, 40, 5), strict=True)
    ]


def _draw_curves(data: Data) -> list[Card]:
    values: list[Card] = []
    errors: list[Card] = []
    for row, name in enumerate(MAIN):
        lines = [build.scheme_line(x, _LAI, data[x][row]) for x in ("exact", *_SCHEMES)]
        values.append(curves(name.capitalize(), _BY_LAI, QUANTITIES[name].axis, lines, look="short"))
        lines = [build.scheme_line(x, _LAI, data[f"{x} error"][row]) for x in _SCHEMES]
        errors.append(curves(f"{name.capitalize()} error", _BY_LAI, "Error (%)", lines, look="short"))
    return values + errors


def _direct_visible(data: Data) -> list[Claim]:
    four, two = (worst(data[f"{scheme} error"][0]) for scheme in _SCHEMES)
    return [
        claim("The four-stream's albedo error is under 6 %.", four, four < 6, 2, " %"),
        claim("The two-stream's is from 0 to 10 %.", two, two <= 10, unit=" %"),
    ]


def _direct_bright(data: Data) -> list[Claim]:
    four = worst(data["four-stream error"][1])
    return [
        claim("The four-stream's transmittance error is under 2 % for every sun.", four, four < 2, unit=" %"),
        *_four_wins(data),
    ]


def _diffuse_visible(data: Data) -> list[Claim]:
    four, two = (np.interp([3, 5], _LAI, data[f"{scheme} error"][1]) for scheme in _SCHEMES)
    albedo = data["four-stream error"][0]
    return [
        claim(
            "The two-stream's transmittance is off by 55 % at LAI 3 and 75 % at LAI 5.",
            two,
            np.abs(two + np.array([55, 75])) < 5,
            unit=" %",
        ),
        claim(
            "The four-stream's, by about 10 % and under 20 %.",
            four,
            [abs(four[0] + 10) < 1, abs(four[1]) < 20],
            unit=" %",
        ),
        claim(
            "The four-stream's albedo error is mostly under 3 %.",
            [albedo.min(), albedo.max()],
            np.median(albedo) < 3,
            unit=" %",
            joint=" to ",
        ),
    ]


def _four_wins(data: Data) -> list[Claim]:
    means = [np.abs(data[f"{scheme} error"]).mean() for scheme in _SCHEMES]
    return [claim("The four-stream beats the two-stream (mean errors).", means, means[0] < means[1], unit=" %")]


def _scenario(band: str, soil: float = 0, light: str = "direct") -> dict[str, object]:
    canopy = {"preset": "tian", "band": band, "soil_albedo": soil, "scattering": "isotropic", "scheme": "four-stream"}
    compare = {"first": "four-stream", "second": "hemispheric", "measure": "relative", "light": light}
    return {**canopy, "mu0": 0.5, "diffuse_fraction": int(light == "diffuse")} | {
        f"compare.{k}": v for k, v in compare.items()
    }


def _comparison(number: int, band: str) -> Figure:
    visible = band == "visible"
    light = "direct" if number == 1 else "diffuse"
    soil: float = 0
    if number == 3:
        soil = 0.1 if visible else 0.2
    special = {(1, "visible"): _direct_visible, (1, "near-infrared"): _direct_bright, (2, "visible"): _diffuse_visible}
    letter = "a" if visible else "b"
    return Figure(
        f"tian-{number}{letter}",
        f"Fig. {number}{letter}: {light} {band} light{' over soil' if soil else ''}",
        f"Four streams and two against the exact answer, over soil of albedo {soil}. {_SETTING}",
        schemes,
        _draw_maps if number == 1 else _draw_curves,
        special.get((number, band), _four_wins),
        {"band": band, "soil": soil, "light": light},
        _scenario(band, soil, light),
    )


def _draw_gains(data: Data) -> list[Card]:
    def lines(row: int) -> list[Line]:
        return [Line(band.capitalize(), _LAI, values[row], *series(i)) for i, (band, values) in enumerate(data.items())]

    return [
        curves(name.capitalize(), _BY_LAI, "Error saved (%)", lines(row), look="tall") for row, name in enumerate(MAIN)
    ]


def _gain_claims(data: Data) -> list[Claim]:
    means = [values.mean() for values in data.values()]
    return [
        claim(
            "The gain is larger in the visible than in the near-infrared (means).",
            means,
            means[0] > means[1],
            unit=" %",
        )
    ]


def _draw_sixty(data: Data) -> list[Card]:
    def lines(row: int) -> list[Line]:
        return [
            Line(f"{scheme.capitalize()}, {light}", _LAI, data[scheme][row, i], scheme_style(scheme)[0], *style)
            for scheme in ("exact", *_SCHEMES)
            for i, (light, style) in enumerate((("60° sun", (scheme_style(scheme)[1], 3)), ("diffuse", ((), 1.2))))
        ]

    return [curves(x.capitalize(), _BY_LAI, QUANTITIES[x].axis, lines(row), look="tall") for row, x in enumerate(MAIN)]


def _sixty_claims(data: Data) -> list[Claim]:
    said = "The two-stream gives exactly the same for diffuse light and a 60° sun"
    gaps = {scheme: worst(np.diff(data[scheme], axis=1)) for scheme in ("hemispheric", "sellers")}
    return [claim(f"{said}, read as {scheme} (largest gap).", gap, gap < 1e-8, 4) for scheme, gap in gaps.items()]


def _draw_single(data: Data) -> list[Card]:
    lines = [build.scheme_line(name, data["mu0"], 1000 * data[name]) for name in ("exact", "four-stream")]
    lines.append(Line("Single scattering, isotropic", data["mu0"], 1000 * data["limit"], *series(6)))
    return [curves("Direct albedo", build.axis("mu0", 0, 1), "Albedo × 1000 (–)", lines, 12, "tall")]


def _draw_edges(data: Data) -> list[Card]:
    def lines(band: str) -> list[Line]:
        return [Line(x.capitalize(), data["edges"], data[band][i], SHARE_COLOURS[i]) for i, x in enumerate(MAIN)]

    chart = partial(curves, x=build.axis("mu_s", 0.2, 0.9), label="Mean error (%)", span=6, look="tall")
    return [chart(band.capitalize(), lines=lines(band)) for band in ("visible", "near-infrared")]


def _edge_claims(data: Data) -> list[Claim]:
    errors, edges = data["visible"] + data["near-infrared"], data["edges"].tolist()
    total = {edge: errors[:, edges.index(edge)].sum() / 2 for edge in (0.33998, 0.501, 0.86114)}
    return [
        about("The transmittance error is least near μs = 0.5.", edges[errors[1].argmin()], 0.5, 0.06, 2),
        claim(
            "0.501 beats 0.33998 over all three results.",
            [total[0.501], total[0.33998]],
            total[0.501] < total[0.33998],
            unit=" %",
        ),
        claim("0.33998 beats 0.86114.", [total[0.33998], total[0.86114]], total[0.33998] < total[0.86114], unit=" %"),
    ]


FIGURES = (
    *(_comparison(number, band) for number in (1, 2, 3) for band in ("visible", "near-infrared")),
    Figure(
        "tian-4",
        "Fig. 4: what two more streams gain",
        "The size of the two-stream's relative error less the four-stream's, for "
        f"diffuse light over black soil. {_SETTING}",
        gains,
        _draw_gains,
        _gain_claims,
        scenario=_scenario("visible", light="diffuse"),
    ),
    Figure(
        "tian-5",
        "Fig. 5: a 60° sun for diffuse light",
        f"A sun 60° from the zenith is a common stand-in for the sky. Visible leaves; we chose black soil. {_SETTING}",
        sixty_degrees,
        _draw_sixty,
        _sixty_claims,
        scenario=_scenario("visible"),
    ),
    Figure(
        "tian-6",
        "Fig. 6: the single-scattering limit",
        "Almost black leaves (ω = 0.001) at LAI 4.85. The paper could not explain "
        "why its benchmark left Dickinson's limit "
        "under a high sun. The limit is for isotropic scattering, and bi-Lambertian "
        "leaves are not isotropic even with ρ = τ.",
        single_scattering,
        _draw_single,
        lambda data: [
            about("The four-stream's diffuse albedo is 0.0002188.", data["four-stream diffuse"][0], 0.0002188, 5e-8, 7),
            about("The benchmark's is 0.0002136.", data["exact diffuse"][0], 0.0002136, 1e-6, 7),
        ],
        scenario=_scenario("visible") | {"leaf_reflectance": 0.0005, "leaf_transmittance": 0.0005, "lai": 4.85},
    ),
    Figure(
        "tian-edge",
        "The study of μs",
        "The four-stream's error against its sector edge. The paper prints no table, so we chose the mean over "
        "LAI 0.1 to 8 and μ₀ 0.1 to 1, for direct light over black soil.",
        sector_edges,
        _draw_edges,
        _edge_claims,
        scenario=_scenario("visible") | {"compare.view": "edge"},
    ),
)
