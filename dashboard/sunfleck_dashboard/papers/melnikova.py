"""Melnikova et al. (2000): the reflection function of a thick layer."""

from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line
from sunfleck_dashboard.charts.style import METHOD_LABELS, SERIES, method_style
from sunfleck_dashboard.papers.figure import Claim, Computed, Data, Figure, about, claim, curves, table, worst
from sunfleck_dashboard.words import signed

CITATION = "Melnikova et al. (2000)"
_RESOLVED = 1e-6  # smaller shares are lost in the series' truncation
_FIT = (7, 4)
_BY_VIEW = build.axis("mu", 0, 1)
_OUR_FIT = (
    "Solid lines are our least-squares fit of equation 3 to the exact harmonic, for cosines from 0.15 to its limit. "
    "The paper does not say how it fitted, and the three terms can trade off, so "
    "only the harmonic itself is a fair test."
)


def coefficients(harmonics: tuple[int, int]) -> Computed:
    data: Computed = {"g": np.linspace(0.3, 0.9, 7), "m": harmonics}
    for method in ("exact", "pf"):
        data[method] = np.array([[sf.halfspace.coefficients(m, g, method) for m in harmonics] for g in data["g"]])
        data[f"{method} value"] = np.array(
            [
                sf.halfspace.harmonic(m, 0.3, 0.3, data["g"], "la" if method == "pf" and m < 3 else method)
                for m in harmonics
            ]
        )
    return data


def escape() -> Computed:
    mu = np.linspace(0, 1, 21)
    return {"mu": mu} | {x: sf.halfspace.escape(mu, [[0.85], [0.9]], x) for x in ("exact", "la", "ci")}


def harmonics(m: int, method: str, panels: dict[float, list[float]]) -> Computed:
    data: Computed = {"mu": np.linspace(0.05, 1, 39), "g": list(panels)}
    for number, (g, suns) in enumerate(panels.items()):
        data[f"suns {number}"] = suns
        data[f"exact {number}"] = sf.halfspace.harmonic(m, data["mu"], np.c_[suns], g)
        data[f"fit {number}"] = sf.halfspace.harmonic(m, data["mu"], np.c_[suns], g, method)
    return data


def at_48_degrees() -> Computed:
    g = np.array([0.3, 0.5, 0.75, 0.8, 0.85, 0.9])
    return {"g": g} | {x: np.abs(1 - sf.halfspace.harmonic(0, 0.67, 0.67, g, x)) for x in ("exact", "la", "ci")}


def contributions(g: float, highest: int) -> Computed:
    def parts(order: int | None) -> np.ndarray:
        return np.array(
            [sf.halfspace.harmonic(m, [0, 0, 0.9], [0.1, 0.9, 0.9], g, order=order) for m in range(highest + 1)]
        )

    whole, once, twice = parts(None), parts(1), parts(2)
    return {"shares": np.hstack([part[1:] / whole[0] for part in (whole, whole - once, whole - once - twice)])}


def methods(names: list[str], whole: bool) -> Computed:
    mu, mu0 = np.tile([1, 0.8, 0.6, 0.4, 0.2], 2), np.repeat([1, 0.5], 5)
    data: Computed = {"mu": mu, "mu0": mu0}
    for name in ("exact", *names):
        data[name] = (
            sf.halfspace.reflection(mu, mu0, 0, 0.85, name) if whole else sf.halfspace.harmonic(0, mu, mu0, 0.85, name)
        )
    return data


def _draw_coefficients(data: Data) -> list[Card]:
    def lines(panel: int) -> list[Line]:
        return [
            Line(f"{letter}, {whose}", data["g"], data[method][:, panel, i], SERIES[i], dash)
            for i, letter in enumerate("abc")
            for method, whose, dash in (("exact", "our fit", ()), ("pf", "the paper's", _FIT))
        ]

    across = build.axis("g", 0.3, 0.9)
    return [curves(f"Harmonic {m:g}", across, "Coefficient (–)", lines(i), 6, "tall") for i, m in enumerate(data["m"])]


def _coefficient_claims(limit: int, data: Data) -> list[Claim]:
    errors = np.abs(100 * (data["pf value"] / data["exact value"] - 1))[:, 2:].max(axis=1)
    return [
        claim(
            f"The fit of harmonic {m:g} is within {limit} % (worst for g of 0.5 to 0.9, at μ = μ₀ = 0.3).",
            x,
            x < limit,
            unit=" %",
        )
        for m, x in zip(data["m"], errors, strict=True)
    ]


