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
from sunfleck.canopy.leaf import LEAF_FIELDS, Face, Leaf
from sunfleck.schemes import FourStream, Scheme
from sunfleck.solving.solve import require_canopy, solve_shares

_SOIL = ("soil_albedo", "soil_albedo_direct")
#: Inputs that change the directions or the leaf angles, and so cannot be arrays within one solve.
LOOPED = ("chi", "mu_s")
AXES = ("lai", "mu0", *LEAF_FIELDS, "omega", "sigma", *_SOIL, "clumping", *LOOPED)


def sweep(canopy: Canopy, scheme: Scheme | str = "exact", *, sunlit: bool = False, **axes: ArrayLike) -> xr.Dataset:
    """Solve a canopy for every combination of some inputs.

    Parameters
    ----------
    canopy : Canopy
        A canopy of single numbers.
    scheme : Scheme or str, default "exact"
        A scheme or its text form.
    sunlit : bool, default False
        Whether to add ``absorbed_sunlit`` and ``absorbed_shaded``, which take longer.
    **axes : array_like
        A list makes a dimension, and a number just sets the input.

        - ``lai`` (m²/m²) scales the layers together. ``mu0`` is 0.5 unless given.
        - ``leaf_reflectance``, ``leaf_transmittance``, ``underside_reflectance``, ``underside_transmittance``,
          ``clumping`` and ``chi`` set every layer.
        - ``omega`` (ρ + τ) and ``sigma`` (τ/ω) set every layer's upper face. An underside that differs moves by
          the same amount, as far as 0 or 1.
        - ``soil_albedo`` and ``soil_albedo_direct`` set the soil, and ``mu_s`` the four-stream's sector edge.

    Returns
    -------
    xarray.Dataset
        ``albedo``, ``transmittance``, ``absorptance`` and ``soil_absorptance`` over ``light`` and the axes, as
        shares of the incoming flux. The scheme and the notes are in its attributes.

    Examples
    --------
    >>> import sunfleck as sf
    >>> maps = sf.sweep(sf.Canopy.uniform(3, sf.Leaf(0, 0)), lai=[1, 2, 4], mu0=[0.5, 1])
    >>> print(f"{maps.transmittance.sel(light='direct', lai=2, mu0=1).item():.4f}")  # Beer's law gives 1/e
    0.3679
    """
    method = schemes.get(scheme)
    given = {choose("sweep axis", name, AXES): values for name, values in {"mu0": 0.5, **axes}.items()}
    order = [choose("sweep axis", name, AXES) for name in dict.fromkeys([*axes, "mu0"])]
    coords = {name: np.asarray(QUANTITIES[name].check(given[name])) for name in order}
    for name, values in coords.items():
        if values.ndim > 1:
            raise ValueError(f"{name} has shape {values.shape}, but a sweep axis must be a number or a list")
    require_canopy(canopy)._require_single("a sweep's canopy")

    dims = [name for name, values in coords.items() if values.ndim]
    looped = [name for name in dims if name in LOOPED]
    spread = [name for name in dims if name not in LOOPED]
    settings: dict[str, Values] = {name: float(x) for name, x in coords.items() if not x.ndim}
    settings |= zip(spread, np.ix_(*(coords[name] for name in spread)), strict=True)

    variables = (*SHARES, *SUNLIT) if sunlit else SHARES
    notes: dict[str, None] = {}
    if settings.keys() & {"omega", "sigma"} and any(layer.leaf.two_faced for layer in canopy.layers):
        notes["ω and σ are the upper face's. The underside's move by the same amounts, as far as 0 or 1."] = None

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
        {"light": list(LIGHTS)} | {name: ([name] if x.ndim else [], x, describe(name)) for name, x in coords.items()},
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
        leaf = shifted(leaf, *_shifts(leaf, settings))
    return replace(leaf, **changes)


def _shifts(leaf: Leaf, settings: Mapping[str, Values]) -> tuple[Values, Values]:
    """How far the settings move the upper face's ω and σ."""
    omega, sigma = leaf.upper.omega, leaf.upper.sigma
    return settings.get("omega", omega) - omega, settings.get("sigma", sigma) - sigma


def shifted(leaf: Leaf, d_omega: Values, d_sigma: Values) -> Leaf:
    """The leaf with ω and σ of both faces moved by the same amounts, as far as 0 or 1.

    A sweep and a sensitivity study both vary a leaf this way.
    """

    def moved(face: Face) -> Face:
        omega, sigma = np.clip(face.omega + d_omega, 0, 1), np.clip(face.sigma + d_sigma, 0, 1)
        return Face(reflectance=omega * (1 - sigma), transmittance=omega * sigma)

    return Leaf(*moved(leaf.upper), *moved(leaf.lower)) if leaf.two_faced else Leaf(*moved(leaf.upper))


def _with_options(scheme: Scheme, settings: Mapping[str, Values]) -> Scheme:
    if "mu_s" not in settings:
        return scheme
    if not isinstance(scheme, FourStream):
        raise ValueError(f"mu_s belongs to the four-stream scheme, but the scheme is {scheme.name}")
    return replace(scheme, mu_s=float(settings["mu_s"]))
