"""A lesson's mistakes, found for its author before a student meets them."""

import re
from collections.abc import Iterator

from sunfleck.basics.naming import choose
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.lessons import PLACEHOLDER, Lesson, Step
from sunfleck_dashboard.state.readings import READINGS
from sunfleck_dashboard.teaching.experiments import experiment, is_option, met, read_option

_OTHER_FORMAT = re.compile(r"\{(?:\w+\.)?(\w+):(?!%\})[^{}]{0,10}\}")
#: What a step may set that is neither the canopy's nor a page's.
_GENERAL = ("page", "layer", "dark", "named")


def mistakes(lesson: Lesson) -> list[str]:
    """A sentence on each. A lesson with mistakes still plays, as far as it can."""
    return [
        f"In step {number + 1}, {mistake[:300]}."
        for number, step in enumerate(lesson.steps)
        for mistake in (*_in_setting(step), *_in_experiments(lesson, number), *_in_texts(step))
    ]


def _in_setting(step: Step) -> list[str]:
    found: list[str] = []

    def problem(key: str, error: ValueError) -> None:
        found.append(f"{key[:60]} is left out: {error}")

    canopy = {key.removeprefix("pin."): x for key, x in step.setting.items() if not (key in _GENERAL or is_option(key))}
    saving.restore(canopy, problem)
    for key in filter(is_option, step.setting):
        try:
            read_option(key, step.setting[key])
        except ValueError as error:
            problem(key, error)
    try:
        page = PAGES[choose("page", step.page, PAGES)]
    except ValueError as error:
        return [*found, str(error)]
    own = [f"{page.key}.{control.key}" for control in page.options]
    return found + [f"{page.title} has no control {key[:60]}" for key in step.controls if "." in key and key not in own]


def _in_experiments(lesson: Lesson, number: int) -> Iterator[str]:
    step = lesson.steps[number]
    try:
        reference, *_ = [experiment(lesson, number, case) for case in ("", *step.cases)]
    except ValueError as error:
        yield str(error)
        return
    if step.challenge and step.solution and not met(step.challenge, reference):
        yield "the solution does not meet the challenge, whose limits are plain numbers: 0.2, and not 20 %"


def _in_texts(step: Step) -> Iterator[str]:
    for found in _OTHER_FORMAT.finditer(
        " ".join((step.headline, step.ask, step.attempt, step.explain, *step.tempting))
    ):
        if found[1] in READINGS:
            yield f"{found[0]} is printed as it stands; write {{{found[1]}}} or {{{found[1]}:%}}"
    quoted = {(x["case"], x["reading"]) for x in PLACEHOLDER.finditer(step.explain)}
    if not step.solution and any(("start", reading) in quoted for case, reading in quoted if case is None):
        yield "the explanation compares the start with the solution, but there is no solution"
