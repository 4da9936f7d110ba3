"""A page's report as a function of its inputs alone, so that it can be cached and made in another process."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from sunfleck_dashboard.cards import Report
from sunfleck_dashboard.controls import Value
from sunfleck_dashboard.failures import SchemeError
from sunfleck_dashboard.pages.base import Page, Services
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.store import Finished, Store
from sunfleck_dashboard.state.uploads import Upload
from sunfleck_dashboard.work.answers import Answer, Answers, Call
from sunfleck_dashboard.work.jobs import Jobs
from sunfleck_dashboard.work.runner import Runner


class Inputs(NamedTuple):
    """All that a report may depend on. The theme, notices, asides and a job's progress are not here."""

    page: type[Page]
    #: The page's own options, the results of its own jobs, and the names of its files.
    options: frozenset[tuple[str, Value]]
    results: frozenset[tuple[str, Finished]]
    file_names: tuple[tuple[str, str], ...]
    timings: tuple[tuple[str, float], ...]
    scenario: Scenario = Store.scenario
    pinned: Scenario | None = None
    layer: int = 0
    preset: str = Store.preset


def report_call(page: Page) -> Call:
    store, own = page.store, f"{page.key}."
    inputs = Inputs(
        type(page),
        frozenset((key, value) for key, value in store.options.items() if key.startswith(own)),
        frozenset((key, result) for key, result in store.results.items() if key.startswith(own)),
        tuple(page.file_names.items()),
        tuple(page.timings().items()),
    )
    if page.uses_canopy:
        inputs = inputs._replace(
            scenario=store.scenario, pinned=store.pinned, layer=store.chosen_layer, preset=store.preset
        )
    uploads = any(x.has_uploads for x in (inputs.scenario, inputs.pinned) if x)
    return Call(_report, inputs, private=bool(inputs.results or inputs.file_names or uploads))


def latest_report(page: Page) -> Answer:
    """The page's report, or while that is being made, its last one."""
    return page.answers.ask("report", report_call(page), page.seconds(), subject=page.key)


def _report(inputs: Inputs) -> Report:
    store = Store(  # type: ignore[no-untyped-call]
        options=dict(inputs.options),
        results=dict(inputs.results),
        uploads={f"{inputs.page.key}.{key}": Upload(name, b"") for key, name in inputs.file_names},
        scenario=inputs.scenario,
        pinned=inputs.pinned,
        layer=inputs.layer,
        preset=inputs.preset,
    )
    runner = Runner()
    page = inputs.page(store, Services(Jobs(store, runner), Answers(store, runner), load=lambda _: None))
    page.timed = dict(inputs.timings)
    try:
        report = page.report()
    except SchemeError as error:
        advice = "Choose another scheme, or drop the pin." if inputs.pinned else "Choose another scheme."
        return Report(f"{error} {advice}", page.forms())
    # A page's own function cannot be pickled, but its text can.
    return replace(report, python=partial(str, report.python())) if report.python else report
