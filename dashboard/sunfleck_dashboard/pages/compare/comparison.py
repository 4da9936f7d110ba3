"""Some schemes set against another: the numbers that several views draw, and the words of Compare's sentence."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.schemes import Scheme
from sunfleck.solving.results import mix
from sunfleck_dashboard import results
from sunfleck_dashboard.failures import SchemeError
from sunfleck_dashboard.results import Grid
from sunfleck_dashboard.state import schemes
from sunfleck_dashboard.state.scenario import Scenario
from sunfleck_dashboard.words import fixed, plain, signed

#: The albedo error that moves a climate model (Qiu et al. 2016, after Xue et al. 2010).
MATTERS = 0.02
DIGITS = 4
_LIT = {
    "direct": "in this sun’s {} beam",
    "diffuse": "in diffuse {} light",
    "all-sky": "in this sun and sky’s {} light",
}


def named(scheme: str) -> str:
    return plain(schemes.label(scheme))


def off_by(error: float) -> str:
    """To the places that the exact answer is good for. What rounds to 0 has no sign."""
    return signed(error, DIGITS) if round(error, DIGITS) else fixed(0, DIGITS)


class Comparison(NamedTuple):
    """The `names` leave out the reference."""

    names: list[str]
    reference: str
    light: str
    share: str = "albedo"

    @classmethod
    def of(cls, names: Iterable[str], reference: str, light: str, share: str = "albedo") -> "Comparison":
        return cls([name for name in dict.fromkeys(names) if name != reference], reference, light, share)

    @property
    def everyone(self) -> list[str]:
        return [self.reference, *self.names]

    def value(self, scenario: Scenario, name: str) -> float:
        found = results.point(scenario, name)
        direct, diffuse = (getattr(light, self.share) for light in (found.direct, found.diffuse))
        return float(mix(direct, diffuse, results.fraction_for(self.light, scenario)))

    def error(self, scenario: Scenario, name: str) -> float:
        return self.value(scenario, name) - self.value(scenario, self.reference)

    def opening(self, scenario: Scenario) -> str:
        article, value = "an" if self.light == "all-sky" else "a", fixed(self.value(scenario, self.reference), DIGITS)
        gives = f"{named(self.reference)} gives this canopy {article} {self.light} {self.share}"
        return f"In the {scenario.band}, {gives} of **{value}**."

    def in_words(self, errors: Mapping[str, float], band: str, pinned: Scenario | None) -> list[str]:
        """Each of one or two errors, or the least and the greatest of more."""
        if not errors:
            return []
        # Only against the exact answer is a difference an error.
        verb, noun = ("is off by", "error") if self.reference == "exact" else ("differs by", "difference")

        def amount(name: str) -> str:
            return f"**{off_by(errors[name])}**{self._was(pinned, name) if pinned else ''}"

        if len(errors) <= 2:
            said = "; ".join(f"{named(name)} {verb} {amount(name)}" for name in errors)
        else:
            best, *_, worst = sorted(errors, key=lambda name: abs(errors[name]))
            said = f"Here the closest, {named(best)}, {verb} {amount(best)}, and the farthest, {named(worst)}, by "
            if (tied := sum(not round(error, DIGITS) for error in errors.values())) > 1:  # only rounding parts them
                said = (
                    f"Here {tied} schemes agree with it to four decimal places. The farthest, {named(worst)}, {verb} "
                )
            said += amount(worst)
            if not round(errors[worst], DIGITS):
                said = "Here all the others agree with it, to four decimal places"
        if self.share != "albedo":
            return [f"{said}."]
        lit = _LIT[self.light].format(band)
        verdict = f"For this one canopy {lit}, {_verdict(errors.values(), f'albedo {noun}')}"
        return [f"{said}.", f"{verdict} the {MATTERS} that matters to a climate model."]

    def _was(self, pinned: Scenario, name: str) -> str:
        try:
            return f" (pinned {off_by(self.error(pinned, name))})"
        except SchemeError:
            return " (it fails on the pinned canopy)"


def _verdict(errors: Collection[float], noun: str) -> str:
    """Words on how many of the errors are large enough to matter."""
    over = sum(abs(error) > MATTERS for error in errors)
    if len(errors) == 1:
        return "that exceeds" if over else "that does not exceed"
    if len(errors) == 2:
        return (f"neither {noun} exceeds", f"one {noun} exceeds", f"both {noun}s exceed")[over]
    if over == len(errors):
        return f"all {over} {noun}s exceed"
    return f"{over or 'none'} of the {len(errors)} {noun}s {'exceed' if over > 1 else 'exceeds'}"


def error_maps(scenario: Scenario, name: str, reference: str, light: str, measure: str = "absolute") -> Array:
    """A scheme less the reference, as (share, μ0, LAI)."""
    own, other = (results.maps(scenario, x).under(results.fraction_for(light, scenario)) for x in (name, reference))
    if measure == "absolute":
        return own - other
    # Where the reference is all but 0, as absorptance is on bare soil, a ratio would magnify mere rounding.
    return np.where(np.abs(own - other) < 1e-9, 0, 100 * (own - other) / np.maximum(np.abs(other), 1e-6))


@lru_cache(maxsize=256)
def along_lai(stand: sf.Canopy, mu0: float, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(stand.with_lai(results.LAI), mu0, scheme))


@lru_cache(maxsize=256)
def along_sun(canopy: sf.Canopy, scheme: Scheme) -> Grid:
    return results.gather(sf.solve(canopy, results.MU0, scheme))
