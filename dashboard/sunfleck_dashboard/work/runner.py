"""Runs one visitor's calculations: quick ones at once, and the rest in the pool."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any

from sunfleck_dashboard.work.effort import QUICK
from sunfleck_dashboard.work.outcome import Outcome, attempt
from sunfleck_dashboard.work.parcels import pack
from sunfleck_dashboard.work.pool import Task, shared_pool

#: Takes a function from any thread, and runs it on the visitor's own turn of the event loop.
Later = Callable[[Callable[[], None]], object]


class Runner:
    """Each calculation has a name, and replaces any other of that name. Without `later`, all run at once."""

    def __init__(self, later: Later | None = None) -> None:
        self.later = later
        self._tasks: dict[str, Task] = {}
        self._visitor = object()  # the pool may keep this after the visitor has left, so it holds nothing
        self._closed = False

    def runs_at_once(self, seconds: float) -> bool:
        return self.later is None or seconds <= QUICK

    def run(self, name: str, calculate: Callable[[], Any], seconds: float, then: Callable[[Outcome], None]) -> None:
        """Calculate, which should take about so many `seconds`, and pass the outcome to `then`."""
        self.stop(name)
        if self._closed:
            return
        later = self.later
        if later is None or self.runs_at_once(seconds):
            then(attempt(calculate))
            return
        pickled = attempt(partial(pack, calculate))
        if pickled.error:  # a user's scheme holds something like a lock or an open file
            logging.getLogger("sunfleck").warning("Others must wait: work cannot go to a worker (%s)", pickled.error)
            then(attempt(calculate))
            return

        def arrived(outcome: Outcome) -> None:
            if self._tasks.get(name) is task:
                del self._tasks[name]
                then(outcome)

        task = Task(pickled.value, (self._visitor, name), seconds, lambda outcome: later(partial(arrived, outcome)))
        self._tasks[name] = task
        shared_pool().submit(task)

    def pending(self, name: str) -> Task | None:
        return self._tasks.get(name)

    def stop(self, name: str) -> None:
        if task := self._tasks.pop(name, None):
            shared_pool().stop(task)

    def close(self) -> None:
        """Drop all work, for a visitor who has left."""
        self._closed = True
        self.stop_all()

    def stop_all(self) -> None:
        for name in list(self._tasks):
            self.stop(name)
