"""The errors of the schemes with few streams, against 64 discrete ordinates."""

import numpy as np

import sunfleck as sf
from tests.benchmarks.reporting import report
from tests.support import ORDINARY_ANGLES, random_canopies, shares

SCHEMES = ("four-stream", "matched:4", "matched:6", "matched:8", "matched:12", "exact")
#: For albedo, and for any share.
TARGETS = {"matched:4": (0.006, 0.016), "matched:6": (0.002, 0.002), "matched:12": (1e-4, 1e-4), "exact": (1e-4, 1e-4)}
OUTPUTS = ("albedo", "transmittance", "absorptance", "absorbed_sunlit")


def errors(cases):
    """For each scheme, as (light, share, case)."""

    def solved(scheme):
        results = (shares(sf.solve(canopy, mu0, scheme), OUTPUTS) for canopy, mu0 in cases)
        return np.concatenate([x.reshape(2, len(OUTPUTS), -1) for x in results], axis=-1)

    truth = solved("exact:64")
    return {scheme: np.abs(solved(scheme) - truth) for scheme in SCHEMES}


def every_corner(angles):
    leaves = np.array([(0.02, 0.01), (0.1, 0.05), (0.45, 0.25), (0.25, 0.45), (0.48, 0.47), (0.6, 0.1)])
    leaf, lai = sf.Leaf(*leaves.T[..., None, None, None]), np.geomspace(0.1, 10, 13)[:, None, None]
    return [(sf.Canopy.uniform(lai, leaf, angles, np.c_[[0, 0.3, 0.9]]), np.linspace(0.05, 1, 20))]


def main(_folder):
    for name, layers in (("one layer", 1), ("three two-faced layers", 3)):
        for scheme, error in errors(random_canopies(ORDINARY_ANGLES, 100, layers)).items():
            albedo, any_share = TARGETS.get(scheme, (None, None))
            report(f"{name}, {scheme}: worst albedo", error[:, 0].max(), most=albedo)
            report(f"{name}, {scheme}: worst share", error[:, :3].max(), most=any_share)
            report(f"{name}, {scheme}: worst sunlit absorption", error[:, 3].max(), most=any_share)
            report(f"{name}, {scheme}: rms", np.sqrt(np.mean(error**2)))
    for angles in ("chi:0.6", "chi:0.25", "spherical", "erectophile", "chi:-0.4", "vertical"):
        for scheme, error in errors(every_corner(angles)).items():
            report(f"every corner of {angles}, {scheme}: worst share", error[:, :3].max())
            report(f"every corner of {angles}, {scheme}: worst sunlit absorption", error[:, 3].max())
