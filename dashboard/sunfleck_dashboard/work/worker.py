"""A worker process. It reads tasks from its standard input, and writes their outcomes to its standard output.

A task is a pickled function, and None asks it to drop the task in hand. It ends when its input closes, which is when
the server ends.
"""

import _thread
import os
import pickle
import signal
import site
import sys
import sysconfig
import threading
import time
import traceback
from contextlib import suppress
from queue import SimpleQueue
from types import FrameType
from typing import BinaryIO

from threadpoolctl import threadpool_limits

import sunfleck  # noqa: F401  # loaded before the worker says that it is ready
from sunfleck_dashboard.work.outcome import Outcome, attempt

_LIBRARIES = (sysconfig.get_path("stdlib"), "<frozen", site.getusersitepackages(), *site.getsitepackages())


class _Dropped(BaseException):
    """Not an Exception, so that the task cannot catch it by accident."""


class _Worker:
    def __init__(self) -> None:
        self._tasks = SimpleQueue[bytes]()
        self._answered = threading.Event()
        self._calculating = False
        self._unwanted = False

    def serve(self, replies: BinaryIO) -> None:
        signal.signal(signal.SIGINT, self._interrupt)
        threading.Thread(target=self._listen, daemon=True).start()
        reply = b"ready"
        while True:
            self._answered.set()
            pickle.dump(reply, replies)
            replies.flush()
            reply = self._run(self._tasks.get())

    def _run(self, task: bytes) -> bytes:
        try:
            self._calculating = True
            outcome = attempt(lambda: pickle.loads(task)())
            self._calculating = False
        except _Dropped:
            outcome = Outcome(error="it was stopped")
        pickled = attempt(lambda: pickle.dumps(outcome))
        return pickle.dumps(pickled) if pickled.error else bytes(pickled.value)

    def _listen(self) -> None:
        try:
            while True:
                task = pickle.load(sys.stdin.buffer)
                self._unwanted = task is None
                if task is not None:
                    self._answered.clear()
                    self._tasks.put(task)
                while self._unwanted and not self._answered.is_set():
                    _thread.interrupt_main()
                    time.sleep(0.01)
        finally:
            os._exit(0)

    def _interrupt(self, _: int, frame: FrameType | None) -> None:
        """Ctrl-C arrives here too, and is ignored: it is the server's to handle."""
        if self._calculating and self._unwanted and frame and _safe_to_leave(frame):
            self._calculating = False
            raise _Dropped


def _safe_to_leave(frame: FrameType) -> bool:
    """Only Sunfleck's code and the user's are. A library that is left half set up would spoil later tasks."""
    if any("importlib" in caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame)):
        return False
    ours = frame.f_globals.get("__name__", "").startswith("sunfleck")
    return ours or not frame.f_code.co_filename.startswith(_LIBRARIES)


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a user's scheme may print
    threadpool_limits(1)
    with suppress(OSError):  # the server has ended before a reply could be written
        _Worker().serve(replies)
    os._exit(0)
