"""A variable's values by the NetCDF and CF conventions: units, packing, fill values, valid ranges and flags.

xarray may or may not have unpacked a variable, and either way leaves unwritten cells and valid ranges to us.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.files.cells import is_irradiance
from sunfleck.land.variables import DENSEST, FLUX, INPUTS

#: What NetCDF leaves in an integer that was never written, if the variable has no _FillValue.
_UNWRITTEN = {
    **{"i1": -127, "i2": -32767, "i4": 1 - 2**31, "i8": 2 - 2**63},
    **{"u1": 255, "u2": 65535, "u4": 2**32 - 1, "u8": 2**64 - 2},
}
_HUGE = 9e35  # an unwritten float is 9.97e36, and CLM's special value 1e36
_SINGLE = 2e-7  # the rounding of single precision
_PACKING = ("scale_factor", "add_offset", "_Unsigned", "_FillValue", "missing_value")


def unit(variable: xr.Variable) -> str:
    return str(variable.attrs.get("units", "")).strip()


def has_dimension(variable: xr.Variable) -> bool:
    """Whether the unit is a depth, a mass, a rate, an angle or a flux, and so not that of a share or an area index."""
    pattern = r"[mc]?m|[mc]?m ?(h2o)? ?(/ ?s|s\W*1)|k?g ?[cn]?\b.*|deg.*|rad(ians?)?|k"
    return bool(re.fullmatch(pattern, unit(variable).casefold())) or is_irradiance(unit(variable))


def reference(variable: xr.Variable, attribute: str) -> str:
    """An attribute that names other variables, which xarray may have moved to the encoding."""
    return str(variable.attrs.get(attribute, variable.encoding.get(attribute, "")))


def spelt_out(variable: xr.Variable) -> xr.Variable:
    """Names in place of an array of their letters, which xarray does not always join."""
    if variable.dtype != "S1" or not variable.ndim or "char_dim_name" in variable.encoding:
        return variable
    letters = np.ascontiguousarray(variable.values)
    return xr.Variable(variable.dims[:-1], letters.view(f"S{letters.shape[-1]}")[..., 0], variable.attrs)


def flag_codes(variable: xr.Variable) -> dict[int, str] | None:
    """What each code means, if the variable has ``flag_values`` and ``flag_meanings``."""
    attributes = variable.attrs
    if "flag_meanings" not in attributes or "flag_values" not in attributes:
        return None
    codes = [round(_as_stored(x, variable)) for x in _numbers(attributes["flag_values"])]
    return dict(zip(codes, " ".join(np.ravel(attributes["flag_meanings"])).split(), strict=False))


def _numbers(attribute: Any) -> list[float]:
    if np.asarray(attribute).dtype.kind in "fiu":
        return [float(x) for x in np.ravel(attribute)]
    text = " ".join(map(str, np.ravel(attribute)))  # some files give their numbers as one string
    return [float(x) for x in re.findall(r"-?\d+\.?\d*(?:[eE][-+]?\d+)?", text)]


def _storage(variable: xr.Variable) -> dict[str, Any]:
    return {"dtype": variable.dtype, **variable.encoding, **{k: x for k, x in variable.attrs.items() if k in _PACKING}}


def _wrap(variable: xr.Variable) -> float:
    """What to add to a negative integer of a variable that is marked ``_Unsigned``, or else 0."""
    storage = _storage(variable)
    stored = np.dtype(storage["dtype"])
    return 256.0**stored.itemsize if stored.kind == "i" and str(storage.get("_Unsigned")).lower() == "true" else 0


def _as_stored(number: float, variable: xr.Variable) -> float:
    return number + _wrap(variable) if number < 0 else number


@dataclass(frozen=True)
class Decoder:
    """How to read a variable's values. `fills`, `unwritten`, `low` and `high` are numbers as the file stores them."""

    scale: float = 1
    offset: float = 0
    wrap: float = 0
    #: Whether the values are still as the file stores them.
    raw: bool = False
    whole: bool = False
    fills: tuple[float, ...] = ()
    unwritten: float | None = None
    #: A byte's default fill that is taken for a value.
    doubtful: float | None = None
    low: float = -np.inf
    high: float = np.inf
    #: From the file's unit to ours.
    factor: float = 1
    #: How far rounding can have moved a value, in our unit.
    rounding: float = 0

    def decode(self, values: Array) -> tuple[Array, dict[str, Array], bool]:
        """The values in our unit, where they are missing for each reason, and whether any is `doubtful`."""
        if values.dtype.kind not in "fiub":
            names = np.char.strip(values.astype(str))
            return names, {"is missing": np.isin(names, ("", "None", "nan"))}, False
        stored = values = values.astype(float)
        if not self.raw and (self.scale, self.offset) != (1, 0):
            stored = (values - self.offset) / self.scale
            stored = np.rint(stored) if self.whole else stored
        if self.wrap and (stored < 0).any():
            stored = np.where(stored < 0, stored + self.wrap, stored)
            values = stored * self.scale + self.offset
        elif self.raw:
            values = stored * self.scale + self.offset

        missing = np.isnan(stored)
        for fill in self.fills:
            missing = missing | (stored == fill)
        unwritten = (stored > _HUGE) & (stored < np.inf)
        if self.unwritten is not None:  # single precision cannot hold the fill of a long integer
            unwritten = np.abs(stored - self.unwritten) <= _SINGLE * abs(self.unwritten)
        reasons = {"is missing": missing, "was never written (it holds NetCDF's default fill)": unwritten}
        if (self.low, self.high) != (-np.inf, np.inf):
            reasons["is outside its valid range"] = (stored < self.low) | (stored > self.high)
        return values * self.factor, reasons, self.doubtful is not None and bool((stored == self.doubtful).any())


