"""A leaf's optics, face by face."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Values
from sunfleck.basics.labels import combine, is_plain, pair
from sunfleck.basics.naming import choose
from sunfleck.basics.printing import brief
from sunfleck.basics.quantities import QUANTITIES

BANDS = ("visible", "near-infrared")
SHORT_BANDS = dict(zip(("vis", "nir"), BANDS, strict=True))
#: The name that each of a leaf's fields has in tables and links.
LEAF_FIELDS = {
    "leaf_reflectance": "reflectance",
    "leaf_transmittance": "transmittance",
    "underside_reflectance": "underside_reflectance",
    "underside_transmittance": "underside_transmittance",
}
_SNOW_REFLECTANCE = {"visible": 0.8, "near-infrared": 0.4}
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
        return combine(lambda rho, tau: rho + tau, reflectance=self.reflectance, transmittance=self.transmittance)

    @property
    def sigma(self) -> Values:
        """σ = τ/ω, taken as ½ for a black leaf."""
        return combine(_transmitted_share, transmittance=self.transmittance, omega=self.omega)


def _transmitted_share(tau: Values, omega: Values) -> Values:
    if isinstance(omega, float):
        return tau / omega if omega else 0.5
    black = omega == 0
    return np.where(black, 0.5, tau / np.where(black, 1, omega))


@dataclass(frozen=True, init=False, repr=False)
class Leaf:
    """A leaf's reflectance and transmittance, as shares of the light that falls on it.

    Parameters
    ----------
    reflectance, transmittance : array_like
        ρ and τ for light on the upper face, each from 0 to 1, with ρ + τ ≤ 1.
    underside_reflectance, underside_transmittance : array_like, optional
        ρ′ and τ′ for light on the lower face. Each follows the upper face unless it is given.

    References
    ----------
    .. [1] Qiu et al. (2016), on the generalised radiative transfer scheme in SSiB, for leaves with two faces.

    Examples
    --------
    >>> import sunfleck as sf
    >>> leaf = sf.Leaf(reflectance=0.5, transmittance=0.25, underside_reflectance=0.3)
    >>> leaf.upper.omega, leaf.lower.omega
    (0.75, 0.55)
    """

    reflectance: Values
    transmittance: Values
    underside_reflectance: Values | None = None
    underside_transmittance: Values | None = None

    def __init__(
        self,
        reflectance: ArrayLike,
        transmittance: ArrayLike,
        underside_reflectance: ArrayLike | None = None,
        underside_transmittance: ArrayLike | None = None,
    ) -> None:
        fields = vars(self)
        fields["reflectance"] = QUANTITIES["leaf_reflectance"].check_cells(reflectance)
        fields["transmittance"] = QUANTITIES["leaf_transmittance"].check_cells(transmittance)
        for name, value in (
            ("underside_reflectance", underside_reflectance),
            ("underside_transmittance", underside_transmittance),
        ):
            fields[name] = None if value is None else QUANTITIES[name].check_cells(value)
        if _excess("leaf", self.upper) > _DOUBLE:
            fields["transmittance"] = _trimmed(self.upper)
        if self._own_underside and _excess("underside", self.lower) > _DOUBLE:
            fields["underside_transmittance"] = _trimmed(self.lower)

    def __repr__(self) -> str:
        given = {field: x for field in LEAF_FIELDS.values() if (x := getattr(self, field)) is not None}
        shown = (f"{field}=<{brief(x)}>" if np.ndim(x) else f"{field}={x!r}" for field, x in given.items())
        return f"Leaf({', '.join(shown)})"

    @property
    def _own_underside(self) -> bool:
        """Whether the lower face was given values, even ones that equal the upper face's."""
        return self.underside_reflectance is not None or self.underside_transmittance is not None

    @property
    def upper(self) -> Face:
        """The face that looks up, with its `reflectance`, `transmittance`, `omega` (ρ + τ) and `sigma` (τ/ω)."""
        return Face(self.reflectance, self.transmittance)

    @property
    def lower(self) -> Face:
        """The face that looks down, with the same attributes as `upper`."""
        return Face(
            self.reflectance if self.underside_reflectance is None else self.underside_reflectance,
            self.transmittance if self.underside_transmittance is None else self.underside_transmittance,
        )

    @property
    def two_faced(self) -> bool:
        """Whether the faces differ, in any cell that has both."""
        return any(_differ(a, b) for a, b in zip(self.upper, self.lower, strict=True))

    @property
    def mean(self) -> Face:
        """The mean of the two faces, with the same attributes as `upper`."""
        if not self._own_underside:
            return self.upper
        faces = zip(self.upper, self.lower, strict=True)
        return Face(*(combine(lambda a, b: (a + b) / 2, upper=a, underside=b) for a, b in faces))

    def with_snow(self, cover: ArrayLike, band: str) -> Leaf:
        """Put opaque snow on a share of the leaf's upper face.

        Parameters
        ----------
        cover : array_like
            The share under snow, from 0 to 1.
        band : {"visible", "near-infrared"}
            Snow reflects 0.8 in the first and 0.4 in the second, as in CLM.

        Returns
        -------
        Leaf
            A leaf with two faces. Snow blocks light both ways, so τ and τ′ both fall.

        Examples
        --------
        >>> import sunfleck as sf
        >>> sf.Leaf(0.2, 0.1).with_snow(0.5, "visible")
        Leaf(reflectance=0.5, transmittance=0.05, underside_reflectance=0.2, underside_transmittance=0.05)
        """
        snow, rho_snow = QUANTITIES["snow"].check_cells(cover), _SNOW_REFLECTANCE[band_name(band)]
        if not is_plain(snow):  # as in `Canopy.with_lai`
            pair([*((name, getattr(self, field)) for name, field in LEAF_FIELDS.items()), ("snow", snow)])
        return Leaf(
            combine(lambda rho, s: (1 - s) * rho + s * rho_snow, leaf_reflectance=self.reflectance, snow=snow),
            combine(lambda tau, s: (1 - s) * tau, leaf_transmittance=self.transmittance, snow=snow),
            self.lower.reflectance,
            combine(lambda tau, s: (1 - s) * tau, underside_transmittance=self.lower.transmittance, snow=snow),
        )


