"""Playing a lesson: opening it, predicting, explaining and moving between its steps."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sunfleck.basics.naming import choose
from sunfleck_dashboard.controls import Control
from sunfleck_dashboard.state.lessons import built_in

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session


def open_built_in(session: Session, key: object) -> None:
    session.store.lesson = built_in()[choose("lesson", key, built_in())]


def go_to_step(session: Session, number: object) -> None:
    """Go to a step, counted from 1 as in a link."""
    store = session.store
    if not store.lesson:
        raise ValueError("no lesson is open")
    steps = Control("number", "step", "Step", low=1, high=len(store.lesson.steps))
    store.step = int(steps.read(number)) - 1


def predict(session: Session, choice: object) -> None:
    session.store.prediction = str(choice)[:3]


def explain(session: Session, _: object) -> None:
    store = session.store
    # The explanation quotes live numbers, so a student who has tried nothing is shown the experiment.
    if store.lesson and store.scenario == session.as_loaded:
        for key, value in store.lesson.steps[store.step].solution.items():
            if key == "layer":
                store.choose_layer(value)
            else:
                store.set(key, value)
    store.revealed = True


def move(session: Session, steps: int) -> None:
    """Go forward or back. Past the last step, the lesson ends."""
    store = session.store
    step = max(store.step + steps, 0)
    if store.lesson and step < len(store.lesson.steps):
        session.load(store.lesson.entries(step))
    else:
        store.param.update(lesson=None, page="lessons")


def leave(session: Session, _: object) -> None:
    session.store.lesson = None
