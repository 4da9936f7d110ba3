"""Beer's law, with light caught once on its way down and once on its way up."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes import sky
from sunfleck.schemes.formulas import FormulaScheme
from sunfleck.transport.fading import Fading, absorption, on_sunlit_leaves
from sunfleck.transport.fluxes import Inside, Shares

_OPAQUE = "Beer ignores leaf transmittance: its leaves absorb all that they do not reflect."


@dataclass(frozen=True)
class Beer(FormulaScheme):
    """Beer's law in ClimaLand's form, but with the sky's own gap. What a leaf reflects leaves the canopy at once.

    Parameters
    ----------
    textbook_weights : int, default 0
        1 takes the sky weights of Bonan (2019), which sum to 1.005. By default they are normalised.

    Notes
    -----
    The scheme states only totals. Its profile and its sunlit absorption are derived here, from the same two passes.

    References
    ----------
    .. [1] Bonan (2019), Climate Change and Terrestrial Ecosystem Modeling, chapter 14, for the sky's gap.
    """

    name = "beer"
    label = "Beer"
    closure = "Light is caught once on its way down and once on its way up, and leaves pass none of it on."
    reference = "Beer’s law, in the form of ClimaLand but with the sky’s own gap"
    models = ("ClimaLand (as an option)", "JULES (as an option, in another form)")
    equations = (
        sky.EQUATION,
        r"t = e^{-K_b\Omega L} \text{ or } T_d(L), \quad R = \rho(1 - t)(1 + at) + at^2,"
        r" \quad A = (1 - \rho)(1 - t)(1 + at)",
    )
    abilities = frozenset({"arrays", "two-soils", "sunlit", "profile"})
    invariants = frozenset({"non-negative", "bare-soil", "beers-law", "clumping", "layer-splitting"})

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
        (rho, tau), area, Kb = layer.leaf.upper, layer.effective_lai, self.beam_extinction(layer, mu0)
        soil = canopy.soil_albedos[0 if direct else 1]
        dome = sky.nine_angles(layer, self.textbook_weights)

        def gap(area: Values) -> Values:
            return np.exp(-Kb * area) if direct else 1 - dome.caught(area)

        def diffuse_absorbed() -> list[Fading]:
            if direct:
                return [Fading((1 - rho) * soil * t, Kb, rising=True)]
            passes = ((1 - rho, False), ((1 - rho) * soil * t, True))
            return [Fading(W * part, K, up) for K, W in zip(dome.K, dome.weights, strict=True) for part, up in passes]

        def sunlit() -> Values:
            return direct * (1 - rho) * (1 - t) + on_sunlit_leaves(diffuse_absorbed(), layer.clumping, Kb, area)

        def profile(depth: Array) -> Inside:
            x = layer.clumping * depth
            falling, rising = gap(x), soil * t * gap(area - x)
            return Inside(
                down=(not direct) * falling,
                up=rising + rho * (falling - t + soil * t - rising),
                diffuse_absorption=layer.clumping * absorption(diffuse_absorbed(), x, area),
                beam_absorption=direct * (1 - rho) * Kb * layer.clumping * falling,
            )

        t = gap(area)
        caught = (1 - t) * (1 + soil * t)
        flaws = {_OPAQUE: (tau > 0) & (area > 0)}
        return Shares(rho * caught + soil * t**2, t, (1 - rho) * caught, (1 - soil) * t, sunlit, profile, flaws)
