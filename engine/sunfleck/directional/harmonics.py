"""Light that is scattered more than once: solved on streams for each harmonic of azimuth, then followed to the view."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy
from sunfleck.directional.kernels import Kernels
from sunfleck.scattering.base import Spread, interception
from sunfleck.transport.adding import Slab, add
from sunfleck.transport.coefficients import Coefficients, Coupling, Pair
from sunfleck.transport.directions import Directions
from sunfleck.transport.segments import ModalSegment


def multiply_scattered(
    canopy: Canopy, kernels: Sequence[Kernels], directions: Directions, harmonics: int, mu0: Array, mu: Array
) -> Array:
    """Its reflectance factor, as (…, m). The harmonics are solved side by side, as further cases."""
    segments = [_segment(own, directions, harmonics, mu0) for own in kernels]
    beams: list[Values] = [1.0, *accumulate((segment.beam_passed for segment in segments), mul)]
    emitted = [
        Pair(*(np.asarray(beam)[..., None] * part for part in segment.emitted()))
        for segment, beam in zip(segments, beams, strict=False)
    ]

    # Matt soil forgets the azimuth, so it is black to all harmonics but the first.
    soil_direct, soil = (np.asarray(albedo)[..., None] * (np.arange(harmonics) == 0) for albedo in canopy.soil_albedos)
    sky = directions.sky
    dark, opaque = np.zeros_like(sky), np.zeros((len(sky), len(sky)))
    ground = Slab(soil[..., None, None] * np.outer(sky, np.ones_like(sky)), opaque, opaque, opaque)
    emitted.append(Pair(dark, (soil_direct * beams[-1])[..., None] * sky))
    fluxes = add([*(segment.slab for segment in segments), ground], Pair(dark, dark), emitted)

    # From the soil up, each layer dims what rises along the view, and adds what its leaves send that way.
    seen = soil * fluxes[-2].down.sum(axis=-1)
    for index in reversed(range(len(segments))):
        own, segment = kernels[index], segments[index]
        sent = Pair(
            down=own.by_harmonic(directions, harmonics, rising=False, mu_out=mu).back[..., 0, :],
            up=own.by_harmonic(directions, harmonics, rising=True, mu_out=mu).forward[..., 0, :],
        )
        k = np.asarray(own.layer.angles._g_function(mu) / mu)[..., None]
        entering = Pair(fluxes[index].down, fluxes[index + 1].up)
        added = segment.diffuse_taken(sent, entering, beams[index], k, segment.thickness)
        seen = seen * np.exp(-k * segment.thickness) + added
    return np.asarray(seen)


def _segment(kernels: Kernels, directions: Directions, harmonics: int, mu0: Array) -> ModalSegment:
    layer, sky = kernels.layer, directions.sky
    kappa = directions.loss(interception(layer.angles, directions))

    def coupling(rising: bool) -> Coupling:
        forward, back = (sky[:, None] * part for part in kernels.by_harmonic(directions, harmonics, rising))
        return Coupling(kappa - forward, back)

    down = coupling(rising=False)
    up = coupling(rising=True) if layer.leaf.two_faced else down
    beam = Spread(*(sky * part[..., 0] for part in kernels.by_harmonic(directions, harmonics, False, mu_in=mu0)))
    K = np.asarray(layer.angles._g_function(mu0) / mu0)[..., None]
    return ModalSegment(Coefficients(down, up, K, beam, sky), layer.effective_lai[..., None])
