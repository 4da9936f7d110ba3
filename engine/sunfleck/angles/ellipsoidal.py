"""Campbell's (1986) ellipsoidal distribution, chosen by its axis ratio, its Ross index or its mean tilt."""

from __future__ import annotations

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.optimize import brentq

from sunfleck.angles.base import RIGHT_ANGLE, LeafAngles
from sunfleck.angles.fixed import Fixed
from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import text_form
from sunfleck.basics.quantities import QUANTITIES

_RATIO = Bounds("ellipsoidal axis ratio", low=1e-6, high=1e6)
_MEAN = Bounds("mean leaf angle", high=90)


def _area_steeper(cosine: Values, x: float) -> Any:
    """∫ du/(x² + (1 − x²)u²)² from 0 to cos θ, up to a constant factor."""
    stretch = (1 - x * x) / (x * x)
    root = cosine * math.sqrt(abs(stretch)) + 1e-30
    arc = np.arctan(root) if stretch > 0 else np.arctanh(root)
    return cosine * (1 / (1 - cosine**2 + (cosine / x) ** 2) + arc / root)


def _ross_index(x: float) -> float:
    if x == 1:
        return 0.0
    # The LNDF is monotonic, so it crosses the spherical one once.
    whole = float(_area_steeper(1.0, x))
    crossing = (math.sqrt(2 / whole) - 1) * x * x / (1 - x * x)
    cosine = math.sqrt(min(max(crossing, 0), 1))
    return cosine - float(_area_steeper(cosine, x)) / whole


def _classes(x: float, count: int) -> tuple[Array, Array]:
    # tan θ = tan t/√x resolves both the narrow peak and the long tail of an extreme spheroid.
    t, weights = gauss(count, 0, RIGHT_ANGLE)
    tan_t = np.tan(t)
    squared = tan_t**2
    # f dθ, with its sines and cosines written by tan t.
    share = weights * tan_t * (1 + squared) * np.sqrt(x + squared) / (1 / x + squared) ** 2
    return np.arctan(tan_t / math.sqrt(x)), share / share.sum()


def _mean_angle(x: float) -> float:
    theta, share = _classes(x, 256)
    return math.degrees(share @ theta)


class Ellipsoidal(LeafAngles):
    """Leaves tilted like the surface of a spheroid: f ∝ sin θ/(cos²θ + x² sin²θ)².

    Parameters
    ----------
    x : float
        The spheroid's width over its height. 1 is spherical, more is flatter and less is more upright.

    References
    ----------
    .. [1] Campbell (1986), Agric. For. Meteorol. 36, 317.
    """

    def __init__(self, x: float) -> None:
        self._x = _RATIO.check_one(x)
        self._whole = float(_area_steeper(1.0, self._x))
        self._text = text_form("ellipsoidal", self._x)
        self.ross_index = _ross_index(self._x)

    @property
    def text(self) -> str:
        return self._text

    @property
    def smooth(self) -> bool:  # type: ignore[override]
        return 0.2 < self._x < 5

    def _density(self, theta: Array) -> Array:
        shape = (np.cos(theta) / self._x) ** 2 + np.sin(theta) ** 2
        return np.asarray(2 / self._whole * np.sin(theta) / shape**2)

    def _cumulative(self, theta: Array) -> Array:
        return np.asarray(1 - _area_steeper(np.cos(theta), self._x) / self._whole)

    @cached_property
    def _cumulative_table(self) -> tuple[Array, Array]:
        inclination = np.linspace(0, 90, 1801)
        if not 0.02 < self._x < 50:  # most of the leaves lie within a few even steps of one end
            inclination = np.union1d(inclination, np.degrees(np.arctan(np.tan(np.radians(inclination)) / self._x)))
        return np.maximum.accumulate(self.cumulative(inclination)), inclination

    def _classes(self, count: int) -> tuple[Array, Array]:
        return _classes(self._x, count)

    def _g_function(self, mu: Array) -> Array:
        return np.asarray(np.sqrt((self._x * mu) ** 2 + (1 - mu) * (1 + mu)) * self._x / self._whole)


def from_ross_index(chi: float) -> LeafAngles:
    """The ellipsoidal distribution whose Ross index is `chi`; −1 is all upright and +1 all flat."""
    chi = QUANTITIES["chi"].check_one(chi)
    if chi <= _ross_index(_RATIO.low):
        return Fixed(90)
    if chi >= _ross_index(_RATIO.high):
        return Fixed(0)
    bound = math.log(_RATIO.high)
    # χL is close to tanh(½ ln x), so its inverse makes the equation nearly linear and the search short.
    log_x = brentq(lambda log_x: math.atanh(_ross_index(math.exp(log_x))) - math.atanh(chi), -bound, bound)
    angles = Ellipsoidal(min(max(math.exp(log_x), _RATIO.low), _RATIO.high))
    angles._text = text_form("chi", chi)
    angles.ross_index = chi
    return angles


def from_mean_angle(degrees: float) -> LeafAngles:
    """The ellipsoidal distribution with this mean tilt; 0 is all flat and 90 all upright."""
    degrees = _MEAN.check_one(degrees)
    if min(degrees, 90 - degrees) < 1e-3:  # nearly as far as the axis ratio goes
        return Fixed(90 * round(degrees / 90))
    # x tan θ lies between 1.5 and 1.7 for the mean θ, which makes the search short.
    least = math.log(1.5 / math.tan(math.radians(degrees)))
    log_x = brentq(lambda log_x: _mean_angle(math.exp(log_x)) - degrees, least, least + 0.13, xtol=1e-10)
    angles = Ellipsoidal(math.exp(log_x))
    angles._text = text_form("mean", degrees)
    angles.mean_angle = degrees
    return angles


@lru_cache(maxsize=1024)
def chi_of_mean_angle(degrees: float) -> float:
    """The Ross index of the ellipsoidal distribution with this mean tilt."""
    return from_mean_angle(min(max(degrees, 0), 90)).ross_index
