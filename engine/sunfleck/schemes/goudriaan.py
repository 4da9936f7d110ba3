"""Goudriaan's exponential scheme."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes import sky
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.formulas import ROUNDING, FormulaScheme
from sunfleck.transport.fading import Fading, absorption, on_sunlit_leaves
from sunfleck.transport.fluxes import Inside, Shares

_SOIL = "Goudriaan’s soil absorbs as if it had the whole canopy’s albedo, and not its own."
_UNSEEN = "Goudriaan cannot see white leaves, so it gives the result of bare soil."


@dataclass(frozen=True)
class Goudriaan(FormulaScheme):
    """Goudriaan's scheme: light fades as one exponential, whose rate scattering slows by √(1 − ω).

    Its soil absorbs (1 − the canopy's albedo) of the transmittance, and its shaded leaves can absorb less than
    nothing. Both are reported as they are, with a note.

    Parameters
    ----------
    textbook_weights : int, default 0
        1 takes the sky weights of [2]_, which sum to 1.005. By default they are normalised.

    References
    ----------
    .. [1] Goudriaan (1977), Crop Micrometeorology: a Simulation Study.
    .. [2] Bonan (2019), Climate Change and Terrestrial Ecosystem Modeling, chapter 14.
    """

    name = "goudriaan"
    label = "Goudriaan"
    closure = "Light fades as one exponential, slowed by scattering, and a deep canopy’s albedo is mixed with soil’s."
    reference = "Goudriaan (1977), as in Bonan (2019), chapter 14"
    models = ("CABLE (with variations)", "WOFOST (with variations)")
    equations = (
        sky.EQUATION,
        r"s = \sqrt{1 - \omega}, \quad \rho_h = \frac{1 - s}{1 + s}, \quad K_d = -\frac{\ln T_d(L)}{\Omega L}",
        r"\rho_\infty = \frac{2K_b\,\rho_h}{K_b + K_d} \text{ or } \sum_j W_j\frac{2K_j\,\rho_h}{K_j + K_d}",
        r"t = e^{-sK\Omega L}, \quad R = \rho_\infty + (a - \rho_\infty)t^2, \quad A = (1 - R)(1 - t)",
    )
    abilities = frozenset({"arrays", "two-soils", "sunlit", "profile"})
    invariants = Scheme.invariants - {"non-negative", "soil-adding"}

    textbook_weights: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "textbook_weights", sky.TEXTBOOK_WEIGHTS.check_whole(self.textbook_weights))

    def beam_extinction(self, layer: Layer, mu0: Array) -> Values:
        return sky.extinction(layer, mu0)

    def direct(self, canopy: Canopy, mu0: Array) -> Shares:
        return self._light(canopy, mu0, direct=True)

    def diffuse(self, canopy: Canopy, mu0: Array) -> Shares:
        return self._light(canopy, mu0, direct=False)

    def notes(self, canopy: Canopy) -> list[str]:
        return sky.sky_notes(self, canopy, self.textbook_weights)

    def _light(self, canopy: Canopy, mu0: Array, direct: bool) -> Shares:
        (layer,) = canopy.layers
        area, soil = layer.effective_lai, canopy.soil_albedos[0 if direct else 1]
        dome = sky.nine_angles(layer, self.textbook_weights)
        Kb, Kd = self.beam_extinction(layer, mu0), dome.mean_extinction(area)
        s = np.sqrt(1 - layer.leaf.upper.omega)
        slant = 2 * Kb / (Kb + Kd) if direct else (2 * dome.K / np.add.outer(Kd, dome.K)) @ dome.weights
        deep, rate = slant * (1 - s) / (1 + s), s * (Kb if direct else Kd)
        t = np.exp(-rate * area)
        R = deep + (soil - deep) * t**2

        # Sunlit leaves take 1 − ω of the beam that they catch. Whatever else the exponential loses is diffuse.
        from_beam = direct * s**2
        diffuse_absorbed = [Fading(1 - R, rate), Fading(-from_beam, Kb)]

        def sunlit() -> Values:
            caught = -np.expm1(-Kb * area)
            return np.asarray(from_beam * caught + on_sunlit_leaves(diffuse_absorbed, layer.clumping, Kb, area))

        def profile(depth: Array) -> Inside:
            x = layer.clumping * depth
            light, beam = np.exp(-rate * x), direct * np.exp(-Kb * x)
            scattered = layer.clumping * absorption(diffuse_absorbed, x, area)
            return Inside(light - beam, R * light, scattered, from_beam * Kb * layer.clumping * beam)

        flaws = {_SOIL: np.abs(R - soil) * t > ROUNDING, _UNSEEN: (s == 0) & (area > 0)}
        # The beam's sunlit part is worked out at once, so that a negative shaded part gets its note.
        return Shares(R, t, (1 - R) * (1 - t), (1 - R) * t, sunlit() if direct else sunlit, profile, flaws)
