"""Retrieving the shadow parameter r from measurements. Equation numbers are those of Melnikova et al. (2000)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Values
from sunfleck.basics.bounds import Bounds
from sunfleck.basics.cells import cell_by_cell
from sunfleck.basics.labels import pair
from sunfleck.halfspace.functions import ASYMMETRY, escape

_THICKNESS = Bounds("optical thickness", high=np.inf, open_ends=True)


def shadow_from_reciprocity(
    radiance: ArrayLike, swapped: ArrayLike, reference: ArrayLike, mu1: ArrayLike, mu2: ArrayLike, g: ArrayLike = 0.85
) -> Values:
    """Find the shadow parameter of a thick but finite layer, from how far it departs from reciprocity.

    Parameters
    ----------
    radiance : array_like
        The reflectance factor seen from `mu2` with the sun at `mu1`.
    swapped : array_like
        The same with the sun and the view swapped.
    reference : array_like
        The same seen from μ = 0.67 with the sun at `mu1`.
    mu1, mu2 : array_like
        Two different zenith cosines.
    g : array_like, default 0.85
        The asymmetry factor, from −0.95 to 0.95.

    Returns
    -------
    float or ndarray
        The shadow parameter r, to first order in r.

    References
    ----------
    .. [1] Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195, eq. 17.
    """

    def eq_17(radiance: Values, swapped: Values, reference: Values, mu1: Values, mu2: Values, g: Values) -> Values:
        K1, K2 = escape(mu1, g), escape(mu2, g)
        if np.any(K1 == K2) or np.any(reference == 1):
            raise ValueError("eq. 17 needs two different cosines, and a reference radiance other than 1")
        return (radiance - swapped) / (1 - reference) * K1 / (K1 - K2)

    radiances = {"radiance": radiance, "swapped": swapped, "reference": reference}
    inputs = {name: Bounds(name, high=np.inf).check_cells(x) for name, x in radiances.items()}
    inputs |= {name: Bounds(name).check_cells(x) for name, x in (("mu1", mu1), ("mu2", mu2))}
    return cell_by_cell(eq_17, **inputs, g=ASYMMETRY.check_cells(g))[()]


def shadow_from_thickness(thickness: ArrayLike) -> Values:
    """Find the shadow parameter from the scatter of optical thicknesses retrieved in several views.

    Parameters
    ----------
    thickness : array_like
        Optical thicknesses, with the views along the last axis.

    Returns
    -------
    float or ndarray
        The shadow parameter r: their mean relative departure from their mean.

    References
    ----------
    .. [1] Melnikova, Dlugach, Nakajima and Kawamoto (2000), Applied Optics 39, 4195, eq. 18.
    """
    (plain,), _ = pair([("thickness", _THICKNESS.check_cells(thickness))])
    tau = np.atleast_1d(plain)
    if tau.shape[-1] < 2:
        raise ValueError(f"eq. 18 needs 2 or more views, but has {tau.shape[-1]}")
    return np.asarray(np.abs(tau / tau.mean(axis=-1, keepdims=True) - 1).mean(axis=-1))[()]
