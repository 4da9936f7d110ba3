"""Tian, Dickinson and Zhou (2007): the four-stream isosector scheme, and its errors in Section 3."""

from collections.abc import Callable
from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis
from sunfleck_dashboard.papers.checks import (
    PERCENT,
    Check,
    about,
    equals,
    less,
    per_cent,
    together,
    under,
    usually_under,
)
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, curves, heatmap, worst
from sunfleck_dashboard.results import MAIN
from sunfleck_dashboard.words import fixed

CITATION = "Tian et al. (2007)"
SETTING = (
    "As in the paper, the schemes scatter isotropically and the benchmark has bi-Lambertian leaves. "
    "Its claims are for LAI up to 5. It names Sellers' two-stream; throughout, we take the hemispheric scheme, "
    "which is the same but for an even split of the scattered beam, as Fig. 5 implies."
)
LAI = np.linspace(0.1, 5, 50).round(9)  # the paper's claims are for LAI up to 5
BY_LAI = build.axis("lai", 0, 5)
SCHEMES = ("four-stream", "hemispheric")
#: The diffuse albedo of the paper's reference model, for ω = 0.001 and LAI 4.85.
BENCHMARK_ALBEDO = "0.0002136"


def schemes(band: str, soil: float, light: str) -> Computed:
    lai, leaf = np.linspace(0.1, 5, 50), sf.presets.paper_leaf("tian", band)
    mu0 = np.linspace(0.1, 1, 19)[:, None] if light == "direct" else 0.5
    data = {}
    for scheme in ("exact", "four-stream", "hemispheric", "sellers"):
        law = "bi-lambertian" if scheme == "exact" else "isotropic"
        result = sf.solve(sf.Canopy.uniform(lai, leaf, soil_albedo=soil, scattering=law), mu0, scheme)
        data[scheme] = np.array(
            [getattr(getattr(result, light), x) for x in ("albedo", "transmittance", "absorptance")]
        )
        data[f"{scheme} error"] = 100 * (data[scheme] / data["exact"] - 1)
    return data


def _draw_maps(data: Data) -> list[Card]:
    axes = Axis("LAI (m²/m²)", 0.1, 5), build.axis("mu0", 0.1, 1)
    return [
        heatmap(f"{scheme.capitalize()}: error in {name}", *axes, build.difference_image("Error (%)", values))
        for scheme in SCHEMES
        for name, values in zip(MAIN, data[f"{scheme} error"], strict=True)
    ]


def _draw_curves(data: Data) -> list[Card]:
    values: list[Card] = []
    errors: list[Card] = []
    for row, name in enumerate(MAIN):
        lines = [build.scheme_line(x, LAI, data[x][row]) for x in ("exact", *SCHEMES)]
        values.append(curves(name.capitalize(), BY_LAI, QUANTITIES[name].axis, lines, look="short"))
        lines = [build.scheme_line(x, LAI, data[f"{x} error"][row]) for x in SCHEMES]
        errors.append(curves(f"{name.capitalize()} error", BY_LAI, "Error (%)", lines, look="short"))
    return values + errors


def _diffuse_albedo_claim(where: str, said: str, check: Callable[[Array], Check], errors: Array) -> Claim:
    """A miss is checked again, against a benchmark as far above ours as the paper's one diffuse albedo is.

    That ratio says nothing of the beam, for which Fig. 6 has the benchmark near the single-scattering limit.
    """
    ours = sf.solve(sf.Canopy.uniform(4.85, sf.Leaf(0.0005, 0.0005)), 1).diffuse.albedo
    ratio = float(BENCHMARK_ALBEDO) / float(ours)
    again = check((100 + errors) / ratio - 100)
    why = (
        f"The paper prints one diffuse albedo of its benchmark, for almost black leaves (Section 4), and it is "
        f"{fixed(ratio, 3)} times ours. If it is as high here, that gives {again.shown}."
    )
    return Claim(where, said, check(errors), Cause(Verdict.BENCHMARK, why, again))


def _direct_visible(data: Data) -> list[Claim]:
    where, (four, two) = "Section 3.1.1.1, Fig. 1a", (data[f"{scheme} error"][0] for scheme in SCHEMES)
    sellers = under(worst(data["sellers error"][0]), "10", PERCENT)
    why = (
        "The paper does not say how its two-stream splits the scattered beam. We took an even split; Sellers' own "
        f"gives {sellers.shown}, but would lose the exact match of Fig. 5. Neither gives both."
    )
    return [
        Claim(where, "The four-stream's albedo error is under 6 % on the whole map.", under(worst(four), "6", PERCENT)),
        Claim(
            where,
            "The two-stream's is from 0 to 10 %.",
            under(worst(two), "10", PERCENT),
            Cause(Verdict.SETTING, why, sellers),
        ),
    ]