def _draw_escape(data: Data) -> list[Card]:
    names = {"exact": "Exact", "la": "Equation 7", "ci": "Equation 8"}
    values = [Line(label, data["mu"], data[x][0], *method_style(x)) for x, label in names.items()]
    errors = [
        Line(
            f"{names[x]}, g = {g}",
            data["mu"],
            100 * (data[x][i] / data["exact"][i] - 1),
            *method_style(x),
            width=3 - 1.8 * i,
        )
        for x in ("la", "ci")
        for i, g in enumerate((0.85, 0.9))
    ]
    return [
        curves("g = 0.85", _BY_VIEW, "Escape function K₀ (–)", values, 6, "tall"),
        curves("Errors", _BY_VIEW, "Error (%)", errors, 6, "tall"),
    ]


def _escape_claims(data: Data) -> list[Claim]:
    errors = [100 * worst((data[x] / data["exact"] - 1)[:, data["mu"] >= 0.15]) for x in ("la", "ci")]
    return [
        claim("Both fits are good for μ of 0.15 or more (we ask for 5 %).", errors, np.less(errors, 5), unit=" %"),
        about("K₀ is 1 at μ = 0.67.", np.interp(0.67, data["mu"], data["exact"][0]), 1, 0.02, 3),
    ]


def _draw_harmonics(data: Data) -> list[Card]:
    def lines(panel: int) -> list[Line]:
        return [
            Line(f"μ₀ = {sun:.2f}{tag}", data["mu"], data[f"{kind} {panel}"][i], SERIES[i], dash, 2)
            for i, sun in enumerate(data[f"suns {panel}"])
            for kind, tag, dash in (("exact", "", ()), ("fit", ", fit", _FIT))
        ]

    return [curves(f"g = {g:g}", _BY_VIEW, "Harmonic (–)", lines(i), 6, "tall") for i, g in enumerate(data["g"])]


def _zeroth_claims(data: Data) -> list[Claim]:
    low, high = (100 * worst(data[f"fit {i}"] / data[f"exact {i}"] - 1) for i in (0, 1))
    return [
        claim("At g = 0.3 the error is under 2 % for cosines above 0.02.", low, low < 2, unit=" %"),
        claim("At g = 0.9 it is under 10 % for any cosines.", high, high < 10, unit=" %"),
    ]


def _sixth_claims(data: Data) -> list[Claim]:
    fitted = [data[f"fit {i}"] != 0 for i in (0, 1)]
    errors = [100 * worst(data[f"fit {i}"][x] / data[f"exact {i}"][x] - 1) for i, x in enumerate(fitted)]
    return [claim("Where it is not 0, the fit is within 10 % (g = 0.5 and 0.9).", errors, np.less(errors, 10), 0, " %")]


def _draw_48(data: Data) -> list[Card]:
    rows = [[METHOD_LABELS[x], *data[x]] for x in ("exact", "la", "ci")]
    rows.append(["As printed", 0.0037, 0.024, 0.021, 0.0059, 0.013, 0.0046])
    return [table("|1 − ρ⁰(0.67, 0.67)|", ["g", *(f"{g:g}" for g in data["g"])], rows, ".4f")]


def _draw_contributions(data: Data) -> list[Card]:
    headers = [f"{name}, {case}" for name in ("δ", "Δ₁", "Δ₂") for case in ("I", "II", "III")]
    rows = [
        [str(m), *(x if x >= _RESOLVED else f"< {_RESOLVED:g}" for x in row)]
        for m, row in enumerate(data["shares"], start=1)
    ]
    return [table("Each harmonic as a share of the zeroth", ["m", *headers], rows, ".3g")]


def _contribution_claims(printed: list[float], data: Data) -> list[Claim]:
    ours = data["shares"][0]
    return [
        about(
            f"For m = 1, {name} is {' and '.join(map(str, values))} in cases I and II.",
            ours[at : at + 2],
            values,
            0.001,
            3,
        )
        for name, at, values in (("δ", 0, printed[:2]), ("Δ₁", 3, printed[2:]))
    ]


def _draw_methods(printed: list[float], data: Data) -> list[Card]:
    names = [name for name in data if name in METHOD_LABELS and name != "exact"]
    headers = [
        "μ₀, μ",
        "Exact",
        "Exact, as printed",
        *(x for name in names for x in (METHOD_LABELS[name], "Error (%)")),
    ]
    rows = [
        [
            f"{mu0:g}, {mu:g}",
            exact,
            printed[i],
            *(x for name in names for x in (data[name][i], signed(100 * (data[name][i] / exact - 1), 1))),
        ]
        for i, (mu0, mu, exact) in enumerate(zip(data["mu0"], data["mu"], data["exact"], strict=True))
    ]
    return [table("", headers, rows)]


def _table_6_claims(data: Data) -> list[Claim]:
    error = 100 * worst((data["ci"] / data["exact"] - 1)[data["mu"] > 0.2])
    return [
        about("ρ⁰(1, 1) is 1.128.", data["exact"][0], 1.128, 0.001, 3),
        about("ρ⁰(0.6, 0.5) is 1.010.", data["exact"][7], 1.010, 0.001, 3),
        claim("CI is within 1 % for μ above 0.2.", error, error < 1, unit=" %"),
    ]


