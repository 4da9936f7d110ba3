"""`orders`: the light of a single canopy, by the number of times that it was scattered."""

from __future__ import annotations

import numpy as np
import xarray as xr

from sunfleck.basics.quantities import LIGHTS, describe
from sunfleck.canopy import Canopy
from sunfleck.schemes import SOSA
from sunfleck.solving.solve import single_sun


def orders(canopy: Canopy, mu0: float = 0.5, max_orders: int = SOSA.max_orders) -> xr.Dataset:
    """The part of the albedo and transmittance that was scattered 0, 1, 2… times, by leaves or soil.

    The parts sum to the ``sosa`` result. The canopy holds single numbers.
    """
    method = SOSA(max_orders)
    sun, night = single_sun("a sum of orders", canopy, mu0)
    followed = method._follow(canopy, sun)
    parts = np.array([followed.albedo.T, followed.transmittance.T])
    parts[1, 0, 0] += followed.beam
    if night:
        parts[:, 0] = np.nan
    return xr.Dataset(
        {
            name: (("light", "order"), x, describe(name))
            for name, x in zip(("albedo", "transmittance"), parts, strict=True)
        },
        {"light": list(LIGHTS), "order": np.arange(parts.shape[-1])},
        {"scheme": str(method), "notes": "\n".join(method._notes(canopy) + method._unfinished(followed))},
    )
