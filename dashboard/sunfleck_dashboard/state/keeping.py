"""A way back from a button that replaces the visitor's canopy."""

from collections.abc import Collection
from dataclasses import replace

from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.runs import Run, Runs
from sunfleck_dashboard.state.store import Store

KEPT = "The canopy that this replaced is kept: to have it again, press **Runs**, then **Go back to it**."


def keep_as_run(store: Store, name: str, also: Collection[str] = ()) -> None:
    """Make the canopy the chosen run, adding it unless it is there. A ValueError says if the table is full.

    `also` names settings that a run does not usually hold.
    """
    canopy = tuple(saving.without_extras(dict(saving.flatten(store.scenario)), but=also).items())
    if all(run.canopy != canopy for run in store.runs.kept):
        store.runs = store.runs.joined(Runs((Run(name, canopy),)))
    store.runs = replace(store.runs, chosen=[run.canopy for run in store.runs.kept].index(canopy))
