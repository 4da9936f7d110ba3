"""The two-region model: storeys of cylinders, the space below them and the soil, added together."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import cast

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy
from sunfleck.crowns.cylinders import Cylinders
from sunfleck.crowns.stand import Planted
from sunfleck.crowns.storeys import Storey, between_regions
from sunfleck.schemes import StreamScheme
from sunfleck.schemes.exact import enough_ordinates, streams_needed
from sunfleck.transport.adding import Slab, add
from sunfleck.transport.algebra import dot
from sunfleck.transport.coefficients import Pair, on_directions
from sunfleck.transport.directions import Directions
from sunfleck.transport.fluxes import Outcome, Totals

_REMEMBERED_LAYERS = 10
_LOW_SUN, _BRIGHT, _UPRIGHT, _DENSE = 0.1, 0.3, 70, 15  # μ0, ω, mean tilt and LAI over cover
# Regions that mix so often, in unit leaf area along a path, are as one to 3e-4. Any faster would swamp the leaves.
_FASTEST = 1e3
_CLEAR = 1e-4  # in crowns with less leaf area than this, mixing changes results by under 1e-8


@dataclass(frozen=True)
class Regions(StreamScheme):
    """For a `Planted` canopy. After Hogan, Quaife and Braghiere (2018), Geosci. Model Dev. 11, 339."""

    name = "regions"
    label = "The two-region model"

    def directions(self, canopy: Canopy) -> Directions:
        return enough_ordinates(canopy, max(map(streams_needed, canopy.layers)) // 2)

    def _width(self, canopy: Canopy) -> int:
        return 2 * super()._width(canopy)

    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        stand = cast(Planted, canopy)
        direct, diffuse = _stack(stand, mu0).totals.over_soil(stand)
        return Outcome(replace(direct, flaws=_doubts(stand, mu0)), diffuse)

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        return _stack(cast(Planted, canopy), mu0).absorbed_sunlit(direct)


def _doubts(stand: Planted, mu0: Array) -> dict[str, Array]:
    """Where bright leaves take their light at a crown's rim, which one flux cannot follow."""
    cover = stand.crowns.cover
    bright = [x.effective_lai * (x.leaf.mean.omega > _BRIGHT) * np.less(cover, 1) for x in stand.layers]
    upright = sum(area for area, x in zip(bright, stand.layers, strict=True) if x.angles.mean_angle > _UPRIGHT)
    doubt = "the two-region model can be off by 0.05, or at worst 0.2. Check it with photons."
    return {
        f"With bright leaves and so low a sun, {doubt}": np.greater(sum(bright), 0) & (mu0 < _LOW_SUN),
        f"With bright, upright leaves in such dense crowns, {doubt}": np.greater(upright, _DENSE * cover),
    }


def _stack(stand: Planted, mu0: Array) -> _Stack:
    # One stand is often asked for its totals, its sunlit share and its best clumping index in turn.
    if mu0.ndim or stand._shape() or len(stand.layers) > _REMEMBERED_LAYERS:
        return _Stack(stand, mu0)
    return _remembered_stack(stand, float(mu0))


@lru_cache(maxsize=4)
def _remembered_stack(stand: Planted, mu0: float) -> _Stack:
    return _Stack(stand, np.asarray(mu0))


class _Stack:
    """Fluxes are scaled and ordered as in `storeys`."""

    def __init__(self, stand: Planted, mu0: Array) -> None:
        directions = Regions().directions(stand)
        self._axes = len(stand._shape(mu0=mu0))
        # Each of the cases' axes is spelt out, so that streams and modes can have axes in front of them.
        sun = mu0.reshape((1,) * (self._axes - mu0.ndim) + mu0.shape)
        mu = directions.centres.reshape(-1, *[1] * self._axes)
        cylinders = Cylinders(stand)
        self._roots = roots = np.sqrt(np.stack([cylinders.area, 1 - cylinders.area], axis=-1))
        self._sky, self._ones = directions.sky, np.ones(directions.streams)

        of_streams, of_beam = cylinders.mixing(mu), cylinders.mixing(sun)
        own_lai = np.maximum(cylinders.kept * stand.lai / cylinders.area, _CLEAR)
        mixing = (
            np.moveaxis(np.minimum(of_streams.among / own_lai, _FASTEST / mu), 0, -1),
            np.minimum(of_beam.among / own_lai, _FASTEST / sun),
        )
        self._storeys, beam = list[Storey](), roots
        for layer in stand.layers:
            leaves, thickness = on_directions(layer, mu0, directions), cylinders.kept * layer.lai / cylinders.area
            self._storeys.append(Storey(leaves, thickness, np.asarray(layer.clumping), roots, mixing, beam))
            beam = self._storeys[-1].beam_passed

        self._beam = dot(beam, roots)
        even = roots * self._beam[..., None]
        on_soil = even + (beam - even) * np.exp(-of_beam.below)[..., None]
        soil_direct, soil = map(np.asarray, stand.soil_albedos)
        self._beam_off_soil = _by_stream(soil_direct[..., None] * on_soil, self._sky)

        clear = np.eye(2 * directions.streams)
        passing = clear + between_regions(roots, np.expm1(-np.moveaxis(of_streams.below, 0, -1)))
        matt = soil[..., None, None] * np.kron(np.eye(2), np.outer(self._sky, self._ones))
        trunks = Slab(0 * clear, passing, 0 * clear, passing)
        ground = Slab(matt, clear, 0 * clear, 0 * clear)  # it lets light through too, so that that can be counted
        self._slabs = [*(storey.slab for storey in self._storeys), trunks, ground]

    @cached_property
    def totals(self) -> Totals:
        """Solved backwards, as `transport.column` does, for the light out of the top and the light on the soil."""
        counted = np.eye(2).reshape(2, 2, *[1] * (self._axes + 1)) * _by_stream(self._roots, self._ones)
        importance = [Pair(up, down) for down, up in add([slab.adjoint for slab in self._slabs], Pair(*counted))]
        from_sky = dot(importance[0].down, _by_stream(self._roots, self._sky))
        from_sun = dot(importance[-2].up, self._beam_off_soil)
        for storey, top, bottom in zip(self._storeys, importance, importance[1:], strict=False):
            from_sun = from_sun + storey.score(top, bottom)
        return Totals(from_sun[0], from_sun[1], self._beam, from_sky[0], from_sky[1])

    def absorbed_sunlit(self, direct: bool) -> Values:
        sky = _by_stream(self._roots, self._sky)
        dark = np.zeros(sky.shape[-1])
        if direct:
            emitted = [*(x.emitted() for x in self._storeys), Pair(dark, dark), Pair(dark, self._beam_off_soil)]
            fluxes = add(self._slabs, Pair(dark, dark), emitted)
        else:
            fluxes = add(self._slabs, Pair(sky, dark))
        lit = zip(self._storeys, fluxes, fluxes[1:], strict=False)
        return sum(storey.absorbed_sunlit(Pair(top.down, bottom.up), direct) for storey, top, bottom in lit)


def _by_stream(regions: Array, streams: Array) -> Array:
    both = regions[..., None] * streams
    return np.asarray(both.reshape(*both.shape[:-2], -1))
