"""Smooth distributions fitted to any other, by least squares on the cumulative share."""

from __future__ import annotations

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from scipy.optimize import minimize_scalar, nnls

from sunfleck.angles.base import LeafAngles
from sunfleck.angles.ellipsoidal import Ellipsoidal
from sunfleck.angles.trigonometric import Trigonometric, lowest_point
from sunfleck.basics.arrays import Array

_ANGLES = np.arange(0.5, 90)
_PENALTY = 2e-3


def misfit(fit: LeafAngles, target: LeafAngles) -> float:
    """The largest gap between two cumulative shares."""
    return float(np.abs(fit.cumulative(_ANGLES) - target.cumulative(_ANGLES)).max())


def fit_ellipsoidal(target: LeafAngles) -> Ellipsoidal:
    """Fit an ellipsoidal distribution, by least squares on the cumulative share of leaves.

    Parameters
    ----------
    target : LeafAngles
        The distribution to fit, such as a `Measured` one.

    Returns
    -------
    Ellipsoidal
        The closest, with its axis ratio to four digits.

    Examples
    --------
    >>> import sunfleck as sf
    >>> print(sf.measured.fit_ellipsoidal(sf.angles.get("spherical")))
    ellipsoidal:1
    """
    wanted = target.cumulative(_ANGLES)

    def squares(log_x: float) -> float:
        return float(((Ellipsoidal(np.exp(log_x)).cumulative(_ANGLES) - wanted) ** 2).sum())

    return Ellipsoidal(float(f"{np.exp(minimize_scalar(squares, bounds=(-5, 5), method='bounded').x):.4g}"))


def fit_trigonometric(target: LeafAngles) -> Trigonometric:
    """Fit a trigonometric distribution, by least squares on the cumulative share of leaves.

    Parameters
    ----------
    target : LeafAngles
        The distribution to fit, such as a `Measured` one.

    Returns
    -------
    Trigonometric
        The closest that is nowhere negative, with its coefficients to four decimals.

    References
    ----------
    .. [1] Otto and Trautmann, "On a generalised G-function in radiative transfer theory of turbid
       vegetation media", eq. 6.
    """
    # A polynomial in u = cos θ is non-negative on [0, 1] when it is a positive sum of squares and of u(1 − u)
    # times squares. Non-negative least squares over many such terms can therefore never go below 0.
    u, roots = Polynomial([0, 1]), np.linspace(0, 1, 7)
    terms = [
        (u - a) ** 2 * (u - b) ** 2 * last
        for i, a in enumerate(roots)
        for b in roots[i:]
        for last in (u * (1 - u), *((u - c) ** 2 for c in roots[roots >= b]))
    ]
    terms = [term / term.integ()(1) for term in terms]
    cosine = np.cos(np.radians(np.append(_ANGLES, 90)))
    emphasis = np.append(np.ones(len(_ANGLES)), 100)  # the last row makes the shares sum to 1
    shares: Array = np.array([1 - term.integ()(cosine) for term in terms]).T
    series = np.array([term.convert(kind=Chebyshev).coef for term in terms]).T
    # On 0°–90° the seven cosines are nearly dependent. A light penalty keeps their coefficients small.
    system = np.vstack([shares * emphasis[:, None], _PENALTY * series])
    wanted = np.concatenate([np.append(target.cumulative(_ANGLES), 1) * emphasis, np.zeros(len(series))])
    coefficients = np.round(series @ nnls(system, wanted, maxiter=10_000)[0], 4)
    coefficients[0] = round(coefficients[0] + 1e-4 * np.ceil(-1e4 * min(lowest_point(coefficients)[0], 0)), 4)
    return Trigonometric(*coefficients)
