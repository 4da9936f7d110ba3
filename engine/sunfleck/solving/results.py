"""What a scheme gives back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from sunfleck.basics.arrays import Values
from sunfleck.basics.quantities import QUANTITIES, SHARES, SUNLIT


@dataclass(frozen=True)
class Light:
    """Where one kind of light ends up, as shares of the flux that arrives on a horizontal plane.

    Attributes
    ----------
    albedo
        Upward flux at the top, soil included.
    transmittance
        All downward flux at the soil. Over bright soil it can exceed 1.
    absorptance
        Absorbed by leaves.
    soil_absorptance
        Absorbed by the soil. With `albedo` and `absorptance` it sums to 1.
    standard_error
        For ``monte-carlo``, the sampling error of each of those four, by name. Otherwise None.
    """

    albedo: Values
    transmittance: Values
    absorptance: Values
    soil_absorptance: Values
    _sunlit: Callable[[], Values] = field(repr=False, compare=False)
    standard_error: Mapping[str, Values] | None = None

    @cached_property
    def absorbed_sunlit(self) -> Values:
        """Absorbed by sunlit leaves. It is worked out when first asked for."""
        return self._sunlit()

    @property
    def absorbed_shaded(self) -> Values:
        """Absorbed by shaded leaves."""
        return self.absorptance - self.absorbed_sunlit


@dataclass(frozen=True)
class Result:
    """A scheme's answer for the `direct` beam (black sky) and for isotropic `diffuse` light (white sky).

    `notes` says what the scheme simplified or clamped, and whether a result is unphysical.
    With the sun at or below the horizon there is no beam, and `direct` is NaN.
    """

    direct: Light
    diffuse: Light
    notes: tuple[str, ...]

    def all_sky(self, diffuse_fraction: Values) -> Light:
        """(1 − f) · direct + f · diffuse. With f = 1 it needs no sun."""
        fraction = QUANTITIES["diffuse_fraction"].check(diffuse_fraction)
        albedo, transmittance, absorptance, soil = (self._mixed(name, fraction) for name in SHARES)
        errors = None
        if (sun := self.direct.standard_error) and (sky := self.diffuse.standard_error):
            errors = {x: np.sqrt(mix((1 - fraction) * sun[x] ** 2, fraction * sky[x] ** 2, fraction)) for x in sun}
        return Light(albedo, transmittance, absorptance, soil, partial(self._mixed, SUNLIT[0], fraction), errors)

    def _mixed(self, name: str, fraction: Values) -> Values:
        return mix(getattr(self.direct, name), getattr(self.diffuse, name), fraction)


def mix(direct: Values, diffuse: Values, diffuse_fraction: Values) -> Values:
    """The all-sky value. An absent beam (NaN) does no harm where all the light is diffuse."""
    mixed = (1 - diffuse_fraction) * direct + diffuse_fraction * diffuse
    return np.where(diffuse_fraction == 1, diffuse, mixed)[()]
