"""One layer of the two-region model: each stream, and the beam, has one flux in the crowns and one in the gaps.

Fluxes are divided by the square root of their region's area. Mixing is then symmetric, and stays finite where a
region vanishes. A vector of streams lists the crowns' first. Thickness is leaf area on the crowns' own ground.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.scattering.base import Spread
from sunfleck.transport.coefficients import Coefficients, Coupling, Pair
from sunfleck.transport.segments import ModalSegment


@dataclass(frozen=True)
class _Coupled(Coefficients):
    #: Stated, since the columns of the loss do not sum to it once fluxes are scaled.
    absorbing: tuple[Array, ...] = ()
    # Steep light in the gaps hardly mixes with anything. Halving the eigenproblem all the same costs about 1e-8.
    _least_mixing = 1e-7

    @cached_property
    def absorption(self) -> Pair:
        return Pair(*self.absorbing)


class Storey:
    """`roots` are those of the regions' areas, and `beam` enters their tops. Both are (…, region).

    `mixing` is for unit thickness: first by stream, then for the beam.
    """

    def __init__(
        self,
        leaves: Coefficients,
        thickness: Values,
        clumping: Array,
        roots: Array,
        mixing: tuple[Array, Array],
        beam: Array,
    ) -> None:
        root, self._thickness = roots[..., 0], np.asarray(thickness)

        # The beam is the sum of two modes, on the first axis, each of which fades at one rate.
        self._rates, in_crowns, in_gaps = _beam_modes(clumping * leaves.beam_extinction, mixing[1], roots)
        amounts = in_crowns * beam[..., 0] + in_gaps * beam[..., 1]
        passed = amounts * np.exp(-self._rates * self._thickness)
        self.beam_passed = np.stack([(passed * part).sum(axis=0) for part in (in_crowns, in_gaps)], axis=-1)
        self._beam = amounts * in_crowns
        self._sunlit_shares = clumping * self._beam / root
        self._beam_absorption = root * clumping * leaves.beam_absorption

        def coupled(side: Coupling) -> Coupling:
            loss, back = (_in_crowns(clumping[..., None, None] * x, axes=2) for x in side)
            return Coupling(loss + between_regions(roots, mixing[0]), back)

        down = coupled(leaves.down)
        up = down if leaves.up is leaves.down else coupled(leaves.up)
        scattered = Spread(*(_in_crowns(clumping[..., None] * x, axes=1) for x in leaves.beam))
        absorbing = tuple(_in_crowns((root * clumping)[..., None] * x, axes=1) for x in leaves.absorption)
        sky = None if leaves.sky is None else np.tile(leaves.sky, 2)
        self._segment = ModalSegment(_Coupled(down, up, self._rates, scattered, sky, absorbing), self._thickness)
        self.slab = self._segment.slab

    def emitted(self) -> Pair:
        """What the beam scatters out of the bottom and out of the top."""
        return Pair(*((self._beam[..., None] * side).sum(axis=0) for side in self._segment.emitted()))

    def score(self, top: Pair, bottom: Pair) -> Array:
        """That, weighed by the importance of each stream. The first axis lists the results that it counts towards."""
        top, bottom = (Pair(down[:, None], up[:, None]) for down, up in (top, bottom))
        return np.asarray((self._beam * self._segment.score(top, bottom)).sum(axis=1))

    def absorbed_sunlit(self, entering: Pair, direct: bool) -> Values:
        """All that is absorbed of the beam, and of the rest, the share that the beam has within the crowns."""
        beam, thickness = self._beam * direct, self._thickness
        halves = Pair(entering.down / 2, entering.up / 2)  # one goes with each of the beam's modes

        def absorbed(fading: Array, until: Array) -> Array:
            return np.asarray(self._segment.diffuse_absorbed(halves, beam, fading, until).sum(axis=0))

        total = self._beam_absorption * thickness * (beam * exprel(-self._rates * thickness)).sum(axis=0)
        modes = list(zip(self._sunlit_shares, self._rates, strict=True))
        total = total + sum(share * absorbed(rate, thickness) for share, rate in modes)
        if (capped := self._all_sunlit_until()).any():
            total = total + absorbed(0 * capped, capped) - sum(share * absorbed(rate, capped) for share, rate in modes)
        return np.asarray(total)

    def _all_sunlit_until(self) -> Array:
        """How deep the sunlit share stays at its cap of 1, by bisection. Unless Ω > 1, that is no way at all."""
        depth = np.zeros_like(self._thickness)
        if (self._sunlit_shares.sum(axis=0) > 1 + 1e-9).any():
            for halving in range(1, 50):
                trial = depth + self._thickness / 2**halving
                depth = np.where((self._sunlit_shares * np.exp(-self._rates * trial)).sum(axis=0) > 1, trial, depth)
        return depth


def _beam_modes(extinction: Array, mixing: Array, roots: Array) -> tuple[Array, Array, Array]:
    """The eigenvalues of extinction in the crowns plus mixing, and each eigenvector's parts in crowns and in gaps."""
    area = roots[..., 0] ** 2
    half_spread, coupling = (extinction + mixing * (1 - 2 * area)) / 2, mixing * roots.prod(axis=-1)
    fast = (extinction + mixing) / 2 + np.hypot(half_spread, coupling)
    slow = extinction * mixing * area / np.maximum(fast, 1e-300)  # from the determinant, which keeps its digits
    turn = np.arctan2(coupling, half_spread) / 2
    return np.array([fast, slow]), np.array([np.cos(turn), np.sin(turn)]), np.array([-np.sin(turn), np.cos(turn)])


def between_regions(roots: Array, by_stream: Array) -> Array:
    """A matrix that multiplies each stream's difference between the regions, and makes nothing of even light."""
    count = by_stream.shape[-1]
    difference = np.eye(2) - roots[..., :, None] * roots[..., None, :]
    blocks = difference[..., :, None, :, None] * (by_stream[..., None] * np.eye(count))[..., None, :, None, :]
    return np.asarray(blocks.reshape(*blocks.shape[:-4], 2 * count, 2 * count))


def _in_crowns(values: Array, axes: int) -> Array:
    """With zeros for the gaps' streams, along the last so many axes."""
    for axis in range(-axes, 0):
        values = np.concatenate([values, np.zeros_like(values)], axis=axis)
    return values
