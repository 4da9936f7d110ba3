"""Papers: each figure recomputed, with its claims checked."""

from collections.abc import Callable
from functools import partial

from sunfleck_dashboard.cards import Card, Cell, Prose, Report, Row, Table
from sunfleck_dashboard.controls import Choice, Control, button
from sunfleck_dashboard.pages.base import Equations, Page, scheme_equations
from sunfleck_dashboard.papers import FIGURES
from sunfleck_dashboard.papers.figure import computed, numbered, worst
from sunfleck_dashboard.snippets import IMPORTS
from sunfleck_dashboard.words import paragraphs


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

    def report(self) -> Report:
        paper, figure = FIGURES[self["figure"]]
        data = computed(figure)
        claims = figure.claims(data)
        verdicts = {True: Cell("holds", "Holds", "good"), False: Cell("fails", "Not borne out", "bad")}
        rows: list[Row] = [
            [x.said + f" We allow {x.margin}." * bool(x.margin), x.shown, verdicts[x.holds]] for x in claims
        ]
        held = sum(x.holds for x in claims)
        verdict = (
            f"{held} of {len(claims)} claims hold" if len(claims) > 1 else ("its claim fails", "its claim holds")[held]
        )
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
