"""The call that a land model makes, on xarray data (after Qiu et al. 2016, section 5.2).

This is shortwave radiation only. Water, heat and carbon are outside the project.
"""

import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import xarray as xr

from sunfleck import presets, schemes
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.naming import choose, plain
from sunfleck.basics.quantities import QUANTITIES, Quantity
from sunfleck.canopy import Canopy, Layer
from sunfleck.canopy.leaf import BANDS, SHORT_BANDS, Leaf
from sunfleck.files.table import is_irradiance
from sunfleck.presets import PlantType
from sunfleck.schemes import Scheme
from sunfleck.solving.solve import solve

_SHORT = tuple(SHORT_BANDS)
_FLUX = Quantity("", "", "", "", "W/m²", low=-1e-3, high=3000)  # archived fluxes can be rounded just below 0
_INPUTS = {
    "lai": QUANTITIES["lai"],
    "mu0": QUANTITIES["mu0"],
    **{f"soil_albedo_{band}": QUANTITIES["soil_albedo"] for band in _SHORT},
    **{f"{light}_{band}": _FLUX for light in ("direct", "diffuse") for band in _SHORT},
}
_OPTIONAL = {
    "stem_area": QUANTITIES["lai"],
    "canopy_snow": QUANTITIES["snow"],
    **{f"soil_albedo_direct_{band}": QUANTITIES["soil_albedo"] for band in _SHORT},
}
_ALSO_NAMED = {
    "lai": ("leaf_area_index",),
    "plant_type": ("pft",),
    "stem_area": ("stem_area_index", "sai"),
    "mu0": ("coszen",),
}
_NETCDF_FILL = 9e36  # what NetCDF leaves in a float that was never written
_SIMPLIFIED, _UNPHYSICAL, _SUN_DOWN = 1, 2, 4


def _attributes(long_name: str, units: str = "1", standard_name: str = "") -> dict[str, object]:
    return {"long_name": long_name, "units": units} | ({"standard_name": standard_name} if standard_name else {})


OUTPUTS: dict[str, dict[str, object]] = {
    **{
        f"albedo_{light}_{short}": _attributes(f"surface albedo for {light} {band} light")
        for short, band in SHORT_BANDS.items()
        for light in ("direct", "diffuse")
    },
    "surface_albedo": _attributes("albedo of canopy and ground together", standard_name="surface_albedo"),
    "reflected": _attributes("reflected shortwave", "W m-2", "surface_upwelling_shortwave_flux_in_air"),
    "canopy_absorbed": _attributes("shortwave absorbed by leaves, stems and their snow", "W m-2"),
    "ground_absorbed": _attributes("shortwave absorbed by the ground", "W m-2"),
    "leaf_area_index": _attributes("leaf area index", standard_name="leaf_area_index"),
    "notes": {
        "long_name": "what the scheme has to say of the cell",
        "flag_masks": np.array([_SIMPLIFIED, _UNPHYSICAL, _SUN_DOWN], dtype=np.int8),
        "flag_meanings": "input_simplified_or_clamped result_unphysical sun_below_horizon",
    },
}


class Plant(NamedTuple):
    """A plant type of your own: its canopy in each band, and its stems' optics in each.

    The canopies give the layers and their shares of the leaf area; their total LAI and soil are not used.
    Without `stems`, stems look like the leaves.
    """

    visible: Canopy
    near_infrared: Canopy
    stems: tuple[Leaf, Leaf] | None = None


Plants: TypeAlias = Mapping[int | str, Plant | PlantType]


def layered(plant: PlantType, *angles: str) -> Plant:
    """A preset plant type in equal layers with these leaf angles, top first."""
    visible, near_infrared = (
        Canopy([Layer(1, plant.leaf(band), x) for x in angles or [plant.angles]]) for band in BANDS
    )
    return Plant(visible, near_infrared, (plant.stem(BANDS[0]), plant.stem(BANDS[1])))


class _Catalogue:
    """Plant types by code or name. Code 0 is bare ground, and 1, 2… follow the source's table."""

    def __init__(self, source: str, own: Plants, attributes: Mapping[str, object]) -> None:
        table = presets.plant_types(source)
        self._plants: dict[str, Plant | PlantType | None] = {"bare ground": None, **{x.name: x for x in table}}
        self._codes = dict(enumerate(self._plants))
        if "flag_meanings" in attributes and "flag_values" in attributes:
            codes = [
                round(float(x))
                for x in re.findall(r"-?\d+\.?\d*", " ".join(map(str, np.ravel(np.asarray(attributes["flag_values"])))))
            ]
            self._codes = dict(zip(codes, str(attributes["flag_meanings"]).split(), strict=False))
        for key, plant in own.items():
            name = key if isinstance(key, str) else self._codes.setdefault(int(key), f"type {key}")
            self._plants[next((known for known in self._plants if plain(known) == plain(name)), name)] = plant

    def __call__(self, key: object) -> Plant | None:
        if not isinstance(key, str):
            if key not in self._codes:
                raise ValueError(f"plant_type is {key:g}, but must be one of {', '.join(map(str, self._codes))}")
            key = self._codes[key]
        plant = self._plants[choose("plant type", key, self._plants)]
        return layered(plant) if isinstance(plant, PlantType) else plant


