"""One flux each way through a uniform stretch, in closed forms that hold for white leaves and at any thickness."""

from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.transport.fading import Fading

_DETOUR = 3e-6


class Stretch(NamedTuple):
    """Unit depth takes `loss` from a flux, and turns `back` of it. Their `rate` is √(loss² − back²)."""

    loss: Values
    back: Values
    rate: Values
    thickness: Values

    def slab(self, thickness: Values) -> tuple[Array, Array]:
        """What so much of the stretch reflects and transmits."""
        fade, path = np.exp(-self.rate * thickness), thickness * exprel(-2 * self.rate * thickness)
        divisor = fade**2 + (self.loss + self.rate) * path
        scale = 1 / np.where(np.abs(divisor) > 1e-100, divisor, np.nan)  # only a stretch that gains light can overflow
        return self.back * path * scale, fade * scale

    def off_resonance(self, K: Values) -> Values:
        """K, moved off the real axis where it meets the rate. A result's real part is then its limit there."""
        close = np.abs(K - self.rate) < _DETOUR * K
        return K * (1 + 1j * _DETOUR * close) if close.any() else K


class Lit(NamedTuple):
    """A stretch in the light. The beam keeps up diffuse fluxes that start as `down` and `up`, and fade as it does."""

    stretch: Stretch
    K: Values = 0.0
    down: Values = 0.0
    up: Values = 0.0
    from_above: Values = 0.0
    from_below: Values = 0.0

    def leaving(self, reflect: Array, transmit: Array) -> tuple[Array, Array]:
        """The diffuse light out of the bottom and out of the top, given the whole stretch's `slab`."""
        passed, falling, rising = self._entering()
        return (
            np.real(self.down * passed + transmit * falling + reflect * rising),
            np.real(self.up + reflect * falling + transmit * rising),
        )

    def at(self, depth: Values) -> tuple[Array, Array]:
        """The downward and upward diffuse fluxes."""
        _, falling, rising = self._entering()
        reflect_above, transmit_above = self.stretch.slab(depth)
        reflect_below, transmit_below = self.stretch.slab(self.stretch.thickness - depth)
        rising = transmit_below * rising
        falling = (transmit_above * falling + reflect_above * rising) / (1 - reflect_above * reflect_below)
        beam = np.exp(-self.K * depth)
        return np.real(self.down * beam + falling), np.real(self.up * beam + reflect_below * falling + rising)

    def net_loss(self) -> list[Fading]:
        """How the net diffuse flux falls with depth: by what is absorbed of it, less what the beam feeds it."""
        _, falling, rising = self._entering()
        reflect, transmit = self.stretch.slab(self.stretch.thickness)
        top, bottom = (1 - reflect) * falling - transmit * rising, transmit * falling - (1 - reflect) * rising
        # For white leaves the two exponentials merge. This floor keeps them apart, and moves nothing by 1e-15.
        thickness = np.maximum(self.stretch.thickness, 1e-100)
        rate = np.maximum(self.stretch.rate, 1e-8 / thickness)
        fade, spread = np.exp(-rate * thickness), -np.expm1(-2 * rate * thickness)
        return [
            Fading((top - fade * bottom) / spread, rate),
            Fading((fade * top - bottom) / spread, rate, rising=True),
            Fading(self.down - self.up, self.K),
        ]

    def _entering(self) -> tuple[Array, Values, Values]:
        """The beam that passes, and the light that enters each side beyond what follows the beam."""
        passed = np.exp(-self.K * self.stretch.thickness)
        return passed, self.from_above - self.down, self.from_below - self.up * passed


def under_beam(stretch: Stretch, K: Values, forward: Values, back: Values) -> Lit:
    """A stretch under a unit beam, of which unit depth scatters so much forward and so much back."""
    K = stretch.off_resonance(K)
    scale = 1 / ((stretch.rate - K) * (stretch.rate + K))
    down = ((stretch.loss + K) * forward + stretch.back * back) * scale
    return Lit(stretch, K, down, ((stretch.loss - K) * back + stretch.back * forward) * scale)
