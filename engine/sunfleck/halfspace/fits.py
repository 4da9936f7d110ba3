"""The approximations of Melnikova et al. (2000), as printed, with the ranges that they were made for."""

import numpy as np

from sunfleck.basics.arrays import Array

# Tables 1 and 2: a, b and c as polynomials in g, highest power first, then the μ above which the harmonic is 0.
TABLE = (
    ((2.051, 0.508), (-1.420, 0.831), (0.930, 0.023), 1.0),
    ((1.821, -0.558), (-1.413, 0.387), (1.150, -0.239), 0.80),
    ((2.227, -0.669), (-1.564, 0.481), (1.042, -0.293), 0.55),
    ((62.00, -90.28, 42.42, -6.26), (-15.24, 19.70, -8.73, 1.25), (2.75, -2.03, 0.39), 0.50),
    ((105.26, -155.06, 72.93, -10.76), (-30.30, 43.04, -19.83, 2.89), (3.70, -3.20, 0.65), 0.45),
    ((120.63, -177.60, 83.48, -12.32), (-25.84, 35.15, -15.61, 2.22), (3.23, -2.75, 0.55), 0.35),
    ((144.92, -202.16, 90.48, -12.85), (-32.60, 43.88, -19.15, 2.67), (3.90, -3.41, 0.70), 0.35),
)
#: The harmonics that each fit has.
HARMONICS = {"isotropic": 1, "ci": 1, "la": 3, "pf": 7}
STEEP = 0.8
LOWEST_COSINE = 0.15


def coefficients(m: int, g: float) -> Array:
    return np.array([np.polyval(polynomial, g) for polynomial in TABLE[m][:3]])


def terms(mu: Array, mu0: Array) -> Array:
    """What a, b and c multiply in eq. 3, along the last axis."""
    return np.asarray(np.stack([mu * mu0, mu + mu0, np.ones_like(mu)], axis=-1) / (mu + mu0)[..., None])


def harmonic(method: str, m: int, mu: Array, mu0: Array, g: float) -> Array:
    if m >= HARMONICS[method]:
        return np.zeros_like(mu)
    if m == 0 and method != "la":
        # Eqs. 4 and 5, with a straight line for Ambartsumian's function.
        correction = 0 if method == "isotropic" else g * (4.8 * mu * mu0 - 3.0 * (mu + mu0) + 1.9)
        return np.asarray(((1.874 * mu + 1.058) * (1.874 * mu0 + 1.058) + correction) / (4 * (mu + mu0)))
    return np.where(np.maximum(mu, mu0) > TABLE[m][3], 0, terms(mu, mu0) @ coefficients(m, g))


def escape(method: str, mu: Array, g: float) -> Array:
    """Eq. 7 for ``la``, and eq. 8 for ``ci``."""
    if method == "la":
        return (0.780 + 0.090 * g) * mu + 0.437 - 0.017 * g
    return (0.793 + 0.048 * g) * mu + 0.445 - 0.003 * g


def outside_range(method: str, mu: Array, mu0: Array, g: Array, whole: bool) -> list[str]:
    """`whole` is for the full function, as against one harmonic."""
    name, notes = "The isotropic formula" if method == "isotropic" else method.upper(), []
    if method in HARMONICS:
        low_g = 0.3 if method in ("la", "pf") else 0
        low_mu = 0.25 if method == "isotropic" else LOWEST_COSINE
        if np.any((g < low_g) | (g > 0.9)):
            notes.append(f"{name} was made for g from {low_g:g} to 0.9.")
        if np.any(np.minimum(mu, mu0) < low_mu):
            notes.append(f"{name} was made for μ and μ0 of {low_mu} or more.")
    if whole and method in ("isotropic", "ci", "ls") and np.any((np.maximum(mu, mu0) <= STEEP) & (g != 0)):
        notes.append(f"{name} misses much of the change with azimuth unless μ or μ0 is above {STEEP}.")
    return notes
