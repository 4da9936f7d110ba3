"""Sobol indices of any function, in two halves, so that the runs between them can be shared out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds

Ranges: TypeAlias = Mapping[str, tuple[float, float]]
_SAMPLES = Bounds("samples", low=16, high=2**20)
_RESAMPLES = 200
_ROUNDING = 16 * np.finfo(float).eps


def design(ranges: Ranges, samples: int, seed: int) -> Array:
    """Saltelli's points as (input, set, sample). The sets are A, B, then A with each input from B."""
    from scipy.stats import qmc  # slow to import

    samples = _SAMPLES.check_whole(samples)
    if samples & (samples - 1):
        raise ValueError(f"samples is {samples}, but must be a power of 2 {_SAMPLES.limits}")
    for name, ends in ranges.items():
        if np.shape(ends) != (2,) or not np.isfinite(ends).all():
            raise ValueError(f"the range of {name} is {ends!r}, but must be two numbers, (low, high)")
    if not ranges:
        raise ValueError("no range is given")
    low, high = np.array(list(ranges.values()), dtype=float).T[..., None]
    a, b = low + (high - low) * qmc.Sobol(2 * len(ranges), rng=seed).random(samples).T.reshape(2, len(ranges), samples)
    mixed = [np.where(swapped[:, None], b, a) for swapped in np.eye(len(ranges), dtype=bool)]
    return np.stack([a, b, *mixed], axis=1)


def indices(names: list[str], values: Array, seed: int, noise: float = 0) -> xr.Dataset:
    """First-order and total indices with 95 % bootstrap intervals, from a function's values on the design.

    Values that differ by no more than rounding, or than the function's own `noise`, count as constant.
    """
    from scipy.stats import sobol_indices

    if wrong := int((~np.isfinite(values)).sum()):
        raise ValueError(
            f"the output is NaN or infinite in {wrong} of {values.size} runs, so it has no variance to share out; "
            "narrow the ranges to where it is defined"
        )
    mean, span = values[:2].mean(), np.ptp(values)
    constant = span <= max(noise, _ROUNDING * np.abs(values).max())
    # The indices do not depend on the output's unit, but squares of tiny or huge numbers would.
    scaled = np.zeros(values.shape) if constant else (values - mean) / span

    def estimate(chosen: Array) -> Array:
        runs = scaled[:, chosen]
        if not np.ptp(runs[:2]):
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
    summary = {"mean": mean, "spread": span * scaled[:2].std(ddof=1)}
    notes = "" if np.ptp(scaled[:2]) else "The output does not vary over these samples, so every index is given as 0."
    coords = {"input": names, "bound": ["low", "high"]}
    return xr.Dataset({**variables, **intervals, **summary}, coords, {"notes": notes})


def sobol_indices(function: Callable[..., ArrayLike], ranges: Ranges, samples: int = 1024, seed: int = 0) -> xr.Dataset:
    """Share out the variance of any function among its inputs.

    Parameters
    ----------
    function : callable
        It takes an array for each input, by keyword, and returns an array of the same shape. Its unit and scale
        do not matter, but every value must be finite.
    ranges : dict
        Each input's (low, high). Inputs are uniform and independent.
    samples : int, default 1024
        A power of 2. The function is run on (inputs + 2) times as many points.
    seed : int, default 0
        The same seed gives the same result.

    Returns
    -------
    xarray.Dataset
        ``first_order`` and ``total`` over ``input``, as shares of the variance, each with a 95 % bootstrap
        ``…_interval``; and the output's ``mean`` and ``spread``, a standard deviation. An output that does not
        vary gives indices of 0, and a note in the attributes.

    References
    ----------
    .. [1] `scipy.stats.sobol_indices`, with its default estimator.

    Examples
    --------
    >>> import sunfleck as sf
    >>> found = sf.sensitivity.sobol_indices(lambda a, b: a + 2 * b, {"a": (0, 1), "b": (0, 1)})
    >>> found.total.values.round(2)
    array([0.2, 0.8])
    """
    points = design(ranges, samples, seed)
    values: Array = np.ma.filled(np.ma.asarray(function(**dict(zip(ranges, points, strict=True))), dtype=float), np.nan)
    if values.shape not in ((), points[0].shape):
        raise ValueError(f"the function gave shape {values.shape}, but must keep its inputs' shape {points[0].shape}")
    return indices(list(ranges), np.broadcast_to(values, points[0].shape), seed)
