"""The Eddington two-stream scheme. Equation numbers are those of Zhang et al. (2017)."""

from __future__ import annotations

from dataclasses import dataclass

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.coefficients import Coefficients, two_stream
from sunfleck.transport.directions import Directions


@dataclass(frozen=True)
class Eddington(StreamScheme):
    """Zhang's Eddington scheme, in which intensity is linear in μ.

    It takes the mean of two leaf faces. For dark leaves its diffuse albedo is negative; that is reported as it is,
    with a note.

    References
    ----------
    .. [1] Zhang et al. (2017), Adv. Atmos. Sci. 34, 613, doi:10.1007/s00376-016-6139-2, eqs. 18, 27 and A1 to A6.
    """

    name = "eddington"
    label = "Eddington"
    closure = "Intensity is linear in μ, and the phase function is 1 + 3gμμ′."
    reference = "Zhang et al. (2017), doi:10.1007/s00376-016-6139-2"
    equations = (
        r"I = I_0 + I_1\mu, \quad P = 1 + 3g\mu\mu', \quad \alpha_i = \int_0^1 G\mu^i\,d\mu",
        r"\frac{dF^\uparrow}{dL} = (u + v)F^\uparrow - (u - v)F^\downarrow - \omega K\beta_0\,e^{-KL}",
        r"-\frac{dF^\downarrow}{dL} = (u + v)F^\downarrow - (u - v)F^\uparrow - \omega K(1 - \beta_0)\,e^{-KL}",
        r"u = \frac{3}{2}\alpha_1 - \frac{9}{4}\omega g\alpha_2, \quad v = \alpha_0(1 - \omega),"
        r" \quad \beta_0 = \frac{1}{2} - \frac{3}{4}g\mu_0",
    )
    abilities = StreamScheme.abilities - {"two-faces"}
    invariants = StreamScheme.invariants - {"non-negative"}

    def coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        omega = layer.leaf.mean.omega
        g = layer.scattering.asymmetry(layer.leaf, layer.angles)  # the law's own, or eq. 12
        mu, G_dmu = directions.mu, layer.angles._g_function(directions.mu) * directions.weights
        alpha0, alpha1 = 0.5, G_dmu @ mu  # eq. A5; α0 is ½ for all leaf angles
        alpha2 = G_dmu @ mu**2  # from S1 of eq. A6

        # With P = 1 + 3gμμ′, eqs. A1 to A4 come to γ1 = γ4 = u + v and γ2 = γ3 = u − v.
        u = 3 / 2 * alpha1 - 9 / 4 * omega * g * alpha2
        v = alpha0 * (1 - omega)
        K = layer.angles._g_function(mu0) / mu0
        beta0 = 1 / 2 - 3 / 4 * g * mu0  # ∫₀¹ P(μ, −μ0)/2 dμ, as defined after eq. 27
        return two_stream(u + v, u - v, K, omega, beta0)  # eqs. 27a and 27b

    def _law_notes(self, canopy: Canopy) -> list[str]:
        return []  # it takes only g from a law, so the law's shape does no harm
