"""Playing a lesson: opening it, predicting, explaining, moving between its steps, and handing in."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from sunfleck.basics.naming import choose
from sunfleck_dashboard.controls import Control
from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.lessons import Lesson, Step, built_in, lesson_from
from sunfleck_dashboard.state.packing import Entries, unpack
from sunfleck_dashboard.state.progress import LONGEST_NAME, Attempt, Progress
from sunfleck_dashboard.state.store import Store
from sunfleck_dashboard.teaching import answer_sheet
from sunfleck_dashboard.teaching.checking import mistakes
from sunfleck_dashboard.teaching.experiments import experiment, is_option
from sunfleck_dashboard.words import plain
from sunfleck_dashboard.work import effort

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session

#: What a link calls the step after the last.
SUMMARY = "summary"
_MOST_TOLD = 6


def _open(store: Store, lesson: Lesson) -> None:
    store.param.update(lesson=lesson, step=store.progress.next_step(lesson))


def open_built_in(session: Session, key: object) -> None:
    _open(session.store, built_in()[choose("lesson", key, built_in())])


def keep_own(session: Session, packed: object) -> None:
    session.store.own_lesson = lesson_from(unpack(packed))


def open_own(session: Session, packed: object) -> None:
    session.store.own_lesson = lesson = lesson_from(unpack(packed))
    _open(session.store, lesson)


def take_progress(session: Session, packed: object) -> None:
    store, given = session.store, Progress.unpacked(packed)
    if store.progress.has_answers and given != store.progress:
        raise ValueError("you have lesson answers of your own here; to see the file's, open it in a new tab")
    store.progress = given


def _lesson(store: Store) -> Lesson:
    lesson: Lesson | None = store.lesson
    if lesson is None:
        raise ValueError("no lesson is open")
    return lesson


def _step(store: Store) -> Step:
    if store.present_step is None:
        raise ValueError("no step of a lesson is open")
    return store.present_step


def go_to_step(session: Session, number: object) -> None:
    """Go to a step, counted from 1 as in a link."""
    count = len(_lesson(session.store).steps)
    steps = Control("number", "step", "Step", low=1, high=count)
    session.store.step = count if number == SUMMARY else int(steps.read(number)) - 1


def step_name(lesson: Lesson, step: int) -> str | int:
    return step + 1 if step < len(lesson.steps) else SUMMARY


def options_of(step: Step | None) -> dict[str, object]:
    return {key: value for key, value in step.setting.items() if is_option(key)} if step else {}


def stage(store: Store) -> dict[str, object]:
    """The link parameters that set up the open step: as the student left it, or else as it starts."""
    named = {"step": step_name(_lesson(store), store.step)}
    step = store.present_step
    if step is None:
        return {"page": "lessons", **named}
    if left := store.attempt.left_at:
        return {**dict(left), "page": step.page, **named}
    return {**step.setting, **named}


def check(session: Session, lesson: Lesson) -> None:
    """Tell whoever has opened a lesson's file of its mistakes, in all its steps."""

    def tell(found: list[str]) -> None:
        more = [f"There are {len(found) - _MOST_TOLD} more mistakes."] if len(found) > _MOST_TOLD else []
        session.store.notify(*map(plain, found[:_MOST_TOLD]), *more)

    session.jobs.errand("check", "Checking the lesson", partial(mistakes, lesson), tell, effort.MODERATE)


def _note(store: Store, attempt: Attempt) -> None:
    store.progress = store.progress.noting(_lesson(store), store.step, attempt)


def _as_it_stands(store: Store) -> Entries:
    return tuple(saving.canopy_and_options(store.scenario, store.pinned, store.options, store.chosen_layer).items())


def remember(store: Store) -> None:
    """Keep the open step as it stands, for when the student comes back to it."""
    if store.present_step and not store.awaits_prediction:
        _note(store, replace(store.attempt, left_at=_as_it_stands(store)))


def predict(session: Session, choice: object) -> None:
    store = session.store
    number = int(choose("prediction", choice, [str(i + 1) for i in range(len(_step(store).choices))]))
    if store.attempt.explained:
        raise ValueError("a prediction is locked once it has been explained")
    _note(store, replace(store.attempt, first=store.attempt.first or number, prediction=number))


def explain(session: Session, _: object) -> None:
    """It leaves the canopy alone, so that what is kept is the student's own work."""
    store = session.store
    _step(store)
    if store.awaits_prediction:
        raise ValueError("make a prediction first")
    if not store.attempt.explained:
        _note(store, replace(store.attempt, explained_at=_as_it_stands(store)))


def show_experiment(session: Session, _: object) -> None:
    """Set up the experiment that the explanation is about."""
    store = session.store
    if _step(store).challenge or not store.attempt.explained:
        raise ValueError("this step's experiment is for you to do")
    bench = experiment(_lesson(store), store.step, "")
    store.param.update(scenario=bench.scenario, options={**store.options, **dict(bench.options)})


def move(session: Session, steps: int) -> None:
    """Go forward or back, or with 0, return to the step's own page. Past the summary, the lesson ends."""
    store = session.store
    lesson, step = _lesson(store), max(store.step + steps, 0)
    if step <= len(lesson.steps):
        session.load({"step": step_name(lesson, step)})
    else:
        store.param.update(lesson=None, page="lessons")


def leave(session: Session, _: object) -> None:
    remember(session.store)
    session.store.lesson = None


def start_again(session: Session, _: object) -> None:
    store = session.store
    lesson = _lesson(store)
    store.param.update(progress=store.progress.without(lesson), step=len(lesson.steps))  # so that none is remembered
    session.load({"step": 1})


def name_student(session: Session, name: object) -> None:
    if len(text := str(name).strip()) > LONGEST_NAME:
        raise ValueError(f"the name has {len(text)} characters, but may have {LONGEST_NAME}")
    session.store.progress = replace(session.store.progress, student=text)


def hand_in(session: Session, kind: str) -> None:
    """Send the answer sheet, as ``html`` or ``csv``."""
    store = session.store
    lesson = _lesson(store)
    work = answer_sheet.Work(lesson, store.progress.of(lesson))
    write = partial(answer_sheet.as_page if kind == "html" else answer_sheet.as_csv, work, store.progress.student)
    name = f"sunfleck-{lesson.key or 'lesson'}-answers.{kind}"
    session.jobs.errand(name, f"Preparing {name}", write, partial(session.download, name), answer_sheet.seconds(work))
