"""The view itself: its controls, its report and its equations."""

from functools import partial

from sunfleck_dashboard.cards import Form, Prose, Report
from sunfleck_dashboard.controls import select
from sunfleck_dashboard.notes import gathered
from sunfleck_dashboard.pages.base import Equations, scheme_equations
from sunfleck_dashboard.pages.compare.short_cuts import layering, wording
from sunfleck_dashboard.pages.compare.short_cuts.errors import errors_of, notes_on
from sunfleck_dashboard.pages.compare.short_cuts.picture import picture
from sunfleck_dashboard.pages.compare.short_cuts.python import program
from sunfleck_dashboard.pages.compare.view import View, settings_in_play
from sunfleck_dashboard.state.settings import CROWNS, SPECTRA
from sunfleck_dashboard.words import paragraphs, plain
from sunfleck_dashboard.work import effort

#: Its cost for one canopy, as a number of Explore's maps and of `effort`'s spectra.
_MAPS, _SPECTRA = 2, 0.6
_METHOD = (
    "Each cost simplifies one thing and leaves the rest as it is. Only the crowns’ bars have crowns, and only the two "
    "bands’ bars have spectra. A model that takes all four short cuts is not off by their sum, since each changes what "
    "the others cost. The crowns’ full answer is the two-region model’s, and the others’ is Exact.",
    "Sellers (CLM) is the two-stream of the Community Land Model. Its cost includes its fits to the leaf angles, "
    "which “Sellers’ error” sets apart. Hemispheric has no fits, so its cost is that of two streams alone.",
    "A small cost in albedo can hide a large one in who absorbs the light, above all for crowns over dark soil. "
    "The diffuse fraction divides the sunlight between sun and sky, and does not dim it.",
)
_EQUATIONS: Equations = [
    (
        "**A short cut’s cost** is found in each band, under this sun and sky. The bands are then weighted by their "
        "shares of the sunlight, which is that of pvlib’s simplified Solis clear sky, as on the Site page.",
        (
            r"E_b = \alpha_\mathrm{simple} - \alpha_\mathrm{full} \qquad E = \sum_b s_b E_b",
            r"W_b = s_b\,S\,E_b \qquad W = S\,E",
        ),
    ),
    (
        "**Two bands** average the leaf and the soil over a band, and solve once. The full answer solves at each "
        "wavelength, and averages afterwards.",
        (
            r"\alpha_\mathrm{simple} = \alpha(\bar\rho, \bar\tau, \bar{r}) \qquad "
            r"\alpha_\mathrm{full} = \sum_\lambda w_\lambda\,\alpha(\rho_\lambda, \tau_\lambda, r_\lambda)",
        ),
    ),
]


class ShortCuts(View):
    label = "Four short cuts"
    question = "What do a land model’s short cuts cost?"
    options = (
        select(
            "two_stream",
            "Two streams",
            "Sellers’ is what land models run, fits and all. Hemispheric simplifies only the directions.",
            {"sellers": "Sellers (CLM)", "hemispheric": "Hemispheric"},
        ),
        layering.TRY,
        layering.UNDO,
        layering.ANGLES_BEFORE,
    )

    def seconds(self) -> float:
        cases = [case for case in (self.scenario, self.pinned) if case]
        seconds = sum(_MAPS * effort.one_map(case) + _SPECTRA * effort.one_spectrum(case, "exact") for case in cases)
        return effort.with_schemes(seconds, [self.page["two_stream"]])

    def uses(self) -> frozenset[str]:
        return settings_in_play([], "all-sky") | CROWNS | SPECTRA

    def forms(self) -> list[Form]:
        offer = [layering.TRY.key] if wording.is_uniform(self.scenario) else []
        offer += [layering.UNDO.key] if layering.way_back(self.page) else []
        return [self.page.form("views", "view", "two_stream", *offer)]

    def equations(self) -> Equations:
        return [*_EQUATIONS, *scheme_equations(self.page["two_stream"], "exact")]

    def report(self) -> Report:
        scenario, two_stream = self.scenario, self.page["two_stream"]
        errors = errors_of(scenario, two_stream)
        pinned = errors_of(self.pinned, two_stream) if self.pinned else None
        notes = gathered(notes_on(scenario, two_stream))
        sliders = f"Both bands are on show. The sidebar’s leaf and soil sliders now set the **{scenario.band}**."
        below = paragraphs(map(plain, notes), "note") + paragraphs([sliders, *_METHOD], "footnote")
        bars = picture(wording.title(scenario, self.page.store.preset), scenario, two_stream, errors, pinned)
        return Report(
            wording.sentence(scenario, errors, pinned),
            [*self.forms(), bars, Prose("method", below, look="bare")],
            errors.numbers(),
            partial(program, scenario, two_stream),
            remarks=notes,
        )
