"""Melnikova et al. (2000): Tables 3 to 7."""

from dataclasses import replace
from functools import partial

import numpy as np

import sunfleck as sf
from sunfleck_dashboard.cards import Card
from sunfleck_dashboard.charts.style import METHOD_LABELS
from sunfleck_dashboard.papers import melnikova
from sunfleck_dashboard.papers.checks import (
    PERCENT,
    equals,
    per_cent,
    together,
    under,
    usually_under,
)
from sunfleck_dashboard.papers.claims import Cause, Claim, Verdict
from sunfleck_dashboard.papers.figure import Computed, Data, Figure, table
from sunfleck_dashboard.words import fixed, signed

CITATION = melnikova.CITATION
_RESOLVED = 1e-6  # smaller shares are lost in the series' truncation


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


def _draw_48(data: Data) -> list[Card]:
    rows = [[METHOD_LABELS[x], *data[x]] for x in ("exact", "la", "ci")]
    rows.append(["As printed", 0.0037, 0.024, 0.021, 0.0059, 0.013, 0.0046])
    return [table("|1 − ρ⁰(0.67, 0.67)|", ["g", *(f"{g:g}" for g in data["g"])], rows, ".4f")]


def _claims_at_48(data: Data) -> list[Claim]:
    said = "For g of 0.3 to 0.9, the approximation is within 0.024 of 1 (LA, then CI)."
    return [Claim("Section 2, Table 3", said, together(*(under(data[x].max(), "0.024") for x in ("la", "ci"))))]


def _draw_contributions(data: Data) -> list[Card]:
    headers = [f"{name}, {case}" for name in ("δ", "Δ₁", "Δ₂") for case in ("I", "II", "III")]
    rows = [
        [str(m), *(x if x >= _RESOLVED else f"< {_RESOLVED:g}" for x in row)]
        for m, row in enumerate(data["shares"], start=1)
    ]
    return [table("Each harmonic as a share of the zeroth", ["m", *headers], rows, ".3g")]


def _contribution_claims(number: int, whole: tuple[str, str], rest: tuple[str, str], data: Data) -> list[Claim]:
    def claim(name: str, first: int, printed: tuple[str, str]) -> Claim:
        said = f"For m = 1, {name} is {printed[0]} in case I and {printed[1]} in case II."
        check = together(*(equals(data["shares"][0, first + i], x) for i, x in enumerate(printed)))
        return Claim(f"Section 3, Table {number}", said, check)

    return [claim("δ", 0, whole), claim("Δ₁", 3, rest)]


def _table_4_claims(data: Data) -> list[Claim]:
    whole, rest = _contribution_claims(4, ("0.600", "0.089"), ("0.048", "0.008"), data)
    ours = data["shares"][0]
    # Single scattering has a closed form, so the paper's own δ fixes its Δ₁.
    implied = 0.089 - (ours[1] - ours[4])
    why = f"0.008 should read 0.016: the paper's own δ, less single scattering, leaves {fixed(implied, 4)}."
    corrected = together(equals(ours[3], "0.048"), equals(ours[4], "0.016"), equals(implied, "0.016"))
    return [whole, replace(rest, cause=Cause(Verdict.MISPRINT, why, corrected))]


def _table_5_claims(data: Data) -> list[Claim]:
    finding = "The paper draws on values published in 1974; we do not know why they differ."
    return [replace(x, finding=finding) for x in _contribution_claims(5, ("0.905", "0.086"), ("0.158", "0.050"), data)]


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
    where, errors = "Section 3, Table 6", 100 * np.abs(data["ci"] / data["exact"] - 1)[data["mu"] > 0.2]
    return [
        Claim(where, "The exact value at μ = μ₀ = 1 is 1.128.", equals(data["exact"][0], "1.128")),
        Claim(
            where,
            "At μ = 0.6 and μ₀ = 0.5 it is 1.010.",
            equals(data["exact"][7], "1.010"),
            finding="The paper's second exact method gives 1.012. We do not know why they differ.",
        ),
        Claim(
            where,
            "CI's error is under 1 % for μ above 0.2.",
            under(errors.max(), "1", PERCENT),
            finding=f"Our median is {per_cent(float(np.median(errors)))}. "
            "The paper's own table also goes over 1 % twice, with 1.3 % and 1.4 %.",
        ),
    ]


