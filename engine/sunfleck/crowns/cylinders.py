"""The cylinders that stand for crowns in the two-region model, and how fast light passes in and out of them.

Both are chosen so that a lone crown intercepts just what a spheroid does, from every direction. docs/crowns.md has
the equations, with these symbols.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import lambertw

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.crowns.geometry import chords, crowding, interception, tangent
from sunfleck.crowns.stand import Planted

_THINNEST = 1e-3  # the cylinder has a limit for clear crowns, which rounding would spoil in thinner ones
_SOME_DIRECTIONS = np.array([0.02, 0.2, 0.5, 0.8, 1])

# q = (y − 1 + exp(−y))/y² has no closed inverse, but 1/q − y only runs from 1 to 2, and is easily tabled.
_Y = np.geomspace(1e5, 1e-3, 8000)
_Q = np.array([0, *((1 - exprel(-_Y)) / _Y), 0.5])
_EXCESS = np.array([1, *(1 / _Q[1:-1] - _Y), 2])


class Mixing(NamedTuple):
    """m: a difference between the regions' light fades by exp(−m), through the cylinders and below them."""

    among: Array
    below: Array


class Cylinders:
    """They cover the share `area` of the ground, and hold the share `kept` of the leaves."""

    def __init__(self, stand: Planted) -> None:
        self._stand = stand
        cover = np.maximum(stand.crowns.cover, 1e-12)
        length, shares = chords(cover)
        mean_length = shares @ length
        #: The cover that crowns of this volume would have if none overlapped.
        self._cover_apart = 1.5 * cover * mean_length
        self._crowding = crowding(cover)
        self.kept = self._kept_share(cover)

        overhead = self._thickness(np.ones(()))
        thickness = np.maximum(overhead / cover, _THINNEST)
        stopped = (shares * -np.expm1(-(thickness / mean_length)[..., None] * length)).sum(axis=-1)
        self.area = np.where(cover == 1, 1, np.minimum(cover * _widening(self.kept * thickness, stopped), 1))

        of_one_crown = np.maximum(overhead / self._cover_apart, _THINNEST)
        self._widening = _widening(self.kept * of_one_crown, interception(of_one_crown)[0])

    def _thickness(self, mu: Array) -> Array:
        """K L, the optical thickness of the same leaves spread evenly."""
        return np.asarray(sum(x.effective_lai * x.angles._g_function(mu) / mu for x in self._stand.layers))

    def _kept_share(self, cover: Array) -> Array:
        """Light goes only so far into a dense crown. With one flux for all its leaves, it would turn black.

        So the thickness of its thinnest way levels off, where the crown reflects as an endless one does.
        """
        layers, mu = self._stand.layers, _SOME_DIRECTIONS.reshape(-1, *[1] * len(self._stand._shape()))
        thinnest = (self._thickness(mu) / self._stand.crowns.shadow(mu)).min(axis=0) / cover
        area = sum(x.effective_lai for x in layers)
        omega = sum(x.effective_lai * x.leaf.mean.omega for x in layers) / np.maximum(area, 1e-300)
        return np.asarray(1 / np.hypot(1, (1 - cover) * thinnest * over_thickest(omega)))

    def mixing(self, mu: Array) -> Mixing:
        crowns = self._stand.crowns
        shadow, of_one_crown = crowns.shadow(mu), np.maximum(self._thickness(mu) / self._cover_apart, _THINNEST)
        stopped, short = (shadow * part / self._widening for part in interception(of_one_crown / shadow))
        whole = of_one_crown / self._widening
        t = self.kept * whole
        short_of_t = np.maximum(short - (whole - t), 1e-12 * t)
        # With q = short_of_t/t², x is y − t = (1/q − t) − (1/q − y). In this form, no large numbers cancel.
        x = t * stopped / short_of_t - np.interp(short_of_t / t**2, _Q, _EXCESS)
        among = np.maximum(x, 0) * self._crowding

        # Light forgets the crowns' outline as it moves aside, from their widest level down. Their lower halves
        # have done some of that already.
        aside = crowns.height * tangent(mu) / crowns.radius
        return Mixing(among, np.maximum(aside**2 * self._crowding - among / 2, 0))


def over_thickest(omega: Values) -> Array:
    """1/τ*. A crown of one flux and of thickness τ* reflects ω/(1 + (1 − ω) τ*).

    That is set to van de Hulst's fit for an endless medium, (1 − s)(1 − 0.139 s)/(1 + 1.17 s), with s = √(1 − ω).
    """
    s = np.sqrt(np.maximum(1 - omega, 0))
    return np.asarray(s * (1 - 0.139 * s) / (2.309 + 1.17 * s))


def _widening(thickness: Array, stopped: Array) -> Array:
    """The multiple a of some ground over which an even layer of the same leaves stops as much: a (1 − exp(−t/a))."""
    ratio = thickness / stopped
    return np.asarray(thickness / (ratio + lambertw(-ratio * np.exp(-ratio), 0, 1e-12).real))
