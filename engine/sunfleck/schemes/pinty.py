"""Pinty's two-stream scheme. Depths here are effective leaf area, which is twice the paper's optical depth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expn

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.formulas import FormulaScheme
from sunfleck.transport.fading import Fading, on_sunlit_leaves
from sunfleck.transport.fluxes import Inside, Shares
from sunfleck.transport.two_fluxes import Lit, Stretch, under_beam

_SKY_K = 0.705
#: Only above this ω can the sky's defect outweigh what the shaded leaves really absorb.
_NEARLY_WHITE = 0.9
_DEFECT = (
    "Pinty does not conserve energy, which shows in leaves this white: it catches sky light by one law and scatters "
    "it by another, and counts the difference as absorbed."
)
# 2E₃(x/2) as a sum of exponentials, good to 2e-9, for its integral over sunlit leaves. The nodes are μ = u³.
_SKY_GAP = [Fading(6 * u**5 * weight, 0.5 / u**3) for u, weight in zip(*gauss(24), strict=True)]


@dataclass(frozen=True)
class Pinty(FormulaScheme):
    """Pinty's scheme: a two-stream for spherical leaves over black soil, to which the soil is then added.

    Notes
    -----
    The scheme states only totals, over one soil albedo. Its profile, its sunlit absorption and the soil's own albedo
    for the beam are derived here: the light that the soil sends up is the sky's solution, upside down.

    References
    ----------
    .. [1] Pinty et al. (2006), J. Geophys. Res. 111, D02116.
    """

    name = "pinty"
    label = "Pinty"
    closure = "A two-stream for spherical leaves, in which the sky scatters as one beam but passes gaps as a true sky."
    reference = "Pinty et al. (2006), J. Geophys. Res. 111, D02116"
    models = ("ORCHIDEE",)
    equations = (
        r"\delta = \rho - \tau, \quad \gamma_1 = 2 - \omega + \delta/3, \quad \gamma_2 = \omega + \delta/3,"
        r" \quad \omega\gamma_3 = \omega/2 + \mu_0\delta/3",
        r"\mu_\mathrm{sky} = 0.5/0.705, \quad T_d(L) = 2E_3(\Omega L/2)",
        r"t = \frac{T_0}{1 - aR_\mathrm{sky}}, \quad R = R_0 + a\,t\,T_\mathrm{sky}",
    )
    abilities = frozenset({"arrays", "two-soils", "sunlit", "profile"})
    invariants = Scheme.invariants - {"energy", "non-negative"}

    def beam_extinction(self, layer: Layer, mu0: Array) -> Values:
        return 0.5 / mu0

    def direct(self, canopy: Canopy, mu0: Array) -> Shares:
        return _light(canopy, self.beam_extinction(canopy.layers[0], mu0), direct=True)

    def diffuse(self, canopy: Canopy, mu0: Array) -> Shares:
        return _light(canopy, self.beam_extinction(canopy.layers[0], mu0), direct=False)

    def notes(self, canopy: Canopy) -> list[str]:
        if all(np.abs(layer.angles.g_function([0.1, 0.5, 1]) - 0.5).max() < 1e-6 for layer in canopy.layers):
            return []
        return ["Pinty ignores the leaf angles, and takes them as spherical."]


def _two_stream(layer: Layer, K: Values) -> Lit:
    """The scattered light of a beam, over black soil."""
    rho, tau = layer.leaf.upper
    omega, delta = rho + tau, rho - tau
    gamma1, gamma2 = 2 - omega + delta / 3, omega + delta / 3
    back = K * omega / 2 + delta / 6  # K ωγ3
    stretch = Stretch(gamma1 / 2, gamma2 / 2, np.sqrt((1 - omega) * (1 + delta / 3)), layer.effective_lai)
    return under_beam(stretch, K, K * omega - back, back)


def _light(canopy: Canopy, K: Values, direct: bool) -> Shares:
    (layer,) = canopy.layers
    omega, area, (soil_direct, soil) = layer.leaf.upper.omega, layer.effective_lai, canopy.soil_albedos
    sky = _two_stream(layer, _SKY_K)
    slab = sky.stretch.slab(area)
    sky_scattered, sky_albedo = sky.leaving(*slab)
    sky_passed = sky_scattered + 2 * expn(3, area / 2)
    own = _two_stream(layer, K) if direct else sky
    passed, albedo = own.leaving(*slab) if direct else (sky_passed, sky_albedo)
    beam = np.exp(-K * area) if direct else 0.0
    rising = (soil_direct * beam + soil * passed) / (1 - soil * sky_albedo)

    def sunlit() -> Values:
        of_sky = [*sky.net_loss(), *_SKY_GAP]
        of_soil = [Fading(rising * amount, rate, not up) for amount, rate, up in of_sky]
        terms = [*own.net_loss(), Fading(omega, K)] if direct else of_sky
        return direct * (1 - omega) * (1 - beam) + on_sunlit_leaves(terms + of_soil, layer.clumping, K, area)

    def under_sky(x: Array) -> Array:
        down, up = sky.at(x)
        unscattered = expn(2, x / 2) - omega * _SKY_K * np.exp(-_SKY_K * x)
        return np.array([down + 2 * expn(3, x / 2), up, (1 - omega) * (down + up) + unscattered])

    def profile(depth: Array) -> Inside:
        x = layer.clumping * depth
        from_above = np.array([*own.at(x), (1 - omega) * sum(own.at(x))]) if direct else under_sky(x)
        down, up, absorbed = from_above + rising * under_sky(area - x)[[1, 0, 2]]
        return Inside(down, up, layer.clumping * absorbed, direct * layer.clumping * (1 - omega) * K * np.exp(-K * x))

    down = passed + rising * sky_albedo
    white = (omega > _NEARLY_WHITE) & (area > 0)
    return Shares(
        albedo + rising * sky_passed,
        transmittance=beam + down,
        soil_absorptance=beam + down - rising,
        absorbed_sunlit=sunlit() if np.any(white) else sunlit,  # at once where a negative part may need its note
        profile=profile,
        flaws={_DEFECT: white},
    )
