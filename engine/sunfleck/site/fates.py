"""Where each light goes in one band, interval by interval. Long records are read off tables."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import xarray as xr

from sunfleck.basics.arrays import Array, Values, exprel, read_only
from sunfleck.basics.labels import pair
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes import FormulaScheme, Scheme, StreamScheme
from sunfleck.schemes.registry import BUILT_IN
from sunfleck.solving.blocks import blocks
from sunfleck.solving.solve import require_canopy, solve, sun_and_night
from sunfleck.transport.sunlit import all_sunlit_until, sunlit_share

#: It may be asked for among the shares, so that it is read off the same tables.
SUNLIT_LAI = "sunlit_lai"
_LONG = 1024  # intervals beyond which tables are used, and the suns in the table of a canopy that does not change
_TABLED_SUNS, _TABLED_AREAS = 128, 64
_SMALL = 1e-4  # the tables' axes are logarithmic down to this, since the beam fades as exp(−G·LAI/μ0)


class Fates(NamedTuple):
    """The shares that were asked for, as (share, time)."""

    direct: Array
    diffuse: Array
    notes: tuple[str, ...]


def along_time(canopy: Canopy, mu0: xr.DataArray) -> Canopy:
    """The canopy with its arrays in the order of the forcing's times."""
    if not require_canopy(canopy)._arrays:
        return canopy
    (_, *arrays), _ = pair([("the forcing", mu0), *canopy._arrays])
    canopy = canopy._with_arrays(map(np.ma.masked_invalid, arrays))
    if canopy._shape(time=mu0.values) != mu0.shape:
        raise ValueError(f"the canopy has shape {canopy._shape()}, but must hold numbers or arrays along time")
    return canopy


def fates(canopy: Canopy, mu0: Array, lai: Array | None, scheme: Scheme, shares: tuple[str, ...]) -> Fates:
    """Some of a `Light`'s shares under suns above the horizon. `lai` replaces the canopy's own."""
    if lai is not None and len(lai) and np.ptp(lai) <= 1e-9:
        canopy, lai = canopy.with_lai(lai[0]), None
    long = len(mu0) > _LONG and not canopy._shape()
    if lai is None and not long and not canopy._shape():
        return _kept(canopy, np.asarray(mu0, float).tobytes(), scheme, shares)
    if lai is None:
        return _by_sun(canopy, mu0, scheme, shares) if long else _solved(canopy, mu0, scheme, shares)
    # The built-in formulas are as quick as a table, whose spline would smooth over the edges of Norman's slices.
    quick = isinstance(scheme, FormulaScheme) and type(scheme) in BUILT_IN
    if long and not quick and ("arrays" in scheme.abilities or len(mu0) > _TABLED_SUNS * _TABLED_AREAS):
        return _by_area_and_sun(canopy, mu0, lai, scheme, shares)
    return _solved(canopy.with_lai(lai), mu0, scheme, shares)


def _solved(canopy: Canopy, mu0: Array, scheme: Scheme, shares: tuple[str, ...]) -> Fates:
    result = solve(canopy, mu0, scheme)
    area = sunlit_area(canopy, mu0, scheme) if SUNLIT_LAI in shares else None
    direct, diffuse = (
        np.array([area if x == SUNLIT_LAI else getattr(light, x) for x in shares])
        for light in (result.direct, result.diffuse)
    )
    return Fates(direct, diffuse, result.notes)


@lru_cache(maxsize=64)
def _kept(canopy: Canopy, suns: bytes, scheme: Scheme, shares: tuple[str, ...]) -> Fates:
    """A slider, or a step of a fit, often changes one band and leaves the other as it was."""
    direct, diffuse, notes = _solved(canopy, np.frombuffer(suns), scheme, shares)
    return Fates(read_only(direct), read_only(diffuse), notes)


def _sun_axis(mu0: Array) -> Array:
    """Nearly even in angle under a high sun, where upright leaves change fastest."""
    elevation = np.arcsin(mu0)
    return np.asarray(np.log(elevation + _SMALL) + 8 * elevation)


def _suns(count: int) -> Array:
    """Values of μ0 that are evenly spread along that axis."""
    fine = np.linspace(1e-4, 1, 4096) ** 2 * np.pi / 2
    axis = _sun_axis(np.sin(fine))
    return np.asarray(np.sin(np.interp(np.linspace(axis[0], axis[-1], count), axis, fine)))


def _by_sun(canopy: Canopy, mu0: Array, scheme: Scheme, shares: tuple[str, ...]) -> Fates:
    suns = _suns(_LONG)
    table, nodes, wanted = _kept(canopy, suns.tobytes(), scheme, shares), _sun_axis(suns), _sun_axis(mu0)
    direct, diffuse = (np.array([np.interp(wanted, nodes, row) for row in rows]) for rows in table[:2])
    return Fates(direct, diffuse, table.notes)


def _by_area_and_sun(canopy: Canopy, mu0: Array, lai: Array, scheme: Scheme, shares: tuple[str, ...]) -> Fates:
    from scipy.interpolate import RectBivariateSpline  # slow to import

    suns = _suns(_TABLED_SUNS)
    areas = np.expm1(np.linspace(0, np.log1p(lai.max() / _SMALL), _TABLED_AREAS)) * _SMALL
    table = _solved(canopy.with_lai(areas[:, None]), suns, scheme, shares)
    nodes = np.log1p(areas / _SMALL), _sun_axis(suns)
    wanted = np.log1p(lai / _SMALL), _sun_axis(mu0)

    def read(values: Array) -> Array:
        return np.asarray(RectBivariateSpline(*nodes, values).ev(*wanted).clip(values.min(), values.max()))

    direct, diffuse = (np.array([read(values) for values in light]) for light in table[:2])
    return Fates(direct, diffuse, table.notes)


def _beam_extinction(scheme: Scheme, canopy: Canopy, layer: Layer, mu0: Array) -> Values:
    if isinstance(scheme, FormulaScheme) and "profile" in scheme.abilities:
        return scheme.beam_extinction(layer, mu0)
    # Coefficients are slow, and only a scheme with its own can have another K.
    if isinstance(scheme, StreamScheme) and type(scheme).coefficients is not StreamScheme.coefficients:
        return scheme.coefficients(layer, mu0, scheme.directions(canopy)).beam_extinction
    return layer.angles._g_function(mu0) / mu0


def sunlit_area(canopy: Canopy, mu0: Array, scheme: Scheme) -> Array:
    """The sunlit leaf area under suns above the horizon, with the beam fading as the scheme has it."""
    cells, known, sun = canopy._known_cells(mu0)
    sun = sun_and_night(sun)[0]
    area = np.zeros(known._shape(mu0=sun))
    for block, part, part_sun in blocks(known, sun, scheme._block_width(known) if known._shape() else 1):
        seen, beam = scheme._as_seen(part), np.ones(())
        for layer in seen.layers:
            K = _beam_extinction(scheme, seen, layer, part_sun)
            capped = all_sunlit_until(layer.clumping, beam, K, layer.effective_lai)
            rest = layer.effective_lai - capped
            effective = capped + sunlit_share(layer.clumping, beam) * rest * exprel(-K * rest)
            area[block] += effective / np.maximum(layer.clumping, 1e-300)
            beam = beam * np.exp(-K * layer.effective_lai)
    return cells.restore(area)
