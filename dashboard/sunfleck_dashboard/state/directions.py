"""How bright the canopy looks from a direction, in the sunbeam alone. Angles are in degrees."""

import math
import warnings
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import sunfleck as sf
from sunfleck.basics.arrays import Array, gauss, read_only
from sunfleck_dashboard import results
from sunfleck_dashboard.state.scenario import Scenario


class View(NamedTuple):
    """Where a viewer stands. An azimuth of 0 faces the sun, and 180 has it behind."""

    zenith: float
    azimuth: float


class Added(NamedTuple):
    """The light that the hot spot's formula adds."""

    overhead: float
    albedo: float


FIRST_VIEW = View(45.0, 45.0)
#: An albedo below this prints as 0, and so has no error in per cent.
DARK = 5e-5
#: Gauss's points crowd at the ends of a range, so ranges that end at the hot spot resolve it.
GAUSS_POINTS = 10


def sun_zenith(scenario: Scenario) -> float:
    return math.degrees(math.acos(scenario.mu0))


def reflectance(scenario: Scenario, zenith: ArrayLike, azimuth: ArrayLike, method: str = "exact") -> Array:
    """The reflectance factor, for arrays of views."""
    return _quietly(scenario.canopy, scenario.mu0, np.cos(np.radians(zenith)), azimuth, method, scenario.hot_spot)


def seen(scenario: Scenario, zenith: float, azimuth: float, method: str = "exact") -> float:
    return float(reflectance(scenario, zenith, azimuth, method))


def overhead(scenario: Scenario, method: str = "exact") -> float:
    return seen(scenario, 0, 0, method)


def at_hot_spot(scenario: Scenario, method: str = "exact") -> float:
    """With the sun right behind the viewer."""
    return seen(scenario, sun_zenith(scenario), 180, method)


def albedo(scenario: Scenario) -> float:
    """The mean over all views. It is the exact direct albedo of the other pages, plus what the hot spot adds."""
    return float(results.point(scenario, "exact").direct.albedo) + added_by_hot_spot(scenario).albedo


def added_by_hot_spot(scenario: Scenario) -> Added:
    return _added(scenario.canopy, scenario.mu0, scenario.hot_spot) if scenario.hot_spot else Added(0.0, 0.0)


def error_as_albedo(scenario: Scenario, brightness: float) -> float:
    """The relative error of taking a reflectance factor for the albedo, or NaN if there is next to no albedo."""
    whole = albedo(scenario)
    return brightness / whole - 1 if whole >= DARK else math.nan


def _quietly(canopy: sf.Canopy, mu0: float, mu: ArrayLike, azimuth: ArrayLike, method: str, size: ArrayLike) -> Array:
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # the page shows them as notes
        return read_only(sf.reflectance(canopy, mu0, mu, azimuth, method, size))


@lru_cache(maxsize=256)
def _added(canopy: sf.Canopy, mu0: float, hot_spot: float) -> Added:
    """The hot spot changes single scattering alone, which the quicker 4SAIL has exactly."""
    zenith, across = gauss(GAUSS_POINTS, 0, math.acos(mu0), np.pi / 2)
    along, around = gauss(GAUSS_POINTS)
    sizes = np.reshape([hot_spot, 0], (2, 1, 1))
    with_it, without = _quietly(canopy, mu0, np.cos([0, *zenith])[:, None], 180 * along, "sail", sizes)
    added = with_it - without
    return Added(float(added[0, 0]), float((across * np.sin(2 * zenith)) @ added[1:] @ around))
