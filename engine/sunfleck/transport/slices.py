"""Thin slices that scatter light once each, as GRTS cuts a layer."""

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.scattering.base import Spread
from sunfleck.transport.adding import Slab
from sunfleck.transport.algebra import apply, dot, inverse, product
from sunfleck.transport.coefficients import Coefficients, Coupling, Pair
from sunfleck.transport.modes import with_trace_absorption
from sunfleck.transport.segments import ModalSegment, Segment, blend


def cut(coefficients: Coefficients, thickness: Array, step: float) -> list[Segment]:
    """A layer as its full slices, solved together at any number, and then the remainder."""
    whole = np.asarray(np.floor(thickness / step + 1e-9) * step)
    system = _across_one_slice(with_trace_absorption(coefficients), step)
    remainder = np.asarray(np.maximum(thickness - whole, 0))
    return [ModalSegment(coefficients, whole, system, step), Slice(coefficients, remainder)]


def _across_one_slice(coefficients: Coefficients, step: float) -> Coefficients:
    """The slice's equations rearranged to give (fluxes below − fluxes above)/step from the fluxes above."""
    down, up, beam = coefficients.down, coefficients.up, coefficients.beam
    undo = inverse(np.eye(up.loss.shape[-1]) - step * up.loss)
    turned = product(up.back, undo)
    caught = exprel(-coefficients.beam_extinction * step)[..., None]
    return Coefficients(
        Coupling(down.loss + step * product(turned, down.back), product(undo, down.back)),
        Coupling(product(undo, up.loss), turned),
        coefficients.beam_extinction,
        Spread(caught * (beam.forward - step * apply(turned, beam.back)), caught * apply(undo, beam.back)),
    )


class Slice(Segment):
    """One slice, of leaf area dL. Equation numbers are those of Qiu et al. (2016)."""

    def __init__(self, coefficients: Coefficients, thickness: Array) -> None:
        super().__init__(coefficients, thickness)
        dL, down, up = thickness[..., None, None], coefficients.down, coefficients.up
        clear = np.eye(coefficients.streams)
        self.slab = Slab(
            reflect_down=dL * down.back,  # eq. 24, with frac1u
            transmit_down=clear - dL * down.loss,  # eq. 16, and eq. 18 with frac1d
            reflect_up=dL * up.back,  # eq. 18, with frac2d
            transmit_up=clear - dL * up.loss,  # eq. 22, and eq. 24 with frac2u
        )
        # Eqs. 17 and 23 catch K dL of the beam, by which a low sun would make energy. This catches 1 − exp(−K dL).
        self._sunlit_area = np.asarray(thickness * exprel(-coefficients.beam_extinction * thickness))

    def emitted(self) -> Pair:
        return Pair(*(self._sunlit_area[..., None] * part for part in self.coefficients.beam))

    def score(self, top: Pair, bottom: Pair) -> Array:
        beam = self.coefficients.beam
        return np.asarray(self._sunlit_area * (dot(top.up, beam.back) + dot(bottom.down, beam.forward)))

    def inside(self, entering: Pair, beam: Values, depth: Array) -> tuple[Pair, Array]:
        slab, emitted = self.slab, self.emitted()
        down = apply(slab.transmit_down, entering.down) + apply(slab.reflect_up, entering.up)
        up = apply(slab.transmit_up, entering.up) + apply(slab.reflect_down, entering.down)
        top = Pair(entering.down, up + beam * emitted.up)
        bottom = Pair(down + beam * emitted.down, entering.up)
        fraction = depth / np.maximum(self.thickness, 1e-300)
        return blend(top, bottom, fraction), np.broadcast_to(self._absorbed(*entering), depth.shape)

    def diffuse_absorbed(self, entering: Pair, beam: Values, fading: Array, until: Array) -> Array:
        return np.asarray(until * exprel(-fading * until) * self._absorbed(*entering))
