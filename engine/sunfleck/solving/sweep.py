"""`sweep`: results over a grid of inputs, with labels."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck import angles, schemes
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.naming import choose, text_form
from sunfleck.basics.quantities import LIGHTS, QUANTITIES, SHARES, SUNLIT, describe
from sunfleck.canopy import Canopy
from sunfleck.canopy.leaf import LEAF_FIELDS, Leaf
from sunfleck.schemes import FourStream, Scheme
from sunfleck.solving.solve import solve_shares

_SOIL = ("soil_albedo", "soil_albedo_direct")
#: Inputs that change the directions or the leaf angles, and so cannot be arrays within one solve.
LOOPED = ("chi", "mu_s")
AXES = ("lai", "mu0", *LEAF_FIELDS, "omega", "sigma", *_SOIL, "clumping", *LOOPED)


def sweep(canopy: Canopy, scheme: Scheme | str = "exact", *, sunlit: bool = False, **axes: ArrayLike) -> xr.Dataset:
    """Solve a canopy for every combination of some inputs.

    Parameters
    ----------
    canopy, scheme
        As for `solve`. The canopy holds single numbers.
    sunlit
        Whether to add ``absorbed_sunlit`` and ``absorbed_shaded``, which take longer.
    **axes
        A list makes a dimension, and a number just sets the input. ``lai`` scales the layers together;
        the leaf inputs set every layer. ``mu0`` is 0.5 unless given.

    Returns
    -------
    xarray.Dataset
        ``albedo``, ``transmittance``, ``absorptance`` and ``soil_absorptance`` over ``light`` and the axes.
    """
    method = schemes.get(scheme)
    given = {choose("sweep axis", name, AXES): values for name, values in {"mu0": 0.5, **axes}.items()}
    order = [choose("sweep axis", name, AXES) for name in dict.fromkeys([*axes, "mu0"])]
    coords = {name: np.asarray(QUANTITIES[name].check(given[name])) for name in order}
    for name, values in coords.items():
        if values.ndim > 1:
            raise ValueError(f"{name} has shape {values.shape}, but a sweep axis must be a number or a list")
    canopy._require_single("a sweep's canopy")

    dims = [name for name, values in coords.items() if values.ndim]
    looped = [name for name in dims if name in LOOPED]
    spread = [name for name in dims if name not in LOOPED]
    settings: dict[str, Values] = {name: float(x) for name, x in coords.items() if not x.ndim}
    settings |= zip(spread, np.ix_(*(coords[name] for name in spread)), strict=True)

    variables = (*SHARES, *SUNLIT) if sunlit else SHARES
    notes: dict[str, None] = {}

    def solved(**own: float) -> Array:
        chosen = settings | own
        result, shares = solve_shares(vary(canopy, chosen), chosen["mu0"], _with_options(method, chosen))
        notes.update(dict.fromkeys(result.notes))
        if sunlit:
            split = [[getattr(light, name) for name in SUNLIT] for light in (result.direct, result.diffuse)]
            shares = np.concatenate([shares, split], axis=1)
        return shares.swapaxes(0, 1)

    if looped:
        data = np.empty((len(variables), len(LIGHTS), *(len(coords[name]) for name in dims)))
        for index in product(*(range(len(coords[name])) for name in looped)):
            place = dict(zip(looped, index, strict=True))
            where = tuple(place.get(name, slice(None)) for name in dims)
            data[:, :, *where] = solved(**{name: float(coords[name][i]) for name, i in place.items()})
    else:
        data = solved()

    return xr.Dataset(
        {name: (("light", *dims), values, describe(name)) for name, values in zip(variables, data, strict=True)},
        {"light": list(LIGHTS)} | {name: ((name,) * x.ndim, x, describe(name)) for name, x in coords.items()},
        {"scheme": str(method), "notes": "\n".join(notes)},
    )


def vary(canopy: Canopy, settings: Mapping[str, Values]) -> Canopy:
    """The canopy with some inputs set in all its layers."""
    if "lai" in settings:
        canopy = canopy.with_lai(settings["lai"])
    if settings.keys() <= {"lai", "mu0", "mu_s"}:
        return canopy
    layers = [
        replace(
            layer,
            leaf=_vary_leaf(layer.leaf, settings),
            clumping=settings.get("clumping", layer.clumping),
            angles=angles.get(text_form("chi", float(settings["chi"]))) if "chi" in settings else layer.angles,
        )
        for layer in canopy.layers
    ]
    return Canopy(layers, *(settings.get(name, getattr(canopy, name)) for name in _SOIL))


def _vary_leaf(leaf: Leaf, settings: Mapping[str, Values]) -> Leaf:
    changes = {field: settings[name] for name, field in LEAF_FIELDS.items() if name in settings}
    if "omega" in settings or "sigma" in settings:
        if "reflectance" in changes or "transmittance" in changes:
            raise ValueError("vary either omega and sigma, or leaf_reflectance and leaf_transmittance")
        omega, sigma = settings.get("omega", leaf.upper.omega), settings.get("sigma", leaf.upper.sigma)
        changes |= {"reflectance": omega * (1 - sigma), "transmittance": omega * sigma}
    return replace(leaf, **changes)


def _with_options(scheme: Scheme, settings: Mapping[str, Values]) -> Scheme:
    if "mu_s" not in settings:
        return scheme
    if not isinstance(scheme, FourStream):
        raise ValueError(f"mu_s belongs to the four-stream scheme, but the scheme is {scheme.name}")
    return FourStream(float(settings["mu_s"]))
