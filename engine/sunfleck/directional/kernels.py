"""What reflectance by direction needs of a scattering law."""

from abc import ABC, abstractmethod

from sunfleck.basics.arrays import Array
from sunfleck.canopy import Layer
from sunfleck.scattering.base import Spread
from sunfleck.transport.directions import Directions


class Kernels(ABC):
    """A layer's scattering, as the reflectance factor that unit leaf area gives for unit flux.

    The azimuth is `apart`, the angle in radians between the sun and the viewer as seen from the ground. Harmonics are
    those of cos(m · apart), as (…, m, out, in). Counted from there, light that is turned back takes no (−1)ᵐ.
    """

    def __init__(self, layer: Layer) -> None:
        self.layer = layer

    def notes(self) -> list[str]:
        """What is simplified, or unphysical."""
        return self.layer.scattering.notes(self.layer.leaf, self.layer.angles)

    @property
    @abstractmethod
    def harmonics(self) -> int:
        """How many the light that is scattered more than once needs."""

    @abstractmethod
    def once(self, mu0: Array, mu: Array, apart: Array) -> Array:
        """From the sun to the view, with no series."""

    @abstractmethod
    def by_harmonic(
        self,
        directions: Directions,
        harmonics: int,
        rising: bool,
        *,
        mu_in: Array | None = None,
        mu_out: Array | None = None,
    ) -> Spread:
        """From the streams or one direction `mu_in`, which are `rising` or not, to the streams or to `mu_out`."""
