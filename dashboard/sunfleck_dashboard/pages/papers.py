"""Papers: each figure recomputed, with its claims checked."""

from collections.abc import Callable
from functools import partial

from sunfleck_dashboard.cards import Card, Cell, Prose, Report, Row, Table
from sunfleck_dashboard.controls import Choice, Control, button
from sunfleck_dashboard.pages.base import Equations, Page, scheme_equations
from sunfleck_dashboard.papers import FIGURES
from sunfleck_dashboard.papers.figure import Claim, computed, numbered, worst
from sunfleck_dashboard.snippets import IMPORTS
from sunfleck_dashboard.words import paragraphs
from sunfleck_dashboard.work import effort


def _row(claim: Claim) -> Row:
    said = f"{claim.said} We allow {claim.margin}." if claim.margin else claim.said
    verdict = Cell("holds", "Holds", "good") if claim.holds else Cell("fails", "Not borne out", "bad")
    return [said, claim.shown, verdict]


class Papers(Page):
    key = "papers"
    title = "Papers"
    question = "Do the papers' results hold?"
    uses_canopy = False
    options = (
        Control(
            "select",
            "figure",
            "Figure",
            "Every figure and table of five papers that needs no outside data.",
            "tian-2a",
            choices=tuple(Choice(key, figure.title, paper) for key, (paper, figure) in FIGURES.items()),
            look="list",
        ),
        button("explore", "Open in Explore", "Make this figure's setting your canopy.", "primary"),
        button("compare", "Open in Compare", "Make this figure's setting your canopy, and compare its schemes."),
    )

    def controls_in_sidebar(self) -> list[Card]:
        return [self.form("figures", "figure", look="bare stack")]

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"explore": partial(self._open, "explore"), "compare": partial(self._open, "compare")}

    def seconds(self) -> float:
        return effort.MODERATE

    def report(self) -> Report:
        paper, figure = FIGURES[self["figure"]]
        data = computed(figure)
        claims = figure.claims(data)
        rows = [_row(claim) for claim in claims]
        held = sum(claim.holds for claim in claims)
        if len(claims) > 1:
            verdict = f"{held} of {len(claims)} claims hold"
        else:
            verdict = "its claim holds" if held else "its claim fails"
        cards: list[Card] = [
            Prose("caption", paragraphs([figure.caption]), span=8 if figure.scenario else 12, look="bare")
        ]
        if figure.scenario:
            cards.append(self.form("open", "explore", "compare", span=4, look="bare right"))
        cards.append(Table("claims", ["The paper says", "Computed now", "Verdict"], rows, look="wordy"))
        return Report(
            f"{paper}, {figure.title}. Recomputed, **{verdict}**.",
            [*cards, *numbered(figure.draw(data))],
            {name: worst(values) for name, values in data.items()},
            lambda: IMPORTS + figure.python(),
        )

    def equations(self) -> Equations:
        return scheme_equations("exact", "sellers", "hemispheric", "eddington", "four-stream", "grts")

    def _open(self, page: str) -> None:
        pinned = self.store.pinned
        self.load({**(FIGURES[self["figure"]][1].scenario or {}), "page": page, "papers.figure": self["figure"]})
        self.store.pinned = pinned
