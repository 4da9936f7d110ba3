"""The generalised radiative transfer scheme. Equation numbers are those of Qiu et al. (2016)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.angles.fixed import Discrete, Fixed
from sunfleck.basics.arrays import Array
from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.coefficients import Coefficients, on_directions
from sunfleck.transport.directions import Directions, elevation_classes
from sunfleck.transport.segments import Segment
from sunfleck.transport.slices import cut

# Much above 0.1, a slice would intercept more than all the light of the lowest class.
_SLICE = Bounds("slice_lai", low=1e-4, high=0.1)


@lru_cache(maxsize=256)
def _in_nine_classes(angles: LeafAngles) -> LeafAngles:
    if isinstance(angles, Fixed):
        return angles
    shares = np.diff(angles.cumulative(np.arange(10, 90, 10)), prepend=0, append=1)
    classes = Discrete(f"{angles} in nine classes", np.arange(5, 90, 10), shares)
    classes.effective_chi = angles.effective_chi
    return classes


@dataclass(frozen=True)
class GRTS(StreamScheme):
    """The generalised scheme: nine classes of direction and of leaf angle, in slices that scatter light once.

    Parameters
    ----------
    slice_lai : float, default 0.1
        dL, the effective leaf area of a slice, from 1e-4 to 0.1 m²/m². Thinner slices cost no more.

    Notes
    -----
    The paper does not give its face fractions ξ and ζ. They are derived here, from the projections ψ⁺ and ψ⁻.

    References
    ----------
    .. [1] Qiu et al. (2016), on the generalised radiative transfer scheme in SSiB, eqs. 2 to 26.
    .. [2] Dai and Sun (2006), Adv. Atmos. Sci. 23, 243, doi:10.1007/s00376-006-0243-7.
    """

    name = "grts"
    label = "GRTS"
    directional = True
    closure = "Nine classes of direction and of leaf angle, in slices thin enough to scatter light once."
    reference = "Qiu et al. (2016), after Dai and Sun (2006), doi:10.1007/s00376-006-0243-7"
    equations = (
        r"M_k = \mathrm{dL}\,G(\beta_k, \theta)/\sin\beta_k, \quad B_n = W_n M_n / \sum_k W_k M_k",
        r"F^\downarrow_{n,\,j+1} = (1 - M_n)F^\downarrow_{n,\,j} \quad + B_n\sum_k M_k F^\downarrow_{k,\,j}\,"
        r"(\rho\zeta_f + \rho'\zeta_b + \tau\xi_f + \tau'\xi_b) + \ldots",
    )
    invariants = StreamScheme.invariants - {"beers-law"}  # nine classes are not quite spherical

    slice_lai: float = 0.1

    def __post_init__(self) -> None:
        object.__setattr__(self, "slice_lai", _SLICE.check_one(self.slice_lai))

    def directions(self, canopy: Canopy) -> Directions:
        return elevation_classes(9)

    def coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        # On these classes the bi-Lambertian law is the paper's, term by term:
        #
        #     G(βₖ), eq. 2                     `Discrete._g_function`
        #     Mᵢ/dL = G(βₖ)/sin βₖ, eq. 3      `scattering.base.interception`
        #     Bₗ(βₙ), eq. 5                    `scattering.bi_lambertian._lobes`
        #     ξ, ζ and eqs. 19, 20, 25, 26     `scattering.bi_lambertian.mix`
        return on_directions(replace(layer, angles=_in_nine_classes(layer.angles)), mu0, directions)

    def _segments(self, coefficients: Coefficients, thickness: Array) -> list[Segment]:
        # A `Slice` is the balance of eqs. 15 and 21.
        return cut(coefficients, thickness, self.slice_lai)
