"""The coefficients of a layer's linear system. This is all that tells one stream scheme from another.

With d and u the downward and upward fluxes by stream, b the beam and L the leaf area above::

    +dd/dL = −down.loss d + up.back u + beam.forward b
    −du/dL = −up.loss u + down.back d + beam.back b
    +db/dL = −beam_extinction b
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Layer
from sunfleck.scattering.base import Spread, interception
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
    #: The streams' shares of an even sky, if they have real directions.
    sky: Array | None = None
    #: With less mixing of up and down than this, the modes are found the slow way. See `find_modes`.
    _least_mixing: ClassVar[float] = 1e-3

    @property
    def streams(self) -> int:
        """How many go each way."""
        return int(self.down.loss.shape[-1])

    @cached_property
    def absorption(self) -> Pair:
        """What unit leaf area absorbs of unit flux in each stream."""
        return Pair(*((side.loss - side.back).sum(axis=-2) for side in (self.down, self.up)))

    @cached_property
    def beam_absorption(self) -> Array:
        """What unit leaf area absorbs of a unit beam."""
        return np.asarray(self.beam_extinction - (self.beam.forward + self.beam.back).sum(axis=-1))


def two_stream(gamma1: ArrayLike, gamma2: ArrayLike, K: ArrayLike, omega: ArrayLike, beta0: ArrayLike) -> Coefficients:
    """Make the coefficients of a scheme with one stream each way.

    With L the leaf area above, and a beam of unit flux at the top::

        +dF↑/dL = γ1 F↑ − γ2 F↓ − ω K β0 exp(−KL)
        −dF↓/dL = γ1 F↓ − γ2 F↑ − ω K (1 − β0) exp(−KL)

    Parameters
    ----------
    gamma1 : array_like
        γ1, what a stream loses, for unit leaf area.
    gamma2 : array_like
        γ2, what it passes to the opposite stream, for unit leaf area. The difference γ1 − γ2 is absorbed.
    K : array_like
        The beam's extinction for unit leaf area, such as G(μ0)/μ0.
    omega : array_like
        ω, the share of the intercepted beam that is scattered.
    beta0 : array_like
        β0, the share of that which goes up.

    Returns
    -------
    Coefficients
        For `StreamScheme.coefficients` to return.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eqs. 27a and 27b.
    """
    loss, back = np.broadcast_arrays(np.asarray(gamma1, dtype=float), np.asarray(gamma2, dtype=float))
    side = Coupling(loss[..., None, None], back[..., None, None])
    scattered = np.multiply(omega, K)
    rising = np.asarray(scattered * np.asarray(beta0))
    beam = Spread(forward=np.asarray(scattered - rising)[..., None], back=rising[..., None])
    return Coefficients(side, side, np.asarray(K, dtype=float), beam)


def on_directions(layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
    """The transfer equation with the true G and scattering law, integrated over each stream.

    Equation numbers are those of Tian et al. (2007), whose scheme this is on two sectors.
    """
    leaf, angles, law = layer.leaf, layer.angles, layer.scattering
    kappa = directions.loss(interception(angles, directions))  # eqs. 4f and 4g

    def coupling(rising: bool) -> Coupling:
        plus, minus = law.from_streams(leaf, angles, directions, rising)  # α±, β± and γ± of eqs. 4a to 4c
        return Coupling(loss=kappa - plus, back=minus)  # the first brackets of eq. 3

    K = np.asarray(angles._g_function(mu0) / mu0)
    epsilon = law.from_beam(leaf, angles, directions, mu0)  # eqs. 4d and 4e
    beam = Spread(K[..., None] * epsilon.forward, K[..., None] * epsilon.back)  # the second brackets of eq. 3
    down = coupling(rising=False)
    return Coefficients(down, coupling(rising=True) if leaf.two_faced else down, K, beam, directions.sky)
