"""The ways to solve a stand: their names in plain words, what each does, and their equations."""

from typing import NamedTuple

from markupsafe import Markup

from sunfleck_dashboard.pages.base import Equations
from sunfleck_dashboard.state.clumping import is_clumped
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import paragraphs, plain


class Method(NamedTuple):
    label: str
    does: str


#: By their names in `sunfleck.crowns`.
METHODS = {
    "regions": Method(
        "In crowns",
        "is the two-region model. It follows the light in the crowns, in the gaps, and between them. This page takes "
        "it as the truth, but it too is an approximation, least sure for a very low sun, and for shrubs on snow. "
        "Check it with photons before you trust a small difference.",
    ),
    "uniform": Method("Spread evenly", "has no crowns, like every other page."),
    "tiles": Method("Two tiles", "sets a patch of closed forest beside a patch of bare soil. No light crosses over."),
    "clumping": Method(
        "Index from the geometry", "spreads the leaves evenly, with a clumping index from the gaps in one crown."
    ),
    "recollision": Method(
        "The same, darker leaves",
        "keeps that index and darkens the leaves, since a crown catches its own scattered light again.",
    ),
}
PHOTONS = Method("Photons", "are traced one at a time among separate crowns. They are the benchmark, but are slow.")
_YOURS = Method("Your index", "spreads the leaves evenly, with the sidebar’s clumping index Ω.")

EQUATIONS: Equations = [
    (
        "**In crowns.** Each direction has one flux in the crowns and one in the gaps. Slanting light passes between "
        "them through the crowns’ edges, and only the crowns have leaves. Crowns are taken as upright cylinders. "
        "Their width, and the rate at which light passes, are set so that a lone cylinder stops as much as a rounded "
        "crown does, from every direction. Source: after Hogan, Quaife and Braghiere (2018).",
        (
            r"\frac{dF_c}{dz} = -\left(\frac{G u}{\mu} + \frac{m}{a}\right) F_c + \frac{m}{1 - a} F_g + S",
            r"\frac{dF_g}{dz} = \frac{m}{a} F_c - \frac{m}{1 - a} F_g",
            r"P_\mathrm{cylinder}(a, m, \mu) = P_\mathrm{crown}(\mu)",
        ),
    ),
    (
        "**The short cuts** each give an even canopy to the scheme. Two tiles pack all the leaves onto the covered "
        "ground. The index from the geometry is that of one crown, and moves to 1 as the crowns merge. "
        "Darker leaves have that index and a lower albedo.",
        (
            r"X_\mathrm{tiles} = c\,X(L/c) + (1 - c)\,X(0)",
            r"\Omega = \frac{Q}{Q_0} \qquad \omega' = \frac{\Omega\,\omega}{1 - (1 - \Omega)\,\omega}",
        ),
    ),
    (
        "**The best clumping index** is the one that makes this error least.",
        (r"E = \sum \left( X(\Omega L) - X_\mathrm{crowns} \right)^2",),
    ),
]


def explained(scenario: Scenario) -> Markup:
    truth, even, *short_cuts = METHODS.values()
    listed = [truth, PHOTONS, even, *([_YOURS] if is_clumped(scenario) else []), *short_cuts]
    scheme = f"All but the first two are land models’ short cuts, solved here by {plain(scenario.label())}."
    return paragraphs(f"**{method.label}** {method.does}" for method in listed) + paragraphs([scheme], "footnote")
