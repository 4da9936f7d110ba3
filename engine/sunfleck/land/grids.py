"""`radiation`: a dataset's cells, decoded, sorted by plant type and solved."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr

from sunfleck import schemes
from sunfleck.basics.arrays import Array
from sunfleck.land import cf
from sunfleck.land.plants import Catalogue, Plants
from sunfleck.land.shortwave import shortwave
from sunfleck.land.variables import OPTIONAL, OUTPUTS, REQUIRED
from sunfleck.schemes import Scheme


def radiation(
    inputs: xr.Dataset, scheme: Scheme | str = "sellers", plant_types: Plants | None = None, source: str = "clm5"
) -> xr.Dataset:
    """Find the four albedos, and where the shortwave goes, in every cell of a grid.

    Parameters
    ----------
    inputs : xarray.Dataset
        Variables that broadcast: ``plant_type`` (codes or names), ``lai`` (m²/m²), ``mu0``, ``soil_albedo_vis``,
        ``soil_albedo_nir``, and ``direct_vis``, ``diffuse_vis``, ``direct_nir``, ``diffuse_nir`` in W/m².
        Optional: ``stem_area`` (m²/m²), ``canopy_snow``, ``soil_albedo_direct_vis``, ``soil_albedo_direct_nir``.
        A cell with any input missing is missing in every output.
    scheme : Scheme or str, default "sellers"
        The scheme, or its text form.
    plant_types : dict, optional
        Your own `Plant` or `PlantType` objects, by code or name. They add to or replace those of the `source`.
    source : {"clm5", "ctsm5.4"}, default "clm5"
        The table of plant types.

    Returns
    -------
    xarray.Dataset
        ``albedo_direct_vis``, ``albedo_diffuse_vis``, the same for ``nir``, and ``surface_albedo``;
        ``reflected``, ``canopy_absorbed`` and ``ground_absorbed`` in W/m²; ``leaf_area_index``; and ``notes``
        as CF flags. It is lazy if the inputs are backed by Dask.

    References
    ----------
    .. [1] Qiu et al. (2016), on the generalised radiative transfer scheme in SSiB, section 5.2.
    .. [2] NCAR, Technical Description of the Community Land Model 5.0, "Surface Albedos", eqs. 3.11 and 3.12.

    Examples
    --------
    Bare ground reflects a tenth of the visible light and a fifth of the near-infrared:

    >>> import sunfleck as sf, xarray as xr
    >>> cell = dict(plant_type=0, lai=0, mu0=0.6, soil_albedo_vis=0.1, soil_albedo_nir=0.2)
    >>> light = dict(direct_vis=300, diffuse_vis=100, direct_nir=350, diffuse_nir=50)
    >>> print(f"{sf.land.radiation(xr.Dataset(cell | light)).reflected.item():.1f}")
    120.0
    """
    method, given = schemes.get(scheme), cf.select(inputs)
    catalogue = Catalogue(source, plant_types or {}, cf.flag_codes(given["plant_type"]))
    names = [str(name) for name in given.data_vars]
    outputs = xr.apply_ufunc(
        partial(_solve_chunk, method, catalogue, {name: cf.decoder(name, given[name]) for name in names}),
        *(given[name] for name in names),
        output_core_dims=[[] for _ in OUTPUTS],
        dask="parallelized",
        output_dtypes=[np.int8 if name == "notes" else float for name in OUTPUTS],
        keep_attrs=False,
    )
    widest = max((given[name].dims for name in names), key=len)
    result = xr.Dataset({name: x.assign_attrs(OUTPUTS[name]) for name, x in zip(OUTPUTS, outputs, strict=True)})
    attributes = {"Conventions": "CF-1.10", "source": "Sunfleck", "scheme": str(method), "plant_types": source}
    return result.assign_coords(given.coords).assign_attrs(attributes).transpose(*widest, ...)


def _solve_chunk(
    scheme: Scheme, catalogue: Catalogue, decoders: Mapping[str, cf.Decoder], *arrays: Array
) -> tuple[Array, ...]:
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    cells = {
        name: np.broadcast_to(decoder.decode(np.asarray(values)), shape).ravel()
        for (name, decoder), values in zip(decoders.items(), arrays, strict=True)
    }
    kinds, known = _plant_kinds(cells.pop("plant_type"))
    known &= ~np.isnan(list(cells.values())).any(axis=0)
    if known.any():
        for name, values in cells.items():
            for extreme in (values[known].min(), values[known].max()):
                replace((REQUIRED | OPTIONAL)[name], name=name).check(extreme)

    outputs: dict[str, Array] = {name: np.full(len(known), np.nan) for name in OUTPUTS}
    outputs["notes"] = np.zeros(len(known), dtype=np.int8)
    snowy = cells.get("canopy_snow", np.zeros(len(known))) > 0  # apart, since two faces are slower to solve
    for kind in np.unique(kinds[known]).tolist():
        plant, members = catalogue.find(kind), known & (kinds == kind)
        for chosen in (members & snowy, members & ~snowy):
            if chosen.any():
                solved = shortwave(scheme, plant, {name: x[chosen].astype(float) for name, x in cells.items()})
                for name, values in solved.items():
                    outputs[name][chosen] = values
    return tuple(values.reshape(shape) for values in outputs.values())


def _plant_kinds(kinds: Array) -> tuple[Array, Array]:
    """The codes or names, and where there is one."""
    if kinds.dtype.kind in "OSU":
        names = kinds.astype(str)
        return names, ~np.isin(names, ("", "None", "nan"))
    return kinds, ~np.isnan(kinds)
