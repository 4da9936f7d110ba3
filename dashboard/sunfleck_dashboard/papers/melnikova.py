"""Melnikova et al. (2000): the reflection function of a thick layer. These are its figures."""

import numpy as np

import sunfleck as sf
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line
from sunfleck_dashboard.charts.style import SERIES, method_style
from sunfleck_dashboard.papers.checks import less, together, usually_under
from sunfleck_dashboard.papers.claims import Claim
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, curves
from sunfleck_dashboard.papers.melnikova_fits import Points, fit_claim
from sunfleck_dashboard.words import fixed

CITATION = "Melnikova et al. (2000)"
_FIT = (7, 4)
_SIXTH_LIMIT = 0.35  # Table 2: the sixth harmonic is taken as 0 if either cosine is larger
_BY_VIEW = build.axis("mu", 0, 1)
_OUR_FIT = (
    "Solid lines are our least-squares fit of equation 3 to the exact harmonic, for cosines from 0.15 to its limit. "
    "The paper does not say how it fitted, and the three terms can trade off, so "
    "only the harmonic itself is a fair test. We check it over the same cosines, which the paper's range includes. "
    "The whole function fares better than its parts: see Table 7."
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
        data[f"mean {m}"] = sf.halfspace.harmonic(0, mu, mu0, gs)
        data[f"places {m}"] = np.array([mu, mu0, gs])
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
        data[f"places {number}"] = np.array(np.broadcast_arrays(data["mu"], np.c_[suns], g))
        data[f"mean {number}"] = sf.halfspace.harmonic(0, data["mu"], np.c_[suns], g)
    return data


def _draw_coefficients(data: Data) -> list[Card]:
    def lines(panel: int) -> list[Line]:
        return [
            Line(f"{letter}, {whose}", data["g"], data[method][:, panel, i], SERIES[i], dash)
            for i, letter in enumerate("abc")
            for method, whose, dash in (("exact", "our fit", ()), ("pf", "the paper's", _FIT))
        ]

    across, span = build.axis("g", 0.3, 0.9), 12 // len(data["m"])
    return [
        curves(f"Harmonic {m:g}", across, "Coefficient (–)", lines(i), span, "tall") for i, m in enumerate(data["m"])
    ]


def _points(data: Data, part: int) -> Points:
    values = *data[f"places {part}"], *(data[f"{name} {part}"] for name in ("exact", "fit", "mean"))
    return Points(*(x.ravel() for x in values))


def _linear_claims(data: Data) -> list[Claim]:
    def for_any_g(m: int) -> Claim:
        said = f"For g of 0.3 to 0.9, the linear fit of harmonic {m} errs by under 5 %."
        return fit_claim("Section 2, Table 1", said, "5", m, _points(data, m))

    def for_low_g(m: int) -> Claim:
        said = f"For g under 0.8, the fit of harmonic {m} errs by under 1 to 2 % (we allow 2)."
        points = _points(data, m)
        return fit_claim("Section 2, Table 1", said, "2", m, points.where(points.g.round(9) < 0.8))

    return [*map(for_any_g, (0, 1, 2)), *map(for_low_g, (1, 2))]


def _power_claims(data: Data) -> list[Claim]:
    said = "Below its limit in μ, the fit of harmonic {} has a relative error under 10 % (g of 0.3 to 0.9)."
    return [fit_claim("Section 2, Table 2", said.format(m), "10", m, _points(data, m)) for m in map(int, data["m"])]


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
    at_48 = np.interp(0.67, data["mu"], data["exact"][0])
    return [
        Claim(
            "Section 2, Fig. 2",
            "Equations 7 and 8 agree rather well with K₀ for μ of 0.15 or more (we ask for a median error under 5 %).",
            together(*(usually_under(x, "5") for x in errors), joint="; "),
        ),
        Claim(
            "Section 2",
            "K₀ is 1 at μ = 0.67 (at g = 0.85; we ask that it be within 5 %).",
            less(abs(at_48 - 1), 0.05)._replace(values=(at_48,), shown=fixed(at_48, 2)),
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


def _zeroth_claims(data: Data) -> list[Claim]:
    low = "For g up to 0.75, the fit's error is under 2 % at cosines above 0.02 (at g = 0.3)."
    high = "For g of 0.8 to 0.9, it is under 10 % at any cosines (at g = 0.9)."
    return [
        fit_claim("Section 2, Fig. 4", low, "2", 0, _points(data, 0)),
        fit_claim("Section 2, Fig. 4", high, "10", 0, _points(data, 1)),
    ]


def _sixth_claims(data: Data) -> list[Claim]:
    def claim(panel: int, g: float) -> Claim:
        said = f"Below its limit in μ, the fit's relative error is under 10 %, even for small μ (at g = {g:g})."
        points = _points(data, panel)
        return fit_claim(
            "Section 2, Fig. 5", said, "10", 6, points.where(np.maximum(points.mu, points.mu0) <= _SIXTH_LIMIT)
        )

    return [claim(panel, g) for panel, g in enumerate(data["g"])]


FIGURES = (
    Figure(
        "melnikova-1",
        "Fig. 1: fits of the low harmonics",
        f"{_OUR_FIT} The paper draws harmonics 0 and 2. It does not say what its errors are shares of: we take the "
        "exact harmonic.",
        coefficients,
        _draw_coefficients,
        _linear_claims,
        {"limits": {0: 1, 1: 0.8, 2: 0.55}},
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
        _power_claims,
        {"limits": {3: 0.5, 6: _SIXTH_LIMIT}},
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
