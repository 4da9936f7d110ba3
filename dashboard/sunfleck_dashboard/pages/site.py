"""Site: the canopy through a day or a year, under a clear sky or a tower's measurements."""

import datetime
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import xarray as xr

from sunfleck import site
from sunfleck.basics.arrays import Array
from sunfleck.canopy.leaf import BANDS
from sunfleck.site.runs import ALBEDO_BANDS
from sunfleck.site.sun import locate
from sunfleck.site.towers import read_record
from sunfleck_dashboard.cards import Card, Cell, Chart, Form, Report, Row, Table
from sunfleck_dashboard.charts import build
from sunfleck_dashboard.charts.spec import Axis, Dots, Line
from sunfleck_dashboard.charts.style import BLUE, GREEN, LIGHT_COLOURS, PINK, RED
from sunfleck_dashboard.controls import Control, segments, select, slider
from sunfleck_dashboard.failures import blamed_on, each_scheme, require_finite
from sunfleck_dashboard.pages.base import Equations, Page
from sunfleck_dashboard.snippets import IMPORTS, canopy_code, registering
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.uploads import LARGEST_UPLOAD, Upload
from sunfleck_dashboard.words import fixed, plain, signed
from sunfleck_dashboard.work import effort

_YEAR = 2025
_FLUXES = {
    "incoming": ("Incoming", "ink"),
    "reflected": ("Reflected", BLUE),
    "canopy_absorbed": ("Leaves", GREEN),
    "ground_absorbed": ("Ground", RED),
}
_PLACE = {"tower_latitude": "latitude", "longitude": "longitude", "utc_offset": "utc_offset"}
_MOST_INTERVALS = 200_000
_FEW_INTERVALS = 20_000  # beyond this, all schemes at once would be too slow to follow a slider
_MOST_POINTS = 400
_PYTHON = """forcing = sf.site.{forcing}
run = sf.site.simulate(visible, near_infrared, forcing, {scheme!r})
numbers = {{name: float(run[name].mean()) for name in {names!r}}}
monthly = sf.site.monthly_albedo(run)
print(numbers)
"""


@lru_cache(maxsize=32)
def _clear_sky(latitude: float, date: str, days: int, minutes: int) -> xr.Dataset:
    return site.clear_sky(latitude, date, days, minutes)


def _read(data: bytes, place: list[float | None]) -> xr.Dataset | None:
    """The file's light, or None if the file cannot be placed until the visitor says where it is."""
    record = read_record(data, max_bytes=LARGEST_UPLOAD)
    if len(record.time) > _MOST_INTERVALS:
        raise ValueError(
            f"it has {len(record.time):,} intervals, but the dashboard takes {_MOST_INTERVALS:,}; use the library"
        )
    return None if record.latitude is None and None in place else locate(record, *place)


