"""How bi-Lambertian leaves send light from one direction to another, whole and by harmonics of azimuth.

A leaf at azimuth t from a direction that points up shows it the area a + b cos t, with a = μ cos θ and
b = √(1 − μ²) sin θ. That is negative where it shows its underside.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sunfleck.angles.base import LeafAngles
from sunfleck.basics.arrays import Array, read_only
from sunfleck.directional.kernels import Kernels
from sunfleck.scattering.base import Spread, leaf_classes
from sunfleck.scattering.bi_lambertian import mix
from sunfleck.transport.algebra import transpose
from sunfleck.transport.directions import Directions


class _Seen(NamedTuple):
    """Each class of leaf from a direction, with a and b over μ, as (…, class)."""

    a: Array
    b: Array
    #: Half the range of leaf azimuths that show their undersides.
    arc: Array

    @classmethod
    def of(cls, angles: LeafAngles, mu: Array) -> "_Seen":
        theta, share = leaf_classes(angles)
        tangent = np.sqrt((1 - mu) * (1 + mu)) / mu
        a, b = np.cos(theta), tangent[..., None] * np.sin(theta)
        edge = np.sqrt(np.maximum((b - a) * (b + a), 0))
        arc = np.arctan2(edge, a)
        # The classes then stop just what the true G does.
        scale = (angles._g_function(mu) / mu / ((a + 2 * (edge - a * arc) / np.pi) @ share))[..., None]
        return cls(a * scale, b * scale, arc)

    def faces(self, harmonics: int) -> Array:
        """ψ⁺m/μ and ψ⁻m/μ, as (face, …, m, class)."""
        a, b, arc = (x[..., None, :] for x in self)
        j = np.arange(-1, harmonics + 1)[:, None]
        swept = arc * np.sinc(j * arc / np.pi)  # ∫ cos ju du, over half the arc
        m = j[1:-1]
        under = (-1.0) ** m * (b * (swept[..., :-2, :] + swept[..., 2:, :]) / 2 - a * swept[..., 1:-1, :]) / np.pi
        return np.array([under + (m == 0) * a + (m == 1) * b / 2, under])


class LeafKernels(Kernels):
    @property
    def harmonics(self) -> int:
        return 3  # more change a result by under 2e-5, even for upright leaves under a grazing sun

    def once(self, mu0: Array, mu: Array, apart: Array) -> Array:
        sun, view = _Seen.of(self.layer.angles, mu0), _Seen.of(self.layer.angles, mu)
        share, cosine = leaf_classes(self.layer.angles)[1], np.cos(apart)

        def mean(first: Array, second: Array) -> Array:
            return np.asarray((first * second) @ share)

        def underside_times_whole(one: _Seen, other: _Seen) -> Array:
            under = one.faces(2)[1]
            return np.asarray(mean(under[..., 0, :], other.a) + mean(under[..., 1, :], other.b) * cosine)

        # One pair of faces gives the other three, since upper face less underside is a + b cos t.
        under_under = _both_undersides(sun, view, apart[..., None]) @ share
        under_upper = underside_times_whole(sun, view) + under_under
        upper_under = underside_times_whole(view, sun) + under_under
        upper_upper = mean(sun.a, view.a) + mean(sun.b, view.b) * cosine / 2 + under_upper + upper_under - under_under
        (rho, tau), (rho_prime, tau_prime) = self.layer.leaf.upper, self.layer.leaf.lower
        total = rho * upper_upper + tau * upper_under + tau_prime * under_upper + rho_prime * under_under
        return np.asarray(np.maximum(total, 0))

    def by_harmonic(
        self,
        directions: Directions,
        harmonics: int,
        rising: bool,
        *,
        mu_in: Array | None = None,
        mu_out: Array | None = None,
    ) -> Spread:
        angles = self.layer.angles
        streams, weights = _on_streams(angles, directions, harmonics)
        into, out = (
            streams if mu is None else _Seen.of(angles, mu).faces(harmonics)[..., None] for mu in (mu_in, mu_out)
        )
        kernels = np.array([transpose(sent) * weights @ caught for caught in into for sent in out])
        return mix(self.layer.leaf, kernels, rising, axes=3)


def _both_undersides(sun: _Seen, view: _Seen, apart: Array) -> Array:
    """The mean of (b₀ cos u − a₀)(b cos(u − apart) − a) over all u, counted only where both are positive."""
    first, last = np.maximum(-sun.arc, apart - view.arc), np.minimum(sun.arc, apart + view.arc)
    overlap = last > first
    half, middle = (last - first)[overlap] / 2, (last + first)[overlap] / 2
    a0, b0, a, b, apart = (np.broadcast_to(x, overlap.shape)[overlap] for x in (sun.a, sun.b, view.a, view.b, apart))
    result = np.zeros(overlap.shape)
    result[overlap] = (
        half * (a0 * a + b0 * b * np.cos(apart) / 2)
        - np.sin(half) * (a * b0 * np.cos(middle) + a0 * b * np.cos(middle - apart))
        + np.sin(2 * half) * b0 * b * np.cos(2 * middle - apart) / 4
    )
    return result / np.pi


@lru_cache(maxsize=256)
def _on_streams(angles: LeafAngles, directions: Directions, harmonics: int) -> tuple[Array, Array]:
    """The mean of `faces` over each stream, as (face, m, class, stream), and each class's weight."""
    faces = np.moveaxis(_Seen.of(angles, directions.mu).faces(harmonics), 1, -1)
    means = faces @ (directions.mu[:, None] * directions.path)
    # The divisor is 1 but for the error of the nodes. With it, white leaves give back exactly what they catch.
    return read_only(means), read_only(leaf_classes(angles)[1] / (means[:, 0].sum(axis=0) @ directions.sky))
