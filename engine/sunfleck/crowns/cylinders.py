"""The cylinders that stand for crowns in the two-region model, and how fast light passes in and out of them.

Both are chosen so that a lone crown intercepts just what a spheroid does, from every direction. docs/crowns.md has
the equations, with these symbols.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import lambertw

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.crowns.geometry import Crowns, chords, crowding, interception, tangent

_THINNEST = 1e-3  # the cylinder has a limit for clear crowns, which rounding would spoil in thinner ones

# q = (y − 1 + exp(−y))/y² has no closed inverse, but 1/q − y only runs from 1 to 2, and is easily tabled.
_Y = np.geomspace(1e5, 1e-3, 8000)
_Q = np.array([0, *((1 - exprel(-_Y)) / _Y), 0.5])
_EXCESS = np.array([1, *(1 / _Q[1:-1] - _Y), 2])


class Mixing(NamedTuple):
    """m: a difference between the regions' light fades by exp(−m), through the cylinders and below them."""

    among: Array
    below: Array


class Cylinders:
    """`overhead` is the stand's optical thickness for upright light, G(1) Ω LAI, as if its leaves were even."""

    def __init__(self, crowns: Crowns, overhead: Values) -> None:
        cover = np.maximum(crowns.cover, 1e-12)
        self._crowns, self._crowding = crowns, crowding(cover)
        length, shares = chords(cover)
        mean_length = shares @ length
        #: The cover that crowns of this volume would have if none overlapped.
        self._cover_apart = 1.5 * cover * mean_length

        thickness = np.maximum(overhead / cover, _THINNEST)
        stopped = (shares * -np.expm1(-(thickness / mean_length)[..., None] * length)).sum(axis=-1)
        #: A, the share of the ground under cylinders.
        self.area = np.where(cover == 1, 1, np.minimum(cover * _narrowing(thickness, stopped), 1))

        of_one_crown = np.maximum(overhead / self._cover_apart, _THINNEST)
        self._narrowing = _narrowing(of_one_crown, interception(of_one_crown)[0])

    def mixing(self, mu: Values, thickness: Values) -> Mixing:
        """For light that travels along `mu`, where even leaves would have this optical `thickness`."""
        shadow, of_one_crown = self._crowns.shadow(mu), np.maximum(thickness / self._cover_apart, _THINNEST)
        t = of_one_crown / self._narrowing
        stopped, short_of_t = (shadow * part / self._narrowing for part in interception(of_one_crown / shadow))
        # With q = short_of_t/t², x is y − t = (1/q − t) − (1/q − y). In this form, no large numbers cancel.
        x = t * stopped / short_of_t - np.interp(short_of_t / t**2, _Q, _EXCESS)
        among = np.maximum(x, 0) * self._crowding

        # Light forgets the crowns' outline as it moves aside, from their widest level down. Their lower halves
        # have done some of that already.
        aside = self._crowns.height * tangent(mu) / self._crowns.radius
        return Mixing(among, np.maximum(aside**2 * self._crowding - among / 2, 0))


def _narrowing(thickness: Array, stopped: Array) -> Array:
    """The share a of some ground at which an even layer of the same leaves stops as much: a (1 − exp(−t/a))."""
    ratio = thickness / stopped
    return np.asarray(thickness / (ratio + lambertw(-ratio * np.exp(-ratio), 0, 1e-12).real))
