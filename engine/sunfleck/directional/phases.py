"""How a phase function sends light from one direction to another, whole and by harmonics of azimuth."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander

from sunfleck.basics.arrays import Array, gauss, read_only
from sunfleck.basics.legendre import legendre
from sunfleck.canopy import Layer
from sunfleck.directional.kernels import Kernels
from sunfleck.scattering.base import Spread
from sunfleck.scattering.phase_laws import HenyeyGreenstein, PhaseLaw, scattered_share
from sunfleck.transport.algebra import transpose
from sunfleck.transport.directions import Directions

_SHARPEST = 0.95  # a sharper peak of Henyey–Greenstein's needs too long a series, and a cut one goes negative
_MOST_DEGREES = 225  # where its moments then reach 1e-5


@lru_cache(maxsize=1)
def _to_moments() -> tuple[Array, Array]:
    """Cosines, and the matrix that takes a phase function at them to its Legendre moments."""
    cosines, weights = gauss(2 * _MOST_DEGREES, -1, 1)
    return read_only(cosines), read_only(weights[:, None] * legvander(cosines, _MOST_DEGREES - 1))


@lru_cache(maxsize=4)
def _on_nodes(directions: Directions, harmonics: int, degrees: int) -> Array:
    return read_only(legendre(harmonics, degrees, directions.mu))


class PhaseKernels(Kernels):
    def __init__(self, layer: Layer, law: PhaseLaw) -> None:
        super().__init__(layer)
        self._law = law
        self._g = np.asarray(law.asymmetry(layer.leaf, layer.angles))
        self._blunted = isinstance(law, HenyeyGreenstein) and bool((np.abs(self._g) > _SHARPEST).any())
        if self._blunted:
            self._g = np.asarray(np.clip(self._g, -_SHARPEST, _SHARPEST))

    def notes(self) -> list[str]:
        if self._blunted:
            return [
                f"With |g| above {_SHARPEST} the scattering peak cannot be resolved, so it is taken as {_SHARPEST}."
            ]
        return super().notes()

    def _phase(self, cosine: Array, g: Array) -> Array:
        return self._law.mean_phase(cosine, np.ones(()), g)

    def _moments(self, g: Array, degrees: int) -> Array:
        cosines, table = _to_moments()
        moments = self._phase(cosines, g[..., None]) @ table[:, :degrees]
        return np.asarray(moments / moments[..., :1])

    @cached_property
    def _largest_moments(self) -> Array:
        extremes = np.array([self._g.min(), self._g.max()])
        return np.asarray(np.abs(np.atleast_2d(self._moments(extremes, _MOST_DEGREES))).max(axis=0))

    def _terms(self, smallest: float) -> int:
        return int(np.flatnonzero(self._largest_moments > smallest)[-1]) + 1

    @property
    def harmonics(self) -> int:
        return self._terms(2e-4)

    def _scattered(self, mu: Array, rising: bool, axes: int) -> Array:
        """What unit leaf area scatters of unit flux along some directions, with their last `axes` not being cases."""
        angles = self.layer.angles
        return np.asarray(scattered_share(self.layer.leaf, angles, mu, rising, axes) * angles._g_function(mu) / mu)

    def once(self, mu0: Array, mu: Array, apart: Array) -> Array:
        cosine = np.clip(-mu * mu0 - np.sqrt((1 - mu**2) * (1 - mu0**2)) * np.cos(apart), -1, 1)
        return np.asarray(self._scattered(mu0, False, axes=0) * self._phase(cosine, self._g) / (4 * mu))

    def by_harmonic(
        self,
        directions: Directions,
        harmonics: int,
        rising: bool,
        *,
        mu_in: Array | None = None,
        mu_out: Array | None = None,
    ) -> Spread:
        degree = np.arange(self._terms(1e-5))
        series = ((2 * degree + 1) * self._moments(self._g, len(degree)))[..., None, None, :]
        nodes = _on_nodes(directions, harmonics, len(degree))

        def along(mu: Array) -> Array:
            table = legendre(harmonics, len(degree), mu.ravel())
            return np.moveaxis(table, -1, 0).reshape(*mu.shape, *table.shape[:2], 1)

        streams = nodes @ directions.path
        out = streams if mu_out is None else along(mu_out) / mu_out[..., None, None, None]
        if mu_in is None:
            scattered = self._scattered(directions.mu, rising, axes=1)[..., None] * directions.mu[:, None]
            into = nodes @ (scattered * directions.path)[..., None, :, :]
        else:
            into = along(mu_in) * self._scattered(mu_in, rising, axes=0)[..., None, None, None]

        # The nodes miss a little of a sharp peak. Scaled so, white leaves give back exactly what they catch.
        given = (series * (degree % 2 == 0) * (streams[0] @ directions.sky)) @ into[..., :1, :, :] / 2
        into = into * np.divide(into[..., :1, :1, :], given, out=np.ones_like(given), where=given != 0)
        return Spread(*(transpose(out) * (series * sign**degree / 4) @ into for sign in (1, -1)))
