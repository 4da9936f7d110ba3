"""A scenario solved at each wavelength, once for all the page's cards."""

from typing import NamedTuple

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.spectra import SpectralResult
from sunfleck_dashboard.state import spectra
from sunfleck_dashboard.state.scenario import Scenario


class Solution(NamedTuple):
    scenario: Scenario
    result: SpectralResult
    #: Under its own sun and sky, along `wavelength`.
    light: sf.Light

    @classmethod
    def of(cls, scenario: Scenario) -> "Solution":
        result = spectra.solved(scenario)
        return cls(scenario, result, result.all_sky(scenario.diffuse_fraction))

    @property
    def wavelength(self) -> Array:
        return self.result.wavelength

    def covers(self, low: float, high: float) -> bool:
        """An uploaded spectrum may not."""
        return bool(self.wavelength[0] <= low and self.wavelength[-1] >= high)

    def lacks(self, what: str, low: float, high: float) -> str:
        first, last = self.wavelength[[0, -1]]
        return f"{what} needs {low:g} to {high:g} nm, but these spectra cover {first:g} to {last:g} nm."
