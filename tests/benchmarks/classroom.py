"""Thirty students on loopback, and what visitors cost and leave behind."""

import asyncio
import random
import re

import numpy as np
import psutil

from tests.benchmarks.reporting import report
from tests.clients import Client
from tests.servers import fetch, panel_serve
from tests.support import tower_file

STUDENTS, SECONDS = 30, 20
PAGES = ("explore", "compare", "leaves", "layers")
SLIDERS = {"leaf_reflectance": 0.5, "chi": 0.9, "lai": 8, "mu0": 1}


async def student(client, number):
    """Move one slider a second, to values of the student's own, and check that no other's ever comes back."""
    choose, waits, own = random.Random(number), [], {}
    start = asyncio.get_running_loop().time() + choose.random()
    for second in range(SECONDS):
        await asyncio.sleep(start + second - asyncio.get_running_loop().time())
        key = choose.choice(list(SLIDERS))
        own[key] = round(choose.uniform(0.05, SLIDERS[key]), 4)
        waits.append(await client.set(key, own[key]))
        assert own.items() <= client.content["sidebar"]["cards"]["canopy"]["values"].items()
    return waits


def shows(card):
    return lambda content: card in content["sheet"]["cards"]


async def sobol(client):
    await client.set("page", "sensitivity")
    await client.set("sensitivity.view", "sobol")
    await client.set("sensitivity.run")
    await client.until(shows("indices"))


async def photons(client):
    await client.set("page", "compare")
    await client.set("compare.view", "ranking")
    await client.set("lai", random.uniform(2, 6))  # a new canopy, so that no result is in a cache
    await client.set("compare.witnesses")
    await client.until(shows("witnesses"))


async def upload(client, data=tower_file(days=1825).encode()):  # noqa: B008
    await client.set("page", "site")
    await client.set("site.source", "tower")
    await client.upload("site.file", data)
    for key, value in (("tower_latitude", 40), ("longitude", -75), ("utc_offset", -5)):
        await client.set(f"site.{key}", value)
    await client.until(shows("schemes"))


async def lesson(url, slow):
    clients = [await Client().open(url, f"page={PAGES[i % len(PAGES)]}") for i in range(STUDENTS)]

    async def keep_busy():
        while slow:
            await slow(clients[-1])

    busy = asyncio.create_task(keep_busy())
    waits = await asyncio.gather(
        *(student(x, i + 100 * len(repr(slow))) for i, x in enumerate(clients[: STUDENTS - bool(slow)]))
    )
    if busy.done():
        busy.result()
    busy.cancel()
    for client in clients:
        client.close()
    return 1e3 * np.percentile(waits, 95)


async def visits(url, count, stay=False):
    clients = []
    for _ in range(count):
        clients.append(await Client().open(url))
        await clients[-1].set("lai", 2)
        if not stay:
            clients[-1].close()
    return clients


async def costs(url, process):
    def alive():
        return int(re.search(r"alive=(\d+)", fetch(f"{url}?count=1").read().decode())[1])

    async def settled():
        for _ in range(10):  # closed sessions expire on the server's own clock
            await asyncio.sleep(3)
            if not alive():
                break
        return alive(), process.memory_info().rss / 1e6

    await visits(url, 3)
    _, memory = await settled()
    cpu, staying = sum(process.cpu_times()[:2]), await visits(url, STUDENTS, stay=True)
    report("a new visitor, server CPU, s", (sum(process.cpu_times()[:2]) - cpu) / STUDENTS, most=0.5)
    report("a new visitor, server memory, MB", (process.memory_info().rss / 1e6 - memory) / STUDENTS, most=5)
    assert alive() >= STUDENTS
    for client in staying:
        client.close()
    await visits(url, 200)
    _, memory = await settled()
    await visits(url, 200)
    left, later = await settled()
    report("visitors' objects alive after 400 visits", left, most=0)
    report("memory after the second 200 visits over the first", later / memory, most=1.05)


def main(folder):
    log = folder / "classroom.log"
    with panel_serve(log) as (url, _):
        for name, slow in (
            ("", None),
            (", one on Sobol", sobol),
            (", one on Monte Carlo", photons),
            (", one uploading", upload),
        ):
            report(f"thirty students{name}: p95, ms", asyncio.run(lesson(url, slow)), most=400)
    report("errors in the server's log", log.read_text().count("Traceback"), most=0)
    quickly = ("--unused-session-lifetime", "2000", "--check-unused-sessions", "1000")
    with panel_serve(log, "tests/benchmarks/counted.py", *quickly) as (url, server):
        asyncio.run(costs(url, psutil.Process(server.pid)))
