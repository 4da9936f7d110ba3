"""Streams matched to the canopy's own extinction."""

from __future__ import annotations

from dataclasses import dataclass

from sunfleck.basics.bounds import Bounds
from sunfleck.canopy import Canopy
from sunfleck.schemes.streams import StreamScheme
from sunfleck.transport.directions import Directions
from sunfleck.transport.matching import matched

_STREAMS = Bounds("streams", low=2, high=512)


@dataclass(frozen=True)
class Matched(StreamScheme):
    """A few streams, placed by the extinction of the canopy's own leaves.

    Parameters
    ----------
    streams : int, default 4
        The number of streams in both hemispheres together: an even number from 2 to 512.
    """

    name = "matched"
    label = "Matched"
    directional = True
    closure = "A few streams, placed by how fast the canopy’s own leaves dim the light in each direction."
    equations = (r"k = G(\mu)/\mu, \quad x = s/(k + s)",)

    streams: int = 4

    def __post_init__(self) -> None:
        object.__setattr__(self, "streams", _STREAMS.check_whole(self.streams))
        if self.streams % 2:
            raise ValueError(f"streams is {self.streams}, but must be an even number {_STREAMS.limits}")

    def directions(self, canopy: Canopy) -> Directions:
        count = self.streams // 2
        return matched(tuple(layer.angles for layer in canopy.layers), count, 0.2 + 0.3 * min(count, 6))
