"""The Site page: its controls, its run and its answer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from sunfleck import site
from sunfleck.canopy.leaf import BANDS
from sunfleck.site.inputs import LAI_FACTOR
from sunfleck.site.runs import ALBEDO_BANDS
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Card, Form, Prose, Report
from sunfleck_dashboard.controls import select
from sunfleck_dashboard.failures import blamed_on, each_scheme, require_finite
from sunfleck_dashboard.pages.base import EVERY_SCHEME, Equations
from sunfleck_dashboard.pages.site import charts, drivers, fit
from sunfleck_dashboard.pages.site.charts import FLUXES
from sunfleck_dashboard.pages.site.files import FORMATS, SEASON, TOWER
from sunfleck_dashboard.snippets import IMPORTS, canopy_code, registering
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.state.settings import EVERYTHING, idle_options
from sunfleck_dashboard.state.uploads import Upload
from sunfleck_dashboard.words import fixed, paragraphs, plain, signed
from sunfleck_dashboard.work import effort

_FEW_INTERVALS = 20_000  # beyond this, several schemes at once would be too slow to follow a slider
_PYTHON = """run = sf.site.simulate(visible, near_infrared, forcing, {scheme!r}, lai=lai)
numbers = {{name: float(run[name].mean()) for name in {names!r}}}
monthly = sf.site.monthly_albedo(run)
print(numbers)
"""


class Site(drivers.Drivers):
    key = "site"
    title = "Site"
    question = "What does this canopy do over a day or a year?"
    options = (
        *drivers.CONTROLS,
        select(
            "band", "Albedo in", "The band of the albedo chart.", {x: x.capitalize() for x in ALBEDO_BANDS}, "broadband"
        ),
        EVERY_SCHEME,
        *fit.CONTROLS,
    )

    def handle(self, option: str, value: object) -> None:
        if isinstance(value, Upload):
            self.jobs.cancel("site.fit")
            self.jobs.forget("site.fit")
        super().handle(option, value)

    def buttons(self) -> dict[str, Callable[[], None]]:
        return {"fit": self._start_fit, "use_fit": self._use_fit}

    def seconds(self) -> float:
        if self["source"] == "tower" and self.measured_light() is None:
            return 0
        canopies = [x for x in (self.store.scenario, self.store.pinned) if x]
        maps = sum(effort.one_map(replace(x, band=band)) for x in canopies for band in BANDS)
        names = self._weighed()
        seconds = 0.012 + 0.25 * len(names) * maps if self["source"] == "day" else 0.1 + 0.5 * len(names) * maps
        return effort.with_schemes(seconds * (1 if self.leaf_area() == "slider" else 5), names)

    def uses(self) -> frozenset[str]:
        if not self.has_light():
            return frozenset()
        unused = {"mu0", "diffuse_fraction"}  # the date and the place, or the file, give the sky
        unused |= idle_options(*self._schemes(self.measured_light()))
        if self.leaf_area() != "slider":
            unused.add("lai")
        return EVERYTHING - unused

    def _weighed(self) -> list[str]:
        return schemes.weighed(self.store.scenario.scheme, self["every_scheme"])

    def _schemes(self, forcing: xr.Dataset | None) -> list[str]:
        return [self.store.scenario.scheme] if _is_long(forcing) else self._weighed()

    def forms(self) -> list[Form]:
        band = ["band"] if self.has_light() else []
        if self["source"] == "day":
            return [self.form("tools", "source", "latitude", "day", *band)]
        if self["source"] == "year":
            return [self.form("tools", "source", "latitude", *band), self.form("season", *self.leaf_area_controls())]
        tools = self.form("tools", "source", *self.upload_controls(TOWER), *self.boxes(TOWER))
        return [tools, self.form("season", *band, *self.leaf_area_controls())] if band else [tools]

    def report(self) -> Report:
        cards: list[Card] = [*self.forms(), self.reading_progress(TOWER), self.reading_progress(SEASON)]
        for uploader, reading in self.files_on_show():  # a question comes first
            cards += self.account_cards(uploader) if reading.problem else []
        forcing = self.light()
        if forcing is None:
            return Report(self._why_no_light(), cards if TOWER.key in self.file_names else [*cards, FORMATS])
        scenario, pinned, lai = self.store.scenario, self.store.pinned, self.dated_lai()
        run = _simulate(scenario, forcing, lai, scenario.scheme, sunlit=True)
        means, notes = charts.mean_fluxes(run), run.attrs["notes"].splitlines()
        on_canopy = [x for band in BANDS for x in results.point(replace(scenario, band=band)).notes]
        if charts.is_dark(forcing):  # the canopy plays no part, and so neither do the notes on it
            grave, remarks = self._sorted([x for x in notes if x not in on_canopy], on_canopy)
            cards += [charts.sun_height(forcing), *self._accounts(remarks)]
            return Report(f"{self.opening()}, {charts.why_dark(forcing)}", cards, means, self._python, grave, remarks)
        runs, failures = each_scheme(
            self._schemes(forcing), lambda x: run if x == scenario.scheme else _simulate(scenario, forcing, lai, x)
        )
        baseline = _simulate(pinned, forcing, lai, pinned.scheme, sunlit=True) if pinned else None
        grave, remarks = self._sorted(notes, on_canopy)
        hint = f"Both bands count here. The leaf and soil sliders now set the **{scenario.band}** one."
        hint += charts.pooling(run)
        if remarks:
            hint += " What was assumed or left out is told below."
        cards += [
            Prose("bands", paragraphs([hint], "footnote"), look="bare"),
            *charts.over_time(run, baseline, ALBEDO_BANDS.index(self["band"])),
            *self._fit_cards(run),
            *self._accounts(remarks),
            *charts.sun_and_shade(run, baseline, schemes.can(scenario.scheme, "sunlit")),
            *([] if _is_long(forcing) else [self.form("which", "every_scheme")]),
            charts.by_scheme({scenario.label(name): x for name, x in runs.items()}),
            *charts.by_month(run),
        ]
        above = self.doubts_on_the_table(forcing) + grave + failures
        return Report(f"{self.opening()}, {_budget(run)}", cards, means, self._python, above, remarks)

    def _why_no_light(self) -> str:
        if self.is_awaited(TOWER):
            return "These settings were made with a **tower file**, which they do not hold. Upload it again."
        if TOWER.key not in self.file_names:
            return (
                "Upload a flux tower's or a radiation station's file, to drive this canopy with measured light. "
                "Any table with times and incoming shortwave will do."
            )
        if not (reading := self.reading(TOWER)):
            return f"Reading {plain(self.file_names[TOWER.key])}…"
        asked = [x for x in TOWER.boxes if x in reading.account.choices and not reading.account.choices[x].taken]
        if not asked:
            return reading.sentence
        wanted = {"latitude": "**latitude**", "longitude": "**longitude** (west is negative)"}
        *others, last = (wanted.get(name, "**UTC offset**") for name in asked)
        lacking = "what its clock shows" if asked == ["utc_offset"] else "where it was measured"
        return (
            f"{plain(reading.name)} does not say {lacking}. Give its {', '.join(others)}{' and ' * bool(others)}{last}."
        )

    def _sorted(self, notes: list[str], on_canopy: list[str]) -> tuple[list[str], list[str]]:
        """A run's notes that go above the page, and the routine ones, of which any tower has several."""
        accounts = [reading.account for _, reading in self.files_on_show()]
        grave = {*on_canopy, *(x for account in accounts for x in account.warnings)} if accounts else set(notes)
        return [plain(x) for x in notes if x in grave], [x for x in notes if x not in grave]

    def _accounts(self, remarks: Sequence[str] = ()) -> list[Card]:
        """Those of the files that were read, and of the run."""
        read = [(uploader, reading) for uploader, reading in self.files_on_show() if not reading.problem]
        cards = [card for uploader, _ in read for card in self.account_cards(uploader)]
        told = {notice for _, reading in read for notice in reading.account.notices}
        if others := [plain(x) for x in remarks if x not in told]:
            cards.append(Prose("remarks", paragraphs(others), title="What the run assumed", look="preview"))
        return cards

    def _python(self) -> str:
        scenario = self.store.scenario
        canopies = "".join(canopy_code(replace(scenario, band=band), band.replace("-", "_")) for band in BANDS)
        run = _PYTHON.format(scheme=scenario.method(), names=tuple(FLUXES))
        if self._fitted():
            arguments = f"{self._ticked()!r}, {scenario.method()!r}, lai=lai"
            run += f"print(sf.site.fit(visible, near_infrared, forcing, {arguments}))\n"
        return IMPORTS + registering() + canopies + self.drivers_code() + run

    def _ticked(self) -> list[str]:
        return [name for name in self._offered() if self[f"fit_{name}"]]

    def _offered(self) -> list[str]:
        forcing = self.measured_light()
        return fit.offered(self.store.scenario, only_visible=forcing is not None and "reflected" not in forcing)

    def _setup(self) -> fit.Setup:
        readings = [reading.chosen for _, reading in self.files_on_show()]
        return fit.Setup(self.store.scenario, self["lai_factor"], (self._ticked(), readings, self.leaf_area()))

    def _start_fit(self) -> None:
        if not self._ticked():
            raise ValueError("tick at least one input to fit")
        if self["source"] == "tower" and (forcing := self.light()) is not None:
            step = partial(fit.find, self.store.scenario, forcing, self._ticked(), self.dated_lai())
            self.start("fit", self._setup(), [step])

    def _fitted(self) -> fit.Outcome | None:
        """The last fit. It holds until something is changed that it did not fit."""
        result = self.store.results.get("site.fit")
        if not result or not isinstance(result.inputs, fit.Setup) or self["source"] != "tower":
            return None
        outcome = fit.Outcome(result.inputs, result.value[0])
        return outcome if outcome.holds_for(self._setup()) else None

    def _use_fit(self) -> None:
        if outcome := self._fitted():
            setup = outcome.applied_to(self._setup())
            self.store.scenario = setup.scenario
            if self.leaf_area() != "slider":
                self["lai_factor"] = setup.lai_factor
            self.store.notify("The canopy now has the fitted values, on every page.", *outcome.out_of_reach())

    def _fit_cards(self, run: xr.Dataset) -> list[Card]:
        if not charts.scored_band(run):
            return []
        ticks = [replace(self.controls[f"fit_{name}"], default=self[f"fit_{name}"]) for name in self._offered()]
        if self.leaf_area() != "slider":
            ticks[0] = replace(ticks[0], label=LAI_FACTOR.label)
        outcome = self._fitted()
        unused = outcome and outcome.applied_to(self._setup()) != self._setup()
        title = "Fit to the tower: which inputs should be found from the observed albedo?"
        form = self.form("fit", *ticks, "fit", *(["use_fit"] if unused else []), look="fit", title=title)
        plan = fit.plan([tick.label for tick in ticks if tick.default])
        found = outcome.cards(run.attrs["notes"].splitlines()) if outcome else [plan]
        return [form, self.progress("fit", "Fitting"), *found]

    def equations(self) -> Equations:
        return [
            (
                "**All-sky albedo** mixes the black-sky and white-sky ones by the diffuse fraction f. Half the "
                "shortwave is taken as visible, unless a tower measured its photons (PPFD). Over a day or a month, "
                "albedo is a ratio of summed fluxes, and the sunlit leaf area is weighted by the sun's cosine.",
                (
                    r"\alpha = (1 - f)\,\alpha_{black} + f\,\alpha_{white}, \quad \bar\alpha = "
                    r"\sum SW^\uparrow / \sum SW^\downarrow",
                ),
            )
        ]


