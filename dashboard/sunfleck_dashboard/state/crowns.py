"""A scenario's leaves in crowns, and how far an even canopy is from that. The Crowns page and lessons share these."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.schemes import Scheme
from sunfleck_dashboard import results
from sunfleck_dashboard.failures import blamed_on, require_finite
from sunfleck_dashboard.state.scenario import Scenario


@lru_cache(maxsize=64)
def stand_of(scenario: Scenario) -> sf.crowns.Stand:
    """The crowns take the place of the canopy's clumping index, so fitting that index never moves the stand."""
    crowns = scenario.crowns
    return sf.crowns.Stand(scenario.with_clumping(1.0).canopy, crowns.cover, crowns.radius, crowns.depth, crowns.height)


@lru_cache(maxsize=256)
def _solved(stand: sf.crowns.Stand, mu0: float) -> sf.Result:
    return sf.crowns.solve(stand, mu0)


def solved(scenario: Scenario) -> sf.Result:
    return _solved(stand_of(scenario), scenario.mu0)


def shares(scenario: Scenario) -> Array:
    """The stand's `results.FATES`, under this sun and sky."""
    return results.fates(solved(scenario), scenario.diffuse_fraction)


def even_errors(scenario: Scenario, scheme: str = "") -> Array:
    """The scenario's even canopy, with whatever clumping index it has, less the stand."""
    return results.fates(results.point(scenario, scheme), scenario.diffuse_fraction) - shares(scenario)


def largest(errors: Array) -> float:
    return float(np.abs(errors).max())


class Index(NamedTuple):
    """A clumping index, and the largest error that it leaves in a share."""

    value: float
    error: float


@lru_cache(maxsize=256)
def _fitted(stand: sf.crowns.Stand, mu0: float, diffuse_fraction: float, scheme: Scheme) -> float:
    index = float(sf.crowns.best_clumping(stand, mu0, scheme, diffuse_fraction=diffuse_fraction).clumping)
    require_finite(index)
    return index


def best_index(scenario: Scenario) -> Index:
    """The best for the chosen scheme, rounded to a step of the slider. The error is that of this very number."""
    with blamed_on(scenario.scheme):
        fitted = _fitted(stand_of(scenario), scenario.mu0, scenario.diffuse_fraction, scenario.solver())
    index = round(fitted, 2)
    return Index(index, largest(even_errors(scenario.with_clumping(index))))
