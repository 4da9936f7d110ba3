"""A graded mesh in depth, and light carried across it.

Each cell holds a mean and a slope, and light crosses it exactly (the linear-characteristic method).
"""

from math import factorial

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.special import gammainc

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy


class Mesh:
    """The cells of a single canopy, top first, with an edge at each `depth`. Thicknesses are effective leaf area."""

    def __init__(self, canopy: Canopy, depth: Array) -> None:
        layers = canopy.layers
        #: The layer that holds each depth, and that layer's clumping.
        self.owner, within = canopy._locate(depth)
        self.clumping = np.array([layer.clumping for layer in layers])[self.owner]
        within = within * self.clumping
        edges = [_graded(float(layer.effective_lai), within[self.owner == i]) for i, layer in enumerate(layers)]
        #: Each layer's first cell, then the count of cells.
        self.starts = np.cumsum([0, *(len(own) - 1 for own in edges)])
        self.layer_of = np.repeat(np.arange(len(layers)), np.diff(self.starts))
        self.thickness = np.concatenate([np.diff(own) for own in edges])
        #: The edge at each depth.
        self.at = np.array(
            [self.starts[i] + np.searchsorted(edges[i], x) for i, x in zip(self.owner, within, strict=True)], int
        )


def _graded(thickness: float, extra: Array) -> Array:
    """Cell edges that crowd towards both faces of a layer, where light changes fastest."""
    half = [0.0]
    while half[-1] < thickness / 2:
        half.append(half[-1] + min(1e-4 + 0.4 * half[-1], 0.15 + 0.03 * half[-1]))
    inner = np.array(half[:-1] or [0.0])
    edges = np.unique(np.concatenate([inner, [thickness / 2], thickness - inner, extra]))
    return edges if len(edges) > 1 else np.zeros(2)


def _moments(optical_depth: Array) -> list[Array]:
    """∫₀¹ sᵏ e^(−τs) ds for k from 0 to 3."""
    tau = np.clip(optical_depth, 1e-30, 1e70)
    return [factorial(k) * gammainc(k + 1, tau) / tau ** (k + 1) for k in range(4)]


def fading(optical_depth: Array) -> Array:
    """The mean and the slope, across each cell, of unit light that enters it and fades."""
    m0, m1, *_ = _moments(optical_depth)
    return np.array([m0, 3 * (2 * m1 - m0)])


class Crossing:
    """Carries light one way across the cells, given as (stream, cell) in the order that it meets them."""

    def __init__(self, extinction: Array, thickness: Array) -> None:
        m0, m1, m2, m3 = _moments(extinction * thickness)
        self._from_entering = np.array([m0, 3 * (2 * m1 - m0)])[:, None]
        self._leaving = thickness * np.array([m0, m0 - 2 * m1])[:, None]
        self._from_mean = thickness * np.array([m0 - m1, 3 * (m1 - m2)])[:, None]
        self._from_slope = thickness * np.array([m2 - m1, m0 - 3 * m1 + 2 * m3])[:, None]
        passed = np.pad(np.exp(-extinction * thickness), ((0, 0), (0, 1))).ravel()
        self._bands = np.asfortranarray([np.ones_like(passed), -passed])

    def carry(self, entering: Array, source: Array) -> tuple[Array, Array]:
        """Fluxes at the edges (light, stream, edge), and their mean and slope (2, light, stream, cell)."""
        gained = np.concatenate([entering[..., None], (self._leaving * source).sum(axis=0)], axis=-1)
        edges = dtbtrs(self._bands, gained.reshape(2, -1).T, uplo="L")[0].T.reshape(gained.shape)
        inside = self._from_entering * edges[..., :-1] + self._from_mean * source[0] + self._from_slope * source[1]
        return edges, inside
