"""The four-stream isosector scheme."""

from dataclasses import dataclass

from sunfleck.basics.quantities import QUANTITIES
from sunfleck.canopy import Canopy
from sunfleck.schemes.base import StreamScheme
from sunfleck.transport.directions import Directions, sectors


@dataclass(frozen=True)
class FourStream(StreamScheme):
    """Two sectors in each hemisphere, divided at the direction cosine `mu_s`."""

    name = "four-stream"
    label = "Four-stream"
    directional = True
    closure = "Intensity is constant within two sectors of each hemisphere, divided at μs."
    reference = "Tian, Dickinson and Zhou (2007), doi:10.1029/2006JD007545"
    equations = (
        r"I(L, \mu) = I_i(L) \;\; \mathrm{in\ sector}\ i, \quad \mathrm{edges}\ 0, \pm\mu_s, \pm 1",
        r"-\frac{dI_i}{dL}\int_i \mu\,d\mu = -I_i\int_i G\,d\mu"
        r" + \sum_j I_j \int_i\int_j S(\mu'\!\to\mu)\,d\mu'\,d\mu + \mathrm{beam}",
    )

    mu_s: float = 0.501

    def __post_init__(self) -> None:
        object.__setattr__(self, "mu_s", QUANTITIES["mu_s"].check_one(self.mu_s))

    def _directions(self, canopy: Canopy) -> Directions:
        return sectors(0, self.mu_s, 1, smooth=canopy._smooth)
