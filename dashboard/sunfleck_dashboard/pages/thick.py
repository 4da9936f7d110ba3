"""Thick layer: the reflection function of a half-space, and its approximations."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from sunfleck import halfspace
from sunfleck.basics.arrays import Array, read_only
from sunfleck_dashboard.cards import Card, Cell, Chart, Prose, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.dome import REACH, dome_map, in_suns_plane
from sunfleck_dashboard.charts.spec import Axis, Bars, Dome, Line, Plot
from sunfleck_dashboard.charts.style import METHOD_LABELS, method_style
from sunfleck_dashboard.controls import button, select, slider
from sunfleck_dashboard.pages.above import white
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.snippets import IMPORTS
from sunfleck_dashboard.words import fixed, paragraphs, signed

_CLOUD = 0.85  # the g that the page starts at
_PLANE = read_only(np.linspace(-REACH, REACH, 65))
_SKY = Dome(read_only(np.linspace(0, REACH, 65)), read_only(np.linspace(0, 180, 73)))
_HARMONICS = np.arange(7)
_APPROXIMATIONS = halfspace.METHODS[1:]
_IN_FULL = {"ci": "corrected isotropic", "la": "linear", "pf": "power fit", "ls": "single scattering added"}
_PYTHON = """setting = dict(mu0={mu0!r}, g={g!r}, shadow={shadow!r})
views = {{"overhead": (1, 0), "forward": (0.5, 0), "back": (0.5, 180)}}
numbers = {{name: float(sf.halfspace.reflection(mu, azimuth=phi, **setting)) for name, (mu, phi) in views.items()}}
print(numbers)
"""
_MEANING = (
    "These are **reflectance factors**: brightness relative to a perfect white, matt surface. The layer returns all "
    "the light but not evenly, so the factor passes 1 in some directions. It is what a canopy of endless LAI becomes "
    "if its leaves absorb nothing, have spherical angles and scatter by Henyey–Greenstein. Real leaves have g within "
    "±4/9 and do absorb; g = 0.85 is a cloud."
)
_WARNING = "That replaces your canopy, which is kept under Runs."


def _spelt_out(method: str) -> str:
    return f"{METHOD_LABELS[method]}: {_IN_FULL[method]}" if method in _IN_FULL else METHOD_LABELS[method]


def _quietly(mu: Array, azimuth: Array, mu0: float, g: float, method: str) -> Array:
    with warnings.catch_warnings(action="ignore", category=halfspace.FitRangeWarning):  # the table shows these
        return read_only(halfspace.reflection(mu, mu0, azimuth, g, method))


@lru_cache(maxsize=256)
def _in_plane(mu0: float, g: float, method: str) -> Array:
    return _quietly(np.cos(np.radians(_PLANE)), np.where(_PLANE < 0, 180, 0), mu0, g, method)


@lru_cache(maxsize=64)
def _over_sky(mu0: float, g: float, method: str) -> Array:
    return _quietly(np.cos(np.radians(_SKY.zenith))[:, None], _SKY.azimuth, mu0, g, method)


class Thick(Page):
    key = "thick"
    title = "Thick layer"
    question = "How does a very thick layer reflect?"
    uses_canopy = False
    options = (
        slider("g", low=0, high=0.9, step=0.05, default=_CLOUD),
        slider("mu0", low=white.LOWEST_SUN, default=0.5),
        slider("shadow", high=0.5, default=0.0),
        select(
            "method",
            "Approximation",
            "The one to set beside the exact harmonics, in the bar chart. It is drawn at any g.",
            {x: _spelt_out(x) for x in _APPROXIMATIONS},
            "pf",
        ),
        button(
            "above",
            "See white leaves from above",
            "Open From above with such leaves and this sun. Your own canopy is kept, under Runs.",
        ),
    )

    def controls_in_sidebar(self) -> list[Card]:
        return [
            self.form("layer", "g", "mu0", "shadow", "method", look="bare stack"),
            Prose("meaning", paragraphs([_MEANING]), look="bare"),
            self.form("to-above", "above", look="bare even"),
            Prose("warning", paragraphs([_WARNING], "footnote"), look="bare"),
        ]

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"above": self._see_from_above}

    @classmethod
    def prepare(cls) -> None:
        _in_plane(0.5, _CLOUD, "exact")

    def seconds(self) -> float:
        seconds = 0.004 / math.pow(1 - self["g"], 1.4)  # a sharper peak needs a longer series
        return seconds if self["g"] == _CLOUD else 1.5 * seconds  # any other layer has first to be solved

    def report(self) -> Report:
        g, mu0, shadow = self["g"], self["mu0"], self["shadow"]

        def shadowed(values: Array) -> Array:
            return np.asarray(
                (1 - shadow) * values + shadow
            )  # equation 15, applied here so that the caches serve any r

        curves = {method: shadowed(_in_plane(mu0, g, method)) for method in halfspace.METHODS}
        errors = {method: 100 * (curves[method] / curves["exact"] - 1) for method in _APPROXIMATIONS}
        # From overhead, only g can be out of range. Such a fit goes wild, and would hide the rest.
        left_out = [x for x in _APPROXIMATIONS if x != self["method"] and halfspace.notes(1, 1, g, x)]
        numbers = {
            name: float(np.interp(at, _PLANE, curves["exact"]))
            for name, at in (("overhead", 0), ("forward", 60), ("back", -60))
        }

        def plane(key: str, title: str, label: str, values: dict[str, Array]) -> Chart:
            values = {method: y for method, y in values.items() if method not in left_out}
            lines = [Line(METHOD_LABELS[method], _PLANE, y, *method_style(method)) for method, y in values.items()]
            # A fit can go wild outside its range. The exact line, which is 0 among the errors, is always whole.
            upward = build.closely_fitted(label, [values.get("exact", 0)], values.values())
            return Chart(key, in_suns_plane(upward, lines), title=title, span=4)

        return Report(
            f"Seen from overhead, its reflectance factor is **{fixed(numbers['overhead'])}**. From 60° it is "
            f"**{fixed(numbers['forward'])}** looking towards the sun, and "
            f"**{fixed(numbers['back'])}** with the sun behind.",
            [
                Chart(
                    "sky",
                    _sky_map(shadowed(_over_sky(mu0, g, "exact")), mu0),
                    title="From each place in the sky",
                    span=4,
                ),
                plane("plane", "In the sun's plane", "Reflectance factor (–)", curves),
                plane("errors", "Each approximation's error", "Error (%)", errors),
                Prose("limit", paragraphs([_as_a_canopy(mu0)]), look="bare remark"),
                self._harmonics(),
                _error_table(errors, mu0, g, left_out),
            ],
            numbers,
            lambda: IMPORTS + _PYTHON.format(mu0=mu0, g=g, shadow=shadow),
        )

    def equations(self) -> Equations:
        return [
            (
                "**Harmonics and their fits** (Melnikova et al. 2000, equations 1 and 3).",
                (
                    r"\rho = \rho^0 + 2\sum_{m\geq1}\rho^m\cos m\varphi, \quad \rho^m \approx "
                    r"\frac{a\mu\mu_0 + b(\mu + \mu_0) + c}{\mu + \mu_0}",
                ),
            ),
            (
                "**Corrected isotropic** (equation 5), and the **shadow parameter** (equation 15).",
                (
                    r"\rho^0 \approx \frac{H(\mu)H(\mu_0) + g[4.8\mu\mu_0 - 3(\mu + \mu_0) + 1.9]}{4(\mu + \mu_0)}",
                    r"H \approx 1.874\mu + 1.058, \quad \rho \to (1 - r)\rho + r",
                ),
            ),
        ]

    def _see_from_above(self) -> None:
        white.take_up(self.store, self["mu0"])
        self.store.param.update(page="above", aside="")

    def _harmonics(self) -> Chart:
        bars = []
        for method, offset in (("exact", -0.2), (self["method"], 0.2)):
            values = (1 - self["shadow"]) * _harmonics(self["mu0"], self["g"], method)
            values[0] += self["shadow"]  # it is the same in all azimuths
            bars.append(Bars(METHOD_LABELS[method], _HARMONICS + offset, values, method_style(method)[0], width=0.38))
        orders = Axis("Harmonic m (–)", -0.6, 6.6, names=tuple(map(str, _HARMONICS)))
        plot = Plot(orders, build.fitted("Size (–)", [x.end for x in bars]), bars=tuple(bars))
        return Chart("harmonics", plot, title="Harmonics in azimuth, seen from μ = 0.3", span=4, look="short")


@lru_cache(maxsize=128)
def _harmonics(mu0: float, g: float, method: str) -> Array:
    with warnings.catch_warnings(action="ignore", category=halfspace.FitRangeWarning):
        return read_only([float(halfspace.harmonic(int(m), 0.3, mu0, g, method)) for m in _HARMONICS])


@lru_cache(maxsize=128)
def _as_a_canopy(mu0: float) -> str:
    return f"A deep canopy is such a layer. {white.beside_its_limit(white.under(mu0))}"


def _sky_map(values: Array, mu0: float) -> Plot:
    image = replace(build.fitted_image("Reflectance factor", "inferno", values), dome=_SKY)
    return dome_map(image, sun=math.degrees(math.acos(mu0)))


def _error_table(errors: dict[str, Array], mu0: float, g: float, left_out: list[str]) -> Table:
    rows: list[Row] = []
    for method, error in errors.items():
        worst, overhead = float(error[np.abs(error).argmax()]), float(error[len(error) // 2])
        flags = halfspace.notes(np.cos(np.radians(_PLANE)), mu0, g, method)
        if method in left_out:
            flags.append("Choose it to see it here.")
        cells = (Cell(x, "–" if method in left_out else signed(x, 1)) for x in (overhead, worst))
        rows.append([METHOD_LABELS[method], *cells, " ".join(flags) or Cell("–", "–", "nothing")])
    rule = [halfspace.recommended(mu, mu0).upper() for mu in (1, 0.5)]
    footnote = (
        f"Errors in the sun's plane. {'; '.join(map(_spelt_out, _IN_FULL))}. "
        f"The paper's rule picks {rule[0]} for the view from overhead, and {rule[1]} from 60°."
    )
    return Table(
        "methods",
        ["Method", "Overhead (%)", "Worst (%)", "Outside its range"],
        rows,
        footnote,
        span=8,
        look="wordy words-last",
    )
