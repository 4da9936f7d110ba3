"""Missing cells: left out of a calculation, and put back into its results as NaN."""

from collections.abc import Callable
from functools import reduce
from math import prod
from typing import Any

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.labels import Labelled, Named, common_shape, is_plain, pair


class Cells:
    """Checked inputs, paired by their labels. `known` holds them as plain arrays, without the missing cells.

    Only the axes along which cells are missing get flattened. A map with an ocean, under many suns, therefore
    still costs one canopy for each land cell, and not one for each cell and sun.
    """

    def __init__(self, inputs: Named) -> None:
        self.known, self.labels = pair(inputs)
        self.shape = common_shape([(name, x) for (name, _), x in zip(inputs, self.known, strict=True)])
        self.notes: list[str] = []
        self._present: Array | None = None
        gaps = [
            (name, missing)
            for (name, given), x in zip(inputs, self.known, strict=True)
            if not is_plain(given) and (missing := np.isnan(x)).any()
        ]
        if not gaps or not prod(self.shape):
            return
        missing = self._with_all_axes(reduce(np.logical_or, (missing for _, missing in gaps)))
        rank = len(self.shape)
        # Counted from the end, so that they also serve results with further axes in front.
        self._axes = [axis - rank for axis, size in enumerate(missing.shape) if size > 1] or [-1]
        self._last = list(range(-len(self._axes), 0))
        sizes = [self.shape[axis] for axis in self._axes]
        self._present = ~np.broadcast_to(missing.squeeze(), sizes)
        self.known = [self._without_missing(x, self._present) if np.ndim(x) else x for x in self.known]

        count = int(np.broadcast_to(missing, self.shape).sum())
        names = " or ".join(dict.fromkeys(name for name, _ in gaps))
        self.notes.append(f"{names} is missing in {count} of {prod(self.shape)} cells, so their results are NaN.")

    def restore(self, results: Values, leading: int = 0) -> Array:
        """Results for the known cells, in the inputs' shape. They may have `leading` axes of their own."""
        results = np.asarray(results)
        if self._present is None:
            return results
        others = np.delete(self.shape, self._axes).tolist()
        whole = np.full((*results.shape[:leading], *others, *self._present.shape), np.nan)
        whole[..., self._present] = results
        return np.moveaxis(whole, self._last, self._axes)

    def as_input(self, results: Values) -> Values:
        """The same, with the inputs' labels or a mask, so that it can go back into a canopy."""
        whole = self.restore(results)
        if self.labels.sizes:
            return Labelled.of(self.labels.attach(whole))
        return whole[()] if self._present is None else np.ma.masked_invalid(whole)

    def _with_all_axes(self, values: Array) -> Array:
        return np.expand_dims(values, tuple(range(len(self.shape) - values.ndim)))

    def _without_missing(self, values: Array, present: Array) -> Array:
        moved = np.moveaxis(self._with_all_axes(values), self._axes, self._last)
        others, sizes = moved.shape[: -present.ndim], moved.shape[-present.ndim :]
        if prod(sizes) == 1 and present.any():  # the same in every cell
            return moved.reshape(*others, 1)
        return np.broadcast_to(moved, others + present.shape)[..., present]


def cell_by_cell(function: Callable[..., Any], **inputs: Any) -> Array:
    """A function of checked inputs, paired by their labels, as a plain array with NaN where they are missing."""
    if all(map(is_plain, inputs.values())):
        return np.asarray(function(*inputs.values()))
    cells = Cells(list(inputs.items()))
    return cells.restore(function(*cells.known))
