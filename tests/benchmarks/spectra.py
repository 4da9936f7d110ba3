"""What a spectrum costs beside solving each wavelength, and what the short cut and the coarse grid change."""

from itertools import product
from time import process_time

import numpy as np

import sunfleck as sf
from tests.benchmarks.reporting import report
from tests.support import shares

BLACK = sf.Leaf(0, 0)
OUTPUTS = ("albedo", "transmittance", "absorptance")
CANOPIES = {
    "spherical": sf.Canopy.uniform(4, BLACK),
    "planophile": sf.Canopy.uniform(4, BLACK, "planophile"),
    "fixed:50": sf.Canopy.uniform(4, BLACK, "fixed:50"),
    "fixed:85": sf.Canopy.uniform(4, BLACK, "fixed:85"),
    "3 unlike layers": sf.Canopy([sf.Layer(1.3, BLACK, x) for x in ("erectophile", "spherical", "planophile")]),
}
ANGLES = ("spherical", "horizontal", "chi:0.6", "chi:-0.4", "fixed:50")
LAI, SUNS = np.array([0.3, 1, 3, 6, 10]), np.c_[[0.05, 0.5, 1]]


def cpu_ms(work, *arguments):
    def once():
        started = process_time()
        work(*arguments)
        return 1000 * (process_time() - started)

    return min(once() for _ in range(5))


def printed(result):
    """Band means, then NDVI and red to far-red."""
    bands = [result.band(band, f) for band, f in product(sf.spectra.BANDS, (0, 1))]
    ratios = [index(f) for index, f in product((result.ndvi, result.red_to_far_red), (0, 1))]
    return np.array([[getattr(band, name) for name in OUTPUTS] for band in bands]), np.array(ratios)


def main(_folder):
    for name, canopy in CANOPIES.items():
        quick = cpu_ms(sf.spectra.solve, canopy, 0.7)
        plain = cpu_ms(sf.solve, sf.spectra.with_spectra(canopy, "green", "dry"), 0.7)
        report(f"2101 wavelengths, {name}: ms of CPU", quick, most=40 if len(canopy.layers) == 1 else None)
        report(f"2101 wavelengths, {name}: times quicker than sf.solve", plain / quick)

    worst = np.zeros(3)
    for leaf, soil, angles in product(sf.spectra.LEAVES, sf.spectra.SOILS, ANGLES):
        canopy = sf.Canopy.uniform(LAI, BLACK, angles)
        full = sf.spectra.solve(canopy, SUNS, leaf=leaf, soil=soil)
        plain = sf.solve(sf.spectra.with_spectra(canopy, leaf, soil), SUNS[..., None])
        coarse = sf.spectra.solve(canopy, SUNS, leaf=leaf, soil=soil, wavelength=sf.spectra.COARSE_GRID)
        pairs = [(shares(full, OUTPUTS), shares(plain, OUTPUTS)), *zip(printed(full), printed(coarse), strict=True)]
        worst = np.maximum(worst, [np.abs(a - b).max() for a, b in pairs])
    report("the short cut against sf.solve: worst share", worst[0], most=5e-6)
    report(f"{len(sf.spectra.COARSE_GRID)} wavelengths against 2101: worst band mean", worst[1], most=5e-4)
    report(f"{len(sf.spectra.COARSE_GRID)} wavelengths against 2101: worst NDVI or red to far-red", worst[2], most=5e-3)
