"""What a scheme works out: the totals at the top and the soil, and the light in between."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy


@dataclass(frozen=True)
class Inside:
    """One light at some depths, as a `FormulaScheme` states it. All are shares of the incoming flux.

    Parameters
    ----------
    down : array_like
        The downward flux, without the unscattered beam.
    up : array_like
        The upward flux.
    diffuse_absorption : array_like
        What unit leaf area absorbs of those two.
    beam_absorption : array_like, default 0
        What unit leaf area absorbs of the unscattered beam.
    sunlit_share : array_like, optional
        The share of `diffuse_absorption` that sunlit leaves take. By default Ω exp(−KΩL), or at most 1.
    """

    down: Values
    up: Values
    diffuse_absorption: Values
    beam_absorption: Values = 0.0
    sunlit_share: Values | None = None


Deferred: TypeAlias = Values | Callable[[], Values]
ByDepth: TypeAlias = Callable[[Array], Inside]
Flaws: TypeAlias = Mapping[str, ArrayLike]


@dataclass(frozen=True)
class Shares:
    """Where one light goes, as a `FormulaScheme` states it. All are shares of the incoming flux.

    Parameters
    ----------
    albedo : float or ndarray
        Upward flux at the top, soil included.
    transmittance : float or ndarray
        All downward flux at the soil, unscattered beam included.
    absorptance : float or ndarray, optional
        Absorbed by leaves. By default, whatever the albedo and the soil leave over.
    soil_absorptance : float or ndarray, optional
        Absorbed by the soil. By default, (1 − soil albedo) · transmittance. A scheme with the ability
        ``two-soils`` must give it for the beam.
    absorbed_sunlit : float, ndarray or callable, optional
        Absorbed by sunlit leaves. A scheme with the ability ``sunlit`` must give it. A function of no arguments
        is called only when that is asked for.
    profile : callable, optional
        A function from depths, as true leaf area, to `Inside`. It is called only for a canopy of single numbers.
        A scheme with the ability ``profile`` must give it.
    flaws : dict, optional
        Sentences for the notes, each with the cases that it is true of, as a bool or an array of them.
    """

    albedo: Values
    transmittance: Values
    absorptance: Values | None = None
    soil_absorptance: Values | None = None
    absorbed_sunlit: Deferred | None = None
    profile: ByDepth | None = None
    flaws: Flaws | None = None


class Outcome(NamedTuple):
    """The four shares of both lights, and any notes that arose in reaching them."""

    direct: Shares
    diffuse: Shares
    notes: Sequence[str] = ()
    #: For a scheme that samples: the standard errors, as (light, share).
    standard_errors: Array | None = None

    def flawed(self, night: Array) -> dict[str, Array]:
        """Each flaw that some case has, and which cases. At night the beam has none."""
        found: dict[str, Array] = {}
        for light, shines in ((self.direct, ~night), (self.diffuse, np.ones_like(night))):
            for note, where in (light.flaws or {}).items():
                found[note] = found.get(note, False) | np.logical_and(where, shines)
        return {note: where for note, where in found.items() if where.any()}


class Totals(NamedTuple):
    """The five fluxes from which a result follows. The direct transmittance is `beam` + `direct_scattered`."""

    direct_albedo: Values
    direct_scattered: Values
    beam: Values
    diffuse_albedo: Values
    diffuse_transmittance: Values

    def over_soil(self, canopy: Canopy) -> tuple[Shares, Shares]:
        """Direct and diffuse shares. Leaves absorb the rest (CLM5 technical note, eqs. 3.21 and 3.22)."""
        soil_direct, soil = canopy.soil_albedos
        from_sun = (1 - soil_direct) * self.beam + (1 - soil) * self.direct_scattered
        from_sky = (1 - soil) * self.diffuse_transmittance
        return (
            Shares(self.direct_albedo, self.beam + self.direct_scattered, 1 - self.direct_albedo - from_sun, from_sun),
            Shares(self.diffuse_albedo, self.diffuse_transmittance, 1 - self.diffuse_albedo - from_sky, from_sky),
        )


class Field(NamedTuple):
    """One light by depth. Where a scheme has an `intensity`, it runs from straight down to straight up."""

    #: The unscattered share of the sun's beam, whichever light this is.
    gap: Array
    down: Array
    up: Array
    beam_absorption: Array
    diffuse_absorption: Array
    intensity: Array | None = None
    #: The share of the diffuse absorption that sunlit leaves take, if not the share of leaves that they are.
    sunlit_share: Array | None = None
