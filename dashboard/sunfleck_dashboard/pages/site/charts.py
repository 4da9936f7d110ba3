"""The Site page's charts and tables."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from sunfleck import site
from sunfleck.basics.arrays import Array
from sunfleck.site.runs import ALBEDO_BANDS
from sunfleck_dashboard.cards import Card, Cell, Chart, Prose, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Dash, Dots, Line, Plot
from sunfleck_dashboard.charts.style import FATE_COLOURS, GREEN, LIGHT_COLOURS, ORANGE, PINK, SHADE
from sunfleck_dashboard.words import fixed, paragraphs

FLUXES = {"incoming": "Incoming", "reflected": "Reflected", "canopy_absorbed": "Leaves", "ground_absorbed": "Soil"}
_SAVED_AS = {"Soil": "Ground"}
#: The run's observed albedos, by band.
_OBSERVED = {"broadband": "observed_albedo", "visible": "observed_visible_albedo"}
_MOST_POINTS, _MOST_DOTS = 400, 100
_BRIEF = 0.25  # hours; a shorter record is drawn by the minute
_NIGHT = 2  # W/m²; less is a sensor's noise
_DIM = 20


def is_dark(forcing: xr.Dataset) -> bool:
    """Whether no interval is lit, or only one and that dimly."""
    incoming = forcing["incoming"].values
    return bool((incoming > _NIGHT).sum() < min(2, len(incoming)) and not (incoming > _DIM).any())


def why_dark(forcing: xr.Dataset) -> str:
    highest = _elevation(forcing).max()
    if highest < 0 and np.ptp(forcing["time"].values) > np.timedelta64(22, "h"):
        return f"it is **polar night**: the sun stays at least **{-highest:.1f}°** below the horizon."
    return f"there is **too little light** to share out. The sun's greatest height is **{fixed(highest, 1)}°**."


def _elevation(forcing: xr.Dataset) -> Array:
    return np.asarray(np.degrees(np.arcsin(forcing["mu0"].values)))


def sun_height(forcing: xr.Dataset) -> Chart:
    across, x, bins = _time_axis(forcing["time"].values)
    sun = Line("Sun", x, _pooled(_elevation(forcing), np.ones(len(bins)), bins), ORANGE)
    horizon = Line("Horizon", [across.low, across.high], [0, 0], "muted", (7, 4))
    height = build.fitted("Height above the horizon (°)", [sun.y, [10]])
    return Chart("night", Plot(across, height, (horizon, sun)), title="Where the sun is")


def mean_fluxes(run: xr.Dataset) -> dict[str, float]:
    known = ~np.isnan(run["incoming"].values)
    return {name: float(run[name].values[known].sum() / max(known.sum(), 1)) for name in FLUXES}


def _pooled(values: Array, weights: Array, bins: Array) -> Array:
    """The weighted mean in each bin, or NaN where it has nothing."""
    weights = np.where(np.isnan(values + weights), 0, weights)
    totals = np.bincount(bins, weights)
    return np.asarray(np.bincount(bins, np.nan_to_num(values) * weights) / np.where(totals > 0, totals, np.nan))


def _hours(time: np.ndarray[Any, Any]) -> Array:
    """Since the first midnight."""
    return np.asarray((time - time[0].astype("datetime64[D]")) / np.timedelta64(1, "h"))


def _days_to_a_point(hours: Array) -> int:
    """0 for a record that is short enough to show each day's course."""
    return 0 if hours[-1] <= 24 * 7 else math.ceil(hours[-1] / 24 / _MOST_POINTS)


def pooling(run: xr.Dataset) -> str:
    """A sentence for a long record, whose charts would otherwise seem to have a weak sun."""
    days = _days_to_a_point(_hours(run["time"].values))
    return f" Each point is a mean over {f'{days} days' if days > 1 else 'a day'}." if days else ""


