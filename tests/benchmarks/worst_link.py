"""How long others wait beside visitors who open, drag and click the costliest links."""

import asyncio
import itertools
import random
import time
from urllib.parse import urlencode

from tests.benchmarks.reporting import report
from tests.clients import Client
from tests.servers import panel_serve
from tests.support import tower_file

SECONDS, HOGS = 6, 3
PEAKED = {"scattering": "hg", "leaf_reflectance": 0.001, "leaf_transmittance": 0.9}
FLAT = {f"layer{n}.angles": f"fixed:{n}" for n in range(1, 7)} | PEAKED
PINNED = FLAT | {f"pin.{key}": value for key, value in FLAT.items()} | {"pin.lai": 5}
MEASURED = {
    f"layer{n}.angles": "measured:" + ",".join(f"{i / 4 + n / 100:.2f},1" for i in range(1, 170)) for n in range(1, 7)
}
MAP = {"page": "sensitivity", "sensitivity.view": "map", "sensitivity.across": "omega", "sensitivity.upward": "sigma"}
SPELLINGS = itertools.product("abcdefg", ("", "vis.", "nir."), ("", "0", "00"), range(1, 7))
MANY = {f"layer{zeros}{n}.{band}trigonometric_{letter}": 1 + n / 10 for letter, band, zeros, n in SPELLINGS}
LEAF = ("leaf_reflectance", 0.001, 0.01)
#: Each link, with the slider that is dragged and the ends of the drag.
LINKS = {
    "Sensitivity map, rainforest with hg": (MAP | {"preset": "rainforest", "scattering": "hg"}, LEAF),
    "Sensitivity map, 120 streams": (MAP | FLAT, LEAF),
    "Explore, 120 streams, pinned": (PINNED, LEAF),
    "Compare, long measured angles": (MEASURED | PEAKED | {"page": "compare", "compare.view": "ranking"}, LEAF),
    "Layers, 120 streams, pinned": (PINNED | {"page": "layers"}, LEAF),
    "Spectrum, 120 streams, pinned": (PINNED | {"page": "spectrum"}, ("lai", 1, 6)),
    "From above, 120 streams, pinned": (PINNED | {"page": "above"}, LEAF),
    "Four short cuts, 120 streams, pinned": (PINNED | {"page": "compare", "compare.view": "costs"}, LEAF),
    "Site year, 120 streams, pinned": (PINNED | {"page": "site", "site.source": "year"}, LEAF),
    "Site, ten years from a tower": (FLAT | {"page": "site", "site.source": "tower"}, LEAF),
    "A lesson, 120 streams": (FLAT | {"lesson": "snow-and-layers", "step": 4, "page": "layers"}, LEAF),
    "Thick layer, sharpest": ({"page": "thick"}, ("thick.g", 0.82, 0.9)),
    "Papers": ({"page": "papers", "papers.figure": "melnikova-1"}, LEAF),
    f"{len(MANY)} entries": (MANY, LEAF),
    # These are the costliest that are still answered on the event loop.
    "Thick layer, just quick": ({"page": "thick"}, ("thick.mu0", 0.2, 0.9)),
    "Spectrum, just quick": ({"page": "spectrum"}, ("chi", -0.3, 0.6)),
    "From above, just quick": ({"page": "above"}, ("mu0", 0.2, 0.9)),
    "Four short cuts, just quick": ({"page": "compare", "compare.view": "costs"}, ("chi", -0.3, 0.6)),
    "Compare curves, just quick": ({"page": "compare", "compare.view": "curves", "preset": "rainforest"}, LEAF),
    "Compare maps, just quick": (MEASURED | {"page": "compare"}, LEAF),
}
CLICKS = [("equations", True), ("theme", True), ("export", "csv"), ("link", True), ("export", "svg"), ("python", True)]


async def hog(url, link, slider, tower):
    """Open the link, then drag as fast as the answers come, with a click now and then."""
    client = await Client().open(url, urlencode(link, safe=":,"))
    if link.get("site.source") == "tower":
        await client.upload("site.file", tower)
        for key, value in (("tower_latitude", 40), ("longitude", -75), ("utc_offset", -5)):
            await client.set(f"site.{key}", value)
        await client.until(lambda content: "schemes" in content["sheet"]["cards"])
    (key, low, high), clicks, end = slider, itertools.cycle(CLICKS), time.monotonic() + SECONDS
    while time.monotonic() < end:
        for _ in range(5):
            await client.set(key, random.uniform(low, high))
            await asyncio.sleep(1 / 60)  # a browser sends at most one value a frame
        await client.set(*next(clicks))
    client.close()


async def worst_wait(url, link, slider, count, tower):
    other, waits = await Client().open(url), []
    hogs = asyncio.gather(*(hog(url, link, slider, tower) for _ in range(count)))
    while not hogs.done():
        waits.append(await other.set("leaf_reflectance", random.uniform(0.05, 0.5)))
        await asyncio.sleep(0.05)
    hogs.result()
    other.close()
    return max(waits)


def main(folder, links=LINKS):
    log, tower = folder / "worst_link.log", tower_file(days=3650).encode()
    soon = ("--unused-session-lifetime", "3000", "--check-unused-sessions", "1000")
    with panel_serve(log, "dashboard", *soon) as (url, _):
        for name, (link, slider) in links.items():
            for count in (1, HOGS):
                wait = asyncio.run(worst_wait(url, link, slider, count, tower))
                report(f"{name}, {count} at once: worst wait, s", wait, most=0.4)
    report("errors in the server's log", log.read_text().count("Traceback"), most=0)