def _is_long(forcing: xr.Dataset | None) -> bool:
    return forcing is not None and forcing.sizes["time"] > _FEW_INTERVALS


def _budget(run: xr.Dataset) -> str:
    arrives, reflected, leaves, soil = (f"**{fixed(mean, 1)}**" for mean in charts.mean_fluxes(run).values())
    said = f"a mean {arrives} W/m² arrives: {reflected} is reflected, leaves absorb {leaves} and the soil {soil}."
    if not (band := charts.scored_band(run)):
        return said
    skill, albedo = site.skill(run, band), "albedo" if band == "broadband" else f"{band} albedo"
    scores = f"the bias is **{signed(skill.bias)}** and the RMSE **{fixed(skill.rmse)}**"
    return f"{said} Against the observed {albedo}, {scores}."


def _simulate(
    scenario: Scenario, forcing: xr.Dataset, lai: xr.DataArray | None, scheme: str, sunlit: bool = False
) -> xr.Dataset:
    visible, near_infrared = (replace(scenario, band=band).canopy for band in BANDS)
    with blamed_on(scheme):
        run = site.simulate(visible, near_infrared, forcing, scenario.solver(scheme), lai=lai, sunlit=sunlit)
        measured = np.isfinite(forcing["incoming"].values + forcing["diffuse"].values)
        require_finite([run[name].values[measured] for name in FLUXES])
    return run
