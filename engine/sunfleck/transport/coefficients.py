"""The coefficients of a layer's linear system. This is all that tells one stream scheme from another.

With d and u the downward and upward fluxes by stream, b the beam and L the leaf area above::

    +dd/dL = −down.loss d + up.back u + beam.forward b
    −du/dL = −up.loss u + down.back d + beam.back b
    +db/dL = −beam_extinction b
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Layer
from sunfleck.scattering import Spread, interception
from sunfleck.transport.directions import Directions


class Pair(NamedTuple):
    """A value for each downward stream and for each upward one."""

    down: Array
    up: Array


class Coupling(NamedTuple):
    """What unit leaf area does to one hemisphere's streams: their net loss, and what it turns back."""

    loss: Array
    back: Array


@dataclass(frozen=True)
class Coefficients:
    """A layer's coefficients. `up` is the same object as `down` when the layer has no preferred side."""

    down: Coupling
    up: Coupling
    beam_extinction: Array
    beam: Spread

    @cached_property
    def absorption(self) -> Pair:
        """What unit leaf area absorbs of unit flux in each stream."""
        return Pair(*((side.loss - side.back).sum(axis=-2) for side in (self.down, self.up)))

    @cached_property
    def beam_absorption(self) -> Array:
        """What unit leaf area absorbs of a unit beam."""
        return np.asarray(self.beam_extinction - (self.beam.forward + self.beam.back).sum(axis=-1))


def two_stream(loss: Values, back: Values, extinction: Values, omega: Values, upward: Values) -> Coefficients:
    """One stream each way. Of the scattered beam, the share `upward` goes up."""
    side = Coupling(np.asarray(loss)[..., None, None], np.asarray(back)[..., None, None])
    scattered = np.asarray(omega * extinction)
    rising = np.asarray(scattered * upward)
    beam = Spread(np.asarray(scattered - rising)[..., None], rising[..., None])
    return Coefficients(side, side, np.asarray(extinction), beam)


def on_directions(layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
    """The transfer equation with the true G and scattering law, integrated over each stream."""
    leaf, angles, law = layer.leaf, layer.angles, layer.scattering
    extinction = np.diag(interception(angles, directions).sum(axis=0))

    def coupling(rising: bool) -> Coupling:
        forward, back = law.from_streams(leaf, angles, directions, rising)
        return Coupling(extinction - forward, back)

    down = coupling(rising=False)
    beam_extinction = np.asarray(angles._g_function(mu0) / mu0)
    shares = law.from_beam(leaf, angles, directions, mu0)
    beam = Spread(*(part * beam_extinction[..., None] for part in shares))
    return Coefficients(down, coupling(rising=True) if leaf.two_faced else down, beam_extinction, beam)
