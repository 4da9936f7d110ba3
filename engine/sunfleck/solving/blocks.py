"""Cutting a large calculation into blocks, so that it stays in cache and its memory stays bounded."""

from collections.abc import Iterator
from math import ceil, prod
from typing import TypeAlias

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy

Block: TypeAlias = tuple[slice, ...]

_CASES = 12_000
_MATRIX_ENTRIES = 1_000_000
_ENTRIES_A_LAYER = 50_000


def blocks(canopy: Canopy, mu0: Array, width: int, most_cases: int = _CASES) -> Iterator[tuple[Block, Canopy, Array]]:
    """Each block's place in the result, and its inputs. A `width` of 0 asks for single cases."""
    shape = canopy._shape(mu0=mu0)
    whole = tuple(slice(0, size) for size in shape)
    if not prod(shape):
        return
    if not width:
        for index in np.ndindex(shape):
            block = tuple(slice(i, i + 1) for i in index)
            yield block, _part(canopy, block, single=True), take(mu0, block).reshape(())
        return

    # Matrices are needed for each canopy, but not for each sun. A deep stack never shrinks blocks so far
    # that their overhead would make its cost grow faster than its layers.
    canopies = np.broadcast_shapes(canopy._shape(), tuple(1 for _ in shape))
    most_canopies = max(min(_ENTRIES_A_LAYER, _MATRIX_ENTRIES // len(canopy.layers)) // width**2, 16)
    for block in _split(whole, canopies, most_canopies, most_cases):
        if block == whole:
            yield block, canopy, mu0
        else:
            yield block, _part(canopy, block), take(mu0, block)


def _split(block: Block, canopies: tuple[int, ...], most_canopies: int, most_cases: int) -> Iterator[Block]:
    sizes = [part.stop - part.start for part in block]
    distinct = [min(size, count) for size, count in zip(sizes, canopies, strict=True)]
    crowded = prod(distinct) > most_canopies
    excess = prod(distinct) / most_canopies if crowded else prod(sizes) / most_cases
    if excess <= 1:
        yield block
        return
    axis = int(np.argmax(distinct if crowded else sizes))
    start, stop = block[axis].start, block[axis].stop
    length = ceil(sizes[axis] / ceil(excess))
    for first in range(start, stop, length):
        part = (*block[:axis], slice(first, min(first + length, stop)), *block[axis + 1 :])
        yield from _split(part, canopies, most_canopies, most_cases)


def _part(canopy: Canopy, block: Block, single: bool = False) -> Canopy:
    parts = (take(values, block) for _, values in canopy._arrays)
    return canopy._with_arrays(part.item() if single else part for part in parts)


def take(values: Array, block: Block) -> Array:
    """An input's part of a block, still unbroadcast."""
    own = block[len(block) - values.ndim :]
    index = tuple(part if size > 1 else slice(None) for part, size in zip(own, values.shape, strict=True))
    return np.asarray(values[index])
