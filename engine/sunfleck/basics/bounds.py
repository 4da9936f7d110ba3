"""Checking a number, or an array of them, against its range."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from math import inf
from typing import Any

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.labels import Labelled, is_plain, unwrapped


@dataclass(frozen=True)
class Bounds:
    """The range that a named input must lie in. Each check raises a ValueError that names all three."""

    name: str
    _: KW_ONLY
    low: float = 0
    high: float = 1
    open_ends: bool = False

    @property
    def limits(self) -> str:
        """The allowed range, in words."""
        if self.open_ends:
            return f"above {self.low:g} and below {self.high:g}"
        return f"{self.low:g} or more" if self.high == inf else f"from {self.low:g} to {self.high:g}"

    def allows(self, value: Values) -> Any:
        """Where the value is in range. NaN and infinity never are."""
        if self.open_ends:
            return (value > self.low) & (value < self.high)
        return (value >= self.low) & (value <= self.high) & (value < inf)

    def check(self, value: object) -> Values:
        """The value as a float or a plain read-only array, with nothing missing."""
        if isinstance(value, float) and self.allows(value):
            return float(value)
        array = self._floats(value)
        if array.size and not (self.allows(float(array.min())) and self.allows(float(array.max()))):
            self._refuse(array, ~self.allows(array), _by_index)
        return array if array.ndim else float(array)

    def check_cells(self, value: object) -> Values:
        """As `check`, but a labelled or masked array stays one, and may have missing cells."""
        if is_plain(value) or not np.ndim(given := unwrapped(value)):
            return self.check(value)
        array = self._floats(given)
        missing = np.isnan(array)
        wrong = ~missing & ~self.allows(array)
        if isinstance(given, xr.DataArray):
            self._refuse(array, wrong, lambda index: _by_label(given, index))
            return Labelled.of(xr.DataArray(array, given.coords, given.dims))
        self._refuse(array, wrong, _by_index)
        return np.ma.masked_array(array, missing) if missing.any() else array

    def check_one(self, value: object) -> float:
        """As `check`, where an array makes no sense."""
        checked = self.check(value)
        if not isinstance(checked, float):
            raise ValueError(f"{self.name} is an array, but must be one number {self.limits}")
        return checked

    def check_whole(self, value: object) -> int:
        """As `check`, for a count."""
        checked = self.check_one(value)
        if not checked.is_integer():
            raise ValueError(f"{self.name} is {checked:g}, but must be a whole number {self.limits}")
        return int(checked)

    def _floats(self, value: Any) -> Array:
        """A read-only copy, with NaN for masked cells."""
        try:
            if value is None or np.iscomplexobj(value):
                raise TypeError
            filled = np.ma.filled(value.astype(float), np.nan) if isinstance(value, np.ma.MaskedArray) else value
            array = np.array(filled, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise ValueError(f"{self.name} is {value!r}, but must be a number {self.limits}") from None
        array.flags.writeable = False
        return array

    def _refuse(self, array: Array, wrong: Array, place: Callable[[tuple[Any, ...]], str]) -> None:
        if wrong.any():
            first = np.unravel_index(np.argmax(wrong), array.shape)
            raise ValueError(f"{self.name} is {array[first]:.12g}{place(first)}, but must be {self.limits}")


def _by_index(index: tuple[Any, ...]) -> str:
    return f" at index {', '.join(map(str, index))}" if index else ""


def _by_label(array: xr.DataArray, index: tuple[Any, ...]) -> str:
    return " at " + ", ".join(f"{dim} {array.get_index(dim)[i]}" for dim, i in zip(array.dims, index, strict=True))