def _direct_bright(data: Data) -> list[Claim]:
    where, (four, two) = "Section 3.1.1.2, Fig. 1b", (data[f"{scheme} error"] for scheme in SCHEMES)
    return [
        Claim(
            where,
            "The four-stream's transmittance error is under 2 % for every sun.",
            under(worst(four[1]), "2", PERCENT),
            finding=f"Up to LAI 4.5 it is at most {per_cent(worst(four[1][:, LAI <= 4.5]))}.",
        ),
        Claim(where, "The four-stream is more accurate than the two-stream (mean errors).", _smaller(four, two)),
    ]


def _diffuse_visible(data: Data) -> list[Claim]:
    where = "Section 3.2.1.1, Fig. 2a"
    four, two = (np.abs(np.interp([3, 5], LAI, data[f"{scheme} error"][1])) for scheme in SCHEMES)
    albedo, hump = data["four-stream error"][0], (LAI >= 0.3) & (LAI <= 1.3)
    return [
        Claim(
            where,
            "The two-stream's transmittance is off by 55 % at LAI 3 and 75 % at LAI 5.",
            together(equals(two[0], "55", PERCENT), equals(two[1], "75", PERCENT)),
            finding="To the nearest five, ours are {:g} and {:g}.".format(*5 * np.round(two / 5)),
        ),
        Claim(
            where,
            "The four-stream's is off by about 10 % at LAI 3, and under 20 % at LAI 5.",
            together(about(four[0], "10", PERCENT), under(four[1], "20", PERCENT)),
        ),
        _diffuse_albedo_claim(
            where,
            "The four-stream's albedo error is generally under 3 %, outside LAI 0.3 to 1.3.",
            lambda x: usually_under(x, "3"),
            albedo[~hump],
        ),
        _diffuse_albedo_claim(
            where, "Within that range it is about 5 % (mean).", lambda x: about(x.mean(), "5", PERCENT), albedo[hump]
        ),
    ]


def _diffuse_bright(data: Data) -> list[Claim]:
    visible = schemes("visible", 0, "diffuse")
    said = "Both schemes err less than in the visible (mean errors: four-stream, then two-stream)."
    checks = (_smaller(data[f"{scheme} error"], visible[f"{scheme} error"]) for scheme in SCHEMES)
    return [Claim("Section 3.2.1.2, Fig. 2b", said, together(*checks, joint="; "))]


def _over_soil(band: str, data: Data) -> list[Claim]:
    black = schemes(band, 0, "diffuse")["four-stream error"]
    said = "Reflecting soil does not make the four-stream worse than black soil does (mean errors)."
    return [Claim("Sections 3.2.2 and 5, Fig. 3", said, _smaller(data["four-stream error"], black))]


def _smaller(errors: Array, others: Array) -> Check:
    return less(np.abs(errors).mean(), np.abs(others).mean(), PERCENT)


def scenario(band: str, soil: float = 0, light: str = "direct") -> dict[str, object]:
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
    claims = {
        (1, "visible"): _direct_visible,
        (1, "near-infrared"): _direct_bright,
        (2, "visible"): _diffuse_visible,
        (2, "near-infrared"): _diffuse_bright,
    }
    maps = " Each map has its own scale. The lowest sun is not stated; ours is μ₀ = 0.1." if number == 1 else ""
    ground = f"soil of albedo {soil}" if soil else "black soil"
    letter = "a" if visible else "b"
    return Figure(
        f"tian-{number}{letter}",
        f"Fig. {number}{letter}: " + (f"{band}, over soil" if soil else f"{light} {band} light"),
        f"Four streams and two against the exact answer, in {light} light over {ground}. {SETTING}{maps}",
        schemes,
        _draw_maps if number == 1 else _draw_curves,
        claims.get((number, band), partial(_over_soil, band)),
        {"band": band, "soil": soil, "light": light},
        scenario(band, soil, light),
    )


FIGURES = tuple(_comparison(number, band) for number in (1, 2, 3) for band in ("visible", "near-infrared"))
