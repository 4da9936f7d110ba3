"""Papers: each figure recomputed, with its claims checked."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Cell, Prose, Report, Row, Table
from sunfleck_dashboard.controls import Choice, Control, button
from sunfleck_dashboard.pages.base import Equations, Page, scheme_equations
from sunfleck_dashboard.papers import FIGURES
from sunfleck_dashboard.papers.checks import PERCENT
from sunfleck_dashboard.papers.claims import Claim, Verdict, summary
from sunfleck_dashboard.papers.figure import computed, numbered, worst
from sunfleck_dashboard.snippets import IMPORTS
from sunfleck_dashboard.words import paragraphs
from sunfleck_dashboard.work import effort

_HEADERS = ("The paper says", "Computed now", "Verdict", "Where", "Why")


def _look(verdict: Verdict) -> str:
    return f"verdict {verdict.name.lower().replace('_', '-')}"


def _row(claim: Claim) -> Row:
    def unbroken(text: str) -> str:
        return text.replace(" %", PERCENT)

    verdict = Cell(claim.verdict.label.lower(), claim.verdict.label, _look(claim.verdict))
    return [unbroken(claim.said), claim.check.shown, verdict, claim.where, unbroken(claim.why)]


def _key(claims: Sequence[Claim]) -> Markup:
    """The meanings of the verdicts on show, with the others a click away."""

    def meanings(verdicts: Iterable[Verdict]) -> Markup:
        entry = Markup("<dt class='{}'>{}</dt><dd>{}</dd>")
        return Markup("<dl>{}</dl>").format(Markup().join(entry.format(_look(x), x.label, x.meaning) for x in verdicts))

    given = {claim.verdict for claim in claims}
    return Markup("{}<details><summary>The other verdicts</summary>{}</details>").format(
        meanings(x for x in Verdict if x in given), meanings(x for x in Verdict if x not in given)
    )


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
        cards: list[Card] = [
            Prose("caption", paragraphs([figure.caption]), span=8 if figure.scenario else 12, look="bare")
        ]
        if figure.scenario:
            cards.append(self.form("open", "explore", "compare", span=4, look="bare right"))
        cards.append(Table("claims", _HEADERS, [_row(claim) for claim in claims], look="claims"))
        cards.append(Prose("verdicts", _key(claims), look="bare verdicts"))
        return Report(
            f"{paper}, {figure.title}. {summary(claims)}",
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
