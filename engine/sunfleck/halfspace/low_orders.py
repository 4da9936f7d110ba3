"""Light that the half-space has scattered just once or twice."""

import numpy as np

from sunfleck.basics.arrays import Array, Values, gauss
from sunfleck.phase import henyey_greenstein_at, mean_henyey_greenstein

_AZIMUTHS = (np.arange(256) + 0.5) * np.pi / 256


def _phase(mu: Values, mu_in: Values, azimuth: Values, g: float) -> Array:
    cosine = mu * mu_in + np.sqrt((1 - mu**2) * (1 - mu_in**2)) * np.cos(azimuth)
    return henyey_greenstein_at(cosine, g)


def _phase_harmonic(m: int, mu: Array, mu_in: Array, g: float) -> Array:
    if m == 0:
        return mean_henyey_greenstein(mu, mu_in, g)
    return np.asarray(_phase(mu[..., None], mu_in[..., None], _AZIMUTHS, g) @ np.cos(m * _AZIMUTHS) / len(_AZIMUTHS))


def once(mu: Array, mu0: Array, azimuth: Array, g: float) -> Array:
    """Melnikova's eq. 10, with the azimuth in radians."""
    return np.asarray(_phase(mu, -mu0, azimuth, g) / (4 * (mu + mu0)))


def once_harmonic(m: int, mu: Array, mu0: Array, g: float) -> Array:
    return np.asarray(_phase_harmonic(m, mu, -mu0, g) / (4 * (mu + mu0)))


def twice_harmonic(m: int, mu: Array, mu0: Array, g: float) -> Array:
    """The first iterate of Ambartsumian's equation."""
    between, weights = gauss(24, 0, 0.01, 0.1, 0.5, 0.8, 1)

    def half(a: Array, b: Array) -> Array:
        paths = _phase_harmonic(m, a[..., None], between, g) * once_harmonic(m, between, b[..., None], g)
        return np.asarray(b / 2 * (paths @ weights))

    return np.asarray((half(mu, mu0) + half(mu0, mu)) / (mu + mu0))
