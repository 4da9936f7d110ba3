"""Labelled inputs, paired by dimension name and coordinate, and the labels given back to results.

xarray does the pairing. It would drop the labels that two inputs do not share, so those are refused first.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeAlias, cast

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array, Values

#: Inputs with their names. A name may come twice, as it does in a canopy of several layers.
Named: TypeAlias = Sequence[tuple[str, Any]]
_LABELLED_OR_MASKED = (xr.DataArray, np.ma.MaskedArray)


class Labelled(np.ndarray[Any, Any]):
    """A canopy's labelled input. It is a NumPy array to whoever reads it, and a DataArray again when it is paired.

    What is sliced or computed from it has no labels.
    """

    _source: xr.DataArray | None = None

    @classmethod
    def of(cls, source: xr.DataArray) -> "Labelled":
        array = source.values.view(cls)
        array.flags.writeable = False
        array._source = source
        return array

    @property
    def dims(self) -> tuple[Hashable, ...]:
        return () if self._source is None else self._source.dims

    def to_xarray(self) -> xr.DataArray:
        return xr.DataArray(np.asarray(self)) if self._source is None else self._source.copy()

    def __array_wrap__(self, array: Array, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)

    def __reduce__(self) -> Any:
        return (np.array, (np.asarray(self),)) if self._source is None else (Labelled.of, (self._source,))

    def __deepcopy__(self, memo: Any) -> Any:
        return np.array(self) if self._source is None else Labelled.of(self._source.copy())


def unwrapped(value: Any) -> Any:
    """A DataArray for whatever has labels, and anything else as it is."""
    if isinstance(value, Labelled) and value._source is not None:
        return value._source
    return xr.DataArray(value) if isinstance(value, xr.Variable) else value


def is_plain(value: object) -> bool:
    """Whether a value has neither labels nor a mask."""
    return isinstance(value, float) or not isinstance(unwrapped(value), _LABELLED_OR_MASKED)


@dataclass(frozen=True, eq=False)
class Labels:
    """The dimensions and coordinates of an array's last axes. There are none if no input had labels."""

    sizes: Mapping[Hashable, int] = field(default_factory=dict)
    coords: xr.Coordinates = field(default_factory=xr.Coordinates)

    def attach(self, values: Values) -> xr.DataArray:
        """The values with these labels. Axes that came from plain arrays are named ``dim_0``, ``dim_1``…"""
        shape = np.shape(values)
        spare = (name for number in count() if (name := f"dim_{number}") not in self.sizes)
        unnamed = len(shape) - len(self.sizes)
        dims: list[Hashable] = [next(spare) for _ in range(unnamed)]
        for (dim, size), length in zip(self.sizes.items(), shape[unnamed:], strict=True):
            dims.append(dim if size == length else next(spare))
        coords = self.coords.to_dataset().drop_dims(self.sizes.keys() - dims, errors="ignore").coords
        return xr.DataArray(values, coords, dims)


NO_LABELS = Labels()


def pair(inputs: Named) -> tuple[list[Any], Labels]:
    """The inputs as plain arrays that broadcast, with NaN where a cell is missing, and their labels.

    The first input that has all the dimensions sets their order. Otherwise they come in order of first
    appearance. Along a dimension, labels come in the order of the first input that has them.
    """
    inputs = [(name, unwrapped(x)) for name, x in inputs]
    values = [x.filled(np.nan) if isinstance(x, np.ma.MaskedArray) else x for _, x in inputs]
    places = [i for i, x in enumerate(values) if isinstance(x, xr.DataArray)]
    if not places:
        return values, NO_LABELS
    labelled = [inputs[i] for i in places]
    aligned, reordered = _align(labelled)
    sizes = {dim: size for x in aligned for dim, size in x.sizes.items()}
    dims = next((x.dims for x in aligned if x.ndim == len(sizes)), tuple(sizes))

    rearranged = bool(reordered) or any(x.dims != dims[-x.ndim :] for x in aligned)
    for name, x in inputs:
        if isinstance(x, xr.DataArray):
            if lacking := reordered.intersection(x.dims).difference(x.indexes):
                raise ValueError(
                    f"{name} has no coordinate along {lacking.pop()}, which other inputs list in differing "
                    "orders; give it one"
                )
        elif rearranged and np.size(x) > 1:
            raise ValueError(
                f"{name} has no labels, and the labelled inputs differ in their dimensions or their order, "
                f"so it cannot be paired with them; make {name} an xarray.DataArray too"
            )
    for i, x in zip(places, aligned, strict=True):
        values[i] = x.variable.set_dims(dims).values
    return values, Labels({dim: sizes[dim] for dim in dims}, _all_coordinates(labelled, aligned))


