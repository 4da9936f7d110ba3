"""The two-stream scheme of CLM and CTSM. Equation numbers are those of the CLM5 technical note, "Surface Albedos"."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.coefficients import Coefficients, two_stream
from sunfleck.transport.directions import Directions

_LOWEST_CHI, _HIGHEST_CHI = -0.4, 0.6


def ross_goudriaan(chi: float) -> tuple[float, float]:
    """φ1 and φ2 of the straight line G = φ1 + φ2 μ (eq. 3.3), with χL clamped to the range it was fitted on."""
    chi = clamped(chi)
    phi1 = 0.5 - 0.633 * chi - 0.33 * chi**2
    phi2 = 0.877 * (1 - 2 * phi1)
    return phi1, phi2


def clamped(chi: float) -> float:
    """χL within the range that the Ross–Goudriaan line was fitted on."""
    return min(max(chi, _LOWEST_CHI), _HIGHEST_CHI)


def clamp_notes(label: str, canopy: Canopy) -> list[str]:
    """A note for each layer whose χL is clamped."""
    return [
        f"{label} clamps the Ross index χL from {chi:.3g} to {clamped(chi)}, as CLM does."
        + " That χL comes from the leaves’ mean tilt." * (angles.chi_by_tilt and abs(chi) < 1)
        for angles in (layer.angles for layer in canopy.layers)
        if (chi := angles.effective_chi) != clamped(chi)
    ]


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
    """Sellers' two-stream, as the Community Land Model runs it.

    G is a straight line in μ, set by the Ross index χL, which is clamped to −0.4..0.6 with a note. The scheme ignores
    the scattering law, and takes the mean of two leaf faces. Unlike CLM, it takes the true limit at χL = 0.

    References
    ----------
    .. [1] Sellers (1985), Int. J. Remote Sens. 6, 1335.
    .. [2] NCAR, Technical Description of the Community Land Model 5.0, "Surface Albedos", eqs. 3.1 to 3.16.
    """

    name = "sellers"
    label = "Sellers (CLM)"
    closure = "One isotropic flux each way, a straight-line G from χL, and upscatter fitted to single scattering."
    reference = "Sellers (1985), Int. J. Remote Sens. 6, 1335"
    models = ("CTSM", "JULES", "Noah-MP", "CoLM", "ClimaLand", "FATES")
    equations = (
        r"G = \varphi_1 + \varphi_2\mu, \quad K = G(\mu_0)/\mu_0, \quad \bar\mu = \int_0^1 \mu/G\,d\mu",
        r"\bar\mu\,\frac{dF^\downarrow}{dL} = -[1 - (1-\beta)\omega]F^\downarrow + \omega\beta F^\uparrow"
        r" + \omega\bar\mu K(1-\beta_0)e^{-KL}",
        r"-\bar\mu\,\frac{dF^\uparrow}{dL} = -[1 - (1-\beta)\omega]F^\uparrow + \omega\beta F^\downarrow"
        r" + \omega\bar\mu K\beta_0\,e^{-KL}",
        r"\omega\beta = \frac{1}{2}\left[\omega + (\rho-\tau)\left(\frac{1+\chi_L}{2}\right)^2\right],"
        r" \quad \omega\beta_0 = a_s\,\frac{1 + \bar\mu K}{\bar\mu K},"
        r" \quad a_s = \frac{\omega}{2}\int_0^1 \frac{\mu\,G(\mu_0)}{\mu\,G(\mu_0) + \mu_0\,G(\mu)}\,d\mu",
    )
    abilities = StreamScheme.abilities - {"two-faces", "scattering"}
    _ignored_law = "Sellers has its own upscatter, and ignores the scattering law {law}."

    def coefficients(self, layer: Layer, mu0: Array, directions: Directions) -> Coefficients:
        chi = clamped(layer.angles.effective_chi)
        rho, tau = layer.leaf.mean
        omega = rho + tau

        phi1, phi2 = ross_goudriaan(chi)
        G = phi1 + phi2 * mu0  # eq. 3.3
        K = G / mu0
        mu_bar = float(_integral(phi1, phi2))  # eq. 3.4
        cos_theta = (1 + chi) / 2  # eq. 3.14
        omega_beta = (rho + tau + (rho - tau) * cos_theta**2) / 2  # eq. 3.13
        a_s_over_omega = G / 2 * _integral(mu0 * phi1, G + mu0 * phi2)  # eq. 3.16; ω cancels, and may be 0
        beta0 = (1 + mu_bar * K) / (mu_bar * K) * a_s_over_omega  # eq. 3.15

        # Eqs. 3.1 and 3.2, divided by μ̄.
        gamma1 = (1 - omega + omega_beta) / mu_bar
        gamma2 = omega_beta / mu_bar
        return two_stream(gamma1, gamma2, K, omega, beta0)

    def notes(self, canopy: Canopy) -> list[str]:
        return clamp_notes("Sellers", canopy)
