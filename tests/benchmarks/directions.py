"""The errors and the cost of reflectance by direction."""

from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import sunfleck as sf
from sunfleck.directional import leaves, reflectance
from sunfleck.scattering import base
from sunfleck.transport.directions import ordinates
from tests.benchmarks.engine import empty_caches, ratio
from tests.benchmarks.reporting import report
from tests.support import DATA

ANGLES = (
    *("spherical", "planophile", "erectophile", "extremophile", "chi:-0.9", "chi:0.95", "verhoef:-1,0", "beta:0.5,0.5"),
    *("mean:80", "fixed:0", "fixed:10", "fixed:45", "fixed:80", "fixed:90"),
)
COSINES = np.array([0.02, 0.1, 0.17, 0.3, 0.5, 0.707, 0.9, 0.985, 1])


def random_canopies():
    """Every family of angles in turn. A third are two-faced, a third have a second layer, and a fifth use `hg`."""
    random = np.random.default_rng(0)

    def layer(number, angles):
        omega, sigma, under = random.choice([0.15, 0.6, 0.9, 1]), *random.random(2)
        leaf = sf.Leaf(omega * (1 - sigma), omega * sigma, *(() if number % 3 else (0.6 * under, 0.4 * under)))
        return sf.Layer(random.choice([0.1, 1, 3, 8]), leaf, angles, "bi-lambertian" if number % 5 else "hg:0.4")

    for number, angles in enumerate(ANGLES * 6):
        below = [layer(number, random.choice(ANGLES))] if number >= 4 * len(ANGLES) else []
        yield sf.Canopy([layer(number, angles), *below], random.choice([0, 0.2, 0.9]))


def from_everywhere():
    empty_caches()
    suns, views = COSINES[:, None, None], COSINES[:, None]
    return np.array([sf.reflectance(canopy, suns, views, [0, 60, 120, 180]) for canopy in random_canopies()])


@patch.object(base, "_LEAF_CLASSES", 400)
@patch.object(leaves.LeafKernels, "harmonics", 12)
@patch.object(reflectance, "enough_ordinates", lambda canopy: ordinates(48, None if canopy._smooth else 400))
def converged():
    return from_everywhere()


def on_table(method, hot_spot=0):
    def row(x):
        canopy = sf.Canopy.uniform(x.lai, sf.Leaf(x.leaf_reflectance, x.leaf_transmittance), x.angles, x.soil_albedo)
        return sf.reflectance(canopy, x.mu0, x.mu, x.azimuth, method, hot_spot)

    table = pd.read_csv(DATA / "directional.csv")
    return table.assign(found=table.apply(row, axis=1))


@threadpool_limits.wrap(1)
def main(_folder):
    exact, sail, hot = on_table("exact"), on_table("sail"), on_table("sail", 0.1)
    report("exact against the table", (exact.found - exact.expected_exact).abs().max(), most=1e-4)
    report("sail against prosail", (sail.found - sail.expected_sail).abs().max(), most=2e-4)
    report("with a hot spot, %", 100 * (hot.found / hot.expected_sail_hot_spot - 1).abs().max(), most=0.5)
    for name, extreme in (("lowest", np.min), ("highest", np.max)):
        report(f"4SAIL less exact on the table, {name}, %", 100 * extreme(sail.found / exact.found - 1))

    best = converged()
    gaps = np.abs(from_everywhere() - best) / np.maximum(best, 1)
    report("exact against a finer solution, cosines from 0.1", gaps[:, 1:, 1:].max(), most=1e-4)
    report("the same, cosines from 0.02", gaps.max())

    canopy = sf.Canopy.uniform(3, sf.Leaf(0.45, 0.25), "chi:0.25", 0.2)
    view = partial(sf.reflectance, canopy, 0.6)
    many = partial(view, np.linspace(0.1, 1, 30)[:, None], np.linspace(0, 180, 37), hot_spot=0.05)
    report("one view over one exact albedo", ratio(view, partial(sf.solve, canopy, 0.6)))
    report("30 x 37 views with a hot spot, over one view", ratio(many, view))
    spectrum = partial(sf.reflectance, sf.spectra.with_spectra(canopy, "green", "dry"))
    report("2,101 wavelengths by exact, over one view", ratio(spectrum, view))
    report("the same by sail, over one view", ratio(partial(spectrum, method="sail"), view))
