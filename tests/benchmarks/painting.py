"""From a slider to a painted frame in real Chromium, against a bare Panel page in the same run."""

from statistics import median

import numpy as np
import psutil

from tests.benchmarks.reporting import report
from tests.servers import chromium, panel_serve

# Move the slider, wait for the server's data, then for every plot to finish, then for the frame to be shown.
TIMED = """async ([move, watched]) => {
    const start = performance.now()
    await new Promise(done => { watched.connect(function once() { watched.disconnect(once); done() }); move() })
    await new Promise(done => setTimeout(done))
    await Promise.all([...Bokeh.index.query(view => view.model.toolbar && view.canvas_view)].map(x => x.ready))
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)))
    return performance.now() - start
}"""
BARE = f"""value => ({TIMED})([
    () => [...Bokeh.documents[0].all_models].find(x => x.type === "Slider").value = value,
    Bokeh.documents[0].get_model_by_name("image").properties.data.change])"""
OURS = f"""(slider, value) => ({TIMED})([
    () => {{ slider.value = value; slider.dispatchEvent(new Event("input")) }},
    Bokeh.documents[0].get_model_by_name("sidebar").data.properties.content.change])"""
# Each slider changes all that its page draws, and no value is ever in a cache.
PAGES = {
    "Basics": ("page=basics", "Leaves’ tilt"),
    "Explore": ("page=explore", "Leaf reflectance"),
    "Compare": ("page=compare&lai=2", "Ross index"),
    "Compare's short cuts": ("page=compare&compare.view=costs", "Ross index"),
    "Compare's ranking": ("page=compare&compare.view=ranking", "Ross index"),
    "Compare's split": ("page=compare&compare.view=split", "Leaf reflectance"),
    "Leaves": ("page=leaves", "Ross index"),
    "Layers": ("page=layers&preset=rainforest", "Leaf reflectance"),
    "Crowns": ("page=crowns", "Leaf reflectance"),
    "Crowns' maps": ("page=crowns&crowns.view=maps", "Leaf reflectance"),
    "Crowns' clumping": ("page=crowns&crowns.view=clumping", "Crown cover"),
    "Spectrum": ("page=spectrum", "Ross index"),
    "From above": ("page=above", "Leaf reflectance"),
    "From above, the sun": ("page=above&band=near-infrared", "Sun cosine"),
}
MOVES = 40


def drag(browser, url, server, move):
    """The median milliseconds to paint, then the server's CPU milliseconds and kilobytes for an update."""
    page, sizes = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: sizes.append(len(frame))))
    page.goto(url)
    page.wait_for_timeout(3000)
    move(page, 0.02)
    sizes.clear()
    process, times = psutil.Process(server.pid), []
    before = sum(process.cpu_times()[:2])
    for value in np.round(0.11 + 0.01 * np.arange(MOVES), 2):
        times.append(move(page, value))
        page.wait_for_timeout(50)
    cpu = sum(process.cpu_times()[:2]) - before
    page.close()
    return median(times), 1e3 * cpu / MOVES, sum(sizes) / 1e3 / MOVES


def main(folder):
    with chromium() as browser:
        with panel_serve(folder / "bare.log", "tests/benchmarks/bare.py") as (url, server):
            bare, *_ = drag(browser, url, server, lambda page, value: page.evaluate(BARE, value))
        report("bare Panel page, ms to paint", bare)
        for name, (query, slider) in PAGES.items():
            with panel_serve(folder / "painting.log") as (url, server):
                paint, cpu, size = drag(
                    browser,
                    f"{url}?{query}",
                    server,
                    lambda page, x, label=slider: page.get_by_role("slider", name=label).evaluate(OURS, x),
                )
            report(f"{name}, ms to paint", paint, most=200)
            report(f"{name}, over the bare page", paint / bare, most=2)
            report(f"{name}, server CPU an update, ms", cpu, most=40)
            report(f"{name}, KB an update", size, most=100)
