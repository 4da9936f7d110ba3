"""A step's texts with their numbers in. An explanation's are its own experiment's, so no slider can make it false."""

import math
import re
from functools import cache
from typing import NamedTuple

from markdown_it import MarkdownIt
from markupsafe import Markup

from sunfleck_dashboard.state.lessons import PLACEHOLDER, Lesson, Step
from sunfleck_dashboard.state.readings import READINGS, Bench, read
from sunfleck_dashboard.state.settings import SETTINGS
from sunfleck_dashboard.teaching.experiments import experiment, is_untouched, met
from sunfleck_dashboard.words import brief, percent


@cache
def _markdown() -> MarkdownIt:
    # No raw HTML, and no images, which would be requests to other servers. Script links are refused anyway.
    return MarkdownIt("commonmark", {"html": False}).disable("image")


def rendered(text: str) -> Markup:
    unbroken = re.sub(r"(?<=\d) %", "\u202f%", text)  # so that no line starts with the sign
    return Markup(_markdown().render(unbroken))


def _shown(found: re.Match[str], value: float) -> str:
    if math.isnan(value):
        return "(no value here)"
    if found["percent"]:
        return percent(value, 0 if value == round(value, 2) else 1)  # a setting of 0.8 reads as 80 %
    return f"{round(value, 4) + 0.0:.3g}".replace("-", "−")


def filled(text: str, lesson: Lesson, number: int, bench: Bench) -> str:
    """A text of this step, with its plain readings taken from `bench` and the others from their cases."""

    @cache  # a text may ask for one reading many times
    def value(case: str | None, reading: str) -> float:
        try:
            source = experiment(lesson, number, case) if case else bench
        except ValueError:  # a notice names the bad case when its step opens
            return math.nan
        return read(reading, source)

    def shown(found: re.Match[str]) -> str:
        known = found["case"] in (None, "start", *lesson.steps[number].cases)
        return _shown(found, value(found["case"], found["reading"])) if known else found[0]

    return PLACEHOLDER.sub(shown, text)


def own_numbers(step: Step, bench: Bench) -> str:
    """The readings that the step talks of on a student's bench, and how its controls stand, each by name."""
    text = step.headline or f"{step.attempt} {step.explain}"
    wanted = {x["reading"]: x for x in PLACEHOLDER.finditer(text) if not x["case"]}
    said = [f"{READINGS[name].label}: {_shown(found, read(name, bench))}" for name, found in wanted.items()]
    layers = range(1, len(bench.scenario.layers) + 1)
    for setting in (SETTINGS[name] for name in step.controls if name in SETTINGS and name not in wanted):
        values = [brief(setting.get(bench.scenario, layer)) for layer in layers]
        said.append(f"{setting.control.label}: {' / '.join(values if len(set(values)) > 1 else values[:1])}")
    return "; ".join(said)


class Moment(NamedTuple):
    """All that a step's words depend on. `step` counts from 0."""

    lesson: Lesson
    step: int
    bench: Bench
    #: The student's choice once the step is explained, which is 0 if there was none; or None before that.
    explained: int | None


class Words(NamedTuple):
    ask: Markup
    attempt: Markup
    headline: Markup
    met: bool = False
    tempting: Markup = Markup()
    explain: Markup = Markup()
    #: The student's present numbers, if the explanation's are not theirs.
    yours: Markup = Markup()


def words_of(moment: Moment) -> Words:
    lesson, number, bench, choice = moment
    step = lesson.steps[number]

    def text(source: str, of: Bench) -> Markup:
        return rendered(filled(source, lesson, number, of))

    live = (text(source, bench) for source in (step.ask, step.attempt, step.headline))
    words = Words(*live, met=met(step.challenge, bench))  # type: ignore[misc,arg-type]
    if choice is None:
        return words
    theirs = step.quotes_student and not (step.solution and is_untouched(bench.scenario, lesson, number))
    reference = bench if theirs else experiment(lesson, number, "")
    words = words._replace(explain=text(step.explain, reference))
    if step.tempting and step.choice(choice):
        words = words._replace(tempting=text(step.tempting[choice - 1], reference))
    if not theirs:
        words = words._replace(yours=words.headline or rendered(own_numbers(step, bench)))
    return words


def words_without_numbers(step: Step) -> Words:
    """What stands in until a costly canopy's numbers come."""
    ask, attempt, headline, explain = (
        Markup("<p>{}</p>").format(PLACEHOLDER.sub("…", text).replace("**", "")) if text else Markup()
        for text in (step.ask, step.attempt, step.headline, step.explain)
    )
    return Words(ask, attempt, headline, explain=explain)
