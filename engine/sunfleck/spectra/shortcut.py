"""A whole `exact` spectrum from about a hundred solves.

Only three numbers change along a spectrum: the leaf's ω and σ, and the soil's albedo. Over black soil, results are so
smooth in √(1 − ω) and σ that a short Chebyshev series holds them, and the soil adds in closed form. The series' last
terms tell how good it is. If it is not good enough, a longer one is tried, and then none.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy, Leaf
from sunfleck.schemes import Exact, Scheme
from sunfleck.solving.solve import solve_shares
from sunfleck.spectra.canopies import with_optics

#: Terms in √(1 − ω) and in σ.
_LENGTHS = ((14, 8), (22, 12))
#: What the last terms may add up to. The error is a few times less, and so a small part of exact's own 1e-4.
_TOLERANCE = 5e-6
#: The same, as a share of the transmittance, so that the light under a dense canopy keeps its colour.
_DIM_TOLERANCE = 0.01
_GREY = 0.5  # the soil that is solved beside the black one


class _Axis(NamedTuple):
    """One variable of the series: where to solve, and how values there become values at each wavelength."""

    nodes: Array
    to_terms: Array
    basis: Array

    @classmethod
    def over(cls, values: Array, terms: int) -> _Axis:
        low, high = max(values.min() - 1e-3, 0), min(values.max() + 1e-3, 1)  # never of no width
        points = chebpts1(terms)
        basis = chebvander(2 * (values - low) / (high - low) - 1, terms - 1)
        return cls(low + (high - low) * (points + 1) / 2, np.linalg.inv(chebvander(points, terms - 1)), basis)


def quick_shares(canopy: Canopy, mu0: Values, method: Scheme) -> Array | None:
    """The shares, as (light, share, …, wavelength), or None if each wavelength had better be solved.

    The canopy's optics must be rows along wavelength, with one face and one soil albedo.
    """
    leaf = canopy.layers[0].leaf
    if type(method) is not Exact or any(layer.leaf is not leaf for layer in canopy.layers):
        return None
    for lengths in _LENGTHS:
        worth_trying = np.size(leaf.reflectance) > 2 * lengths[0] * lengths[1]
        if worth_trying and (shares := _from_series(canopy, mu0, method, lengths)) is not None:
            return shares
    return None


def _from_series(canopy: Canopy, mu0: Values, method: Scheme, lengths: tuple[int, int]) -> Array | None:
    face, soil = canopy.layers[0].leaf.upper, np.asarray(canopy.soil_albedo)
    root = _Axis.over(np.sqrt(np.maximum(1 - np.asarray(face.omega), 0)), lengths[0])
    sigma = _Axis.over(np.asarray(face.sigma), lengths[1])

    at_nodes = _parts(canopy, mu0, method, 1 - root.nodes[:, None] ** 2, sigma.nodes)
    terms = root.to_terms @ at_nodes.reshape(*at_nodes.shape[:-1], *lengths) @ sigma.to_terms.T
    last_terms = (np.abs(terms[..., -1, :]).sum(axis=-1) + np.abs(terms[..., -1]).sum(axis=-1))[..., None]
    basis = (root.basis[:, :, None] * sigma.basis[:, None, :]).reshape(len(soil), -1)
    parts = (terms.reshape(-1, basis.shape[1]) @ basis.T).reshape(*at_nodes.shape[:-1], len(soil))
    over_black, passed, from_grey, returned = parts[0:2], parts[2:4], parts[4:6], parts[6]

    # Eq. 12 of Tian et al. (2007). The bounces between soil and leaves multiply the series' error too.
    unreturned = 1 - soil * returned
    if np.any(last_terms > _TOLERANCE * unreturned.min(axis=-1, keepdims=True).clip(0) ** 2):
        return None
    if np.any(last_terms[2:4] > _DIM_TOLERANCE * passed.min(axis=-1, keepdims=True)):
        return None
    albedo = over_black + from_grey * (soil / unreturned) / (_GREY / (1 - _GREY * returned))
    transmittance = passed / unreturned
    in_soil = (1 - soil) * transmittance
    return np.asarray(np.stack([albedo, transmittance, 1 - albedo - in_soil, in_soil], axis=1).clip(0))


def _parts(canopy: Canopy, mu0: Values, method: Scheme, omega: Array, sigma: Array) -> Array:
    """Seven results for each of these leaves, from which those over any soil follow.

    For both lights, they are the albedo and the transmittance over black soil, and what grey soil adds to the albedo.
    The last is the share of the soil's light that the leaves return to it.
    """
    leaf = Leaf((omega * (1 - sigma)).ravel(), (omega * sigma).ravel())
    soils = np.reshape([0, _GREY], (2, *[1] * len(canopy._shape(mu0=mu0))))
    _, shares = solve_shares(with_optics(canopy, [leaf] * len(canopy.layers), soils), mu0, method)
    (albedo, grey_albedo), (passed, grey_passed) = np.moveaxis(shares[:, :2], 0, 2)
    returned = (1 - passed[1] / np.maximum(grey_passed[1], np.finfo(float).tiny)) / _GREY
    return np.concatenate([albedo, passed, grey_albedo - albedo, returned[None]])
