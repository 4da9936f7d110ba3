"""Slices of true leaf area with one flux each way. A layer's equal slices are solved together, at any number."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, Values
from sunfleck.canopy import Canopy, Layer
from sunfleck.transport.fading import Fading, on_sunlit_leaves
from sunfleck.transport.fluxes import Inside, Shares
from sunfleck.transport.sunlit import sunlit_share
from sunfleck.transport.two_fluxes import Lit, Stretch

_SLIVER = 1e-12  # of a layer: what rounding leaves over when it is a whole number of slices
_LEAST = 1e-100  # keeps 0/0 from a slice that catches nothing
_GAINING = "Some slices are so thin that they let through more diffuse light than enters them."


class _Stack(NamedTuple):
    """Equal slices, each of leaf area `lai`. Depth within it counts slices."""

    layer: Layer
    lai: Values
    #: The share of diffuse light that a slice catches.
    caught: Values
    #: A slice's optical depth for the beam.
    K: Values
    #: The unscattered share of the sun's beam at its top.
    gap: Values
    stretch: Stretch


def in_slices(
    canopy: Canopy,
    slice_lai: float,
    extinctions: Sequence[Values],
    catches: Callable[[Layer, Values], Values],
    direct: bool,
) -> Shares:
    """Solve a canopy as slices that each catch light once, for a `FormulaScheme` to return.

    Each layer is cut into whole slices from its top, and then the remainder. Of what a slice catches, the leaves'
    reflectance goes back and their transmittance goes on. The cost does not depend on the number of slices.

    Parameters
    ----------
    canopy : Canopy
        Any layers of one-faced leaves, over soil of one albedo or two.
    slice_lai : float
        The true leaf area of a whole slice, in m²/m².
    extinctions : list of array_like
        Each layer's K, as from `FormulaScheme.beam_extinction`.
    catches : callable
        The share of diffuse light that a slice catches, from its layer and its effective leaf area.
    direct : bool
        Whether the light is the sunbeam, and not an even sky.

    Returns
    -------
    Shares
        With sunlit absorption and a profile. A slice's sunlit share is taken at its middle.

    References
    ----------
    .. [1] Norman (1979), in Modification of the Aerial Environment of Crops, 249.
    """
    stacks = list(_cut(canopy, slice_lai, extinctions, catches))
    lights = [_under_beam(stack) if direct else Lit(stack.stretch) for stack in stacks]
    slabs = [stack.stretch.slab(stack.stretch.thickness) for stack in stacks]
    beam = _gap_below(stacks[-1]) if direct else 0.0
    soil_direct, soil = canopy.soil_albedos

    # Going up, gather all that lies below each boundary into one reflectance and one rising flux.
    below, rising, boundaries = soil, soil_direct * beam, []
    for light, (reflect, transmit) in zip(lights[::-1], slabs[::-1], strict=True):
        sent_down, sent_up = light.leaving(reflect, transmit) if direct else (0.0, 0.0)
        bounces = 1 / (1 - reflect * below)
        passed, falling = transmit * bounces, (sent_down + reflect * rising) * bounces
        boundaries.append((passed, falling, below, rising))
        below, rising = reflect + transmit * below * passed, sent_up + transmit * (rising + below * falling)

    down: Values = 0.0 if direct else 1.0
    albedo = below * down + rising
    for index, (passed, falling, below, rising) in enumerate(reversed(boundaries)):
        from_above, down = down, passed * down + falling
        lights[index] = lights[index]._replace(from_above=from_above, from_below=below * down + rising)
    return Shares(
        albedo,
        transmittance=beam + down,
        soil_absorptance=(1 - soil_direct) * beam + (1 - soil) * down,
        absorbed_sunlit=lambda: sum(map(partial(_absorbed_sunlit, direct), stacks, lights)),
        profile=partial(_inside, canopy, stacks, lights, direct),
        flaws={_GAINING: reduce(or_, ((x.caught < 0) & (x.stretch.thickness > 0) for x in stacks))},
    )


def _cut(
    canopy: Canopy, slice_lai: float, extinctions: Sequence[Values], catches: Callable[[Layer, Values], Values]
) -> Iterator[_Stack]:
    """Two stacks for each layer: its whole slices, and the one slice or none that remains."""
    stack = None
    for layer, K in zip(canopy.layers, extinctions, strict=True):
        whole = np.floor(layer.lai / slice_lai * (1 + _SLIVER))
        rest = np.maximum(layer.lai - whole * slice_lai, 0)
        for lai, count in ((slice_lai, whole), (rest, 1.0 * (rest > _SLIVER * layer.lai))):
            area, gap = layer.clumping * lai, 1.0 if stack is None else _gap_below(stack)
            caught = catches(layer, area)
            yield (stack := _Stack(layer, lai, caught, K * area, gap, _as_stretch(layer, caught, count)))


def _gap_below(stack: _Stack) -> Values:
    return stack.gap * np.exp(-stack.K * stack.stretch.thickness)


def _as_stretch(layer: Layer, caught: Values, count: Values) -> Stretch:
    """The uniform stretch of which each unit of depth reflects and transmits as one slice does."""
    rho, tau = layer.leaf.upper
    turned, lost = caught * rho, caught * (1 - tau)
    passed = 1 - lost
    half = np.maximum(np.abs(caught) * np.sqrt((1 - (rho + tau)) * (1 - tau + rho) / passed) / 2, _LEAST**1.5)
    rate = 2 * np.arcsinh(half)
    scale = rate / (2 * half * np.sqrt(1 + half**2) * passed)
    return Stretch((lost * (2 - lost) + turned**2) / 2 * scale, turned * scale, rate, count)


def _under_beam(stack: _Stack) -> Lit:
    """The diffuse fluxes that fall from slice to slice exactly as the beam does."""
    rho, tau = stack.layer.leaf.upper
    turned, lost = stack.caught * rho, stack.caught * (1 - tau)
    K = stack.stretch.off_resonance(np.maximum(stack.K, _LEAST))
    stopped = -np.expm1(-K)
    squares = stack.caught**2 * (1 - (rho + tau)) * (1 - tau + rho)
    scale = np.where(stack.K > _LEAST, stack.gap, 0) * stopped / (squares * (1 - stopped) - stopped**2 * (1 - lost))
    down = (tau * (lost + stopped * (1 - lost)) + rho * turned * (1 - stopped)) * scale
    return Lit(stack.stretch, K, down, (rho * (lost - stopped) + tau * turned) * scale)


def _absorbed_sunlit(direct: bool, stack: _Stack, light: Lit) -> Values:
    omega, beam = stack.layer.leaf.upper.omega, stack.gap * direct
    terms = [*light.net_loss(), Fading(omega * beam, stack.K)]
    scattered = on_sunlit_leaves(terms, stack.layer.clumping * stack.gap, stack.K, stack.stretch.thickness, sliced=True)
    return np.asarray(scattered - (1 - omega) * beam * np.expm1(-stack.K * stack.stretch.thickness))


def _inside(canopy: Canopy, stacks: list[_Stack], lights: list[Lit], direct: bool, depth: Array) -> Inside:
    """Within a slice the diffuse fluxes are interpolated, and their absorption is even."""
    owner, within = canopy._locate(depth)
    found = np.zeros((5, len(depth)))
    for number in np.unique(owner):
        whole, rest = stacks[2 * number : 2 * number + 2]
        beyond = within - whole.lai * whole.stretch.thickness
        in_rest = (beyond >= 0) & bool(rest.stretch.thickness)
        for index, here, local in ((2 * number, ~in_rest, within), (2 * number + 1, in_rest, beyond)):
            if (here := here & (owner == number)).any():
                found[:, here] = _in_stack(stacks[index], lights[index], direct, local[here] / stacks[index].lai)
    return Inside(*found)


def _in_stack(stack: _Stack, light: Lit, direct: bool, slices: Array) -> list[Array]:
    first = np.clip(np.floor(slices * (1 + _SLIVER)), 0, max(float(stack.stretch.thickness) - 1, 0))
    top, bottom = np.array(light.at(first)), np.array(light.at(np.minimum(first + 1, stack.stretch.thickness)))
    kept = (1 - stack.layer.leaf.upper.omega) / stack.lai
    return [
        *(top + (bottom - top) * (slices - first)),
        kept * stack.caught * (top[0] + bottom[1]),
        kept * stack.K * stack.gap * np.exp(-stack.K * slices) * direct,
        sunlit_share(stack.layer.clumping, stack.gap * np.exp(-stack.K * (first + 0.5))),
    ]
