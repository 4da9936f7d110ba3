"""Zhang et al. (2017): an asymmetry factor for canopies, and the Eddington scheme."""

from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Line
from sunfleck_dashboard.charts.style import series
from sunfleck_dashboard.papers.checks import (
    PERCENT,
    Check,
    about,
    at_least,
    equals,
    less,
    negligible,
    per_cent,
    together,
    under,
    usually_under,
)
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, curves, heatmap, worst
from sunfleck_dashboard.results import MAIN

CITATION = "Zhang et al. (2017)"
_SCHEMES = ("eddington", "hemispheric")
_LAI, _MU0 = np.linspace(0.1, 10, 100).round(9), np.linspace(0.1, 1, 19).round(9)
_ALIKE = "mean errors; we ask that they be within a fifth"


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
    lai, leaf = np.linspace(0.1, 10, 100), sf.Leaf(omega / 2, omega / 2)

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
        cards.append(heatmap(f"Exact {name}", across, upward, build.share_image(name, values)))
    for scheme in _SCHEMES:
        for name, values in zip(MAIN, data[scheme], strict=True):
            image = build.difference_image("Error (%)", values)
            cards.append(heatmap(f"{scheme.capitalize()}: error in {name}", across, upward, image))
    return cards


def _sizes(data: Data, share: str) -> tuple[Array, Array]:
    """The sizes of Eddington's and the hemispheric scheme's relative errors, as (μ₀ or g, LAI)."""
    return np.abs(data["eddington"][MAIN.index(share)]), np.abs(data["hemispheric"][MAIN.index(share)])


def _alike(eddington: Array, hemispheric: Array, digits: int = 1) -> Check:
    means = float(eddington.mean()), float(hemispheric.mean())
    alike = less(max(means), 1.2 * min(means))
    return less(*means, PERCENT, digits)._replace(agreement=alike.agreement)


def _black_soil_dark(where: str, data: Data) -> list[Claim]:
    eddington, hemispheric = _sizes(data, "transmittance")
    sparse = eddington[:, _LAI < 4.5]
    return [
        Claim(
            where,
            "The hemispheric scheme's transmittance error is under 20 % below LAI 2.5.",
            under(hemispheric[:, _LAI < 2.5].max(), "20", PERCENT),
        ),
        Claim(
            where,
            "Eddington's stays under 20 % as far as LAI 4.5.",
            under(sparse.max(), "20", PERCENT),
            Cause(
                Verdict.SETTING,
                "The text does not give its lowest sun. We took μ₀ = 0.1; from 0.15 the largest error is "
                f"{per_cent(sparse[_MU0 >= 0.15].max())}.",
                under(sparse[_MU0 >= 0.15].max(), "20", PERCENT),
            ),
        ),
    ]


def _black_soil_bright(where: str, data: Data) -> list[Claim]:
    eddington, hemispheric = _sizes(data, "transmittance")
    densest = hemispheric[:, -1]
    return [
        Claim(where, "Eddington's transmittance error is under 15 %.", under(eddington.max(), "15", PERCENT)),
        Claim(
            where,
            "The hemispheric scheme's rises to 20 % near LAI 10.",
            about(densest.max(), "20", PERCENT),
            finding=f"At LAI 10 ours runs from {per_cent(densest[-1])} with the sun overhead to "
            f"{per_cent(densest[0])} at μ₀ = 0.1, where Eddington's is {per_cent(eddington[0, -1])}. "
            "We do not know why the paper's stops at 20 %.",
        ),
        Claim(where, "Eddington's albedo error is generally under 2 %.", usually_under(data["eddington"][0], "2")),
    ]


def _soil_dark(where: str, data: Data) -> list[Claim]:
    poor = [100 * (errors > 10).mean() for errors in _sizes(data, "albedo")]
    eddington, hemispheric = _sizes(data, "transmittance")

    def at_low_sun(most_lai: float) -> Check:
        part = np.ix_(_MU0 < 0.2, most_lai >= _LAI)
        return less(hemispheric[part].mean(), eddington[part].mean(), PERCENT)

    return [
        Claim(
            where,
            "The albedo error passes 10 % on less of Eddington's map than of the hemispheric scheme's.",
            less(poor[0], poor[1], PERCENT),
        ),
        Claim(
            where,
            "For transmittance, Eddington is the better above LAI 4 (mean errors).",
            less(eddington[:, _LAI > 4].mean(), hemispheric[:, _LAI > 4].mean(), PERCENT),
        ),
        Claim(
            where,
            "The hemispheric scheme is the better for μ₀ under 0.2 (mean errors).",
            at_low_sun(4),
            Cause(
                Verdict.SETTING,
                f"The text does not say for which LAI. We took up to 4; up to 2 gives {at_low_sun(2).shown}.",
                at_low_sun(2),
            ),
        ),
    ]


