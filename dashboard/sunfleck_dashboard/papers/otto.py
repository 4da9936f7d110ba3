"""Otto and Trautmann: G-functions in closed form."""

import numpy as np

import sunfleck as sf
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Line
from sunfleck_dashboard.charts.style import series
from sunfleck_dashboard.papers.checks import (
    vanishes,
)
from sunfleck_dashboard.papers.claims import Claim
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, curves, table, worst

CITATION = "Otto and Trautmann"


def spherical_n() -> Computed:
    mu, theta = np.linspace(0, 1, 21), (np.arange(360) + 0.5) / 4
    families = [sf.angles.get(f"cosine:{n}") for n in range(7)]
    shadows = np.array([sf.angles.Fixed(tilt).g_function(mu) for tilt in theta])
    return {
        "mu": mu,
        "theta": theta[::8],
        "lndf": [family.lndf(theta[::8]) for family in families],
        "closed form": [family.g_function(mu) for family in families],
        "quadrature": [family.density(theta) @ shadows * np.radians(0.25) for family in families],
        "summary": [(family.mean_angle, family.ross_index) for family in families],
    }


def _draw(data: Data) -> list[Card]:
    def lines(x: str, y: str) -> list[Line]:
        return [Line(f"n = {n}", data[x], values, *series(n)) for n, values in enumerate(data[y])]

    rows = [[f"Spherical-{n}", *data["summary"][n], *data["closed form"][n, ::10]] for n in range(7)]
    return [
        curves("LNDF = (n + 1) cosⁿθ", build.axis("inclination", 0, 90), "LNDF (–)", lines("theta", "lndf"), 6),
        curves("G, in closed form", build.axis("mu", 0, 1), "G (–)", lines("mu", "closed form"), 6),
        table("", ["Distribution", "Mean tilt (°)", "χL", "G(0)", "G(0.5)", "G(1)"], rows),
    ]


def _claims(data: Data) -> list[Claim]:
    gap = worst(data["closed form"] - data["quadrature"])
    said = "These closed forms are the distributions' G-functions (largest gap to a sum over 360 tilts)."
    return [Claim("Section 2, Table 1", said, vanishes(gap, 1e-4, 6))]


FIGURES = (
    Figure(
        "otto-table-1",
        "Table 1: spherical-0 to spherical-6",
        "Seven leaf normal distribution functions (LNDFs) with ever flatter leaves. "
        "Their mixtures make up the paper's trigonometric LNDF.",
        spherical_n,
        _draw,
        _claims,
        scenario={"angles": "cosine:2"},
    ),
)