def _time_axis(time: np.ndarray[Any, Any]) -> tuple[Axis, Array, Array]:
    """The axis, the place on it of each point to draw, and the point that each time is pooled into."""
    hours, start = _hours(time), time[0].astype("datetime64[D]")
    if days := _days_to_a_point(hours):
        slots, along, label = hours // (24 * days), hours / 24, f"Time from {start} (days)"
    else:
        step = np.median(np.diff(hours)) if len(hours) > 1 else 1
        steps = np.rint((hours - hours[0]) / step)
        slots, along, label = steps // (steps[-1] // _MOST_POINTS + 1), hours, f"Local time from {start} (h)"
    if np.ptp(hours) < _BRIEF:
        minute = time[0].astype("datetime64[m]")
        along, label = (time - minute) / np.timedelta64(1, "m"), f"Local time from {minute.item():%Y-%m-%d %H:%M} (min)"
    # Where rows are missing, one empty point breaks the line.
    bins = np.cumsum(np.minimum(np.diff(slots, prepend=slots[0]), 2)).astype(int)
    x = _pooled(along, np.ones(len(time)), bins)
    x = np.interp(np.arange(len(x)), np.unique(bins), x[np.unique(bins)])
    return Axis(label, float(np.floor(x[0])), float(np.floor(x[-1]) + 1)), x, bins


def _curves(across: Axis, label: str, lines: Sequence[Line], dots: Sequence[Dots] = ()) -> Plot:
    """A value with a gap on each side makes no line, and so gets a dot."""
    marks = []
    for line in (x for x in lines if x.role == "data"):
        known = np.pad(np.isfinite(line.y), 1)
        if (alone := known[1:-1] & ~known[:-2] & ~known[2:]).any():
            marks.append(Dots("", np.asarray(line.x)[alone], np.asarray(line.y)[alone], line.colour, 7, "guide"))
    return build.curves(across, label, lines, [*marks, *dots])


def scored_band(run: xr.Dataset) -> str | None:
    """The first band that has an observed albedo."""
    return next((band for band, name in _OBSERVED.items() if name in run and run[name].notnull().any()), None)


def over_time(run: xr.Dataset, pinned: xr.Dataset | None, band: int) -> list[Card]:
    across, x, bins = _time_axis(run["time"].values)
    incoming = run["incoming"].values
    lit, evenly = np.where(incoming > _NIGHT, incoming, 0), np.ones(len(incoming))

    def share(label: str, values: Array, colour: str, dash: tuple[int, ...] = ()) -> Line:
        return Line(label, x, _pooled(values, lit, bins), colour, dash)

    def ghosts(label: str, name: str, *index: int) -> list[Line]:
        return [] if pinned is None else [build.ghost(share(label, pinned[name].values[index], "ink"))]

    albedos = [
        *ghosts("All-sky", "all_sky_albedo", band),
        share("Black-sky", run["black_sky_albedo"].values[band], LIGHT_COLOURS["direct"], (7, 4)),
        share("White-sky", run["white_sky_albedo"].values[band], LIGHT_COLOURS["diffuse"], (2, 4)),
        share("All-sky", run["all_sky_albedo"].values[band], "ink"),
    ]
    observed = []
    if (name := _OBSERVED.get(ALBEDO_BANDS[band])) in run and not np.isnan(run[name].values).all():
        seen = _pooled(run[name].values, incoming, bins)
        if np.isfinite(seen).sum() <= _MOST_DOTS:
            observed = [Dots("Observed", x, seen, PINK, 7)]
        else:  # so many dots would hide each other, and the model
            albedos.insert(0, Line("Observed", x, seen, PINK))
    fluxes = [
        Line(label, x, _pooled(run[name].values, evenly, bins), FATE_COLOURS[label]) for name, label in FLUXES.items()
    ]
    fapar = [*ghosts("FAPAR", "fapar"), share("FAPAR", run["fapar"].values, GREEN)]
    return [
        Chart(
            "albedo",
            _curves(across, "Albedo (–)", albedos, observed),
            title=f"{ALBEDO_BANDS[band].capitalize()} albedo",
            span=4,
        ),
        Chart(
            "fluxes",
            _curves(across, "Flux (W/m²)", fluxes),
            title="Where the sunlight goes",
            span=4,
            saved_as=_SAVED_AS,
        ),
        Chart("fapar", _curves(across, "FAPAR (–)", fapar), title="Visible light absorbed by leaves", span=4),
    ]


