"""The sun as a zenith angle in degrees, which is how textbooks give it. The scenario keeps only its cosine."""

import math
from dataclasses import replace

from sunfleck_dashboard.controls import Control, Value
from sunfleck_dashboard.state.scenario import LOWEST_SUN, Scenario

_DECIMALS = 2


def zenith_of(mu0: float) -> float:
    return round(math.degrees(math.acos(mu0)), _DECIMALS)


def with_zenith(scenario: Scenario, zenith: float) -> Scenario:
    wanted = round(zenith, _DECIMALS)
    if zenith_of(scenario.mu0) == wanted:  # giving back the angle on show must not nudge the cosine
        return scenario
    # Six decimals keep links and code readable. Only a sun within a degree of overhead needs more to read back.
    cosines = [round(math.cos(math.radians(zenith)), digits) for digits in range(6, 10)]
    return replace(scenario, mu0=next((mu0 for mu0 in cosines if zenith_of(mu0) == wanted), cosines[-1]))


class _Degrees(Control):
    def read(self, given: object) -> Value:
        try:
            return super().read(str(given).removesuffix("°"))
        except ValueError:
            raise ValueError(
                f"the zenith angle is {str(given)[:40] or 'empty'}, but must be from {self.low:g}° (overhead) "
                f"to {self.high:g}° (almost on the horizon)"
            ) from None


ZENITH = _Degrees(
    "number",
    "zenith",
    "Zenith angle (°)",
    "The sun's angle from straight overhead, in degrees. Its cosine is μ₀.",
    high=zenith_of(LOWEST_SUN),
    step=10**-_DECIMALS,
    look="beside",
)
