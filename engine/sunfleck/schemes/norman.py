"""Norman's layered scheme."""

from __future__ import annotations

from dataclasses import dataclass

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy, Layer
from sunfleck.schemes import sky
from sunfleck.schemes.base import Scheme
from sunfleck.schemes.formulas import FormulaScheme
from sunfleck.transport.fluxes import Shares
from sunfleck.transport.stacks import in_slices

_SLICE = Bounds("slice_lai", low=1e-4, high=1)


@dataclass(frozen=True)
class Norman(FormulaScheme):
    """Norman's scheme: slices that each catch light once, and send ρ of it back and τ on, whatever the leaf angles.

    Parameters
    ----------
    slice_lai : float, default 0.1
        The true leaf area of a slice, from 1e-4 to 1 m²/m². Thinner slices cost no more.
    textbook_weights : int, default 0
        1 takes the sky weights of [2]_ and FATES. They sum to 1.005, so every slice lets too much light through, and
        results diverge as slices thin. By default they are normalised.

    References
    ----------
    .. [1] Norman (1979), in Modification of the Aerial Environment of Crops, 249.
    .. [2] Bonan (2019), Climate Change and Terrestrial Ecosystem Modeling, chapter 14.
    """

    name = "norman"
    label = "Norman"
    closure = "Thin slices catch light once each, and send ρ of it back and τ on, whatever the leaf angles."
    reference = "Norman (1979), as in Bonan (2019), chapter 14"
    models = ("FATES (as an option)", "CLM-ml (as an option)")
    equations = (
        sky.EQUATION,
        r"c_d = 1 - T_d(\Delta L), \quad c_b = 1 - e^{-K_b\Omega\Delta L}",
        r"F^\downarrow_{i+1} = (1 - c_d + c_d\tau)F^\downarrow_i + c_d\rho F^\uparrow_{i+1}"
        r" + c_b\tau\,e^{-K_b\Omega L_i}",
        r"F^\uparrow_i = (1 - c_d + c_d\tau)F^\uparrow_{i+1} + c_d\rho F^\downarrow_i + c_b\rho\,e^{-K_b\Omega L_i}",
    )
    abilities = Scheme.abilities - {"two-faces", "scattering"}
    invariants = Scheme.invariants - {"clumping"}  # slices are cut from true leaf area

    slice_lai: float = 0.1
    textbook_weights: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "slice_lai", _SLICE.check_one(self.slice_lai))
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
        def catches(layer: Layer, area: Values) -> Values:
            return sky.nine_angles(layer, self.textbook_weights).caught(area)

        extinctions = [self.beam_extinction(layer, mu0) for layer in canopy.layers]
        return in_slices(canopy, self.slice_lai, extinctions, catches, direct)
