"""What a scheme works out: the totals at the top and the soil, and the light in between."""

from typing import NamedTuple

from sunfleck.basics.arrays import Array, Values


class Totals(NamedTuple):
    """The five fluxes from which a result follows. The direct transmittance is `beam` + `direct_scattered`."""

    direct_albedo: Values
    direct_scattered: Values
    beam: Values
    diffuse_albedo: Values
    diffuse_transmittance: Values
    #: For a scheme that samples: the standard errors, as (light, share).
    standard_errors: Array | None = None


class Field(NamedTuple):
    """One light by depth. Where a scheme has an `intensity`, it runs from straight down to straight up."""

    sunlit_share: Array
    down: Array
    up: Array
    beam_absorption: Array
    diffuse_absorption: Array
    intensity: Array | None = None
