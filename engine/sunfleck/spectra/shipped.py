"""The leaves and soils that come with Sunfleck. README.md, beside this file, says where they come from."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

import numpy as np

from sunfleck.basics.arrays import Array
from sunfleck.basics.naming import choose
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum

LEAVES = ("green", "young", "dark", "yellow", "red", "dry")
SOILS = ("dry", "wet")


def leaf(name: str) -> LeafSpectrum:
    """Look up a leaf's spectrum, from 400 to 2500 nm by 1 nm.

    Parameters
    ----------
    name : {"green", "young", "dark", "yellow", "red", "dry"}
        A leaf in summer, a thin pale one in spring, a thick evergreen one, two in autumn, or a dead one.

    Returns
    -------
    LeafSpectrum
        As PROSPECT-D [1]_ models it, computed with the package xleaf. ``green`` has xleaf's default traits.

    References
    ----------
    .. [1] Féret, Gitelson, Noble and Jacquemoud (2017), Remote Sens. Environ. 193, 204, doi:10.1016/j.rse.2017.03.004.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.spectra.leaf("green")
    LeafSpectrum 'green' at 2101 wavelengths, 400 to 2500 nm
    """
    return _leaf(_known("leaf", name, LEAVES))


def soil(name: str) -> SoilSpectrum:
    """Look up a soil's spectrum, from 400 to 2500 nm by 1 nm.

    Parameters
    ----------
    name : {"dry", "wet"}
        One of the two soils that come with PROSAIL.

    Returns
    -------
    SoilSpectrum
        As the package xleaf gives it.

    Examples
    --------
    >>> import sunfleck as sf
    >>> float(sf.spectra.soil("dry").albedo[0])
    0.2377
    """
    return _soil(_known("soil", name, SOILS))


def as_leaf(given: object) -> LeafSpectrum:
    """The spectrum itself, or the one that a name stands for."""
    if not isinstance(given, str | LeafSpectrum):
        raise ValueError(f"leaf is {given!r:.60}, but must be a LeafSpectrum or one of {', '.join(LEAVES)}")
    return leaf(given) if isinstance(given, str) else given


def as_soil(given: object) -> SoilSpectrum:
    """The spectrum itself, or the one that a name stands for."""
    if not isinstance(given, str | SoilSpectrum):
        hint = f"; a grey soil is SoilSpectrum([400, 2500], {given})" if isinstance(given, float | int) else ""
        raise ValueError(f"soil is {given!r:.60}, but must be a SoilSpectrum or one of {', '.join(SOILS)}{hint}")
    return soil(given) if isinstance(given, str) else given


def _known(kind: str, name: str, names: tuple[str, ...]) -> str:
    if "." in str(name):
        raise ValueError(f"{kind} is {name!r:.60}, but must be one of {', '.join(names)}; read_{kind} reads a file")
    return choose(f"{kind} spectrum", name, names)


@cache
def _leaf(name: str) -> LeafSpectrum:
    table = _table()
    return LeafSpectrum(table["wavelength"], table[f"{name}_reflectance"], table[f"{name}_transmittance"], name)


@cache
def _soil(name: str) -> SoilSpectrum:
    return SoilSpectrum(_table()["wavelength"], _table()[f"{name}_albedo"], name)


@cache
def _table() -> dict[str, Array]:
    header, *rows = files("sunfleck.spectra").joinpath("shipped.csv").read_text(encoding="utf-8").splitlines()
    return dict(zip(header.split(","), np.loadtxt(rows, delimiter=",").T, strict=True))
