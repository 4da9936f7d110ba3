"""What two bands miss, beside what two streams miss: the page's sentence, its table and its headline numbers."""

from dataclasses import replace
from typing import NamedTuple

from sunfleck.basics.quantities import QUANTITIES
from sunfleck_dashboard import results
from sunfleck_dashboard.cards import Cell, Row, Table
from sunfleck_dashboard.pages.spectrum.solution import Solution
from sunfleck_dashboard.state import spectra
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed, plain, signed

TWO_STREAM = "sellers"
_UNSEEN = 0.0005  # less than this rounds to nothing
_FOOTNOTE = (
    "Shares of each band’s light, solved by {}. The whole spectrum is solved at {} wavelengths and then averaged, with "
    "the spectra of the sun and the sky as weights. Two bands average the leaf and the soil first, as land models do. "
    "The two-stream’s error is {} less {}, both with those means of the spectra. Compare’s Four short cuts takes "
    "the canopy’s own leaf optics and soil albedo, which play no part here, so its error of two streams can be quite "
    "different."
)


class Verdict(NamedTuple):
    solution: Solution
    bands: dict[str, spectra.InBand]
    #: The two-stream's error in each of `results.MAIN`, by band.
    two_stream: dict[str, dict[str, float]]

    @classmethod
    def of(cls, solution: Solution) -> "Verdict":
        bands = spectra.in_bands(solution.scenario, result=solution.result)
        averaged = spectra.with_band_means(solution.scenario)
        return cls(solution, bands, {band: _two_stream_errors(replace(averaged, band=band)) for band in bands})

    def sentence(self) -> str:
        scenario, bands = self.solution.scenario, list(reversed(self.bands))  # the near-infrared's error is the larger
        errors = [self.bands[band].error() for band in bands]
        streams = [self.two_stream[band]["albedo"] for band in bands]
        if scenario.lai == 0 and max(map(abs, errors + streams)) < _UNSEEN:
            albedos = (f"**{fixed(float(self.bands[x].solved_first.albedo))}** in the {self._name(x)}" for x in bands)
            mean = f"The albedo is the soil’s mean: {' and '.join(albedos)}."
            return f"With no leaves, neither two bands nor two streams miss anything. {mean}"
        how = "as in land models" if scenario.scheme == "exact" else f"solved by {plain(scenario.label())}"
        first, true = bands[0], fixed(float(self.bands[bands[0]].solved_first.albedo))
        parts = [f"the {first} albedo{self._reach(first)} is {_how_wrong(errors[0])} (it should be **{true}**)"]
        parts += [f"the {self._name(band)} {_how_wrong(self.bands[band].error())}" for band in bands[1:]]
        own = " and ".join(f"**{_error(error)}** ({band})" for band, error in zip(bands, streams, strict=True))
        return (
            f"In two bands, {how}, {' and '.join(parts)}. "
            f"With these spectra, not the canopy’s optics, two streams err by {own}."
        )

    def _name(self, band: str) -> str:
        return band + self._reach(band)

    def _reach(self, band: str) -> str:
        covered = spectra.spectra_of(self.solution.scenario).bands[band]
        return f" from {covered.low:g} to {covered.high:g}\u202fnm" if covered.notes else ""

    def numbers(self) -> dict[str, float]:
        found = {}
        for band, both in self.bands.items():
            found[f"{band} albedo"] = float(both.solved_first.albedo)
            found[f"{band} albedo, averaged first"] = float(both.averaged_first.albedo)
            found[f"{band} two-stream error"] = self.two_stream[band]["albedo"]
        return found

    def table(self, pinned: Solution | None) -> Table:
        before = spectra.in_bands(pinned.scenario, result=pinned.result) if pinned else None
        rows: list[Row] = []
        for band, both in self.bands.items():
            for share in results.MAIN:
                values = [float(getattr(light, share)) for light in both]
                errors = both.error(share), self.two_stream[band][share]
                cells: list[Cell | str] = [*(Cell(x, fixed(x)) for x in values), *(Cell(x, _error(x)) for x in errors)]
                if before is not None:
                    was = float(getattr(before[band].solved_first, share)) if band in before else None
                    cells.append("–" if was is None else Cell(was, fixed(was)))
                rows.append([f"{band.capitalize()} {QUANTITIES[share].label.lower()}", *cells])
        headers = ["Share", "Whole spectrum", "Two bands", "Error of two bands", "Error of two streams"]
        scenario = self.solution.scenario
        schemes = scenario.label(TWO_STREAM), scenario.label("exact")
        footnote = _FOOTNOTE.format(scenario.label(), self.solution.wavelength.size, *schemes)
        pin = [] if before is None else ["Pinned, whole spectrum"]
        return Table("bands", headers + pin, rows, footnote, title="What two bands miss")


def _two_stream_errors(averaged: Scenario) -> dict[str, float]:
    rough, exact = results.all_sky(averaged, TWO_STREAM), results.all_sky(averaged, "exact")
    return {share: float(getattr(rough, share) - getattr(exact, share)) for share in results.MAIN}


def _error(value: float) -> str:
    return fixed(0) if abs(value) < _UNSEEN else signed(value)


def _how_wrong(error: float) -> str:
    if abs(error) < _UNSEEN:
        return "off by under **0.001**"
    return f"**{fixed(abs(error))}** too {'high' if error > 0 else 'low'}"
