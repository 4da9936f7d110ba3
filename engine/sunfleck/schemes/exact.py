"""The reference solution, by discrete ordinates."""

from dataclasses import dataclass

import numpy as np

from sunfleck.canopy import Canopy, Layer
from sunfleck.directions import Directions, ordinates
from sunfleck.quantities import Quantity
from sunfleck.scattering import HenyeyGreenstein
from sunfleck.schemes.base import StreamScheme

_STREAMS = Quantity("streams", "", "", "", low=2, high=512)


def enough_ordinates(canopy: Canopy) -> Directions:
    """Directions that keep results within 1e-4. They depend on neither LAI nor μ0."""
    return ordinates(max(_nodes_needed(layer) for layer in canopy.layers))


def _nodes_needed(layer: Layer) -> int:
    nodes = 16 if layer.angles.smooth else 24
    if isinstance(layer.scattering, HenyeyGreenstein):
        # Where g follows the leaf, allow for any leaf, so that a map over its optics equals its points.
        own = layer.scattering.g
        peak = abs(own) if own is not None else (1 + 2 * max(layer.angles.ross_index, 0)) / 3
        nodes = max(nodes, 8 * int(np.ceil(0.8 / (1 - min(peak, 0.95)))))
    return nodes


@dataclass(frozen=True)
class Exact(StreamScheme):
    """Discrete ordinates. `streams` counts both hemispheres; by default it is enough for 1e-4."""

    name = "exact"
    label = "Exact"
    closure = "The full transfer equation on enough directions to be within 0.0001."
    reference = "Discrete ordinates: Chandrasekhar (1950); Shultis and Myneni (1988)"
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

    def _directions(self, canopy: Canopy) -> Directions:
        return enough_ordinates(canopy) if self.streams is None else ordinates(self.streams // 2)
