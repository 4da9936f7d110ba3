"""Leaves at a few distinct inclinations, or all at one."""

from __future__ import annotations

from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.angles.base import LeafAngles, face_projections
from sunfleck.basics.arrays import Array, Values, read_only
from sunfleck.basics.naming import text_form
from sunfleck.basics.quantities import QUANTITIES


class Discrete(LeafAngles):
    """Shares of the leaf area at distinct inclinations. The density is a row of spikes."""

    smooth: ClassVar[bool] = False
    chi_by_tilt: ClassVar[bool] = True

    def __init__(self, text: str, inclinations: ArrayLike, shares: ArrayLike) -> None:
        self._text = text
        self._theta = read_only(np.radians(inclinations))
        self._share = read_only(np.divide(shares, np.sum(np.asarray(shares))))

    @property
    def text(self) -> str:
        return self._text

    @cached_property
    def ross_index(self) -> float:
        """The Ross index: +1 if the mean inclination is under one radian, and otherwise −1."""
        # Spikes share no area with sin θ, so the defining integral is 1 at any angle.
        return 1.0 if self.mean_angle < np.degrees(1) else -1.0

    def _quantile(self, share: Values) -> Array:
        spike = np.searchsorted(np.cumsum(self._share)[:-1], share, side="right")
        return np.asarray(np.degrees(self._theta[spike]))

    def _density(self, theta: Array) -> Array:
        return np.where(np.isin(theta, self._theta), np.inf, 0.0)

    def _cumulative(self, theta: Array) -> Array:
        return np.asarray((theta[..., None] >= self._theta) @ self._share)

    def _classes(self, count: int) -> tuple[Array, Array]:
        return self._theta, self._share

    def _g_function(self, mu: Array) -> Array:
        return np.asarray(np.add(*face_projections(mu[..., None], self._theta)) @ self._share)


class Fixed(Discrete):
    """Every leaf at the same inclination.

    Parameters
    ----------
    degrees : float
        The inclination: 0 is flat and 90 is upright.
    """

    def __init__(self, degrees: float) -> None:
        inclination = QUANTITIES["inclination"].check_one(degrees)
        super().__init__(text_form("fixed", inclination), [inclination], [1])
