"""What is scored until a visitor brings a file."""

import numpy as np

import sunfleck as sf
from sunfleck.commands import score


def made_up_file() -> bytes:
    """A made-up model on 100 standard cases: Sellers' scheme, with a bug that holds the sun above μ0 = 0.3."""
    cases = np.genfromtxt(score.standard_cases().decode().splitlines(), None, delimiter=",", names=True)
    cases = np.random.default_rng(0).permutation(cases)[:100]
    inputs = ["angles", "lai", "mu0", "leaf_reflectance", "leaf_transmittance", "soil_albedo"]
    results = [(light, share) for light in ("direct", "diffuse") for share in ("albedo", "absorptance")]
    rows = [[*inputs, *map("_".join, results)]]
    for angles, lai, mu0, rho, tau, soil in cases[inputs].tolist():
        found = sf.solve(sf.Canopy.uniform(lai, sf.Leaf(rho, tau), angles, soil), max(mu0, 0.3), "sellers")
        rows.append([angles, lai, mu0, rho, tau, soil, *(getattr(getattr(found, x), y) for x, y in results)])
    return "\n".join(",".join(map(str, row)) for row in rows).encode()
