"""Segments stacked over soil: the totals for both lights, and the light in between."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from operator import mul

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.canopy import Canopy
from sunfleck.transport.adding import add
from sunfleck.transport.algebra import dot
from sunfleck.transport.coefficients import Pair
from sunfleck.transport.fluxes import Field, Totals
from sunfleck.transport.segments import Segment
from sunfleck.transport.sunlit import all_sunlit_until

#: A segment, the diffuse light that enters it, and the beam at its top.
_Lit = tuple[Segment, Pair, Values]


class Column:
    """A canopy's segments, a list for each layer. `sky` is each stream's share of an even sky."""

    def __init__(self, canopy: Canopy, layers: Sequence[Sequence[Segment]], sky: Array, axes: int) -> None:
        self._canopy = canopy
        self._layers = layers
        self._segments = [segment for layer in layers for segment in layer]
        self._sky = sky
        self._axes = axes
        self._lit_by: dict[bool, list[_Lit]] = {}
        self._beams: list[Values] = [1.0, *accumulate((part.beam_passed for part in self._segments), mul)]

    @cached_property
    def totals(self) -> Totals:
        """Solved backwards, from each result to its sources, so that the matrices never meet μ0."""
        # The first axis holds two results over black soil: light out of the top, and out of the bottom.
        counted = np.eye(2).reshape(2, 2, *[1] * (self._axes + 1)) * np.ones(self._sky.shape[-1])
        adjoint = add([segment.slab.adjoint for segment in self._segments], Pair(*counted))
        importance = [Pair(up, down) for down, up in adjoint]

        from_sky = dot(importance[0].down, self._sky)
        from_soil = dot(importance[-1].up, self._sky)
        from_sun = self._segments[0].score(*importance[:2])
        for index, segment in enumerate(self._segments[1:], start=1):
            from_sun = from_sun + self._beams[index] * segment.score(*importance[index : index + 2])

        # Lambertian soil forgets directions, so it is added with plain numbers (eq. 12 of Tian et al. 2007).
        soil_direct, soil = self._canopy.soil_albedos
        beam = self._beams[-1]
        bounces = 1 / (1 - soil * from_soil[1])
        sun_rising = (soil_direct * beam + soil * from_sun[1]) * bounces
        sky_rising = soil * from_sky[1] * bounces
        return Totals(
            direct_albedo=from_sun[0] + sun_rising * from_soil[0],
            direct_scattered=from_sun[1] + sun_rising * from_soil[1],
            beam=beam,
            diffuse_albedo=from_sky[0] + sky_rising * from_soil[0],
            diffuse_transmittance=from_sky[1] * bounces,
        )

    def _lit(self, direct: bool) -> list[_Lit]:
        if direct not in self._lit_by:
            self._lit_by[direct] = list(self._light_up(direct))
        return self._lit_by[direct]

    def _light_up(self, direct: bool) -> Iterator[_Lit]:
        soil_direct, soil = self._canopy.soil_albedos
        totals, slabs = self.totals, [segment.slab for segment in self._segments]
        if direct:
            rising = np.asarray(soil_direct * totals.beam + soil * totals.direct_scattered)
            emitted = [
                Pair(*(np.asarray(beam)[..., None] * part for part in segment.emitted()))
                for segment, beam in zip(self._segments, self._beams, strict=False)
            ]
            fluxes = add(slabs, Pair(np.zeros_like(self._sky), rising[..., None] * self._sky), emitted)
        else:
            rising = np.asarray(soil * totals.diffuse_transmittance)
            fluxes = add(slabs, Pair(self._sky, rising[..., None] * self._sky))
        for segment, (top, bottom), beam in zip(self._segments, pairwise(fluxes), self._beams, strict=False):
            yield segment, Pair(top.down, bottom.up), beam if direct else 0.0

    def absorbed_sunlit(self, direct: bool) -> Values:
        """What sunlit leaves absorb: all that is absorbed of the beam, and their share of the rest."""
        total: Values = 0.0
        clumpings = [
            x.clumping for x, segments in zip(self._canopy.layers, self._layers, strict=True) for _ in segments
        ]
        for (segment, entering, beam), gap, clumping in zip(self._lit(direct), self._beams, clumpings, strict=False):
            rates, thickness = segment.coefficients, segment.thickness
            K, share = rates.beam_extinction, clumping * gap
            total = total + beam * rates.beam_absorption * thickness * exprel(-K * thickness)
            total = total + share * segment.diffuse_absorbed(entering, beam, K, thickness)
            if (capped := all_sunlit_until(clumping, gap, K, thickness)).any():
                total = total - share * segment.diffuse_absorbed(entering, beam, K, capped)
                total = total + segment.diffuse_absorbed(entering, beam, np.zeros_like(K), capped)
        return total

    def beam_extinctions(self) -> list[float]:
        """Each layer's K, in a single canopy."""
        return [float(segments[0].coefficients.beam_extinction) for segments in self._layers]

    def field(self, direct: bool, depth: Array) -> Field:
        """The light at each depth of a single canopy."""
        owner, within = self._canopy._locate(depth)
        streams = np.zeros((2, len(depth), self._sky.shape[-1]))
        gap, beam_absorption, diffuse_absorption = np.zeros((3, len(depth)))
        lit = zip(self._lit(direct), self._beams, strict=False)
        for number, (layer, segments) in enumerate(zip(self._canopy.layers, self._layers, strict=True)):
            local, left = within * layer.clumping, owner == number
            for segment in segments:
                (_, entering, beam), gap_above = next(lit)
                reach = segment.thickness * (1 + 1e-12) if segment.thickness > 0 else -1
                here = left if segment is segments[-1] else left & (local <= reach)
                if here.any():
                    inner = np.clip(local[here], 0, segment.thickness)
                    streams[:, here], absorbed = segment.inside(entering, beam, inner)
                    fading = np.exp(-segment.coefficients.beam_extinction * inner)
                    gap[here] = gap_above * fading
                    beam_absorption[here] = layer.clumping * beam * fading * segment.coefficients.beam_absorption
                    diffuse_absorption[here] = layer.clumping * absorbed
                local, left = local - segment.thickness, left & ~here
        down, up = streams.sum(axis=-1)
        intensity = np.concatenate([(streams[0] / self._sky)[:, ::-1], streams[1] / self._sky], axis=-1)
        return Field(gap, down, up, beam_absorption, diffuse_absorption, intensity)
