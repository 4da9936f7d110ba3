"""Tables of stands with known answers, for tests and benchmarks."""

import numpy as np
import pandas as pd

import sunfleck as sf
from tests.support import DATA, ROOT, shares

#: Other people's results (Widlowski et al. 2011, doi:10.1029/2010JG001511), which the repository does not hold.
RAMI = ROOT.parent / "shared" / "reference" / "rami4pilps.csv"
MAIN = ("albedo", "absorptance")


def stand(lai=1.5, leaf=(0.45, 0.25), soil=0.2, cover=0.3, radius=5, depth=10, height=9, **others):
    canopy = sf.Canopy.uniform(lai, sf.Leaf(*leaf), soil_albedo=soil, **others)
    return sf.crowns.Stand(canopy, cover, radius, depth, height)


def solved(table, method):
    """Albedo and absorptance, as (light, share, row)."""
    names = [
        "lai",
        "leaf_reflectance",
        "leaf_transmittance",
        "soil_albedo",
        "mu0",
        "cover",
        "radius",
        "depth",
        "height",
    ]
    lai, rho, tau, soil, mu0, *crowns = table[names].to_numpy().T
    return shares(sf.crowns.solve(stand(lai, (rho, tau), soil, *crowns), mu0, method), MAIN)


def reference_errors(method):
    """As (share, case), for both lights of each row of crowns.csv."""
    table = pd.read_csv(DATA / "crowns.csv")
    expected = [[table[f"expected_{light}_{name}"] for name in MAIN] for light in ("direct", "diffuse")]
    return np.hstack(solved(table, method) - expected)


def rami_errors(method):
    """As (share, case)."""
    table = pd.read_csv(RAMI)
    return np.where(table.light == "direct", *solved(table, method)) - [table[f"expected_{name}"] for name in MAIN]


def rms(errors):
    return np.sqrt(np.mean(np.square(errors), axis=-1))
