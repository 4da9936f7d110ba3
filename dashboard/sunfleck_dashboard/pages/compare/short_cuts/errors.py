"""Each short cut's error in albedo: the simplified answer less the full one. Each comes from its own page's call."""

import math
from dataclasses import dataclass, replace

from sunfleck.canopy.leaf import BANDS
from sunfleck.site.light import USUAL_SHARE
from sunfleck_dashboard import results
from sunfleck_dashboard.state import crowns, spectra
from sunfleck_dashboard.state.scenario import Scenario

STREAMS, LAYER, CROWNS, SPECTRUM = SHORT_CUTS = ("two streams", "one layer", "no crowns", "two bands")
ALL = "all sunlight"
#: Each one's part of the incoming sunlight, as Site has it where no sensor says otherwise.
PARTS = {BANDS[0]: USUAL_SHARE, BANDS[1]: 1 - USUAL_SHARE, ALL: 1.0}


@dataclass(frozen=True)
class Errors:
    #: By short cut, and then by the keys of `PARTS`.
    albedo: dict[str, dict[str, float]]
    #: In W/m² on level ground.
    sunlight: float

    def watts(self, short_cut: str, band: str = ALL) -> float:
        """The error in the reflected flux."""
        return self.albedo[short_cut][band] * PARTS[band] * self.sunlight

    def numbers(self) -> dict[str, float]:
        found = {"sunlight (W/m²)": self.sunlight}
        for short_cut, by_band in self.albedo.items():
            for band, error in by_band.items():
                found[f"{short_cut}, {band} (albedo)"] = error
                found[f"{short_cut}, {band} (W/m²)"] = self.watts(short_cut, band)
        return found


def clear_sky(mu0: float) -> float:
    """The sunlight of `sf.site.clear_sky` for this sun, at the Earth's mean distance from it."""
    from pvlib import clearsky  # slow to import

    return float(clearsky.simplified_solis(math.degrees(math.asin(mu0)))["ghi"])


def in_each_band(scenario: Scenario) -> tuple[Scenario, ...]:
    """Only the first short cut is a scheme's, so the rest are solved exactly, whichever the sidebar has."""
    return tuple(replace(scenario, band=band, scheme="exact") for band in BANDS)


def with_both_bands(scenario: Scenario) -> Scenario:
    """Uploaded spectra that leave out a band can give no cost for all the sunlight, so the menus' stand in."""
    if scenario.has_uploads and len(spectra.spectra_of(scenario).bands) < len(BANDS):
        return replace(scenario, own_leaf=None, own_soil=None)
    return scenario


def errors_of(scenario: Scenario, two_stream: str) -> Errors:
    cases = in_each_band(scenario)
    found = {case.band: _in_band(case, two_stream) for case in cases}
    for band, both_ways in spectra.in_bands(with_both_bands(cases[0])).items():
        found[band][SPECTRUM] = both_ways.error()
    albedo = {}
    for short_cut in SHORT_CUTS:
        by_band = {band: found[band][short_cut] for band in BANDS}
        albedo[short_cut] = by_band | {ALL: sum(PARTS[band] * error for band, error in by_band.items())}
    return Errors(albedo, clear_sky(scenario.mu0))


def _in_band(case: Scenario, two_stream: str) -> dict[str, float]:
    fraction, exact = case.diffuse_fraction, results.all_sky(case).albedo
    return {
        STREAMS: float(results.all_sky(case, two_stream).albedo - exact),
        LAYER: float(results.uniform_point(case).all_sky(fraction).albedo - exact),
        CROWNS: float(crowns.even_errors(case.with_clumping(1.0))[results.FATES.index("albedo")]),
    }


def notes_on(scenario: Scenario, two_stream: str) -> list[str]:
    """What the two-stream scheme and the crowns' model say of this canopy, and what the spectra leave out."""
    solved = [x for case in in_each_band(scenario) for x in (results.point(case, two_stream), crowns.solved(case))]
    notes = [note for result in solved for note in result.notes]
    if with_both_bands(scenario) is not scenario:
        notes.append(f"The uploaded spectra do not reach both bands, so the two bands’ bars use {named(scenario)}.")
    elif scenario.has_uploads:
        notes += [note for band in spectra.spectra_of(scenario).bands.values() for note in band.notes]
    return notes


def named(scenario: Scenario) -> str:
    """The spectra that the two bands' bars use."""
    return " and ".join(spectra.names(with_both_bands(scenario)))
