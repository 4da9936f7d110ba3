"""Pinty's two-stream scheme. Depths here are effective leaf area, which is twice the paper's optical depth."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expn

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.basics.quantities import LIGHTS
from sunfleck.canopy import Canopy, Layer, Leaf
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.formulas import FormulaScheme, negative_parts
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
_U, _WEIGHTS = gauss(24)
_GAP_AMOUNTS, _GAP_RATES = 6 * _U**5 * _WEIGHTS, 0.5 / _U**3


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
        K = self.beam_extinction(canopy.layers[0], mu0)
        return replace(_light(canopy, K, direct=True), flaws=_negative_parts(self.label, canopy, K))

    def diffuse(self, canopy: Canopy, mu0: Array) -> Shares:
        (layer,) = canopy.layers
        shares = _light(canopy, self.beam_extinction(layer, mu0), direct=False)
        return replace(shares, flaws={_DEFECT: _nearly_white(layer)})

    def notes(self, canopy: Canopy) -> list[str]:
        if all(np.abs(layer.angles.g_function([0.1, 0.5, 1]) - 0.5).max() < 1e-6 for layer in canopy.layers):
            return []
        return ["Pinty ignores the leaf angles, and takes them as spherical."]


def _nearly_white(layer: Layer) -> Array:
    return np.logical_and(layer.leaf.upper.omega > _NEARLY_WHITE, layer.effective_lai > 0)


def _negative_parts(label: str, canopy: Canopy, K: Values) -> dict[str, Array]:
    """Sunlit absorption costs more than all the totals, so it is checked only where it can have gone wrong."""
    (layer,) = canopy.layers
    if not (white := _nearly_white(layer)).any():
        return {}
    inputs = (layer.lai, layer.clumping, *layer.leaf.upper, *canopy.soil_albedos, K)
    white, *spread = np.broadcast_arrays(white, *inputs)
    lai, clumping, rho, tau, soil_direct, soil, K = inputs if white.all() else (x[white] for x in spread)
    some = Canopy([Layer(lai, Leaf(rho, tau), clumping=clumping)], soil, soil_direct)
    flaws = {}
    for light in LIGHTS:
        shares = _light(some, K, direct=light == "direct")
        for note, where in negative_parts(label, light, shares).items():
            flaws[note] = np.zeros_like(white)
            flaws[note][white] = np.ravel(where)
    return flaws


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
        def taken(*terms: Fading) -> Array:
            return on_sunlit_leaves(terms, layer.clumping, K, area)

        def of_sky(upside_down: bool) -> Array:
            amounts, rates = (x.reshape(-1, *[1] * max(np.ndim(area), np.ndim(K))) for x in (_GAP_AMOUNTS, _GAP_RATES))
            scattered = (term._replace(rising=term.rising != upside_down) for term in sky.net_loss())
            return np.asarray(taken(*scattered) + taken(Fading(amounts, rates, upside_down)).sum(axis=0))

        from_above = (1 - omega) * (1 - beam) + taken(*own.net_loss(), Fading(omega, K)) if direct else of_sky(False)
        return np.asarray(from_above + rising * of_sky(upside_down=True))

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
    albedo, in_soil = albedo + rising * sky_passed, beam + down - rising
    return Shares(albedo, beam + down, 1 - albedo - in_soil, in_soil, sunlit, profile)