def radiation(
    inputs: xr.Dataset, scheme: Scheme | str = "sellers", plant_types: Plants | None = None, source: str = "clm5"
) -> xr.Dataset:
    """The four albedos, and where the shortwave goes, in every cell. Dask-backed inputs give a lazy result.

    Parameters
    ----------
    inputs
        Variables that broadcast: ``plant_type`` (codes or names), ``lai``, ``mu0``, ``soil_albedo_vis``,
        ``soil_albedo_nir``, and ``direct_vis``, ``diffuse_vis``, ``direct_nir``, ``diffuse_nir`` in W/m².
        Optional: ``stem_area``, ``canopy_snow``, ``soil_albedo_direct_vis``, ``soil_albedo_direct_nir``.
        A cell with any input missing is missing in every output.
    plant_types
        Your own plant types, by code or name. They add to or replace those of the `source`.
    source
        ``clm5`` or ``ctsm5.4``.
    """
    method, given = schemes.get(scheme), select(inputs)
    catalogue = _Catalogue(source, plant_types or {}, given["plant_type"].attrs)
    names = [str(name) for name in given.data_vars]
    outputs = xr.apply_ufunc(
        partial(_cells, method, catalogue, {name: _reading(name, given[name]) for name in names}),
        *(given[name] for name in names),
        output_core_dims=[[]] * len(OUTPUTS),
        dask="parallelized",
        output_dtypes=[float] * (len(OUTPUTS) - 1) + [np.int8],
        keep_attrs=False,
    )
    widest = max((given[name].dims for name in names), key=len)
    result = xr.Dataset({name: x.assign_attrs(OUTPUTS[name]) for name, x in zip(OUTPUTS, outputs, strict=True)})
    attributes = {"Conventions": "CF-1.10", "source": "Sunfleck", "scheme": str(method), "plant_types": source}
    return result.assign_coords(given.coords).assign_attrs(attributes).transpose(*widest, ...)


def select(inputs: xr.Dataset) -> xr.Dataset:
    """The variables that `radiation` reads, under its own names."""
    present = {plain(str(name)): name for name in inputs.variables}
    found = {
        name: next((present[x] for x in map(plain, (name, *_ALSO_NAMED.get(name, ()))) if x in present), None)
        for name in ("plant_type", *_INPUTS, *_OPTIONAL)
    }
    for word, name in (("snow", "canopy_snow"), ("stem", "stem_area")):
        if found[name] is None and (unused := [str(x) for key, x in present.items() if word in key]):
            warnings.warn(f"{unused[0]} is not used. Did you mean {name}?", stacklevel=3)
    inputs = inputs.set_coords([x for key, x in present.items() if key in ("lat", "lon", "latitude", "longitude")])
    if lacking := [name for name, own in found.items() if own is None and name not in _OPTIONAL]:
        raise ValueError(f"the inputs lack {', '.join(lacking)}; they have {', '.join(map(str, inputs.data_vars))}")
    # An input may be a dimension's coordinate, as plant_type often is.
    dims = {name: f"{name}_index" for name, own in found.items() if own == name and name in inputs.dims}
    inputs = inputs.rename(dims)
    variables = {
        name: inputs[dims.get(name, own)].variable.to_base_variable() for name, own in found.items() if own is not None
    }
    used = {dim for variable in variables.values() for dim in variable.dims}
    coords = {name: x.variable for name, x in inputs.coords.items() if name not in variables and set(x.dims) <= used}
    return xr.Dataset(variables, coords)


class _Reading(NamedTuple):
    """A variable's values are missing outside `low` to `high`, and otherwise count as `factor` times themselves."""

    low: float
    high: float
    factor: float


