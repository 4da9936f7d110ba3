"""What every leaf-angle distribution offers, worked out from its density unless it knows better."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.quantities import QUANTITIES

RIGHT_ANGLE = np.pi / 2


def face_projections(mu: Values, theta: Values) -> tuple[Array, Array]:
    """ψ⁺ and ψ⁻: the area that leaves at θ radians show to a direction μ ≥ 0, near face and far face."""
    a = mu * np.cos(theta)
    b = np.sqrt((1 - mu) * (1 + mu)) * np.sin(theta)
    # b sin φ. It is 0 where the direction is steep enough to see one face only.
    edge = np.sqrt(np.maximum((b - a) * (b + a), 0))
    far = (edge - a * np.arctan2(edge, a)) / np.pi
    return far + a, far


class LeafAngles(ABC):
    """A distribution of leaf inclination, random in azimuth.

    A family defines `text` and `_density`. Public methods take degrees; private ones take radians.
    """

    #: Whether G is smooth enough for few directions. Single angles give it kinks.
    smooth: ClassVar[bool] = True

    @property
    @abstractmethod
    def text(self) -> str:
        """The text form, such as ``chi:0.25``."""

    @abstractmethod
    def _density(self, theta: Array) -> Array: ...

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<leaf angles {self.text}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LeafAngles) and self.text == other.text

    def __hash__(self) -> int:
        return hash(self.text)

    def density(self, inclination: ArrayLike) -> Array:
        """f(θ), per radian, at inclinations in degrees."""
        return self._density(_radians(inclination))

    def lndf(self, inclination: ArrayLike) -> Array:
        """The leaf normal distribution function f(θ)/sin θ. It is infinite at 0° for some families."""
        theta = _radians(inclination)
        near_flat = np.maximum(theta, 1e-6)
        unbounded = (theta == 0) & (self._density(np.asarray(0.0)) > 0)
        return np.where(unbounded, np.inf, self._density(near_flat) / np.sin(near_flat))

    def cumulative(self, inclination: ArrayLike) -> Array:
        """The share of leaf area that is flatter than each inclination, in degrees."""
        return self._cumulative(_radians(inclination))

    def quantile(self, share: ArrayLike) -> Array:
        """The inclination, in degrees, below which each share of the leaf area lies."""
        return np.asarray(np.interp(np.asarray(share, dtype=float), *self._cumulative_table))

    def g_function(self, mu: ArrayLike) -> Array:
        """G(μ): the shadow of unit leaf area on a plane that faces the direction μ."""
        return self._g_function(np.abs(np.asarray(QUANTITIES["mu"].check(mu))))

    @cached_property
    def mean_angle(self) -> float:
        """The mean inclination, in degrees."""
        theta, share = self._classes(256)
        return float(np.degrees(share @ theta))

    @cached_property
    def mean_cos2(self) -> float:
        """⟨cos²θ⟩."""
        theta, share = self._classes(256)
        return float(share @ np.cos(theta) ** 2)

    @cached_property
    def ross_index(self) -> float:
        """χL = ±½∫|sin θ − f| dθ, positive when the mean inclination is under one radian."""
        # Summing over a fine cumulative table is exact but for the cells where the two densities cross.
        theta = np.linspace(0, RIGHT_ANGLE, 1801)
        excess = np.diff(self._cumulative(theta) + np.cos(theta))
        return float(np.copysign(np.abs(excess).sum() / 2, np.degrees(1) - self.mean_angle))

    @cached_property
    def _cumulative_table(self) -> tuple[Array, Array]:
        inclination = np.linspace(0, 90, 1801)
        return self.cumulative(inclination), inclination

    def _cumulative(self, theta: Array) -> Array:
        nodes, weights = gauss(16)
        return np.asarray(theta * (self._density(theta[..., None] * nodes) @ weights))

    def _classes(self, count: int) -> tuple[Array, Array]:
        """Inclinations and shares that stand for the distribution in an integral."""
        theta, weights = gauss(count, 0, RIGHT_ANGLE)
        share = weights * self._density(theta)
        return theta, share / share.sum()

    def _g_function(self, mu: Array) -> Array:
        # G = ∫ f (μ cos θ + 2ψ⁻). ψ⁻ starts at θ = the elevation, as a 3/2 power that t² smooths out.
        theta, share = self._classes(32)
        nodes, weights = gauss(32)
        elevation = np.arcsin(mu)[..., None]
        span = RIGHT_ANGLE - elevation
        steep = elevation + span * nodes**2
        far = face_projections(mu[..., None], steep)[1]
        steep_part = (self._density(steep) * far * span) @ (4 * nodes * weights)
        return np.asarray(mu * (share @ np.cos(theta)) + steep_part)


def _radians(inclination: ArrayLike) -> Array:
    return np.asarray(np.radians(QUANTITIES["inclination"].check(inclination)))
