"""Counting what became of photons."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy
from sunfleck.transport.fluxes import Field
from sunfleck.transport.photons import Flights
from sunfleck.transport.sunlit import sunlit_share

_WINDOW = 0.05  # absorption at a depth is counted over this much leaf area on each side


class Tally(NamedTuple):
    """One light's shares, with the standard errors of the four main ones, and the light that was still in flight."""

    albedo: float
    beam: float
    scattered: float
    errors: Array
    absorbed_sunlit: float
    field: Field
    unfinished: float


def tally(flights: Iterable[Flights], canopy: Canopy, direct: bool, depth: Array, reach: Array) -> Tally:
    """Count one light's photons. The direct light fills in `reach`, and the diffuse light reads it."""
    count = len(reach)
    escaped, beam, scattered, absorbed, resting = np.zeros((5, count))
    unscattered = np.zeros(count, dtype=bool)
    levels, level_of = np.unique(depth, return_inverse=True)
    crossings = np.zeros((2, len(levels) + 1))
    for step in flights:
        in_beam = step.fresh & direct
        for total, event in (
            (escaped, step.escaped),
            (beam, step.on_soil & in_beam),
            (scattered, step.on_soil & ~in_beam),
            (absorbed, step.absorbed),
        ):
            total[step.photon[event]] += step.weight[event]
        resting[step.photon[step.absorbed]] = step.end[step.absorbed]
        unscattered[step.photon[step.absorbed & in_beam]] = True
        reach[step.photon[step.on_leaf & in_beam]] = step.end[step.on_leaf & in_beam]
        if len(levels):
            crossings += _crossings(step, ~in_beam, levels)

    reach.sort()

    def gap(at: Array) -> Array:
        return np.asarray(1 - np.searchsorted(reach, at) / count)

    sunlit = sunlit_share(canopy._clumping_at(resting), gap(resting))
    soil_direct, soil = canopy.soil_albedos
    shares = np.array([escaped, beam + scattered, absorbed, (1 - soil_direct) * beam + (1 - soil) * scattered])
    down, up = np.cumsum(crossings, axis=1)[:, level_of] / count
    beam_absorption, diffuse_absorption = (
        _per_leaf_area(canopy, depth, resting, absorbed * kind / count) for kind in (unscattered, ~unscattered)
    )
    return Tally(
        escaped.mean(),
        beam.mean(),
        scattered.mean(),
        shares.std(axis=1, ddof=1) / np.sqrt(count),
        float(np.mean(absorbed * np.where(unscattered, 1, sunlit))),
        Field(gap(depth), down, up, beam_absorption, diffuse_absorption),
        1 - shares[[0, 2, 3]].mean(axis=1).sum(),
    )


def _crossings(step: Flights, counted: Array, levels: Array) -> Array:
    """Steps in the downward and upward flux from level to level, for flights that pass them."""
    first = np.searchsorted(levels, np.minimum(step.start, step.end))
    # A flight covers its top but not its bottom, so that none is counted twice; the soil closes the last.
    bottom = np.maximum(step.start, step.end)
    last = np.where(step.on_soil | step.off_soil, len(levels), np.searchsorted(levels, bottom))
    size = len(levels) + 1
    return np.array(
        [
            np.bincount(first, weight, size) - np.bincount(last, weight, size)
            for weight in (step.weight * (counted & ~step.rising), step.weight * (counted & step.rising))
        ]
    )


def _per_leaf_area(canopy: Canopy, depth: Array, resting: Array, weight: Array) -> Array:
    if not len(depth):
        return depth
    owner, within = canopy._locate(depth)
    lai = np.array([layer.lai for layer in canopy.layers])[owner]
    top, bottom = depth - np.minimum(within, _WINDOW), depth + np.minimum(lai - within, _WINDOW)
    order = np.argsort(resting)
    above = np.concatenate([[0], np.cumsum(weight[order])])[np.searchsorted(resting[order], [top, bottom])]
    return np.asarray((above[1] - above[0]) / np.maximum(bottom - top, 1e-300))
