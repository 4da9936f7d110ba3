"""The worker processes that all visitors share, and the order in which they take tasks.

Threads would compete with the event loop for Python's lock. The standard library's process pool cannot stop a task
that has begun, and runs the user's main script again in each worker.
"""

import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from queue import SimpleQueue

import psutil

from sunfleck_dashboard.work.effort import LONG
from sunfleck_dashboard.work.outcome import Outcome, failed

_LOW_PRIORITY = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10)  # only Windows has the name
# Ctrl-C reaches the workers too, and must not break into their imports.
_PROGRAM = """import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
from sunfleck_dashboard.work.worker import main
main()"""
_MOST_WORKERS = 5
#: A task lets a quicker one pass if that arrives within this many times the difference in their lengths.
_PATIENCE = 10
_SURPRISE = 5


@dataclass(eq=False)
class Task:
    """A pickled function. `done` is called with its outcome, on one of the pool's threads, unless it is stopped."""

    pickled: bytes
    #: Tasks with the same owner run one at a time, and if possible in the same worker, whose caches are then warm.
    owner: object
    seconds: float
    done: Callable[[Outcome], object]
    submitted: float = field(default_factory=time.monotonic)
    began: float = math.inf
    stopped: bool = False
    #: Whether a worker has died under it. It gets one more, since the cause may have been another's task.
    orphaned: bool = False

    @property
    def long(self) -> bool:
        """Whether it is expected to be, or has turned out so, as a user's scheme may."""
        return self.seconds > LONG or time.monotonic() - self.began > _SURPRISE * LONG

    @property
    def due(self) -> float:
        return self.submitted + _PATIENCE * min(self.seconds, LONG)


class Pool:
    """Up to `size` workers, started as they are needed. Long tasks leave one of them to the short ones."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._waiting: list[Task] = []
        self._running: dict[Task, _Worker] = {}
        self._idle: list[_Worker] = []
        self._starting: set[_Worker] = set()

    def submit(self, task: Task) -> None:
        with self._lock:
            self._waiting.append(task)
            self._dispatch()

    def stop(self, task: Task) -> None:
        with self._lock:
            task.stopped = True
            if task in self._waiting:
                self._waiting.remove(task)
            elif task in self._running:
                self._running[task].interrupt()

    def _may_start(self, task: Task) -> bool:
        if any(other.owner == task.owner for other in self._running):
            return False
        return not task.long or len([other for other in self._running if other.long]) < self._size - 1

    def _dispatch(self) -> None:
        for task in sorted(self._waiting, key=lambda task: task.due):
            if not self._may_start(task):
                continue
            if not self._idle:
                # One at a time, since a busy worker is often free again before a new one has loaded.
                if not self._starting and len(self._running) < self._size:
                    self._starting.add(worker := _Worker())
                    threading.Thread(target=self._serve, args=(worker,), daemon=True).start()
                return
            worker = next((x for x in self._idle if x.last_owner == task.owner), self._idle[-1])
            self._idle.remove(worker)
            self._waiting.remove(task)
            self._running[task], task.began = worker, time.monotonic()
            worker.tasks.put(task)

    def _serve(self, worker: "_Worker") -> None:
        """The life of the thread that looks after one worker."""
        try:
            worker.start()
        except Exception as error:
            self._give_up(worker, error)
            return
        with self._lock:
            self._starting.remove(worker)
            self._idle.append(worker)
            self._dispatch()
        while self._run(worker, worker.tasks.get()):
            pass

    def _run(self, worker: "_Worker", task: Task) -> bool:
        """Whether the worker outlived the task. It may be killed, perhaps for want of memory."""
        died_idle = not worker.alive
        try:
            outcome = worker.run(task)
        except (OSError, EOFError, pickle.UnpicklingError):
            worker.end()
            outcome = Outcome(error="the process that was working on it ended")
        alive = worker.alive
        again = died_idle or not (alive or task.orphaned)
        if not (alive or died_idle):
            task.orphaned = True
        with self._lock:
            del self._running[task]
            if alive:
                self._idle.append(worker)
            if again and not task.stopped:
                task.began = math.inf
                self._waiting.append(task)
            self._dispatch()
        if not (task.stopped or again):
            task.done(outcome)
        return alive

    def _give_up(self, worker: "_Worker", error: Exception) -> None:
        """A worker could not start. If there is no other, the tasks must not wait for ever."""
        with self._lock:
            self._starting.remove(worker)
            if self._running or self._idle:
                return
            stranded, self._waiting = self._waiting, []
        for task in stranded:
            task.done(failed(error)._replace(error="no worker process could be started"))


class _Worker:
    """The server's end of one worker process."""

    def __init__(self) -> None:
        self.tasks = SimpleQueue[Task]()
        self.last_owner: object = None
        self._lock = threading.Lock()
        self._calculating = False

    def start(self) -> None:
        command = [sys.executable, "-P", "-c", _PROGRAM]
        environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        with suppress(psutil.Error):
            psutil.Process(self._process.pid).nice(_LOW_PRIORITY)
        self._receive()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def end(self) -> None:
        self._process.kill()
        self._process.communicate()

    def run(self, task: Task) -> Outcome:
        self.last_owner = task.owner
        self._send(task.pickled)  # outside the lock, since a large file takes a while
        self._calculating = True
        if task.stopped:
            self.interrupt()
        try:
            reply = self._receive()
        finally:
            with self._lock:
                self._calculating = False
        try:
            outcome: Outcome = pickle.loads(reply)
        except Exception as error:
            return failed(error)
        return outcome

    def interrupt(self) -> None:
        with self._lock, suppress(OSError):
            if self._calculating:
                self._send(None)

    def _send(self, message: bytes | None) -> None:
        assert self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _receive(self) -> bytes:
        assert self._process.stdout
        return bytes(pickle.load(self._process.stdout))


@cache
def shared_pool() -> Pool:
    return Pool(min((os.cpu_count() or 2) + 1, _MOST_WORKERS))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=shared_pool.cache_clear)  # a forked server has none of its parent's threads
