"""The Monte Carlo benchmark: counts of what becomes of photons."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import LIGHTS, QUANTITIES
from sunfleck.canopy import Canopy
from sunfleck.scattering import Linear
from sunfleck.schemes.base import Scheme
from sunfleck.transport.fluxes import Field, Outcome, Totals
from sunfleck.transport.photons import Flights, fly

_PHOTONS = Bounds("photons", low=2, high=5_000_000)
_SEED = Bounds("seed", high=2**53)
_SUN = Bounds("mu0", low=1e-9)
_MOST_FLIGHTS = 20_000  # a photon among white leaves can wander without end
_WINDOW = 0.05  # absorption at a depth is counted over this much leaf area on each side


class Path(NamedTuple):
    """A photon's corners, seen from the side with the sun on the left, and its fate.

    `x` and `depth` are in units of leaf area index. `fate` is ``sky``, ``leaf`` or ``soil``.
    """

    x: list[float]
    depth: list[float]
    fate: str


class _Tally(NamedTuple):
    albedo: float
    beam: float
    scattered: float
    errors: Array
    absorbed_sunlit: float
    field: Field
    unfinished: float


@dataclass(frozen=True)
class MonteCarlo(Scheme):
    """Follows `photons` photons for each light. The same `seed` gives the same result."""

    name = "monte-carlo"
    label = "Monte Carlo"
    live = False
    closure = "Single photons meet single leaves in three dimensions. It uses no G-function and no kernel."
    reference = "Myneni, Ross and Asrar (1989) review the method"
    equations = (r"P(\mathrm{hit}) \propto |\Omega\cdot n|, \quad \mathrm{standard\ error} \propto 1/\sqrt{N}",)
    abilities = Scheme.abilities - {"arrays"}

    photons: int = 100_000
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "photons", _PHOTONS.check_whole(self.photons))
        object.__setattr__(self, "seed", _SEED.check_whole(self.seed))

    def paths(self, canopy: Canopy, mu0: float = 0.5, light: str = "direct", count: int = 100) -> list[Path]:
        """The paths of `count` photons of ``direct`` or ``diffuse`` light through a single canopy."""
        canopy._require_single("paths")
        count = Bounds("count", high=100_000).check_whole(count)
        direct = choose("light", light, LIGHTS) == "direct"
        sun = (_SUN if direct else QUANTITIES["mu0"]).check_one(mu0)
        # The soil only dims a photon. It ends a path once the weight falls below that path's own draw.
        luck = np.random.default_rng([self.seed, 2]).random(count)
        paths = [Path([0.0], [0.0], "soil") for _ in range(count)]
        x = np.zeros(count)
        for step in self._flights(canopy, sun if direct else None, count):
            x[step.photon] += step.sideways
            corners = (step.escaped | step.on_soil | step.on_leaf) & (step.weight > luck[step.photon])
            for i in np.flatnonzero(corners):
                number = step.photon[i]
                paths[number].x.append(float(x[number]))
                paths[number].depth.append(float(step.end[i]))
                if step.escaped[i] or step.absorbed[i]:
                    paths[number] = paths[number]._replace(fate="sky" if step.escaped[i] else "leaf")
        return paths

    def _flights(self, canopy: Canopy, mu0: float | None, count: int) -> Iterator[Flights]:
        random = np.random.default_rng([self.seed, mu0 is None])
        return islice(fly(canopy, mu0, count, random), _MOST_FLIGHTS)

    def _law_notes(self, canopy: Canopy) -> list[str]:
        if any(isinstance(x.scattering, Linear) and x.scattering.notes(x.leaf, x.angles) for x in canopy.layers):
            return ["Monte Carlo cannot draw from a negative phase function, so it clamps a linear |g| to 1/3."]
        return []

    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        sun, sky = _tallies(self, canopy, float(mu0), ())
        totals = Totals(sun.albedo, sun.scattered, sun.beam, sky.albedo, sky.scattered)
        return Outcome(*totals.over_soil(canopy), _lost(sun, sky), np.array([sun.errors, sky.errors]))

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        return _tallies(self, canopy, float(mu0), ())[0 if direct else 1].absorbed_sunlit

    def _fields(self, canopy: Canopy, mu0: Array, depth: Array) -> tuple[Field, Field, list[str]]:
        sun, sky = _tallies(self, canopy, float(mu0), tuple(depth))
        return sun.field, sky.field, _lost(sun, sky)


def _lost(*tallies: _Tally) -> list[str]:
    share = max(tally.unfinished for tally in tallies)
    if share < 1e-9:
        return []
    return [f"Monte Carlo gave up on {share:.2g} of the light after {_MOST_FLIGHTS} flights, as if absorbed."]


@lru_cache(maxsize=64)
def _tallies(scheme: MonteCarlo, canopy: Canopy, mu0: float, depths: tuple[float, ...]) -> tuple[_Tally, _Tally]:
    # How deep each of the sun's photons gets before its first leaf tells what share of a depth is sunlit.
    reach = np.full(scheme.photons, np.inf)
    depth = np.array(depths)
    return _tally(scheme, canopy, mu0, depth, reach), _tally(scheme, canopy, None, depth, reach)


def _tally(scheme: MonteCarlo, canopy: Canopy, mu0: float | None, depth: Array, reach: Array) -> _Tally:
    """Count one light's photons. The direct light fills in `reach`, and the diffuse light reads it."""
    count = scheme.photons
    escaped, beam, scattered, absorbed, resting = np.zeros((5, count))
    unscattered = np.zeros(count, dtype=bool)
    levels, level_of = np.unique(depth, return_inverse=True)
    crossings = np.zeros((2, len(levels) + 1))
    for step in scheme._flights(canopy, mu0, count):
        in_beam = step.fresh & (mu0 is not None)
        for tally, event in (
            (escaped, step.escaped),
            (beam, step.on_soil & in_beam),
            (scattered, step.on_soil & ~in_beam),
            (absorbed, step.absorbed),
        ):
            tally[step.photon[event]] += step.weight[event]
        resting[step.photon[step.absorbed]] = step.end[step.absorbed]
        unscattered[step.photon[step.absorbed & in_beam]] = True
        reach[step.photon[step.on_leaf & in_beam]] = step.end[step.on_leaf & in_beam]
        if len(levels):
            crossings += _crossings(step, ~in_beam, levels)

    reach.sort()

    def sunlit(at: Array) -> Array:
        return np.asarray(1 - np.searchsorted(reach, at) / count)

    soil_direct, soil = canopy.soil_albedos
    shares = np.array([escaped, beam + scattered, absorbed, (1 - soil_direct) * beam + (1 - soil) * scattered])
    down, up = np.cumsum(crossings, axis=1)[:, level_of] / count
    beam_absorption, diffuse_absorption = (
        _per_leaf_area(canopy, depth, resting, absorbed * kind / count) for kind in (unscattered, ~unscattered)
    )
    return _Tally(
        escaped.mean(),
        beam.mean(),
        scattered.mean(),
        shares.std(axis=1, ddof=1) / np.sqrt(count),
        float(np.mean(absorbed * np.where(unscattered, 1, sunlit(resting)))),
        Field(sunlit(depth), down, up, beam_absorption, diffuse_absorption),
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
