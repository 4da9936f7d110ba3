"""The four-stream isosector scheme. Equation numbers are those of Tian, Dickinson and Zhou (2007)."""

from __future__ import annotations

from dataclasses import dataclass

from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Canopy
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.directions import Directions, sectors


@dataclass(frozen=True)
class FourStream(StreamScheme):
    """Tian's four-stream scheme: intensity is constant within two sectors of each hemisphere.

    Parameters
    ----------
    mu_s : float, default 0.501
        The direction cosine that divides the sectors, above 0 and below 1.

    References
    ----------
    .. [1] Tian, Dickinson and Zhou (2007), J. Geophys. Res. 112, D04107, doi:10.1029/2006JD007545, eqs. 2 to 4.
    """

    name = "four-stream"
    label = "Four-stream"
    directional = True
    closure = "Intensity is constant within two sectors of each hemisphere, divided at μs."
    reference = "Tian, Dickinson and Zhou (2007), doi:10.1029/2006JD007545"
    equations = (
        r"I(L, \mu) = I_i(L) \;\; \mathrm{in\ sector}\ i, \quad \mathrm{edges}\ 0, \pm\mu_s, \pm 1",
        r"-\frac{dI_i}{dL}\,\int_i\,\mu\,d\mu = -I_i\,\int_i\,G\,d\mu"
        r" \quad + \sum_j\,I_j\,\int_i\,\int_j\,S(\mu'\!\to\mu)\,d\mu'\,d\mu + B_i",
    )

    mu_s: float = 0.501

    def __post_init__(self) -> None:
        object.__setattr__(self, "mu_s", QUANTITIES["mu_s"].check_one(self.mu_s))

    def directions(self, canopy: Canopy) -> Directions:
        # The sectors of eq. 2 are all that the scheme chooses. From them `on_directions` forms eq. 3, for the fluxes
        # 2π μᵢ Iᵢ of eq. 6, where μᵢ = ∫ μ dμ over sector i. With sector 1 next to the horizon, and eq. 4's symbols:
        #
        #     loss = | (κ1 − γ⁺)/μ1       −β⁺/μ2 |      back = | γ⁻/μ1  β⁻/μ2 |      beam ∝ K | ε1 |
        #            |       −β⁺/μ1 (κ2 − α⁺)/μ2 |             | β⁻/μ1  α⁻/μ2 |               | ε2 |
        #
        # Each β is integrated for its own way between the sectors. The paper's single one does not conserve energy.
        return sectors(0, self.mu_s, 1, smooth=canopy._smooth)
