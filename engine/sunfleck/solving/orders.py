"""`orders`: the light of a single canopy, by the number of times that it was scattered."""

from __future__ import annotations

import numpy as np
import xarray as xr

from sunfleck.basics.quantities import LIGHTS, describe
from sunfleck.canopy import Canopy
from sunfleck.schemes import SOSA
from sunfleck.solving.solve import single_sun


def orders(canopy: Canopy, mu0: float = 0.5, max_orders: int = SOSA.max_orders) -> xr.Dataset:
    """Split the albedo and transmittance by the number of times that light was scattered, by leaves or soil.

    Parameters
    ----------
    canopy : Canopy
        A canopy of single numbers.
    mu0 : float, default 0.5
        Cosine of the solar zenith angle. At 0 or below, the direct light is NaN.
    max_orders : int, default 2000
        The most orders to follow. It stops sooner once under 1e-7 of the light is left.

    Returns
    -------
    xarray.Dataset
        ``albedo`` and ``transmittance`` over ``light`` and ``order`` (0, 1, 2…), as shares of the incoming flux.
        They sum to the ``sosa`` result.

    References
    ----------
    .. [1] Myneni, Asrar and Kanemasu (1987), Agric. For. Meteorol. 39, 1.

    Examples
    --------
    >>> import sunfleck as sf
    >>> parts = sf.orders(sf.Canopy.uniform(lai=1, leaf=sf.Leaf(0.45, 0.25)), mu0=0.5)
    >>> print(f"{parts.transmittance.sel(light='direct', order=0).item():.4f}")  # the unscattered beam
    0.3679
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
