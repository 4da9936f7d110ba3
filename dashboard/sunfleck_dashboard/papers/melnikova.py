"""Melnikova et al. (2000): the reflection function of a thick layer. These are its figures."""

from functools import partial

import numpy as np
from scipy.optimize import linprog

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line
from sunfleck_dashboard.charts.style import SERIES, method_style
from sunfleck_dashboard.papers.checks import (
    PERCENT,
    Check,
    equals,
    per_cent,
    together,
    under,
    usually_under,
)
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, curves, worst
from sunfleck_dashboard.words import fixed

CITATION = "Melnikova et al. (2000)"
_FIT = (7, 4)
_BY_VIEW = build.axis("mu", 0, 1)
_OUR_FIT = (
    "Solid lines are our least-squares fit of equation 3 to the exact harmonic, for cosines from 0.15 to its limit. "
    "The paper does not say how it fitted, and the three terms can trade off, so "
    "only the harmonic itself is a fair test."
)


def coefficients(limits: dict[int, float]) -> Computed:
    g = np.linspace(0.3, 0.9, 7)
    data: Computed = {"g": g, "m": list(limits)}
    for method in ("exact", "pf"):
        data[method] = np.array([[sf.halfspace.coefficients(m, x, method) for m in limits] for x in g])
    for m, limit in limits.items():
        mu, mu0, gs = np.meshgrid(np.linspace(0.15, limit, 9), np.linspace(0.15, limit, 9), g)
        data[f"exact {m}"] = sf.halfspace.harmonic(m, mu, mu0, gs)
        data[f"fit {m}"] = sf.halfspace.harmonic(m, mu, mu0, gs, "la" if m < 3 else "pf")
        data[f"whole {m}"] = sf.halfspace.reflection(mu, mu0, 0, gs)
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
        data[f"whole {number}"] = sf.halfspace.reflection(data["mu"], np.c_[suns], 0, g)
        data[f"mean {number}"] = sf.halfspace.harmonic(0, data["mu"], np.c_[suns], g)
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


def _errors(data: Data, part: int, whole: str = "") -> Array:
    """A fit's errors in per cent of the exact harmonic or, for m above 0, of the `whole` or `mean` function."""
    error = 100 * (data[f"fit {part}"] - data[f"exact {part}"])
    # Equation 1 counts such a harmonic twice.
    return np.asarray(2 * error / data[f"{whole} {part}"] if whole else error / data[f"exact {part}"])


def _coefficient_claims(number: int, data: Data) -> list[Claim]:
    def claim(m: int) -> Claim:
        said = (
            f"Harmonic {m} is fitted well enough, and the fits' errors are usually within 5 % "
            "(for g of 0.3 to 0.9, and cosines from 0.15 to its limit)."
        )
        of_whole = usually_under(_errors(data, m, "whole"), "5")
        size = np.median(200 * data[f"exact {m}"] / data[f"whole {m}"])
        why = (
            f"This harmonic is typically {per_cent(size)} of the whole reflection function towards the sun. "
            f"The error as a share of that whole: {of_whole.shown}."
        )
        cause = Cause(Verdict.NEAR_ZERO, why, of_whole) if m else None
        return Claim(f"Sections 2 and 5, Fig. {number}", said, usually_under(_errors(data, m), "5"), cause)

    return [claim(int(m)) for m in data["m"]]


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
    errors = [100 * (data[x] / data["exact"] - 1)[:, data["mu"] >= 0.15] for x in ("la", "ci")]
    return [
        Claim(
            "Sections 2 and 5, Fig. 2",
            "Equations 7 and 8 suit μ of 0.15 or more, with errors usually within 5 %.",
            together(*(usually_under(x, "5") for x in errors), joint="; "),
        ),
        Claim(
            "Section 2",
            "K₀ is 1 at μ = 0.67 (we ask for two decimals, at g = 0.85).",
            equals(np.interp(0.67, data["mu"], data["exact"][0]), "1.00"),
            finding=f"It is 1 at μ = {fixed(np.interp(1, data['exact'][0], data['mu']), 3)}.",
        ),
    ]


def _draw_harmonics(data: Data) -> list[Card]:
    def lines(panel: int) -> list[Line]:
        return [
            Line(f"μ₀ = {sun:.2f}{tag}", data["mu"], data[f"{kind} {panel}"][i], SERIES[i], dash, 2)
            for i, sun in enumerate(data[f"suns {panel}"])
            for kind, tag, dash in (("exact", "", ()), ("fit", ", fit", _FIT))
        ]

    return [curves(f"g = {g:g}", _BY_VIEW, "Harmonic (–)", lines(i), 6, "tall") for i, g in enumerate(data["g"])]


def _least_possible_error(data: Data, panel: int) -> float:
    """The least worst error, in per cent, that any a, b and c of equation 3 can have on a panel's curves."""
    mu, mu0 = (x.ravel() for x in np.meshgrid(data["mu"], data[f"suns {panel}"]))
    terms = np.c_[mu * mu0, mu + mu0, np.ones_like(mu)] / np.c_[(mu + mu0) * data[f"exact {panel}"].ravel()]
    # Minimise e, with −e ≤ terms · (a, b, c) − 1 ≤ e.
    ones = np.ones_like(mu)
    sides = np.r_[np.c_[terms, -ones], np.c_[-terms, -ones]]
    return 100 * float(np.asarray(linprog([0, 0, 0, 1], sides, np.r_[ones, -ones], bounds=(None, None)).fun))


def _zeroth_claims(data: Data) -> list[Claim]:
    def claim(panel: int, said: str, limit: str) -> Claim:
        errors = np.abs(_errors(data, panel))
        sun, view = np.unravel_index(errors.argmax(), errors.shape)
        finding = (
            f"That is at μ = {data['mu'][view]:.2f} and μ₀ = {data[f'suns {panel}'][sun]:.2f}; the median is "
            f"{per_cent(float(np.median(errors)))}. No choice of a, b and c in equation 3 brings the worst error on "
            f"these curves below {per_cent(_least_possible_error(data, panel))}."
        )
        return Claim("Section 2, Fig. 4", said, under(errors.max(), limit, PERCENT), finding=finding)

    return [
        claim(0, "For g up to 0.75, the fit's error is under 2 % at cosines above 0.02 (at g = 0.3).", "2"),
        claim(1, "For g of 0.8 to 0.9, it is under 10 % at any cosines (at g = 0.9).", "10"),
    ]


def _sixth_claims(data: Data) -> list[Claim]:
    def within_ten(whole: str) -> Check:
        fitted = (_errors(data, panel, whole)[data[f"fit {panel}"] != 0] for panel in (0, 1))
        return together(*(under(worst(errors), "10", PERCENT) for errors in fitted), joint=" and ")

    of_whole = within_ten("whole")
    why = (
        f"As a share of the whole reflection function towards the sun, the error is at most {of_whole.shown}. "
        f"That is the brightest direction; as a share of the mean over azimuth, it reaches {within_ten('mean').shown}."
    )
    said = "Below its limit in μ, the fit's relative error is under 10 % (at g = 0.5 and 0.9)."
    return [Claim("Section 2, Fig. 5", said, within_ten(""), Cause(Verdict.NEAR_ZERO, why, of_whole))]


FIGURES = (
    Figure(
        "melnikova-1",
        "Fig. 1: fits of the low harmonics",
        _OUR_FIT,
        coefficients,
        _draw_coefficients,
        partial(_coefficient_claims, 1),
        {"limits": {0: 1, 2: 0.55}},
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
        partial(_coefficient_claims, 3),
        {"limits": {3: 0.5, 6: 0.35}},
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
)
