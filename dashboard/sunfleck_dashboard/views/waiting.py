"""What the visitor sees while slow work runs: their controls, the last picture, and progress."""

from collections.abc import Sequence
from dataclasses import replace

from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Form, Progress, Prose
from sunfleck_dashboard.controls import Control, Value, button
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.settings import SETTINGS
from sunfleck_dashboard.state.store import Job, Store
from sunfleck_dashboard.words import paragraphs, plain

#: The look of the cards that stand in a job's place.
OF_A_JOB = "of-a-job"


def bar(doing: str, job: Job | None = None) -> Markup:
    """A progress bar. With no `job` to count the steps of, it just keeps moving."""
    # A little is shown at the start, so that it is seen to be a bar.
    count = Markup(' max="{}" value="{}"').format(job.total + 0.3, job.done + 0.3) if job and job.total > 1 else ""
    return Markup('<label class="progress">{}…<progress{}></progress></label>').format(doing, count)


def with_progress(page: Page, cards: Sequence[Card]) -> list[Card]:
    """The cards, with each job's place filled in or left out."""
    filled: list[Card] = []
    look = f"bare {OF_A_JOB}"
    for card in cards:
        if not isinstance(card, Progress):
            filled.append(card)
        elif (job := page.store.jobs.get(card.job)) and job.error:
            said = paragraphs([f"{card.doing} failed: {plain(job.error)}"], "note")
            filled.append(Prose(f"{card.key}-error", said, look=look))
        elif job:
            filled.append(Prose(f"{card.key}-progress", bar(card.doing, job), span=10, look=look))
            cancel = button("cancel", "Cancel", "Stop this calculation.")
            filled.append(page.form(f"{card.key}-cancel", cancel, span=2, look=look))
    return filled


def errands(store: Store) -> list[Card]:
    """A bar for each download, or file being opened."""
    bars = [bar(job.errand) for job in store.jobs.values() if job.errand]
    return [Prose("errands", Markup().join(bars), look="floating")] if bars else []


def first_wait(page: Page) -> list[Card]:
    """What stands in for a report when there is no earlier one."""
    return [*page.forms(), Prose("waiting", bar("Working it out"), look="delayed roomy")]


def out_of_date(page: Page, cards: Sequence[Card]) -> list[Card]:
    """An earlier report's cards, marked as such, with the controls as they are now."""
    forms = {form.key: form for form in page.forms()}
    kept = [_as_now(card, forms, page.store) if isinstance(card, Form) else card for card in cards]
    on_show = {control.key for card in kept if isinstance(card, Form) for control in card.controls}
    new = [form for form in forms.values() if on_show.isdisjoint(control.key for control in form.controls)]
    # It floats, and comes last, so that nothing moves under the visitor's pointer.
    return [*kept, *new, Prose("waiting", bar("Out of date. Working it out"), look="floating stale")]


def _as_now(form: Form, forms: dict[str, Form], store: Store) -> Form:
    def value(control: Control) -> Value:
        return store.get(control.key) if control.key in SETTINGS else store.options.get(control.key, control.default)

    if form.key in forms:
        return forms[form.key]
    return replace(form, values={control.key: value(control) for control in form.controls if control.holds_value})