def decoder(name: str, title: str, variable: xr.Variable, codes: Collection[int] = ()) -> Decoder:
    """How to read the input `name`, whose meaningful `codes` may be known. Lazy data stay lazy."""
    if variable.dtype.kind not in "fiub":
        if name == "plant_type" and variable.dtype.kind in "OSUT":
            return Decoder()
        raise ValueError(f"{title} holds text or dates, but must hold numbers")
    bounds, factor, storage = INPUTS[name].bounds, _factor(name, title, variable), _storage(variable)
    stored = np.dtype(storage["dtype"])
    scale, offset = (_numbers(storage.get(k, x)) for k, x in (("scale_factor", 1), ("add_offset", 0)))
    if len(scale) != 1 or len(offset) != 1 or not scale[0] or not np.isfinite(scale + offset).all():
        raise ValueError(
            f"{title} cannot be unpacked: its scale_factor and add_offset must be numbers, the first not 0"
        )
    packed, whole = (scale[0], offset[0]) != (1, 0), stored.kind in "iu"
    fills = [
        x for key in ("_FillValue", "missing_value") if storage.get(key) is not None for x in _numbers(storage[key])
    ]
    if stored == np.float32:  # the attribute may be in double precision
        fills = [float(np.float32(x)) for x in fills if abs(x) < 3e38]
    low, high = _valid_range(variable, bounds, factor, *scale, *offset)

    unwritten = doubtful = None
    if whole and (default := _as_stored(_UNWRITTEN[stored.str[1:]], variable)) not in codes:
        value = (default * scale[0] + offset[0]) * factor
        if storage.get("_FillValue") is not None:  # it may have been added after the cells were left unwritten
            plausible = bounds and bounds.low - abs(scale[0]) <= value <= _top(bounds) + abs(scale[0])
            unwritten = None if plausible else default
        # A byte has so few values that files use them all: 255 may be the top of a share.
        elif stored.itemsize == 1 and ((bounds and abs(value - bounds.high) < 1e-6) or low <= default <= high < np.inf):
            doubtful = default
        else:
            unwritten = default
    step = abs(scale[0]) * factor if packed and whole else 0
    return Decoder(
        scale=scale[0],
        offset=offset[0],
        wrap=_wrap(variable),
        raw="scale_factor" in variable.attrs or "add_offset" in variable.attrs,
        whole=whole,
        fills=tuple(_as_stored(x, variable) for x in fills if not np.isnan(x)),
        unwritten=unwritten,
        doubtful=doubtful,
        low=low,
        high=high,
        factor=factor,
        rounding=step / 2 + (1e-3 if bounds is FLUX else 1e-6),
    )


def _factor(name: str, title: str, variable: xr.Variable) -> float:
    units = unit(variable)
    if INPUTS[name].bounds is FLUX:
        if units and not is_irradiance(units):
            raise ValueError(f"{title} is in {units}, but must be in W m-2")
    elif name in ("canopy_snow", "soil_water") and has_dimension(variable):  # a small depth would pass for a share
        raise ValueError(
            f"{title} is in {units}, but {name} must be a share from 0 to 1; take another variable or none"
        )
    return 0.01 if units.casefold() in ("%", "percent") else 1


def _top(bounds: Bounds) -> float:
    """The largest value that is plausible."""
    return DENSEST if bounds is INPUTS["lai"].bounds else bounds.high


def _valid_range(
    variable: xr.Variable, bounds: Bounds | None, factor: float, scale: float, offset: float
) -> tuple[float, float]:
    """The valid range as stored numbers."""
    attributes: Mapping[str, Any] = variable.attrs
    stated = [attributes[key] for key in ("valid_range", "valid_min", "valid_max") if key in attributes]
    ends = _numbers(attributes.get("valid_range", []))
    if len(ends) != 2:
        ends = [(_numbers(attributes.get(k, [])) or [x])[0] for k, x in (("valid_min", -np.inf), ("valid_max", np.inf))]
    stored = np.dtype(_storage(variable)["dtype"])
    if stored.kind == "f":
        low, high = sorted(ends)
        return low - _SINGLE * abs(low), high + _SINGLE * abs(high)
    # CF gives the range in stored numbers. Some files give it unpacked, as floats that suit the quantity itself.
    as_floats = abs(scale) < 1 and stated and all(np.asarray(x).dtype.kind == "f" for x in stated)
    if as_floats and bounds and all(bounds.low <= x * factor <= _top(bounds) for x in ends if np.isfinite(x)):
        low, high = sorted((x - offset) / scale for x in ends)
        return low - 0.5, high + 0.5
    signed = all(np.asarray(x).dtype.itemsize <= stored.itemsize for x in stated) or ends[1] < 0
    low, high = sorted(_as_stored(x, variable) if signed and np.isfinite(x) else x for x in ends)
    return low, high
