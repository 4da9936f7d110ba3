"""Tian, Dickinson and Zhou (2007): the figures and studies of Section 4."""

from collections.abc import Callable
from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard.cards import Card, Chart
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Dots, Line
from sunfleck_dashboard.charts.style import SHARE_COLOURS, scheme_style, series
from sunfleck_dashboard.papers import tian
from sunfleck_dashboard.papers.checks import PERCENT, Check, equals, less, per_cent, together, vanishes
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, curves, worst
from sunfleck_dashboard.papers.tian import BENCHMARK_ALBEDO, BY_LAI, LAI, SCHEMES, SETTING, scenario
from sunfleck_dashboard.results import MAIN

CITATION = tian.CITATION


def gains() -> Computed:
    data = {}
    for band in ("visible", "near-infrared"):
        lai, leaf, shares = (
            np.linspace(0.1, 5, 50),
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
    for scheme in ("exact", "four-stream", "hemispheric"):
        law = "bi-lambertian" if scheme == "exact" else "isotropic"
        canopy = sf.Canopy.uniform(1, sf.presets.paper_leaf("tian", "visible"), scattering=law)
        maps = sf.sweep(canopy, scheme, lai=np.linspace(0.1, 5, 50), mu0=0.5)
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
    lai, mu0 = np.linspace(0.1, 5, 20), np.linspace(0.1, 1, 10)
    data = {"edges": edges}
    for band in ("visible", "near-infrared"):
        leaf = sf.presets.paper_leaf("tian", band)
        four = sf.sweep(sf.Canopy.uniform(1, leaf, scattering="isotropic"), "four-stream", mu_s=edges, lai=lai, mu0=mu0)
        error = abs(four / sf.sweep(sf.Canopy.uniform(1, leaf), lai=lai, mu0=mu0) - 1).mean(["lai", "mu0"])
        shares = 100 * error[["albedo", "transmittance", "absorptance"]].to_dataarray()
        data |= {band: shares.sel(light="direct").values, f"{band} diffuse": shares.sel(light="diffuse").values}
    return data


def _draw_gains(data: Data) -> list[Card]:
    def lines(row: int) -> list[Line]:
        return [Line(band.capitalize(), LAI, values[row], *series(i)) for i, (band, values) in enumerate(data.items())]

    return [
        curves(name.capitalize(), BY_LAI, "Error saved (%)", lines(row), look="tall") for row, name in enumerate(MAIN)
    ]


def _gain_claims(data: Data) -> list[Claim]:
    said = "The gain is smaller in the near-infrared than in the visible (means: albedo; transmittance; absorptance)."
    means = zip(data["near-infrared"].mean(axis=1), data["visible"].mean(axis=1), strict=True)
    return [Claim("Section 4, Fig. 4", said, together(*(less(a, b, PERCENT) for a, b in means), joint="; "))]


def _draw_sixty(data: Data) -> list[Card]:
    def chart(row: int, name: str) -> Chart:
        lines, dots = [], []
        for scheme, size in zip(("exact", *SCHEMES), (11, 8, 5), strict=True):  # so that no dot hides another
            (sun, sky), (colour, dash) = data[scheme][row], scheme_style(scheme)
            lines.append(Line(f"{scheme.capitalize()}, diffuse", LAI, sky, colour, dash))
            dots.append(Dots(f"{scheme.capitalize()}, 60° sun", LAI[4::5], sun[4::5], colour, size))
        plot = build.curves(BY_LAI, QUANTITIES[name].axis, lines, dots)
        return Chart("", plot, title=name.capitalize(), span=4, look="tall")

    return [chart(row, name) for row, name in enumerate(MAIN)]


def _sixty_claims(data: Data) -> list[Claim]:
    said = "The two-stream gives exactly the same for diffuse light and a 60° sun (largest gap)."
    return [Claim("Section 4, Fig. 5", said, vanishes(worst(np.diff(data["hemispheric"], axis=1)), 1e-8, 4))]


def _draw_single(data: Data) -> list[Card]:
    lines = [build.scheme_line(name, data["mu0"], 1000 * data[name]) for name in ("exact", "four-stream")]
    lines.append(Line("Single scattering, isotropic", data["mu0"], 1000 * data["limit"], *series(6)))
    return [curves("Direct albedo", build.axis("mu0", 0, 1), "Albedo × 1000 (–)", lines, 12, "tall")]


def _single_claims(data: Data) -> list[Claim]:
    where, exact = "Section 4, with Fig. 6", data["exact diffuse"][0]
    isotropic = 0.001 * 2 / 3 * (1 - np.log(2))  # Dickinson's limit, averaged over the sky
    return [
        Claim(
            where, "The four-stream's diffuse albedo is 0.0002188.", equals(data["four-stream diffuse"][0], "0.0002188")
        ),
        Claim(
            where,
            f"The benchmark's is {BENCHMARK_ALBEDO}.",
            equals(exact, BENCHMARK_ALBEDO),
            finding=f"Bi-Lambertian leaves add {per_cent(100 * (exact / isotropic - 1))} to the isotropic limit, and "
            f"the paper's benchmark adds {per_cent(100 * (float(BENCHMARK_ALBEDO) / isotropic - 1))}. "
            "We do not know where the rest comes from.",
        ),
    ]


def _draw_edges(data: Data) -> list[Card]:
    def lines(band: str) -> list[Line]:
        return [Line(x.capitalize(), data["edges"], data[band][i], SHARE_COLOURS[i]) for i, x in enumerate(MAIN)]

    chart = partial(curves, x=build.axis("mu_s", 0.2, 0.9), label="Mean error (%)", span=6, look="tall")
    return [chart(band.capitalize(), lines=lines(band)) for band in ("visible", "near-infrared")]


def _edge_claims(data: Data) -> list[Claim]:
    edges = data["edges"].tolist()
    direct, diffuse = ((data[f"visible{light}"] + data[f"near-infrared{light}"]) / 2 for light in ("", " diffuse"))

    def beats(better: float, worse: float, errors: Array) -> Check:
        return less(errors[:, edges.index(better)].sum(), errors[:, edges.index(worse)].sum(), PERCENT)

    def least_transmittance_error(errors: Array) -> Check:
        steps = 0.3, 0.4, 0.501, 0.6, 0.7, 0.8, 0.9
        return equals(min(steps, key=lambda edge: errors[1, edges.index(edge)]), "0.5")

    def by_light(said: str, check: Callable[[Array], Check]) -> Claim:
        why = f"The paper does not say for which light. We took direct; diffuse gives {check(diffuse).shown}."
        return Claim("Section 4", said, check(direct), Cause(Verdict.SETTING, why, check(diffuse)))

    return [
        by_light("In steps of 0.1, the transmittance error is least around μs = 0.5.", least_transmittance_error),
        by_light("The three errors add up to less at μs near 0.5 than at 0.33998.", partial(beats, 0.501, 0.33998)),
        Claim(
            "Section 3.1.1",
            "μs = 0.33998 generally does better than 0.86114 (the three errors added).",
            beats(0.33998, 0.86114, direct),
        ),
    ]


FIGURES = (
    Figure(
        "tian-4",
        "Fig. 4: what two more streams gain",
        "The size of the two-stream's relative error less the four-stream's, for "
        f"diffuse light over black soil. {SETTING}",
        gains,
        _draw_gains,
        _gain_claims,
        scenario=scenario("visible", light="diffuse"),
    ),
    Figure(
        "tian-5",
        "Fig. 5: a 60° sun for diffuse light",
        f"A sun 60° from the zenith is a common stand-in for the sky. Visible leaves; we chose black soil. {SETTING}",
        sixty_degrees,
        _draw_sixty,
        _sixty_claims,
        scenario=scenario("visible"),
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
        _single_claims,
        scenario=scenario("visible") | {"leaf_reflectance": 0.0005, "leaf_transmittance": 0.0005, "lai": 4.85},
    ),
    Figure(
        "tian-edge",
        "Section 4: the sector edge μs",
        "The four-stream's error against μs, the edge between its sectors. The paper prints no table, so we chose "
        "the mean over LAI 0.1 to 5 and μ₀ 0.1 to 1, for direct light over black soil.",
        sector_edges,
        _draw_edges,
        _edge_claims,
        scenario=scenario("visible") | {"compare.view": "edge"},
    ),
)
