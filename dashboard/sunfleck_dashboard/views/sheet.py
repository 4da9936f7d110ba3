"""The sheet: a page's question, its answer and its cards."""

from collections.abc import Sequence

from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Prose, Report
from sunfleck_dashboard.notes import gathered
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.pages.reports import latest_report
from sunfleck_dashboard.state.lessons import Lesson
from sunfleck_dashboard.views import stage, waiting
from sunfleck_dashboard.views.equations import equations
from sunfleck_dashboard.views.runs import runs_cards
from sunfleck_dashboard.views.tools import tools
from sunfleck_dashboard.words import failure, paragraphs, rich


def sheet(page: Page) -> list[Card]:
    store = page.store
    question = Prose("question", Markup("<h1>{}</h1>").format(page.heading), span=7, look="bare")
    try:
        cards = _in_lesson(page, store.lesson, question) if store.lesson else [question, *_below_question(page)]
    except Exception as error:
        cards = [question, Prose("failure", failure(error))]
    return [*cards, *waiting.errands(store)]


def _in_lesson(page: Page, lesson: Lesson, question: Card) -> list[Card]:
    step = page.store.present_step
    if step is None and page.key == "lessons":
        return stage.summary(page, lesson)
    whole = [question, *_below_question(page)]
    return stage.staged(page, lesson, step, whole) if step and step.page == page.key else whole


def _below_question(page: Page) -> list[Card]:
    report, fresh = latest_report(page)
    if report is None:
        return waiting.first_wait(page)
    cards = report.cards if fresh else waiting.out_of_date(page, report.cards)
    return [
        tools(page, report),
        Prose("answer", Markup("<p class='answer'>{}</p>").format(rich(report.answer)), look="bare"),
        *_aside(page, report),
        Prose("notes", _notes(gathered(report.notes)), look="bare"),
        *waiting.with_progress(page, cards),
        *([page.onward.card] if page.onward and not page.store.lesson else []),
    ]


def _notes(notes: Sequence[str]) -> Markup:
    """A scheme that fails can fail in so many outputs that their notes would push the pictures off the screen."""
    unphysical = [note for note in notes if note.endswith("which is unphysical.")]
    folded = sorted(unphysical, key=lambda note: " albedo " not in note)[1:]  # a wrong albedo is the plainest to tell
    if len(folded) < 3:
        return paragraphs(notes, "note")
    shown = paragraphs((note for note in notes if note not in folded), "note")
    more = Markup("<details><summary>{} more unphysical results</summary>{}</details>")
    return shown + more.format(len(folded), paragraphs(folded, "note"))


def _aside(page: Page, report: Report) -> list[Card]:
    if page.store.aside == "python" and report.python:
        code = Markup("<pre tabindex='0'>{}</pre>").format(report.python())
        return [Prose("code", code, title="Click to select, then copy")]
    if page.store.aside == "equations":
        return [Prose("equations", equations(page))]
    if page.store.aside == "runs" and page.uses_canopy:
        return runs_cards(page)
    return []
