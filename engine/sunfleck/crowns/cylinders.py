"""The cylinders that stand for crowns in the two-region model, and how fast light passes in and out of them.

Both are chosen so that a lone crown intercepts just what a spheroid does, from every direction. Reactor physics
corrects Wigner's rule for lumps of fuel in the same way, with Bell's factor. docs/crowns.md has the equations.
"""

import numpy as np
from scipy.special import lambertw

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.crowns.geometry import Crowns, chords, edges, interception, tangent

_THINNEST = 1e-3  # the cylinder has a limit for clear crowns, which rounding would spoil in thinner ones

# q = (y − 1 + exp(−y))/y² has no closed inverse, but 1/q − y only runs from 1 to 2, and is easily tabled.
_Y = np.geomspace(1e5, 1e-3, 8000)
_Q = np.array([0, *((1 - exprel(-_Y)) / _Y), 0.5])
_EXCESS = np.array([1, *(1 / _Q[1:-1] - _Y), 2])


class Cylinders:
    """`overhead` is the stand's optical thickness for upright light, G(1) Ω LAI, as if its leaves were even."""

    def __init__(self, crowns: Crowns, overhead: Values) -> None:
        self._crowns = crowns
        self._cover = cover = np.maximum(crowns.cover, 1e-12)
        length, shares = chords(cover)
        mean_length = shares @ length
        #: The cover that crowns of this volume would have if none overlapped.
        self._spread = 1.5 * cover * mean_length

        thickness = np.maximum(overhead / cover, _THINNEST)
        stopped = (shares * -np.expm1(-(thickness / mean_length)[..., None] * length)).sum(axis=-1)
        #: The share of the ground under cylinders.
        self.area = np.where(cover == 1, 1, np.minimum(cover * _narrowing(thickness, stopped), 1))
        self._bottom = np.maximum(crowns.height - crowns.depth * cover * mean_length / self.area / 2, 0)

        lone = np.maximum(overhead / self._spread, _THINNEST)
        self._lone_area = _narrowing(lone, interception(lone)[0])

    def mixing(self, mu: Values, thickness: Values) -> Array:
        """How many times, on its way through the cylinders, light forgets which region it is in.

        It travels along `mu`, where even leaves would have the optical `thickness`.
        """
        shadow, lone = self._crowns.shadow(mu), np.maximum(thickness / self._spread, _THINNEST)
        t = lone / self._lone_area
        stopped, short = (shadow * part / self._lone_area for part in interception(lone / shadow))
        # A cylinder of thickness t, which light leaves x times over, falls short of t by t² q(t + x).
        x = t * stopped / short - np.interp(short / t**2, _Q, _EXCESS)
        return np.asarray(np.maximum(x, 0) * edges(self._cover) / 2)

    def mixing_below(self, mu: Values) -> Array:
        """The same, on its way between the cylinders and the ground.

        A disc's overlap with itself, moved by s, is taken as exp(−s²/r²), which has the same integral over the plane.
        """
        moved = self._bottom * tangent(mu) / self._crowns.radius
        return np.asarray((moved * edges(self._cover) / 2) ** 2)


def _narrowing(thickness: Array, stopped: Array) -> Array:
    """The share a of some ground at which an even layer of the same leaves stops as much: a (1 − exp(−t/a))."""
    ratio = thickness / stopped
    return np.asarray(thickness / (ratio + lambertw(-ratio * np.exp(-ratio), 0, 1e-12).real))
