"""LNDFs that are polynomials in cos θ, with the closed-form G of Otto and Trautmann (Table 1, eqs. 6–8)."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from sunfleck.angles.base import LeafAngles
from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.naming import text_form

_POWER = Bounds("cosine power", high=6)

# Table 1 in the form G = P(μ²) + A μ arcsin μ + √(1 − μ²) Q(μ²). Row n is spherical-n.
_P = np.zeros((7, 4))
_P[0::2] = np.array([[1, 0, 0, 0], [1, 1, 0, 0], [3, 6, -1, 0], [5, 15, -5, 1]])
_P[0::2] *= np.array([1 / 2, 3 / 8, 5 / 48, 7 / 128])[:, None]
_A = np.array([0, 4 / 3, 0, 8 / 5, 0, 12 / 7, 0]) / np.pi
_Q = np.zeros((7, 3))
_Q[1::2] = np.array([[1, 0, 0], [2 / 3, 1 / 3, 0], [8 / 15, 9 / 15, -2 / 15]]) * _A[1::2, None]


class _CosinePolynomial(LeafAngles):
    def __init__(self, text: str, powers: Array) -> None:
        self._text = text
        # The share of each spherical-n in the mixture. Their sum is the paper's eq. 7.
        shares = np.pad(powers, (0, 7 - len(powers))) / np.arange(1, 8)
        self._shares = shares / shares.sum()

    @property
    def text(self) -> str:
        return self._text

    def _density(self, theta: Array) -> Array:
        lndf = polynomial.polyval(np.cos(theta), self._shares * np.arange(1, 8))
        return np.asarray(np.sin(theta) * np.maximum(lndf, 0))

    def _cumulative(self, theta: Array) -> Array:
        return np.asarray(1 - np.cos(theta) * polynomial.polyval(np.cos(theta), self._shares))

    def _g_function(self, mu: Array) -> Array:
        square = mu**2
        return np.asarray(
            polynomial.polyval(square, self._shares @ _P)
            + self._shares @ _A * mu * np.arcsin(mu)
            + np.sqrt(1 - square) * polynomial.polyval(square, self._shares @ _Q)
        )


class Spherical(_CosinePolynomial):
    """Leaves that face every way alike: f = sin θ and G = ½."""

    ross_index = 0.0

    def __init__(self) -> None:
        super().__init__("spherical", np.ones(1))


class Cosine(_CosinePolynomial):
    """Otto and Trautmann's spherical-n: f = (n + 1) cosⁿθ sin θ.

    Parameters
    ----------
    n : int
        The power, from 0 (spherical) to 6 (nearly flat).

    References
    ----------
    .. [1] Otto and Trautmann, "On a generalised G-function in radiative transfer theory of turbid
       vegetation media", Table 1.
    """

    def __init__(self, n: float) -> None:
        power = _POWER.check_whole(n)
        super().__init__(text_form("cosine", power), np.eye(7)[power])


class Trigonometric(_CosinePolynomial):
    """The leaf normal distribution function a + b cos θ + c cos 2θ + … + g cos 6θ, normalised.

    Parameters
    ----------
    a, b, c, d, e, f, g : float
        The coefficients. All but `a` are 0 by default. The sum may be nowhere negative from 0° to 90°.

    References
    ----------
    .. [1] Otto and Trautmann, "On a generalised G-function in radiative transfer theory of turbid
       vegetation media", eqs. 6 to 8.
    """

    def __init__(
        self, a: float, b: float = 0, c: float = 0, d: float = 0, e: float = 0, f: float = 0, g: float = 0
    ) -> None:
        given = np.array([a, b, c, d, e, f, g], dtype=float)
        text = text_form("trigonometric", *given)
        if not np.isfinite(given).all() or not given.any():
            raise ValueError(f"angles {text!r} need finite coefficients that are not all 0")
        scale = np.abs(given).max()
        lowest, inclination = lowest_point(given / scale)
        if lowest < -1e-12:
            raise ValueError(
                f"angles {text!r} give an LNDF of {lowest * scale:.3g} at {inclination:.0f}°, "
                "but it must be 0 or more from 0° to 90°"
            )
        super().__init__(text, chebyshev.cheb2poly(given / scale))


def lowest_point(coefficients: Array) -> tuple[float, float]:
    """The least value of Σ cₖ cos kθ on 0°–90°, and the inclination where it lies."""
    slope = chebyshev.chebtrim(chebyshev.chebder(coefficients), 1e-14)
    cosines = np.concatenate([[0, 1], np.clip(chebyshev.chebroots(slope).real, 0, 1)])
    values = chebyshev.chebval(cosines, coefficients)
    return float(values.min()), float(np.degrees(np.arccos(cosines[values.argmin()])))
