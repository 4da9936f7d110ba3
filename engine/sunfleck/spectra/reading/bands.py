"""Tables that give each band's two edges, as land models have them, and one value for the whole band."""

from collections.abc import Sequence

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.spectra.reading.cleaning import LONGEST, SHORTEST

# In nm. Samples this close leave no gap to be told of, and a band ends just short of where the next one starts.
_STEP, _SHORT_OF_NEXT = 10, 0.001


def are_edges(low: Array, high: Array, named: bool) -> bool:
    """Whether two columns bound bands that do not overlap. `named` says that both are headed as wavelengths."""
    known = np.isfinite(low)
    if not known.any() or not (high[known] > low[known]).all():
        return False
    starts, ends = np.unique([low[known], high[known]], axis=1)
    between = starts[1:] - ends[:-1]
    # Beside µm, a column of shares could fall between the wavelengths by chance, but would not meet them.
    return bool((between >= 0).all() and (named or (between.size and (starts[0] >= 150 or not between.any()))))


def levelled(edges: Array, values: Array, rows: Sequence[int]) -> tuple[Array, Array, list[int]]:
    """Wavelengths across each band's sunlit part, with its value and row. All come with two entries for a band."""
    grids, starts = [], set(edges[::2])
    for low, high in edges.reshape(-1, 2):
        start, end = np.clip([low, high - _SHORT_OF_NEXT * (high in starts and high != LONGEST)], SHORTEST, LONGEST)
        # A band with no sunlight keeps its middle, so that it is told of as it is left out.
        grids.append(np.r_[np.arange(start, end, _STEP), end] if end > start else [(low + high) / 2])
    counts = [len(x) for x in grids]
    wavelength = np.concatenate(grids).round(6)
    order = np.argsort(wavelength, kind="stable")
    return wavelength[order], np.repeat(values[::2], counts)[order], np.repeat(rows[::2], counts)[order].tolist()
