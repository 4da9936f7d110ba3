"""The Eddington two-stream scheme."""

from dataclasses import dataclass

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes.base import StreamScheme, one_face_notes
from sunfleck.transport.coefficients import Coefficients, two_stream
from sunfleck.transport.directions import Directions


@dataclass(frozen=True)
class Eddington(StreamScheme):
    """Zhang's Eddington scheme. For dark leaves its diffuse albedo is negative; that is reported as it is."""

    name = "eddington"
    label = "Eddington"
    closure = "Intensity is linear in μ, and the phase function is 1 + 3gμμ′."
    reference = "Zhang et al. (2017), doi:10.1007/s00376-016-6139-2"
    equations = (
        r"I = I_0 + I_1\mu, \quad \alpha_i = \int_0^1 G\mu^i\,d\mu",
        r"\frac{dF^\uparrow}{dL} = (u + v)F^\uparrow - (u - v)F^\downarrow - \omega K\beta_0\,e^{-KL}",
        r"u = \frac{3}{2}\alpha_1 - \frac{9}{4}\omega g\alpha_2, \quad v = \alpha_0(1 - \omega),"
        r" \quad \beta_0 = \frac{1}{2} - \frac{3}{4}g\mu_0",
    )

    def _coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        weighted = layer.angles._g_function(directions.mu) * directions.weights
        alpha1, alpha2 = weighted @ directions.mu, weighted @ directions.mu**2
        omega = layer.leaf.mean.omega
        g = layer.scattering.asymmetry(layer.leaf, layer.angles)
        u = 1.5 * alpha1 - 2.25 * omega * g * alpha2
        v = 0.5 * (1 - omega)  # α0 is ½ for every distribution
        extinction = np.asarray(layer.angles._g_function(mu0) / mu0)
        return two_stream(u + v, u - v, extinction, omega, upward=0.5 - 0.75 * g * mu0)

    def _notes(self, canopy: Canopy) -> list[str]:
        return one_face_notes(self, canopy)