def _soil_bright(where: str, data: Data) -> list[Claim]:
    eddington, hemispheric = _sizes(data, "transmittance")
    return [
        Claim(where, f"The two schemes differ very little in albedo ({_ALIKE}).", _alike(*_sizes(data, "albedo"))),
        Claim(
            where,
            "For transmittance, Eddington is the better (mean errors).",
            less(eddington.mean(), hemispheric.mean(), PERCENT),
        ),
    ]


def _backward_dark(where: str, data: Data) -> list[Claim]:
    eddington, hemispheric = _sizes(data, "transmittance")
    passed = data["exact"][1]
    dim = passed < 0.01
    elsewhere = _alike(eddington[~dim], hemispheric[~dim])
    of_incoming = _alike(eddington * passed, hemispheric * passed, 3)
    largest = negligible([eddington * passed, hemispheric * passed])
    return [
        Claim(
            where,
            f"The two schemes are about equally accurate, here for albedo ({_ALIKE}).",
            _alike(*_sizes(data, "albedo")),
        ),
        Claim(
            where,
            "The same, for transmittance.",
            _alike(eddington, hemispheric),
            Cause(
                Verdict.NEAR_ZERO,
                f"Where 1 % or more of the light gets through, the mean errors are {elsewhere.shown}. As shares of "
                f"the incoming light they are {of_incoming.shown}, and at most {largest.shown}.",
                together(of_incoming, largest),
            ),
        ),
    ]


def _backward_bright(where: str, data: Data) -> list[Claim]:
    eddington, hemispheric = _sizes(data, "transmittance")
    densest = under(eddington[:, _LAI >= 8].max(), "5", PERCENT)
    return [
        Claim(
            where,
            "At large LAI, up to 10, Eddington's transmittance error is within 5 %.",
            under(eddington[:, _LAI >= 5].max(), "5", PERCENT),
            Cause(
                Verdict.SETTING,
                f"The text does not say where large LAI begins. We took 5; starting at 8 gives {densest.shown}.",
                densest,
            ),
        ),
        Claim(where, "The hemispheric scheme's reaches 20 % or more.", at_least(hemispheric.max(), "20", PERCENT)),
    ]


_TITLES = {3: "black soil", 4: "reflecting soil", 5: "backscatter"}
_ERROR_CLAIMS = {
    (3, 0.1): _black_soil_dark,
    (3, 0.9): _black_soil_bright,
    (4, 0.1): _soil_dark,
    (4, 0.9): _soil_bright,
    (5, 0.1): _backward_dark,
    (5, 0.9): _backward_bright,
}


def _error_figure(number: int, omega: float) -> Figure:
    soil, over = (0.2 if number == 4 else 0), ("g" if number == 5 else "mu0")
    setting = {3: "Isotropic scattering over black soil.", 4: "Isotropic scattering over soil of albedo 0.2."}.get(
        number,
        "Backward scattering over black soil, with μ₀ = 0.5. The two-streams use 1 + "
        "3gμμ′, and exact uses Henyey–Greenstein.",
    )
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
        f"Fig. {number}, ω = {omega}: {_TITLES[number]}",
        f"Leaves scatter a share ω = {omega} of the light that they catch. "
        "The maps show the exact direct-beam result and two schemes' relative errors, each on its own scale. "
        f"{setting} The text does not fix the ranges; ours start at LAI 0.1"
        + (" and μ₀ = 0.1." if over == "mu0" else "."),
        errors,
        partial(_draw_errors, build.axis("mu0", 0.1, 1) if over == "mu0" else build.axis("g", -0.2, 0)),
        partial(_ERROR_CLAIMS[number, omega], f"Section 3, Fig. {number}"),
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
    said = "Equation 12 is much closer to the exact g than Zhou's formula is (largest gaps; we ask for half)."
    halved = less(2 * gaps[0], gaps[1])
    return [Claim("Section 2.1, Fig. 2", said, less(gaps[0], gaps[1], digits=2)._replace(agreement=halved.agreement))]


def _limit_claims(data: Data) -> list[Claim]:
    where, g = "Section 2.1, after eq. 13", data["map"]
    corrected = equals(g[-1, 0], "-1.00")
    return [
        Claim(where, "g tends to 1 as σ and χL tend to 1.", equals(g[-1, -1], "1.00")),
        Claim(
            where,
            "g tends to −1 as σ tends to 1 and χL to 0.",
            equals(g[10, -1], "-1.00"),
            Cause(
                Verdict.MISPRINT,
                f"The two limits are swapped: it should read σ → 0 and χL → 1, where g is {corrected.shown}.",
                corrected,
            ),
        ),
    ]


FIGURES = (
    Figure(
        "zhang-1",
        "Fig. 1: the asymmetry factor",
        "Leaves that mostly reflect scatter backward, and those that mostly transmit "
        "scatter forward. Flat leaves (χL = 1) do both the most. σ is the transmitted share of what a leaf scatters.",
        asymmetry,
        _draw_map,
        _limit_claims,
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
