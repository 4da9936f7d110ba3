"""The steps from Sellers' scheme to the exact answer, which split its error by cause.

    Sellers → `SellersTrueG` → exact for `as_sellers_sees(canopy)` → exact

The first step mends the straight-line G, and the second the two streams with their fitted upscatter. The last brings
back what Sellers cannot see in a leaf. Equation numbers are those of the CLM5 technical note, "Surface Albedos".
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from sunfleck.angles import LeafAngles
from sunfleck.basics.arrays import Array, read_only
from sunfleck.canopy import Canopy, Layer
from sunfleck.canopy.uniform import one_face
from sunfleck.scattering import BiLambertian
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.coefficients import Coefficients, two_stream
from sunfleck.transport.directions import Directions, sectors

#: Its nodes are spaced in elevation, which smooths the pole of μ/G that upright leaves have overhead.
_HEMISPHERE = sectors(0, 1)


@lru_cache(maxsize=64)
def _g_on_nodes(angles: LeafAngles) -> Array:
    return read_only(angles._g_function(_HEMISPHERE.mu))


@dataclass(frozen=True)
class SellersTrueG(StreamScheme):
    """Sellers' two-stream, with the leaves' true G in place of its straight line, and χL not clamped.

    It is a diagnostic, and has no name in the menus. Its upscatter keeps Sellers' cos²θ = ((1 + χL)/2)². That is part
    of the closure and not of G: with the true mean of cos²θ, which is 1/3 and not 1/4 for spherical leaves, the two
    schemes would differ even where the straight line is exact.

    References
    ----------
    .. [1] Sellers (1985), Int. J. Remote Sens. 6, 1335.

    Examples
    --------
    >>> import sunfleck as sf
    >>> from sunfleck.schemes.sellers_true_g import SellersTrueG
    >>> black = sf.Canopy.uniform(lai=1, leaf=sf.Leaf(0, 0), angles="horizontal")
    >>> [round(float(sf.solve(black, 0.5, x).direct.transmittance), 3) for x in ("sellers", SellersTrueG(), "exact")]
    [0.416, 0.368, 0.368]
    """

    label = "Sellers with the true G"
    closure = "Sellers’ two streams and upscatter, with every G that of the leaves themselves, and χL not clamped."
    equations = (
        r"K = G(\mu_0)/\mu_0, \quad \bar\mu = \int_0^1 \mu/G\,d\mu",
        r"\omega\beta = \frac{1}{2}\left[\omega + (\rho-\tau)\left(\frac{1+\chi_L}{2}\right)^2\right],"
        r" \quad \beta_0 = \frac{1 + \bar\mu K}{2\bar\mu}\int_0^1 \frac{\mu}{\mu K + G(\mu)}\,d\mu",
    )
    abilities = StreamScheme.abilities - {"two-faces", "scattering"}

    def coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        rho, tau = layer.leaf.mean
        omega = rho + tau

        mu, weights, G = _HEMISPHERE.mu, _HEMISPHERE.weights, _g_on_nodes(layer.angles)
        K = np.asarray(layer.angles._g_function(mu0) / mu0)
        mu_bar = (mu / G) @ weights  # eq. 3.4
        cos_theta = (1 + layer.angles.effective_chi) / 2  # eq. 3.14
        omega_beta = (omega + (rho - tau) * cos_theta**2) / 2  # eq. 3.13
        # Eqs. 3.15 and 3.16, with K cancelled between them. It is 0 for upright leaves under an overhead sun.
        beta0 = (1 + mu_bar * K) / (2 * mu_bar) * ((mu / (mu * K[..., None] + G)) @ weights)
        return two_stream((1 - omega + omega_beta) / mu_bar, omega_beta / mu_bar, K, omega, beta0)


def as_sellers_sees(canopy: Canopy) -> Canopy:
    """Take from a canopy what Sellers' scheme cannot see in its leaves.

    Parameters
    ----------
    canopy : Canopy
        Any canopy.

    Returns
    -------
    Canopy
        The same, with bi-Lambertian leaves that have the mean of their two faces on both.
    """
    layers = (replace(layer, scattering=BiLambertian()) for layer in one_face(canopy).layers)
    return replace(canopy, layers=tuple(layers))
