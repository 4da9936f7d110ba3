"""Reading a dataset by the CF conventions: its names, units, valid ranges and flags. There is no physics here."""

import re
import warnings
from typing import NamedTuple

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import plain
from sunfleck.files.table import is_irradiance
from sunfleck.land.variables import FLUX, OPTIONAL, REQUIRED

_ALSO_NAMED = {
    "lai": ("leaf_area_index",),
    "plant_type": ("pft",),
    "stem_area": ("stem_area_index", "sai"),
    "mu0": ("coszen",),
}
_NETCDF_FILL = 9e36  # what NetCDF leaves in a float that was never written


def select(inputs: xr.Dataset) -> xr.Dataset:
    """The variables that `radiation` reads, under its own names."""
    present = {plain(str(name)): name for name in inputs.variables}
    found = {
        name: next((present[x] for x in map(plain, (name, *_ALSO_NAMED.get(name, ()))) if x in present), None)
        for name in ("plant_type", *REQUIRED, *OPTIONAL)
    }
    for word, name in (("snow", "canopy_snow"), ("stem", "stem_area")):
        if found[name] is None and (unused := [str(x) for key, x in present.items() if word in key]):
            warnings.warn(f"{unused[0]} is not used. Did you mean {name}?", stacklevel=3)
    inputs = inputs.set_coords([x for key, x in present.items() if key in ("lat", "lon", "latitude", "longitude")])
    if lacking := [name for name, own in found.items() if own is None and name not in OPTIONAL]:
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


def flag_codes(variable: xr.DataArray) -> dict[int, str] | None:
    """What each code means, if the variable has ``flag_values`` and ``flag_meanings``."""
    attributes = variable.attrs
    if "flag_meanings" not in attributes or "flag_values" not in attributes:
        return None
    listed = " ".join(map(str, np.ravel(attributes["flag_values"])))  # some files give them as one string
    codes = [round(float(x)) for x in re.findall(r"-?\d+\.?\d*", listed)]
    return dict(zip(codes, str(attributes["flag_meanings"]).split(), strict=False))


class Decoder(NamedTuple):
    """A variable's values are missing outside `low` to `high`, and otherwise count as `factor` times themselves."""

    low: float
    high: float
    factor: float

    def decode(self, values: Array) -> Array:
        """Numbers in our units, with NaN where they are missing. Text passes through."""
        if values.dtype.kind not in "fiub":
            return values
        return np.where((values < self.low) | (values > self.high), np.nan, values * self.factor)


def decoder(name: str, variable: xr.DataArray) -> Decoder:
    """How to read a variable, from its attributes. It looks at no values, so lazy data stay lazy."""
    if name != "plant_type" and variable.dtype.kind not in "fiub":
        raise ValueError(f"{name} holds text or dates, but must hold numbers")
    attributes, packing = variable.attrs, variable.encoding
    units = str(attributes.get("units", "")).strip()
    if units and REQUIRED.get(name) is FLUX and not is_irradiance(units):
        raise ValueError(f"{name} is in {units}, but must be in W m-2")
    ends = attributes.get("valid_range", [attributes.get("valid_min", -np.inf), attributes.get("valid_max", np.inf)])
    low, high = np.sort(np.array(ends, dtype=float) * packing.get("scale_factor", 1) + packing.get("add_offset", 0))
    if "scale_factor" in packing:  # unpacking rounds
        low, high = low - abs(packing["scale_factor"]) / 2, high + abs(packing["scale_factor"]) / 2
    return Decoder(low, min(high, _NETCDF_FILL), 0.01 if units in ("%", "percent") else 1)
