"""The engine against nanodisort and against itself: one thread, cold caches, one run."""

import functools
import gc
import time

import nanodisort
import numpy as np
from threadpoolctl import threadpool_limits

import sunfleck as sf
from tests.benchmarks.reporting import peak_memory, report

LAI, MU0 = np.linspace(0.08, 8, 100), np.linspace(0.04, 1, 100)  # DISORT refuses a sun on one of its nodes
OMEGA, SOIL, G = 0.7, 0.2, -0.1


CACHES = [x for x in gc.get_objects() if isinstance(x, functools._lru_cache_wrapper) and "sunfleck" in x.__module__]


def empty_caches():
    for cache in CACHES:
        cache.cache_clear()


def cold_memory(work):
    empty_caches()
    return peak_memory(work)


def cold(work, repeats):
    """The least time that `work` takes with every one of Sunfleck's caches emptied."""
    times = []
    for _ in range(repeats):
        empty_caches()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def disort():
    """One layer, fluxes alone, at 32 streams."""
    state = nanodisort.DisortState()
    state.nstr = state.nmom = 32
    state.nlyr, state.ntau, state.numu, state.nphi = 1, 2, 0, 0
    state.usrtau = state.usrang = state.planck = False
    state.lamber = state.onlyfl = state.quiet = True
    state.allocate()
    state.ssalb, state.pmom, state.albedo = np.array([OMEGA]), (G ** np.arange(33))[:, None], SOIL
    return state


def disort_cases(count):
    """Independent cases, on spherical leaves."""
    state = disort()

    def work():
        for lai, rho, tau, soil, mu0 in drawn(count).T:
            state.dtauc, state.ssalb, state.albedo = np.array([lai / 2]), np.array([rho + tau]), soil
            state.umu0, state.fbeam = mu0, 1 / mu0
            state.solve()

    return work


def disort_map():
    """The direct albedo on the grid."""
    state, albedo = disort(), np.empty((len(LAI), len(MU0)))
    for i, lai in enumerate(LAI):
        state.dtauc = np.array([lai / 2])
        for j, mu0 in enumerate(MU0):
            state.umu0, state.fbeam = mu0, 1 / mu0
            state.solve()
            albedo[i, j] = state.flup[0]
    return albedo


def our_map(scheme, angles="chi:0.25", law="bi-lambertian", lai=LAI):
    canopy = sf.Canopy.uniform(3, sf.Leaf(0.45, OMEGA - 0.45), angles, SOIL, scattering=law)
    return sf.sweep(canopy, scheme, lai=lai, mu0=MU0)


def drawn(count):
    """LAI, ρ, τ, soil albedo and μ0. DISORT refuses a sun near one of its nodes, so the suns are the map's."""
    rng = np.random.default_rng(0)
    return np.vstack([rng.uniform(0.01, 1, (4, count)) * np.c_[[8, 0.5, 0.5, 1]], rng.choice(MU0, count)])


def cases(scheme, count, angles="chi:0.25", law="bi-lambertian"):
    lai, rho, tau, soil, mu0 = drawn(count)
    return lambda: sf.solve(sf.Canopy.uniform(lai, sf.Leaf(rho, tau), angles, soil, scattering=law), mu0, scheme)


def single_calls(count):
    canopies = [(sf.Canopy.uniform(lai, sf.Leaf(r, t), "chi:0.25", a), mu0) for lai, r, t, a, mu0 in drawn(count).T]
    return lambda: [sf.solve(canopy, mu0) for canopy, mu0 in canopies]


def layers(count):
    stack = [sf.Layer(0.1, sf.Leaf(0.3 + i / 1000, 0.25), "chi:0.25") for i in range(count)]
    return lambda: sf.solve(sf.Canopy(stack, SOIL))


def ratio(first, second, repeats=(3, 3)):
    """The median over five rounds that time both in turn, since a shared machine's speed drifts."""
    return float(np.median([cold(first, repeats[0]) / cold(second, repeats[1]) for _ in range(5)]))


@threadpool_limits.wrap(1)
def main(_folder):
    exact, four, grts = (functools.partial(our_map, name) for name in ("exact", "four-stream", "grts"))
    same = functools.partial(our_map, "exact", "spherical", f"hg:{G}")
    report("nanodisort, µs a cell, beam alone", cold(disort_map, 3) / LAI.size / MU0.size * 1e6)
    report("exact less nanodisort, largest albedo gap", float(np.abs(same().albedo[0] - disort_map()).max()), most=1e-4)
    report("exact map, ms", cold(exact, 50) * 1e3)
    report("exact map, times faster than nanodisort", ratio(disort_map, exact, (1, 15)), least=150)
    report("the same on nanodisort's own problem", ratio(disort_map, same, (1, 15)), least=150)
    report("four-stream map over exact map", ratio(four, exact), most=1)
    report("grts map over exact map", ratio(grts, exact), most=3)
    for scheme, least in (("sellers", 300), ("four-stream", 15)):
        faster = ratio(disort_map, cases(scheme, 10**6), (1, 1)) * 10**6 / LAI.size / MU0.size
        report(f"a million {scheme} cases, times faster a case", faster, least=least)
    for scheme, count, least, *leaves in (
        ("exact", 10**4, 3),
        ("exact", 10**4, 3, "erectophile"),
        ("exact", 10**4, 3, "fixed:45"),
        ("exact", 3000, None, "vertical"),
        ("exact", 3000, None, "spherical", f"hg:{G}"),
        ("matched:4", 10**5, 60),
        ("matched:4", 10**5, 60, "erectophile"),
        ("matched:4", 10**5, 60, "fixed:45"),
        ("matched:4", 10**5, None, "chi:0.8"),
        ("matched:4", 10**5, None, "spherical", f"hg:{G}"),
        *((scheme, 3 * 10**4, None) for scheme in ("matched:6", "beer", "goudriaan", "norman", "pinty")),
    ):
        faster = ratio(disort_cases(2000), cases(scheme, count, *leaves), (1, 2)) * count / 2000
        report(f"independent {' '.join([scheme, *leaves])} cases, times faster", faster, least=least)
    report("one call of exact, in nanodisort's cases", ratio(single_calls(200), disort_cases(2000), (1, 1)) * 10)

    def cells(count):
        return lambda: our_map("exact", lai=np.linspace(0, 8, count))

    for name, small, large in (
        ("cells", cells(100), cells(1000)),
        ("cases", cases("sellers", 10**5), cases("sellers", 10**6)),
        ("cases, from a million", cases("sellers", 10**6), cases("sellers", 10**7)),
        ("layers", layers(20), layers(200)),
    ):
        report(f"ten times the {name}: time", ratio(large, small), most=10)
        report(f"ten times the {name}: memory", cold_memory(large) / cold_memory(small), most=10)
