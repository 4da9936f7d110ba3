"""`python -m tests.pictures.readme` records the README's animation: a slider dragged in the real dashboard."""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from tests.browser.conftest import Visitor
from tests.servers import chromium, panel_serve
from tests.support import ROOT

ANIMATION = ROOT / "assets/pictures/explore.gif"
SIZE = {"width": 1280, "height": 740}
LINK, SLIDER = "lai=2&chi=-0.8", "Ross index"
#: From upright leaves to flat ones. The animation then runs back.
VALUES = np.round(np.linspace(-0.8, 0.55, 10), 2)
STEP, REST = 220, 1100  # milliseconds


def record(tab):
    slider, frames = tab.page.get_by_role("slider", name=SLIDER), []
    tab.page.keyboard.press("Tab")  # so that the slider's focus ring is drawn, to show which one moves
    slider.focus()
    for value in VALUES:
        slider.evaluate("(x, value) => { x.value = value; x.dispatchEvent(new Event('input')) }", value)
        tab.settle().page.wait_for_timeout(600)
        frames.append(Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB"))
    return frames


def save(frames):
    # One palette for all the frames, and no dithering, so that what stands still is stored once.
    together = Image.fromarray(np.vstack(frames))
    palette = together.quantize(255, Image.Quantize.MEDIANCUT, kmeans=3)
    there = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    first, *rest = there + there[-2:0:-1]
    durations = 2 * [REST, *[STEP] * (len(frames) - 2)]
    first.save(ANIMATION, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def main():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser, panel_serve(Path(folder) / "log") as (url, _):
        page = browser.new_page(viewport=SIZE)
        page.goto(f"{url}?{LINK}")
        frames = record(Visitor(page).settle())
    save(frames)
    print(f"{ANIMATION.relative_to(ROOT)}: {ANIMATION.stat().st_size / 1e3:.0f} KB")


if __name__ == "__main__":
    main()
