"""A step's experiments: how it starts, its reference solution, and any further cases."""

from collections.abc import Mapping
from functools import lru_cache

from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.pages import PAGES
from sunfleck_dashboard.state import saving
from sunfleck_dashboard.state.lessons import Condition, Lesson
from sunfleck_dashboard.state.readings import Bench, read
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import SETTINGS, changed
from sunfleck_dashboard.state.store import LAYER


def is_option(key: str) -> bool:
    owner, _, option = key.partition(".")
    return owner in PAGES and bool(option)


def read_option(key: str, value: object) -> Value:
    owner, _, option = key.partition(".")
    control = next((x for x in PAGES[owner].options if x.key == option and x.holds_value), None)
    if control is None:
        raise ValueError(f"{owner} has no option {option!r}")
    return control.read(value)


def bench_of(entries: Mapping[str, object]) -> Bench:
    """What link parameters set up. Bad ones are passed over here, since they are named when they are loaded."""
    options = set()
    for key in filter(is_option, entries):
        try:
            options.add((key, read_option(key, entries[key])))
        except ValueError:
            continue
    return Bench(saving.scenario_in(entries), frozenset(options))


def _after(bench: Bench, layer: int, changes: Mapping[str, object]) -> Bench:
    """The bench once these controls have been worked in turn, starting with this layer chosen."""
    scenario, options = bench.scenario, dict(bench.options)
    for key, value in changes.items():
        if key == "layer":
            layer = int(LAYER.read(value))
        elif key in SETTINGS:
            scenario = changed(scenario, layer if layer <= len(scenario.layers) else 0, **{key: value})
        elif is_option(key):
            options[key] = read_option(key, value)
        else:  # such as layer2.snow
            scenario = saving.apply(scenario, key, value)
    return Bench(scenario.stacked(list(scenario.layers)), frozenset(options.items()))


@lru_cache(maxsize=256)
def experiment(lesson: Lesson, number: int, case: str) -> Bench:
    """A step's ``start``, one of its cases, or with no name, its reference experiment."""
    step = lesson.steps[number]
    if case == "start":
        return bench_of(step.setting)
    changes = step.cases[case] if case else step.solution
    try:
        return _after(experiment(lesson, number, "start"), int(LAYER.read(step.setting.get("layer", 0))), changes)
    except ValueError as error:
        raise ValueError(f"the {case or 'solution'} experiment fails: {error}") from None


def is_untouched(scenario: Scenario, lesson: Lesson, number: int) -> bool:
    return saving.alike(scenario, experiment(lesson, number, "start").scenario)


def met(challenge: tuple[Condition, ...], bench: Bench) -> bool:
    return all(low <= read(reading, bench) <= high for reading, low, high in challenge)
