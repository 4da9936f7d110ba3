"""A lesson's step, shown in the sidebar round the controls that it needs."""

import re
from functools import cache

from markdown_it import MarkdownIt
from markupsafe import Markup

from sunfleck_dashboard.cards import Card, Form, Prose
from sunfleck_dashboard.controls import Control, button, choices
from sunfleck_dashboard.state.lessons import PLACEHOLDER, Lesson, Step
from sunfleck_dashboard.state.readings import READINGS
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.words import paragraphs, percent


@cache
def _markdown() -> MarkdownIt:
    # No raw HTML, and no images, which would be requests to other servers. Script links are refused anyway.
    return MarkdownIt("commonmark", {"html": False}).disable("image")


def live_text(text: str, scenario: Scenario) -> Markup:
    def number(found: re.Match[str]) -> str:
        value = READINGS[found[1]](scenario)
        return percent(value) if found[2] else f"{round(value, 4) + 0.0:.3g}".replace("-", "−")

    return Markup(_markdown().render(PLACEHOLDER.sub(number, text)))


def met(step: Step, scenario: Scenario) -> bool:
    return all(low <= READINGS[reading](scenario) <= high for reading, low, high in step.challenge)


def lesson_cards(store: Store, lesson: Lesson, controls: list[Card]) -> list[Card]:
    step, scenario = lesson.steps[store.step], store.scenario
    place = Markup("<p class='footnote'>{} · step {} of {}</p><h2>{}</h2>")
    opening = place.format(lesson.title, store.step + 1, len(lesson.steps), step.title) + live_text(step.ask, scenario)
    cards: list[Card] = [Prose("ask", opening, look="bare roomy")]
    if step.choices:
        listed = choices({str(number): text for number, text in enumerate(step.choices, start=1)})
        predict = Control(
            "segments", "predict", "Your prediction", "Choose before you try.", choices=listed, look="column"
        )
        cards.append(Form("prediction", [predict], {"predict": store.prediction}, look="bare stack"))
    cards += [Prose("try", live_text(step.attempt, scenario), look="bare roomy"), *controls]
    if step.challenge:
        status = (
            paragraphs(["**Challenge met.**"], "success")
            if met(step, scenario)
            else paragraphs(["Not there yet."], "note")
        )
        cards.append(Prose("challenge", status, look="bare roomy"))
    if store.revealed:
        verdict = Markup()
        if step.answer:
            right = store.prediction == str(step.answer)
            said = "Your prediction was right." if right else f"The answer: {step.choices[step.answer - 1]}"
            verdict = paragraphs([said], "success" if right else "note")
        cards.append(Prose("explanation", verdict + live_text(step.explain, scenario), look="lesson"))

    return [*cards, _moves(store, lesson)]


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
