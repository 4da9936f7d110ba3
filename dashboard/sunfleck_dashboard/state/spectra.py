"""A scenario with spectra in place of its optics, and what two bands miss of that. Pages and lessons share these."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, TypeVar

import numpy as np

import sunfleck as sf
from sunfleck.basics.arrays import Array
from sunfleck.basics.quantities import SHARES
from sunfleck.canopy.leaf import BANDS
from sunfleck.schemes import Scheme
from sunfleck.spectra import LeafSpectrum, SoilSpectrum, SpectralResult
from sunfleck.spectra.bands import Band
from sunfleck.spectra.canopies import structure_of
from sunfleck.spectra.grids import overlap
from sunfleck_dashboard import results
from sunfleck_dashboard.failures import blamed_on, require_finite
from sunfleck_dashboard.state.scenario import Scenario, Soil

T = TypeVar("T")

#: A file with few wavelengths steps where the bands meet, and a grid needs a point on each side of that.
BEFORE_EDGE = 699.999


class Spectra(NamedTuple):
    leaf: LeafSpectrum
    soil: SoilSpectrum
    #: Whether either is a visitor's own.
    uploaded: bool = False

    @property
    def grid(self) -> Array:
        """The wavelengths that are solved. A ValueError says so if leaf and soil have none in common."""
        if not self.uploaded:
            return sf.spectra.COARSE_GRID
        return np.unique(np.append(sf.spectra.COARSE_GRID, BEFORE_EDGE).clip(*overlap([self.leaf, self.soil])))

    @property
    def bands(self) -> dict[str, Band]:
        """What they cover of each band. Uploads may leave one out altogether, or have nothing in common."""
        starts, ends = zip(*(x.wavelength[[0, -1]].tolist() for x in (self.leaf, self.soil)), strict=True)
        return dict(_covered(max(starts), min(ends)))


@lru_cache(maxsize=32)
def _covered(first: float, last: float) -> dict[str, Band]:
    covered = {}
    for band in BANDS:
        with suppress(ValueError):
            covered[band] = Band.within(band, first, last)
    return covered


class InBand(NamedTuple):
    """One band's shares under the scenario's sun and sky."""

    solved_first: sf.Light
    averaged_first: sf.Light

    def error(self, share: str = "albedo") -> float:
        """That of averaging first, as land models do."""
        return float(getattr(self.averaged_first, share) - getattr(self.solved_first, share))


def spectra_of(scenario: Scenario) -> Spectra:
    leaf = scenario.own_leaf or sf.spectra.leaf(scenario.leaf_spectrum)
    return Spectra(leaf, scenario.own_soil or sf.spectra.soil(scenario.soil_spectrum), scenario.has_uploads)


def names(scenario: Scenario) -> tuple[str, str]:
    """Such as ``the green leaf`` and ``the soil in loam.csv``. A file's name is a visitor's text: see `words.plain`."""
    leaf, soil = scenario.own_leaf, scenario.own_soil
    return (
        f"the leaf in {leaf.name}" if leaf else f"the {scenario.leaf_spectrum} leaf",
        f"the soil in {soil.name}" if soil else f"the {scenario.soil_spectrum} soil",
    )


def stand_ins(scenario: Scenario) -> list[str]:
    """The names of the built-in spectra that a link has in place of the scenario's uploaded ones."""
    built_in = names(replace(scenario, own_leaf=None, own_soil=None))
    return [name for name, own in zip(built_in, (scenario.own_leaf, scenario.own_soil), strict=True) if own]


def cached(function: Callable[..., T]) -> Callable[..., T]:
    """Cache a function whose first argument is `Spectra`, for all visitors, and so never with a visitor's own."""
    shared = lru_cache(maxsize=128)(function)
    return lambda spectra, *rest: (function if spectra.uploaded else shared)(spectra, *rest)


@cached
def _solved(spectra: Spectra, canopy: sf.Canopy, mu0: float, scheme: Scheme) -> SpectralResult:
    result = sf.spectra.solve(canopy, mu0, scheme, leaf=spectra.leaf, soil=spectra.soil, wavelength=spectra.grid)
    require_finite([getattr(light, name) for light in (result.direct, result.diffuse) for name in SHARES])
    return result


def solved(scenario: Scenario, scheme: str = "") -> SpectralResult:
    """At each wavelength, by a scheme's name or else by the chosen one. The sidebar's optics play no part."""
    with blamed_on(scheme or scenario.scheme):
        return _solved(spectra_of(scenario), structure_of(scenario.canopy), scenario.mu0, scenario.solver(scheme))


@cached
def _means(spectra: Spectra, diffuse_fraction: float) -> dict[str, list[float]]:
    """ρ, τ and the soil's albedo, as from `sf.spectra.band_optics`. Its warning is a note of `solved` here."""
    return {
        name: [float(mean) for x in (spectra.leaf, spectra.soil) for mean in band.means(x, diffuse_fraction)]
        for name, band in spectra.bands.items()
    }


def with_band_means(scenario: Scenario, digits: int = 15) -> Scenario:
    """With the spectra's means as its leaves and soil, and no snow. A band that they do not reach keeps its own."""
    leaves, soils = [list(layer.leaves) for layer in scenario.layers], list(scenario.soils)
    for band, means in _means(spectra_of(scenario), scenario.diffuse_fraction).items():
        rho, tau, albedo = (round(mean, digits) for mean in means)
        soils[BANDS.index(band)] = Soil(albedo)
        for own in leaves:
            own[BANDS.index(band)] = sf.Leaf(rho, min(tau, round(1 - rho, digits)))
    layers = (replace(x, leaves=tuple(own), snow=0.0) for x, own in zip(scenario.layers, leaves, strict=True))
    return replace(scenario, layers=tuple(layers), soils=tuple(soils))


def in_bands(scenario: Scenario, scheme: str = "", result: SpectralResult | None = None) -> dict[str, InBand]:
    """Both ways to solve each band that the spectra reach. `result` spares a caller who has `solved` it already."""
    result, averaged = result or solved(scenario, scheme), with_band_means(scenario)
    return {
        band: InBand(
            result.band(band, scenario.diffuse_fraction), results.all_sky(replace(averaged, band=band), scheme)
        )
        for band in _means(spectra_of(scenario), scenario.diffuse_fraction)
    }
