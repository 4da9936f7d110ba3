"""The two charts along wavelength: the spectra with their bands, and where the energy goes."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
from bokeh.palettes import interp_palette

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.spectra.grids import EDGE
from sunfleck.spectra.sunlight import energy
from sunfleck_dashboard.cards import Chart
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Area, Axis, Dots, Line, Plot, Text
from sunfleck_dashboard.charts.style import BLUE, FATE_COLOURS, GREEN, MINT, RED
from sunfleck_dashboard.pages.spectrum.solution import Solution
from sunfleck_dashboard.pages.spectrum.verdict import Verdict
from sunfleck_dashboard.state import spectra

#: Where the closer view ends, in nm.
CLOSE_UP = 900
#: The energy is drawn for so many W/m² from 400 to 2500 nm.
DAYLIGHT = 1000
IN_WORDS = (
    "**The red edge** is the steep rise where chlorophyll stops absorbing. The dips further on are the leaves’ water.",
    "**Daylight** mixes a standard sunbeam with a clear, blue sky, in the sidebar’s proportion. Cloud would be whiter, "
    "and a low sun redder. Its gaps are where the air absorbs.",
)
#: The red edge runs between these, in nm. A canopy has one if its albedo at least doubles across it.
_FOOT, _SHOULDER = 680, 760
#: A rainbow at every 30 nm from 400 to 700. It is a key, and no measurement.
_HUES = (
    "#7a1fc9",
    "#4a3ff0",
    "#1f6df2",
    "#10b5d8",
    "#12c24e",
    "#8fd414",
    "#f5d90a",
    "#fb8b12",
    "#ee2d1a",
    "#c4120f",
    "#8c0a0a",
)
_STRIPES = 30
_OCHRE = "#a87c3f"  # a thin brown line is lost in the dark theme
_ON_FILL = "#f5b800"  # seen on green, on blue, and on either theme's paper
_TINT = f"{RED}38"  # nearly clear
_STRIP, _HEADROOM = 0.045, 1.1  # as shares of the height


def spectra_chart(verdict: Verdict, pinned: Solution | None, close_up: bool) -> Chart:
    now = verdict.solution
    x, leaf, soil = _axis(now, close_up), now.result.leaf, now.result.soil
    lines = [
        _within(x, Line("Leaf reflectance", leaf.wavelength, leaf.reflectance, GREEN, width=1.8)),
        _within(x, Line("Leaf transmittance", leaf.wavelength, leaf.transmittance, MINT, (5, 3), 1.8)),
        _within(x, Line("Soil albedo", soil.wavelength, soil.albedo, _OCHRE, (2, 3), 2)),
        _within(x, _albedo(now)),
    ]
    gaps = []
    # A closer view shows too little of the near-infrared for that band's mean to make sense in it.
    bands = spectra.spectra_of(now.scenario).bands if x.high == now.wavelength[-1] else {}
    for name, band in bands.items():
        ends = np.clip([band.low, band.high], x.low, x.high)
        true, rough = (np.full(2, light.albedo) for light in verdict.bands[name])
        lines += [Line("Its mean in each band", ends, true, BLUE), Line("Two-band albedo", ends, rough, RED, (8, 4))]
        gaps.append(Area("Error", ends, rough, _TINT, true, "guide"))
    if pinned:
        lines.insert(0, build.ghost(_within(x, _albedo(pinned))))
    top = build.fitted("", [np.multiply(line.y, _HEADROOM) for line in lines], least=0.1).high
    y = Axis("Share of the light (–)", -_STRIP * top, top)
    edge, words = _bands(x, y)
    plot = Plot(x, y, (*edge, *lines), (_red_edge(now),), texts=words, areas=(*_rainbow(x, y), *gaps))
    return Chart("spectra", plot, title="Leaf, soil and canopy spectra", span=8, look="spectra")


def energy_chart(now: Solution, pinned: Solution | None, close_up: bool) -> Chart:
    x = _axis(now, close_up)
    shown, incoming = now.wavelength <= x.high, _incoming(now)
    fates = {"Soil": now.light.soil_absorptance, "Leaves": now.light.absorptance, "Reflected": now.light.albedo}
    areas: list[Area] = []
    below = np.zeros_like(incoming)
    for label, share in fates.items():
        above = below + share * incoming
        areas.insert(0, Area(label, now.wavelength[shown], above[shown], FATE_COLOURS[label], below[shown]))
        below = above
    lines = [_within(x, Line("Incoming", now.wavelength, incoming, FATE_COLOURS["Incoming"], width=1.2))]
    if pinned:  # the top of its leaves' area
        absorbed = _incoming(pinned) * (1 - pinned.light.albedo)
        # A ghost's faint line would be lost on the filled areas.
        lines.append(_within(x, Line("Absorbed (pinned)", pinned.wavelength, absorbed, _ON_FILL, width=2)))
    y = build.fitted("Energy (W/m²/nm)", [line.y for line in lines])
    title = f"Where {DAYLIGHT} W/m² of daylight goes"
    return Chart("energy", Plot(x, y, tuple(lines), areas=tuple(areas)), title=title, span=6, look="low live-title")


def _incoming(now: Solution) -> Array:
    """The sun's and the sky's spectra, mixed so that the sky brings the diffuse fraction of all the energy."""
    _, sun, sky = sf.spectra.daylight(now.wavelength)
    (all_sun, all_sky), diffuse = _whole_daylight(), now.scenario.diffuse_fraction
    return np.asarray(DAYLIGHT * ((1 - diffuse) * sun / all_sun + diffuse * sky / all_sky))


@cache
def _whole_daylight() -> Array:
    return energy(*sf.spectra.COARSE_GRID[[0, -1]])


def _axis(now: Solution, close_up: bool) -> Axis:
    first, last = now.wavelength[[0, -1]]
    return build.axis("wavelength", first, min(last, CLOSE_UP) if close_up and first < EDGE else last)


def _albedo(solution: Solution) -> Line:
    return Line("Canopy albedo", solution.wavelength, solution.light.albedo, width=3.5)


def _within(x: Axis, line: Line) -> Line:
    wavelength = np.asarray(line.x)
    shown = (wavelength >= x.low) & (wavelength <= x.high)
    return replace(line, x=wavelength[shown], y=np.asarray(line.y)[shown])


def _bands(x: Axis, y: Axis) -> tuple[list[Line], tuple[Text, ...]]:
    """The line between the bands, and the name of each that has room for it."""
    words = []
    for name, (low, high) in sf.spectra.BANDS.items():
        start, end = max(low, x.low), min(high, x.high)
        if end - start > 0.1 * (x.high - x.low):
            words.append(Text((start + end) / 2, 0.94 * y.high, name.capitalize()))
    return [build.guide([EDGE, EDGE], [y.low, y.high])] if x.low < EDGE < x.high else [], tuple(words)


def _rainbow(x: Axis, y: Axis) -> Iterator[Area]:
    edges = np.linspace(*sf.spectra.BANDS["visible"], _STRIPES + 1).clip(x.low, x.high)
    for stripe, colour in zip(pairwise(edges), interp_palette(_HUES, _STRIPES), strict=True):
        if stripe[0] < stripe[1]:
            yield Area("", stripe, 0.0, colour, y.low, "guide")


def _red_edge(now: Solution) -> Dots:
    """Half way up it. With none there are no dots, but the chart keeps its layer for them, and so is not redrawn."""
    if now.covers(_FOOT, _SHOULDER):
        wavelength = np.arange(_FOOT, _SHOULDER + 1)
        albedo = np.interp(wavelength, now.wavelength, now.light.albedo)
        if albedo[-1] > max(2 * albedo[0], 0.02):
            middle = np.argmax(albedo >= (albedo[0] + albedo[-1]) / 2)
            return Dots("Red edge", [wavelength[middle]], [albedo[middle]], "#d2001e", 12, "guide")
    return Dots("", [], [], role="guide")
