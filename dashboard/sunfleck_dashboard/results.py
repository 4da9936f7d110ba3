"""Calls to the engine that pages repeat. The caches are bounded, read-only and shared by all visitors."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.quantities import SHARES
from sunfleck.schemes import Scheme
from sunfleck.solving.results import mix
from sunfleck_dashboard.failures import blamed_on, require_finite
from sunfleck_dashboard.state.scenario import HIGHEST_LAI, LOWEST_SUN, Scenario

MAIN = ("albedo", "transmittance", "absorptance")
#: Where the light ends up. These sum to 1.
FATES = ("albedo", "absorptance", "soil_absorptance")
# As many nodes as the eye can use, once the browser has smoothed them.
LAI = read_only(np.linspace(0, HIGHEST_LAI, 41))
MU0 = read_only(np.linspace(LOWEST_SUN, 1, 36))


class Grid(NamedTuple):
    """Three shares, by default the main ones, under both lights, as (light, share, …)."""

    values: Array

    def under(self, diffuse_fraction: float) -> Array:
        return np.asarray(mix(self.values[0], self.values[1], diffuse_fraction))


def gather(result: sf.Result, names: tuple[str, ...] = MAIN) -> Grid:
    """A user's scheme may give no number here and there. That leaves a gap, as NaN."""
    values = np.array([[getattr(light, name) for name in names] for light in (result.direct, result.diffuse)])
    known = np.isfinite(values).all(axis=(0, 1))
    if not known.any():
        require_finite(values)
    return Grid(read_only(np.where(known, values, np.nan)))


@lru_cache(maxsize=256)
def _maps(stand: sf.Canopy, scheme: Scheme) -> Grid:
    return gather(sf.solve(stand.with_lai(LAI), MU0[:, None], scheme))


def maps(scenario: Scenario, scheme: str = "") -> Grid:
    """Over (μ0, LAI). Moving either of those changes no map."""
    with blamed_on(scheme or scenario.scheme):
        return _maps(scenario.stand, scenario.solver(scheme))


@lru_cache(maxsize=1024)
def _point(canopy: sf.Canopy, mu0: float, scheme: Scheme) -> sf.Result:
    result = sf.solve(canopy, mu0, scheme)
    require_finite([getattr(light, name) for light in (result.direct, result.diffuse) for name in SHARES])
    return result


def point(scenario: Scenario, scheme: str = "") -> sf.Result:
    with blamed_on(scheme or scenario.scheme):
        return _point(scenario.canopy, scenario.mu0, scenario.solver(scheme))


def uniform_point(scenario: Scenario) -> sf.Result:
    """The same, if the canopy is treated as one layer of one-faced leaves."""
    with blamed_on(scenario.scheme):
        return _point(sf.as_uniform(scenario.canopy), scenario.mu0, scenario.solver())


def all_sky(scenario: Scenario, scheme: str = "") -> sf.Light:
    return point(scenario, scheme).all_sky(scenario.diffuse_fraction)


def fates(result: sf.Result, diffuse_fraction: float) -> Array:
    light = result.all_sky(diffuse_fraction)
    return np.array([getattr(light, name) for name in FATES])


def fraction_for(light: str, scenario: Scenario) -> float:
    """The diffuse fraction that ``direct``, ``diffuse`` or ``all-sky`` light stands for."""
    return {"direct": 0.0, "diffuse": 1.0}.get(light, scenario.diffuse_fraction)
