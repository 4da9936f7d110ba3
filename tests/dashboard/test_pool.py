"""The workers: what they are given first, and what happens when a task is stopped or a worker dies."""

import os
import time
from functools import partial
from queue import SimpleQueue

import cloudpickle
import psutil
import pytest

from sunfleck_dashboard.work.pool import Pool, Task


@pytest.fixture(scope="module")
def pool():
    return Pool(2)


def submit(pool, outcomes, function, seconds=0.1, owner=None):
    task = Task(cloudpickle.dumps(function), owner or object(), seconds, outcomes.put)
    pool.submit(task)
    return task


def for_ever(started):
    def work():
        started.write_text(str(os.getpid()))
        while True:
            time.sleep(0.01)

    return work


def process_in(started):
    for _ in range(1200):
        if started.exists() and (text := started.read_text()):
            return int(text)
        time.sleep(0.1)
    pytest.fail("the task never began")


def test_long_tasks_leave_a_worker_to_short_ones_and_can_be_stopped(pool, tmp_path):
    outcomes = SimpleQueue()
    endless = [submit(pool, outcomes, for_ever(tmp_path / name), seconds=9, owner=name) for name in "ab"]
    busy = process_in(tmp_path / "a")
    submit(pool, outcomes, os.getpid)
    assert outcomes.get(timeout=120).value not in (busy, os.getpid(), None)
    assert not (tmp_path / "b").exists()

    for task in reversed(endless):
        pool.stop(task)
    submit(pool, outcomes, os.getpid, owner="a")
    assert outcomes.get(timeout=120).value == busy  # it was interrupted, and not replaced
    assert outcomes.empty()


def test_a_task_may_print_raise_or_give_what_cannot_be_sent(pool):
    outcomes = SimpleQueue()
    for function in (partial(print, "hello", flush=True), partial(int, "x"), lambda: lambda: 0):
        submit(pool, outcomes, function, owner="one")
    printed, raised, unsent = (outcomes.get(timeout=120) for _ in range(3))
    assert printed.error == ""
    assert raised.error.startswith("invalid literal")
    assert "pickle" in unsent.error


def test_a_worker_that_is_killed_fails_its_own_task_and_no_other(pool, tmp_path):
    outcomes = SimpleQueue()
    submit(pool, outcomes, for_ever(tmp_path / "a"))
    for _ in range(2):  # the first time, the task goes to another worker
        worker = psutil.Process(process_in(tmp_path / "a"))
        (tmp_path / "a").unlink()
        assert outcomes.empty()
        worker.kill()
    assert "ended" in outcomes.get(timeout=120).error

    submit(pool, outcomes, os.getpid, owner="one")
    idle = psutil.Process(outcomes.get(timeout=120).value)
    idle.kill()
    idle.wait(120)
    submit(pool, outcomes, partial(pow, 2, 3), owner="one")
    assert outcomes.get(timeout=120).value == 8


def test_tasks_fail_if_no_worker_can_start(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.executable", str(tmp_path / "missing"))
    submit(Pool(2), outcomes := SimpleQueue(), os.getpid)
    assert "could be started" in outcomes.get(timeout=120).error