def _table_7_claims(data: Data) -> list[Claim]:
    pf, ls = (100 * np.abs(data[x] / data["exact"] - 1) for x in ("pf", "ls"))
    return [
        claim("PF is within 2 % at all these angles.", pf.max(), pf < 2, unit=" %"),
        claim(
            "LS is good with the sun overhead, and up to 42 % out at μ₀ = 0.5.",
            [ls[:5].max(), ls.max()],
            [ls[:5].max() < 1, abs(ls.max() - 42) < 2],
            unit=" %",
        ),
    ]


_CASES = (
    "δ is the whole harmonic, Δ₁ what is left after the first order of scattering, and Δ₂ after the second. "
    "(μ, μ₀) is (0, 0.1) in case I, (0, 0.9) in case II and (0.9, 0.9) in case III."
)
_UNSTATED_G = "The table does not state g; it is 0.85."

FIGURES = (
    Figure(
        "melnikova-1",
        "Fig. 1: fits of the low harmonics",
        _OUR_FIT,
        coefficients,
        _draw_coefficients,
        partial(_coefficient_claims, 5),
        {"harmonics": (0, 2)},
    ),
    Figure(
        "melnikova-2",
        "Fig. 2: the escape function",
        "How light that comes from deep in the layer leaves it, with two straight-line fits.",
        escape,
        _draw_escape,
        _escape_claims,
    ),
    Figure(
        "melnikova-3",
        "Fig. 3: fits of the high harmonics",
        _OUR_FIT,
        coefficients,
        _draw_coefficients,
        partial(_coefficient_claims, 10),
        {"harmonics": (3, 6)},
    ),
    Figure(
        "melnikova-4",
        "Fig. 4: the zeroth harmonic",
        "The azimuth mean and its linear fit. The paper's caption points to Table 3, which "
        "holds no fit; we use Table 1, from μ = 0.05.",
        harmonics,
        _draw_harmonics,
        _zeroth_claims,
        {
            "m": 0,
            "method": "la",
            "panels": {0.3: [0.1017, 0.4083, 0.7628, 0.9801], 0.9: [0.1223, 0.4525, 0.8089, 0.9947]},
        },
    ),
    Figure(
        "melnikova-5",
        "Fig. 5: the sixth harmonic",
        "The fit is Table 2's, and 0 above μ = 0.35. At g = 0.5 it has the wrong sign over "
        "most of its range, as do those for m = 4 and 5.",
        harmonics,
        _draw_harmonics,
        _sixth_claims,
        {"m": 6, "method": "pf", "panels": {0.5: [0.01986, 0.4083, 0.7628, 0.9801], 0.9: [0.1223, 0.1911, 0.271]}},
    ),
    Figure(
        "melnikova-table-3",
        "Table 3: the neutral angle, 48°",
        "With sun and viewer at 48°, the azimuth mean is close to 1 whatever g is. The paper does not say which "
        "approximation it tabulates, and neither gives its numbers.",
        at_48_degrees,
        _draw_48,
        lambda data: [
            claim(
                "The approximations are within 0.024 of 1 (LA, CI).",
                [data["la"].max(), data["ci"].max()],
                [data[x].max() <= 0.024 for x in ("la", "ci")],
                4,
            )
        ],
    ),
    Figure(
        "melnikova-table-4",
        "Table 4: harmonics at g = 0.5",
        _CASES,
        contributions,
        _draw_contributions,
        partial(_contribution_claims, [0.6, 0.089, 0.048, 0.008]),
        {"g": 0.5, "highest": 4},
    ),
    Figure(
        "melnikova-table-5",
        "Table 5: harmonics at g = 0.85",
        _CASES,
        contributions,
        _draw_contributions,
        partial(_contribution_claims, [0.905, 0.086, 0.158, 0.05]),
        {"g": 0.85, "highest": 7},
    ),
    Figure(
        "melnikova-table-6",
        "Table 6: the zeroth harmonic, four ways",
        f"The azimuth mean of the reflection function. {_UNSTATED_G}",
        methods,
        partial(_draw_methods, [1.128, 1.073, 0.995, 0.882, 0.708, 0.943, 0.974, 1.010, 1.062, 1.064]),
        _table_6_claims,
        {"names": ["isotropic", "ci", "la"], "whole": False},
    ),
    Figure(
        "melnikova-table-7",
        "Table 7: the whole function, three ways",
        f"Looking towards the sun. {_UNSTATED_G} We drop a harmonic when either "
        "cosine passes its limit, as the text says. "
        "The paper's own PF values at μ = 0.8 and 0.6 cannot be had that way.",
        methods,
        partial(_draw_methods, [1.128, 1.074, 0.996, 0.882, 0.708, 0.943, 1.124, 1.347, 1.710, 2.178]),
        _table_7_claims,
        {"names": ["ls", "pf"], "whole": True},
    ),
)
