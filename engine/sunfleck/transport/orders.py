"""Light followed one scattering at a time on a mesh in depth, with no eigenproblem and no adding.

Arrays by light hold the direct one first. Streams run down, then up. Within cells, the first axis is mean and slope.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy
from sunfleck.scattering.base import interception
from sunfleck.transport.coefficients import on_directions
from sunfleck.transport.directions import Directions
from sunfleck.transport.fluxes import Field
from sunfleck.transport.mesh import Crossing, Mesh, fading
from sunfleck.transport.sunlit import all_sunlit_until, sunlit_share


@dataclass(frozen=True)
class Orders:
    """The sum over orders."""

    #: Albedo and scattered transmittance of each order, as (order, light).
    albedo: Array
    transmittance: Array
    #: The share of the light that was still being scattered when the sum stopped.
    remaining: float
    #: The unscattered beam at the soil.
    beam: float
    absorbed_sunlit: Array
    #: Each light at the depths that were asked for.
    direct: Field
    diffuse: Field


class _Medium:
    """What the leaves on a mesh do to light: they fade it, scatter it and absorb it."""

    def __init__(self, canopy: Canopy, mu0: Array, directions: Directions, mesh: Mesh) -> None:
        self._mesh, self._sky = mesh, directions.sky
        rates = [on_directions(layer, mu0, directions) for layer in canopy.layers]
        extinction = np.array([interception(layer.angles, directions).sum(axis=0) for layer in canopy.layers])
        self._kernels = [
            np.block([[np.diag(e) - r.down.loss, r.up.back], [r.down.back, np.diag(e) - r.up.loss]])
            for e, r in zip(extinction, rates, strict=True)
        ]
        self._absorption = np.array([np.concatenate(r.absorption) for r in rates])
        self._beam_absorption = np.array([r.beam_absorption for r in rates])
        self._falling = Crossing(extinction[mesh.layer_of].T, mesh.thickness)
        self._rising = Crossing(extinction[mesh.layer_of[::-1]].T, mesh.thickness[::-1])

        self._clumping = np.array([layer.clumping for layer in canopy.layers])[mesh.layer_of]
        self._beam_depth = beam_depth = np.array([r.beam_extinction for r in rates])[mesh.layer_of] * mesh.thickness
        #: The unscattered beam at the edges, and what it scatters within the cells.
        self.beam = np.exp(-np.concatenate([[0], np.cumsum(beam_depth)]))
        self._beam_inside = self.beam[:-1] * fading(beam_depth)
        scattered = np.array([np.concatenate(r.beam) for r in rates])[mesh.layer_of].T * self._beam_inside[:, None]
        self.beam_source = np.stack([scattered, np.zeros_like(scattered)], axis=1)

    def carry(self, from_sky: Array, from_soil: Array, source: Array) -> tuple[Array, Array]:
        """The fluxes at the edges and within the cells, of light that flies once and is not scattered again."""
        n = len(self._sky)
        turn = np.array([1, -1])[:, None, None, None]  # a slope changes sign when the cells are reversed
        down, down_inside = self._falling.carry(from_sky[:, None] * self._sky, source[:, :, :n])
        up, up_inside = self._rising.carry(from_soil[:, None] * self._sky, turn * source[:, :, n:, ::-1])
        edges = np.concatenate([down, up[..., ::-1]], axis=1)
        return edges, np.concatenate([down_inside, turn * up_inside[..., ::-1]], axis=2)

    def scatter(self, inside: Array) -> Array:
        """The source of the next order."""
        spans = zip(self._kernels, pairwise(self._mesh.starts), strict=True)
        return np.concatenate([kernel @ inside[..., first:last] for kernel, (first, last) in spans], axis=-1)

    def absorbed_sunlit(self, inside: Array) -> Array:
        """Sunlit leaves' share of the diffuse absorption, and all that is absorbed of the beam."""
        mesh, gap = self._mesh, self.beam[:-1]
        mean, slope = (self._absorption[mesh.layer_of].T * inside).sum(axis=2)
        # Each cell is a part at its top in which every leaf is sunlit, and the rest, in which the share fades.
        capped = all_sunlit_until(self._clumping, gap, self._beam_depth, 1.0)
        rest = 1 - capped
        share_mean, share_slope = sunlit_share(self._clumping, gap) * fading(self._beam_depth * rest)
        in_rest = (mean + slope * capped) * share_mean + slope * rest * share_slope / 3
        absorbed = (capped * (mean - slope * rest) + rest * in_rest) @ mesh.thickness
        absorbed[0] += (self._beam_absorption[mesh.layer_of] * self._beam_inside[0]) @ mesh.thickness
        return np.asarray(absorbed)

    def field(self, edges: Array, direct: bool) -> Field:
        """One light at the mesh's depths, from its fluxes as (stream, edge)."""
        mesh, n = self._mesh, len(self._sky)
        fluxes, gap = edges[:, mesh.at], self.beam[mesh.at]
        beam = gap if direct else np.zeros_like(gap)
        return Field(
            gap=gap,
            down=fluxes[:n].sum(axis=0),
            up=fluxes[n:].sum(axis=0),
            beam_absorption=mesh.clumping * self._beam_absorption[mesh.owner] * beam,
            diffuse_absorption=mesh.clumping * (self._absorption[mesh.owner].T * fluxes).sum(axis=0),
        )


def follow(canopy: Canopy, mu0: Array, directions: Directions, depth: Array, most: int, enough: float) -> Orders:
    """Sum orders of scattering, by leaves or soil, until `enough` little light is left or `most` are done."""
    mesh, n = Mesh(canopy, depth), directions.streams
    medium = _Medium(canopy, mu0, directions, mesh)
    soil_direct, soil = canopy.soil_albedos

    source, from_sky, from_soil = np.zeros_like(medium.beam_source), np.array([0.0, 1.0]), np.zeros(2)
    edge_sum, inside_sum = np.zeros((2, 2 * n, len(medium.beam))), np.zeros_like(source)
    albedo, transmittance = [], []
    for order in range(most + 1):
        edges, inside = medium.carry(from_sky, from_soil, source)
        edge_sum += edges
        inside_sum += inside
        albedo.append(edges[:, n:, 0].sum(axis=1))
        transmittance.append(edges[:, :n, -1].sum(axis=1))

        source, from_sky, from_soil = medium.scatter(inside), np.zeros(2), soil * transmittance[-1]
        if order == 0:
            source += medium.beam_source
            from_soil[0] += soil_direct * medium.beam[-1]
        remaining = float((np.abs(source[0].sum(axis=1)) @ mesh.thickness + from_soil).max())
        if remaining < enough:
            break

    return Orders(
        albedo=np.array(albedo),
        transmittance=np.array(transmittance),
        remaining=remaining,
        beam=medium.beam[-1],
        absorbed_sunlit=medium.absorbed_sunlit(inside_sum),
        direct=medium.field(edge_sum[0], direct=True),
        diffuse=medium.field(edge_sum[1], direct=False),
    )
