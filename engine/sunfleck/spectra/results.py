"""What `solve` gives back: the shares at each wavelength, and their means over bands."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, Values
from sunfleck.basics.labels import Labels
from sunfleck.basics.printing import Summary, Tabular, brief, extent
from sunfleck.basics.quantities import QUANTITIES, SHARES, describe
from sunfleck.canopy import Canopy, Leaf
from sunfleck.schemes import Scheme
from sunfleck.solving.results import Light, Result
from sunfleck.solving.solve import solve
from sunfleck.spectra.bands import BANDS, NDVI_BANDS, RED_AND_FAR_RED, Band
from sunfleck.spectra.canopies import with_optics
from sunfleck.spectra.grids import GAP, own_grid, values_at
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum
from sunfleck.spectra.sunlight import gathered


@dataclass(frozen=True)
class Problem:
    """What was solved, with a leaf for each layer, and the spectra on their own wavelengths."""

    canopy: Canopy
    mu0: Values
    scheme: Scheme
    leaves: tuple[LeafSpectrum, ...]
    soil: SoilSpectrum
    #: Those of the canopy's and the sun's arrays, without wavelength.
    labels: Labels
    #: What is true of the spectra, whichever scheme solves them and in whichever band.
    notes: tuple[str, ...]


@dataclass(frozen=True, repr=False, eq=False)
class SpectralResult(Tabular):
    """A scheme's answer at each wavelength, as `sunfleck.spectra.solve` gives it.

    Attributes
    ----------
    wavelength : ndarray
        In nm, rising.
    direct : Light
        For the sunbeam, with wavelength on the last axis.
    diffuse : Light
        The same for an evenly bright sky.
    notes : tuple of str
        What the spectra replaced, what they leave out, and what the scheme simplified.
    """

    wavelength: Array
    direct: Light
    diffuse: Light
    notes: tuple[str, ...]
    _problem: Problem = field(kw_only=True)

    @property
    def leaf(self) -> LeafSpectrum:
        """The leaf on these wavelengths. If the layers have their own, it is the top one's."""
        top = self._problem.leaves[0]
        reflectance, transmittance = values_at(top, self.wavelength)
        return LeafSpectrum(self.wavelength, reflectance, transmittance, top.name, top.notes)

    @property
    def soil(self) -> SoilSpectrum:
        """The soil on these wavelengths."""
        soil = self._problem.soil
        return SoilSpectrum(self.wavelength, values_at(soil, self.wavelength)[0], soil.name, soil.notes)

    def all_sky(self, diffuse_fraction: ArrayLike) -> Light:
        """Mix the two lights at each wavelength: (1 − f) · direct + f · diffuse.

        Parameters
        ----------
        diffuse_fraction : array_like
            f, the share of the incoming light that is diffuse, from 0 to 1. A plain array's last axis is wavelength.

        Returns
        -------
        Light
            The shares under that sky, with wavelength on the last axis.
        """
        return self._result.all_sky(diffuse_fraction)

    def band(self, band: str | Sequence[float], diffuse_fraction: ArrayLike = 0.0) -> Light:
        """Average the results over a band, weighted by daylight. This is the band's true value.

        Parameters
        ----------
        band : {"visible", "near-infrared"} or (float, float)
            400 to 700 nm, 700 to 2500 nm, or edges of your own in nm.
        diffuse_fraction : array_like, default 0
            f, the share of the band's light that is diffuse.

        Returns
        -------
        Light
            (1 − f) of the direct result, weighted by the sun's spectrum, and f of the diffuse, weighted by the
            sky's. If the wavelengths cover only part of the band, a note says how much of its light is left out.

        See Also
        --------
        averaged_first : What a land model gets in its place.
        """
        return self._over(self._covered(band)).all_sky(diffuse_fraction)

    def averaged_first(self, band: str | Sequence[float], diffuse_fraction: ArrayLike = 0.0) -> Light:
        """Solve once, with the band's mean leaf and soil, as land models do.

        Parameters
        ----------
        band : {"visible", "near-infrared"} or (float, float)
            400 to 700 nm, 700 to 2500 nm, or edges of your own in nm.
        diffuse_fraction : array_like, default 0
            f, the share of the band's light that is diffuse.

        Returns
        -------
        Light
            The same scheme's all-sky result for the means that `band_optics` gives.

        See Also
        --------
        band : The true value.
        """
        problem, covered = self._problem, self._covered(band)
        fraction = QUANTITIES["diffuse_fraction"].check_cells(diffuse_fraction)
        means = {x: Leaf(*covered.means(x, fraction)) for x in dict.fromkeys(problem.leaves)}
        canopy = with_optics(problem.canopy, [means[x] for x in problem.leaves], *covered.means(problem.soil, fraction))
        light = solve(canopy, problem.mu0, problem.scheme).all_sky(fraction)
        return replace(light, notes=tuple(dict.fromkeys([*problem.notes, *covered.notes, *light.notes])))

    def ndvi(self, diffuse_fraction: ArrayLike = 0.0) -> Values:
        """Work out the normalised difference vegetation index of the albedo.

        Parameters
        ----------
        diffuse_fraction : array_like, default 0
            f, the share of each band's light that is diffuse.

        Returns
        -------
        float or ndarray
            (N − R)/(N + R), with R the albedo from 620 to 670 nm and N from 841 to 876 nm, as for MODIS.
            It is NaN where both are 0.

        Raises
        ------
        ValueError
            If the wavelengths do not cover both bands.

        Warns
        -----
        UserWarning
            If a grid of your own has steps of over 25 nm there.
        """
        red, infrared = (self._over(x).all_sky(diffuse_fraction).albedo for x in self._whole("NDVI", NDVI_BANDS))
        return _ratio(infrared - red, infrared + red)

    def red_to_far_red(self, diffuse_fraction: ArrayLike = 0.0) -> Values:
        """Work out the red to far-red ratio below the canopy, by which plants sense shade.

        Parameters
        ----------
        diffuse_fraction : array_like, default 0
            f, the share of the incoming photons in the two bands that is diffuse.

        Returns
        -------
        float or ndarray
            The photons that fall on the soil from 655 to 665 nm, over those from 725 to 735 nm. In the open it is
            1.1 for the sun and 1.2 for the sky. It is NaN where no light arrives.

        Raises
        ------
        ValueError
            If the wavelengths do not cover both bands.

        Warns
        -----
        UserWarning
            If a grid of your own has steps of over 25 nm there.
        """
        bands = self._whole("the red to far-red ratio", RED_AND_FAR_RED)
        photons = np.array([gathered(self.wavelength, x.low, x.high, photons=True) for x in bands])
        photons /= photons.sum(axis=(0, 2), keepdims=True)
        red, far_red = (self._summed(weights, ()).all_sky(diffuse_fraction).transmittance for weights in photons)
        return _ratio(red, far_red)

    def to_xarray(self, *, sunlit: bool = False) -> xr.Dataset:
        """Give the result its wavelengths, and the inputs' dimensions and coordinates.

        Parameters
        ----------
        sunlit : bool, default False
            Whether to add ``absorbed_sunlit`` and ``absorbed_shaded``, which take longer.

        Returns
        -------
        xarray.Dataset
            A variable for each share, over ``light``, the inputs' dimensions and ``wavelength``, and the spectra of
            the leaf and the soil. Leaves that differ by layer have the dimension ``layer``, from 1 at the top.
        """
        dataset, leaves = self._result.to_xarray(sunlit=sunlit), self._problem.leaves
        optics = np.array([values_at(x, self.wavelength) for x in leaves])
        by_layer = xr.DataArray(optics, {"layer": range(1, len(leaves) + 1)}, ("layer", "column", "wavelength"))
        shown = by_layer if len(set(leaves)) > 1 else by_layer.isel(layer=0, drop=True)
        for column, name in enumerate(("leaf_reflectance", "leaf_transmittance")):
            dataset[name] = shown.isel(column=column).assign_attrs(describe(name))
        return dataset.assign(soil_albedo=("wavelength", self.soil.albedo, describe("soil_albedo")))

    @property
    def _result(self) -> Result:
        return Result(self.direct, self.diffuse, self.notes, str(self._problem.scheme))

    def _covered(self, band: str | Sequence[float]) -> Band:
        return Band.within(band, self.wavelength[0], self.wavelength[-1])

    def _whole(self, purpose: str, bands: Sequence[Sequence[float]]) -> list[Band]:
        """Bands for a bare number, which could carry no note of a part that was missing."""
        low, high, (first, last) = bands[0][0], bands[-1][-1], self.wavelength[[0, -1]]
        if first > low or last < high:
            raise ValueError(f"{purpose} needs {low} to {high} nm, but the wavelengths run from {first:g} to {last:g}")
        whole = [Band(start, end) for start, end in bands]
        # A gap in the spectra themselves has its note already.
        own = own_grid([*self._problem.leaves, self._problem.soil])
        if (widest := max(x.widest_step(self.wavelength) for x in whole)) > max(
            GAP, *(x.widest_step(own) for x in whole)
        ):
            warnings.warn(
                f"Wavelengths up to {widest:g} nm apart are too few for {purpose}, which may be far off.", stacklevel=3
            )
        return whole

    def _over(self, band: Band) -> Result:
        widest = band.widest_step(self.wavelength)
        sparse = f"The band's mean may be rough, since wavelengths in it are up to {widest:g} nm apart."
        return self._summed(band.weights(self.wavelength), [*band.notes, *([sparse] if widest > GAP else [])])

    def _summed(self, weights: Array, remarks: Sequence[str]) -> Result:
        """Each light's results, summed over wavelength with its own row of weights."""
        notes = tuple(dict.fromkeys([*self.notes, *remarks]))

        def summed(light: Light, row: Array) -> Light:
            albedo, transmittance, absorptance, soil = (getattr(light, name) @ row for name in SHARES)
            # All wavelengths draw the same random numbers, so their errors add, and do not average out.
            errors = light.standard_error and {name: error @ row for name, error in light.standard_error.items()}
            sunlit: Callable[[], Values] = partial(_summed_sunlit, light, row)
            return Light(albedo, transmittance, absorptance, soil, sunlit, errors, notes, self._problem.labels)

        return Result(summed(self.direct, weights[0]), summed(self.diffuse, weights[1]), notes)

    def _summary(self) -> Summary:
        first, last = self.wavelength[[0, -1]]
        title = f"Spectrum of {self._problem.scheme} at {self.wavelength.size} wavelengths, {first:g} to {last:g} nm"
        if shape := np.shape(self.direct.albedo)[:-1]:
            title += f", in {extent(shape, list(self._problem.labels.sizes))} cells"
        covered = {name: self._covered(name) for name, (low, high) in BANDS.items() if first < high and last > low}
        means = {name: self._over(band) for name, band in covered.items()}
        lights = {f"{name} {x}": getattr(mean, x) for name, mean in means.items() for x in ("direct", "diffuse")}
        rows = [[name, *(brief(getattr(light, name), ".4f") for light in lights.values())] for name in SHARES]
        notes = dict.fromkeys([*self.notes, *(note for mean in means.values() for note in mean.notes)])
        return Summary(title, [["", *lights], *rows], [f"Note: {note}" for note in notes])


def _summed_sunlit(light: Light, weights: Array) -> Values:
    return np.asarray(light.absorbed_sunlit @ weights)[()]


def _ratio(above: Values, below: Values) -> Values:
    return np.asarray(above / np.where(below > 0, below, np.nan))[()]
