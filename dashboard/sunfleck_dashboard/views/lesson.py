"""A lesson's step, shown in the sidebar round the controls that it needs."""

import math
import re
from functools import cache
from typing import NamedTuple

from markdown_it import MarkdownIt
from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Form, Prose
from sunfleck_dashboard.controls import Control, button, choices
from sunfleck_dashboard.pages.base import Page
from sunfleck_dashboard.state.lessons import PLACEHOLDER, Condition, Lesson, Step
from sunfleck_dashboard.state.readings import read
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.views.forms import OF_A_LAYER, settings_form
from sunfleck_dashboard.views.waiting import bar
from sunfleck_dashboard.words import failure, paragraphs, percent
from sunfleck_dashboard.work import effort
from sunfleck_dashboard.work.answers import CalculationError, Call


@cache
def _markdown() -> MarkdownIt:
    # No raw HTML, and no images, which would be requests to other servers. Script links are refused anyway.
    return MarkdownIt("commonmark", {"html": False}).disable("image")


def live_text(text: str, scenario: Scenario) -> Markup:
    values = {name: read(name, scenario) for name in {name for name, _ in PLACEHOLDER.findall(text)}}

    def number(found: re.Match[str]) -> str:
        value = values[found[1]]
        if math.isnan(value):
            return "(not given by this scheme)"
        return percent(value) if found[2] else f"{round(value, 4) + 0.0:.3g}".replace("-", "−")

    return Markup(_markdown().render(PLACEHOLDER.sub(number, text)))


def met(challenge: tuple[Condition, ...], scenario: Scenario) -> bool:
    return all(low <= read(reading, scenario) <= high for reading, low, high in challenge)


class _Inputs(NamedTuple):
    texts: tuple[str, str, str]
    challenge: tuple[Condition, ...]
    scenario: Scenario


class _Live(NamedTuple):
    """What a step says of one canopy."""

    ask: Markup
    attempt: Markup
    explain: Markup
    met: bool


def _live(inputs: _Inputs) -> _Live:
    ask, attempt, explain = (live_text(text, inputs.scenario) for text in inputs.texts)
    return _Live(ask, attempt, explain, met(inputs.challenge, inputs.scenario))


def _latest(page: Page, step: Step) -> tuple[_Live, bool]:
    """The step's texts, and whether their numbers are the present canopy's. A costly canopy's come later."""
    texts, scenario = (step.ask, step.attempt, step.explain), page.store.scenario
    seconds = effort.with_schemes(2 * effort.one_map(scenario), [scenario.scheme]) + effort.of_markdown("".join(texts))
    live, fresh = page.answers.ask("lesson", Call(_live, _Inputs(texts, step.challenge, scenario)), seconds, texts)
    if live is None:
        ask, attempt, explain = (paragraphs([PLACEHOLDER.sub("…", text)]) for text in texts)
        return _Live(ask, attempt, explain, met=False), False
    return live, fresh


def lesson_cards(page: Page, lesson: Lesson) -> list[Card]:
    store = page.store
    step = lesson.steps[store.step]
    names = list(step.controls)
    if len(store.scenario.layers) > 1 and set(names) & {*OF_A_LAYER, "layer_lai"}:
        names.insert(0, "layer")
    controls: list[Card] = [settings_form(store, "canopy", names)] if page.uses_canopy else page.controls_in_sidebar()
    try:
        live, fresh = _latest(page, step)
    except CalculationError as error:
        return [Prose("failure", failure(error)), *controls, _moves(store, lesson)]
    place = Markup("<p class='footnote'>{} · step {} of {}</p><h2>{}</h2>")
    opening = place.format(lesson.title, store.step + 1, len(lesson.steps), step.title) + live.ask
    cards: list[Card] = [Prose("ask", opening, look="bare roomy")]
    if step.choices:
        listed = choices({str(number): text for number, text in enumerate(step.choices, start=1)})
        predict = Control(
            "segments", "predict", "Your prediction", "Choose before you try.", choices=listed, look="column"
        )
        cards.append(Form("prediction", [predict], {"predict": store.prediction}, look="bare stack"))
    cards += [Prose("try", live.attempt, look="bare roomy"), *controls]
    if step.challenge:
        status = paragraphs(["**Challenge met.**"], "success") if live.met else paragraphs(["Not there yet."], "note")
        cards.append(Prose("challenge", status, look="bare roomy"))
    if store.revealed:
        verdict = Markup()
        if step.answer:
            right = store.prediction == str(step.answer)
            said = "Your prediction was right." if right else f"The answer: {step.choices[step.answer - 1]}"
            verdict = paragraphs([said], "success" if right else "note")
        cards.append(Prose("explanation", verdict + live.explain, look="lesson"))

    cards.append(_moves(store, lesson))
    if not fresh:
        cards.append(Prose("lesson-waiting", bar("Working out the numbers"), look="bare delayed stale"))
    return cards


def _moves(store: Store, lesson: Lesson) -> Form:
    moves = []
    if store.step > 0:
        moves.append(button("back", "Back", "Go to the step before."))
    if store.revealed:
        last = store.step + 1 == len(lesson.steps)
        moves.append(button("next", "Finish" if last else "Next", "Go on.", "primary"))
    else:
        moves.append(button("explain", "Explain", "Show why.", "primary"))
    moves.append(button("leave", "Leave", "End the lesson, and keep this canopy."))
    return Form("moves", moves, look="bare even")
