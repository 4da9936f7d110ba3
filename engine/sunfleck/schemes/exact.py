"""The reference solution, by discrete ordinates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy, Layer
from sunfleck.scattering import HenyeyGreenstein
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.directions import Directions, ordinates

_STREAMS = Bounds("streams", low=2, high=512)


def enough_ordinates(canopy: Canopy, count: int | None = None) -> Directions:
    """Directions that keep results within 1e-4, unless their `count` is given. LAI and μ0 play no part."""
    count = count or max(_streams_needed(layer) for layer in canopy.layers)
    if canopy._smooth:
        return ordinates(count)
    return ordinates(count, nodes=max(144, 2 * count))


def _streams_needed(layer: Layer) -> int:
    # Upright leaves leave a narrow window at the zenith, and a large g makes a narrow scattering peak.
    count = 20 if not layer.angles.smooth and layer.angles.quantile(0.5) > 80 else 16
    if isinstance(layer.scattering, HenyeyGreenstein):
        peak = np.max(np.abs(layer.scattering.asymmetry(layer.leaf, layer.angles)), initial=0)
        count = max(count, 8 * int(np.ceil(0.75 / (1 - min(peak, 0.95)))))
    return count


@dataclass(frozen=True)
class Exact(StreamScheme):
    """The reference solution: discrete ordinates on the true G and scattering law.

    Parameters
    ----------
    streams : int, optional
        The number of directions in both hemispheres together: an even number from 2 to 512. By default, enough
        to be within 1e-4 of the converged answer.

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
            object.__setattr__(self, "streams", _STREAMS.check_whole(self.streams))
            if self.streams % 2:
                raise ValueError(f"streams is {self.streams}, but must be an even number {_STREAMS.limits}")

    def directions(self, canopy: Canopy) -> Directions:
        return enough_ordinates(canopy, None if self.streams is None else self.streams // 2)
