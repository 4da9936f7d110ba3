"""What every leaf-angle distribution offers, worked out from its density unless it knows better."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.cells import cell_by_cell
from sunfleck.basics.quantities import QUANTITIES

RIGHT_ANGLE = np.pi / 2
_WORTH_A_SERIES = 1000
_SHARE = Bounds("share", low=-1e-9, high=1 + 1e-9)  # a share from `cumulative` may be rounded past an end


def face_projections(mu: Values, theta: Values) -> tuple[Array, Array]:
    """ψ⁺ and ψ⁻: the area that leaves at θ radians show to a direction μ ≥ 0, near face and far face."""
    a = mu * np.cos(theta)
    b = np.sqrt((1 - mu) * (1 + mu)) * np.sin(theta)
    # b sin φ. It is 0 where the direction is steep enough to see one face only.
    edge = np.sqrt(np.maximum((b - a) * (b + a), 0))
    far = (edge - a * np.arctan2(edge, a)) / np.pi
    return far + a, far


class LeafAngles(ABC):
    """A distribution of leaf inclination, random in azimuth. `get` makes one from its text form.

    Attributes
    ----------
    smooth : bool
        Whether G is smooth enough for few directions. Single angles give it kinks.
    chi_by_tilt : bool
        Whether `effective_chi` comes from the mean tilt, and so is not the Ross index.

    References
    ----------
    .. [1] Ross (1981), The Radiation Regime and Architecture of Plant Stands.
    .. [2] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eq. 13 for the Ross index.
    """

    # A family defines `text` and `_density`. Public methods take degrees; private ones take radians.
    smooth: ClassVar[bool] = True
    chi_by_tilt: ClassVar[bool] = False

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
        """Find the density of leaf inclination.

        Parameters
        ----------
        inclination : array_like
            θ in degrees: 0 is flat and 90 is upright.

        Returns
        -------
        ndarray
            f(θ), per radian. Its integral from 0 to π/2 is 1.
        """
        return _at(inclination, self._density)

    def lndf(self, inclination: ArrayLike) -> Array:
        """Find the leaf normal distribution function, as the papers give it.

        Parameters
        ----------
        inclination : array_like
            θ in degrees: 0 is flat and 90 is upright.

        Returns
        -------
        ndarray
            f(θ)/sin θ. It is infinite at 0° for some families.
        """
        return _at(inclination, self._lndf)

    def _lndf(self, theta: Array) -> Array:
        near_flat = np.maximum(theta, 1e-6)
        unbounded = (theta == 0) & (self._density(np.asarray(0.0)) > 0)
        return np.where(unbounded, np.inf, self._density(near_flat) / np.sin(near_flat))

    def cumulative(self, inclination: ArrayLike) -> Array:
        """Find the share of the leaf area that is flatter than an inclination.

        Parameters
        ----------
        inclination : array_like
            θ in degrees: 0 is flat and 90 is upright.

        Returns
        -------
        ndarray
            Shares from 0 to 1.
        """
        return _at(inclination, self._cumulative)

    def quantile(self, share: ArrayLike) -> Array:
        """Find the inclination below which a share of the leaf area lies.

        Parameters
        ----------
        share : array_like
            From 0 to 1.

        Returns
        -------
        ndarray
            Inclinations in degrees.
        """
        return cell_by_cell(self._quantile, share=_SHARE.check_cells(share))

    def _quantile(self, share: Values) -> Array:
        return np.asarray(np.interp(share, *self._cumulative_table))

    def g_function(self, mu: ArrayLike) -> Array:
        """Find G(μ), the shadow of unit leaf area on a plane that faces a direction.

        Parameters
        ----------
        mu : array_like
            The cosine of the direction's zenith angle, from −1 to 1. Its sign does not matter.

        Returns
        -------
        ndarray
            G, in m² for each m² of leaf. A beam's extinction is G(μ0)/μ0.

        References
        ----------
        .. [1] Otto and Trautmann, "On a generalised G-function in radiative transfer theory of turbid
           vegetation media", eq. 4.

        Examples
        --------
        >>> import sunfleck as sf
        >>> sf.angles.get("horizontal").g_function([0.25, 1])
        array([0.25, 1.  ])
        """
        return cell_by_cell(lambda x: self._g_function(np.abs(np.asarray(x))), mu=QUANTITIES["mu"].check_cells(mu))

    @cached_property
    def mean_angle(self) -> float:
        """The mean inclination, in degrees."""
        theta, share = self._classes(256)
        return float(np.degrees(share @ theta))

    @cached_property
    def mean_cos2(self) -> float:
        """The mean squared cosine of the inclination, ⟨cos²θ⟩."""
        theta, share = self._classes(256)
        return float(share @ np.cos(theta) ** 2)

    @cached_property
    def ross_index(self) -> float:
        """The Ross index, χL = ±½∫|sin θ − f| dθ, positive when the mean inclination is under one radian."""
        # Summing over a fine cumulative table is exact but for the cells where the two densities cross.
        theta = np.linspace(0, RIGHT_ANGLE, 1801)
        excess = np.diff(self._cumulative(theta) + np.cos(theta))
        return float(np.copysign(np.abs(excess).sum() / 2, np.degrees(1) - self.mean_angle))

    @cached_property
    def effective_chi(self) -> float:
        """The χL that stands for these leaves wherever one number has to, as in Sellers' scheme.

        It is the Ross index, except for ``fixed``, measured, ``verhoef`` and ``beta`` leaves, and for layers that are
        pooled. Their index leaps, by as much as from +1 to −1, as their mean tilt passes one radian. So they take that
        of the ellipsoidal leaves with the same mean tilt.
        """
        if not self.chi_by_tilt:
            return self.ross_index
        from sunfleck.angles.ellipsoidal import chi_of_mean_angle  # that family is itself built on this class

        return chi_of_mean_angle(self.mean_angle)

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
        if mu.size >= _WORTH_A_SERIES and (series := self._g_series):
            return np.asarray(series(np.sqrt(np.arcsin(mu) / RIGHT_ANGLE)))
        return self._g_integral(mu)

    @cached_property
    def _g_series(self) -> Chebyshev | None:
        """G in the root of the elevation, if a short series gives it to 1e-11. That is twenty times as fast."""
        series = Chebyshev.interpolate(lambda t: self._g_integral(np.sin(RIGHT_ANGLE * t**2)), 63, domain=(0, 1))
        series = series.trim(2e-12)
        return series if series.degree() < 56 else None

    def _g_integral(self, mu: Array) -> Array:
        # G = ∫ f (μ cos θ + 2ψ⁻). ψ⁻ starts at θ = the elevation, as a 3/2 power that t² smooths out.
        theta, share = self._classes(32)
        nodes, weights = gauss(32)
        elevation = np.arcsin(mu)[..., None]
        span = RIGHT_ANGLE - elevation
        steep = elevation + span * nodes**2
        far = face_projections(mu[..., None], steep)[1]
        steep_part = (self._density(steep) * far * span) @ (4 * nodes * weights)
        return np.asarray(mu * (share @ np.cos(theta)) + steep_part)


def _at(inclination: ArrayLike, function: Callable[[Array], Array]) -> Array:
    """A function of θ in radians, at inclinations in degrees."""
    degrees = QUANTITIES["inclination"].check_cells(inclination)
    return cell_by_cell(lambda known: function(np.asarray(np.radians(known))), inclination=degrees)
