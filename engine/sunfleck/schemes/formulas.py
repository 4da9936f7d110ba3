"""The base of schemes that are closed formulas for the totals."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Set
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy
from sunfleck.canopy.uniform import exactly_white
from sunfleck.schemes.base import Scheme
from sunfleck.transport.fluxes import Outcome, Shares

_ROUNDING = 1e-8


@dataclass(frozen=True)
class FormulaScheme(Scheme):
    """The base of a scheme that is a closed formula, and gives only totals.

    Write `direct` and `diffuse` with NumPy's functions. By default the scheme declares only the ability ``arrays``
    and no invariant, so it is given one layer of one-faced leaves over one soil.

    See Also
    --------
    Scheme : What a scheme declares.
    register : Make a scheme known by name.

    Examples
    --------
    >>> import numpy as np, sunfleck as sf
    >>> class Shade(sf.schemes.FormulaScheme):
    ...     name = "shade"
    ...     def direct(self, canopy, mu0):
    ...         gap = np.exp(-0.5 * canopy.layers[0].effective_lai / mu0)
    ...         return sf.schemes.Shares(albedo=canopy.soil_albedo * gap**2, transmittance=gap)
    ...     def diffuse(self, canopy, mu0):
    ...         return self.direct(canopy, mu0=0.5)
    >>> print(f"{sf.solve(sf.Canopy.uniform(1, sf.Leaf(0, 0)), 1, Shade()).direct.absorptance:.4f}")
    0.3935
    """

    abilities: ClassVar[Set[str]] = frozenset({"arrays"})
    invariants: ClassVar[Set[str]] = frozenset()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "profile" in cls.abilities:
            raise ValueError(f"{cls.__name__} declares the ability profile, but a FormulaScheme gives only totals")

    @abstractmethod
    def direct(self, canopy: Canopy, mu0: Array) -> Shares:
        """State where the sunbeam goes.

        Parameters
        ----------
        canopy : Canopy
            The canopy, reduced to the scheme's abilities. Its numbers may be plain arrays, which broadcast.
        mu0 : ndarray
            Cosine of the solar zenith angle, above 0.

        Returns
        -------
        Shares
            The albedo and transmittance at least.
        """

    @abstractmethod
    def diffuse(self, canopy: Canopy, mu0: Array) -> Shares:
        """State where the light of an even sky goes.

        Parameters
        ----------
        canopy : Canopy
            As for `direct`.
        mu0 : ndarray
            Cosine of the solar zenith angle, above 0. It matters only to which leaves are sunlit.

        Returns
        -------
        Shares
            The albedo and transmittance at least.
        """

    def _as_seen(self, canopy: Canopy) -> Canopy:
        return exactly_white(super()._as_seen(canopy))

    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        lights, notes = [], []
        for light in ("direct", "diffuse"):
            given = self._stated(light, canopy, mu0)
            soil = given.soil_absorptance
            if soil is None:
                if light == "direct" and "two-soils" in self.abilities:
                    raise ValueError(f"{self.label} declares the ability two-soils, but gives no soil_absorptance")
                soil = (1 - canopy.soil_albedo) * given.transmittance
            rest = 1 - given.albedo - soil
            leaves = rest if given.absorptance is None else given.absorptance
            if np.any(np.abs(leaves - rest) > _ROUNDING):
                notes.append(f"{self.label} does not conserve energy: its {light} shares do not sum to 1.")
            if np.any(soil < -_ROUNDING):
                notes.append(f"{self.label} gives a negative {light} soil_absorptance, which is unphysical.")
            lights.append(Shares(given.albedo, given.transmittance, leaves, soil))
        return Outcome(lights[0], lights[1], notes)

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        absorbed = self._stated("direct" if direct else "diffuse", canopy, mu0).absorbed_sunlit
        if absorbed is None:
            raise ValueError(f"{self.label} declares the ability sunlit, but gives no absorbed_sunlit")
        return absorbed

    def _stated(self, light: str, canopy: Canopy, mu0: Array) -> Shares:
        try:
            given = self.direct(canopy, mu0) if light == "direct" else self.diffuse(canopy, mu0)
        except (TypeError, ValueError) as error:
            if canopy._shape(mu0=mu0):
                error.add_note(f"{self.label} was given arrays. If it uses `math` or `if`, declare abilities = set().")
            raise
        if not isinstance(given, Shares):
            raise ValueError(f"{self.label}'s {light} must return Shares(albedo, transmittance), not {given!r:.60}")
        return given
