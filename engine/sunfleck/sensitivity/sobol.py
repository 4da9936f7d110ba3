"""Sobol indices of any function, in two halves, so that the runs between them can be shared out."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds

Ranges: TypeAlias = Mapping[str, tuple[float, float]]
_SAMPLES = Bounds("samples", low=16, high=2**20)
_RESAMPLES = 200


def design(ranges: Ranges, samples: int, seed: int) -> Array:
    """Saltelli's points as (input, set, sample). The sets are A, B, then A with each input from B."""
    from scipy.stats import qmc  # slow to import

    samples = _SAMPLES.check_whole(samples)
    if samples & (samples - 1):
        raise ValueError(f"samples is {samples}, but must be a power of 2 {_SAMPLES.limits}")
    low, high = np.array(list(ranges.values()), dtype=float).T[..., None]
    a, b = low + (high - low) * qmc.Sobol(2 * len(ranges), rng=seed).random(samples).T.reshape(2, len(ranges), samples)
    mixed = [np.where(swapped[:, None], b, a) for swapped in np.eye(len(ranges), dtype=bool)]
    return np.stack([a, b, *mixed], axis=1)


def indices(names: list[str], values: Array, seed: int) -> xr.Dataset:
    """First-order and total indices with 95 % bootstrap intervals, from a function's values on the design."""
    from scipy.stats import sobol_indices

    def estimate(chosen: Array) -> Array:
        runs = values[:, chosen]
        if np.ptp(runs) < 1e-9:  # a constant has no variance to share out
            return np.zeros((2, len(names)))
        # SciPy cannot take a single input, so an idle one is added.
        given = {"f_A": runs[:1].copy(), "f_B": runs[1:2].copy(), "f_AB": runs[[*range(2, len(runs)), 0], None]}
        found = sobol_indices(func=given, n=len(chosen))  # type: ignore[arg-type]
        return np.array([found.first_order[:-1], found.total_order[:-1]])

    count = values.shape[1]
    resampled = [estimate(chosen) for chosen in np.random.default_rng(seed).integers(count, size=(_RESAMPLES, count))]
    best, interval = estimate(np.arange(count)), np.quantile(resampled, [0.025, 0.975], axis=0)
    variables = {name: ("input", best[row]) for row, name in enumerate(("first_order", "total"))}
    intervals = {f"{name}_interval": (("bound", "input"), interval[:, row]) for row, name in enumerate(variables)}
    summary = {"mean": values[:2].mean(), "spread": values[:2].std(ddof=1)}
    return xr.Dataset({**variables, **intervals, **summary}, {"input": names, "bound": ["low", "high"]})
