"""Flat leaves, solved with nothing of Sunfleck's. Every direction has the same extinction, so two fluxes are exact."""

import numpy as np
from scipy.linalg import expm

OUTPUTS = ("albedo", "transmittance", "absorptance", "soil_absorptance", "absorbed_sunlit", "absorbed_shaded")


def flat_leaves(lai, upper, lower=None, soil=0.0, soil_direct=None):
    """Each light's outputs by name. A face is (ρ, τ). Absorption is integrated over depth, and is no remainder."""
    (rho, tau), (rho_under, tau_under) = upper, lower or upper
    soil_direct = soil if soil_direct is None else soil_direct
    slope = np.array([[-1, 0, 0], [tau, tau - 1, rho_under], [-rho, -rho, 1 - tau_under]])  # beam, down, up
    nodes, weights = np.polynomial.legendre.leggauss(24)
    depths, weights = lai * (nodes + 1) / 2, lai * weights / 2
    at_soil = np.array([soil_direct, soil, -1]) @ expm(slope * lai)

    def outputs(beam, sky):
        top = np.array([beam, sky, -(at_soil[0] * beam + at_soil[1] * sky) / at_soil[2]])
        bottom = expm(slope * lai) @ top
        sun, down, up = np.array([expm(slope * depth) @ top for depth in depths]).T
        of_beam = (1 - rho - tau) * sun
        of_rest = (1 - rho - tau) * down + (1 - rho_under - tau_under) * up
        values = (
            top[2],
            bottom[0] + bottom[1],
            weights @ (of_beam + of_rest),
            (1 - soil_direct) * bottom[0] + (1 - soil) * bottom[1],
            weights @ (of_beam + np.exp(-depths) * of_rest),
            weights @ ((1 - np.exp(-depths)) * of_rest),
        )
        return dict(zip(OUTPUTS, values, strict=True))

    return {"direct": outputs(1, 0), "diffuse": outputs(0, 1)}
