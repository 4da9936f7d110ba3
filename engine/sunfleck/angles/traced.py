"""Families whose density may be infinite or a narrow peak, so that integrals run over another variable than θ."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np

from sunfleck.angles.base import LeafAngles, face_projections
from sunfleck.basics.arrays import Array, gauss


class Traced(LeafAngles):
    """A distribution traced by a variable s, in which both θ and the share of leaves are smooth and bounded."""

    chi_by_tilt: ClassVar[bool] = True
    _nodes: ClassVar[int]
    #: The last value of s, where the leaves are steepest.
    _end: float

    @abstractmethod
    def _trace(self, s: Array) -> tuple[Array, Array]:
        """θ, and the share of the leaves in unit s."""

    @abstractmethod
    def _place(self, theta: Array) -> Array:
        """The s of an inclination, or the nearer end of the trace. It need be no closer than 1e-5 in θ."""

    @cached_property
    def _mean_cos(self) -> float:
        theta, share = self._classes(32)
        return float(share @ np.cos(theta))

    def _g_integral(self, mu: Array) -> Array:
        # G = ∫ f (μ cos θ + 2ψ⁻). ψ⁻ starts at θ = the elevation, as a 3/2 power that t² smooths out.
        t, weights = gauss(self._nodes)
        start = self._place(np.arcsin(mu))[..., None]
        span = self._end - start
        theta, rate = self._trace(start + span * t**2)
        far = face_projections(mu[..., None], theta)[1]
        return np.asarray(mu * self._mean_cos + (rate * far * span) @ (4 * t * weights))
