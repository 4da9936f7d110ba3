"""Leaf angles as they were measured: a list of leaves, or a histogram."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.angles.fixed import Discrete
from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.labels import pair
from sunfleck.basics.naming import text_form
from sunfleck.basics.quantities import QUANTITIES

_WEIGHT = Bounds("weight", high=np.inf)
_MOST_ANGLES = 180  # more are pooled in half degrees, which moves G by under 1e-5
_CLASS = 10  # degrees


class Measured(Discrete):
    """Leaf angles as they were measured.

    G and the scattering use the angles themselves. The density and the Ross index need classes, and use 10°.

    Parameters
    ----------
    inclinations : array_like
        Each leaf's tilt in degrees: 0 is flat and 90 is upright. None may be missing.
    weights : array_like, default 1
        Each leaf's weight, such as its area, in any unit.

    Examples
    --------
    >>> import sunfleck as sf
    >>> round(sf.measured.Measured([20, 60], weights=[3, 1]).mean_angle, 1)
    30.0
    """

    def __init__(self, inclinations: ArrayLike, weights: ArrayLike = 1.0) -> None:
        (inclinations, weights), _ = pair([("inclinations", inclinations), ("weights", weights)])
        given = np.ravel(QUANTITIES["inclination"].check(inclinations))
        weights = np.ravel(_WEIGHT.check(weights))
        if len(weights) not in (1, len(given)):
            raise ValueError(f"there are {len(given)} inclinations but {len(weights)} weights")
        weights = np.broadcast_to(weights, given.shape)
        if not weights.any():
            raise ValueError("there are no leaves: a measured distribution needs one with a weight above 0")
        angles, which = np.unique(given[weights > 0], return_inverse=True)
        weights = np.bincount(which, weights[weights > 0])
        if len(angles) > _MOST_ANGLES:
            angles, weights = _pooled(angles, weights, 90 / _MOST_ANGLES)
        self._degrees = angles
        super().__init__(text_form("measured", *np.column_stack([angles, weights]).ravel()), angles, weights)

    @classmethod
    def from_histogram(cls, lower: ArrayLike, upper: ArrayLike, counts: ArrayLike) -> Measured:
        """Spread leaves evenly through classes of inclination.

        Parameters
        ----------
        lower, upper : array_like
            Each class's edges, in degrees.
        counts : array_like
            Each class's count or share of the leaves.

        Returns
        -------
        Measured
            The distribution.
        """
        (lower, upper, counts), _ = pair([("lower", lower), ("upper", upper), ("counts", counts)])
        low, high = (np.ravel(QUANTITIES["inclination"].check(edge)) for edge in (lower, upper))
        if not len(low) == len(high) == np.size(counts):
            raise ValueError("a histogram needs as many lower and upper edges as counts")
        parts = np.maximum(np.ceil(np.abs(high - low) - 1e-9), 1).astype(int)
        angles = [a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in zip(low, high, parts, strict=True)]
        return cls(np.concatenate(angles), np.repeat(np.ravel(_WEIGHT.check(counts)) / parts, parts))

    def pooled(self, width: float) -> Measured:
        """Put the leaves of each class at their mean angle, rounded, so that the text form is short.

        Parameters
        ----------
        width : float
            The width of a class, in degrees.

        Returns
        -------
        Measured
            The pooled distribution.
        """
        angles, shares = _pooled(self._degrees, self._share, width)
        return Measured(np.round(angles, 2), np.round(shares, 4))

    @cached_property
    def _histogram(self) -> Array:
        return np.histogram(self._degrees, np.arange(0, 91, _CLASS), weights=self._share)[0]

    @cached_property
    def ross_index(self) -> float:
        """The Ross index χL, from 10° classes."""
        spherical = -np.diff(np.cos(np.radians(np.arange(0, 91, _CLASS))))
        return float(np.copysign(np.abs(self._histogram - spherical).sum() / 2, np.degrees(1) - self.mean_angle))

    def _density(self, theta: Array) -> Array:
        index = np.minimum(np.degrees(theta) // _CLASS, len(self._histogram) - 1).astype(int)
        return np.asarray(self._histogram[index] / np.radians(_CLASS))


def _pooled(angles: Array, weights: Array, width: float) -> tuple[Array, Array]:
    _, which = np.unique(np.minimum(angles, 90 - 1e-9) // width, return_inverse=True)
    totals = np.bincount(which, weights)
    return np.minimum(np.bincount(which, weights * angles) / totals, 90), totals


def from_pairs(*angle_and_weight: float) -> Measured:
    """The text form's numbers: an angle, its weight, the next angle…"""
    if len(angle_and_weight) % 2:
        raise ValueError("angles 'measured' must be written measured:angle,weight,angle,weight…")
    return Measured(angle_and_weight[::2], angle_and_weight[1::2])
