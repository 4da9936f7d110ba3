"""A lecture hall on `sunfleck-dashboard --classroom`: thirty who arrive at once, and a hundred who move sliders."""

import asyncio
import time
from statistics import median

import numpy as np
import psutil

from tests.benchmarks.classroom import PAGES, student
from tests.benchmarks.reporting import report
from tests.clients import Client
from tests.servers import launched


def server_seconds(process):
    return sum(sum(x.cpu_times()[:2]) for x in (process, *process.children(recursive=True)))


async def arrive(url, count):
    """Returns once the last has its whole document. Each has a canopy of its own, so no result is in a cache."""
    links = [f"page={PAGES[i % len(PAGES)]}&chi={np.random.default_rng().uniform(0, 0.5):.4f}" for i in range(count)]
    clients = await asyncio.gather(*(Client().open(url, link) for link in links))
    for client in clients:
        await client.until(lambda content: "answer" in content["sheet"]["cards"])
    return clients


async def measure(url, process):
    waits, cpu = [], server_seconds(process)
    for _ in range(3):
        start = time.perf_counter()
        clients = await arrive(url, 30)
        waits.append(time.perf_counter() - start)
        for client in clients:
            client.close()
    report("thirty arrive at once on a new server, s", waits[0], most=2.5)
    report("the same, median of three classes, s", median(waits), most=2.5)
    report("server CPU a visit, ms", 1e3 * (server_seconds(process) - cpu) / 90)

    clients = await arrive(url, 100)
    cpu, own_cpu = server_seconds(process), time.process_time()
    waits = np.ravel(await asyncio.gather(*(student(client, i) for i, client in enumerate(clients))))
    report("a hundred move a slider once a second: median, ms", 1e3 * np.median(waits))
    report("the same, p95, ms", 1e3 * np.percentile(waits, 95), most=500)
    report("server CPU a move, ms", 1e3 * (server_seconds(process) - cpu) / waits.size)
    report("clients' CPU a move, on the same cores, ms", 1e3 * (time.process_time() - own_cpu) / waits.size)


def main(folder):
    log = folder / "hall.log"
    with launched(log, "--classroom") as (url, process):
        asyncio.run(measure(url, psutil.Process(process.pid)))
    report("errors in the server's log", log.read_text().count("Traceback"), most=0)
