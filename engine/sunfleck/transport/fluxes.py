"""What a scheme works out: the totals at the top and the soil, and the light in between."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy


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
    absorbed_sunlit : float or ndarray, optional
        Absorbed by sunlit leaves. A scheme with the ability ``sunlit`` must give it.
    """

    albedo: Values
    transmittance: Values
    absorptance: Values | None = None
    soil_absorptance: Values | None = None
    absorbed_sunlit: Values | None = None


class Outcome(NamedTuple):
    """The four shares of both lights, and any notes that arose in reaching them."""

    direct: Shares
    diffuse: Shares
    notes: Sequence[str] = ()
    #: For a scheme that samples: the standard errors, as (light, share).
    standard_errors: Array | None = None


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
