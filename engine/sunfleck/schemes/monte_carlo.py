"""The Monte Carlo benchmark."""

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
from sunfleck.schemes.base import Scheme
from sunfleck.transport.fluxes import Field, Outcome, Totals
from sunfleck.transport.photons import Flights, fly
from sunfleck.transport.tallies import Tally, tally
from sunfleck.transport.turning import is_linear

_PHOTONS = Bounds("photons", low=2, high=5_000_000)
_SEED = Bounds("seed", high=2**53)
_SUN = Bounds("mu0", low=1e-9)
_MOST_FLIGHTS = 20_000  # a photon among white leaves can wander without end


class Path(NamedTuple):
    """A photon's corners, seen from the side with the sun on the left, and its fate.

    `x` and `depth` are in units of leaf area index. `fate` is ``sky``, ``leaf`` or ``soil``.
    """

    x: list[float]
    depth: list[float]
    fate: str


@dataclass(frozen=True)
class MonteCarlo(Scheme):
    """Single photons that meet single leaves in three dimensions, with standard errors.

    It uses neither G nor a scattering kernel, so it is an independent check of every other scheme.

    Parameters
    ----------
    photons : int, default 100000
        How many to follow for each light, from 2 to 5 million.
    seed : int, default 0
        The same seed gives the same result.

    References
    ----------
    .. [1] Myneni, Ross and Asrar (1989), Agric. For. Meteorol. 45, 1, review the method.
    """

    name = "monte-carlo"
    label = "Monte Carlo"
    live = False
    closure = "Single photons meet single leaves in three dimensions. It uses no G-function and no kernel."
    reference = "Myneni, Ross and Asrar (1989) review the method"
    equations = (r"P(\mathrm{hit}) \propto |\hat{s}\cdot\hat{n}|, \quad \mathrm{standard\ error} \propto 1/\sqrt{N}",)
    abilities = Scheme.abilities - {"arrays"}

    photons: int = 100_000
    seed: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "photons", _PHOTONS.check_whole(self.photons))
        object.__setattr__(self, "seed", _SEED.check_whole(self.seed))

    def paths(self, canopy: Canopy, mu0: float = 0.5, light: str = "direct", count: int = 100) -> list[Path]:
        """Follow some photons, and keep their paths.

        Parameters
        ----------
        canopy : Canopy
            A canopy of single numbers.
        mu0 : float, default 0.5
            Cosine of the solar zenith angle.
        light : {"direct", "diffuse"}, default "direct"
            Where the photons come from.
        count : int, default 100
            How many to follow.

        Returns
        -------
        list of named tuples
            Each has the ``x`` and ``depth`` of its corners in units of leaf area index, seen from the side with the
            sun on the left, and its ``fate``: ``sky``, ``leaf`` or ``soil``.
        """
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
        random = np.random.default_rng([self.seed, 1 if mu0 is None else 0])
        return islice(fly(canopy, mu0, count, random), _MOST_FLIGHTS)

    def _law_notes(self, canopy: Canopy) -> list[str]:
        if any(is_linear(x.scattering) and x.scattering.notes(x.leaf, x.angles) for x in canopy.layers):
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


def _lost(*tallies: Tally) -> list[str]:
    share = max(x.unfinished for x in tallies)
    if share < 1e-9:
        return []
    return [f"Monte Carlo gave up on {share:.2g} of the light after {_MOST_FLIGHTS} flights, as if absorbed."]


@lru_cache(maxsize=64)
def _tallies(scheme: MonteCarlo, canopy: Canopy, mu0: float, depths: tuple[float, ...]) -> tuple[Tally, Tally]:
    # How deep each of the sun's photons gets before its first leaf tells what share of a depth is sunlit.
    reach = np.full(scheme.photons, np.inf)
    depth = np.array(depths)
    sun = tally(scheme._flights(canopy, mu0, scheme.photons), canopy, True, depth, reach)
    sky = tally(scheme._flights(canopy, None, scheme.photons), canopy, False, depth, reach)
    return sun, sky