def sun_and_shade(run: xr.Dataset, pinned: xr.Dataset | None, tells_them_apart: bool) -> list[Card]:
    across, x, bins = _time_axis(run["time"].values)
    # A plain mean over the hours of daylight would jump whenever the day gained one.
    evenly, by_day = np.ones(len(bins)), np.maximum(run["mu0"].values, 0)

    def lines(weights: Array, *listed: tuple[str, str, str, Dash]) -> list[Line]:
        def drawn(source: xr.Dataset) -> list[Line]:
            return [
                Line(label, x, _pooled(source[name].values, weights, bins), colour, dash)
                for name, label, colour, dash in listed
            ]

        return [*map(build.ghost, drawn(pinned) if pinned else ()), *drawn(run)]

    absorbed = lines(evenly, ("sunlit_absorbed", "Sunlit", ORANGE, ()), ("shaded_absorbed", "Shaded", *SHADE))
    areas = lines(evenly, ("lai", "All leaves", GREEN, ())) + lines(by_day, ("sunlit_lai", "Sunlit", ORANGE, ()))
    titles = "What sunlit and shaded leaves absorb", "The leaf area, and its sunlit part in daylight"
    first: Card = Chart("sun-and-shade", _curves(across, "Flux (W/m² of ground)", absorbed), title=titles[0], span=6)
    if not tells_them_apart:
        said = paragraphs(["This scheme does not tell sunlit leaves from shaded ones."])
        first = Prose("no-sun-and-shade", said, title=titles[0], span=6)
    return [first, Chart("leaf-area", _curves(across, "Leaf area index (m²/m²)", areas), title=titles[1], span=6)]


def _cell(value: float, digits: int) -> Cell | str:
    return "–" if np.isnan(value) else Cell(float(value), fixed(value, digits))


def by_scheme(runs: dict[str, xr.Dataset]) -> Table:
    """`runs` are by the schemes' labels."""
    rows: list[Row] = []
    band = scored_band(next(iter(runs.values())))
    for name, run in runs.items():
        incoming = run["incoming"].values
        shares = [
            _pooled(x, incoming, np.zeros(len(x), int))[0] for x in (*run["all_sky_albedo"].values, run["fapar"].values)
        ]
        skill = site.skill(run, band)[:2] if band else ()
        fluxes = list(mean_fluxes(run).values())[1:]
        rows.append(
            [
                name,
                *(_cell(x, 3) for x in shares),
                *(_cell(x, 1) for x in fluxes),
                *(_cell(x, 3) for x in skill),
            ]
        )
    headers = [
        "Scheme",
        "Visible albedo",
        "Near-infrared",
        "Broadband",
        "FAPAR",
        "Reflected (W/m²)",
        "Leaves",
        "Soil",
        "Bias",
        "RMSE",
    ]
    footnote = (
        "FAPAR is the fraction of the visible light that leaves absorb. Black-sky albedo is for the beam alone, "
        "white-sky for diffuse light alone, and all-sky for the two as they come."
    )
    if band:
        footnote += f" The bias is the {band} albedo less the observed one, and RMSE its root-mean-square error."
    return Table(
        "schemes", headers[: len(rows[0])], rows, footnote, title="The whole period, by scheme", saved_as=_SAVED_AS
    )


def by_month(run: xr.Dataset) -> list[Card]:
    months = site.monthly_albedo(run)
    if months.sizes["month"] == 1 and "observed" not in months:
        return []
    labels = np.datetime_as_string(months["month"].values, "M")
    rows: list[Row] = [
        [str(name).capitalize(), *(_cell(x, 3) for x in values.values)] for name, values in months.items()
    ]
    return [Table("months", ["Month", *labels], rows, title="Monthly broadband albedo, as a ratio of summed fluxes")]
