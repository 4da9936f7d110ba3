"""A canopy run through a site's light."""

from __future__ import annotations

import numpy as np
import xarray as xr

from sunfleck import schemes
from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.labels import pair
from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Canopy
from sunfleck.canopy.leaf import BANDS
from sunfleck.schemes import Scheme
from sunfleck.solving.solve import require_canopy, solve

ALBEDO_BANDS = (*BANDS, "broadband")
_FATES = {"reflected": "albedo", "canopy_absorbed": "absorptance", "ground_absorbed": "soil_absorptance"}
_SUNS = np.linspace(1e-3, 1, 1024) ** 2
_VISIBLE_SHARE = Bounds("visible_share")
# A pyranometer's ratio is noise in dim light, and its cosine response fails under a very low sun.
_ENOUGH_LIGHT, _HIGH_ENOUGH = 50.0, 0.1


def _light(forcing: xr.Dataset) -> tuple[Array, Array, Array, list[str]]:
    """μ0 and the incoming and diffuse fluxes, with notes on what is amiss. Without a μ0, light counts as missing."""
    mu0 = np.asarray(QUANTITIES["mu0"].check_cells(forcing["mu0"]))
    incoming, diffuse = np.where(np.isnan(mu0), np.nan, forcing["incoming"].values), forcing["diffuse"].values
    notes = []
    if missing := int(np.isnan(incoming + diffuse).sum()):
        notes.append(f"The light is missing in {missing} of {len(mu0)} intervals, so their fluxes are NaN.")
    if excess := int((diffuse > incoming + 1e-6).sum()):
        notes.append(f"Diffuse light passed the total in {excess} intervals, and was set to it.")
    return mu0, incoming, np.minimum(diffuse, incoming), notes


def _along_time(canopy: Canopy, mu0: xr.DataArray) -> Canopy:
    """The canopy with its arrays in the order of the forcing's times."""
    (_, *arrays), _ = pair([("the forcing", mu0), *require_canopy(canopy)._arrays])
    if arrays:
        canopy = canopy._with_arrays(map(np.ma.masked_invalid, arrays))
    if canopy._shape(time=mu0.values) != mu0.shape:
        raise ValueError(f"the canopy has shape {canopy._shape()}, but must hold numbers or arrays along time")
    return canopy


def _fates(canopy: Canopy, mu0: Array, scheme: Scheme) -> tuple[Array, tuple[str, ...]]:
    """As (light, fate, time). A long record of one canopy is read off a table of suns, to within 1e-5."""
    tabled = len(mu0) > len(_SUNS) and not canopy._shape()
    result = solve(canopy, _SUNS if tabled else mu0, scheme)
    values = [[getattr(light, name) for name in _FATES.values()] for light in (result.direct, result.diffuse)]
    if tabled:
        values = [[np.interp(mu0, _SUNS, row) for row in values[0]], [np.full(len(mu0), row[0]) for row in values[1]]]
    return np.array(values), result.notes


def simulate(
    visible: Canopy,
    near_infrared: Canopy,
    forcing: xr.Dataset,
    scheme: Scheme | str = "exact",
    visible_share: float = 0.5,
) -> xr.Dataset:
    """Find where a site's sunlight goes, interval by interval.

    Parameters
    ----------
    visible, near_infrared : Canopy
        The canopy in each band. An input that is an array runs along time, such as a seasonal LAI. A labelled one
        pairs with the forcing by its ``time`` coordinate, and may have missing values.
    forcing : xarray.Dataset
        From `clear_sky` or `read_tower`. Light that arrives with the sun below the horizon counts as diffuse.
    scheme : Scheme or str, default "exact"
        A scheme or its text form.
    visible_share : float, default 0.5
        The visible part of both direct and diffuse shortwave.

    Returns
    -------
    xarray.Dataset
        ``black_sky_albedo``, ``white_sky_albedo`` and ``all_sky_albedo`` over ``band`` (``visible``,
        ``near-infrared``, ``broadband``); ``fapar``; ``incoming``, ``reflected``, ``canopy_absorbed`` and
        ``ground_absorbed`` in W/m²; and, if it was measured, ``observed_reflected`` and ``observed_albedo``.

    References
    ----------
    .. [1] Qiu et al. (2016), on the generalised radiative transfer scheme in SSiB, eqs. 27 to 29.

    Examples
    --------
    >>> import sunfleck as sf
    >>> bare = [sf.Canopy.uniform(0, sf.Leaf(0, 0), soil_albedo=albedo) for albedo in (0.1, 0.3)]
    >>> run = sf.site.simulate(*bare, sf.site.clear_sky(45, "2025-06-21"))
    >>> print(f"{(run.reflected.sum() / run.incoming.sum()).item():.2f}")
    0.20
    """
    method, share = schemes.get(scheme), _VISIBLE_SHARE.check_one(visible_share)
    if lacking := [name for name in ("mu0", "incoming", "diffuse") if name not in forcing]:
        raise ValueError(f"the forcing lacks {', '.join(lacking)}; make it with clear_sky or read_tower")
    mu0, incoming, from_sky, light_notes = _light(forcing)
    day, lit = mu0 > 0, incoming > 0
    (seen, seen_notes), (unseen, unseen_notes) = (
        _fates(_along_time(x, forcing["mu0"]), np.where(day, mu0, 1), method) for x in (visible, near_infrared)
    )
    direct, diffuse = np.stack([seen, unseen, share * seen + (1 - share) * unseen], axis=2)  # (fate, band, time)
    beam = np.where(day & lit, 1 - from_sky / np.where(lit, incoming, 1), 0)
    all_sky = beam * direct + (1 - beam) * diffuse

    flux, by_band = {"units": "W m-2"}, ("band", "time")
    variables = {
        "mu0": ("time", mu0, {"units": "1"}),
        "black_sky_albedo": (by_band, np.where(day, direct[0], np.nan), {"units": "1"}),
        "white_sky_albedo": (by_band, diffuse[0], {"units": "1"}),
        "all_sky_albedo": (by_band, np.where(lit, all_sky[0], np.nan), {"units": "1"}),
        "fapar": ("time", np.where(lit, all_sky[1, 0], np.nan), {"units": "1"}),
        "incoming": ("time", incoming, flux),
        **{name: ("time", incoming * values[2], flux) for name, values in zip(_FATES, all_sky, strict=True)},
    }
    if "reflected" in forcing:
        observed, usable = forcing["reflected"].values, (incoming >= _ENOUGH_LIGHT) & (mu0 >= _HIGH_ENOUGH)
        variables["observed_reflected"] = ("time", observed, flux)
        variables["observed_albedo"] = ("time", observed / np.where(usable, incoming, np.nan), {"units": "1"})
    notes = dict.fromkeys([*forcing.attrs.get("notes", "").splitlines(), *light_notes, *seen_notes, *unseen_notes])
    coords = {"time": forcing["time"].variable, "band": list(ALBEDO_BANDS)}
    return xr.Dataset(variables, coords, forcing.attrs | {"scheme": str(method), "notes": "\n".join(notes)})
