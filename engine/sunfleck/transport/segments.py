"""A uniform stretch of canopy: its response to light from outside, and the light within it."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values, exprel
from sunfleck.transport.adding import Slab
from sunfleck.transport.algebra import apply, dot, inverse, product, transpose
from sunfleck.transport.coefficients import Coefficients, Pair
from sunfleck.transport.modes import Modes, beam_solution, detour, find_modes, with_trace_absorption


class Segment(ABC):
    """A part of a layer. Depths are effective leaf area from its top; `beam` is the beam at its top."""

    slab: Slab

    def __init__(self, coefficients: Coefficients, thickness: Array) -> None:
        self.coefficients = coefficients
        self.thickness = thickness
        self.beam_passed = np.exp(-coefficients.beam_extinction * thickness)

    @abstractmethod
    def emitted(self) -> Pair:
        """What a unit beam scatters out of the bottom and out of the top."""

    @abstractmethod
    def score(self, top: Pair, bottom: Pair) -> Array:
        """`emitted`, weighed by the importance of each stream, without forming it for every case."""

    @abstractmethod
    def inside(self, entering: Pair, beam: Values, depth: Array) -> tuple[Pair, Array]:
        """The diffuse fluxes at some depths, and what unit leaf area absorbs of them."""

    @abstractmethod
    def diffuse_absorbed(self, entering: Pair, beam: Values, fading: Array, until: Array) -> Array:
        """The diffuse absorption, integrated from the top to a depth with the weight e^(−fading · depth)."""

    def _absorbed(self, down: Array, up: Array) -> Array:
        absorption = self.coefficients.absorption
        return dot(absorption.down, down) + dot(absorption.up, up)


class _Crossing(NamedTuple):
    """Light that enters from one side: the modes that it starts, and what comes out."""

    amplitudes: Array
    reflect: Array
    transmit: Array


def _cross(modes: Modes, fade: Array, fade_back: Array) -> _Crossing:
    returned = fade_back[..., :, None] * fade[..., None, :] * modes.echo
    amplitudes = inverse(modes.down.along - product(modes.up.against, returned))
    returned = modes.down.against - product(modes.up.along, returned)
    reflect = product(returned, amplitudes)
    del returned  # on a map, touching fresh memory costs as much as the arithmetic
    return _Crossing(amplitudes, reflect.real, product(modes.net * fade[..., None, :], amplitudes).real)


class ModalSegment(Segment):
    """A segment solved in closed form, by exponentials that never grow, so that any thickness is safe.

    With a `step` it is a whole number of slices, and `system` is the difference equation across one.
    """

    def __init__(
        self, coefficients: Coefficients, thickness: Array, system: Coefficients | None = None, step: float = 0
    ) -> None:
        super().__init__(coefficients, thickness)
        system = system or with_trace_absorption(coefficients)
        self._step = step
        self._modes = modes = find_modes(system.down, system.up, system.sky, system._least_mixing)
        self._rates = Pair(modes.down.rate, modes.up.rate)
        if step:
            self._rates = Pair(-np.log1p(-step * modes.down.rate) / step, np.log1p(step * modes.up.rate) / step)

        fade = np.exp(-self._rates.down * thickness[..., None])
        if modes.up is modes.down:
            self._fades = Pair(fade, fade)
            self._down = self._up = _cross(modes, fade, fade)
        else:
            self._fades = Pair(fade, np.exp(-self._rates.up * thickness[..., None]))
            self._down, self._up = _cross(modes, *self._fades), _cross(modes.flipped, *self._fades[::-1])
        self.slab = Slab(self._down.reflect, self._down.transmit, self._up.reflect, self._up.transmit)

        self._extinction = detour(coefficients.beam_extinction, self._rates.down)
        self._particular = beam_solution(modes, Pair(*system.beam), self._extinction, step)

    @cached_property
    def _passed(self) -> Array:
        if self._extinction is self.coefficients.beam_extinction:
            return np.asarray(self.beam_passed)
        return np.asarray(np.exp(-self._extinction * self.thickness))

    def emitted(self) -> Pair:
        # Direct from diffuse (Zhang's eq. 30): take away the light that the particular solution lets in.
        slab, (down, up), passed = self.slab, self._particular, self._passed[..., None]
        return Pair(
            ((down - apply(slab.reflect_up, up)) * passed - apply(slab.transmit_down, down)).real,
            (up - apply(slab.reflect_down, down) - apply(slab.transmit_up, up) * passed).real,
        )

    def score(self, top: Pair, bottom: Pair) -> Array:
        down, up = self._particular
        at_top = dot(top.up, up) - dot(top.down, down)
        return np.asarray((at_top + self._passed * (dot(bottom.down, down) - dot(bottom.up, up))).real)

    def _amplitudes(self, entering: Pair, beam: Array) -> Pair:
        down = apply(self._down.amplitudes, entering.down - self._particular.down * beam)
        up = apply(self._up.amplitudes, entering.up - self._particular.up * (beam * self._passed[..., None]))
        modes, fades = self._modes, self._fades
        return Pair(down - apply(modes.flipped.echo, fades.up * up), up - apply(modes.echo, fades.down * down))

    def _fluxes(self, amplitudes: Pair, beam: Array, depth: Array) -> Pair:
        down, up = self._modes.down, self._modes.up
        falling = amplitudes.down * np.exp(-self._rates.down * depth[..., None])
        rising = amplitudes.up * np.exp(-self._rates.up * (self.thickness - depth)[..., None])
        beam = beam * np.exp(-self._extinction * depth)[..., None]
        return Pair(
            (apply(down.along, falling) + apply(up.against, rising) + self._particular.down * beam).real,
            (apply(down.against, falling) + apply(up.along, rising) + self._particular.up * beam).real,
        )

    def inside(self, entering: Pair, beam: Values, depth: Array) -> tuple[Pair, Array]:
        beam = np.asarray(beam)[..., None]
        amplitudes = self._amplitudes(entering, beam)
        if not self._step:
            fluxes = self._fluxes(amplitudes, beam, depth)
            return fluxes, self._absorbed(*fluxes)
        step = self._step
        start = np.clip(np.floor(depth / step) * step, 0, np.maximum(self.thickness - step, 0))
        top, bottom = (self._fluxes(amplitudes, beam, edge) for edge in (start, start + step))
        return blend(top, bottom, (depth - start) / step), self._absorbed(top.down, bottom.up)

    def diffuse_absorbed(self, entering: Pair, beam: Values, fading: Array, until: Array) -> Array:
        return self.diffuse_taken(self.coefficients.absorption, entering, beam, fading, until)

    def diffuse_taken(self, taken: Pair, entering: Pair, beam: Values, fading: Array, until: Array) -> Array:
        """As `diffuse_absorbed`, for whatever else unit leaf area has `taken` from unit flux in each stream."""
        beam = np.asarray(beam)[..., None]
        amplitudes = self._amplitudes(entering, beam)
        down, up = self._modes.down, self._modes.up
        sun, step, thickness, until = fading[..., None], self._step, self.thickness[..., None], until[..., None]
        whole = np.minimum(np.floor(until / step + 1e-9) * step, until) if step else until

        def total(from_down: Array, from_up: Array, falling: Values, rising: Values) -> Array:
            """For fluxes that vary as e^(−falling · depth) e^(−rising · height)."""
            below = np.exp(-rising * (thickness - whole))
            weight = _overlap(sun + falling, rising, whole) * below
            if step:  # A slice absorbs what enters it, and upward light enters one step lower.
                from_up = from_up * np.exp((rising - falling) * step)
                weight = weight * exprel(-sun * step) / exprel((rising - falling - sun) * step)
                part = until - whole  # of the next slice
                weight = weight + np.exp(-(sun + falling) * whole) * below * part * exprel(-sun * part)
            return np.asarray(((from_down + from_up) * weight).sum(axis=-1).real)

        def of_modes(downward: Array, upward: Array, amplitude: Array) -> tuple[Array, Array]:
            return (
                apply(transpose(downward), taken.down) * amplitude,
                apply(transpose(upward), taken.up) * amplitude,
            )

        with_beam = [rate * flux * beam for rate, flux in zip(taken, self._particular, strict=True)]
        return np.asarray(
            total(*of_modes(down.along, down.against, amplitudes.down), self._rates.down, 0)
            + total(*of_modes(up.against, up.along, amplitudes.up), 0, self._rates.up)
            + total(with_beam[0], with_beam[1], self._extinction[..., None], 0)
        )


def blend(top: Pair, bottom: Pair, fraction: Array) -> Pair:
    """Fluxes part of the way through a slice."""
    return Pair(*(a + (b - a) * fraction[..., None] for a, b in zip(top, bottom, strict=True)))


def _overlap(falling: Values, rising: Values, thickness: Array) -> Array:
    """∫ e^(−falling · x) e^(−rising · (thickness − x)) dx through the thickness."""
    slower = np.where(np.asarray(falling - rising).real < 0, falling, rising)
    return np.asarray(thickness * np.exp(-slower * thickness) * exprel((2 * slower - falling - rising) * thickness))
