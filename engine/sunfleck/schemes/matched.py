"""Sunfleck's own scheme: a few streams, matched to the canopy's extinction."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck.angles import LeafAngles
from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy, Layer, Leaf
from sunfleck.presets import PlantType
from sunfleck.schemes.matched_constants import constants
from sunfleck.schemes.streams import StreamScheme, even_streams
from sunfleck.transport.coefficients import Coefficients
from sunfleck.transport.matching import Guide, MatchedDirections, matched
from sunfleck.transport.pairing import Pairing

_SUN = Bounds("mu0", low=0)
_TABLED_SUNS = np.sin(np.radians(np.arange(91)))


@cache
def _poles(count: int) -> tuple[float, ...]:
    """One fewer than the streams each way, in an even ratio. More streams reach farther on both sides."""
    return tuple(np.geomspace((1.3 / count) ** 0.5, 0.38 * count**2, count - 1).tolist())


def _area(canopy: Canopy) -> Values:
    return sum(layer.effective_lai for layer in canopy.layers)


@dataclass(frozen=True)
class Matched(StreamScheme):
    """A few streams, placed by the extinction k = G(μ)/μ of the canopy's own leaves.

    A direction matters only through k, so the intensity is taken as a constant plus a few terms 1/(k + s), and the
    transfer equation is projected on those. Energy is conserved, and an even sky and matt soil are exact.

    Parameters
    ----------
    streams : int, default 4
        The number of streams in both hemispheres together: an even number from 2 to 512. Fewer are used if the
        leaves do not tell so many directions apart. Flat ones need one each way.

    References
    ----------
    .. [1] Sellers (1985), Int. J. Remote Sens. 6, 1335, from whom four streams take the idea of fitting the beam's
       upscatter to single scattering. The rest is derived in docs/matched.md.

    Examples
    --------
    >>> import sunfleck as sf
    >>> canopy = sf.Canopy.uniform(lai=3, leaf=sf.Leaf(0.45, 0.25), angles="chi:0.25")
    >>> for scheme in ("four-stream", "matched", "matched:6", "exact"):
    ...     print(f"{scheme:12}{sf.solve(canopy, 0.5, scheme).diffuse.transmittance:.4f}")
    four-stream 0.1852
    matched     0.1937
    matched:6   0.1940
    exact       0.1938
    """

    name = "matched"
    label = "Matched"
    directional = True
    closure = "A few streams, placed by how fast the canopy’s own leaves dim the light in each direction."
    reference = "Sunfleck’s own, described in docs/matched.md"
    equations = (
        r"k = G(\mu)/\mu, \quad I(\mu) = c_0 + \sum_j \frac{c_j}{k + s_j} = \sum_i I_i\,\ell_i(\mu)",
        r"\int_0^1 \ell_i\left[\mu\,\frac{dI}{dL} + G\,I - \int_{-1}^{1} S(\mu'\!\to\mu)\,I(\mu')\,d\mu'\right]d\mu"
        r" = B_i",
    )

    streams: int = 4

    def __post_init__(self) -> None:
        object.__setattr__(self, "streams", even_streams(self.streams))

    def directions(self, canopy: Canopy) -> MatchedDirections:
        stated = self._stated_on(canopy)
        if not self._pairs(stated.streams):
            return stated
        # Cases that differ in leaf area each have their own pair. This is that of their mean.
        return Pairing(stated, float(np.mean(_area(canopy))), axes=0).directions()

    def _stated_on(self, canopy: Canopy) -> MatchedDirections:
        return matched(Guide.of(canopy), _poles(3 if self.streams == 4 else self.streams // 2))

    def _pairs(self, stated: int) -> bool:
        """Four streams are made anew for each leaf area, from the constants of six."""
        return self.streams == 4 and stated == 3

    def _system(self, canopy: Canopy, mu0: Array, axes: int) -> tuple[list[Coefficients], Array]:
        system, sky = super()._system(canopy, mu0, axes)
        if not self._pairs(len(sky)):
            return system, sky
        pairing = Pairing(self._stated_on(canopy), _area(canopy), axes)
        return [pairing.reduce(coefficients) for coefficients in system], pairing.sky

    def constants(self, angles: PlantType | LeafAngles | str, mu0: ArrayLike | None = None) -> xr.Dataset:
        """List the numbers that a land model needs to run this scheme on one-faced, bi-Lambertian leaves.

        They depend on the leaf angles alone, and so serve every band and LAI. With w, k, E, o and e as below,
        unit leaf area sends ωE ± (τ − ρ)o of a stream on and back, and ωKe ± (τ − ρ)o of the beam.

        Parameters
        ----------
        angles : PlantType, LeafAngles or str
            A plant type from `sunfleck.presets.plant_type`, or leaf angles, or their text form.
        mu0 : array_like, optional
            The suns at which to table the beam's numbers, from 0 to 1. By default, each degree of elevation from 0°
            to 90°.

        Returns
        -------
        xarray.Dataset
            Over ``stream``, from the horizon up: ``mu``, ``sky`` (w), ``extinction`` (k) and ``odd`` (o). Over
            ``stream`` and ``source``: ``even`` (E). Over ``mu0``: ``g_function``, and with ``stream``,
            ``beam_even`` (e). Interpolate those two in ``elevation``, the sun's in degrees. Four streams are made from
            the constants of six, so they too list three each way. Flat leaves list one.

        Examples
        --------
        >>> import sunfleck as sf
        >>> numbers = sf.schemes.Matched(4).constants("spherical")
        >>> numbers.sky.values.round(4), numbers.extinction.values.round(4)
        (array([0.0136, 0.2668, 0.7196]), array([10.0367,  1.5617,  0.6211]))
        """
        layer = Layer(1, Leaf(0, 0), angles.angles if isinstance(angles, PlantType) else angles)
        suns = _TABLED_SUNS if mu0 is None else np.ravel(_SUN.check(mu0))
        return constants(layer.angles, self._stated_on(Canopy([layer])), suns).assign_attrs(scheme=str(self))
