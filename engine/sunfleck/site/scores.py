"""A run's albedo beside what was measured."""

from typing import NamedTuple

import numpy as np
import xarray as xr


class Skill(NamedTuple):
    """Modelled less observed albedo, as `skill` gives it.

    Attributes
    ----------
    bias : float
        The mean difference.
    rmse : float
        The root-mean-square difference.
    count : int
        The number of intervals that were scored.
    """

    bias: float
    rmse: float
    count: int  # type: ignore[assignment]


def skill(run: xr.Dataset) -> Skill:
    """Score a run's broadband albedo against the observed one.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`, with a forcing that has a measured upward flux.

    Returns
    -------
    Skill
        The bias and RMSE over the intervals where at least 50 W/m² arrives and μ0 is at least 0.1.
    """
    if "observed_albedo" not in run:
        raise ValueError("the run has no measured upward flux to compare with")
    modelled = run["all_sky_albedo"]
    if "broadband" not in np.ravel(modelled["band"]):
        raise ValueError("the run has no broadband albedo to compare with the observed one")
    if "band" in modelled.dims:
        modelled = modelled.sel(band="broadband")
    errors = np.ravel(modelled.variable - run["observed_albedo"].variable)
    errors = errors[~np.isnan(errors)]
    if not len(errors):
        return Skill(np.nan, np.nan, 0)
    return Skill(float(errors.mean()), float(np.sqrt((errors**2).mean())), len(errors))


def monthly_albedo(run: xr.Dataset) -> xr.Dataset:
    """Find each month's summed reflected flux over its summed incoming flux.

    Parameters
    ----------
    run : xarray.Dataset
        From `simulate`.

    Returns
    -------
    xarray.Dataset
        ``modelled`` and, if it was measured, ``observed``, over ``month``. With observations, both use just the
        intervals that have them.
    """
    fluxes = {"modelled": run["reflected"].values}
    if "observed_reflected" in run:
        fluxes["observed"] = run["observed_reflected"].values
    usable = ~np.isnan(list(fluxes.values())).any(axis=0) & (run["incoming"].values > 0)
    months, which = np.unique(run["time"].values.astype("datetime64[M]"), return_inverse=True)
    incoming, *sums = (np.bincount(which, np.where(usable, x, 0)) for x in (run["incoming"].values, *fluxes.values()))
    ratios = {
        name: ("month", x / np.where(incoming > 0, incoming, np.nan)) for name, x in zip(fluxes, sums, strict=True)
    }
    return xr.Dataset(ratios, {"month": months.astype("datetime64[ns]")})
