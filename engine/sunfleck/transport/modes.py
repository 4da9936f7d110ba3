"""A layer's exponential solutions. The modes depend on neither LAI nor μ0, and the beam's on μ0 alone."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sunfleck.basics.arrays import Array, exprel
from sunfleck.transport.algebra import apply, eigen, inverse, product, root, symmetric_eigen
from sunfleck.transport.coefficients import Coefficients, Coupling, Pair

# White leaves merge the two slowest modes, and flat leaves give all streams one extinction. A trace of
# absorption, different for each stream, keeps all modes apart. It costs about 1e-9 of the light at most.
_TRACE_ABSORPTION = 2e-12

# Results are analytic in the beam's extinction K, although its particular solution has a pole wherever K
# meets a mode. Passing the pole at K + iε and taking the real part gives the limit, in error by about ε².
_DETOUR = 3e-6


@dataclass(frozen=True)
class Family:
    """The modes that fade as they travel one way: fluxes `along` and `against` that way, a mode a column."""

    rate: Array
    along: Array
    against: Array

    @cached_property
    def along_inverse(self) -> Array:
        return inverse(self.along)


@dataclass(frozen=True)
class Modes:
    """All the modes of a layer. `up` is the same object as `down` when the layer has no preferred side."""

    down: Family
    up: Family

    @cached_property
    def flipped(self) -> "Modes":
        """The layer upside down."""
        return Modes(self.up, self.down)

    @cached_property
    def echo(self) -> Array:
        """The upward modes that cancel each downward mode's upward flux at a boundary."""
        return product(self.up.along_inverse, self.down.against)

    @cached_property
    def net(self) -> Array:
        """Each downward mode's flux through such a boundary, less its echo's."""
        return self.down.along - product(self.up.against, self.echo)


def with_trace_absorption(coefficients: Coefficients) -> Coefficients:
    streams = coefficients.down.loss.shape[-1]
    trace = np.diag(_TRACE_ABSORPTION * np.linspace(1, 2, streams))
    down = coefficients.down._replace(loss=coefficients.down.loss + trace)
    symmetric = coefficients.up is coefficients.down
    up = down if symmetric else coefficients.up._replace(loss=coefficients.up.loss + trace)
    return replace(coefficients, down=down, up=up)


def find_modes(down: Coupling, up: Coupling, sky: Array | None = None, least_mixing: float = 1e-3) -> Modes:
    """Solve the eigenproblem, at half the size when up mirrors down.

    Given the streams' shares of the `sky`, it looks for the symmetry that reciprocity gives one-faced leaves.
    """
    n = down.loss.shape[-1]
    if up is down:
        mixing = down.loss + down.back
        unmixing = inverse(mixing)
        # Flat, clear leaves hardly mix up with down, and halving would square away their slowest rate.
        if n == 1 or np.abs(unmixing).max() * least_mixing < 1:
            absorbing = down.loss - down.back
            quick = symmetric_eigen(mixing, absorbing, sky) if n > 2 and sky is not None else None
            squares, sums = quick or eigen(product(mixing, absorbing))
            rate = root(squares)
            differences = product(unmixing, sums) * rate[..., None, :]
            family = Family(rate, sums + differences, sums - differences)
            return Modes(family, family)

    blocks = np.broadcast_arrays(down.loss, -up.back, down.back, -up.loss)
    rate, vectors = np.linalg.eig(np.block([list(blocks[:2]), list(blocks[2:])]))
    order = np.argsort(-rate.real, axis=-1)
    rate = np.take_along_axis(rate, order, axis=-1)
    vectors = np.take_along_axis(vectors, order[..., None, :], axis=-1)
    return Modes(
        Family(rate[..., :n], vectors[..., :n, :n], vectors[..., n:, :n]),
        Family(-rate[..., n:], vectors[..., n:, n:], vectors[..., :n, n:]),
    )


def detour(extinction: Array, rate: Array) -> Array:
    """The beam's extinction, moved off the real axis wherever it is close to a mode's rate."""
    close = np.abs(rate - extinction[..., None]) < _DETOUR
    return extinction + 1j * _DETOUR * close.any(axis=-1) if close.any() else extinction


def beam_solution(modes: Modes, source: Pair, extinction: Array, step: float) -> Pair:
    """The diffuse fluxes that fade with depth exactly as the beam does, per unit of beam."""
    down, up = modes.down, modes.up
    # Split the source among the modes: source.down = Da + U′b and −source.up = D′a + Ub.
    rising = apply(up.along_inverse, source.up)
    a = apply(inverse(modes.net), source.down + apply(up.against, rising))
    b = rising + apply(modes.echo, a)
    fading = (extinction * exprel(-extinction * step) if step else extinction)[..., None]
    a = a / (down.rate - fading)
    b = b / (up.rate + fading)
    return Pair(apply(down.along, a) + apply(up.against, b), apply(down.against, a) + apply(up.along, b))
