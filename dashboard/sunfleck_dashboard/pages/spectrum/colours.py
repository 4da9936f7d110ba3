"""The colours of the leaf, the soil, the canopy and the light on the forest floor."""

from typing import NamedTuple

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.spectra.canopies import structure_of
from sunfleck_dashboard.cards import Prose, Swatches
from sunfleck_dashboard.failures import blamed_on, require_finite
from sunfleck_dashboard.pages.spectrum.solution import Solution
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import paragraphs

#: What a colour needs, in nm.
_NEEDED = 410, 690
#: Brightening takes a spectrum's highest share short of the red edge up to this.
_BRIGHT, _SHORT_OF_THE_EDGE = 0.5, 680
_MOST_EXPOSURE, _NO_LIGHT = 10_000, 1e-9
_TITLE = "True colours in daylight"


class Swatch(NamedTuple):
    """A colour as it is, beside white in the open, and with a longer exposure."""

    plain: str
    brightened: str
    exposure: float

    @classmethod
    def of(cls, wavelength: Array, shares: ArrayLike) -> "Swatch":
        values = np.maximum(shares, 0)  # a scheme's unphysical values have a note of their own
        peak = values[(wavelength >= _NEEDED[0]) & (wavelength <= _SHORT_OF_THE_EDGE)].max()
        exposure = float(f"{np.clip(_BRIGHT / peak, 1, _MOST_EXPOSURE):.2g}") if peak > _NO_LIGHT else 1.0
        return cls(sf.spectra.colour(wavelength, values), sf.spectra.colour(wavelength, exposure * values), exposure)

    @property
    def times(self) -> str:
        return f"×{self.exposure:,g}"


def swatches(solution: Solution) -> dict[str, Swatch]:
    """None, if the spectra do not cover what the eye sees."""
    if not solution.covers(*_NEEDED):
        return {}
    shares = {
        "A leaf": solution.result.leaf.reflectance,
        "The soil": solution.result.soil.albedo,
        "The canopy": solution.light.albedo,
        "Light on the floor": solution.light.transmittance,
        "Light in the shade": solution.light.transmittance - _sunflecks(solution.scenario),
    }
    return {name: Swatch.of(solution.wavelength, values) for name, values in shares.items()}


def _sunflecks(scenario: Scenario) -> float:
    """The share of the light that is untouched beam. By the scheme's reckoning, that is what black leaves pass."""
    with blamed_on(scenario.scheme):
        beam = sf.solve(structure_of(scenario.canopy), scenario.mu0, scenario.solver()).direct.transmittance
        require_finite(beam)
    return (1 - scenario.diffuse_fraction) * float(beam)


def table(now: dict[str, Swatch], pinned: dict[str, Swatch]) -> Swatches | None:
    rows = {name: [(swatch.plain, ""), (swatch.brightened, swatch.times)] for name, swatch in now.items()}
    for name in rows if pinned else ():
        rows[name].append((pinned[name].brightened, pinned[name].times))
    headers = ["As it is", "Brighter", *(["Pinned"] if pinned else [])]
    return Swatches(_TITLE, headers, rows, "×2 means shown with twice the light.") if rows else None


def card(solution: Solution, shown: Swatches | None) -> Prose:
    if not shown:
        return Prose("colours", paragraphs([solution.lacks("A colour", *_NEEDED)], "footnote"), title=_TITLE, span=4)
    headers = Markup().join(map(Markup("<th scope='col'>{}</th>").format, shown.headers))
    rows = [Markup("<tr><td></td>{}</tr>").format(headers)]
    for name, chips in shown.rows.items():
        cells = Markup().join(_chip(*chip) for chip in chips)
        rows.append(Markup("<tr><th scope='row'>{}</th>{}</tr>").format(name, cells))
    html = Markup("<table>{}</table>").format(Markup().join(rows))
    return Prose("colours", html + paragraphs([shown.key], "footnote"), title=_TITLE, span=4, look="swatches")


def in_words(now: dict[str, Swatch]) -> list[str]:
    """For a download."""
    return [f"{name} is {x.plain} in sRGB, or {x.brightened} with {x.times} the light." for name, x in now.items()]


def _chip(colour: str, words: str) -> Markup:
    said = Markup("<span>{}</span>").format(words) if words else Markup("<span class='unseen'>{}</span>").format(colour)
    return Markup("<td style='background:{0}' title='{0}'>{1}</td>").format(colour, said)
