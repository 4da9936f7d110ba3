"""Zhang et al. (2017): an asymmetry factor for canopies, and the Eddington scheme."""

from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Line
from sunfleck_dashboard.charts.style import series
from sunfleck_dashboard.papers.figure import Claim, Computed, Data, Figure, about, claim, curves, heatmap, worst
from sunfleck_dashboard.results import MAIN

CITATION = "Zhang et al. (2017)"
_SCHEMES = ("eddington", "hemispheric")


def asymmetry() -> Computed:
    sigma = np.linspace(0, 1, 21)
    return {
        "sigma": sigma,
        "map": sf.phase.asymmetry_zhang(sigma, np.linspace(-1, 1, 21)[:, None]),
        "Exact": sf.phase.asymmetry_exact(sigma),
        "Equation 12": sf.phase.asymmetry_zhang(sigma, 0),
        "Zhou, as printed": sf.phase.asymmetry_zhou(sigma, 0),
    }


def errors(omega: float, soil: float, over: str) -> Computed:
    lai, leaf = np.linspace(0.1, 10, 34), sf.Leaf(omega / 2, omega / 2)

    def solved(scheme: str, law: str, g: float, mu0: float | np.ndarray) -> np.ndarray:
        light = sf.solve(sf.Canopy.uniform(lai, leaf, soil_albedo=soil, scattering=f"{law}:{g}"), mu0, scheme).direct
        return np.array([light.albedo, light.transmittance, light.absorptance])

    def maps(scheme: str, law: str) -> np.ndarray:
        if over == "mu0":
            return solved(scheme, law, 0, np.linspace(0.1, 1, 19)[:, None])
        return np.stack([solved(scheme, law, g, 0.5) for g in np.linspace(-0.2, 0, 9)], axis=1)

    exact = maps("exact", "hg")
    return {"exact": exact} | {name: 100 * (maps(name, "linear") / exact - 1) for name in ("eddington", "hemispheric")}


def _draw_errors(upward: Axis, data: Data) -> list[Card]:
    across = Axis("LAI (m²/m²)", 0.1, 10)
    cards: list[Card] = []
    for name, values in zip(MAIN, data["exact"], strict=True):
        cards.append(
            heatmap(f"Exact {name}", across, upward, build.share_image(name, values, 0, build.round_up(values.max())))
        )
    for scheme in _SCHEMES:
        for name, values, reach in zip(MAIN, data[scheme], (15, 40, 10), strict=True):
            image = build.difference_image("Error (%)", values, reach)
            cards.append(heatmap(f"{scheme.capitalize()}: error in {name}", across, upward, image))
    return cards


def _mean_errors(data: Data, share: int) -> list[float]:
    return [float(np.abs(data[scheme][share]).mean()) for scheme in _SCHEMES]


def _better(data: Data, share: int) -> Claim:
    means = _mean_errors(data, share)
    return claim(f"Eddington beats hemispheric for {MAIN[share]} (mean errors).", means, means[0] < means[1], unit=" %")


def _black_soil_bright(data: Data) -> list[Claim]:
    eddington, hemispheric = (worst(data[scheme][1]) for scheme in _SCHEMES)
    typical = np.median(np.abs(data["eddington"][0]))
    return [
        claim("Eddington's transmittance error is under 15 %.", eddington, eddington < 15, unit=" %"),
        about("The hemispheric scheme's is at most about 20 %.", hemispheric, 20, 2, unit=" %"),
        claim("Eddington's albedo error is generally under 2 % (median).", typical, typical < 2, unit=" %"),
    ]


def _anisotropic_bright(data: Data) -> list[Claim]:
    eddington, hemispheric = (worst(data[scheme][1]) for scheme in _SCHEMES)
    return [
        claim("Eddington's transmittance error stays within 5 %.", eddington, eddington <= 5, unit=" %"),
        claim("The hemispheric scheme's reaches 20 % or more.", hemispheric, hemispheric >= 20, unit=" %"),
    ]


def _alike_in_albedo(data: Data) -> list[Claim]:
    means = _mean_errors(data, 0)
    return [
        claim("The two are much alike for albedo (mean errors).", means, max(means) < 1.2 * min(means), unit=" %"),
        _better(data, 1),
    ]


