"""Work that a visitor starts with a click: runs in steps, with progress, and errands such as a download."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from param.parameterized import batch_call_watchers

from sunfleck_dashboard.state.store import Finished, Job, Store
from sunfleck_dashboard.words import plain
from sunfleck_dashboard.work.effort import UNKNOWN
from sunfleck_dashboard.work.outcome import Outcome
from sunfleck_dashboard.work.runner import Runner

Step = Callable[[], Any]
Finish = Callable[[list[Any]], Any]


class Jobs:
    """One visitor's jobs. Their progress and their results go into the store."""

    def __init__(self, store: Store, runner: Runner) -> None:
        self._store = store
        self._runner = runner

    def start(
        self, key: str, inputs: object, steps: Sequence[Step], finish: Finish | None = None, seconds: float = UNKNOWN
    ) -> None:
        """Run steps of about so many `seconds` each in turn, in place of any job of this name.

        The job's result is the list of theirs, or what `finish` makes of that list. The last result stays until then.
        """
        job, values = Job(done=0, total=len(steps) + 1 if finish else len(steps)), list[Any]()

        def advance() -> None:
            self._show(key, replace(job, done=len(values)))
            step = partial(finish, list(values)) if finish and len(values) == len(steps) else steps[len(values)]
            self._runner.run(key, step, seconds, collect)

        def collect(outcome: Outcome) -> None:
            values.append(outcome.value)
            with batch_call_watchers(self._store):
                if outcome.error:
                    self.forget(key)
                    self._show(key, replace(job, error=outcome.error))
                elif len(values) < job.total:
                    advance()
                else:
                    self.cancel(key)
                    result = Finished(inputs, outcome.value if finish else values)
                    self._store.results = {**self._store.results, key: result}

        advance()

    def errand(self, key: str, doing: str, step: Step, then: Callable[[Any], None], seconds: float) -> None:
        """Run one step and pass its result to `then`. Meanwhile the visitor is told what it is `doing`."""

        def collect(outcome: Outcome) -> None:
            with batch_call_watchers(self._store):
                self.cancel(key)
                if outcome.error:
                    self._store.notify(f"{plain(doing)} failed: {plain(outcome.error)}.")
                else:
                    then(outcome.value)

        self._show(key, Job(done=0, total=1, errand=doing))
        self._runner.run(key, step, seconds, collect)

    def cancel(self, key: str) -> None:
        self._runner.stop(key)
        self._store.jobs = {name: job for name, job in self._store.jobs.items() if name != key}

    def forget(self, key: str) -> None:
        """Drop a job's last result."""
        self._store.results = {name: result for name, result in self._store.results.items() if name != key}

    def _show(self, key: str, job: Job) -> None:
        self._store.jobs = {**self._store.jobs, key: job}
