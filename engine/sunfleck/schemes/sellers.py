"""The two-stream scheme of CLM and CTSM."""

from dataclasses import dataclass

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy, Layer
from sunfleck.scattering import BiLambertian
from sunfleck.schemes.base import StreamScheme, one_face_notes
from sunfleck.transport.coefficients import Coefficients, two_stream
from sunfleck.transport.directions import Directions

_LOWEST_CHI, _HIGHEST_CHI = -0.4, 0.6


def ross_goudriaan(chi: float) -> tuple[float, float]:
    """φ1 and φ2 of the straight line G = φ1 + φ2 μ, with χL clamped to the range it was fitted on."""
    chi = _clamped(chi)
    intercept = 0.5 - 0.633 * chi - 0.33 * chi**2
    return intercept, 0.877 * (1 - 2 * intercept)


def _clamped(chi: float) -> float:
    return min(max(chi, _LOWEST_CHI), _HIGHEST_CHI)


def _integral(a: Values, b: Values) -> Array:
    """∫₀¹ μ/(a + bμ) dμ. Near b = 0 the closed form cancels, and its series takes over, good to 1e-13."""
    x = np.asarray(b / a)
    small = np.abs(x) < 2e-3
    if not small.any():
        return np.asarray((1 - np.log1p(x) / x) / b)
    near, far = np.where(small, x, 0), np.where(small, 1, x)
    series = 1 / 2 - near * (1 / 3 - near * (1 / 4 - near * (1 / 5 - near / 6)))
    return np.asarray(np.where(small, series, (1 - np.log1p(far) / far) / far) / a)


@dataclass(frozen=True)
class Sellers(StreamScheme):
    """Sellers' two-stream, as the Community Land Model runs it."""

    name = "sellers"
    label = "Sellers (CLM)"
    closure = "One isotropic flux each way, a straight-line G from χL, and upscatter fitted to single scattering."
    reference = "Sellers (1985), Int. J. Remote Sens. 6, 1335"
    equations = (
        r"G = \phi_1 + \phi_2\mu, \quad K = G(\mu_0)/\mu_0, \quad \bar\mu = \int_0^1 \mu/G\,d\mu",
        r"\bar\mu\,\frac{dF^\downarrow}{dL} = -[1 - (1-\beta)\omega]F^\downarrow + \omega\beta F^\uparrow"
        r" + \omega\bar\mu K(1-\beta_0)e^{-KL}",
        r"\omega\beta = \frac{1}{2}\left[\omega + (\rho-\tau)\left(\frac{1+\chi_L}{2}\right)^2\right],"
        r" \quad \omega\beta_0 = a_s\,\frac{1 + \bar\mu K}{\bar\mu K}",
    )

    def _coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        chi = _clamped(layer.angles.ross_index)
        phi1, phi2 = ross_goudriaan(chi)
        rho, tau = layer.leaf.mean
        omega = rho + tau
        g_sun = phi1 + phi2 * mu0
        extinction = g_sun / mu0
        mu_bar = float(_integral(phi1, phi2))
        back = (omega + (rho - tau) * ((1 + chi) / 2) ** 2) / (2 * mu_bar)
        single_scattering = g_sun / 2 * _integral(mu0 * phi1, g_sun + mu0 * phi2)
        upward = single_scattering * (1 + 1 / (mu_bar * extinction))
        return two_stream((1 - omega) / mu_bar + back, back, extinction, omega, upward)

    def _notes(self, canopy: Canopy) -> list[str]:
        notes = one_face_notes(self, canopy)
        for layer in canopy.layers:
            chi = layer.angles.ross_index
            if chi != _clamped(chi):
                notes.append(f"Sellers clamps the Ross index χL from {chi:.3g} to {_clamped(chi)}, as CLM does.")
            if not isinstance(layer.scattering, BiLambertian):
                notes.append(f"Sellers has its own upscatter, and ignores the scattering law {layer.scattering}.")
        return notes
