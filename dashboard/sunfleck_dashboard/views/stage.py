"""A lesson on the sheet: only the pictures that its step talks about, and at its end, the summary."""

from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Chart, Drawing, Prose, Scene
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.scene import without_sectors
from sunfleck_dashboard.state.lessons import Lesson, Step
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.teaching import answer_sheet
from sunfleck_dashboard.teaching.wording import rendered
from sunfleck_dashboard.views.lesson import latest_words, was_tried_by_another
from sunfleck_dashboard.views.waiting import OF_A_JOB, bar
from sunfleck_dashboard.words import paragraphs, plain, rich
from sunfleck_dashboard.work.answers import Call

#: Like a job's cards, these say what is under way, and so are never left out.
_ALWAYS = ("waiting",)
_CURTAIN = Markup("<p><b>What do you expect?</b></p><p>Choose your prediction, and the picture appears.</p>")
_INVITATION = Markup("<p>Choose your prediction first. Then you can try it.</p>")


def staged(page: Page, lesson: Lesson, step: Step, whole: Sequence[Card]) -> list[Card]:
    """What a step shows of the `whole` of its page."""
    waits = page.store.holds_back
    whole = [_narrowed(card, page.store, step) for card in whole]
    said = _INVITATION if waits else latest_words(page, lesson)[0].headline
    headline = [Prose("headline", Markup("<div class='answer'>{}</div>").format(said), look="bare")] if said else []
    keys = step.before if waits else step.cards
    if was_tried_by_another(page.store, lesson):
        keys = ()  # its picture may tell the answer
    if keys is None:
        return [new for card in whole for new in (headline if headline and card.key == "answer" else [card])]
    title = Prose("question", Markup("<h1>{}</h1>").format(step.title), look="bare step-title")
    status = [card for card in whole if card.key in _ALWAYS or OF_A_JOB in card.look.split()]
    if waits and not keys:
        return [title, Prose("curtain", _CURTAIN, look="curtain")]
    known = {card.key: card for card in whole}
    cards = _filling_the_sheet([_among(known[key], keys) for key in keys if key in known])
    if (missing := [key for key in keys if key not in known]) and not lesson.key and not status:
        note = plain(f"This page has no card called {', '.join(missing)} now. It has {', '.join(known)}.")
        cards.append(Prose("missing", paragraphs([note], "note"), look="bare"))
    return [title, *headline, *cards, *status]


def _narrowed(card: Card, store: Store, step: Step) -> Card:
    """A picture without what belongs to controls that the step does not have."""
    if isinstance(card, Drawing):
        return replace(card, movable=tuple(filter(store.may_move, card.movable)))
    if isinstance(card, Scene) and "mu_s" in card.state and "mu_s" not in step.controls:
        return replace(card, state=without_sectors(card.state))
    if isinstance(card, Chart) and not any(map(store.may_move, card.plot.click or ())):
        return replace(card, plot=replace(card.plot, click=None))
    return card


def _among(card: Card, keys: Sequence[str]) -> Card:
    """A chart without the lines that go with cards that are not on show."""
    if not isinstance(card, Chart) or not card.goes_with:
        return card
    lines = tuple(line for line in card.plot.lines if card.goes_with.get(line.label, card.key) in keys)
    return replace(card, plot=replace(card.plot, lines=lines))


def _filling_the_sheet(cards: list[Card]) -> list[Card]:
    """A few pictures share the room that a whole page had."""
    pictures = [card for card in cards if isinstance(card, Chart | Drawing | Scene)]
    if len(pictures) > 3:
        return cards
    if len(pictures) > 1 and any(isinstance(x, Scene) and x.state["picture"].get("beside") for x in pictures):
        # Two views need the whole width, so the charts go below them, as on their page.
        return [replace(x, span=12 // (len(pictures) - 1) if isinstance(x, Chart) else 12) for x in cards]
    spans = dict.fromkeys((card.key for card in pictures), 12 // max(len(pictures), 1))
    if len(pictures) == 2 and isinstance(pictures[0], Scene):  # the drawn canopy needs its width
        spans = {pictures[0].key: 8, pictures[1].key: 4}
    look = "staged" if len(pictures) == len(cards) else "staged shared"
    return [
        replace(card, span=spans[card.key], look=f"{card.look} {look}") if card.key in spans else replace(card, span=12)
        for card in cards
    ]


def summary(page: Page, lesson: Lesson) -> list[Card]:
    work = answer_sheet.Work(lesson, page.store.progress.of(lesson))
    call = Call(answer_sheet.marked, work, private=True)
    sheet, fresh = page.answers.ask("answer-sheet", call, answer_sheet.seconds(work), lesson)
    cards: list[Card] = [Prose("question", Markup("<h1>{}</h1>").format(lesson.title), look="bare")]
    if recap := lesson.summary or lesson.goal:
        cards.append(Prose("summary", rendered(recap), title="What to take away", look="roomy summary"))
    if not fresh:
        return [*cards, Prose("waiting", bar("Marking your answers"), look="roomy")]
    marks = Markup("<p class='answer'>{}</p>").format(rich(sheet.score)) + answer_sheet.as_table(sheet)
    return [*cards, Prose("answer-sheet", marks, title="Your answer sheet", look="wordy answer-sheet")]