class Site(Page):
    key = "site"
    title = "Site"
    question = "What does this canopy do over a day or a year?"
    options = (
        segments(
            "source",
            "Light",
            "A cloudless day or year, or a tower's measurements.",
            {"day": "Clear day", "year": "Clear year", "tower": "Tower file"},
        ),
        slider("latitude", step=1, default=45.0),
        Control("slider", "day", "Day of the year", "1 is 1 January.", 172.0, low=1, high=365, step=1),
        select(
            "band", "Albedo in", "The band of the albedo chart.", {x: x.capitalize() for x in ALBEDO_BANDS}, "broadband"
        ),
        Control(
            "file", "file", "Upload a tower file", "AmeriFlux, FLUXNET or SURFRAD.", high=LARGEST_UPLOAD, look="primary"
        ),
        *(slider(name, kind="number", key=key) for key, name in _PLACE.items()),
    )
    _file = b""

    @classmethod
    def prepare(cls) -> None:
        _clear_sky(0, f"{_YEAR}-01-01", 1, 60)  # loads pvlib

    def handle(self, option: str, value: object) -> None:
        if isinstance(value, Upload):
            self.file_name, self._file = value
            self.jobs.forget("site.read")
            self.forget(*_PLACE)
        super().handle(option, value)
        if option in ("file", *_PLACE):
            self.reread()

    def reread(self) -> None:
        if self._file:
            read = partial(_read, self._file, self._place())
            self.start("read", (self.file_name, self._place()), [read], seconds=effort.of_table(self._file))

    def _place(self) -> list[float | None]:
        return [None if self[key] == "" else self[key] for key in _PLACE]

    def _reading(self) -> list[xr.Dataset | None] | None:
        """The one result of reading the file, once that is done."""
        done: list[xr.Dataset | None] | None = self.finished("read", (self.file_name, self._place()))
        return done

    def _measured_light(self) -> xr.Dataset | None:
        done = self._reading()
        return done[0] if done else None

    def seconds(self) -> float:
        if self["source"] == "tower" and self._measured_light() is None:
            return 0
        canopies = [x for x in (self.store.scenario, self.store.pinned) if x]
        maps = sum(effort.one_map(replace(x, band=band)) for x in canopies for band in BANDS)
        names = schemes.live_labels()
        seconds = 0.012 + 0.25 * len(names) * maps if self["source"] == "day" else 0.1 + 0.5 * len(names) * maps
        return effort.with_schemes(seconds, names)

    def forms(self) -> list[Form]:
        if self["source"] == "day":
            return [self.form("tools", "source", "latitude", "day", "band")]
        if self["source"] == "year":
            return [self.form("tools", "source", "latitude", "band")]
        names, forcing = ["source", "file"], self._measured_light()
        placed_by_file = forcing is not None and None in self._place()  # a SURFRAD file needs no asking
        if self.file_name and not placed_by_file:
            names += _PLACE
        if forcing is not None:
            names.append("band")
        return [self.form("tools", *names)]

    def report(self) -> Report:
        if self["source"] == "tower":
            return self._tower()
        year, date = self["source"] == "year", datetime.date(_YEAR, 1, 1) + datetime.timedelta(int(self["day"]) - 1)
        arguments = (self["latitude"], f"{_YEAR}-01-01", 365, 60) if year else (self["latitude"], str(date), 1, 15)
        when = "Over a clear year" if year else f"On a clear {date.day} {date:%B}"
        where = f"{abs(self['latitude']):g}° {'S' if self['latitude'] < 0 else 'N'}"
        return self._run(_clear_sky(*arguments), f"{when} at {where}", [*self.forms()], f"clear_sky{arguments!r}")

    def _tower(self) -> Report:
        cards: list[Card] = [*self.forms(), self.progress("read", "Reading the file")]
        if not self.file_name:
            return Report(
                "Upload an AmeriFlux, FLUXNET or SURFRAD file, to drive this canopy with measured light.", cards
            )
        name, forcing = plain(self.file_name), self._measured_light()
        if forcing is None:
            asking = (
                f"{name} does not say where it was measured. Give its **latitude**, "
                "**longitude** (west is negative) and **UTC offset**."
            )
            return Report(asking if self._reading() else f"No light from {name} yet.", cards)
        return self._run(forcing, f"In {name}", cards, f"read_tower{(self.file_name, *self._place())!r}")

    def _run(self, forcing: xr.Dataset, opening: str, cards: list[Card], source: str) -> Report:
        scenario, pinned = self.store.scenario, self.store.pinned
        run = _simulate(scenario, forcing, scenario.scheme)
        names = list(schemes.live_labels()) if forcing.sizes["time"] <= _FEW_INTERVALS else [scenario.scheme]
        runs, failures = each_scheme(names, lambda x: run if x == scenario.scheme else _simulate(scenario, forcing, x))
        means = _means(run)
        said = [f"**{fixed(means[name], 1)}**" for name in _FLUXES]
        answer = (
            f"{opening}, a mean {said[0]} W/m² arrives: {said[1]} is reflected, leaves "
            f"absorb {said[2]} and the ground {said[3]}."
        )
        if "observed_albedo" in run and (skill := site.skill(run)).count:
            answer += (
                f" Against the observed albedo, the bias is **{signed(skill.bias)}** "
                f"and the RMSE **{fixed(skill.rmse)}**."
            )
        charts = _charts(
            run, _simulate(pinned, forcing, pinned.scheme) if pinned else None, ALBEDO_BANDS.index(self["band"])
        )

        def python() -> str:
            canopies = "".join(canopy_code(replace(scenario, band=band), band.replace("-", "_")) for band in BANDS)
            run = _PYTHON.format(forcing=source, scheme=scenario.method(), names=tuple(_FLUXES))
            return IMPORTS + registering() + canopies + run

        return Report(
            answer,
            [*cards, *charts, _by_scheme(runs), *_by_month(run)],
            means,
            python,
            [plain(x) for x in run.attrs["notes"].splitlines()] + failures,
        )

    def equations(self) -> Equations:
        return [
            (
                "**All-sky albedo** mixes the black-sky and white-sky ones by the diffuse fraction f. Half the "
                "shortwave is taken as visible. Over a day or a month, albedo is a ratio of summed fluxes.",
                (
                    r"\alpha = (1 - f)\,\alpha_{black} + f\,\alpha_{white}, \quad \bar\alpha = "
                    r"\sum SW^\uparrow / \sum SW^\downarrow",
                ),
            )
        ]