def _reading(name: str, variable: xr.DataArray) -> _Reading:
    if name != "plant_type" and variable.dtype.kind not in "fiub":
        raise ValueError(f"{name} holds text or dates, but must hold numbers")
    attributes, packing = variable.attrs, variable.encoding
    units = str(attributes.get("units", "")).strip()
    if units and _INPUTS.get(name) is _FLUX and not is_irradiance(units):
        raise ValueError(f"{name} is in {units}, but must be in W m-2")
    ends = attributes.get("valid_range", [attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)])
    low, high = np.sort(np.array(ends, dtype=float) * packing.get("scale_factor", 1) + packing.get("add_offset", 0))
    if "scale_factor" in packing:  # unpacking rounds
        low, high = low - abs(packing["scale_factor"]) / 2, high + abs(packing["scale_factor"]) / 2
    return _Reading(low, min(high, _NETCDF_FILL), 0.01 if units in ("%", "percent") else 1)


def _cells(scheme: Scheme, catalogue: _Catalogue, readings: dict[str, _Reading], *arrays: Array) -> tuple[Array, ...]:
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    cells = {}
    for (name, (low, high, factor)), values in zip(readings.items(), map(np.asarray, arrays), strict=True):
        if values.dtype.kind in "fiub":
            values = np.where((values < low) | (values > high), np.nan, values * factor)
        cells[name] = np.broadcast_to(values, shape).ravel()
    kinds = cells.pop("plant_type")
    known = kinds == kinds
    if kinds.dtype.kind in "OSU":
        kinds = kinds.astype(str)
        known &= ~np.isin(kinds, ("", "None"))
    known &= ~np.isnan(list(cells.values())).any(axis=0)
    for name, values in cells.items():
        if known.any():
            for extreme in (values[known].min(), values[known].max()):
                replace((_INPUTS | _OPTIONAL)[name], name=name).check(extreme)

    out = np.full((len(OUTPUTS), len(known)), np.nan)
    out[-1] = 0
    snowy = cells.get("canopy_snow", np.zeros(len(known))) > 0  # apart, since two faces are slower to solve
    for kind in np.unique(kinds[known]).tolist():
        plant, members = catalogue(kind), known & (kinds == kind)
        for chosen in (members & snowy, members & ~snowy):
            if chosen.any():
                out[:, chosen] = list(
                    _one_plant(scheme, plant, {name: x[chosen].astype(float) for name, x in cells.items()})
                )
    return *out[:-1].reshape(len(OUTPUTS) - 1, *shape), out[-1].reshape(shape).astype(np.int8)


def _one_plant(scheme: Scheme, plant: Plant | None, cells: dict[str, Array]) -> Iterator[Array]:
    """The outputs, in their order."""
    day = cells["mu0"] > 0
    fluxes, notes = np.zeros((3, len(day))), _SUN_DOWN * ~day
    for band, short in enumerate(_SHORT):
        canopy = _canopy(plant, band, cells)
        result = solve(canopy, np.where(day, cells["mu0"], 1), scheme)
        sun, sky = (np.array([x.albedo, x.absorptance, x.soil_absorptance]) for x in (result.direct, result.diffuse))
        fluxes += cells[f"direct_{short}"] * np.where(day, sun, sky) + cells[f"diffuse_{short}"] * sky
        notes |= _SIMPLIFIED * bool(scheme._notes(canopy)) | _UNPHYSICAL * ((sun < 0) & day | (sky < 0)).any(axis=0)
        yield from (np.where(day, sun[0], np.nan), sky[0])
    incoming = fluxes.sum(axis=0)
    yield from (fluxes[0] / np.where(incoming > 0, incoming, np.nan), *fluxes, cells["lai"], notes)


def _canopy(plant: Plant | None, band: int, cells: dict[str, Array]) -> Canopy:
    soil = cells[f"soil_albedo_{_SHORT[band]}"], cells.get(f"soil_albedo_direct_{_SHORT[band]}")
    if plant is None:
        return Canopy([Layer(0, Leaf(0, 0))], *soil)
    area = cells["lai"] + cells.get("stem_area", 0)
    woody: Values = cells["stem_area"] / np.where(area > 0, area, 1) if "stem_area" in cells else 0.0
    stem = plant.stems[band] if plant.stems else None

    def optics(leaf: Leaf) -> Leaf:
        if stem and np.any(woody):  # mixed by area, as in CLM
            faces = zip((*leaf.upper, *leaf.lower), (*stem.upper, *stem.lower), strict=True)
            mixed = [own + woody * (bark - own) for own, bark in faces]
            leaf = Leaf(*mixed[: 4 if leaf.two_faced or stem.two_faced else 2])
        snow = cells.get("canopy_snow", 0.0)
        return leaf.with_snow(snow, BANDS[band]) if np.any(snow) else leaf

    layers = (plant.visible, plant.near_infrared)[band].with_lai(area).layers
    return Canopy([replace(layer, leaf=optics(layer.leaf)) for layer in layers], *soil)
