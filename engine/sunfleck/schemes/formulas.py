"""The base of schemes that are closed formulas."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.quantities import LIGHTS
from sunfleck.canopy import Canopy, Layer
from sunfleck.canopy.uniform import exactly_white
from sunfleck.schemes.base import Scheme
from sunfleck.transport.fluxes import Field, Inside, Outcome, Shares
from sunfleck.transport.sunlit import sunlit_share

ROUNDING = 1e-8


def negative_parts(label: str, light: str, shares: Shares) -> dict[str, Array]:
    """The flaws of sunlit or shaded leaves that absorb less than nothing.

    Give them with the beam's, for either light: at night no leaf is sunlit, and those are dropped.
    """
    leaves, sunlit = shares.absorptance, shares.absorbed_sunlit
    if leaves is None or sunlit is None:
        return {}
    sunlit = sunlit() if callable(sunlit) else sunlit
    return {
        f"{label} gives a negative {light} absorption by {kind} leaves, which is unphysical.": np.less(part, -ROUNDING)
        for kind, part in (("sunlit", sunlit), ("shaded", np.subtract(leaves, sunlit)))
    }


@dataclass(frozen=True)
class FormulaScheme(Scheme):
    """The base of a scheme that is a closed formula.

    Write `direct` and `diffuse` with NumPy's functions. By default the scheme declares only the ability ``arrays``
    and no invariant, so it is given one layer of one-faced leaves over one soil, and gives only totals.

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

    def beam_extinction(self, layer: Layer, mu0: Array) -> Values:
        """State K, by which the beam fades and leaves are sunlit in a scheme with the ability ``profile``.

        Parameters
        ----------
        layer : Layer
            One layer. Its leaf area and clumping are applied later.
        mu0 : ndarray
            Cosine of the solar zenith angle, above 0.

        Returns
        -------
        float or ndarray
            The beam's extinction for unit leaf area. By default, the true G(μ0)/μ0.
        """
        return layer.angles._g_function(mu0) / mu0

    def _as_seen(self, canopy: Canopy) -> Canopy:
        return exactly_white(super()._as_seen(canopy))

    def _outcome(self, canopy: Canopy, mu0: Array) -> Outcome:
        lights = {light: self._completed(light, canopy, mu0) for light in LIGHTS}
        by_day = dict(lights["direct"].flaws or {})
        for light, given in lights.items():
            if "sunlit" in self.abilities and not callable(given.absorbed_sunlit):
                by_day |= negative_parts(self.label, light, given)
        return Outcome(replace(lights["direct"], flaws=by_day), lights["diffuse"])

    def _completed(self, light: str, canopy: Canopy, mu0: Array) -> Shares:
        """All four shares, with the flaws that they show."""
        given = self._stated(light, canopy, mu0)
        soil = given.soil_absorptance
        if soil is None:
            if light == "direct" and "two-soils" in self.abilities:
                raise ValueError(f"{self.label} declares the ability two-soils, but gives no soil_absorptance")
            soil = (1 - canopy.soil_albedo) * given.transmittance
        rest = 1 - given.albedo - soil
        leaves = rest if given.absorptance is None else given.absorptance
        flaws = dict(given.flaws or {})
        leak = f"{self.label} does not conserve energy: its {light} shares do not sum to 1."
        flaws[leak] = np.abs(leaves - rest) > ROUNDING
        glow = f"{self.label} gives a negative {light} absorption by the soil, which is unphysical."
        flaws[glow] = np.less(soil, -ROUNDING)
        return replace(given, absorptance=leaves, soil_absorptance=soil, flaws=flaws)

    def _absorbed_sunlit(self, canopy: Canopy, mu0: Array, direct: bool) -> Values:
        absorbed = self._stated("direct" if direct else "diffuse", canopy, mu0).absorbed_sunlit
        if absorbed is None:
            raise ValueError(f"{self.label} declares the ability sunlit, but gives no absorbed_sunlit")
        return absorbed() if callable(absorbed) else absorbed

    def _beam_extinctions(self, canopy: Canopy, mu0: Array) -> list[float]:
        return [float(self.beam_extinction(layer, mu0)) for layer in canopy.layers]

    def _fields(self, canopy: Canopy, mu0: Array, depth: Array) -> tuple[Field, Field, list[str]]:
        owner, within = canopy._locate(depth)
        rates = np.array([self.beam_extinction(layer, mu0) * layer.clumping for layer in canopy.layers])
        tops = np.cumsum([0, *(rates * [layer.lai for layer in canopy.layers])])
        gap = np.exp(-tops[owner] - rates[owner] * within)
        fields = []
        for light in LIGHTS:
            profile = self._stated(light, canopy, mu0).profile
            if profile is None or not isinstance(inside := profile(depth), Inside):
                raise ValueError(f"{self.label} declares the ability profile, but gives no profile that returns Inside")
            share = inside.sunlit_share
            if share is None:
                share = sunlit_share(canopy._clumping_at(depth), gap)
            parts = np.broadcast_arrays(gap, inside.down, inside.up, inside.beam_absorption, inside.diffuse_absorption)
            fields.append(Field._make([*parts, None, np.broadcast_to(share, depth.shape)]))
        return fields[0], fields[1], []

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
