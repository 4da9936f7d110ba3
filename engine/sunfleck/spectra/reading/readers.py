"""A file as a leaf's spectrum or a soil's, with an account of how it was read."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from sunfleck.files.account import Account
from sunfleck.files.decoding import MAX_BYTES, Source
from sunfleck.spectra.reading import headings, units
from sunfleck.spectra.reading.assumptions import assumed
from sunfleck.spectra.reading.bands import levelled
from sunfleck.spectra.reading.choosing import Spectra, reflectance_in
from sunfleck.spectra.reading.cleaning import Curve, cleaned
from sunfleck.spectra.reading.finding import Series, name_wavelengths, spectra_in
from sunfleck.spectra.reading.headings import ABSORPTANCE, LEAF, REFLECTANCE, SOIL, TRANSMITTANCE
from sunfleck.spectra.reading.opening import open_table
from sunfleck.spectra.reading.pairing import paired
from sunfleck.spectra.reading.transmittance import Answer, Column, Search
from sunfleck.spectra.spectrum import LeafSpectrum, SoilSpectrum

Text = str | None
Layout = Mapping[str, str] | None
Spectrum = TypeVar("Spectrum", LeafSpectrum, SoilSpectrum)

#: The account's choices, besides those of the layout.
LEAF_MENUS = ("reflectance", "transmittance", "wavelength", "unit", "scale")
SOIL_MENUS = ("albedo", "wavelength", "unit", "scale")


def read_leaf(
    source: Source,
    reflectance: Text = None,
    transmittance: Answer = None,
    *,
    wavelength: Text = None,
    unit: Text = None,
    scale: Text = None,
    encoding: Text = None,
    layout: Layout = None,
) -> LeafSpectrum:
    r"""Read a leaf's spectrum from a text table, an xlsx workbook or an ECOSTRESS file.

    Whatever had to be assumed, mended or left out is told as a warning. What is ambiguous raises a ValueError.

    Parameters
    ----------
    source : path or bytes
        The file, or its content.
    reflectance : str, optional
        The name of its column or row, if several could be meant. Columns with no header are ``column 2`` and so on.
    transmittance : str, path, bytes, float or LeafSpectrum, optional
        Needed unless the file names it. It may be a column or row; ``1 - name`` for one that holds 1 − τ, or
        ``1 - reflectance - name`` for the absorptance; ``sheet name`` or ``file name`` in the same workbook or
        archive; a second file; another leaf; one number; or an assumption, ``typical`` or ``equal``.
    wavelength : str, optional
        The column of wavelengths, if neither its header nor its values show it.
    unit : {"nm", "µm"}, optional
        That of the wavelengths. By default as the file says, or else as they show.
    scale : {"shares", "percent"}, optional
        That of the values, likewise. ``percent then shares`` gives the reflectance's and then the transmittance's.
    encoding : str, optional
        The file's code page, if it is neither Unicode nor Windows-1252.
    layout : dict, optional
        Corrects how the table was found: its ``member`` in an archive, ``sheet``, ``separator``, ``decimal`` mark or
        ``header`` row, which may be ``none``.

    Returns
    -------
    LeafSpectrum
        At the file's wavelengths from 300 to 2500 nm. Its ``notes`` tell of each value that is not the file's own,
        and its ``account`` says which column was taken for what, and in which unit.

    Examples
    --------
    >>> import sunfleck as sf
    >>> table = b"wavelength (um),R (%),T (%)\n0.65,5,3\n0.70,12,14\n0.75,45,47"
    >>> leaf = sf.spectra.read_leaf(table)
    >>> leaf.wavelength.tolist(), leaf.transmittance.tolist()
    ([650.0, 700.0, 750.0], [0.03, 0.14, 0.47])
    """
    account = Account()
    leaf = leaf_spectrum(
        source,
        account,
        reflectance=reflectance,
        transmittance=transmittance,
        wavelength=wavelength,
        unit=unit,
        scale=scale,
        encoding=encoding,
        layout=layout,
        follows_paths=True,
    )
    return _with_account(leaf, account)


def read_soil(
    source: Source,
    albedo: Text = None,
    *,
    wavelength: Text = None,
    unit: Text = None,
    scale: Text = None,
    encoding: Text = None,
    layout: Layout = None,
) -> SoilSpectrum:
    r"""Read a soil's spectrum from a text table, an xlsx workbook or an ECOSTRESS file.

    Its reflectance is taken for its albedo. Warnings and questions are as for `read_leaf`.

    Parameters
    ----------
    source : path or bytes
        The file, or its content.
    albedo : str, optional
        The name of its column or row, if several could be meant. Columns with no header are ``column 2`` and so on.
    wavelength, unit, scale, encoding : str, optional
        As for `read_leaf`.
    layout : dict, optional
        As for `read_leaf`.

    Returns
    -------
    SoilSpectrum
        At the file's wavelengths from 300 to 2500 nm, with ``notes`` and an ``account``.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.spectra.read_soil(b"nm,dry,wet\n400,0.24,0.03\n450,0.22,0.02", "wet").albedo.tolist()
    [0.03, 0.02]
    """
    account = Account()
    soil = soil_spectrum(
        source, account, albedo=albedo, wavelength=wavelength, unit=unit, scale=scale, encoding=encoding, layout=layout
    )
    return _with_account(soil, account)


def _with_account(spectrum: Spectrum, account: Account) -> Spectrum:
    for notice in account.notices:
        warnings.warn(notice, stacklevel=3)
    vars(spectrum)["account"] = str(account)
    return spectrum


def leaf_spectrum(
    source: Source,
    account: Account,
    *,
    reflectance: Text = None,
    transmittance: Answer = None,
    wavelength: Text = None,
    unit: Text = None,
    scale: Text = None,
    encoding: Text = None,
    layout: Layout = None,
    max_bytes: int = MAX_BYTES,
    follows_paths: bool = False,
) -> LeafSpectrum:
    """As `read_leaf`, for a caller that shows the account itself. Its choices are the `LEAF_MENUS`.

    Text for the `transmittance` may come from a page's visitor, so it is no path unless `follows_paths` is set.
    """

    def open_another(other: Source | None, part: dict[str, str], own: Account) -> Spectra:
        return spectra_in(
            open_table(source if other is None else other, own, TRANSMITTANCE, LEAF, encoding, part, max_bytes), own
        )

    account.kind = "a leaf's spectrum"
    table = open_table(source, account, REFLECTANCE, LEAF, encoding, layout, max_bytes)
    spectra = spectra_in(table, account, wavelength)
    series = reflectance_in(spectra, account, "reflectance", reflectance)
    # A file that cannot be read at all says so before it asks for a transmittance.
    _curves({REFLECTANCE: series}, account, unit, scale, Account())
    found = Search(series, spectra, account, open_another, follows_paths).find(transmittance)
    if isinstance(found, Column):
        what = ABSORPTANCE if found.holds == ABSORPTANCE else TRANSMITTANCE
        rho, other = _curves({REFLECTANCE: series, what: found.series}, account, unit, scale, account)
        rho, tau = paired(rho, other, found, account)
    else:
        [rho] = _curves({REFLECTANCE: series}, account, unit, scale, account)
        other = found if isinstance(found, Curve) else assumed(rho, found)
        account.warn(other.notes[0])  # a transmittance that is not the leaf's own is no routine matter
        rho, tau = paired(rho, other, None, account)
    used = [series.name, found.series.name] if isinstance(found, Column) else [series.name]
    notes = _told([*rho.notes, *tau.notes], spectra, used, account)
    return LeafSpectrum(rho.wavelength, rho.values, tau.values, _name(source, table.titles, series, spectra), notes)


def soil_spectrum(
    source: Source,
    account: Account,
    *,
    albedo: Text = None,
    wavelength: Text = None,
    unit: Text = None,
    scale: Text = None,
    encoding: Text = None,
    layout: Layout = None,
    max_bytes: int = MAX_BYTES,
) -> SoilSpectrum:
    """As `read_soil`, for a caller that shows the account itself. Its choices are the `SOIL_MENUS`."""
    account.kind = "a soil's spectrum"
    table = open_table(source, account, REFLECTANCE, SOIL, encoding, layout, max_bytes)
    spectra = spectra_in(table, account, wavelength)
    series = reflectance_in(spectra, account, "albedo", albedo)
    [curve] = _curves({"albedo": series}, account, unit, scale, account)
    notes = _told(list(curve.notes), spectra, [series.name], account)
    return SoilSpectrum(curve.wavelength, curve.values, _name(source, table.titles, series, spectra), notes)


def _curves(chosen: dict[str, Series], account: Account, unit: Text, scale: Text, remarks: Account) -> list[Curve]:
    """One spectrum or two, by what they hold, in nm and shares. `remarks` hears what was left out."""
    first, *others = chosen.values()
    name_wavelengths(first, account)
    grids = [units.nanometres(first, account, unit)]
    grids += [grids[0] if x.wavelength is first.wavelength else units.own_nanometres(x, account, unit) for x in others]
    values = units.shares(list(zip(chosen.values(), grids, strict=True)), account, scale)
    curves = []
    for (what, series), grid, shares in zip(chosen.items(), grids, values, strict=True):
        rows = series.cells().rows
        samples = levelled(grid, shares, rows) if series.banded else (grid, shares, rows)
        curves.append(cleaned(what, *samples, remarks, series.banded))
    return curves


def _told(notes: list[str], spectra: Spectra, used: list[str], account: Account) -> list[str]:
    """The notes, with one in place of two that differ only in their quantity. The account gets them too."""
    for note in [x for x in notes if x.startswith("The reflectance ") and x not in account.warnings]:
        if (twin := note.replace(REFLECTANCE, TRANSMITTANCE, 1)) in notes:
            notes[notes.index(note)] = note.replace(REFLECTANCE, "leaf's spectrum", 1)
            notes.remove(twin)
    for note in notes:
        account.note(note)
    account.unused = [*(name for name in spectra if name not in used), *account.unused]
    return notes


def _name(source: Source, titles: tuple[str, ...], series: Series, spectra: Spectra) -> str:
    """The name that the file gives to the sample, or else its own."""
    own = headings.names_a_sample(series.name)
    if own and len(spectra) > 1:
        return series.name
    file = "" if isinstance(source, bytes) else Path(source).stem
    return headings.field(titles, "name") or (series.name if own else file)
