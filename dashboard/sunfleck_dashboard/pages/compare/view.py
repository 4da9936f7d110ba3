"""What each of Compare's views must say of itself, and what those that set schemes against another share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, ClassVar

import sunfleck as sf
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.failures import each_scheme
from sunfleck_dashboard.notes import gathered
from sunfleck_dashboard.pages.base import Equations, scheme_equations
from sunfleck_dashboard.pages.compare.comparison import Comparison
from sunfleck_dashboard.snippets import snippet
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import is_users
from sunfleck_dashboard.state.settings import EVERYTHING
from sunfleck_dashboard.words import paragraphs

if TYPE_CHECKING:
    from sunfleck_dashboard.pages.compare.page import Compare

#: The sidebar's settings that belong to one scheme.
_OWN_SETTINGS = {sf.schemes.FourStream.name: "mu_s", sf.schemes.Matched.name: "streams"}
_INITIALS = {
    "sellers": "CLM is the Community Land Model.",
    "grts": "GRTS is the generalised radiative transfer scheme.",
}
_PYTHON = """
def {share}(scheme):
    return sf.solve(canopy, mu0, scheme).all_sky({fraction!r}).{share}

numbers = {{name{suffix}: float({share}(name) - {share}({reference!r})) for name in {schemes!r}}}
axes = dict(lai=np.linspace(0, 8, 41), mu0=np.linspace(0.02, 1, 36))
errors = sf.sweep(canopy, {first!r}, **axes) - sf.sweep(canopy, {reference!r}, **axes)
"""


class View(ABC):
    """Its methods stand for the page's of the same names, while it is on show."""

    label: ClassVar[str]
    #: Its heading, if the page's own does not fit it.
    question: ClassVar[str] = ""
    #: The page's options that stand beside the choice of view.
    tools: ClassVar[tuple[str, ...]] = ()

    def __init__(self, page: Compare) -> None:
        self.page = page
        self.scenario: Scenario = page.store.scenario
        self.pinned: Scenario | None = page.store.pinned

    @abstractmethod
    def report(self) -> Report: ...

    @abstractmethod
    def seconds(self) -> float: ...

    @abstractmethod
    def uses(self) -> frozenset[str]: ...

    @abstractmethod
    def equations(self) -> Equations: ...

    def forms(self) -> list[Form]:
        return [self.page.form("views", "view", *self.tools)]

    def timings(self) -> Mapping[str, float]:
        return {}


class SchemesView(View):
    """A view of some schemes, less a reference."""

    @abstractmethod
    def comparison(self) -> Comparison: ...

    @abstractmethod
    def cards(self) -> list[Card]: ...

    def sentences(self, errors: Mapping[str, float]) -> list[str]:
        """What follows the reference's own value."""
        return self.comparison().in_words(errors, self.scenario.band, self.pinned)

    def report(self) -> Report:
        scenario, comparison = self.scenario, self.comparison()
        names, reference, light, share = comparison
        opening = comparison.opening(scenario)
        errors, failures = each_scheme(names, partial(comparison.error, scenario))
        suffix = "" if share == "albedo" else f" {share}"  # in a download, a scheme's bare name is its error in albedo
        code = _PYTHON.format(
            suffix=f" + {suffix!r}" if suffix else "",
            share=share,
            fraction=results.fraction_for(light, scenario),
            reference=scenario.method(reference),
            schemes=[scenario.method(name) for name in errors],
            first=scenario.method(next(iter(errors), reference)),
        )
        return Report(
            " ".join([opening, *self.sentences(errors), *failures]),
            [*self.forms(), *self.cards()],
            {scenario.method(name) + suffix: error for name, error in errors.items()},
            partial(snippet, scenario, code),
            [] if reference == "exact" else results.point(scenario, reference).notes,
        )

    def uses(self) -> frozenset[str]:
        return settings_in_play(self.comparison().everyone, self.comparison().light)

    def equations(self) -> Equations:
        return scheme_equations(*self.comparison().everyone)

    def notes(self, failures: list[str]) -> Card:
        """What the schemes on show say of this canopy."""
        names = self.comparison().everyone
        own, _ = each_scheme(names, lambda name: results.point(self.scenario, name).notes)
        notes = gathered([*failures, *(note for notes in own.values() for note in notes)])
        keys = _INITIALS | {sf.schemes.Matched.name: f"Matched has {self.scenario.streams} streams here."}
        footnote = " ".join(said for name, said in keys.items() if name in names and not is_users(name))
        return Prose("scheme-notes", paragraphs(notes, "note") + paragraphs([footnote], "footnote"), look="bare")


def settings_in_play(names: Iterable[str], light: str) -> frozenset[str]:
    """Those that change these schemes' results in this light."""
    unused = {"scheme", *_OWN_SETTINGS.values()} - {_OWN_SETTINGS.get(name) for name in names if not is_users(name)}
    if light != "all-sky":
        unused.add("diffuse_fraction")
    if light == "diffuse":
        unused |= {"mu0", "two_soils", "soil_albedo_direct"}
    return EVERYTHING - unused
