"""The Spectrum page: its controls, and its cards in order."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import sunfleck as sf
from sunfleck.canopy.leaf import BANDS
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.controls import button, segments
from sunfleck_dashboard.pages.base import Equations
from sunfleck_dashboard.pages.onward import TO_SHORT_CUTS
from sunfleck_dashboard.pages.spectrum import colours, curves, indices, python
from sunfleck_dashboard.pages.spectrum.files import FILE_OPTIONS, WithFiles, own
from sunfleck_dashboard.pages.spectrum.indices import Indices
from sunfleck_dashboard.pages.spectrum.solution import Solution
from sunfleck_dashboard.pages.spectrum.verdict import Verdict
from sunfleck_dashboard.state import spectra
from sunfleck_dashboard.state.keeping import KEPT, keep_as_run
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import OPTICS, SOIL, SPECTRA
from sunfleck_dashboard.words import fixed, paragraphs, plain
from sunfleck_dashboard.work import effort

_EQUATIONS: Equations = [
    (
        "**The whole spectrum.** Each wavelength is a canopy of its own. A band’s value is their mean, weighted by "
        "the sun’s spectrum for the beam and by the sky’s for diffuse light. Both are pvlib’s copy of ASTM G173.",
        (
            r"\bar{X} = (1 - f)\,\frac{\int X_\mathrm{direct}\,E_\mathrm{sun}\,d\lambda}{\int E_\mathrm{sun}\,d\lambda}"
            r" + f\,\frac{\int X_\mathrm{diffuse}\,E_\mathrm{sky}\,d\lambda}{\int E_\mathrm{sky}\,d\lambda}",
        ),
    ),
    (
        "**Averaged first.** Land models average the leaf and the soil with those weights, and solve once. But a "
        "canopy’s albedo rises ever faster as its leaves brighten, so as a rule the mean leaf’s is too low.",
        (r"\epsilon = X(\bar\rho, \bar\tau, \bar{a}) - \bar{X}",),
    ),
    (
        "**The indices.** NDVI is taken from the albedo, in the bands of the satellite instrument MODIS. "
        "Red to far-red is taken from the light that lands on the soil.",
        (r"\mathrm{NDVI} = \frac{N - R}{N + R} \qquad \zeta = \frac{Q_{660}}{Q_{730}}",),
    ),
]
_EXPLAINED = (*curves.IN_WORDS, indices.NDVI_IN_WORDS, indices.RATIO_IN_WORDS)
_UNREACHED = "as before, since the spectra do not reach it"
_DIGITS = 4  # of a band's mean, as the sidebar's boxes hold


class Spectrum(WithFiles):
    key = "spectrum"
    title = "Spectrum"
    question = "What colour is it, and what do two bands miss?"
    onward = TO_SHORT_CUTS
    options = (
        segments(
            "range",
            "Wavelengths",
            f"The whole spectrum, or a closer look as far as {curves.CLOSE_UP} nm.",
            {"whole": "All wavelengths", "red-edge": "Visible and red edge"},
        ),
        button(
            "give",
            "Give the canopy the band means",
            "Set the leaves and the soil of the other pages, in both bands, to the means of these spectra. "
            "The canopy that it replaces is kept, under Runs.",
            "primary",
        ),
        *FILE_OPTIONS,
    )

    @classmethod
    def prepare(cls) -> None:
        """Load the table of spectra, pvlib and the colour library."""
        leaf = sf.spectra.leaf(Scenario.leaf_spectrum)
        sf.spectra.colour(leaf.wavelength, leaf.reflectance)

    def seconds(self) -> float:
        cases = [case for case in (self.store.scenario, self.store.pinned) if case]
        seconds = 2 * effort.one_spectrum(cases[0]) + sum(map(effort.one_spectrum, cases[1:]))
        return effort.with_schemes(seconds, [case.scheme for case in cases])

    def uses(self) -> frozenset[str]:
        return (super().uses() - OPTICS - SOIL) | SPECTRA

    def forms(self) -> list[Form]:
        actions = self.form("actions", *self.file_controls(), "give", look="bare right of-spectra")
        if "visible" not in spectra.spectra_of(self.store.scenario).bands:
            return [actions]
        return [self.form("views", "range", span=4), replace(actions, span=8)]

    def buttons(self) -> dict[str, Callable[[], None]]:
        return super().buttons() | {"give": self._give}

    def equations(self) -> Equations:
        return [*_EQUATIONS, *super().equations()]

    def report(self) -> Report:
        scenario, close_up = self.store.scenario, self["range"] == "red-edge"
        now, pinned = Solution.of(scenario), Solution.of(self.store.pinned) if self.store.pinned else None
        verdict, found, swatches = Verdict.of(now), Indices.of(now), colours.swatches(now)
        chips = colours.table(swatches, colours.swatches(pinned) if pinned else {})
        above, below = self.file_cards()
        cards: list[Card] = [
            *self.forms(),
            *above,
            curves.spectra_chart(verdict, pinned, close_up),
            colours.card(now, chips),
            curves.energy_chart(now, pinned, close_up),
            *found.cards(Indices.of(pinned) if pinned else None),
            *below,
            verdict.table(pinned),
            Prose("explained", paragraphs(_EXPLAINED), title="What the charts show", look="methods"),
        ]
        numbers = verdict.numbers() | found.numbers()
        calls = {x.key: reading.call for x in self.uploaders if own(scenario, x) and (reading := self.reading(x))}
        code = partial(python.program, scenario, calls, numbers, bool(swatches))
        return Report(
            verdict.sentence(),
            cards,
            numbers,
            code,
            self.notes_with_files(now.result.notes),
            [*self.routine_notes(), *colours.in_words(swatches)],
            chips,
        )

    def _give(self) -> None:
        before = self.store.scenario
        after = spectra.with_band_means(before, _DIGITS)
        if after != before:
            keep_as_run(self.store, "Before the band means")
        self.store.scenario = after
        leaf, soil = map(plain, spectra.names(before))
        said = [f"Explore and the other pages now have the means of {leaf} and {soil}."]
        for band in BANDS:
            reached = band in spectra.spectra_of(before).bands
            said.append(f"**{band.capitalize()}:** {_optics(replace(after, band=band)) if reached else _UNREACHED}.")
        if any(layer.snow for layer in before.layers):
            said.append("The snow is taken off the leaves.")
        self.store.notify(" ".join([*said, KEPT] if after != before else said))


def _optics(scenario: Scenario) -> str:
    rho, tau = (fixed(float(x)) for x in scenario.layers[0].leaves[scenario.band_index].upper)
    return f"leaf reflectance {rho}, transmittance {tau}, soil albedo {fixed(scenario.soil.albedo)}"