def _differ(upper: Values, underside: Values) -> bool:
    if upper is underside:
        return False
    gap = combine(lambda a, b: abs(a - b), upper=upper, underside=underside)
    return bool(gap > 0 if isinstance(gap, float) else (gap > 0).any())


def _trimmed(face: Face) -> Values:
    """The transmittance, cut so that ρ + τ does not pass 1."""
    tau = combine(lambda rho, tau: np.minimum(tau, 1 - rho), rho=face.reflectance, tau=face.transmittance)
    return QUANTITIES["leaf_transmittance"].check_cells(tau)


def _excess(name: str, face: Face) -> float:
    """How far rounding has taken ρ + τ past 1. More than rounding is refused."""
    if isinstance(face.reflectance, float) and isinstance(face.transmittance, float) and sum(face) <= 1:
        return 0.0
    paired, _ = pair([(f"{name}_reflectance", face.reflectance), (f"{name}_transmittance", face.transmittance)])
    try:
        rho, tau = np.broadcast_arrays(*paired)
    except ValueError:
        shapes = " and ".join(str(np.shape(values)) for values in face)
        raise ValueError(
            f"{name}_reflectance and {name}_transmittance have shapes {shapes}, which do not broadcast"
        ) from None
    omega = rho + tau
    if (excess := float(np.fmax.reduce(omega, axis=None, initial=1)) - 1) > _SINGLE:
        worst = np.nanargmax(omega)
        raise ValueError(
            f"{name}_reflectance + {name}_transmittance is {rho.flat[worst]:.12g} + {tau.flat[worst]:.12g} "
            f"= {omega.flat[worst]:.14g}, but must be from 0 to 1"
        )
    return excess
