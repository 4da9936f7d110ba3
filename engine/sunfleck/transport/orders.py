"""Light followed one scattering at a time on a mesh in depth, with no eigenproblem and no adding.

Each cell holds a mean and a slope, and light crosses it exactly (the linear-characteristic method).
"""

from dataclasses import dataclass
from math import factorial

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.special import gammainc

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy
from sunfleck.scattering import interception
from sunfleck.transport.coefficients import on_directions
from sunfleck.transport.directions import Directions


def _moments(optical_depth: Array) -> list[Array]:
    """∫₀¹ sᵏ e^(−τs) ds for k from 0 to 3."""
    tau = np.clip(optical_depth, 1e-30, 1e70)
    return [factorial(k) * gammainc(k + 1, tau) / tau ** (k + 1) for k in range(4)]


def _edges(thickness: float, extra: Array) -> Array:
    """Cell edges that crowd towards both faces of a layer, where light changes fastest."""
    half = [0.0]
    while half[-1] < thickness / 2:
        half.append(half[-1] + min(1e-4 + 0.4 * half[-1], 0.15 + 0.03 * half[-1]))
    inner = np.array(half[:-1] or [0.0])
    edges = np.unique(np.concatenate([inner, [thickness / 2], thickness - inner, extra]))
    return edges if len(edges) > 1 else np.zeros(2)


class _Sweep:
    """Carries light one way across the cells, given as (stream, cell) in the order that it meets them."""

    def __init__(self, extinction: Array, thickness: Array) -> None:
        m0, m1, m2, m3 = _moments(extinction * thickness)
        self._from_entering = np.array([m0, 3 * (2 * m1 - m0)])[:, None]
        self._leaving = thickness * np.array([m0, m0 - 2 * m1])[:, None]
        self._from_mean = thickness * np.array([m0 - m1, 3 * (m1 - m2)])[:, None]
        self._from_slope = thickness * np.array([m2 - m1, m0 - 3 * m1 + 2 * m3])[:, None]
        passed = np.pad(np.exp(-extinction * thickness), ((0, 0), (0, 1))).ravel()
        self._bands = np.asfortranarray([np.ones_like(passed), -passed])

    def __call__(self, entering: Array, source: Array) -> tuple[Array, Array]:
        """Fluxes at the edges (light, stream, edge), and their mean and slope (2, light, stream, cell)."""
        gained = np.concatenate([entering[..., None], (self._leaving * source).sum(axis=0)], axis=-1)
        edges = dtbtrs(self._bands, gained.reshape(2, -1).T, uplo="L")[0].T.reshape(gained.shape)
        inside = self._from_entering * edges[..., :-1] + self._from_mean * source[0] + self._from_slope * source[1]
        return edges, inside


@dataclass(frozen=True)
class Orders:
    """The sum over orders. Arrays by light hold the direct one first."""

    #: Albedo and scattered transmittance of each order, as (order, light).
    albedo: Array
    transmittance: Array
    #: The share of the light that was still being scattered when the sum stopped.
    remaining: float
    beam: float
    absorbed_sunlit: Array
    #: At the depths asked for: e^(−KL); fluxes as (light, depth); absorption per unit leaf area.
    sunlit_share: Array
    down: Array
    up: Array
    beam_absorption: Array
    diffuse_absorption: Array


def follow(canopy: Canopy, mu0: Array, directions: Directions, depth: Array, most: int, enough: float) -> Orders:
    """Sum orders of scattering, by leaves or soil, until `enough` little light is left or `most` are done."""
    n, layers = directions.streams, canopy.layers
    owner, within = canopy._locate(depth)
    within = within * np.array([layer.clumping for layer in layers])[owner]
    meshes = [_edges(float(layer.effective_lai), within[owner == i]) for i, layer in enumerate(layers)]
    starts = np.cumsum([0, *(len(mesh) - 1 for mesh in meshes)])
    layer_of = np.repeat(np.arange(len(layers)), np.diff(starts))
    thickness = np.concatenate([np.diff(mesh) for mesh in meshes])

    rates = [on_directions(layer, mu0, directions) for layer in layers]
    extinction = np.array([interception(layer.angles, directions).sum(axis=0) for layer in layers])
    kernels = [
        np.block([[np.diag(e) - r.down.loss, r.up.back], [r.down.back, np.diag(e) - r.up.loss]])
        for e, r in zip(extinction, rates, strict=True)
    ]
    absorption = np.array([np.concatenate(r.absorption) for r in rates])
    beam_absorption = np.array([r.beam_absorption for r in rates])
    falling = _Sweep(extinction[layer_of].T, thickness)
    rising = _Sweep(extinction[layer_of[::-1]].T, thickness[::-1])

    beam_depth = np.array([r.beam_extinction for r in rates])[layer_of] * thickness
    share = np.exp(-np.concatenate([[0], np.cumsum(beam_depth)]))
    m0, m1, *_ = _moments(beam_depth)
    beam = share[:-1] * np.array([m0, 3 * (2 * m1 - m0)])
    beam_source = np.zeros((2, 2, 2 * n, len(thickness)))
    beam_source[:, 0] = np.array([np.concatenate(r.beam) for r in rates])[layer_of].T * beam[:, None]

    soil_direct, soil = canopy.soil_albedos
    turn = np.array([1, -1])[:, None, None, None]  # a slope changes sign when the cells are reversed
    source, from_sky, from_soil = np.zeros_like(beam_source), np.array([0.0, 1.0]), np.zeros(2)
    edge_sum, inside_sum = np.zeros((2, 2 * n, len(share))), np.zeros_like(source)
    albedo, transmittance = [], []
    for order in range(most + 1):
        down, down_inside = falling(from_sky[:, None] * directions.sky, source[:, :, :n])
        up, up_inside = rising(from_soil[:, None] * directions.sky, turn * source[:, :, n:, ::-1])
        inside = np.concatenate([down_inside, turn * up_inside[..., ::-1]], axis=2)
        edge_sum += np.concatenate([down, up[..., ::-1]], axis=1)
        inside_sum += inside
        albedo.append(up[..., -1].sum(axis=1))
        transmittance.append(down[..., -1].sum(axis=1))

        for kernel, first, last in zip(kernels, starts, starts[1:], strict=False):
            source[..., first:last] = kernel @ inside[..., first:last]
        from_sky, from_soil = np.zeros(2), soil * transmittance[-1]
        if order == 0:
            source += beam_source
            from_soil[0] += soil_direct * share[-1]
        remaining = float((np.abs(source[0].sum(axis=1)) @ thickness + from_soil).max())
        if remaining < enough:
            break

    absorbed = (absorption[layer_of].T * inside_sum).sum(axis=2)
    sunlit = (absorbed[0] * beam[0] + absorbed[1] * beam[1] / 3) @ thickness
    sunlit[0] += (beam_absorption[layer_of] * beam[0]) @ thickness
    at = np.array([starts[i] + np.searchsorted(meshes[i], x) for i, x in zip(owner, within, strict=True)], int)
    clumping = np.array([layer.clumping for layer in layers])[owner]
    return Orders(
        np.array(albedo),
        np.array(transmittance),
        remaining,
        share[-1],
        sunlit,
        share[at],
        edge_sum[:, :n, at].sum(axis=1),
        edge_sum[:, n:, at].sum(axis=1),
        clumping * beam_absorption[owner] * share[at],
        clumping * (absorption[owner].T * edge_sum[..., at]).sum(axis=1),
    )
