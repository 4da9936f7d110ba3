"""Adding: the diffuse light between stacked slabs, at a cost linear in their number."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.transport.algebra import apply, inverse, product, transpose
from sunfleck.transport.coefficients import Pair


class Slab(NamedTuple):
    """Matrices that reflect and transmit the streams that enter a slab going down, and going up."""

    reflect_down: Array
    transmit_down: Array
    reflect_up: Array
    transmit_up: Array

    @property
    def adjoint(self) -> "Slab":
        """The slab that carries importance: how much light at each place will count towards a result."""
        return Slab(*map(transpose, (self.reflect_down, self.transmit_up, self.reflect_up, self.transmit_down)))


def add(slabs: Sequence[Slab], entering: Pair, emitted: Sequence[Pair] | None = None) -> list[Pair]:
    """The fluxes at every boundary, top first.

    Light is `entering` down at the top and up at the bottom, and `emitted` from each slab's two sides.
    """

    def leaving(index: int, from_below: Array) -> Pair:
        slab = slabs[index]
        light = Pair(apply(slab.reflect_up, from_below), apply(slab.transmit_up, from_below))
        return Pair(light.down + emitted[index].down, light.up + emitted[index].up) if emitted else light

    # Going up, gather all that lies below each boundary into one reflectance and one rising flux.
    lowest = leaving(-1, entering.up)
    below, rising = slabs[-1].reflect_down, lowest.up
    boundaries = []
    for index in reversed(range(len(slabs) - 1)):
        slab = slabs[index]
        bounces = inverse(np.eye(below.shape[-1]) - product(slab.reflect_up, below))
        own = leaving(index, rising)
        boundaries.append((slab, bounces, own.down, below, rising))
        returned = product(slab.transmit_up, product(below, bounces))
        rising = own.up + apply(returned, own.down)
        below = slab.reflect_down + product(returned, slab.transmit_down)

    down = entering.down
    fluxes = [Pair(down, apply(below, down) + rising)]
    for slab, bounces, falling, below, rising in reversed(boundaries):
        down = apply(bounces, apply(slab.transmit_down, down) + falling)
        fluxes.append(Pair(down, apply(below, down) + rising))
    return [*fluxes, Pair(apply(slabs[-1].transmit_down, down) + lowest.down, entering.up)]
