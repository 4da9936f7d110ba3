"""A leaf's optics, face by face."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Values
from sunfleck.basics.naming import choose
from sunfleck.basics.quantities import QUANTITIES, check_fields

BANDS = ("visible", "near-infrared")
SHORT_BANDS = dict(zip(("vis", "nir"), BANDS, strict=True))
#: The name that each of a leaf's fields has in tables and links.
LEAF_FIELDS = {
    "leaf_reflectance": "reflectance",
    "leaf_transmittance": "transmittance",
    "underside_reflectance": "underside_reflectance",
    "underside_transmittance": "underside_transmittance",
}
_SNOW_REFLECTANCE = dict(zip(BANDS, (0.8, 0.4), strict=True))
# A sum this little above 1 is rounding, in double and in single precision. The second would make light.
_DOUBLE, _SINGLE = 1e-13, 1e-7


def band_name(band: str) -> str:
    """``visible`` or ``near-infrared``, from either or from ``vis`` and ``nir``."""
    return choose("band", SHORT_BANDS.get(str(band).lower(), band), BANDS)


class Face(NamedTuple):
    """What one side of a leaf does with the light that falls on it."""

    reflectance: Values
    transmittance: Values

    @property
    def omega(self) -> Values:
        """ω = ρ + τ."""
        return self.reflectance + self.transmittance

    @property
    def sigma(self) -> Values:
        """σ = τ/ω, taken as ½ for a black leaf."""
        black = self.omega == 0
        return (self.transmittance + 0.5 * black) / (self.omega + black)


@dataclass(frozen=True)
class Leaf:
    """A leaf's reflectance and transmittance. Each is a number or an array.

    Parameters
    ----------
    reflectance, transmittance
        ρ and τ for light on the upper face, with ρ + τ ≤ 1.
    underside_reflectance, underside_transmittance
        ρ′ and τ′. Each follows the upper face unless it is given.
    """

    reflectance: Values
    transmittance: Values
    underside_reflectance: Values | None = None
    underside_transmittance: Values | None = None

    def __post_init__(self) -> None:
        check_fields(
            self,
            reflectance="leaf_reflectance",
            transmittance="leaf_transmittance",
            underside_reflectance="underside_reflectance",
            underside_transmittance="underside_transmittance",
        )
        self._check_face("leaf", self.upper, "transmittance")
        if self._own_underside:
            self._check_face("underside", self.lower, "underside_transmittance")

    def _check_face(self, name: str, face: Face, field: str) -> None:
        if _excess(name, face) > _DOUBLE:
            object.__setattr__(
                self, field, QUANTITIES["omega"].check(np.minimum(face.transmittance, 1 - face.reflectance))
            )

    @property
    def _own_underside(self) -> bool:
        """Whether the lower face was given values, even ones that equal the upper face's."""
        return self.underside_reflectance is not None or self.underside_transmittance is not None

    @property
    def upper(self) -> Face:
        """The face that looks up."""
        return Face(self.reflectance, self.transmittance)

    @property
    def lower(self) -> Face:
        """The face that looks down."""
        return Face(
            self.reflectance if self.underside_reflectance is None else self.underside_reflectance,
            self.transmittance if self.underside_transmittance is None else self.underside_transmittance,
        )

    @property
    def two_faced(self) -> bool:
        """Whether the faces differ."""
        return any(a is not b and np.any(a != b) for a, b in zip(self.upper, self.lower, strict=True))

    @property
    def mean(self) -> Face:
        """The mean of the two faces."""
        if not self._own_underside:
            return self.upper
        return Face(*((a + b) / 2 for a, b in zip(self.upper, self.lower, strict=True)))

    def with_snow(self, cover: Values, band: str) -> "Leaf":
        """This leaf with opaque snow on a share of its upper face.

        Snow reflects 0.8 in the ``visible`` band and 0.4 in the ``near-infrared``, as in CLM.
        """
        cover = QUANTITIES["snow"].check(cover)
        bare = 1 - cover
        return Leaf(
            bare * self.reflectance + cover * _SNOW_REFLECTANCE[band_name(band)],
            bare * self.transmittance,
            self.lower.reflectance,
            bare * self.lower.transmittance,
        )


def _excess(name: str, face: Face) -> float:
    """How far rounding has taken ρ + τ past 1. More than rounding is refused."""
    try:
        rho, tau = np.broadcast_arrays(*face)
    except ValueError:
        shapes = " and ".join(str(np.shape(values)) for values in face)
        raise ValueError(
            f"{name}_reflectance and {name}_transmittance have shapes {shapes}, which do not broadcast"
        ) from None
    omega = rho + tau
    if (excess := float(omega.max(initial=1)) - 1) > _SINGLE:
        worst = omega.argmax()
        raise ValueError(
            f"{name}_reflectance + {name}_transmittance is {rho.flat[worst]:.12g} + {tau.flat[worst]:.12g} "
            f"= {omega.flat[worst]:.14g}, but must be from 0 to 1"
        )
    return excess
