"""The reference solution, by discrete ordinates or by streams matched to the canopy."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from sunfleck.basics.arrays import Values
from sunfleck.canopy import Canopy, Layer
from sunfleck.scattering import HenyeyGreenstein
from sunfleck.scattering.phase_laws import PhaseLaw
from sunfleck.schemes.streams import StreamScheme, even_streams
from sunfleck.transport.directions import Directions, ordinates
from sunfleck.transport.matching import Guide, MatchedDirections, matched, overhead_shadow

# The lowest serve the floor of a deep canopy, and the highest a grazing sun on a thin one.
_POLES = (0.6, 1, 2.1, 4.4, 11, 45, 640)
_WIDER_POLES = (0.23, 0.64, 2, 7.8, 32, 140, 680)
# The trace of absorption that keeps modes apart takes about 2e-12 L² of the light under white leaves of area L.
_DEEPEST_WHITE = 5000


def enough_ordinates(canopy: Canopy, count: int | None = None) -> Directions:
    """Directions that keep results within 1e-4, unless their `count` is given. LAI and μ0 play no part."""
    count = count or max(streams_needed(layer) for layer in canopy.layers)
    if canopy._smooth:
        return ordinates(count)
    return ordinates(count, nodes=max(144, 2 * count))


def streams_needed(layer: Layer) -> int:
    # Upright leaves leave a narrow window at the zenith, and a large g makes a narrow scattering peak.
    count = 20 if not layer.angles.smooth and layer.angles.quantile(0.5) > 80 else 16
    if isinstance(layer.scattering, HenyeyGreenstein):
        peak = np.max(np.abs(layer.scattering.asymmetry(layer.leaf, layer.angles)), initial=0)
        count = max(count, 8 * int(np.ceil(0.75 / (1 - min(peak, 0.95)))))
    return count


def _white_area(layer: Layer) -> Values:
    return layer.effective_lai * (layer.leaf.upper.omega > 1 - 1e-6)


def _poles(canopy: Canopy, guide: Guide) -> tuple[float, ...] | None:
    """Those of eight matched streams that are within 1e-4, wherever k alone tells directions apart."""
    if len(guide.angles) > 1:
        return None
    if guide.with_sphere:  # a phase function needs μ itself, which follows smoothly from a sphere's k
        gentle = all(isinstance(x.scattering, PhaseLaw) and x.scattering._gentle for x in canopy.layers)
        return _WIDER_POLES if gentle and guide.angles[0].ross_index == 0 else None
    overhead = overhead_shadow(guide.angles[0])
    return _POLES if overhead >= 0.49 else _WIDER_POLES if overhead >= 0.2 else None


@dataclass(frozen=True)
class Exact(StreamScheme):
    """The reference solution: the transfer equation with the true G and scattering law, on enough directions.

    Parameters
    ----------
    streams : int, optional
        The number of directions in both hemispheres together: an even number from 2 to 512. They are discrete
        ordinates. By default, enough of those or of matched streams to be within 1e-4 of the converged answer.

    References
    ----------
    .. [1] Shultis and Myneni (1988), J. Quant. Spectrosc. Radiat. Transfer 39, 115.
    """

    name = "exact"
    label = "Exact"
    directional = True
    closure = "The full transfer equation on enough directions to be within 0.0001."
    reference = "Shultis and Myneni (1988)"
    equations = (
        r"-\mu\,\frac{dI}{dL} = -G(\mu)\,I + \int_{-1}^{1} S(\mu'\!\to\mu)\,I(\mu')\,d\mu'"
        r" + \frac{S(-\mu_0\!\to\mu)}{2\pi\mu_0}\,e^{-G(\mu_0)L/\mu_0}",
    )

    streams: int | None = None

    def __post_init__(self) -> None:
        if self.streams is not None:
            object.__setattr__(self, "streams", even_streams(self.streams))

    def directions(self, canopy: Canopy) -> Directions:
        if self.streams is not None:
            return enough_ordinates(canopy, self.streams // 2)
        guide = Guide.of(canopy)
        return matched(guide, poles) if (poles := _poles(canopy, guide)) else enough_ordinates(canopy)

    def notes(self, canopy: Canopy) -> list[str]:
        bright = np.asarray(canopy.soil_albedo) > 0.9  # over darker soil, too little light stays down there to matter
        if bright.any() and np.any(bright & (sum(map(_white_area, canopy.layers)) > _DEEPEST_WHITE)):
            return [f"Under white leaves of LAI above {_DEEPEST_WHITE}, the transmittance may be too low by over 1e-4."]
        return []

    def _for_intensity(self, canopy: Canopy) -> StreamScheme:
        # Matched streams get fluxes right with few shapes, but not the intensity along every direction.
        return replace(self, streams=32) if isinstance(self.directions(canopy), MatchedDirections) else self
