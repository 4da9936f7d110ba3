"""Slow work in other processes, a short step at a time, so that no visitor holds up another."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial
from typing import Any

from threadpoolctl import threadpool_limits

from sunfleck_dashboard.state.store import Job, Store

Later = Callable[[Callable[[], None]], None]
Step = Callable[[], Any]
Finish = Callable[[list[Any]], Any]


def _start_worker() -> None:
    import numpy  # noqa: F401  # loaded first, so that its threads can be limited

    threadpool_limits(1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    if hasattr(os, "nice"):
        os.nice(10)
    if parent := multiprocessing.parent_process():

        def follow_parent() -> None:
            parent.join()
            os._exit(0)

        threading.Thread(target=follow_parent, daemon=True).start()


@cache
def _pool() -> ProcessPoolExecutor:
    workers = min(max(os.cpu_count() or 2, 2), 4)
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _start_worker)


def _submit(step: Step) -> Future[Any]:
    try:
        return _pool().submit(step)
    except BrokenExecutor:  # a worker was killed, perhaps for want of memory
        _pool.cache_clear()
        return _pool().submit(step)


class Jobs:
    """One visitor's jobs. `later` runs a function on that visitor's own turn; without it, steps run at once."""

    def __init__(self, store: Store, later: Later | None = None) -> None:
        self._store = store
        self._later = later
        self._current: dict[str, Future[Any]] = {}

    def start(self, key: str, inputs: object, steps: Sequence[Step], finish: Finish | None = None) -> None:
        """Run picklable steps in turn, in place of any job of this name.

        The job's result is the list of theirs, or what the picklable `finish` makes of that list.
        """
        self.cancel(key)
        self._advance(key, Job(inputs, 0, len(steps) + 1 if finish else len(steps)), steps, finish, [])

    def cancel(self, key: str) -> None:
        if future := self._current.pop(key, None):
            future.cancel()
        self._store.jobs = {name: job for name, job in self._store.jobs.items() if name != key}

    def close(self) -> None:
        """Drop all work, for a visitor who has left."""
        while self._current:
            self._current.popitem()[1].cancel()

    def _advance(self, key: str, job: Job, steps: Sequence[Step], finish: Finish | None, results: list[Any]) -> None:
        def collect(outcome: Step) -> None:
            try:
                gathered = [*results, outcome()]
            except Exception as error:
                cause = str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
                self._show(key, replace(job, error=cause))
            else:
                result = None
                if len(gathered) == job.total:
                    result = gathered[-1] if finish else gathered
                self._advance(key, replace(job, done=len(gathered), result=result), steps, finish, gathered)

        def arrived(future: Future[Any]) -> None:
            if self._current.get(key) is future:
                del self._current[key]
                collect(future.result)

        self._show(key, job)
        if not job.running:
            return
        step = partial(finish, results) if finish and job.done == len(steps) else steps[job.done]
        if later := self._later:
            self._current[key] = future = _submit(step)
            future.add_done_callback(lambda _: None if future.cancelled() else later(partial(arrived, future)))
        else:
            collect(step)

    def _show(self, key: str, job: Job) -> None:
        self._store.jobs = {**self._store.jobs, key: job}