def _table_7_claims(data: Data) -> list[Claim]:
    pf, ls = (100 * np.abs(data[x] / data["exact"] - 1) for x in ("pf", "ls"))
    return [
        Claim(
            "Table 7",
            "PF's error is at most 1.8 % at these ten angles.",
            under(pf.max(), "1.8", PERCENT),
            finding="The table does not follow the paper's own formulae. "
            f"At μ = 0.6 and μ₀ = 0.5 they give {fixed(data['pf'][7])} and it has 1.328, as if it kept harmonics 2 and "
            f"3, which the text drops there: they would make it {fixed(data['pf'][7] + _dropped())}. "
            f"The next worst is {per_cent(pf[4])}, at μ = 0.2 and μ₀ = 1. There they give {fixed(data['pf'][4])}, "
            "and we do not know where its 0.720 comes from.",
        ),
        Claim(
            "Section 3, Table 7",
            "LS is within 0.1 % with the sun overhead, but up to 42 % out at μ₀ = 0.5.",
            together(under(ls[:5].max(), "0.1", PERCENT), equals(ls[5:].max(), "42", PERCENT)),
            finding=f"At μ = 0.2 the paper's LS and exact values are 1.309 and 2.178, and ours are "
            f"{fixed(data['ls'][9])} and {fixed(data['exact'][9])}.",
        ),
        Claim(
            "Section 5",
            "The methods' errors are usually within 5 % (PF, which it prefers, at these ten angles).",
            usually_under(pf, "5"),
        ),
    ]


def _dropped(mu: float = 0.6, mu0: float = 0.5) -> float:
    """What the fits of harmonics 2 and 3 would add to Table 7, if they were used past their limits."""
    a, b, c = np.sum([sf.halfspace.coefficients(m, 0.85, "pf") for m in (2, 3)], axis=0)
    return float(2 * (a * mu * mu0 + b * (mu + mu0) + c) / (mu + mu0))


_CASES = (
    "δ is the whole harmonic, Δ₁ what is left after the first order of scattering, and Δ₂ after the second. "
    "(μ, μ₀) is (0, 0.1) in case I, (0, 0.9) in case II and (0.9, 0.9) in case III."
)
_LA_AND_CI = "LA is the linear approximation, and CI the corrected isotropic formula."
_UNSTATED_G = "The table does not state g; it is 0.85."

FIGURES = (
    Figure(
        "melnikova-table-3",
        "Table 3: the neutral angle, 48°",
        "With sun and viewer at 48°, the azimuth mean is close to 1 whatever g is. The paper does not say which "
        f"approximation it tabulates, and neither gives its numbers. {_LA_AND_CI}",
        at_48_degrees,
        _draw_48,
        _claims_at_48,
    ),
    Figure(
        "melnikova-table-4",
        "Table 4: harmonics at g = 0.5",
        _CASES,
        contributions,
        _draw_contributions,
        _table_4_claims,
        {"g": 0.5, "highest": 4},
    ),
    Figure(
        "melnikova-table-5",
        "Table 5: harmonics at g = 0.85",
        _CASES,
        contributions,
        _draw_contributions,
        _table_5_claims,
        {"g": 0.85, "highest": 7},
    ),
    Figure(
        "melnikova-table-6",
        "Table 6: the zeroth harmonic",
        f"The azimuth mean of the reflection function. {_UNSTATED_G} {_LA_AND_CI}",
        methods,
        partial(_draw_methods, [1.128, 1.073, 0.995, 0.882, 0.708, 0.943, 0.974, 1.010, 1.062, 1.064]),
        _table_6_claims,
        {"names": ["isotropic", "ci", "la"], "whole": False},
    ),
    Figure(
        "melnikova-table-7",
        "Table 7: the whole function",
        f"Looking towards the sun. {_UNSTATED_G} LS adds single scattering's change with azimuth to the exact mean. "
        "PF is the power fit; it drops a harmonic when either cosine passes its limit, as the text says.",
        methods,
        partial(_draw_methods, [1.128, 1.074, 0.996, 0.882, 0.708, 0.943, 1.124, 1.347, 1.710, 2.178]),
        _table_7_claims,
        {"names": ["ls", "pf"], "whole": True},
    ),
)