def _simulate(scenario: Scenario, forcing: xr.Dataset, scheme: str) -> xr.Dataset:
    visible, near_infrared = (replace(scenario, band=band).canopy for band in BANDS)
    with blamed_on(scheme):
        run = site.simulate(visible, near_infrared, forcing, scenario.solver(scheme))
        measured = np.isfinite(forcing["incoming"].values + forcing["diffuse"].values)
        require_finite([run[name].values[measured] for name in _FLUXES])
    return run


def _means(run: xr.Dataset) -> dict[str, float]:
    known = ~np.isnan(run["incoming"].values)
    return {name: float(run[name].values[known].sum() / max(known.sum(), 1)) for name in _FLUXES}


def _pooled(values: Array, weights: Array, bins: Array) -> Array:
    """The weighted mean in each bin, or NaN where it has nothing."""
    weights = np.where(np.isnan(values + weights), 0, weights)
    totals = np.bincount(bins, weights)
    return np.asarray(np.bincount(bins, np.nan_to_num(values) * weights) / np.where(totals > 0, totals, np.nan))


def _charts(run: xr.Dataset, pinned: xr.Dataset | None, band: int) -> list[Card]:
    time, incoming = run["time"].values, run["incoming"].values
    start = time[0].astype("datetime64[D]")
    hours = (time - start) / np.timedelta64(1, "h")
    if hours[-1] <= 24 * 7:
        width, scale, unit = np.ptp(hours) / _MOST_POINTS if len(hours) > 1 else 1, 1, "Local time from {} (h)"
    else:
        width, scale, unit = 24 * np.ceil(hours[-1] / 24 / _MOST_POINTS), 24, "Time from {} (days)"
    _, bins = np.unique(hours // width, return_inverse=True)
    lit = np.where(incoming > 2, incoming, 0)  # less is a sensor's noise at night
    evenly = np.ones(len(time))
    x = _pooled(hours, evenly, bins) / scale
    across = Axis(unit.format(start), float(np.floor(x[0])), float(np.floor(x[-1]) + 1))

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
    if "observed_albedo" in run and ALBEDO_BANDS[band] == "broadband":
        observed = [Dots("Observed", x, _pooled(run["observed_albedo"].values, incoming, bins), PINK, 6)]
    fluxes = [
        Line(label, x, _pooled(run[name].values, evenly, bins), colour) for name, (label, colour) in _FLUXES.items()
    ]
    fapar = [*ghosts("FAPAR", "fapar"), share("FAPAR", run["fapar"].values, GREEN)]
    return [
        Chart(
            "albedo",
            build.curves(across, "Albedo (–)", albedos, observed),
            title=f"{ALBEDO_BANDS[band].capitalize()} albedo",
            span=4,
        ),
        Chart("fluxes", build.curves(across, "Flux (W/m²)", fluxes), title="Where the sunlight goes", span=4),
        Chart("fapar", build.curves(across, "FAPAR (–)", fapar), title="Visible light absorbed by leaves", span=4),
    ]


def _cell(value: float, digits: int) -> Cell | str:
    return "–" if np.isnan(value) else Cell(float(value), fixed(value, digits))


def _by_scheme(runs: dict[str, xr.Dataset]) -> Table:
    rows: list[Row] = []
    for name, run in runs.items():
        incoming = run["incoming"].values
        shares = [
            _pooled(x, incoming, np.zeros(len(x), int))[0] for x in (*run["all_sky_albedo"].values, run["fapar"].values)
        ]
        skill = site.skill(run)[:2] if "observed_albedo" in run else ()
        fluxes = list(_means(run).values())[1:]
        rows.append(
            [
                schemes.label(name),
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
        "Ground",
        "Bias",
        "RMSE",
    ]
    return Table("schemes", headers[: len(rows[0])], rows, title="The whole period, by scheme")


def _by_month(run: xr.Dataset) -> list[Card]:
    months = site.monthly_albedo(run)
    if months.sizes["month"] == 1 and "observed" not in months:
        return []
    labels = np.datetime_as_string(months["month"].values, "M")
    rows: list[Row] = [
        [str(name).capitalize(), *(_cell(x, 3) for x in values.values)] for name, values in months.items()
    ]
    return [Table("months", ["Month", *labels], rows, title="Monthly broadband albedo, as a ratio of summed fluxes")]
