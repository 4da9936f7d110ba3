"""A leaf's and a soil's optics, wavelength by wavelength."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from sunfleck.basics.arrays import Array, read_only
from sunfleck.basics.labels import unwrapped
from sunfleck.basics.printing import brief

_SHORTEST, _LONGEST = 100, 1_000_000  # nm; anything shorter was meant as µm
_ROUNDING = 1e-7  # as for a `Leaf`


class _Spectrum:
    """Columns of numbers along `wavelength`, compared and hashed by value."""

    wavelength: Array
    name: str
    notes: tuple[str, ...]
    #: How its file was read, if it came from one.
    account = ""

    def _fill(self, wavelength: ArrayLike, name: str, notes: Iterable[str], **columns: ArrayLike) -> None:
        given = checked_wavelengths(wavelength)
        if given.size < 2:
            raise ValueError(f"a spectrum needs at least 2 wavelengths, but this has {given.size}")
        order = np.argsort(given)
        rising = given[order]
        if (twice := rising[1:][np.diff(rising) == 0]).size:
            raise ValueError(f"wavelength has {twice[0]:g} nm twice, but each may come only once")
        shares = {key: read_only(_checked_shares(key, values, given)[order]) for key, values in columns.items()}
        said = (notes,) if isinstance(notes, str) else tuple(map(str, notes))
        vars(self).update(wavelength=read_only(rising), **shares, name=str(name), notes=said)

    def _fields(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))  # type: ignore[arg-type]

    def _key(self) -> tuple[Any, ...]:
        return tuple(x.tobytes() if isinstance(x, np.ndarray) else x for x in self._fields())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        # It is made anew, so that its arrays are read-only again.
        return type(self), self._fields(), {"account": self.account}

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        title = f"{type(self).__name__}{name} at {self.wavelength.size} wavelengths, {brief(self.wavelength, 'g')} nm"
        return "\n".join([title, *(f"Note: {note}" for note in self.notes)])


@dataclass(frozen=True, init=False, repr=False, eq=False)
class LeafSpectrum(_Spectrum):
    """A leaf's reflectance and transmittance at each of some wavelengths. Two with the same contents are equal.

    Parameters
    ----------
    wavelength : array_like
        Two or more, in nm, at any spacing. They are put in rising order.
    reflectance, transmittance : array_like
        ρ and τ at each wavelength, or one number for all, from 0 to 1, with ρ + τ ≤ 1.
    name : str, optional
        What to call it.
    notes : tuple of str, optional
        What was assumed in making it. Results pass these on.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.spectra.LeafSpectrum([450, 550, 650, 800], [0.04, 0.15, 0.05, 0.45], [0.01, 0.14, 0.03, 0.47], "beech")
    LeafSpectrum 'beech' at 4 wavelengths, 450 to 800 nm
    """

    wavelength: Array
    reflectance: Array
    transmittance: Array
    name: str
    notes: tuple[str, ...]

    def __init__(
        self,
        wavelength: ArrayLike,
        reflectance: ArrayLike,
        transmittance: ArrayLike,
        name: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        self._fill(wavelength, name, notes, reflectance=reflectance, transmittance=transmittance)
        rho, tau = self.reflectance, self.transmittance
        worst = np.argmax(rho + tau)
        if (omega := rho[worst] + tau[worst]) > 1 + _ROUNDING:
            raise ValueError(
                f"reflectance + transmittance is {rho[worst]:.9g} + {tau[worst]:.9g} = {omega:.9g} "
                f"at {self.wavelength[worst]:g} nm, but must be from 0 to 1"
            )


@dataclass(frozen=True, init=False, repr=False, eq=False)
class SoilSpectrum(_Spectrum):
    """A soil's albedo at each of some wavelengths. Two with the same contents are equal.

    Parameters
    ----------
    wavelength : array_like
        Two or more, in nm, at any spacing. They are put in rising order.
    albedo : array_like
        At each wavelength, or one number for all, from 0 to 1.
    name : str, optional
        What to call it.
    notes : tuple of str, optional
        What was assumed in making it. Results pass these on.

    Examples
    --------
    >>> import sunfleck as sf
    >>> sf.spectra.SoilSpectrum([400, 2500], 0, "black")
    SoilSpectrum 'black' at 2 wavelengths, 400 to 2500 nm
    """

    wavelength: Array
    albedo: Array
    name: str
    notes: tuple[str, ...]

    def __init__(self, wavelength: ArrayLike, albedo: ArrayLike, name: str = "", notes: Iterable[str] = ()) -> None:
        self._fill(wavelength, name, notes, albedo=albedo)


def checked_wavelengths(wavelength: ArrayLike) -> Array:
    """One or more wavelengths in nm, as a row, in the order given."""
    row = np.atleast_1d(_numbers("wavelength", wavelength))
    if row.ndim > 1 or not row.size:
        raise ValueError(f"wavelength has shape {row.shape}, but must be a list of numbers in nm")
    if (wrong := row[~((row >= _SHORTEST) & (row <= _LONGEST))]).size:
        hint = "; if these are µm, multiply them by 1000" if 0 < wrong[0] < _SHORTEST else ""
        raise ValueError(f"wavelength is {wrong[0]:g}, but must be from {_SHORTEST} to {_LONGEST} nm{hint}")
    # µm × 1000 leaves 700.0000000000001, which would fall on the wrong side of a band's edge.
    return read_only(row.round(6))


def rising_wavelengths(wavelength: ArrayLike) -> Array:
    """A grid of two or more. It is not sorted, since results would then come in an order that was not asked for."""
    grid = checked_wavelengths(wavelength)
    if grid.size < 2:
        raise ValueError(f"wavelength is {grid[0]:g} alone, but must be a list of at least 2")
    if (back := np.flatnonzero(np.diff(grid) <= 0)).size:
        raise ValueError(f"wavelength goes from {grid[back[0]]:g} to {grid[back[0] + 1]:g} nm, but must keep rising")
    return grid


def _checked_shares(name: str, given: ArrayLike, wavelength: Array) -> Array:
    values = _numbers(name, _in_order(name, given, wavelength))
    if values.shape not in ((), wavelength.shape):
        raise ValueError(f"{name} has shape {values.shape}, but there are {wavelength.size} wavelengths")
    values = np.broadcast_to(values, wavelength.shape)
    if (wrong := ~((values >= 0) & (values <= 1))).any():
        first = np.argmax(wrong)
        hint = ""
        if np.isnan(values[first]):
            hint = "; leave out the wavelengths that have no value"
        elif 2 < np.nanmax(values) <= 100:
            hint = "; if these are percentages, divide them by 100"
        raise ValueError(f"{name} is {values[first]:.9g} at {wavelength[first]:g} nm, but must be from 0 to 1{hint}")
    return values


def _in_order(name: str, given: Any, wavelength: Array) -> Any:
    """Values that are labelled by wavelength, paired with these by label. Others pair by position."""
    labelled = unwrapped(given)
    if not (isinstance(labelled, xr.DataArray) and labelled.ndim == 1 and "wavelength" in labelled.indexes):
        return given
    own = _numbers("wavelength", labelled["wavelength"]).round(6)
    if not np.array_equal(np.sort(own), np.sort(wavelength)):
        raise ValueError(f"{name} is labelled with other wavelengths than those given, in nm; make them the same")
    return labelled.values[np.argsort(own)][np.argsort(np.argsort(wavelength))]


def _numbers(name: str, given: Any) -> Array:
    try:
        if given is None or np.iscomplexobj(given):
            raise TypeError
        return np.asarray(np.ma.filled(np.ma.asarray(given, dtype=float), np.nan))
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {given!r:.60}, but must be numbers") from None
