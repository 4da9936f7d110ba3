"""The errors and the cost of each method for stands."""

import time

import numpy as np

import sunfleck as sf
from tests.benchmarks.reporting import report
from tests.stands import MAIN, RAMI, rami_errors, reference_errors, rms, stand
from tests.support import shares

TARGETS = {
    ("crowns.csv", "monte-carlo"): (0.006, 0.006),
    ("RAMI4PILPS", "monte-carlo"): (0.01, 0.01),
    ("RAMI4PILPS", "regions"): (0.012, 0.022),
}
#: The ranges of cover, of LAI over cover, of depth over width, of the space below in radii, and of soil albedo.
KINDS = {
    "open": ((0.05, 0.5), (1, 12), (0.4, 3.5), (0, 3), (0, 0.95)),
    "merging": ((0.5, 1), (1, 8), (0.4, 3.5), (0, 3), (0, 0.95)),
    "dense": ((0.05, 0.25), (12, 32), (0.4, 3.5), (0, 3), (0, 0.95)),
    "packed": ((0.02, 0.08), (32, 100), (0.4, 3.5), (0, 3), (0, 0.95)),
    "low": ((0.05, 0.8), (1, 12), (0.2, 1), (0, 0.2), (0.8, 0.96)),
}


def show(name, errors, targets=(None, None)):
    for share, error, most in zip(MAIN, errors, targets, strict=True):
        report(f"{name}: rms {share}", rms(error), most=most)
        report(f"{name}: worst {share}", np.abs(error).max())


def random_stands(covers, own_lais, slenderness, spaces, soils, count=50):
    """Dark and bright leaves in turn, in crowns of radius 3 m, with a sun for each."""
    uniform = np.random.default_rng(2026).uniform
    for number in range(count):
        cover, depth = uniform(*covers), 6 * np.exp(uniform(*np.log(slenderness)))
        leaf = uniform((0.35, 0.25), (0.5, 0.45)) if number % 2 else uniform((0.05, 0.03), (0.15, 0.1))
        lai, height = cover * uniform(*own_lais), depth / 2 + 3 * uniform(*spaces)
        angles = f"chi:{uniform(-0.3, 0.5)}"
        yield stand(lai, leaf, uniform(*soils), cover, 3, depth, height, angles=angles), uniform(0.1, 1)


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def main(_folder):
    tables = {"crowns.csv": reference_errors} | ({"RAMI4PILPS": rami_errors} if RAMI.exists() else {})
    for table, errors in tables.items():
        for method in sf.crowns.METHODS:
            show(f"{table}, {method}", errors(method), TARGETS.get((table, method), (None, None)))

    names = (*MAIN, "absorbed_sunlit")
    for kind, ranges in KINDS.items():
        gaps = np.hstack(
            [
                (shares(sf.crowns.solve(*case), names) - shares(sf.crowns.solve(*case, "monte-carlo"), names)).T
                for case in random_stands(*ranges)
            ]
        )
        show(f"{kind} stands, regions less photons", gaps[:2])
        report(f"{kind} stands, regions less photons: rms sunlit", rms(gaps[2]))
        report(f"{kind} stands, regions less photons: worst sunlit", np.abs(gaps[2]).max())

    one, many, mu0 = stand(), stand(np.linspace(0, 8, 41)), np.c_[np.linspace(0.02, 1, 36)]
    works = {
        "an exact map": lambda _: sf.solve(many.canopy, mu0),
        "regions, one stand": lambda _: sf.crowns.solve(one),
        "regions, a map": lambda _: sf.crowns.solve(many, mu0),
        "photons, one stand": lambda seed: sf.crowns.solve(one, 0.5, f"monte-carlo:100000,{seed}"),
        "photons, its even canopy": lambda seed: sf.solve(one.canopy, 0.5, f"monte-carlo:100000,{seed}"),
    }
    rounds = np.array([[seconds(lambda: work(seed)) for work in works.values()] for seed in range(7)])  # noqa: B023
    for name, times in zip(works, rounds.T, strict=True):
        report(f"{name}: ms", 1e3 * np.median(times))
        report(f"{name}: over an exact map", np.median(times / rounds[:, 0]))