def _both_better(data: Data) -> list[Claim]:
    return [_better(data, 0), _better(data, 1)]


def _error_figure(number: int, omega: float) -> Figure:
    soil, over = (0.2 if number == 4 else 0), ("g" if number == 5 else "mu0")
    setting = {3: "Isotropic scattering over black soil.", 4: "Isotropic scattering over soil of albedo 0.2."}.get(
        number,
        "Backward scattering over black soil, with μ₀ = 0.5. The two-streams use 1 + "
        "3gμμ′, and exact uses Henyey–Greenstein.",
    )
    special = {
        (3, 0.9): _black_soil_bright,
        (4, 0.9): _alike_in_albedo,
        (5, 0.1): _alike_in_albedo,
        (5, 0.9): _anisotropic_bright,
    }
    scenario = {"preset": "tian", "band": "visible" if omega < 0.5 else "near-infrared", "soil_albedo": soil}
    scenario |= {"scattering": "isotropic", "diffuse_fraction": 0, "compare.first": "eddington"}
    scenario |= {"compare.second": "hemispheric", "compare.measure": "relative", "mu0": 0.5}
    if number == 5:  # σ = 0.2 gives g = −0.2
        scenario |= {
            "scattering": "hg",
            "leaf_reflectance": round(0.8 * omega, 9),
            "leaf_transmittance": round(0.2 * omega, 9),
        }
    return Figure(
        f"zhang-{number}-{'vis' if omega < 0.5 else 'nir'}",
        f"Fig. {number}, ω = {omega}: two-stream errors",
        f"The exact direct-beam result, and two schemes' relative errors. {setting} "
        "The text does not fix the ranges; ours start at LAI 0.1" + (" and μ₀ = 0.1." if over == "mu0" else "."),
        errors,
        partial(_draw_errors, build.axis("mu0", 0.1, 1) if over == "mu0" else build.axis("g", -0.2, 0)),
        special.get((number, omega), _both_better),
        {"omega": omega, "soil": soil, "over": over},
        scenario,
    )


def _draw_map(data: Data) -> list[Card]:
    image = build.difference_image("Asymmetry factor g", data["map"], 1, contours=10)
    return [
        heatmap("g by equation 12", build.axis("sigma", 0, 1), build.axis("chi", -1, 1), image, span=12, look="tall")
    ]


def _draw_curves(data: Data) -> list[Card]:
    lines = [
        Line(name, data["sigma"], data[name], *series(i)) for i, name in enumerate(("Equation 12", "Zhou, as printed"))
    ]
    exact = Line("Exact", data["sigma"], data["Exact"])
    return [
        curves("Spherical leaves", build.axis("sigma", 0, 1), "Asymmetry factor g (–)", [exact, *lines], 12, "tall")
    ]


def _curve_claims(data: Data) -> list[Claim]:
    gaps = [worst(data[name] - data["Exact"]) for name in ("Equation 12", "Zhou, as printed")]
    return [
        claim("Equation 12 is much closer to the benchmark than Zhou's (largest gaps).", gaps, 2 * gaps[0] < gaps[1], 2)
    ]


FIGURES = (
    Figure(
        "zhang-1",
        "Fig. 1: the asymmetry factor",
        "Leaves that mostly reflect scatter backward, and those that mostly transmit "
        "scatter forward. Flat leaves do both the most.",
        asymmetry,
        _draw_map,
        lambda data: [
            about("g tends to 1 as σ and χL tend to 1.", data["map"][-1, -1], 1, 0.01, 2),
            about(
                "g tends to −1 as σ → 1 and χL → 0. (It does so as σ → 0 and χL → 1.)", data["map"][10, -1], -1, 0.01, 2
            ),
        ],
    ),
    Figure(
        "zhang-2",
        "Fig. 2: three asymmetry factors",
        "The exact value is (4/9)(2σ − 1); the paper's equation 6 is misprinted. Its Zhou scheme is drawn as printed, "
        "but that formula is the backscattered share β of its own equation 8, so the comparison is not a fair one.",
        asymmetry,
        _draw_curves,
        _curve_claims,
    ),
    *(_error_figure(number, omega) for number in (3, 4, 5) for omega in (0.1, 0.9)),
)
