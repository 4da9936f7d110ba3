"""Norman's scheme as the textbook solves it: every slice in a loop, and one linear system for all their fluxes."""

import numpy as np
from scipy.linalg import solve_banded

ZENITHS = np.radians([5, 15, 25, 35, 45, 55, 65, 75, 85])


def norman(layers, mu0, soil, soil_direct, direct, slice_lai=0.1, normalised=True):
    """The albedo, transmittance, absorptance and sunlit absorption of layers (lai, ρ, τ, χL, Ω)."""
    weights = np.pi / 18 * np.sin(2 * ZENITHS)
    weights = weights / weights.sum() if normalised else weights
    slices, gap = [], 1.0
    for lai, rho, tau, chi, clumping in layers:
        phi1 = 0.5 - 0.633 * chi - 0.33 * chi**2
        *sky, sun = phi1 / np.append(np.cos(ZENITHS), mu0) + 0.877 * (1 - 2 * phi1)
        while lai > 1e-9:
            area = clumping * min(slice_lai, lai)
            caught = 1 - weights @ np.exp(-np.array(sky) * area)
            sunlit = min(clumping * gap * np.exp(-sun * area / 2), 1)
            slices.append((rho, tau, caught, direct * gap * (1 - np.exp(-sun * area)), sunlit))
            lai, gap = lai - slice_lai, gap * np.exp(-sun * area)

    # The unknowns are the downward and then the upward flux at each boundary, from the top.
    size = 2 * len(slices) + 2
    bands, known = np.zeros((5, size)), np.zeros(size)

    def equation(row, source, *terms):
        bands[2, row], known[row] = 1, source
        for column, factor in terms:
            bands[2 + row - column, column] = -factor

    equation(0, 1 - direct)
    equation(size - 1, direct * gap * soil_direct, (size - 2, soil))
    for i, (rho, tau, caught, beam, _) in enumerate(slices):
        back, on = caught * rho, 1 - caught + caught * tau
        equation(2 * i + 1, beam * rho, (2 * i, back), (2 * i + 3, on))
        equation(2 * i + 2, beam * tau, (2 * i, on), (2 * i + 3, back))
    down, up = solve_banded((2, 2), bands, known).reshape(-1, 2).T

    absorbed = by_sunlit = 0
    for i, (rho, tau, caught, beam, sunlit) in enumerate(slices):
        diffuse = caught * (down[i] + up[i + 1])
        absorbed += (1 - rho - tau) * (beam + diffuse)
        by_sunlit += (1 - rho - tau) * (beam + sunlit * diffuse)
    return up[0], down[-1] + direct * gap, absorbed, by_sunlit
