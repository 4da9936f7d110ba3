"""The exact multiple scattering of a conservative Henyey–Greenstein half-space.

With the phase function as a Legendre series, Ambartsumian's equation (Melnikova's A1) factorises::

    4(μ + μ0) ρᵐ(μ, μ0) = Σₗ (−1)^(l+m) (2l + 1) gˡ φₗᵐ(μ) φₗᵐ(μ0)

The functions φ follow at any μ from the layer's decaying modes on Gauss nodes, with no iteration.
The slow convergence that the Sobolev–van de Hulst correction cures therefore never arises: the mode
that does not decay is simply given its true rate, 0.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunfleck.basics.arrays import Array, gauss, read_only
from sunfleck.basics.legendre import legendre
from sunfleck.transport.algebra import transpose

_AT_ONCE = 128  # distinct cosines, to bound the tables' memory


class _Layer(NamedTuple):
    """Arrays with the harmonic first. φ = Y + μ · out (into Y)/(1 + μ · rate)."""

    weights: Array
    into: Array
    rate: Array
    out: Array


def _terms(g: float, smallest: float) -> int:
    return math.ceil(math.log(smallest) / math.log(max(abs(g), 1e-3)))


@lru_cache(maxsize=12)
def _layer(g: float, refine: int) -> _Layer:
    degrees, harmonics = refine * _terms(g, 1e-5), refine * _terms(g, 2e-4)
    mu, weights = gauss(max(32 * refine, degrees // 2 + 1))
    degree = np.arange(degrees)
    series = (2 * degree + 1) * g**degree
    sign = (-1.0) ** (np.arange(harmonics)[:, None] + degree)
    basis = legendre(harmonics, degrees, mu) * np.sqrt(weights / mu)

    # Scaled by √(wμ), the operators on the sum and on the difference of the two hemispheres are symmetric.
    even, odd = (np.diag(1 / mu) - transpose(basis) * np.where(sign == s, series, 0)[:, None] @ basis for s in (1, -1))
    factor = np.linalg.cholesky(odd)
    squares, vectors = np.linalg.eigh(transpose(factor) @ even @ factor)
    squares[0, 0] = 0
    rate = np.sqrt(squares)
    sums, differences = factor @ vectors, np.linalg.solve(transpose(factor), vectors) * rate[:, None]
    down, up = sums + differences, sums - differences

    signed = transpose(basis * sign[..., None])
    into = (transpose(down) @ signed + transpose(basis @ up)) * series / 4
    out = 2 * transpose(np.linalg.solve(down, signed))
    return _Layer(*map(read_only, (sign * series / 4, into, rate[..., None], out)))


def multiple_scattering(mu: Array, mu0: Array, g: float, harmonics: int | None = None, refine: int = 1) -> Array:
    """The harmonics of light scattered more than once, as (m, case), for two equally long lists of cosines.

    `refine` multiplies the nodes and terms, to show convergence.
    """
    layer = _Layer(*(part[:harmonics] for part in _layer(g, refine)))
    count, degrees = layer.weights.shape
    pairs, back = np.unique(mu + 1j * mu0, return_inverse=True)
    result = np.empty((count, len(pairs)))
    for start in range(0, len(pairs), _AT_ONCE):
        part = pairs[start : start + _AT_ONCE]
        cosines, index = np.unique([part.real, part.imag], return_inverse=True)
        view, sun = index.reshape(2, -1)
        plain = legendre(count, degrees, cosines)
        phi = plain + cosines * (layer.out @ (layer.into @ plain / (1 + cosines * layer.rate)))
        gained = phi[..., view] * phi[..., sun] - plain[..., view] * plain[..., sun]
        result[:, start : start + _AT_ONCE] = (layer.weights[:, None] @ gained)[:, 0] / (part.real + part.imag)
    return result[:, back]
