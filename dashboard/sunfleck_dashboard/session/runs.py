"""What the controls of the table of runs do."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from sunfleck.basics.naming import choose
from sunfleck_dashboard import runs
from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.runs import LONGEST_NAME, Runs
from sunfleck_dashboard.state.settings import GEOMETRY
from sunfleck_dashboard.words import plain

if TYPE_CHECKING:
    from sunfleck_dashboard.session.core import Session

#: A run's shares do not depend on these, so going back to it leaves them as they are.
_NOT_IN_A_RUN = ("leaf_spectrum", "soil_spectrum", "own_leaf", "own_soil")


def take(session: Session, packed: object) -> None:
    """A link's or a file's runs join those that the visitor has."""
    store = session.store
    store.param.update(runs=store.runs.joined(Runs.unpacked(packed)), aside="runs")


def type_name(session: Session, name: object) -> None:
    if len(text := str(name).strip()) > LONGEST_NAME:
        raise ValueError(f"the name has {len(text)} characters, but may have {LONGEST_NAME}")
    session.store.run_name = text


def add(session: Session, _: object) -> None:
    store = session.store
    page = session.page()
    on_show = (page.uses() & {"hot_spot"}).union(GEOMETRY if page.has_crowns else ())
    canopy = saving.without_extras(dict(saving.flatten(store.scenario)), but=on_show)
    store.param.update(runs=store.runs.adding(store.run_name, tuple(canopy.items())), run_name="")


def rename(session: Session, _: object) -> None:
    store = session.store
    store.param.update(runs=store.runs.renaming(store.run_name), run_name="")


def select(session: Session, place: object) -> None:
    store = session.store
    store.runs = replace(store.runs, chosen=int(choose("run", place, map(str, range(len(store.runs.kept))))))


def remove(session: Session, _: object) -> None:
    session.store.runs = session.store.runs.removing()


def restore(session: Session, _: object) -> None:
    store = session.store
    run = store.runs.baseline
    scenario = runs.scenario_of(run.canopy, lambda problem: store.notify(plain(problem)))
    held = {"crowns": runs.has_crowns(run), "hot_spot": runs.has_hot_spot(run)}
    unrecorded = (*_NOT_IN_A_RUN, *(name for name in held if not held[name]))
    store.scenario = replace(scenario, **{name: getattr(store.scenario, name) for name in unrecorded})


def download(session: Session, _: object) -> None:
    kept, name = session.store.runs.kept, "sunfleck-runs.csv"
    write = partial(runs.as_csv, kept)
    session.jobs.errand(name, f"Preparing {name}", write, partial(session.download, name), runs.seconds(kept))
