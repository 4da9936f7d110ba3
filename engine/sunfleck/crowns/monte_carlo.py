"""The benchmark among crowns: counting what became of photons."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy, Leaf
from sunfleck.crowns.photons import LOWEST_SUN, MOST_STEPS, Forest, from_sun
from sunfleck.crowns.stand import Planted
from sunfleck.schemes import MonteCarlo
from sunfleck.transport.collisions import lambertian
from sunfleck.transport.fluxes import Outcome, Totals


class _Count(NamedTuple):
    """One light's shares, the standard errors of the four main ones, and the light that was still in flight."""

    albedo: float
    beam: float
    scattered: float
    errors: Array
    unfinished: float
    #: What leaves absorbed of the unscattered beam.
    beam_absorbed: float
    #: Where they absorbed other light: the place, its share of the light, and the sun's azimuth for that photon.
    resting: tuple[Array, Array, Array]


@dataclass(frozen=True)
class AmongCrowns(MonteCarlo):
    """`MonteCarlo`, for a `Planted` canopy."""

    name = "monte-carlo"
    label = "Monte Carlo"

    def notes(self, canopy: Canopy) -> list[str]:
        if any(np.any(np.greater(layer.clumping, 1)) for layer in canopy.layers):
            return ["With a clumping index above 1, photons among crowns give too much to sunlit leaves."]
        return []

    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        sun, sky = (_count(self, cast(Planted, canopy), float(mu0), direct) for direct in (True, False))
        notes = []
        if mu0 < LOWEST_SUN:
            notes.append(f"Monte Carlo raises a sun below mu0 = {LOWEST_SUN} to that, among crowns.")
        if (lost := max(sun.unfinished, sky.unfinished)) > 1e-9:
            notes.append(f"Monte Carlo gave up on {lost:.2g} of the light after {MOST_STEPS} steps, as if absorbed.")
        totals = Totals(sun.albedo, sun.scattered, sun.beam, sky.albedo, sky.scattered)
        return Outcome(*totals.over_soil(canopy), notes, np.array([sun.errors, sky.errors]))

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        """A leaf is sunlit if a ray from it to the sun meets no other."""
        stand = cast(Planted, canopy)
        count = _count(self, stand, float(mu0), direct)
        place, share, azimuth = count.resting
        black = Forest(replace(stand, layers=tuple(replace(x, leaf=Leaf(0, 0)) for x in stand.layers)))
        rays = black.fly(place, -from_sun(max(float(mu0), LOWEST_SUN), azimuth), True, self._random(2))
        seen = np.concatenate([[], *(step.photon[step.escaped] for step in rays)]).astype(int)
        clumping = black.leaves.clumping[black.layer_at(place[:, seen])]
        return count.beam_absorbed + min(float(share[seen] @ clumping), float(share.sum()))

    def _random(self, stream: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])


def _count(method: AmongCrowns, stand: Planted, mu0: float, direct: bool) -> _Count:
    return _counted(method, stand, max(mu0, LOWEST_SUN) if direct else None)


@lru_cache(maxsize=4)  # so that many suns share one sky
def _counted(method: AmongCrowns, stand: Planted, mu0: float | None) -> _Count:
    forest, count, direct = Forest(stand), method.photons, mu0 is not None
    random = method._random(0 if direct else 1)
    # Each photon's sun has a random azimuth, so that no chance row of trees counts for much.
    azimuth = random.uniform(0, 2 * np.pi, count)
    heading = lambertian(-1, count, random) if mu0 is None else from_sun(mu0, azimuth)
    place = np.vstack([random.uniform(0, forest.side, (2, count)), np.full(count, forest.top)])
    place[0].sort()  # neighbours then ask after the same trees, which is a third faster

    escaped, beam, scattered, beam_absorbed, absorbed = np.zeros((5, count))
    for step in islice(forest.fly(place.copy(), heading, direct, random), MOST_STEPS):
        in_beam = step.fresh & direct
        for total, event in (
            (escaped, step.escaped),
            (beam, step.on_soil & in_beam),
            (scattered, step.on_soil & ~in_beam),
            (beam_absorbed, step.absorbed & in_beam),
            (absorbed, step.absorbed & ~in_beam),
        ):
            total[step.photon[event]] += step.weight[event]
        place[:, step.photon[step.absorbed]] = step.end[:, step.absorbed]

    soil_direct, soil = stand.soil_albedos
    in_soil = (1 - soil_direct) * beam + (1 - soil) * scattered
    shares = np.array([escaped, beam + scattered, beam_absorbed + absorbed, in_soil])
    rests = absorbed > 0
    return _Count(
        escaped.mean(),
        beam.mean(),
        scattered.mean(),
        shares.std(axis=1, ddof=1) / np.sqrt(count),
        1 - shares[[0, 2, 3]].mean(axis=1).sum(),
        beam_absorbed.mean(),
        (place[:, rests], absorbed[rests] / count, azimuth[rests]),
    )