def combine(function: Callable[..., Any], **inputs: Any) -> Values:
    """Arithmetic on inputs, in which NaN stays NaN. The result is labelled or masked if any of them is."""
    if all(map(is_plain, inputs.values())):
        return cast(Values, function(*inputs.values()))
    values, labels = pair(list(inputs.items()))
    common_shape(list(zip(inputs, values, strict=True)))
    result = function(*values)
    return Labelled.of(labels.attach(result)) if labels.sizes else np.ma.masked_invalid(result)


def common_shape(inputs: Named) -> tuple[int, ...]:
    """The shape that plain inputs broadcast to."""
    shapes = [(name, x.shape) for name, x in inputs if isinstance(x, np.ndarray) and x.ndim]
    try:
        return np.broadcast_shapes(*(shape for _, shape in shapes)) if shapes else ()
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in dict.fromkeys(shapes))
        raise ValueError(f"the inputs' shapes do not broadcast together: {listed}") from None


def _align(inputs: Named) -> tuple[Sequence[xr.DataArray], set[Hashable]]:
    """The inputs with their labels in one order, and the dimensions along which they were not."""
    first_with: dict[Hashable, tuple[str, xr.DataArray]] = {}
    first_labelled: dict[Hashable, tuple[str, xr.DataArray]] = {}
    arrays, reordered = [], set()
    for name, array in inputs:
        for dim in array.dims:
            if dim in array.indexes:
                first_name, first = first_labelled.setdefault(dim, (name, array))
                array = _without_rounding(array, first, dim)
                if not array.indexes[dim].equals(first.indexes[dim]):
                    _require_labels_in(dim, name, array.indexes[dim], first_name, first.indexes[dim])
                    _require_labels_in(dim, first_name, first.indexes[dim], name, array.indexes[dim])
                    reordered.add(dim)
            first_name, first = first_with.setdefault(dim, (name, array))
            if array.sizes[dim] != first.sizes[dim]:
                raise ValueError(
                    f"{name} has {array.sizes[dim]} values along {dim}, but {first_name} has {first.sizes[dim]}"
                )
        arrays.append(array)
    return xr.align(*arrays, join="left", copy=False), reordered


def _without_rounding(array: xr.DataArray, first: xr.DataArray, dim: Hashable) -> xr.DataArray:
    """The array with the first's labels, if its own differ only by rounding, as single-precision latitudes do."""
    own, wanted = array[dim].values, first[dim].values
    if not (own.dtype.kind == wanted.dtype.kind == "f" and own.size == wanted.size > 0):
        return array
    wanted = np.sort(wanted)
    matched = wanted[np.argsort(np.argsort(own))]
    spacing = np.diff(wanted).min() if own.size > 1 else 0.01
    tolerance = min(1e-6 * np.abs(wanted).max(), 0.01 * spacing)
    return (
        array.assign_coords({dim: array[dim].variable.copy(data=matched)})
        if np.abs(matched - own).max() <= tolerance
        else array
    )


def _require_labels_in(dim: Hashable, name: str, labels: Any, other: str, other_labels: Any) -> None:
    if not labels.is_unique:
        twice = labels[labels.duplicated()][0]
        raise ValueError(f"{name} has {dim} {twice} twice, so it cannot be paired with {other}")
    if len(extra := labels[~labels.isin(other_labels)]):
        raise ValueError(
            f"{name} has {dim} {extra[0]}, but {other} does not; give them the same labels, as xarray.align does"
        )


def _all_coordinates(inputs: Named, aligned: Sequence[xr.DataArray]) -> xr.Coordinates:
    """Every input's coordinates. Single values that disagree, such as two bands' names, are left out."""
    seen: dict[Hashable, tuple[str, xr.Variable]] = {}
    for (name, _), array in zip(inputs, aligned, strict=True):
        for key, coordinate in array.coords.items():
            first_name, first = seen.setdefault(key, (name, coordinate.variable))
            if first.ndim and set(first.dims) == set(coordinate.dims) and not _agree(first, coordinate.variable):
                raise ValueError(f"{name} and {first_name} differ in their coordinate {key}, so they cannot be paired")
    frames = [array.coords.to_dataset() for array in aligned]
    return xr.merge(frames, compat="minimal", join="exact").coords


def _agree(first: xr.Variable, second: xr.Variable) -> bool:
    second = second.transpose(*first.dims)
    if first.dtype.kind == second.dtype.kind == "f":
        return bool(np.allclose(first.values, second.values, rtol=1e-6, equal_nan=True))
    return bool(first.equals(second))
