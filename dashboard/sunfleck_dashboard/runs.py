"""What the table of runs says of each: its settings and its results, on the page and as a file."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from sunfleck.basics.quantities import SHARES
from sunfleck.canopy.leaf import LEAF_FIELDS
from sunfleck.files.writing import csv_bytes
from sunfleck_dashboard import results
from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.failures import SchemeError
from sunfleck_dashboard.state import crowns, saving
from sunfleck_dashboard.state.packing import Entries
from sunfleck_dashboard.state.runs import Run
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.schemes import users_schemes
from sunfleck_dashboard.state.settings import GEOMETRY, SETTINGS
from sunfleck_dashboard.words import brief, unmarked
from sunfleck_dashboard.work import effort

_WHOLE = (
    *("band", "scheme", "lai", "mu0", "diffuse_fraction", "soil_albedo", "soil_albedo_direct"),
    *("scattering", "mu_s", "streams"),
)
_OF_A_LAYER = ("layer_lai", "angles", *LEAF_FIELDS, "clumping", "snow")
NOT_IN_CROWNS = ("scheme", "mu_s", "streams", "clumping")


class Solved(NamedTuple):
    #: By their names in a link. Where layers differ, their values are listed from the top.
    settings: dict[str, Value]
    #: In the order of `SHARES`, or nothing if the run cannot be solved. Then `notes` says why.
    shares: tuple[float, ...]
    notes: tuple[str, ...]


def settings_of(scenario: Scenario) -> dict[str, Value]:
    settings = {key: SETTINGS[key].get(scenario, 0) for key in (*_WHOLE, "hot_spot")}
    for key in _OF_A_LAYER:
        values = [SETTINGS[key].get(scenario, number + 1) for number in range(len(scenario.layers))]
        alike = len(values) == 1 or (len(set(values)) == 1 and key != "layer_lai")
        settings[key] = values[0] if alike else "; ".join(map(brief, values))
    return settings


def solved(scenario: Scenario) -> Solved:
    try:
        light, notes = results.all_sky(scenario), results.point(scenario).notes
    except SchemeError as error:
        return Solved(settings_of(scenario), (), (unmarked(str(error)),))
    return Solved(settings_of(scenario), tuple(float(getattr(light, name)) for name in SHARES), tuple(notes))


def solved_in_crowns(scenario: Scenario) -> Solved:
    """The stand's own shares, in which neither the sidebar's scheme nor its clumping index plays a part."""
    settings = settings_of(scenario) | dict.fromkeys(NOT_IN_CROWNS, "")
    settings |= {key: SETTINGS[key].get(scenario, 0) for key in GEOMETRY}
    result = crowns.solved(scenario)
    light = result.all_sky(scenario.diffuse_fraction)
    return Solved(settings, tuple(float(getattr(light, name)) for name in SHARES), tuple(result.notes))


def has_crowns(run: Run) -> bool:
    """Only a run that was kept with the crowns on show holds their geometry."""
    return "cover" in dict(run.canopy)


def has_hot_spot(run: Run) -> bool:
    """Only a run that was kept on From above, or on the way there, holds its size."""
    return "hot_spot" in dict(run.canopy)


def scenario_of(canopy: Entries, problem: Callable[[str], None]) -> Scenario:
    return saving.restore(dict(canopy), lambda key, error: problem(f"{key[:60]} was left out: {str(error)[:300]}."))


@lru_cache(maxsize=256)
def _restored(canopy: Entries, _schemes: object) -> tuple[Scenario, tuple[str, ...]]:
    problems: list[str] = []
    return scenario_of(canopy, problems.append), tuple(problems)


def all_solved(runs: tuple[Run, ...]) -> list[Solved]:
    rows = []
    for run in runs:
        scenario, problems = _restored(run.canopy, users_schemes())
        # A link may name a scheme that this server lacks. Another's results must not stand under the run's name.
        solve = solved_in_crowns if has_crowns(run) else solved
        row = Solved(settings_of(scenario), (), problems) if problems else solve(scenario)
        if not has_hot_spot(run):
            del row.settings["hot_spot"]
        rows.append(row)
    return rows


def seconds(runs: tuple[Run, ...]) -> float:
    return sum(effort.of_entries(run.canopy) for run in runs)


def as_csv(runs: tuple[Run, ...]) -> bytes:
    """A row for each run. The crowns and the hot spot have columns only if a run has them."""
    keys = (*_WHOLE, *_OF_A_LAYER, *(GEOMETRY if any(map(has_crowns, runs)) else ()))
    keys += ("hot_spot",) if any(map(has_hot_spot, runs)) else ()
    rows: list[tuple[object, ...]] = [("name", *keys, *SHARES, "notes")]
    for run, row in zip(runs, all_solved(runs), strict=True):
        settings = (row.settings.get(key, "") for key in keys)
        rows.append((run.name, *settings, *(row.shares or [""] * len(SHARES)), " ".join(row.notes)))
    return csv_bytes(rows, always_mark=True)
