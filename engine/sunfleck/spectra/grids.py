"""A spectrum between its samples, and the wavelengths on which several are solved together."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from sunfleck.basics.arrays import Array, read_only
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum

Spectrum = LeafSpectrum | SoilSpectrum

#: Where the visible ends and the near-infrared begins, in nm.
EDGE = 700
#: Samples that are further apart than this, in nm, have a gap between them.
GAP = 25
_BEFORE_EDGE = EDGE - 0.001
_JUMP = 10  # times as steep as on either side, which no real leaf is

#: Few wavelengths, but enough for a band's mean to 3 decimals, and for NDVI and red to far-red to 2.
COARSE_GRID = read_only(np.r_[400:640:4, 640:760:2, 760:840:10, 840:880:2, 880:1500:10, 1500:2501:20])


def kind(spectrum: Spectrum) -> str:
    return "leaf" if isinstance(spectrum, LeafSpectrum) else "soil"


def columns(spectrum: Spectrum) -> list[Array]:
    return [spectrum.reflectance, spectrum.transmittance] if isinstance(spectrum, LeafSpectrum) else [spectrum.albedo]


def corners(spectrum: Spectrum) -> tuple[Array, Array]:
    """The wavelengths between which a spectrum is straight, and its columns there.

    They are its samples, unless it jumps across a gap that ends just where the bands meet, as a table that was written
    band by band does. A slope there would pour near-infrared into the visible, so it steps.
    """
    wavelength, values = spectrum.wavelength, np.array(columns(spectrum))
    if (last := _last_before_step(spectrum)) is None:
        return wavelength, values
    return np.insert(wavelength, last + 1, _BEFORE_EDGE), np.insert(values, last + 1, values[:, last], axis=1)


def values_at(spectrum: Spectrum, grid: Array) -> list[Array]:
    """A spectrum's columns on a grid, which it must cover."""
    wavelength, values = corners(spectrum)
    if (outside := grid[(grid < wavelength[0]) | (grid > wavelength[-1])]).size:
        raise ValueError(f"wavelength is {outside[0]:g} nm, but the {kind(spectrum)} is known only {_range(spectrum)}")
    return [np.interp(grid, wavelength, column) for column in values]


def overlap(spectra: Sequence[Spectrum]) -> tuple[float, float]:
    """The shortest and the longest wavelength that all cover."""
    last_to_start = max(spectra, key=lambda x: x.wavelength[0])
    first_to_end = min(spectra, key=lambda x: x.wavelength[-1])
    low, high = float(last_to_start.wavelength[0]), float(first_to_end.wavelength[-1])
    if low >= high:
        ranges = " and ".join(f"the {kind(x)} runs {_range(x)}" for x in (first_to_end, last_to_start))
        raise ValueError(f"{ranges}, but they must overlap")
    return low, high


def own_grid(spectra: Sequence[Spectrum]) -> Array:
    """The first spectrum's wavelengths where all overlap, with the others' in its gaps."""
    low, high = overlap(spectra)
    grid = np.unique(corners(spectra[0])[0].clip(low, high))
    for spectrum in spectra[1:]:
        wavelength = corners(spectrum)[0].clip(low, high)
        step = np.searchsorted(grid, wavelength).clip(1) - 1
        grid = np.union1d(grid, wavelength[np.diff(grid)[step] > GAP])
    return read_only(grid)


def coarser(grid: Array) -> Array:
    """A grid with `COARSE_GRID` in place of as much of it as that spans."""
    beyond = grid[(grid < COARSE_GRID[0]) | (grid > COARSE_GRID[-1])]
    return read_only(np.union1d(COARSE_GRID.clip(grid[0], grid[-1]), beyond))


def sampling_notes(spectra: Sequence[Spectrum], low: float, high: float) -> list[str]:
    """The spectra's own notes, and what is assumed in their gaps from `low` to `high` nm."""
    notes: list[str] = []
    for spectrum in spectra:
        notes += spectrum.notes
        starts, ends = spectrum.wavelength[:-1], spectrum.wavelength[1:]
        gaps = np.flatnonzero((ends - starts > GAP) & (ends > low) & (starts < high))
        if not gaps.size or not np.ptp(columns(spectrum), axis=1).any():  # a flat spectrum leaves nothing to guess
            continue
        widest = gaps[np.argmax((ends - starts)[gaps])]
        where = f"from {starts[widest]:g} to {ends[widest]:g} nm"
        what = f"a gap {where}" if gaps.size == 1 else f"{gaps.size} gaps of over {GAP} nm, the widest {where}"
        note = f"The {kind(spectrum)}'s spectrum has {what}. It is taken as straight between its samples"
        if (last := _last_before_step(spectrum)) is not None:
            note += f", but as level from {starts[last]:g} nm to a step at {EDGE} nm, where the bands meet"
        notes.append(f"{note}.")
    return notes


def overlap_notes(spectra: Sequence[Spectrum]) -> list[str]:
    """Which spectrum cuts the others short."""
    low, high = overlap(spectra)
    if all(x.wavelength[0] == low and x.wavelength[-1] == high for x in spectra):
        return []
    ranges = " and ".join(dict.fromkeys(f"the {kind(x)}'s spectrum runs {_range(x)}" for x in spectra))
    return [f"Only {low:g} to {high:g} nm is solved, since {ranges}."]


def _last_before_step(spectrum: Spectrum) -> int | None:
    steps = np.diff(spectrum.wavelength)
    for last in np.flatnonzero((spectrum.wavelength[1:] == EDGE) & (steps > GAP)):
        slopes = np.abs(np.diff(columns(spectrum))).sum(axis=0) / steps
        beside = [slopes[i] for i in (last - 1, last + 1) if 0 <= i < len(slopes)]
        if beside and slopes[last] > _JUMP * max(beside):
            return int(last)
    return None


def _range(spectrum: Spectrum) -> str:
    return f"from {spectrum.wavelength[0]:g} to {spectrum.wavelength[-1]:g} nm"
